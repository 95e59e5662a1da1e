"""Evidence on control at long and at short ranges of dispersal."""

from bisect import bisect
from typing import Any

import numpy as np
import pandas as pd

from metachaos import Scenario
from metachaos.analysis import dispersal_matrix
from metachaos.claims import NothingToMeasure, Paper, evidence

from ..runs import VERIFIED, chaotic, diagram, joined, part, under_many_controls, with_profiles
from ..settings import sweep_ends
from .free import FREE, long_runs
from .ignoring import OWN_ENSEMBLE, OWN_GAMMA, OWN_LENGTH, OWN_PATCHES, OWN_PERIOD, OWN_SWEEP

_SHORT_RANGES = {0.7: 1, 1.0: 2, 1.5: 1, 3.0: 1}  # values of D, with the number of runs for each attempt at control


def _bands(fig3b: Scenario, points: int) -> dict[str, dict[str, Any]]:
    """The values of D in Fig 3b, and a factor of ten beyond either end."""
    low, high = sorted(sweep_ends(fig3b, "dispersal.D"))
    ends = {"long": (low / 10, low), "middle": (low, high), "short": (high, high * 10)}
    return {name: {"from": first, "to": last, "points": points, "scale": "log"} for name, (first, last) in ends.items()}


def _with_twins(fig3b: Scenario, sweep: dict[str, Any]) -> pd.DataFrame:
    """A diagram of runs that are `controlled`, and of their twins in which the control never starts."""
    never = {"control.starts": 2 * fig3b.end}
    return joined("controlled", {True: diagram(fig3b, sweep=sweep), False: diagram(fig3b, never, sweep=sweep)})


@evidence(uses=["fig3b"], changes={"fig3b": OWN_ENSEMBLE})
def waves_by_range(paper: Paper) -> pd.DataFrame:
    """Fig 3b in the `band` of D on its axis and in one beyond either end, `controlled` and not."""
    fig3b = paper["fig3b"]
    bands = _bands(fig3b, 128)
    return joined("band", {name: _with_twins(fig3b, {"dispersal.D": band}) for name, band in bands.items()})


@evidence(uses=["fig3b"], changes={"fig3b": {**OWN_ENSEMBLE, **OWN_GAMMA}})
def waves_at_long_range(paper: Paper) -> pd.DataFrame:
    """Fig 3b with D up to ten times below its axis, under waves of either `strength`, `controlled` and not."""
    fig3b, runs = paper["fig3b"], {}
    for name, (first, last) in {"strong": (-0.95, -0.7), "weak": (-0.3, -0.05)}.items():
        sweep = {"dispersal.D": _bands(fig3b, 16)["long"], "control.gamma": {"from": first, "to": last, "points": 8}}
        runs[name] = _with_twins(fig3b, sweep)
    return joined("strength", runs)


def _far_movers(chain: Scenario, D: float) -> float:
    """The fraction of the offspring of the central patch that moves more than three patches."""
    matrix = dispersal_matrix(chain.replace({"dispersal.D": D}))
    centre = len(matrix) // 2
    return 1 - matrix[centre - 3 : centre + 4, centre].sum()


def _least_short_range(chain: Scenario) -> float:
    """The least D, in hundredths, that meets the paper's description of a short range."""
    ranges = [step / 100 for step in range(1, 101)]
    first = bisect(ranges, False, key=lambda D: _far_movers(chain, D) < 0.005)
    if first == len(ranges):
        raise NothingToMeasure("no D up to 1 meets the paper's description of a short range")
    return ranges[first]


@evidence(uses=["fig1b"], changes={"fig1b": {**FREE, "dispersal.D": 1}})
def short_ranges_left_alone(paper: Paper) -> pd.DataFrame:
    """The chain of Fig 1b without control at the end of a long run, at short ranges and at the `edge` of these.

    `far_movers` is the fraction that moves more than three patches.
    """
    chain = paper["fig1b"]

    def at_ranges(*ranges: float) -> pd.DataFrame:
        runs = {
            D: long_runs(chain.replace({"dispersal.D": D})).assign(far_movers=_far_movers(chain, D)) for D in ranges
        }
        return joined("dispersal.D", runs)

    return joined("edge", {True: at_ranges(_least_short_range(chain)), False: at_ranges(*_SHORT_RANGES)})


def _attempts(fig1b: Scenario, sets_by_range: dict[float, int]) -> pd.DataFrame:
    """Fig 1b at some values of D under many controls, on random sets and on every other patch, with their `share`."""
    strengths = [sign * size for sign in (-1, 1) for size in (0.2, 0.4, 0.6, 0.8, 0.95)]
    patches, runs = fig1b["patches"], {}
    sizes = {"control.patches.random": [patches * fifths // 5 for fifths in range(1, 6)]}
    for D, sets in sets_by_range.items():
        chain = fig1b.replace({"dispersal.D": D}, replicates=sets)
        drawn = under_many_controls(chain, strengths, sizes)
        alternate = under_many_controls(chain.replace({"control.patches": range(1, patches, 2)}), strengths)
        runs[D] = pd.concat(
            [drawn.assign(share=drawn["control.patches.random"] / patches), alternate.assign(share=0.5)]
        )
    return joined("dispersal.D", runs)


@evidence(
    uses=["fig1b", "short_ranges_left_alone"],
    changes={"fig1b": {**OWN_ENSEMBLE, **OWN_SWEEP, **OWN_GAMMA, **OWN_PERIOD, **OWN_PATCHES}},
)
def attempts_by_range(paper: Paper) -> pd.DataFrame:
    """Many pulses and waves in Fig 1b: at the `short` ranges where it stays chaotic, and at its own."""
    fig1b, alone = paper["fig1b"], part(paper.table("short_ranges_left_alone"), "edge", False)
    lasting = {D: sets for D, sets in _SHORT_RANGES.items() if chaotic(part(alone, "dispersal.D", D)).mean() >= 0.95}
    if not lasting:
        raise NothingToMeasure("the chain does not stay chaotic at any of the short ranges")
    return joined("short", {True: _attempts(fig1b, lasting), False: _attempts(fig1b, {fig1b["dispersal.D"]: 1})})


@evidence(uses=["fig1a"], changes={"fig1a": {**OWN_ENSEMBLE, **OWN_LENGTH, **OWN_SWEEP}})
def synchrony_by_range(paper: Paper) -> pd.DataFrame:
    """The chain of Fig 1a from 8 starts at four values of D, by the name of their `range`.

    `in_step` is the share of the patches' variance over 500 generations that lies in their first principal component.
    """
    chain = paper["fig1a"].replace(VERIFIED, replicates=8, transient=1000, generations=500)
    own, runs = chain["dispersal.D"], {}
    for name, D in {"short": 1, "own": own, "longer": own / 10, "longest": own / 100}.items():
        summary, densities = with_profiles(chain.replace({"dispersal.D": D}), 500)
        if not (summary["sd_total"] > 0).all():
            raise NothingToMeasure("the chain does not fluctuate at every range")
        variances = np.linalg.svd(densities - densities.mean(axis=1, keepdims=True), compute_uv=False) ** 2
        runs[name] = summary.assign(in_step=variances[:, 0] / variances.sum(axis=1))
    return joined("range", runs)
