"""Section 2: chaos in the Ricker model, and its control near the equilibrium."""

import numpy as np

from metachaos.analysis import control_band
from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli1993.runs import R, across_chaos, captures, controlled, exponents, resident


@claim(
    "Section 2",
    "The Ricker model first turns chaotic near r = ln λ₀ = 2.7.",
    uses=["fig1"],
    finding="The lowest chaotic growth rate is r = {onset:.3f}.",
    holds="abs(onset - 2.7) < 0.05",
)
def chaos_onset(paper: Paper) -> Measurements:
    """The Lyapunov exponent of the resident of Fig 1 alone, with r from 2.5 to 2.9 in steps of 0.001."""
    runs = exponents(paper, 2.5, 2.9, 401)
    return {"onset": runs.loc[runs["regime"] == "chaos", R].min()}


@claim(
    "Section 3",
    "A resident with r above about 2.7 is chaotic.",
    uses=["fig1"],
    finding="Of {rates:.0f} growth rates, {chaotic:.0%} give chaos and {periodic:.0%} a stable cycle.",
    holds="chaotic > 0.99",
    conditionally=("chaotic > 0.5", "Only outside the periodic windows."),
)
def chaos_above_onset(paper: Paper) -> Measurements:
    """The resident of Fig 1 alone, with r from 2.7 to 4 in steps of 0.002."""
    regime = exponents(paper, 2.7, 4, 651)["regime"]
    chaotic = regime.isin(["chaos", "intermittent"])
    return {"rates": len(regime), "chaotic": chaotic.mean(), "periodic": (regime == "cycle").mean()}


@claim(
    "Eq 5",
    "A control constant c that satisfies eq 5 stabilises the equilibrium, and every such c is negative.",
    uses=["fig1"],
    finding="Eq 5 gives {lowest:.2f} < c < {highest:.2f}. The equilibrium captures {inside:.1%} of {runs:.0f} runs "
    "with c inside this band, and {outside:.1%} of {others:.0f} with c outside it.",
    holds="inside > 0.99 and outside < 0.01 and highest < 0",
)
def control_condition(paper: Paper) -> Measurements:
    """The resident of Fig 1, controlled within 0.01 of its equilibrium for 20,000 generations.

    Ten values of c span the band, four lie up to a quarter of its width outside, and one is positive.
    """
    band = control_band(resident(paper))
    multipliers = [*np.linspace(-0.95, 0.95, 10), -1.5, -1.05, 1.05, 1.5]
    sweep = {"control.c": [*map(band.constant, multipliers), abs(band.optimal)]}
    runs = captures(controlled(paper, "window"), 20_000, replicates=40, sweep=sweep)
    within = runs["control.c"].between(band.lowest, band.highest)
    inside, outside = runs["captured"][within], runs["captured"][~within]
    counts = {"runs": len(inside), "others": len(outside)}
    return {"lowest": band.lowest, "highest": band.highest, "inside": inside.mean(), "outside": outside.mean()} | counts


@claim(
    "Section 2",
    "The approach to the equilibrium is fastest for the c that makes the multiplier in eq 4 zero.",
    uses=["fig1"],
    finding="The formula gives c = {optimal:.2f}. The fastest of the constants tried, which are {step:.1f} apart, is "
    "{fastest:.2f}: it takes {least:.1f} generations on average, and the slowest takes {most:.1f}.",
    holds="abs(fastest - optimal) < step / 2",
)
def optimal_c(paper: Paper) -> Measurements:
    """The resident of Fig 1 starts within 0.1% of its equilibrium, under the window rule with 19 values of c.

    We count the generations until it stays within a millionth.
    """
    band = control_band(resident(paper))
    constants = np.linspace(band.lowest, band.highest, 21)[1:-1]
    near = {"uniform": [0.999 * band.equilibrium, 1.001 * band.equilibrium]}
    runs = captures(controlled(paper, "window"), 1000, initial=near, sweep={"control.c": constants})
    waits = runs.groupby("control.c")["wait"].mean()
    found = {"fastest": waits.idxmin(), "least": waits.min(), "most": waits.max()}
    return {"optimal": band.optimal, "step": constants[1] - constants[0], **found}


@claim(
    "Section 2",
    "A chaotic orbit sooner or later enters any window around the equilibrium, and the control traps it there.",
    uses=["fig1"],
    finding="At the growth rate of Fig 1, {published:.0%} of starts are trapped. At least 19 of 20 starts are trapped "
    "at {working:.0f} of {rates:.0f} chaotic growth rates; the highest at which fewer are is r = {last_failing:.2f}.",
    holds="working == rates",
    conditionally=(
        "published > 0.95",
        "Only if the chaotic attractor contains the equilibrium. Just above the onset of chaos, and at the end of each "
        "periodic window, it has separate bands that miss the equilibrium.",
    ),
)
def window_always_traps(paper: Paper) -> Measurements:
    """The optimal control acts within 0.01 of the equilibrium, at each chaotic r from 2.7 to 4 in steps of 0.02."""
    scenario = controlled(paper, "window", multiplier=0)
    return {"published": captures(scenario, 20_000)["captured"].mean(), **across_chaos(paper, scenario, 20_000)}


@claim(
    "Section 2",
    "The smaller the perturbations that are allowed, the longer the wait until the population is trapped.",
    uses=["fig1"],
    finding="The median wait is {wide:.0f}, {middle:.0f} and {narrow:.0f} generations for windows of 0.1, 0.01 and "
    "0.001.",
    holds="wide < middle < narrow",
)
def window_waiting_time(paper: Paper) -> Measurements:
    """The resident of Fig 1 under the optimal control, from 200 random starts for each window."""
    sweep = {"control.window": [0.001, 0.01, 0.1]}
    runs = captures(controlled(paper, "window", multiplier=0), 20_000, replicates=200, sweep=sweep)
    return dict(zip(("narrow", "middle", "wide"), runs.groupby("control.window")["wait"].median(), strict=True))
