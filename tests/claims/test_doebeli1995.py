import pytest

from metachaos import summarise
from metachaos.analysis import inflection_rule
from metachaos.claims.claim import CONDITIONAL, FAILS, HOLDS, Paper
from metachaos.claims.papers import claims_of
from metachaos.project.project import Project, published
from metachaos.scenario.changes import leaves

NAME = "doebeli1995"
CLAIMS = {claim.id: claim for claim in claims_of(NAME)}


def verdict(claim, panel, changes):
    scenarios = dict(published().scenarios)
    scenarios[f"{NAME}_{panel}"] = scenarios[f"{NAME}_{panel}"].replace(changes)
    return CLAIMS[claim].judge(Paper(NAME, Project(scenarios, published().studies, {})))["verdict"]


@pytest.mark.parametrize(
    ("claim", "before", "panel", "changes", "after"),
    [
        ("local-chaos", HOLDS, "fig3a", {"growth.b": 2}, FAILS),
        ("control-traps", HOLDS, "fig1", {"control.gain": 1.2}, FAILS),
        ("diagonal-invariant", HOLDS, "fig2a", {"dispersal.kind": "staggered"}, FAILS),
        ("single-attractor", FAILS, "fig2a", {"growth.b": 2}, HOLDS),
        ("one-way-two-cycle", HOLDS, "fig2e", {"dispersal.d1": 0.1}, FAILS),
        ("source-sink-values", HOLDS, "fig3a", {"dispersal.d2": 0.5}, FAILS),
        ("total-exceeds", HOLDS, "fig3a", {"dispersal.d2": 0.4}, FAILS),
        ("intermittency", HOLDS, "fig3b", {"dispersal.d2": 0.76}, FAILS),
        ("async-chaos-small-d2", CONDITIONAL, "fig4d", {"dispersal.kind": "exchange"}, FAILS),
        ("fig5-resident", HOLDS, "fig5", {"growth.b": 4}, FAILS),
        ("fig5-gains", FAILS, "fig5_as_printed", {"mutant.control.k2": -0.6874}, HOLDS),
    ],
)
def test_a_changed_model_changes_the_verdict(claim, before, panel, changes, after):
    assert verdict(claim, panel, {}) == before
    assert verdict(claim, panel, changes) == after


def test_a_model_without_the_window_leaves_no_verdict():
    assert verdict("symmetric-window", "fig2a", {"growth.b": 2}) is None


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
