import json

import pandas as pd
import pytest

from metachaos import simulate
from metachaos.claims.claim import CONDITIONAL, FAILS, HOLDS, Paper
from metachaos.claims.doebeli_ruxton1997 import runs
from metachaos.claims.papers import claims_of
from metachaos.project.project import Project, published

NAME = "doebeli_ruxton1997"
CLAIMS = {claim.id: claim for claim in claims_of(NAME)}
MILD = {"growth.b": 2.5}  # local dynamics that settle on a 2-cycle by themselves
UNFORCED = {"control.gamma": 0}


@pytest.fixture(autouse=True)
def small_ensembles(monkeypatch):
    for name, size in {"SETS": 64, "STARTS": 32}.items():
        monkeypatch.setattr(runs, name, size)


def edited(**changes):
    scenarios = dict(published().scenarios)
    for panel, change in changes.items():
        scenarios[f"{NAME}_{panel}"] = scenarios[f"{NAME}_{panel}"].replace(change)
    return Paper(NAME, Project(scenarios, {}, {}))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "changes", "before", "after"),
    [
        ("equilibrium-slope", {"fig1a": {"growth.law": "hassell", "growth.b": 2}}, HOLDS, FAILS),
        ("kernel-variance", {"fig1a": {"dispersal.D": 0.5}}, FAILS, HOLDS),  # where 1/(2D) is its own root
        ("edge-loss", {"fig1a": {"dispersal.boundary": "periodic"}}, HOLDS, FAILS),
        ("single-map-pulse", {"fig1a": MILD, "fig3a": MILD}, CONDITIONAL, HOLDS),
        ("chaos-no-transient", {"fig1a": {**MILD, "generations": 3000}}, HOLDS, FAILS),
        ("two-cycle", {"fig1b": UNFORCED}, CONDITIONAL, FAILS),
        ("two-cycle", {"fig1b": MILD}, CONDITIONAL, HOLDS),
        ("three-patch", {"fig1b": MILD}, HOLDS, FAILS),
        ("central-block", {"fig1b": MILD}, HOLDS, FAILS),
        ("ten-patch-set", {"fig1b": UNFORCED}, HOLDS, FAILS),
        ("all-patches-never", {"fig3b": UNFORCED, "fig1c": UNFORCED}, CONDITIONAL, HOLDS),
        ("intermediate-dispersal", {"fig3b": UNFORCED}, HOLDS, FAILS),
        ("centre-ineffective", {f"fig{x}": {"control.starts": 9999} for x in ("3b", "4a", "4c")}, FAILS, HOLDS),
        ("margins-beat-centre", {f"fig{x}": {"control.starts": 9999} for x in ("3b", "4a", "4c")}, HOLDS, FAILS),
    ],
)
def test_verdict_follows_the_model(claim, changes, before, after):
    assert CLAIMS[claim].judge(edited())["verdict"] == before
    assert CLAIMS[claim].judge(edited(**changes))["verdict"] == after


def test_onset_has_no_verdict_without_a_cycle_to_follow():
    assert CLAIMS["intermittency-onset"].judge(edited(fig1b=UNFORCED))["verdict"] is None


def test_kernel_variance_is_the_gaussians():
    measured = json.loads(CLAIMS["kernel-variance"].judge(edited(fig1a={"dispersal.D": 0.04}))["measurements"])
    assert measured["variance"] == pytest.approx(12.5)


def test_random_sets_of_the_panels_are_nested():
    """From a flat start the first pulse acts alone, and without dispersal it shows which patches are in the set."""

    def pulsed(panel):
        changes = {"control.starts": 0, "dispersal": None, "initial": 0.5, "generations": 2, "store": {}}
        orbits = simulate(runs.with_random_sets(edited(fig2b={"seed": 5}), panel).replace(changes)).trajectory
        densities = orbits[orbits["generation"] == 1].filter(like="resident_").to_numpy()
        return densities < 0.9 * densities.max()

    larger, smaller = pulsed("fig1b"), pulsed("fig2b")
    assert set(larger.sum(axis=1)) == {17}
    assert set(smaller.sum(axis=1)) == {13}
    assert not (smaller & ~larger).any()


@pytest.mark.parametrize(("patches", "size"), [("all", 81), ({"random": 5}, 5), ("3-9", 7)])
def test_set_size_reads_every_form(patches, size):
    assert runs.set_size(edited(fig1b={"control.patches": patches})["fig1b"]) == size


def test_clear_rise_compares_with_every_earlier_row():
    success = pd.DataFrame({"low": [0.1, 0.2, 0.35], "high": [0.3, 0.4, 0.5]})
    assert runs.clear_rise(success) == pytest.approx(0.05)
    assert runs.clear_rise(success[::-1]) < 0
