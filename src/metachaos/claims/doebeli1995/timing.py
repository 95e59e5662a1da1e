"""The order of events in a generation: dispersal before reproduction, and the staggered patches of eq 17 and Fig 4."""

import numpy as np
import pandas as pd

from metachaos.analysis import generation_map
from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli1995.variants import D1, D2, chaotic, simple, span, varied
from metachaos.results.simulate import summarise


@claim(
    "Section 2",
    "Letting dispersal come before reproduction makes no real difference.",
    uses=["fig2a"],
    finding="The two orders agree on the period, or on there being none up to 8, for {agree:.1%} of {runs:.0f} pairs "
    "of rates. Simple dynamics make up {first:.0%} with dispersal first and {last:.0%} with dispersal last.",
    holds="agree > 0.9",
)
def dispersal_first(paper: Paper) -> Measurements:
    """The model of Fig 2 for rates from 0.025 to 0.975, and 2000 generations of it with the two stages swapped."""
    rates = span(0.025, 0.975, 20)
    scenario = varied(paper["fig2a"], sweep={D1: rates, D2: rates})
    grow = generation_map(scenario.replace(sweep=None, dispersal=None))
    move = generation_map(scenario.replace(growth={"formula": "1"}))
    orbit = [np.ones((2, scenario.runs)) * np.c_[scenario["initial"]]]
    for _ in range(2000):
        orbit.append(grow(move(orbit[-1])))
    repeats = [np.isclose(orbit[-1], orbit[-1 - lag], rtol=1e-4).all(axis=0) for lag in range(1, 9)]
    first, last = np.select(repeats, range(1, 9)), summarise(scenario)["period"].where(lambda p: p <= 8, 0)
    return {"agree": np.mean(first == last), "runs": len(last), "first": np.mean(first > 0), "last": np.mean(last > 0)}


@claim(
    "Section 3, Fig 4",
    "Staggered reproduction makes simple dynamics more common, except at low d1, where the pattern is much the same.",
    uses=["fig4a", "fig4b", "fig4c", "fig4d"],
    finding="The share of simple runs, staggered against simultaneous, is {a:.0%} against {a_was:.0%} in Fig 4a, "
    "{b:.0%} against {b_was:.0%} in Fig 4b (low d1), {c:.0%} against {c_was:.0%} in Fig 4c, and {d:.0%} against "
    "{d_was:.0%} in Fig 4d.",
    holds="a > a_was and c > c_was and d > d_was and a + b + c + d > a_was + b_was + c_was + d_was",
    conditionally=("a + b + c + d > a_was + b_was + c_was + d_was", "On average over the panels."),
)
def async_stabilises(paper: Paper) -> Measurements:
    """Each panel of Fig 4, and the same under eq 8. Simple means a period of at most 8 with both patches occupied."""
    timings = {"": {}, "_was": {"dispersal.kind": "exchange"}}
    return {
        panel + name: simple(summarise(paper[f"fig4{panel}"].replace(timing))).mean()
        for panel in "abcd"
        for name, timing in timings.items()
    }


@claim(
    "Fig 4d",
    "At high d1, staggered patches are chaotic only for very small d2.",
    uses=["fig4d"],
    finding="Chaos occurs in {below:.0f} runs with d2 below 0.1, and in {above:.0f} of the {others:.0f} other runs "
    "in which both patches survive. The last chaotic run is at d2 = {last:.3f}.",
    holds="below > 0 and above == 0",
    conditionally=("below > 0 and above < 0.05 * others", "Apart from thin bands at higher d2."),
)
def async_chaos_small_d2(paper: Paper) -> Measurements:
    """The runs of Fig 4d in which both patches survive. Very small is taken as below 0.1."""
    runs = summarise(paper["fig4d"]).query("extinct_patches == 0")
    rates = runs.loc[chaotic(runs), D2]
    counts = {"below": (rates < 0.1).sum(), "above": (rates >= 0.1).sum(), "others": (runs[D2] >= 0.1).sum()}
    return {**counts, "last": rates.max()}


@claim(
    "Fig 4, caption",
    "At high rates one or both of the staggered patches die out, depending on the start.",
    uses=["fig4b", "fig4c", "fig4d"],
    finding="At the d1 of Fig 4b-d, {one:.0f} of {runs:.0f} runs lose one patch and {both:.0f} lose both; the start "
    "matters at {mixed:.0f} pairs of rates. With d1 = 0.95, {both_at_high:.0f} runs lose both.",
    holds="one > 0 and both > 0 and mixed > 0",
    conditionally=(
        "one > 0 and mixed > 0 and both_at_high > 0",
        "The start decides whether one patch is lost. Losing both needs a d1 far above those of the figure.",
    ),
)
def async_extinction(paper: Paper) -> Measurements:
    """Figs 4b-d, and the same with d1 = 0.95, for d2 from 0.5 to 1, from 64 starts between 0.01 and 200."""
    starts = {"initial": {"uniform": [0.01, 200]}, "replicates": 64, "sweep": {D2: span(0.5, 1, 21)}}
    panels = [varied(paper[name], starts, generations=200) for name in ("fig4b", "fig4c", "fig4d")]
    runs = pd.concat(summarise(panel).assign(d1=panel[D1]) for panel in panels)
    lost, high = runs["extinct_patches"], summarise(panels[-1].replace({D1: 0.95}))["extinct_patches"]
    mixed = runs.groupby(["d1", D2])["extinct_patches"].nunique() > 1
    counts = {"one": lost == 1, "both": lost == 2, "mixed": mixed, "both_at_high": high == 2}
    return {"runs": len(runs), **{name: flags.sum() for name, flags in counts.items()}}
