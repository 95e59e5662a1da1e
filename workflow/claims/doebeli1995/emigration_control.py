"""Section 2, eq 7 and Fig 1: emigration that controls chaos in one patch."""

import numpy as np
import pandas as pd

from metachaos import Scenario, summarise
from metachaos.analysis import inflection_rule, share
from metachaos.claims import Measurements, NothingToMeasure, Paper, claim, evidence

from .._guards import some
from .variants import ONE_RUN, TO_STANDARD, WIDENED, chaotic, isolated, random_starts, settled, span, varied

_CAPTURES = (
    "{hits:.0f} of {runs:.0f} starts end on an equilibrium (95% interval {low:.0%} to {high:.0%}), after a median of "
    "{wait:.0f} generations. Its density is {ratio:.3f} times that of the uncontrolled equilibrium."
)
_ALL_CAPTURED = "value >= 0.95 and abs(ratio - 1) < 0.001"
_MOST_CAPTURED = ("value > 0.5 and abs(ratio - 1) < 0.001", "For {hits:.0f} of {runs:.0f} starts.")


def _captures(scenario: Scenario) -> Measurements:
    equilibria = inflection_rule(scenario)["equilibrium"]
    if equilibria.nunique() > 1:
        raise NothingToMeasure("the runs do not have one equilibrium")
    runs = summarise(scenario.replace(transient=100_000, generations=1000, store=None))
    captured = runs[settled(runs)]
    ratio = captured["mean_total"].mean() / equilibria[0]
    return {**share(settled(runs))._asdict(), "wait": captured["capture_time"].median(), "ratio": ratio}


@evidence(uses=["fig1"], changes={"fig1": ONE_RUN | {"control.gain": 1, "control.d": 0.5, "growth.r": 3}})
def traps_by_rate(paper: Paper) -> pd.DataFrame:
    """Fig 1 at each chaotic r from 2.7 to 4, with the gain that cancels the slope, three limits d and 8 starts."""
    alone = summarise(isolated(paper["fig1"], sweep={"growth.r": span(2.7, 4, 66)}, generations=20_000))
    rates = some(alone.loc[chaotic(alone), "growth.r"], "the patch is chaotic at no r from 2.7 to 4")
    tried = {"cases": {"growth.r": rates, "control.gain": rates - 1}, "sweep": {"control.d": [0.1, 0.6, 0.9]}}
    length = {"transient": 100_000, "generations": 100, "measure.lyapunov": False}
    return summarise(paper["fig1"].replace(tried | length, replicates=8))


@claim(
    "Section 2, eq 7, Fig 1",
    "Emigration in proportion to the shortfall always traps the chaotic population at its own equilibrium.",
    kind="supporting",
    figure="fig1",
    uses=["fig1", "traps_by_rate"],
    finding=_CAPTURES
    + " At {working:.0f} of {rates:.0f} chaotic growth rates, some limit d traps all starts. Of the others, "
    "{low_misses:.0f} lie below r = 3.",
    holds="value == 1 and abs(ratio - 1) < 0.001 and working == rates",
    conditionally=(
        _ALL_CAPTURED,
        "With the values of Fig 1, and at {working:.0f} growth rates from r = {first:.2f} to {last:.2f}. Nearer the "
        "onset of chaos we found no limit d that traps every start. At a higher r so few may leave that the wait "
        "outlasts our runs, which decides nothing.",
    ),
    revised="The thresholds were first set to the common standard, and it held for the values of Fig 1. The sentence "
    "is about any chaotic Ricker map, so other growth rates are now searched too.",
    earlier_verdicts=["holds"],
)
def control_traps(paper: Paper) -> Measurements:
    """The starts of Fig 1, followed for 100,000 generations. As long a search tries each chaotic r from 2.7 to 4 in
    steps of 0.02, with the gain that cancels the slope at equilibrium, and d = 0.1, 0.6 and 0.9.
    """
    runs = paper.table("traps_by_rate")
    works = settled(runs).groupby([runs["growth.r"], runs["control.d"]]).all().groupby("growth.r").any()
    working = works.index[works]
    search = {"working": len(working), "rates": len(works), "low_misses": (~works[works.index < 3]).sum()}
    return {**_captures(paper["fig1"]), **search, "first": working.min(), "last": working.max()}


@evidence(uses=["fig1"], changes={"fig1": ONE_RUN | {"control.d": 0.1}})
def traps_by_limit(paper: Paper) -> pd.DataFrame:
    """Fig 1 from 16 starts at each limit d from 0.1 to 0.0001, followed for 600 / d generations."""
    limits, scenario = [0.1, 0.01, 0.001, 0.0001], paper["fig1"].replace(replicates=16)
    return pd.concat(summarise(scenario.replace(sweep={"control.d": [d]}, transient=round(600 / d))) for d in limits)


@claim(
    "Section 2",
    "The control works however small the limit d on emigration is.",
    kind="supporting",
    uses=["fig1", "traps_by_limit"],
    finding="{hits:.0f} of {runs:.0f} runs are captured. The median wait is {large:,.0f}, {medium:,.0f}, {small:,.0f} "
    "and {tiny:,.0f} generations for d = 0.1, 0.01, 0.001 and 0.0001. With smaller limits, {held:.0f} of {near:.0f} "
    "runs that start near the equilibrium are held there.",
    holds="hits == runs and held == near",
    conditionally=("hits > 0.5 * runs", "In {hits:.0f} of {runs:.0f} runs with d down to 0.0001."),
    revised=TO_STANDARD
    + WIDENED
    + " That gave “holds with conditions” at first, since the two smallest traps are too narrow for our test of "
    "stability. A run now counts as held if it stays closer to the equilibrium than it began.",
    earlier_verdicts=["holds with conditions"],
)
def control_small_d(paper: Paper) -> Measurements:
    """Fig 1 from 16 starts at each limit from 0.1 to 0.0001, followed for 600 / d generations. The wait grows as the
    limit shrinks, so no run can reach every d. For each further power of ten down to 10⁻¹⁰, near which rounding takes
    over, we test that the trap is still there: a run starts on each side of the equilibrium, at a relative distance
    of d / 100. That a chaotic orbit comes so close in the end is then inferred, and not seen.
    """
    runs = paper.table("traps_by_limit")
    waits = runs.groupby("control.d")["capture_time"].median().set_axis(["tiny", "small", "medium", "large"])
    scenario, limits = varied(paper["fig1"]), np.repeat(10.0 ** -np.arange(5, 11), 2)
    equilibrium = inflection_rule(scenario)["equilibrium"][0]
    distance = equilibrium * limits / 100
    starts = equilibrium + distance * np.resize([1, -1], len(limits))
    near = summarise(scenario.replace(initial=1, cases={"control.d": limits, "initial": starts}))
    held = np.maximum(near["max_total"] - equilibrium, equilibrium - near["min_total"]) < distance
    return {"hits": settled(runs).sum(), "runs": len(runs), **waits, "held": held.sum(), "near": len(near)}


_AT_THE_LIMIT = {
    "control.gain": 1e15,
    "control.d": 0,
    "sweep": {"control.d": [0, 0.001, 0.01, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]},
    "replicates": 32,
    "transient": 1000,
    "generations": 50_000,
    "store": None,
}


@evidence(uses=["fig1"], changes={"fig1": _AT_THE_LIMIT})
def emigration_at_limit(paper: Paper) -> pd.DataFrame:
    """Fig 1 with a gain so large that the limit d always applies. With d = 0 it is the plain Ricker map."""
    return summarise(paper["fig1"])


@claim(
    "Section 2",
    "If the largest permitted number emigrates whenever the density is below equilibrium, the population is not "
    "stabilised.",
    kind="supporting",
    uses=["emigration_at_limit"],
    finding="{captured:.0f} of {runs:.0f} runs end on an equilibrium.",
    holds="captured <= 0.05 * runs",
    conditionally=("captured < 0.5 * runs", "In all but {captured:.0f} of {runs:.0f} runs."),
    revised="At first this claim also required larger fluctuations, at the d of Fig 1 alone, and the verdict was "
    "“fails as printed”. The paper does not tie that remark to Fig 1, so it is now a claim of its own.",
    earlier_verdicts=["fails as printed"],
    earlier_statement="If the largest permitted number leaves whenever the density is below equilibrium, there is no "
    "capture, and the fluctuations are larger than without any emigration.",
)
def constant_rule(paper: Paper) -> Measurements:
    """Fig 1 with a gain so large that the limit always applies, for 11 values of d from 0.001 to 0.9, each with 32
    starts of 50,000 generations.
    """
    runs = paper.table("emigration_at_limit").query("`control.d` > 0")
    return {"captured": settled(runs).sum(), "runs": len(runs)}


@claim(
    "Section 2",
    "If the largest permitted number emigrates whenever the density is below equilibrium, the fluctuations are larger "
    "than without any emigration.",
    kind="supporting",
    uses=["emigration_at_limit"],
    finding="With the Ricker map of Fig 1 we tried {limits:.0f} values of d. The range, the standard deviation or the "
    "coefficient of variation is larger at {wider:.0f} of them, the lowest being {first:g} and the highest {last:g}. "
    "The standard deviation is between {least:.3f} and {most:.3f} times that without emigration, and {printed:.3f} "
    "times at the d of Fig 1. The point of the passage, that this rule does not stabilise the population, is the "
    "separate claim constant-rule.",
    holds="wider >= 0.95 * limits",
    conditionally=(
        "wider > 0",
        "For d from {first:g} to {last:g}, and barely: the standard deviation is at most {most:.3f} times that "
        "without emigration. At the d of Fig 1 it is {printed:.3f} times.",
    ),
    revised="At first this was judged at the d of Fig 1 alone, as a part of another claim, and the verdict was “fails "
    "as printed”. As the paper gives no d, it then had no verdict. A share of cases that we chose is no verdict, so "
    "the claim now says where the statement is true.",
    earlier_verdicts=["fails as printed", "not testable"],
    in_errata=True,
)
def constant_rule_fluctuations(paper: Paper) -> Measurements:
    """Fig 1 with a gain so large that the limit always applies, for d = 0.001, 0.01 and 0.1 to 0.9, beside the plain
    Ricker map. Each has 32 starts of 50,000 generations. The paper names no measure of the fluctuations, so any of
    three will do.
    """
    runs = paper.table("emigration_at_limit")
    sd = runs["sd_total"]
    measures = pd.DataFrame({"range": runs["max_total"] - runs["min_total"], "sd": sd, "cv": sd / runs["mean_total"]})
    sizes = measures.groupby(runs["control.d"]).mean()
    ratios = sizes.iloc[1:] / sizes.iloc[0]
    deviations = {"least": ratios["sd"].min(), "most": ratios["sd"].max(), "printed": ratios.loc[0.6, "sd"]}
    wider = ratios.index[(ratios > 1).any(axis=1)]
    return {"wider": len(wider), "limits": len(ratios), "first": wider.min(), "last": wider.max(), **deviations}


@claim(
    "Section 2",
    "The same control works for other chaotic maps, such as eq 6.",
    kind="supporting",
    uses=["fig1", "fig2a"],
    finding=_CAPTURES,
    holds=_ALL_CAPTURED,
    conditionally=_MOST_CAPTURED,
    revised=TO_STANDARD,
)
def control_other_map(paper: Paper) -> Measurements:
    """One patch of Fig 2 under the control of Fig 1, with the gain that cancels its slope at equilibrium."""
    patch = isolated(paper["fig2a"], control=paper["fig1"]["control"], **random_starts(96, paper.seed))
    return _captures(patch.replace({"control.gain": abs(inflection_rule(patch)["slope"][0])}))
