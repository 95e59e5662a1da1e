import json

import pandas as pd
import pytest

from metachaos.claims.claim import Paper
from metachaos.claims.doebeli1994.runs import rising
from metachaos.claims.papers import claims_of
from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS
from metachaos.project.project import Project, published

CLAIMS = {claim.id: claim for claim in claims_of("doebeli1994")}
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


def row(name, changes, tables=()):
    """A claim's row after some changes, which are given by panel."""
    scenarios = dict(published().scenarios)
    for panel, change in changes.items():
        scenarios[f"doebeli1994_{panel}"] = scenarios[f"doebeli1994_{panel}"].replace(change)
    return CLAIMS[name].judge(Paper("doebeli1994", Project(scenarios, {}, {}), dict(tables)))


def judged(name, changes):
    return row(name, changes)["verdict"]


def test_every_main_result_has_a_change_that_breaks_it():
    assert set(MAIN) == {name for name, claim in CLAIMS.items() if claim.kind == "main"}


def test_every_claim_names_a_figure_of_the_paper():
    assert {f"doebeli1994/{claim.figure}" for claim in CLAIMS.values()} <= set(published().figures)


@pytest.mark.parametrize("name", [pytest.param(name, marks=SLOW) if "intermittency" in name else name for name in MAIN])
def test_main_result_holds_and_can_fail(name):
    assert (judged(name, {}), judged(name, MAIN[name])) == (HOLDS, FAILS)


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
    assert (judged(name, {}), judged(name, changes)) == (before, after)


def precision_study(powers):
    rows = [
        {"gap": gap, "arithmetic": name, "digits": digits, "mean_interval": gap**power}
        for (name, digits), power in zip((("float64", 16), ("50 digits", 50), ("90 digits", 90)), powers, strict=True)
        for gap in (0.002, 0.004, 0.008)
    ]
    return {"doebeli1994_precision": pd.DataFrame(rows)}


def test_quoted_scaling_has_no_verdict_and_reports_the_converged_precision():
    found = row("frequency-scaling", {}, precision_study((-0.5, -1, -1)))
    measured = json.loads(found["measurements"])
    assert found["verdict"] is None
    assert (measured["rounded"], measured["interval"]) == pytest.approx((-0.5, -1))


def test_scaling_is_not_measured_with_too_few_digits():
    assert "raise its digits" in row("frequency-scaling", {}, precision_study((-0.5, -0.8, -1)))["evidence"]


def test_rising_counts_all_pairs_and_no_ties():
    assert (rising([1, 2, 3]), rising([1, 4, 2, 3]), rising([1, 1])) == (1, 4 / 6, 0)


@pytest.mark.parametrize("name", [pytest.param("lambda-r-threshold", marks=SLOW), "route2-thresholds"])
def test_an_edit_that_removes_an_outcome_leaves_no_verdict_and_is_no_bug(name):
    scenarios = dict(published().scenarios)
    for panel in ("doebeli1994_fig1c", "doebeli1994_fig2a"):
        scenarios[panel] = scenarios[panel].replace({"mutant.growth.ratio": 0.8})
    (claim,) = (claim for claim in claims_of("doebeli1994") if claim.id == name)
    assert claim.judge(Paper("doebeli1994", Project(scenarios, {}, {})))["verdict"] is None
