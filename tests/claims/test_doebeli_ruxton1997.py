import json
from functools import cache

import pandas as pd
import pytest
from judging import Bench

from metachaos import simulate, summarise
from metachaos.analysis import controlled_patches
from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS

NAME = "doebeli_ruxton1997"
SOURCE = Bench(NAME).source
CLAIMS = SOURCE.claims
runs, settings, shares = map(Bench(NAME).module, ("runs", "settings", "shares"))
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
    for module in SOURCE.modules.values():
        for name, size in {"SETS": 64, "STARTS": 32}.items():
            if hasattr(module, name):
                monkeypatch.setattr(module, name, size)


@cache
def as_published():
    return Bench(NAME)


def edited(**changes):
    return Bench(NAME, changes)


def remade_after(**changes):
    """The tables of evidence that see some changes, themselves or through other evidence."""
    before, after = as_published().scenarios, edited(**changes).scenarios

    def is_changed(name, blanked):
        if table := SOURCE.evidence.get(name):
            return any(is_changed(used, table.changes.get(used)) for used in table.uses)
        return before[name].replace(blanked).settings() != after[name].replace(blanked).settings()

    return {name for name in SOURCE.evidence if is_changed(name, None)}


def test_every_main_claim_has_a_change_that_breaks_it():
    assert set(BREAKS) == {name for name, claim in CLAIMS.items() if claim.kind == "main"}


@pytest.mark.slow
@pytest.mark.parametrize("claim", BREAKS)
def test_main_claim_holds_as_published_and_fails_in_a_changed_model(claim):
    assert as_published().verdict(claim) == (CONDITIONAL if claim == "short-range-never" else HOLDS)
    assert edited(**BREAKS[claim]).verdict(claim) == FAILS


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "changes", "before", "after"),
    [
        ("equilibrium-slope", {"fig1a": {"growth.law": "hassell", "growth.b": 2}}, HOLDS, FAILS),
        ("kernel-variance", {"fig1a": {"dispersal.D": 0.5}}, FAILS, HOLDS),  # where 1/(2D) is its own root
        ("edge-loss", {"fig1a": {"dispersal.boundary": "periodic"}}, HOLDS, FAILS),
        ("single-map-pulse", {"fig1a": MILD}, CONDITIONAL, None),
        ("chaos-no-transient", {"fig1a": {**MILD, "generations": 3000}}, HOLDS, FAILS),
        ("two-cycle", {"fig1b": UNFORCED}, HOLDS, FAILS),
        ("pulse-control", {"fig1b": MILD}, HOLDS, FAILS),  # a cycle is no control where there was no chaos
        ("clumped-harder", {"fig1b": MILD}, HOLDS, FAILS),
        ("central-block", {"fig1b": MILD}, HOLDS, FAILS),
        ("ten-patch-set", {"fig1b": UNFORCED}, HOLDS, FAILS),
        ("all-patches-never", {f"fig{x}": NEVER_STARTS for x in ("1b", "1c", "4a", "4c")}, CONDITIONAL, HOLDS),
        ("seasonal-wave", {"fig4a": NEVER_STARTS, "fig4c": NEVER_STARTS}, HOLDS, FAILS),
        ("long-range-synchronises", {"fig1a": {"dispersal.D": 50}}, HOLDS, FAILS),
        ("intermediate-dispersal", {"fig3b": UNFORCED}, HOLDS, FAILS),
        ("centre-ineffective", {f"fig{x}": NEVER_STARTS for x in ("3b", "4a", "4c")}, CONDITIONAL, HOLDS),
        ("centre-ineffective", {"fig4c": MILD}, CONDITIONAL, FAILS),
        ("margins-beat-centre", {f"fig{x}": NEVER_STARTS for x in ("3b", "4a", "4c")}, HOLDS, FAILS),
    ],
)
def test_verdict_follows_the_model(claim, changes, before, after):
    assert as_published().verdict(claim) == before
    assert edited(**changes).verdict(claim) == after


def test_onset_has_no_verdict_without_a_cycle_to_follow():
    assert edited(fig1b=UNFORCED).verdict("intermittency-onset") is None


def test_referees_system_is_not_testable():
    row = as_published().row("three-patch")
    assert row["verdict"] is None
    assert row["evidence"].startswith("Not testable")


def test_search_finds_the_fold_of_the_two_cycle():
    """Newton's method, continued along γ, puts the fold at -0.097678."""
    (critical,) = as_published().paper.table("beyond_weakest_pulse")["weakest_gamma"].unique()
    assert critical == pytest.approx(-0.097678, abs=1e-4)


def test_kernel_variance_is_the_gaussians():
    measured = json.loads(edited(fig1a={"dispersal.D": 0.04}).row("kernel-variance")["measurements"])
    assert measured["variance"] == pytest.approx(12.5)


def test_random_sets_of_the_panels_are_nested():
    """From a flat start the first pulse acts alone, and without dispersal it shows which patches are in the set."""

    def pulsed(panel):
        changes = {"control.starts": 0, "dispersal": None, "initial": 0.5, "generations": 2, "store": {}}
        orbits = simulate(runs.with_random_sets(edited(fig2b={"seed": 5}).paper, panel).replace(changes)).trajectory
        densities = orbits[orbits["generation"] == 1].filter(like="resident_").to_numpy()
        return densities < 0.9 * densities.max()

    larger, smaller = pulsed("fig1b"), pulsed("fig2b")
    assert set(larger.sum(axis=1)) == {17}
    assert set(smaller.sum(axis=1)) == {13}
    assert not (smaller & ~larger).any()
    listed = [controlled_patches(runs.with_random_sets(as_published().paper, "fig1b"), run) for run in (3, 40)]
    assert listed == [larger[run].nonzero()[0].tolist() for run in (3, 40)]


@pytest.mark.parametrize(("patches", "size"), [("all", 81), ({"random": 5}, 5), ({"random": 0}, 0), ("3-9", 7)])
def test_set_size_reads_every_form(patches, size):
    assert settings.set_size(edited(fig1b={"control.patches": patches}).paper["fig1b"]) == size


def test_rises_compares_every_pair_of_rows():
    assert shares.rises(pd.DataFrame({"value": [0.2, 0.5, 0.3]})) == [True, True, False]


QUICK = {"control.starts": 10, "generations": 100}
TWO_PATCHES = {**QUICK, "patches": 2, "control.patches": "all"}


@pytest.mark.parametrize(
    ("claim", "changes", "reason"),
    [
        ("chaos-widespread", {"fig3a": {"dispersal.D": 0.01}}, "dispersal.D is not swept"),
        ("margins-beat-centre", {"fig4b": {"control.gamma": -0.2}}, "control.gamma is not swept"),
        ("equilibrium-slope", {"fig1a": {"growth.lambda": 0.5}}, "no positive equilibrium"),
        ("equilibrium-slope", {"fig1a": {"patches": 2, "growth.b": [7, 8]}}, "not one number"),
        ("equilibrium-slope", {"fig1a": {"growth": {"law": "logistic", "r": 3.9}}}, "growth.lambda"),
        ("short-range-never", {"fig1b": {"dispersal": None}}, "dispersal"),
        ("two-cycle", {"fig1b": {"control": None}}, "control"),
        ("seventy-percent", {"fig1b": TWO_PATCHES}, "too short for equally spaced patches"),
        ("too-few-patches", {"fig1b": TWO_PATCHES, "fig2b": TWO_PATCHES}, "no runs with size = 8"),
        ("clumped-harder", {"fig1b": {**QUICK, "control.patches": "all"}}, "does not fit"),
        ("intermittency", {"fig1b": {**QUICK, "growth.lambda": 0.5}}, "no random set gives a 2-cycle"),
        ("loose-ends", {"fig1b": MILD, "fig2b": {"generations": 20}}, "too short"),
        ("intermittency-onset", {"fig1b": {**MILD, "cases": {"growth.a": [1, 2]}}}, "between the cases"),
    ],
)
def test_an_edit_that_leaves_nothing_to_measure_is_named(claim, changes, reason):
    row = edited(**changes).row(claim)
    assert row["verdict"] is None
    assert reason in row["evidence"]
    assert ".py, line" not in row["evidence"]  # which would be a bug in some evidence


@pytest.mark.slow
def test_the_transient_is_the_one_that_its_rule_picks():
    scenarios = as_published().scenarios
    runs = summarise(scenarios["fig3a"].replace({"measure.lyapunov": False}, transient=0, generations=20_000))
    assert runs.loc[runs["capture_time"].idxmax(), "dispersal.D"] == scenarios["transient"]["dispersal.D"]


def test_a_chain_that_settles_at_once_has_no_long_transient():
    assert edited(transient={**MILD, "generations": 500}).verdict("long-transients") == FAILS


def test_the_mean_lifetime_allows_for_the_runs_that_never_settle():
    """Of four runs, three settle after 100, 200 and 600 generations."""
    curve = pd.DataFrame({"generation": [0, 100, 200, 600, 2000], "surviving": [1, 0.75, 0.5, 0.25, 0.25]})
    measured = json.loads(Bench(NAME, tables={"lifetimes": curve}).row("long-transients")["measurements"])
    assert [measured[name] for name in ("median", "longest", "naive", "mean")] == pytest.approx(
        [200, 600, 300, 2900 / 3]
    )


def test_waves_are_judged_without_a_cycle_to_follow():
    dying = {**QUICK, "growth.lambda": 0.5}
    measured = json.loads(edited(fig1b=dying, fig1c=dying).row("wave-like-pulse")["measurements"])
    assert (measured["usual"], measured["bursts_runs"]) == (0, 0)


def test_sets_of_fig1c_take_only_the_seed_of_fig1b():
    other = {"control": None, "patches": 3, "generations": 7, "sweep": {"growth.b": [2, 3]}}
    assert "random_sets_fig1c" in remade_after(fig1b={"seed": 2})
    assert edited(fig1b=other).row("capture-300") == as_published().row("capture-300")


def test_gamma_of_fig1b_leaves_alone_the_evidence_that_does_not_read_it():
    remade = remade_after(fig1b={"control.gamma": -0.25})
    assert {"random_sets_fig1b", "thinned_sets", "sets_beyond_weakest_wave"} <= remade
    assert not remade & {"sets_by_gamma", "attempts_by_range", "left_alone_fig1b", "waves_on_every_patch"}
    assert not remade & {"pulses_on_one_patch", "pulses_on_three_patches", "short_ranges_left_alone"}
    assert not [name for name in remade if name.endswith("fig1c")]
