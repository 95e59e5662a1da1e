"""Section 3, eq 9-16 and Fig 3: the source-sink equilibrium, and the intermittency next to it."""

import numpy as np
import pandas as pd

from metachaos import simulate, summarise
from metachaos.analysis import find_bifurcations, find_equilibria, inflection_rule, source_sink
from metachaos.claims import Measurements, NothingToMeasure, Paper, claim

from .._guards import having, some, unswept
from .variants import D1, D2, densities, isolated, random_starts, settled, span, varied

_FIG3A_D2 = 0.8  # as printed


@claim(
    "Section 3, Fig 2",
    "A very high rate of dispersal can hold two chaotic patches at a stable equilibrium.",
    kind="main",
    figure="fig3",
    uses=["fig2a"],
    finding="A window of high d₂ with a stable equilibrium exists at {found:.0f} of {rates:.0f} values of d₁. "
    "A patch alone has the Lyapunov exponent {alone:.3f}.",
    holds="alone > 0.01 and found >= 0.95 * rates",
    conditionally=("alone > 0.01 and found > 0.5 * rates", "At {found:.0f} of {rates:.0f} values of d₁."),
    revised="An earlier reading gave “holds with conditions”, because the equilibrium is lost again as d₂ nears 1. The "
    "paper claims only a window, and the test was changed to look for one. Later it was set to the common standard of "
    "95% and one half, and made to require chaotic patches.",
    earlier_verdicts=["holds with conditions"],
    earlier_statement="Whatever d₁ is, a window of high d₂ gives a stable equilibrium.",
)
def high_dispersal_equilibrium(paper: Paper) -> Measurements:
    """The model of Fig 2 for d₁ from 0 to 1 in steps of 0.05 and d₂ from 0.5 to 1, from 16 random starts each, since
    there can be several equilibria. Both patches must be occupied.
    """
    grid = {D1: span(0, 1, 21), D2: span(0.5, 1, 51)}
    runs = summarise(varied(paper["fig2a"], sweep=grid, generations=200, **random_starts(16, paper.seed)))
    window = (settled(runs) & (runs["extinct_patches"] == 0)).groupby(runs[D1]).any()
    alone = summarise(isolated(paper["fig2a"], generations=200_000))["lyapunov"][0]
    return {"found": window.sum(), "rates": len(window), "alone": alone}


@claim(
    "Section 3, eq 9-13",
    "Eq 12 and eq 13 approximate the equilibrium at high dispersal.",
    kind="supporting",
    figure="fig3",
    uses=["fig3a"],
    finding="They give ({approximate_x:.3f}, {approximate_y:.3f}), and the exact equilibrium is ({x:.3f}, {y:.3f}).",
    holds="abs(approximate_x / x - 1) < 0.05 and abs(approximate_y / y - 1) < 0.05",
)
def source_sink_values(paper: Paper) -> Measurements:
    """The approximation beside the root of eq 8, for Fig 3a."""
    return source_sink(paper["fig3a"]).loc[0, ["x", "y", "approximate_x", "approximate_y"]].to_dict()


@claim(
    "Section 3, eq 14-16",
    "Eq 16 approximates the range of d₂ in which that equilibrium is stable.",
    kind="supporting",
    uses=["fig2b", "fig2c", "fig2d", "fig2e", "fig3a"],
    finding="For Fig 3 it gives {approximate_min:.3f} to {approximate_max:.3f}, and the exact range is {min:.3f} to "
    "{max:.3f}. Over Figs 2b-e and 3 its ends are off by up to {error:.3f}, and {right:.0%} of the rates "
    "that it calls stable are so.",
    holds="right >= 0.95 and error < 0.05",
    conditionally=(
        "right > 0.5",
        "As a rough guide, whose ends are off by up to {error:.3f}. For Fig 3 it gives {approximate_min:.3f} to "
        "{approximate_max:.3f}, and the equilibrium is stable from {min:.3f} to {max:.3f}.",
    ),
    revised="After the first result, the common standard of 95% was added to the limit on the ends. Fig 2c was "
    "left out for a while to save time, and is now included again. The verdict stayed the same.",
)
def source_sink_stability(paper: Paper) -> Measurements:
    """The eigenvalue of eq 15 beside those of the exact Jacobian, for d₂ from 0.5 to 1 in steps of 0.001."""
    sweep = {D2: span(0.5, 1, 501)}
    panels = ("fig2b", "fig2c", "fig2d", "fig2e", "fig3a")
    table = pd.concat({name: source_sink(varied(paper[name], sweep=sweep)) for name in panels})
    exact, rough = (
        table.loc[table[stable], D2].groupby(level=0).agg(["min", "max"]) for stable in ("stable", "approximate_stable")
    )
    if "fig3a" not in exact.index.intersection(rough.index):
        raise NothingToMeasure("the model of Fig 3a has no stable window")
    return {
        "min": exact.loc["fig3a", "min"],
        "max": exact.loc["fig3a", "max"],
        "approximate_min": rough.loc["fig3a", "min"],
        "approximate_max": rough.loc["fig3a", "max"],
        "error": (exact - rough).abs().to_numpy().max(),
        "right": table.loc[table["approximate_stable"], "stable"].mean(),
    }


@claim(
    "Fig 3a",
    "At the source-sink equilibrium the total is much larger than the sum of the two local equilibria.",
    kind="example",
    figure="fig3",
    uses=["fig3a"],
    finding="The total is {total:.2f} and the sum of the local equilibria {alone:.2f}. The spectral radius at the "
    "equilibrium is {radius:.3f}.",
    holds="total > 1.25 * alone and radius < 1",
)
def total_exceeds(paper: Paper) -> Measurements:
    """The equilibrium of Fig 3a beside those of its patches alone. Much larger is taken as a quarter more."""
    alone = sum(inflection_rule(paper["fig3a"], patch)["equilibrium"][0] for patch in (0, 1))
    return {**find_equilibria(paper["fig3a"]).loc[0, ["total", "radius"]], "alone": alone}


@claim(
    "Section 3",
    "The source-sink equilibrium need not attract every start.",
    kind="supporting",
    uses=["fig3a"],
    finding="At {missed:.0f} of {rates:.0f} rates with a stable equilibrium, some starts go elsewhere. The fewest "
    "reach it at d₂ = {d2:.2f}: {least:.0%} of 100.",
    holds="missed > 0",
    revised="The time allowed was lengthened from 2,000 to 20,000 generations, so that a slow approach is not taken "
    "for none. The verdict stayed the same.",
)
def source_sink_not_global(paper: Paper) -> Measurements:
    """Fig 3a from random starts, at each d₂ in steps of 0.01 at which the spectral radius is below 0.95. Each start
    has 20,000 generations to get there.
    """
    table = find_equilibria(varied(paper["fig3a"], sweep={D2: span(0.5, 1, 51)}))
    stable = {D2: some(table.loc[table["radius"] < 0.95, D2], "no d₂ gives a clearly stable equilibrium")}
    starts = random_starts(100, paper.seed)
    runs = summarise(varied(paper["fig3a"], starts, sweep=stable, transient=20_000, generations=200))
    reached = settled(runs).groupby(runs[D2]).mean()
    return {"missed": (reached < 1).sum(), "rates": len(reached), "d2": reached.idxmin(), "least": reached.min()}


@claim(
    "Section 3, Fig 3b",
    "When high dispersal is lowered, the equilibrium that it held gives way to a 2-cycle, and that can give way to "
    "intermittent chaos.",
    kind="main",
    figure="fig3",
    uses=["fig3b"],
    finding="The equilibrium loses stability at d₂ = {flip:.4f} and the 2-cycle at {end:.6f}. At the {d2:g} of "
    "Fig 3b the Lyapunov exponent is {lyapunov:.3f}, and {laminar_share:.0%} of the time is spent near a 2-cycle, "
    "in {laminar_phases:.0f} phases.",
    holds="flip > end > d2 and lyapunov > 0 and laminar_share > 0.5 and laminar_phases > 1",
    revised="The paraphrase gained a “can”, which the paper has too.",
    earlier_statement="As d₂ falls, the equilibrium gives way to a 2-cycle, and that to intermittent chaos.",
)
def intermittency(paper: Paper) -> Measurements:
    """The run of Fig 3b, beside the equilibrium and then the 2-cycle of the same model, which are followed downwards
    in d₂. They start from the 0.8 of Fig 3a, or from the nearest rate at which the equilibrium is stable.
    """
    panel = unswept(paper["fig3b"])
    equilibria = having(find_equilibria(varied(panel, sweep={D2: np.arange(51, 101) / 100})), "y")
    stable = some(equilibria[equilibria["stable"]], "no high d₂ gives the model of Fig 3b a stable equilibrium")
    start = stable.loc[abs(stable[D2] - _FIG3A_D2).idxmin()]
    state = start[["x", "y"]].to_numpy(float)
    changes = find_bifurcations(panel, D2, np.linspace(start[D2], 0.5, 16), state)
    flip = some(changes, "the equilibrium is stable down to d₂ = 0.5")[0].value

    state = densities(simulate(varied(panel, {D2: flip - 0.002}, initial=state)).trajectory)[-1]
    changes = find_bifurcations(panel, D2, np.linspace(flip - 0.002, 0.5, 51), state, 2)
    end = some(changes, "the 2-cycle is stable down to d₂ = 0.5")[0].value
    statistics = paper.table("fig3b").loc[0, ["lyapunov", "laminar_share", "laminar_phases"]]
    return {"flip": flip, "end": end, "d2": panel[D2], **statistics}
