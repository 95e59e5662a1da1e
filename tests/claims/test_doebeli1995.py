import pytest
from metachaos.claims.claim import CONDITIONAL, FAILS, HOLDS, Paper
from metachaos.claims.papers import claims_of

from metachaos import summarise
from metachaos.analysis import inflection_rule
from metachaos.project.project import Project, published
from metachaos.scenario.changes import leaves

NAME = "doebeli1995"
CLAIMS = {claim.id: claim for claim in claims_of(NAME)}


def verdict(claim, panels, changes):
    scenarios = dict(published().scenarios)
    for panel in panels:
        scenarios[f"{NAME}_{panel}"] = scenarios[f"{NAME}_{panel}"].replace(changes)
    return CLAIMS[claim].judge(Paper(NAME, Project(scenarios, published().studies, {})))["verdict"]


@pytest.mark.parametrize(
    ("claim", "before", "panel", "changes", "after"),
    [
        ("local-chaos", HOLDS, "fig3a", {"growth.b": 2}, FAILS),
        ("control-traps", HOLDS, "fig1", {"control.gain": 1.2}, FAILS),
        ("diagonal-invariant", HOLDS, "fig2a", {"dispersal.kind": "staggered"}, FAILS),
        pytest.param("single-attractor", CONDITIONAL, "fig2a", {"growth.b": 2.6}, HOLDS, marks=pytest.mark.slow),
        ("one-way-two-cycle", HOLDS, "fig2e", {"dispersal.d1": 0.1}, FAILS),
        ("source-sink-values", HOLDS, "fig3a", {"dispersal.d2": 0.5}, FAILS),
        ("total-exceeds", HOLDS, "fig3a", {"dispersal.d2": 0.4}, FAILS),
        ("async-chaos-small-d2", HOLDS, "fig4d", {"dispersal.kind": "exchange"}, FAILS),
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
    "asymmetry-stabilises": (HOLDS, ["fig2a"], {"growth.b": 2}),
    "high-dispersal-equilibrium": (HOLDS, ["fig2a"], {"growth.lambda": 1.3, "growth.b": 16}),
    "intermittency": (HOLDS, ["fig3b"], {"dispersal.d2": 0.76}),
    "async-stabilises": (HOLDS, ["fig4a", "fig4b", "fig4c", "fig4d"], {"growth.b": 6}),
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


def test_every_claim_names_a_figure_of_the_paper():
    assert [claim.id for claim in CLAIMS.values() if f"{NAME}/{claim.figure}" not in published().figures] == []


def test_a_model_without_the_window_leaves_no_verdict():
    assert verdict("symmetric-window", ["fig2a"], {"growth.b": 2}) is None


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
