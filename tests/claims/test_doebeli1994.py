import pandas as pd
import pytest

from metachaos.claims.claim import CONDITIONAL, FAILS, HOLDS, Paper
from metachaos.claims.papers import claims_of
from metachaos.project.project import Project, published

CLAIMS = {claim.id: claim for claim in claims_of("doebeli1994")}


def judged(name, changes, tables=()):
    """The verdict after some changes, which are given by panel."""
    scenarios = dict(published().scenarios)
    for panel, change in changes.items():
        scenarios[f"doebeli1994_{panel}"] = scenarios[f"doebeli1994_{panel}"].replace(change)
    return CLAIMS[name].judge(Paper("doebeli1994", Project(scenarios, {}, {}), dict(tables)))["verdict"]


@pytest.mark.parametrize(
    ("name", "before", "changes", "after"),
    [
        ("derived-values", HOLDS, {"fig2c": {"mutant.growth.b": 100}}, FAILS),
        ("invasion-criterion", HOLDS, {"fig1c": {"mutant.dispersal": {"kind": "emigration", "d": 0.1}}}, FAILS),
        ("neutral-state", HOLDS, {"fig1a": {"mutant.growth.ratio": 0.99}}, FAILS),
        ("frequency-order", HOLDS, {"fig1b": {"mutant.growth.ratio": 1.04}}, FAILS),
        ("dissolves", HOLDS, {"fig1d": {"mutant.growth.ratio": 1.01}}, FAILS),
        ("route2-frequency", HOLDS, {"fig2c": {"mutant.growth.b_tilde": 4}}, FAILS),
        ("fig2a-mutant-alone", FAILS, {"fig2a": {"mutant.growth.b_tilde": 2.67}}, HOLDS),
    ],
)
def test_verdict_follows_the_model(name, before, changes, after):
    assert (judged(name, {}), judged(name, changes)) == (before, after)


@pytest.mark.parametrize(
    ("powers", "verdict"),
    [
        ((-0.5, 0.5, 0.5), HOLDS),
        ((-1, -0.5, -0.5), CONDITIONAL),
        ((-0.5, -1, -1), FAILS),
        ((-0.5, -0.8, -1), None),  # the digits are not enough
    ],
)
def test_scaling_is_judged_by_the_converged_precision(powers, verdict):
    rows = [
        {"gap": gap, "arithmetic": name, "digits": digits, "mean_interval": gap**power}
        for (name, digits), power in zip((("float64", 16), ("50 digits", 50), ("90 digits", 90)), powers, strict=True)
        for gap in (0.002, 0.004, 0.008)
    ]
    assert judged("frequency-scaling", {}, {"doebeli1994_precision": pd.DataFrame(rows)}) == verdict


@pytest.mark.parametrize("name", ["lambda-r-threshold", "route2-thresholds"])
def test_an_edit_that_removes_an_outcome_leaves_no_verdict_and_is_no_bug(name):
    scenarios = dict(published().scenarios)
    for panel in ("doebeli1994_fig1c", "doebeli1994_fig2a"):
        scenarios[panel] = scenarios[panel].replace({"mutant.growth.ratio": 0.8})
    (claim,) = (claim for claim in claims_of("doebeli1994") if claim.id == name)
    assert claim.judge(Paper("doebeli1994", Project(scenarios, {}, {})))["verdict"] is None
