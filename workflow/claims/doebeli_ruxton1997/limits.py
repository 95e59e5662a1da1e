"""Sections 3 and 4: the ranges of dispersal and the strengths at which control works."""

from bisect import bisect
from typing import Any

import pandas as pd

from metachaos.analysis import dispersal_matrix
from metachaos.claims import Measurements, Paper, claim

from .runs import (
    LONG,
    chaotic,
    diagram,
    left_alone,
    outcomes,
    periodic,
    precision,
    rises,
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
    "In the diagram shown, control works best at intermediate dispersal distances, and worst at very long and very "
    "short ones.",
    kind="supporting",
    figure="fig3",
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
    kind="supporting",
    figure="fig3",
    uses=["fig3b"],
    finding=with_intervals(
        "Waves with |γ| from 0.7 to 0.95 create a cycle in [strong] of {strong_runs:.0f} runs, and waves with |γ| from "
        "0.05 to 0.3 in [weak]."
    ),
    holds="strong > 0.5 and strong_low > weak_high",
    conditionally=(
        "reachable > 0.5 and strong_low > weak_high",
        "Some strong wave works from most starts at {reachable_hits:.0f} of {reachable_runs:.0f} values of D.",
    ),
    revised="“Often” at first meant a quarter of the runs, and now more than half. The verdict is the same.",
)
def long_range_large_gamma(paper: Paper) -> Measurements:
    """Fig 3b with D up to ten times below its axis. A cycle counts if the same start has none without control."""
    ranges, strengths = {"dispersal.D": _bands(paper, 16)["long"]}, {"strong": (-0.95, -0.7), "weak": (-0.3, -0.05)}
    axes = {name: {"from": first, "to": last, "points": 8} for name, (first, last) in strengths.items()}
    sweeps = {name: {**ranges, "control.gamma": axis} for name, axis in axes.items()}
    met = {name: _induced(paper, sweep) for name, sweep in sweeps.items()}
    runs = diagram(paper["fig3b"], sweep=sweeps["strong"])
    works = met["strong"].groupby([runs["dispersal.D"], runs["control.gamma"]]).mean() > 0.5
    return shares(**met, reachable=works.groupby("dispersal.D").any())


def _far_movers(paper: Paper, D: float) -> float:
    """The fraction of the offspring of the central patch that moves more than three patches."""
    matrix = dispersal_matrix(paper["fig1b"].replace({"dispersal.D": D}))
    centre = len(matrix) // 2
    return 1 - matrix[centre - 3 : centre + 4, centre].sum()


def _attempts(paper: Paper, D: float, sets: int) -> pd.DataFrame:
    """Fig 1b under many controls, each on some random sets."""
    chain = with_random_sets(paper, "fig1b").replace({"dispersal.D": D}, replicates=sets)
    sweep = {
        "control.gamma": [-0.8, -0.6, -0.4, -0.2, 0.2, 0.4, 0.6, 0.8],
        "control.period": [2, 3, 4, 5],
        "control.patches.random": [chain["patches"] * fifths // 5 for fifths in (1, 2, 4)],
    }
    return pd.concat([outcomes(chain, {"control.kind": kind}, sweep=sweep) for kind in ("pulse", "wave")])


@claim(
    "Abstract and section 3",
    "Neither pulses nor waves control a chaotic chain of patches if dispersal distances are very short.",
    kind="main",
    figure="fig3",
    uses=["fig1b"],
    finding="At {resisting_runs:.0f} short ranges where the uncontrolled chain stays chaotic, {tried_hits:.0f} of "
    "{tried_runs:.0f} attempts at control give a cycle. At the range of Fig 1, {usual_hits:.0f} of {usual_runs:.0f} "
    "such attempts do. The paper's description of a short range is met from D = {limit:.2f}, where {far:.2%} move more "
    "than three patches. There, {edge_hits:.0f} of {edge_runs:.0f} uncontrolled runs have settled on a cycle after "
    "{long:,.0f} generations.",
    holds="resisting >= 0.95",
    conditionally=("resisting > 0.5", "At {resisting_hits:.0f} of the {resisting_runs:.0f} short ranges tried."),
    revised="The test at first included D = 0.31, where pulses bring cycles sooner, and gave “holds with conditions” "
    "once D = 1 had been added after a scan. The chaos at 0.31 is a long transient, which the paper sets aside, so "
    "only ranges with lasting chaos now count; these too were chosen after a scan of the uncontrolled chain.",
)
def short_range_never(paper: Paper) -> Measurements:
    """The paper gives no D, only that under 0.5% move more than three patches. We take the chain of Fig 1b at D = 0.7,
    1 and 1.5, and count those at which it stays chaotic without control. A range is `resisting` if no attempt gives a
    cycle. The attempts are pulses and waves with periods 2 to 5 and |γ| up to 0.8, on 20, 40 and 80% of the patches."""
    fig1b = paper["fig1b"]
    tried = [
        periodic(_attempts(paper, D, sets))
        for D, sets in {0.7: 1, 1: 4, 1.5: 1}.items()
        if chaotic(left_alone(fig1b.replace({"dispersal.D": D}))).mean() >= 0.95
    ]
    if not tried:
        raise ValueError("the chain does not stay chaotic at any of the short ranges")
    ranges = [step / 100 for step in range(1, 101)]
    limit = ranges[bisect(ranges, False, key=lambda D: _far_movers(paper, D) < 0.005)]
    measured = shares(
        tried=pd.concat(tried),
        resisting=[not cycles.any() for cycles in tried],
        usual=periodic(_attempts(paper, fig1b["dispersal.D"], sets=1)),
        edge=periodic(left_alone(fig1b.replace({"dispersal.D": limit}))),
    )
    return {**measured, "limit": limit, "far": _far_movers(paper, limit), "long": LONG}


@claim(
    "Section 4",
    "Larger pulses make control easier.",
    kind="supporting",
    figure="success",
    uses=["fig1b"],
    finding="Pulses that remove 5, 10, 20, 40, 60 and 80% control {less5:.0%}, {less10:.0%}, {less20:.0%}, "
    "{less40:.0%}, {less60:.0%} and {less80:.0%} of {sets:.0f} random sets each. Pulses that add as much control "
    "{more5:.0%}, {more10:.0%}, {more20:.0%}, {more40:.0%}, {more60:.0%} and {more80:.0%}. The 95% intervals reach at "
    "most {margin:.1%} to either side.",
    holds="easier >= 0.95",
    conditionally=(
        "easier > 0.5",
        "The larger pulse does better in {removing_hits:.0f} of {removing_runs:.0f} pairs of removals, and "
        "{adding_hits:.0f} of {adding_runs:.0f} pairs of additions.",
    ),
    revised="“Holds with conditions” at first asked only that some pulse does better than a weaker one. Both criteria "
    "now count pairs of strengths, with the same verdict.",
)
def larger_gamma_helps(paper: Paper) -> Measurements:
    """Fig 1b with random sets. Of each pair of strengths with the same sign, the larger is `easier` if it controls
    more sets."""
    strengths = [sign * size for sign in (-1, 1) for size in (0.05, 0.1, 0.2, 0.4, 0.6, 0.8)]
    success = success_by(sets_along(paper, "control.gamma", strengths), "control.gamma")
    removing, adding = (rises(side.sort_index(key=abs)) for side in (success.loc[:0.0], success.loc[0.0:]))
    by_name = {}
    for gamma, controlled in success["value"].items():
        direction = "less" if gamma < 0 else "more"
        by_name[f"{direction}{abs(gamma) * 100:.0f}"] = controlled
    return {**by_name, **precision(success), **shares(removing=removing, adding=adding, easier=removing + adding)}
