import pytest

from metachaos import load
from metachaos.claims.claim import CONDITIONAL, FAILS, HOLDS, Paper
from metachaos.claims.papers import claims_of
from metachaos.project.project import Project

CLAIMS = {claim.id: claim for claim in claims_of("doebeli1993")}


def verdict(name, changes):
    scenarios = {f"doebeli1993_{panel}": load(f"doebeli1993_{panel}").replace(changes) for panel in ("fig1", "fig2")}
    return CLAIMS[name].judge(Paper("doebeli1993", Project(scenarios, {}, {})))["verdict"]


@pytest.mark.parametrize(
    ("name", "published", "changes", "changed"),
    [
        ("control-condition", HOLDS, {"growth.r": 2.75}, FAILS),  # the attractor misses the window
        ("window-always-traps", CONDITIONAL, {"growth.r": 2.75}, FAILS),
        ("two-sided-works", CONDITIONAL, {"mutant.control.cap": 0}, FAILS),
        ("usual-fecundity", HOLDS, {"mutant.control.cap": 0.005}, FAILS),
        ("multiplier-modulus", CONDITIONAL, {"mutant.control.multiplier": 0.2}, HOLDS),
        ("mean-density", HOLDS, {"dispersal": {"kind": "emigration", "d": 0.1}}, FAILS),
        ("k-selection", HOLDS, {"mutant.dispersal": {"kind": "emigration", "d": 0.2}}, FAILS),
        ("control-invades", HOLDS, {"mutant.control.cap": 0}, FAILS),
        ("resident-persists", HOLDS, {"mutant.control.multiplier": -0.5}, FAILS),
        ("lower-k-invades", HOLDS, {"mutant.growth.q": 5.1}, FAILS),
        ("intermittency", CONDITIONAL, {"mutant.growth.q": 5}, FAILS),
    ],
)
def test_verdict_follows_the_model(name, published, changes, changed):
    assert (verdict(name, {}), verdict(name, changes)) == (published, changed)
