"""Section 3 and Fig 1: the mutant's equilibrium rises above the resident's."""

import math
from itertools import islice

import numpy as np
import pandas as pd

from metachaos.analysis import control_band, laminar_table, precise_totals
from metachaos.claims.claim import Measurements, Paper, claim, shared
from metachaos.claims.doebeli1994.runs import RATIO, intervals, outcomes
from metachaos.results.simulate import simulate, summarise


@shared
def _panels(paper: Paper) -> pd.DataFrame:
    """The statistics of `intervals` at the ratios of Fig 1b, c and d, by panel."""
    return pd.concat(intervals(paper[f"fig1{x}"], RATIO, [paper[f"fig1{x}"][RATIO]]) for x in "bcd").set_axis([*"bcd"])


@claim(
    "Section 3, Fig 1a",
    "With equal equilibria, the total returns to the resident's equilibrium with both types present.",
    uses=["fig1a"],
    finding="This is the end of {neutral:.0%} of {runs:.0f} runs. The split depends on the inoculum: the mutant ends "
    "with between {least:.3%} and {most:.1%} of the total.",
    holds="neutral == 1",
)
def neutral_state(paper: Paper) -> Measurements:
    """Fig 1a for 5,000 generations, with inocula from 0.1 to 200."""
    sweep = {"mutant.density": {"from": 0.1, "to": 200, "points": 50, "scale": "log"}}
    runs = summarise(paper["fig1a"].replace(transient=4000, generations=1000, sweep=sweep))
    returned = abs(runs["mean_total"] / control_band(paper["fig1a"]).equilibrium - 1) < 1e-6
    neutral = returned & (runs["regime"] == "equilibrium") & ~runs["mutant_extinct"] & ~runs["resident_extinct"]
    shares = runs["mutant_share"]
    return {"neutral": neutral.mean(), "runs": len(runs), "least": shares.min(), "most": shares.max()}


@claim(
    "Section 3, Fig 1b",
    "Intermittent chaos sets in as soon as the mutant's equilibrium is the higher one.",
    uses=["fig1b", "fig1c", "fig1d"],
    finding="In float64, {intermittent:.0%} of the runs of Fig 1b are intermittent, and the Lyapunov exponent is "
    "{exponent:+.4f} (in Fig 1c, {further:+.4f}). With 200 digits, two inocula that differ by one part in ten billion "
    "give totals 10% apart after {apart:,.0f} generations.",
    holds="intermittent == 1 and exponent > 0.001",
    conditionally=(
        "intermittent == 1 and further > 0.001 and apart < 10000",
        "This close to the threshold the chaos shows only with extra digits. In float64, rounding error times the "
        "outbursts and the exponent is not clearly positive.",
    ),
)
def intermittency_onset(paper: Paper) -> Measurements:
    """Eight runs of 100,000 generations of Fig 1b and of Fig 1c, and two runs of Fig 1b with 200 digits."""
    scenario, panels = paper["fig1b"], _panels(paper)
    nearby = scenario.replace({"mutant.density": scenario["mutant.density"] * (1 + 1e-10)})
    pairs = islice(zip(precise_totals(scenario, 200), precise_totals(nearby, 200), strict=False), 10_000)
    apart = next((t for t, (one, other) in enumerate(pairs) if abs(one - other) > 0.1 * one), math.inf)
    return {**panels.loc["b", ["intermittent", "exponent"]], "further": panels.loc["c", "exponent"], "apart": apart}


@claim(
    "Section 3, Fig 1b",
    "While the total is flat the mutant builds up and the resident declines. The outburst then sets the mutant back.",
    uses=["fig1b"],
    finding="All three happen in {sawtooth:.0%} of {phases:.0f} laminar phases. The mutant's median density is "
    "{first:.0f} at the start of a phase and {last:.0f} at its end.",
    holds="sawtooth > 0.95",
)
def sawtooth(paper: Paper) -> Measurements:
    """The densities at both ends of each laminar phase in 50,000 generations of Fig 1b."""
    phases = laminar_table(simulate(paper["fig1b"].replace(generations=50_000)))
    first, last = phases["mutant_first"], phases["mutant_last"]
    mutant_gains = (last > first) & (phases["resident_last"] < phases["resident_first"])
    falls_back = first.shift(-1) < last
    teeth = (mutant_gains & falls_back).iloc[:-1]  # no phase follows the last
    return {"sawtooth": teeth.mean(), "phases": len(teeth), "first": first.median(), "last": last.median()}


@claim(
    "Fig 1b and c",
    "Outbursts are more frequent at the higher ratio of the equilibria.",
    uses=["fig1b", "fig1c", "fig1d"],
    finding="In float64 an outburst comes every {b:.0f} generations in Fig 1b, and every {c:.0f} in Fig 1c.",
    holds="b > c",
)
def frequency_order(paper: Paper) -> Measurements:
    """Eight runs of 100,000 generations of each panel."""
    return dict(_panels(paper).loc[["b", "c"], "interval"])


@claim(
    "Fig 1d",
    "At a still higher ratio, intermittency starts to dissolve into erratic motion.",
    uses=["fig1b", "fig1c", "fig1d"],
    finding="Laminar phases fill {b:.0%}, {c:.0%} and {d:.0%} of the time in Fig 1b, c and d. The Lyapunov exponent of "
    "Fig 1d is {exponent:.3f}.",
    holds="b > c > d and d < 0.5 and exponent > 0.001",
)
def dissolves(paper: Paper) -> Measurements:
    """Eight runs of 100,000 generations of each panel."""
    return {**_panels(paper)["laminar"], "exponent": _panels(paper).loc["d", "exponent"]}


@claim(
    "Section 3",
    "A higher ratio of the equilibria makes the dynamics more complex.",
    uses=["fig1c", "fig1d"],
    finding="The rank correlation of the Lyapunov exponent with the ratio is {near:+.2f} up to the ratio of Fig 1d, "
    "and {overall:+.2f} up to 1.5. Beyond Fig 1d, {regular:.0%} of the ratios give periodic or quasiperiodic motion.",
    holds="near > 0.5 and overall > 0.5",
    conditionally=("near > 0.5", "Over the range of Fig 1. At higher ratios, chaos alternates with regular motion."),
)
def ratio_complexity(paper: Paper) -> Measurements:
    """Fig 1 with the ratio from 1.005 to 1.5 in steps of 0.005. The Lyapunov exponent stands for complexity."""
    runs = outcomes(paper["fig1c"], {RATIO: np.arange(201, 301) / 200})
    shown = runs[RATIO] <= paper["fig1d"][RATIO]
    near, overall = (rows[RATIO].rank().corr(rows["lyapunov"].rank()) for rows in (runs[shown], runs))
    return {"near": near, "overall": overall, "regular": runs["regime"][~shown].isin(["cycle", "quasiperiodic"]).mean()}
