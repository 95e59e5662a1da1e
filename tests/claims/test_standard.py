"""What holds of all claims, whatever they measure."""

import inspect

import pytest
from judging import PAPERS, claims_of, source_of

from metachaos.claims import Untestable
from metachaos.claims.verdicts import CLAIM_KINDS
from metachaos.project.project import published

# The ids of the first release, which users' scripts may look up.
RELEASED = {
    "doebeli1993": """
        cap-sets-speed chaos-above-onset chaos-onset control-condition control-invades exclusion fig1-all-simulations
        intermittency k-selection laminar-drift laminar-level laminar-mean lower-k-invades mean-density mostly-below
        multiplier-modulus one-sided-works optimal-c outburst-size resident-persists two-sided-works usual-fecundity
        window-always-traps window-waiting-time
    """,
    "doebeli1994": """
        coexistence derived-values dissolves fig2a-mutant-alone frequency-order frequency-scaling intermittency-onset
        invasion-criterion lambda-complexity lambda-m-threshold lambda-r-threshold laminar-two-cycle neutral-state
        outburst-size period-two-ring ratio-complexity resident-range route2-frequency route2-infinity route2-thresholds
        sawtooth single-species-route small-equilibrium threshold-shift
    """,
    "doebeli1995": """
        asymmetry-stabilises async-chaos-small-d2 async-extinction async-stabilises constant-emigration constant-rule
        control-other-map control-small-d control-traps coupling-destabilises d1-in-window diagonal-invariant
        dispersal-first eq25-eigenvalue eq26-gradient ess-line ess-max-density evolves-symmetric fig5-gains
        fig5-invasion fig5-resident fractal-basins high-dispersal-equilibrium immigration-two-cycle inflection-rule
        intermittency left-any-dynamics local-chaos logistic-negative mean-eigenvalue no-nearby-equilibrium
        no-polymorphism one-way-two-cycle proportional-emigration ricker-immigration shift-complexity shift-density
        single-attractor source-sink-not-global source-sink-stability source-sink-values symmetric-ess symmetric-window
        tiny-control total-exceeds window-vanishes
    """,
    "doebeli_ruxton1997": """
        all-patches-never capture-300 central-block centre-ineffective chaos-no-transient edge-loss equilibrium-slope
        fifty-percent intermediate-dispersal intermittency intermittency-onset kernel-normalisation kernel-variance
        larger-gamma-helps long-range-large-gamma longer-period-harder loose-ends margins-beat-centre no-long-transients
        period-multiple positive-gamma seventy-percent short-range-never single-map-pulse ten-cycle ten-patch-set
        three-patch too-few-patches two-cycle wave-like-pulse
    """,
}

pytestmark = pytest.mark.parametrize("paper", PAPERS)


def test_no_released_id_is_lost_and_none_is_used_twice(paper):
    ids = [claim.id for claim in claims_of(paper)]
    assert set(RELEASED.get(paper, "").split()) - set(ids) == set()
    assert len(set(ids)) == len(ids)


def test_a_paper_has_three_to_seven_main_results_that_can_be_tested(paper):
    main = [claim for claim in claims_of(paper) if claim.kind == "main"]
    assert 3 <= len(main) <= 7
    assert [claim.id for claim in main if isinstance(claim.holds, Untestable)] == []


def test_every_main_result_links_a_figure(paper):
    assert [claim.id for claim in claims_of(paper) if claim.kind == "main" and not claim.figure] == []


def test_every_claim_has_a_kind_and_links_only_a_figure_that_the_report_shows(paper):
    shown = {name for name, figure in published().figures.items() if figure.role != "extension"}
    assert [claim.id for claim in claims_of(paper) if claim.kind not in CLAIM_KINDS] == []
    assert [claim.id for claim in claims_of(paper) if claim.figure and f"{paper}/{claim.figure}" not in shown] == []


def test_what_a_claim_uses_is_in_the_config(paper):
    known, evidence = published().scenarios | published().studies, source_of(paper).evidence
    used = {name for user in (*claims_of(paper), *evidence.values()) for name in user.uses}
    assert [name for name in used - evidence.keys() if f"{paper}_{name}" not in known] == []
    assert evidence.keys() <= used


def test_what_the_reader_is_told_comes_in_sentences(paper):
    texts = [slip.correction for slip in source_of(paper).slips]
    for claim in claims_of(paper):
        texts += [claim.says, claim.finding, inspect.getdoc(claim.function) or claim.id]
        texts += filter(None, [claim.revised, claim.caveat, claim.earlier_statement])
        if isinstance(claim.holds, Untestable):
            texts.append(claim.holds.reason)
    assert [text for text in texts if not text.rstrip(")”").endswith((".", "?"))] == []


def test_a_weaker_criterion_is_another_one(paper):
    with_two = [claim for claim in claims_of(paper) if claim.conditionally]
    assert [claim.id for claim in with_two if claim.conditionally[0] == claim.holds] == []
    assert [claim.id for claim in with_two if isinstance(claim.holds, Untestable)] == []
