import json

import numpy as np
import pytest
from judging import Bench

from metachaos import summarise
from metachaos.analysis import inflection_rule
from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS
from metachaos.project.project import published
from metachaos.scenario.changes import leaves

NAME = "doebeli1995"
SHIPPED = Bench(NAME)
CLAIMS = SHIPPED.source.claims


def verdict(claim, panels, changes):
    return (Bench(NAME, dict.fromkeys(panels, changes)) if changes else SHIPPED).verdict(claim)


def measured(bench, claim):
    return json.loads(bench.row(claim)["measurements"])


@pytest.mark.parametrize(
    ("claim", "before", "panel", "changes", "after"),
    [
        ("local-chaos", HOLDS, "fig3a", {"growth.b": 2}, FAILS),
        ("control-traps", CONDITIONAL, "fig1", {"control.gain": 1.2}, FAILS),
        ("control-small-d", HOLDS, "fig1", {"control.gain": 1.2}, FAILS),
        ("diagonal-invariant", HOLDS, "fig2a", {"dispersal.kind": "staggered"}, FAILS),
        ("middle-window", HOLDS, "fig2b", {"dispersal.d1": 0.12}, FAILS),
        ("window-narrows", HOLDS, "fig2d", {"dispersal.d1": 0.1}, FAILS),
        ("async-two-windows", HOLDS, "fig4b", {"dispersal.d1": 0.45}, FAILS),
        ("one-way-two-cycle", HOLDS, "fig2e", {"dispersal.d1": 0.1}, FAILS),
        ("source-sink-values", HOLDS, "fig3a", {"dispersal.d2": 0.5}, FAILS),
        ("total-exceeds", HOLDS, "fig3a", {"dispersal.d2": 0.4}, FAILS),
        ("async-chaos-small-d2", CONDITIONAL, "fig4d", {"dispersal.kind": "exchange"}, FAILS),
        ("cycle-control", HOLDS, "cycle_control", {"control.k1": 0, "control.k2": 0}, FAILS),
        ("fig5-resident", HOLDS, "fig5", {"growth.b": 4}, FAILS),
        ("fig5-gains", FAILS, "fig5_as_printed", {"mutant.control.k2": -0.6874}, HOLDS),
    ],
)
def test_a_changed_model_changes_the_verdict(claim, before, panel, changes, after):
    assert verdict(claim, [panel], {}) == before
    assert verdict(claim, [panel], changes) == after


#: The published verdict of each main claim, and changes to its scenarios under which it must fail.
MAIN = {
    "immigration-two-cycle": (HOLDS, ["immigration"], {"growth.law": "hassell"}),
    "asymmetry-stabilises": (HOLDS, ["fig2a"], {"growth.b": 2}),
    "high-dispersal-equilibrium": (HOLDS, ["fig2a"], {"growth.lambda": 1.3, "growth.b": 16}),
    "intermittency": (HOLDS, ["fig3b"], {"dispersal.d2": 0.76}),
    "async-stabilises": (CONDITIONAL, ["fig4a", "fig4b", "fig4c", "fig4d"], {"growth.b": 6}),
    "control-stabilises": (HOLDS, ["fig1"], {"control.gain": 1.2}),
    "fig5-invasion": (CONDITIONAL, ["fig5"], {"mutant.control.cap": 0.75}),
}


def test_every_main_claim_is_put_to_the_test():
    assert {claim.id for claim in CLAIMS.values() if claim.kind == "main"} == MAIN.keys()


@pytest.mark.slow
@pytest.mark.parametrize("claim", MAIN)
def test_a_main_claim_can_fail(claim):
    before, panels, changes = MAIN[claim]
    assert verdict(claim, panels, {}) == before
    assert verdict(claim, panels, changes) == FAILS


@pytest.mark.slow
def test_coexisting_cycles_are_sought_in_every_panel_of_fig2():
    stable, others = {"growth.b": 1}, ["fig2b", "fig2c", "fig2d", "fig2e"]
    assert verdict("single-attractor", ["fig2a"], stable) == CONDITIONAL
    assert verdict("single-attractor", ["fig2a", "fig2b", "fig2c", "fig2d"], stable) == HOLDS
    assert verdict("single-attractor", ["fig2a", *others], stable) is None


def test_a_model_without_the_window_leaves_no_verdict():
    assert verdict("symmetric-window", ["fig2a"], {"growth.b": 2}) is None


@pytest.mark.parametrize(
    ("claim", "panel", "changes", "reason"),
    [
        ("control-traps", "fig1", {"sweep": {"growth.r": [2.8, 2.9]}}, "one equilibrium"),
        ("constant-rule", "fig1", {"control": None}, "control"),
        ("inflection-rule", "fig2a", {"growth": {"law": "ricker", "r": 3, "q": 1}}, "growth"),
        ("symmetric-window", "fig2a", {"dispersal.d": 0.1}, "no column dispersal.d"),
        ("middle-window", "fig2b", {"sweep.growth.b": [4, 5]}, "several runs"),
        ("dispersal-first", "fig2a", {"initial": {"uniform": [1, 30]}}, "one pair of densities"),
        ("source-sink-not-global", "fig3a", {"growth.lambda": 0.5}, "stable equilibrium"),
        ("intermittency", "fig3b", {"growth.b": 1.5}, "stable down to"),
        ("intermittency", "fig3b", {"sweep": {"growth.b": [4, 5]}}, "not of one model"),
        ("async-timing-alone", "fig4a", {"sweep": {"growth.b": [4, 5]}}, "not only the rates"),
        ("async-timing-alone", "fig4a", {"noise": {"sigma": 0.1}}, "just growth and dispersal"),
        ("async-chaos-small-d2", "fig4d", {"growth.lambda": 0.5}, "no run keeps both patches"),
        ("shift-density", "fig2b", {"growth.a": [0.1, 0.2]}, "not one number"),
        ("mean-eigenvalue", "fig5", {"growth.lambda": 0.5}, "dies out"),
        ("fig5-invasion", "fig5", {"mutant": None}, "mutant"),
        ("fig5-invasion", "fig5", {"mutant.control.k2": 0.6874}, "printed sign"),
    ],
)
def test_an_edit_can_leave_nothing_to_measure(claim, panel, changes, reason):
    row = Bench(NAME, {panel: changes}).row(claim)
    assert row["verdict"] is None
    assert reason in row["evidence"]


def test_what_a_panel_stores_changes_no_measurement():
    bench = Bench(NAME, {"fig2a": {"store": {"generations": 0}}})
    assert measured(bench, "diagonal-invariant") == measured(SHIPPED, "diagonal-invariant")


@pytest.mark.slow
def test_intermittency_takes_its_thresholds_from_the_model_of_its_run():
    shipped, edit = measured(SHIPPED, "intermittency"), {"dispersal.d1": 0.5}
    assert measured(Bench(NAME, {"fig3a": edit}), "intermittency") == shipped

    bench = Bench(NAME, {"fig3b": edit})
    flip = measured(bench, "intermittency")["flip"]
    beside = bench.scenarios["fig3b"].replace(sweep={"dispersal.d2": [flip - 0.001, flip + 0.001]}, initial=[33, 9])
    assert list(summarise(beside)["period"]) == [2, 1]
    assert flip != pytest.approx(shipped["flip"], abs=0.002)


def test_migrants_breed_in_the_patches_of_their_own_panel():
    stable = {"growth.lambda": 2, "growth.b": 1.5, "sweep": {"dispersal.d2": [0.1, 0.3]}, "transient": 100}
    runs = Bench(NAME, {"fig4c": stable}).paper.table("migrants_breed_fig4c")
    assert list(runs["period"]) == [1, 1]


def test_both_signs_of_k2_are_tried_in_one_model():
    absent = {"mutant.density": 0, "replicates": 2}
    runs = Bench(NAME, {"fig5": absent}).paper.table("fig5_long_runs")
    assert list(runs["sign"]) == ["printed", "printed", "reversed", "reversed"]
    assert set(runs["mutant_share"]) == {0}


def test_unlike_panels_at_one_rate_are_not_taken_for_other_starts():
    lasting = {"dispersal": {"kind": "exchange", "d1": 0.3}, "growth.b": 1}
    bench = Bench(NAME, {"fig4b": lasting, "fig4c": lasting, "fig4d": lasting | {"growth.lambda": 0.5}})
    assert measured(bench, "async-extinction")["mixed"] == 0


def test_stable_patches_right_of_the_inflection_point_can_cycle_once_coupled():
    patches = {"growth.b": [2.7, 2.1], "growth.lambda": [3.8, 19], "growth.a": [0.1, 0.2], "sweep": None}
    scenario = published().scenarios[f"{NAME}_fig2a"].replace(patches, transient=5000)
    assert all(inflection_rule(scenario, patch)["curvature"][0] > 0 for patch in (0, 1))
    runs = summarise(scenario.replace(cases={"dispersal.d1": [0, 0.45], "dispersal.d2": [0, 0.45]}))
    assert list(runs["period"]) == [1, 2]


def test_every_configured_value_has_a_provenance():
    scenarios = {name: scenario for name, scenario in published().scenarios.items() if name.startswith(NAME)}
    unmarked = [
        (name, key)
        for name, scenario in scenarios.items()
        for key, _ in leaves(scenario.model_dump(by_alias=True, exclude_unset=True, serialize_as_any=True))
        if scenario.provenance.of(key) is None
    ]
    assert unmarked == []


@pytest.mark.slow
def test_the_total_exceeds_that_of_stable_rates_as_plain_iteration_finds():
    """Eq 8 for identical patches with λ = 10, b = 2 and a = 1, whose own equilibria are 3 each."""
    d1, d2 = np.meshgrid(*[np.linspace(0.05, 0.95, 19)] * 2)
    x, y = np.full_like(d1, 2), np.full_like(d1, 4)
    for _ in range(5000):
        f, g = 10 * x / (1 + x**2), 10 * y / (1 + y**2)
        x, y = (1 - d1) * f + d2 * g, (1 - d2) * g + d1 * f
    assert measured(SHIPPED, "ess-max-density")["identical_excess"] == pytest.approx((x + y).max() / 6 - 1)
