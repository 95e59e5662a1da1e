import pandas as pd
import pytest
from judging import Bench

from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS

PUBLISHED = Bench("doebeli1993")
CLAIMS = PUBLISHED.source.claims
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


def edited(changes):
    return Bench("doebeli1993", {"fig1": changes, "fig2": changes})


def test_every_main_result_has_a_change_that_breaks_it():
    assert set(MAIN) == {name for name, claim in CLAIMS.items() if claim.kind == "main"}


@pytest.mark.parametrize("name", [pytest.param(name, marks=SLOW) if "stabilises" in name else name for name in MAIN])
def test_main_result_holds_and_can_fail(name):
    assert (PUBLISHED.verdict(name), edited(MAIN[name]).verdict(name)) == (HOLDS, FAILS)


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
    assert (PUBLISHED.verdict(name), edited(changes).verdict(name)) == (before, after)


@pytest.mark.parametrize(("length", "expected"), [(600, HOLDS), (1200, CONDITIONAL)])
def test_the_laminar_mean_holds_only_if_more_digits_leave_it_alone(length, expected):
    study = pd.DataFrame({"run": 0, "digits": [16, 160], "phases": 9, "mean_length": [600, length], "last_share": 0.3})
    assert Bench("doebeli1993", tables={"precision": study}).verdict("laminar-mean") == expected


def test_a_slow_capture_is_not_taken_for_none():
    runs = PUBLISHED.module("runs")
    scenario = runs.controlled(PUBLISHED.paper, "window", multiplier=0, window=0.0003)
    assert runs.captures(scenario, replicates=20)["captured"].sum() < 19
    trials = runs.trials(scenario, "growth.r", [2.75, 3.1])
    assert runs.works(trials, "growth.r").to_dict() == {2.75: False, 3.1: True}


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("window-always-traps", {"initial": 0}, "chaotic at no r"),
        ("one-sided-works", {"mutant.control": None}, "control"),
        ("multiplier-modulus", {"mutant.control.multiplier": 0}, "no sign"),
        ("k-selection", {"sweep": {"mutant.density": [0.01, 0.1]}}, "more than one run"),
        ("exclusion", {"patches": 2, "growth.q": [5, 4]}, "growth.q is not one number"),
        ("resident-persists", {"mutant": None}, "no mutant"),
        ("laminar-drift", {"replicates": 1, "store.densities": 0}, "no column mutant_first"),
        ("outburst-size", {"replicates": 1, "store.generations": 0}, "stores no trajectory"),
    ],
)
def test_an_edit_that_takes_away_what_is_measured_leaves_no_verdict(name, changes, reason):
    row = edited(changes).row(name)
    assert row["verdict"] is None
    assert reason in row["evidence"]
