"""Sections 3 and 4: the ranges of dispersal and the strengths at which control works."""

from bisect import bisect
from typing import Any

import pandas as pd

from metachaos.analysis import dispersal_matrix
from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli_ruxton1997.runs import (
    SETS_PER_VALUE,
    clear_rise,
    diagram,
    from_many_starts,
    outcomes,
    periodic,
    precision,
    sets_along,
    shares,
    success_by,
    with_intervals,
    with_random_sets,
)


def _bands(paper: Paper, points: int) -> dict[str, dict[str, Any]]:
    """The values of D in Fig 3b, and a factor of ten beyond either end."""
    low, high = sorted(paper["fig3b"].sweep["dispersal.D"].ends)
    ends = {"long": (low / 10, low), "middle": (low, high), "short": (high, high * 10)}
    return {name: {"from": first, "to": last, "points": points, "scale": "log"} for name, (first, last) in ends.items()}


def _induced(paper: Paper, sweep: dict[str, Any]) -> pd.Series:
    """Whether each run of Fig 3b is periodic although its uncontrolled twin is not."""
    twin = {"control.starts": 2 * paper["fig3b"].end}
    return periodic(diagram(paper["fig3b"], sweep=sweep)) & ~periodic(diagram(paper["fig3b"], twin, sweep=sweep))


@claim(
    "Fig 3",
    "Control works best at intermediate dispersal distances, and worst at very long and very short ones.",
    uses=["fig3b"],
    finding=with_intervals(
        "The wave creates a cycle in [middle] of {middle_runs:.0f} runs along the axis of our Fig 3, in [long] at "
        "longer ranges, and in [short] at shorter ones."
    ),
    holds="middle_low > max(long_high, short_high)",
)
def intermediate_dispersal(paper: Paper) -> Measurements:
    """Fig 3b, extended by a factor of ten in D at either end. A cycle counts if the same start has none without
    control."""
    return shares(**{name: _induced(paper, {"dispersal.D": band}) for name, band in _bands(paper, 128).items()})


@claim(
    "Section 3",
    "At long dispersal distances control is often still possible if γ is large enough.",
    uses=["fig3b"],
    finding=with_intervals(
        "Waves with |γ| from 0.7 to 0.95 create a cycle in [strong] of {strong_runs:.0f} runs, and waves with |γ| from "
        "0.05 to 0.3 in [weak]."
    ),
    holds="strong > 0.25 and strong_low > weak_high",
    conditionally=("strong_low > weak_high", "Strong waves help, but seldom suffice."),
)
def long_range_large_gamma(paper: Paper) -> Measurements:
    """Fig 3b with D up to ten times below its axis. A cycle counts if the same start has none without control."""
    ranges, strengths = {"dispersal.D": _bands(paper, 16)["long"]}, {"strong": (-0.95, -0.7), "weak": (-0.3, -0.05)}
    axes = {name: {"from": first, "to": last, "points": 8} for name, (first, last) in strengths.items()}
    return shares(**{name: _induced(paper, {**ranges, "control.gamma": axis}) for name, axis in axes.items()})


def _far_movers(paper: Paper, D: float) -> float:
    """The fraction of the offspring of the central patch that moves more than three patches."""
    matrix = dispersal_matrix(paper["fig1b"].replace({"dispersal.D": D}))
    centre = len(matrix) // 2
    return 1 - matrix[centre - 3 : centre + 4, centre].sum()


def _attempts(paper: Paper, D: float) -> pd.DataFrame:
    """Fig 1b under many controls, each on a random set."""
    chain = with_random_sets(paper, "fig1b").replace({"dispersal.D": D}, replicates=4)
    sweep = {
        "control.gamma": [-0.8, -0.6, -0.4, -0.2, 0.2, 0.4, 0.6, 0.8],
        "control.period": [2, 3, 4, 5],
        "control.patches.random": [chain["patches"] * fifths // 5 for fifths in (1, 2, 4)],
    }
    return pd.concat([outcomes(chain, {"control.kind": kind}, sweep=sweep) for kind in ("pulse", "wave")])


@claim(
    "Section 3",
    "Control is impossible at very short dispersal distances. The authors found none with fewer than 0.5% of "
    "individuals moving more than three patches.",
    uses=["fig1b"],
    finding=with_intervals(
        "At D = {limit:.2f}, where {far:.2%} move that far, the pulses of Fig 1b give a cycle for [pulsed] of "
        "{pulsed_runs:.0f} random sets, against [free] without control. At D = 1, {tried_hits:.0f} of {tried_runs:.0f} "
        "attempts at control give a cycle, as do {shorter_hits:.0f} of {shorter_runs:.0f} uncontrolled runs."
    ),
    holds="pulsed_low <= free_high and tried < shorter + 0.01",
    conditionally=("tried < shorter + 0.01", "Only at a much shorter range than the stated limit."),
)
def short_range_never(paper: Paper) -> Measurements:
    """The paper gives no D. We take the smallest, in steps of 0.01, that meets its description, and D = 1, because
    at some values between them the chain settles without control. The attempts are pulses and waves with periods 2
    to 5 and |γ| up to 0.8, on 20, 40 and 80% of the patches."""
    ranges = [step / 100 for step in range(1, 101)]
    limit = ranges[bisect(ranges, False, key=lambda D: _far_movers(paper, D) < 0.005)]
    runs = {
        "pulsed": outcomes(with_random_sets(paper, "fig1b"), {"dispersal.D": limit}, replicates=SETS_PER_VALUE),
        "free": outcomes(paper["fig1b"], {"dispersal.D": limit, "control": None}, replicates=SETS_PER_VALUE),
        "tried": _attempts(paper, 1),
        "shorter": from_many_starts(paper["fig1b"], {"dispersal.D": 1, "control": None}),
    }
    met = {name: periodic(ensemble) for name, ensemble in runs.items()}
    return {**shares(**met), "limit": limit, "far": _far_movers(paper, limit)}


@claim(
    "Section 4",
    "Larger pulses make control easier.",
    uses=["fig1b"],
    finding="Pulses that remove 5, 10, 20, 40, 60 and 80% control {less5:.0%}, {less10:.0%}, {less20:.0%}, "
    "{less40:.0%}, {less60:.0%} and {less80:.0%} of {sets:.0f} random sets each. Pulses that add as much control "
    "{more5:.0%}, {more10:.0%}, {more20:.0%}, {more40:.0%}, {more60:.0%} and {more80:.0%}. The 95% intervals reach at "
    "most {margin:.1%} to either side.",
    holds="rise > 0 and fall <= 0",
    conditionally=("rise > 0", "Up to a moderate strength. Beyond it, success can fall again."),
)
def larger_gamma_helps(paper: Paper) -> Measurements:
    """Fig 1b with random sets. Take the widest gap by which the interval of a strength lies above that of a weaker
    one: `rise` is the smaller for the two signs of γ. `fall` is the widest gap by which one lies below."""
    strengths = [sign * size for sign in (-1, 1) for size in (0.05, 0.1, 0.2, 0.4, 0.6, 0.8)]
    success = success_by(sets_along(paper, "control.gamma", strengths), "control.gamma")
    sides = (success.loc[:0.0], success.loc[0.0:])
    from_weakest = [side.sort_index(key=abs) for side in sides]
    from_strongest = [side.sort_index(key=abs, ascending=False) for side in sides]
    by_name = {}
    for gamma, controlled in success["value"].items():
        direction = "less" if gamma < 0 else "more"
        by_name[f"{direction}{abs(gamma) * 100:.0f}"] = controlled
    return {
        **by_name,
        **precision(success),
        "rise": min(clear_rise(side) for side in from_weakest),
        "fall": max(clear_rise(side) for side in from_strongest),
    }
