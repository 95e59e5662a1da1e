import json

import pandas as pd
import pytest
from judging import Bench

from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS

PUBLISHED = Bench("doebeli1994")
CLAIMS = PUBLISHED.source.claims
SLOW = pytest.mark.slow

#: For each main result, a change of the model under which it must fail.
MAIN = {
    "single-species-route": {
        "fig1c": {"control": {"kind": "fecundity", "rule": "two_sided", "multiplier": 0, "cap": 1}}
    },
    "intermittency-onset": {"fig1b": {"mutant.growth.b_tilde": 2.2}},  # a 2-cycle takes its place
    "invasion-elicits-intermittency": {"fig1c": {"mutant.growth.b_tilde": 2.75}},
    "mostly-regular": {"fig1c": {"mutant.growth.ratio": 1.07}},
}


def edited(changes):
    return Bench("doebeli1994", changes)


def test_every_main_result_has_a_change_that_breaks_it():
    assert set(MAIN) == {name for name, claim in CLAIMS.items() if claim.kind == "main"}


@pytest.mark.parametrize("name", [pytest.param(name, marks=SLOW) if "intermittency" in name else name for name in MAIN])
def test_main_result_holds_and_can_fail(name):
    assert (PUBLISHED.verdict(name), edited(MAIN[name]).verdict(name)) == (HOLDS, FAILS)


@pytest.mark.parametrize(
    ("name", "before", "changes", "after"),
    [
        ("derived-values", HOLDS, {"fig2c": {"mutant.growth.b": 100}}, FAILS),
        ("invasion-criterion", HOLDS, {"fig1c": {"mutant.dispersal": {"kind": "emigration", "d": 0.1}}}, FAILS),
        ("neutral-state", HOLDS, {"fig1a": {"mutant.growth.ratio": 0.99}}, FAILS),
        pytest.param("frequency-order", HOLDS, {"fig1b": {"mutant.growth.ratio": 1.04}}, FAILS, marks=SLOW),
        pytest.param("dissolves", HOLDS, {"fig1d": {"mutant.growth.ratio": 1.01}}, FAILS, marks=SLOW),
        ("route2-frequency", HOLDS, {"fig2c": {"mutant.growth.b_tilde": 4}}, FAILS),
        ("fig2a-mutant-alone", FAILS, {"fig2a": {"mutant.growth.b_tilde": 2.67}}, HOLDS),
        ("ratio-complexity", CONDITIONAL, {"fig1c": {"mutant.growth.b_tilde": 1.5}}, FAILS),
        pytest.param("small-equilibrium", HOLDS, {"fig1c": {"mutant.growth.b_tilde": 12}}, FAILS, marks=SLOW),
    ],
)
def test_verdict_follows_the_model(name, before, changes, after):
    assert (PUBLISHED.verdict(name), edited(changes).verdict(name)) == (before, after)


def scaling(powers, gaps=(0.002, 0.004, 0.008)):
    """The row of frequency-scaling, for a precision study whose intervals follow these powers of the gap."""
    rows = [
        {"gap": gap, "arithmetic": name, "digits": digits, "mean_interval": gap**power}
        for (name, digits), power in zip((("float64", 16), ("50 digits", 50), ("90 digits", 90)), powers, strict=True)
        for gap in gaps
    ]
    return Bench("doebeli1994", tables={"precision": pd.DataFrame(rows)}).row("frequency-scaling")


def test_quoted_scaling_has_no_verdict_and_reports_the_converged_precision():
    found = scaling((-0.5, -1, -1))
    measured = json.loads(found["measurements"])
    assert found["verdict"] is None
    assert (measured["rounded"], measured["interval"]) == pytest.approx((-0.5, -1))


def test_scaling_is_not_measured_with_too_few_digits():
    assert "raise its digits" in scaling((-0.5, -0.8, -1))["evidence"]


def test_no_power_law_is_fitted_to_one_gap():
    assert "two or more distances" in scaling((-0.5, -1, -1), gaps=[0.002])["evidence"]


def test_rising_counts_all_pairs_and_no_ties():
    rising = PUBLISHED.module("runs").rising
    assert (rising([1, 2, 3]), rising([1, 4, 2, 3]), rising([1, 1])) == (1, 4 / 6, 0)


@pytest.mark.parametrize("name", [pytest.param("lambda-r-threshold", marks=SLOW), "route2-thresholds"])
def test_an_edit_that_removes_an_outcome_leaves_no_verdict_and_is_no_bug(name):
    lower = {"mutant.growth.ratio": 0.8}
    assert edited({"fig1c": lower, "fig2a": lower}).verdict(name) is None


@pytest.mark.parametrize(
    ("name", "panel", "changes", "reason"),
    [
        ("derived-values", "fig1b", {"patches": 2, "growth.b": [2.1, 3]}, "growth.b is not one number"),
        ("ratio-complexity", "fig1c", {"initial": {"uniform": [1, 2000]}}, "initial is not one number"),
        ("lambda-r-threshold", "fig1c", {"growth.lambda": 60}, "b_tilde"),
        ("resident-range", "fig2b", {"mutant": None}, "no mutant"),
        ("sawtooth", "fig1b", {"store.densities": 0}, "no column mutant_first"),
        ("laminar-two-cycle", "fig2b", {"store.generations": 0}, "too few generations"),
        ("route2-frequency", "fig2c", {"mutant.growth.b_tilde": 5}, "the same b̃"),
        ("threshold-shift", "fig2a", {"noise": {"sigma": 0.05}}, "noise"),
    ],
)
def test_an_edit_that_takes_away_what_is_measured_leaves_no_verdict(name, panel, changes, reason):
    row = edited({panel: changes}).row(name)
    assert row["verdict"] is None
    assert reason in row["evidence"]


def test_the_mutant_is_run_alone_whatever_the_residents_law_and_its_sweep():
    changes = {
        "growth": {"formula": "k / (1 + N)", "k": 60},
        "sweep": {"growth.k": [50, 60]},
        "mutant.growth": {"law": "hassell", "b_tilde": 2.67, "b": 500, "ratio": 1.02},
    }
    assert edited({"fig2a": changes}).verdict("fig2a-mutant-alone") == HOLDS
