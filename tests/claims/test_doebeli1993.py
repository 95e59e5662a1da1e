import pandas as pd
import pytest

from metachaos import load
from metachaos.claims.claim import Paper
from metachaos.claims.doebeli1993.runs import captures, controlled, works
from metachaos.claims.papers import claims_of
from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS
from metachaos.project.project import Project, published

CLAIMS = {claim.id: claim for claim in claims_of("doebeli1993")}
SLOW = pytest.mark.slow

#: For each main result, a change of the model under which it must fail.
MAIN = {
    "control-stabilises": {"growth.r": 2.75},  # the attractor misses the window
    "one-sided-works": {"mutant.control.cap": 0},
    "k-selection": {"mutant.dispersal": {"kind": "emigration", "d": 0.5}},
    "control-invades": {"mutant.control.cap": 0},
    "invasion-stabilises": {"mutant.control.multiplier": -0.5},
    "intermittency": {"mutant.control.multiplier": -0.5},  # the mutant invades, but never holds the total
}


def paper(changes, tables=()):
    scenarios = {f"doebeli1993_{panel}": load(f"doebeli1993_{panel}").replace(changes) for panel in ("fig1", "fig2")}
    return Paper("doebeli1993", Project(scenarios, {}, {}), dict(tables))


def verdict(name, changes):
    return CLAIMS[name].judge(paper(changes))["verdict"]


def test_every_main_result_has_a_change_that_breaks_it():
    assert set(MAIN) == {name for name, claim in CLAIMS.items() if claim.kind == "main"}


def test_every_claim_names_a_figure_of_the_paper():
    assert {f"doebeli1993/{claim.figure}" for claim in CLAIMS.values()} <= set(published().figures)


@pytest.mark.parametrize("name", [pytest.param(name, marks=SLOW) if "stabilises" in name else name for name in MAIN])
def test_main_result_holds_and_can_fail(name):
    assert (verdict(name, {}), verdict(name, MAIN[name])) == (HOLDS, FAILS)


@pytest.mark.parametrize(
    ("name", "before", "changes", "after"),
    [
        ("control-condition", HOLDS, {"growth.r": 2.75}, FAILS),
        pytest.param(
            "window-always-traps", CONDITIONAL, {"dispersal": {"kind": "emigration", "d": 0.1}}, FAILS, marks=SLOW
        ),
        pytest.param("two-sided-works", CONDITIONAL, {"mutant.control.cap": 0}, FAILS, marks=SLOW),
        ("usual-fecundity", HOLDS, {"mutant.control.target": 0.1}, FAILS),
        ("multiplier-modulus", HOLDS, {"mutant.control.multiplier": 1.5}, FAILS),
        pytest.param("fig1-all-simulations", CONDITIONAL, {"mutant.control.cap": 0}, FAILS, marks=SLOW),
        ("mean-density", HOLDS, {"dispersal": {"kind": "emigration", "d": 0.1}}, FAILS),
        ("resident-persists", HOLDS, {"mutant.control.multiplier": -0.5}, FAILS),
        ("lower-k-invades", HOLDS, {"mutant.growth.q": 5.1}, FAILS),
        pytest.param("fig2-target", HOLDS, {"mutant.growth.q": 5}, FAILS, marks=SLOW),
        ("laminar-level", HOLDS, {"mutant.growth.q": 5.08, "mutant.control.cap": 0.3}, FAILS),
    ],
)
def test_verdict_follows_the_model(name, before, changes, after):
    assert (verdict(name, {}), verdict(name, changes)) == (before, after)


@pytest.mark.parametrize(("length", "expected"), [(600, HOLDS), (1200, CONDITIONAL)])
def test_the_laminar_mean_holds_only_if_more_digits_leave_it_alone(length, expected):
    study = pd.DataFrame({"run": 0, "digits": [16, 160], "phases": 9, "mean_length": [600, length], "last_share": 0.3})
    assert CLAIMS["laminar-mean"].judge(paper({}, {"doebeli1993_precision": study}))["verdict"] == expected


def test_a_slow_capture_is_not_taken_for_none():
    scenario = controlled(paper({}), "window", multiplier=0, window=0.0003)
    assert captures(scenario, replicates=20)["captured"].sum() < 19
    assert works(scenario, "growth.r", [2.75, 3.1]).to_dict() == {2.75: False, 3.1: True}
