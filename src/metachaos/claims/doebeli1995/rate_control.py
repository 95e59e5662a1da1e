"""Section 3, eq 18-21 and Fig 5: control by adjusting the two dispersal rates."""

from contextlib import suppress
from itertools import product

import numpy as np

from metachaos.analysis import find_cycle, linearise_control, share
from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli1995.variants import D1, D2, chaotic, settled, varied
from metachaos.errors import MetachaosError
from metachaos.results.simulate import simulate, summarise


@claim(
    "Fig 5",
    "The resident metapopulation is chaotic on its own.",
    uses=["fig5"],
    finding="{hits:.0f} of {runs:.0f} starts are chaotic, with a mean Lyapunov exponent of {lyapunov:.3f}.",
    holds="hits == runs",
    conditionally=("low > 0.5", "For most starts."),
)
def fig5_resident(paper: Paper) -> Measurements:
    """The starts of Fig 5 without the mutant."""
    runs = summarise(paper["fig5"].replace(mutant=None, transient=1000))
    return {**share(chaotic(runs))._asdict(), "lyapunov": runs["lyapunov"].mean()}


@claim(
    "Fig 5, eq 20-21",
    "The printed gains k1 and k2 stabilise the equilibrium.",
    uses=["fig5_as_printed"],
    finding="The spectral radius of A - C is {printed:.2f} with the printed gains, and {reversed:.3f} with the sign of "
    "k2 reversed. The gains that make both eigenvalues zero are k1 = {k1:.4f} and k2 = {k2:.4f}.",
    holds="printed < 1",
)
def fig5_gains(paper: Paper) -> Measurements:
    """Eq 21 at the equilibrium of the two coupled patches of Fig 5."""
    control, linear = paper["fig5_as_printed"]["mutant.control"], linearise_control(paper["fig5_as_printed"])
    printed, other = linear.radius(control["k1"], [control["k2"], -control["k2"]])
    k1, k2 = linear.gains()
    return {"printed": printed, "reversed": other, "k1": k1, "k2": k2}


@claim(
    "Section 4, Fig 5",
    "A mutant with this control invades, displaces the resident, and then settles on the equilibrium.",
    uses=["fig5", "fig5_as_printed"],
    finding="With the printed gains the mutant takes over in {printed_wins:.0%} of {runs:.0f} runs and then settles in "
    "{printed_settles:.0%}. With k2 corrected the shares are {wins:.0%} and {settles:.0%}, and its invasion fitness "
    "is {fitness:.4f}.",
    holds="printed_settles > 0.5",
    conditionally=(
        "settles > 0.5",
        "With the sign of k2 corrected, and a cap on the adjustment found by search. At the equilibrium the two types "
        "are alike, so what is left of the resident stays.",
    ),
)
def fig5_invasion(paper: Paper) -> Measurements:
    """Both versions of Fig 5 over 100,000 generations. Taking over means ending above 99% of the population."""
    found: dict[str, float] = {}
    for prefix, panel in (("printed_", "fig5_as_printed"), ("", "fig5")):
        runs = summarise(paper[panel].replace(generations=100_000))
        wins = runs["mutant_share"] > 0.99
        found |= {f"{prefix}wins": wins.mean(), f"{prefix}settles": (wins & settled(runs)).mean()}
    return {**found, "runs": len(runs), "fitness": runs["invasion_fitness"].mean()}


@claim(
    "Section 3",
    "Tiny adjustments, made only near the equilibrium, are enough to stabilise it, but the wait is longer.",
    uses=["fig5"],
    finding="Within a million generations, {large:.0%} of 64 starts are captured when the rates may change by half, "
    "and {tiny:.0%} of 192 when they may change by a twentieth.",
    holds="0 < tiny < large",
    conditionally=("large > 0", "In that time, only for adjustments that are not tiny."),
)
def tiny_control(paper: Paper) -> Measurements:
    """The resident of Fig 5 with the corrected gains, applied only while the adjustment is within its cap."""
    control = paper["fig5"]["mutant.control"] | {"rule": "window"}
    settings = {"replicates": 64, "generations": 1_000_000, "cases": {"control.cap": [0.05, 0.05, 0.05, 0.5]}}
    runs = summarise(varied(paper["fig5"], {"measure.lyapunov": False}, mutant=None, control=control, **settings))
    tiny, large = settled(runs).groupby(runs["control.cap"]).mean()
    return {"tiny": tiny, "large": large}


@claim(
    "Section 3",
    "Some chaotic attractors of the metapopulation have no equilibrium nearby.",
    uses=["fig2b"],
    finding="The orbit has a Lyapunov exponent of {lyapunov:.3f} and a mean total of {mean_total:.1f}. It comes no "
    "nearer than {distance:.2f} to a positive equilibrium, of which the search finds {equilibria:.0f}.",
    holds="lyapunov > 0.01 and distance > 0.02 * mean_total",
)
def no_nearby_equilibrium(paper: Paper) -> Measurements:
    """Fig 2b with d2 equal to d1 over 200,000 generations. Equilibria are sought from 36 points across its range."""
    scenario = varied(paper["fig2b"], {D2: paper["fig2b"][D1]}, generations=200_000)
    result, equilibria = simulate(scenario), set()
    orbit = result.trajectory[["resident_0", "resident_1"]].to_numpy()
    for guess in product(np.linspace(0, orbit.max(), 6), repeat=2):
        with suppress(MetachaosError):
            equilibria.add(tuple(find_cycle(scenario, guess).states[0].round(5)))
    distances = [np.linalg.norm(orbit - state, axis=1).min() for state in equilibria if any(state)]
    return {
        **result.summary.loc[0, ["lyapunov", "mean_total"]],
        "distance": min(distances),
        "equilibria": len(distances),
    }
