import json

import pandas as pd
import pytest
from metachaos.claims.claim import Paper
from metachaos.claims.doebeli_ruxton1997 import runs, threshold
from metachaos.claims.papers import claims_of

from metachaos import simulate
from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS
from metachaos.project.project import Project, published

NAME = "doebeli_ruxton1997"
CLAIMS = {claim.id: claim for claim in claims_of(NAME)}
MILD = {"growth.b": 2.5}  # local dynamics that settle on a 2-cycle by themselves
UNFORCED = {"control.gamma": 0}
NEVER_STARTS = {"control.starts": 9999}
SHORT_CHAIN = {"patches": 9, "control.patches": "all"}  # in which even a short range links much of the chain

#: For each main claim, a change of the model under which it must fail.
BREAKS = {
    "chaos-widespread": {"fig1a": MILD, "fig3a": MILD},
    "pulse-control": {"fig1b": UNFORCED},
    "wave-control": {"fig4a": NEVER_STARTS, "fig4c": NEVER_STARTS},
    "effectiveness": {"fig1b": MILD},
    "intermittency-onset": {"fig1b": MILD},
    "short-range-never": {"fig1b": SHORT_CHAIN},
}


@pytest.fixture(autouse=True)
def small_ensembles(monkeypatch):
    for name, size in {"SETS": 64, "STARTS": 32}.items():
        monkeypatch.setattr(runs, name, size)


def edited(**changes):
    scenarios = dict(published().scenarios)
    for panel, change in changes.items():
        scenarios[f"{NAME}_{panel}"] = scenarios[f"{NAME}_{panel}"].replace(change)
    return Paper(NAME, Project(scenarios, {}, {}))


def test_every_main_claim_has_a_change_that_breaks_it():
    assert set(BREAKS) == {name for name, claim in CLAIMS.items() if claim.kind == "main"}


def test_every_claim_names_a_figure_of_the_paper():
    assert {f"{NAME}/{claim.figure}" for claim in CLAIMS.values()} <= set(published().figures)


@pytest.mark.slow
@pytest.mark.parametrize("claim", BREAKS)
def test_main_claim_holds_as_published_and_fails_in_a_changed_model(claim):
    assert CLAIMS[claim].judge(edited())["verdict"] == HOLDS
    assert CLAIMS[claim].judge(edited(**BREAKS[claim]))["verdict"] == FAILS


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "changes", "before", "after"),
    [
        ("equilibrium-slope", {"fig1a": {"growth.law": "hassell", "growth.b": 2}}, HOLDS, FAILS),
        ("kernel-variance", {"fig1a": {"dispersal.D": 0.5}}, FAILS, HOLDS),  # where 1/(2D) is its own root
        ("edge-loss", {"fig1a": {"dispersal.boundary": "periodic"}}, HOLDS, FAILS),
        ("single-map-pulse", {"fig1a": MILD}, FAILS, None),
        ("chaos-no-transient", {"fig1a": {**MILD, "generations": 3000}}, HOLDS, FAILS),
        ("two-cycle", {"fig1b": UNFORCED}, HOLDS, FAILS),
        ("pulse-control", {"fig1b": MILD}, HOLDS, FAILS),  # a cycle is no control where there was no chaos
        ("clumped-harder", {"fig1b": MILD}, HOLDS, FAILS),
        ("central-block", {"fig1b": MILD}, HOLDS, FAILS),
        ("ten-patch-set", {"fig1b": UNFORCED}, HOLDS, FAILS),
        ("all-patches-never", {"fig3b": UNFORCED, "fig1c": UNFORCED}, CONDITIONAL, HOLDS),
        ("intermediate-dispersal", {"fig3b": UNFORCED}, HOLDS, FAILS),
        ("centre-ineffective", {f"fig{x}": NEVER_STARTS for x in ("3b", "4a", "4c")}, CONDITIONAL, HOLDS),
        ("centre-ineffective", {"fig4c": MILD}, CONDITIONAL, FAILS),
        ("margins-beat-centre", {f"fig{x}": NEVER_STARTS for x in ("3b", "4a", "4c")}, HOLDS, FAILS),
    ],
)
def test_verdict_follows_the_model(claim, changes, before, after):
    assert CLAIMS[claim].judge(edited())["verdict"] == before
    assert CLAIMS[claim].judge(edited(**changes))["verdict"] == after


def test_onset_has_no_verdict_without_a_cycle_to_follow():
    assert CLAIMS["intermittency-onset"].judge(edited(fig1b=UNFORCED))["verdict"] is None


def test_referees_system_is_not_testable():
    row = CLAIMS["three-patch"].judge(edited())
    assert row["verdict"] is None
    assert row["evidence"].startswith("Not testable")


def test_search_finds_the_fold_of_the_two_cycle():
    """Newton's method, continued along γ, puts the fold at -0.097678."""
    paper = edited()
    critical, _ = threshold.just_beyond(paper, paper["fig1b"], starts=1)
    assert critical == pytest.approx(-0.097678, abs=1e-4)


def test_kernel_variance_is_the_gaussians():
    measured = json.loads(CLAIMS["kernel-variance"].judge(edited(fig1a={"dispersal.D": 0.04}))["measurements"])
    assert measured["variance"] == pytest.approx(12.5)


def test_random_sets_of_the_panels_are_nested():
    """From a flat start the first pulse acts alone, and without dispersal it shows which patches are in the set."""

    def pulsed(panel):
        changes = {"control.starts": 0, "dispersal": None, "initial": 0.5, "generations": 2, "store": {}}
        orbits = simulate(runs.with_random_sets(edited(fig2b={"seed": 5}), panel).replace(changes)).trajectory
        densities = orbits[orbits["generation"] == 1].filter(like="resident_").to_numpy()
        return densities < 0.9 * densities.max()

    larger, smaller = pulsed("fig1b"), pulsed("fig2b")
    assert set(larger.sum(axis=1)) == {17}
    assert set(smaller.sum(axis=1)) == {13}
    assert not (smaller & ~larger).any()
    listed = runs.patches_in(runs.with_random_sets(edited(), "fig1b"), pd.Series([3, 40]))
    assert listed == [larger[run].nonzero()[0].tolist() for run in (3, 40)]


@pytest.mark.parametrize(("patches", "size"), [("all", 81), ({"random": 5}, 5), ("3-9", 7)])
def test_set_size_reads_every_form(patches, size):
    assert runs.set_size(edited(fig1b={"control.patches": patches})["fig1b"]) == size


def test_rises_compares_every_pair_of_rows():
    assert runs.rises(pd.DataFrame({"value": [0.2, 0.5, 0.3]})) == [True, True, False]
