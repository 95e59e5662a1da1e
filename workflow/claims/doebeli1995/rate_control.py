"""Section 3, eq 18-21: control by adjusting the two dispersal rates."""

from contextlib import suppress
from itertools import product

import numpy as np
import pandas as pd

from metachaos import MetachaosError, Scenario, simulate, summarise
from metachaos.analysis import find_cycle, find_equilibria, linearise_runs
from metachaos.claims import Measurements, Paper, claim, evidence

from .._guards import number, some, unswept
from .variants import (
    D1,
    D2,
    FIG2_D1,
    ONE_RUN,
    OWN_RATES,
    chaotic,
    densities,
    random_starts,
    settled,
    simple,
    span,
    varied,
)

_CAP = "control.cap"


@evidence(uses=["fig2b"], changes={"fig2b": OWN_RATES})
def unstable_rates(paper: Paper) -> pd.DataFrame:
    """The patches of Fig 2b at the d₁ of Fig 2b-e and d₂ up to 0.75, where the rates differ and the equilibrium repels.

    Each run has its last state `x` and `y`, and its least `distance` from the equilibrium over its mean total.
    """
    scenario = varied(paper["fig2b"], sweep={D1: FIG2_D1, D2: span(0.05, 0.75, 15)}, generations=20_000)
    result, equilibria = simulate(scenario), find_equilibria(scenario)
    orbits = densities(result.trajectory).reshape(scenario.runs, -1, 2)
    distance = np.linalg.norm(orbits - equilibria[["x", "y"]].to_numpy()[:, None], axis=2).min(axis=1)
    runs = result.summary.assign(x=orbits[:, -1, 0], y=orbits[:, -1, 1])
    runs["distance"] = distance / runs["mean_total"]
    return runs[(runs[D1] != runs[D2]) & (equilibria["radius"] > 1)]


def _controlled(paper: Paper, runs: pd.DataFrame, rule: str) -> Scenario:
    """The rates of some of the `unstable_rates`, under the gains that make both eigenvalues of eq 21 zero."""
    some(runs, "no rates of Fig 2 give the dynamics that this control is meant for")
    rates = {D1: runs[D1], D2: runs[D2]}
    k1, k2 = np.transpose([linear.gains() for linear in linearise_runs(varied(paper["fig2b"], cases=rates))])
    cases = rates | {"control.k1": k1, "control.k2": k2}
    control = {"kind": "dispersal_rate", "rule": rule, "cap": 1}
    return varied(paper["fig2b"], control=control, cases=cases, generations=200)


@claim(
    "Sections 2, 3 and 5",
    "Slight adjustments of dispersal to the density can replace chaos by a stable equilibrium.",
    kind="main",
    figure="fig1",
    uses=["fig1", "fig2b", "unstable_rates"],
    finding="In the one patch of Fig 1, {one_patch:.0%} of the starts end on the equilibrium. In the two patches of "
    "Fig 2, {pairs:.0f} pairs of rates give chaos that comes close to the equilibrium. Changing the rates by at most "
    "5% captures most starts at {captured:.0f} of them.",
    holds="one_patch > 0.5 and captured > 0",
)
def control_stabilises(paper: Paper) -> Measurements:
    """Fig 1, and the chaotic runs of Fig 2b-e, for d₂ up to 0.75 in steps of 0.05, that come within 0.2% of the mean
    total of their equilibrium. These get the gains that make both eigenvalues of eq 21 zero, and a rate is adjusted
    only while the change is within the cap. Each has 8 random starts, and all runs have 50,000 generations.
    """
    one_patch = summarise(paper["fig1"].replace(transient=50_000, generations=1000, store=None))
    survey = paper.table("unstable_rates")
    close = _controlled(paper, survey[chaotic(survey) & (survey["distance"] < 0.002)], "window")
    runs = summarise(close.replace(random_starts(8, paper.seed) | {_CAP: 0.05}, transient=50_000))
    captured = settled(runs).groupby([runs[D1], runs[D2]]).mean() > 0.5
    return {"one_patch": settled(one_patch).mean(), "pairs": len(captured), "captured": captured.sum()}


@claim(
    "Section 3",
    "In principle tiny adjustments, made only near the equilibrium, are enough to stabilise it, though the wait may be "
    "longer.",
    kind="supporting",
    uses=["fig2b", "unstable_rates"],
    finding="At d₁ = {d1:g} and d₂ = {d2:g}, caps of 10%, 1% and 0.1% of the rates capture {large:.0%}, {small:.0%} "
    "and {tiny:.0%} of 32 starts. The median waits of those are {large_wait:.0f}, {small_wait:.0f} and {tiny_wait:.0f} "
    "generations.",
    holds="tiny > 0.5 and tiny_wait > large_wait",
    revised="An earlier reading counted the long wait against the statement, and gave “holds with conditions”. The "
    "test then used the patches of Fig 5, measured no wait, and passed on 6 captures in 192 runs of a million "
    "generations at a cap of 5%. It now needs most starts to be captured, in patches where the wait is short enough to "
    "be measured.",
    earlier_verdicts=["holds with conditions"],
    earlier_statement="Tiny adjustments, made only near the equilibrium, are enough to stabilise it, but the wait is "
    "longer.",
)
def tiny_control(paper: Paper) -> Measurements:
    """Of the chaotic runs of Fig 2b-e, for d₂ up to 0.75 in steps of 0.05, the one that comes closest to its
    equilibrium. It gets the gains that make both eigenvalues of eq 21 zero, and a rate is adjusted only while the
    change is within the cap. Each start has 300,000 generations.
    """
    survey, caps = paper.table("unstable_rates"), [0.1, 0.01, 0.001]
    closest = _controlled(paper, survey[chaotic(survey)].nsmallest(1, "distance"), "window")
    runs = summarise(closest.replace(random_starts(32, paper.seed), sweep={_CAP: caps}, transient=300_000))
    waits = runs["capture_time"].where(settled(runs))
    large, small, tiny = (waits[runs[_CAP] == cap] for cap in caps)
    return {
        "d1": runs[D1][0],
        "d2": runs[D2][0],
        "large": large.notna().mean(),
        "large_wait": large.median(),
        "small": small.notna().mean(),
        "small_wait": small.median(),
        "tiny": tiny.notna().mean(),
        "tiny_wait": tiny.median(),
    }


@claim(
    "Sections 2 and 3",
    "A metapopulation on a cycle typically needs large adjustments to be held at its equilibrium.",
    kind="supporting",
    uses=["fig2b", "unstable_rates"],
    finding="Of {cycles:.0f} pairs of rates with a simple cycle, {small:.0f} are brought to the equilibrium by "
    "changing the rates by at most 10%, and {large:.0f} more by changing them by up to 100%. With d₂ of at most 0.2, "
    "changes of at most 10% suffice for {small_in_window:.0f} of {in_window:.0f}.",
    holds="small < 0.5 * cycles",
    conditionally=("small_in_window < 0.5 * in_window", "In the windows of Fig 2 with d₂ of at most 0.2."),
)
def regular_needs_large(paper: Paper) -> Measurements:
    """The runs of Fig 2b-e, for d₂ up to 0.75 in steps of 0.05, that are on a cycle of at most 8 generations. Each is
    continued for 20,000 generations under eq 20, with the gains that make both eigenvalues of eq 21 zero and with caps
    of 1%, 3%, 10%, 30% and 100%. Other rules of control are not tried.
    """
    survey = paper.table("unstable_rates")
    cycles = survey[simple(survey)]
    scenario = _controlled(paper, cycles, "clip")
    cases = scenario["cases"] | {"initial.0": cycles["x"], "initial.1": cycles["y"]}
    caps = {_CAP: [0.01, 0.03, 0.1, 0.3, 1]}
    runs = summarise(scenario.replace(initial=[1, 1], cases=cases, sweep=caps, transient=20_000))
    least = runs[_CAP].where(settled(runs)).groupby([runs[D1], runs[D2]]).min()
    small, in_window = least <= 0.1, least.index.get_level_values(D2) <= 0.2
    counts = {"small": small, "large": least > 0.1, "in_window": in_window, "small_in_window": small & in_window}
    return {"cycles": len(least), **{name: flags.sum() for name, flags in counts.items()}}


@evidence(uses=["fig2b"], changes={"fig2b": ONE_RUN})
def equilibria_beside_chaos(paper: Paper) -> pd.DataFrame:
    """The positive equilibria (`x`, `y`) of Fig 2b with d₂ equal to d₁, sought from 36 points across its range.

    Each has its least `distance` from one run of 200,000 generations, and the summary of that run.
    """
    scenario = varied(paper["fig2b"], {D2: paper["fig2b"][D1]}, generations=200_000)
    result, found = simulate(scenario), set()
    orbit = densities(result.trajectory)
    for guess in product(np.linspace(0, orbit.max(), 6), repeat=2):
        with suppress(MetachaosError):  # no equilibrium is near this guess
            found.add(tuple(find_cycle(scenario, guess).states[0].round(5)))
    states = some(sorted(state for state in found if any(state)), "no positive equilibrium was found")
    distances = [np.linalg.norm(orbit - state, axis=1).min() for state in states]
    return pd.DataFrame(states, columns=["x", "y"]).assign(distance=distances).merge(result.summary, how="cross")


@claim(
    "Section 3",
    "Some chaotic attractors of the metapopulation have no equilibrium nearby.",
    kind="supporting",
    figure="cycle_control",
    uses=["equilibria_beside_chaos"],
    finding="The orbit has a Lyapunov exponent of {lyapunov:.3f} and a mean total of {mean_total:.1f}. It comes no "
    "nearer than {distance:.2f} to a positive equilibrium, of which the search finds {equilibria:.0f}.",
    holds="lyapunov > 0.01 and distance > 0.02 * mean_total",
)
def no_nearby_equilibrium(paper: Paper) -> Measurements:
    """Fig 2b with d₂ equal to d₁ over 200,000 generations. Equilibria are sought from 36 points across its range."""
    equilibria = paper.table("equilibria_beside_chaos")
    orbit = equilibria.loc[0, ["lyapunov", "mean_total"]]
    return {**orbit, "distance": equilibria["distance"].min(), "equilibria": len(equilibria)}


@claim(
    "Section 3",
    "Where no equilibrium is near the chaotic attractor, a cycle is, and a similar rule can stabilise that.",
    kind="supporting",
    figure="cycle_control",
    uses=["cycle_control"],
    finding="Without control the Lyapunov exponent is {lyapunov:.3f}. The orbit never moves by less than {step:.0%} of "
    "its mean total in a generation, and comes within {distance:.2%} of that total of a cycle of period {period:.0f}. "
    "With the rates changed by at most {cap:.0%}, {held:.0f} of {runs:.0f} starts end on that very cycle, and "
    "{beside:.0f} on another of the same period.",
    holds="lyapunov > 0.01 and step > 0.02 and distance < 0.002 and held > 0.5 * runs",
)
def cycle_control(paper: Paper) -> Measurements:
    """The patches of Fig 2b at d₂ = 0.4, with and without a control that applies eq 20 to the nearest point of an
    unstable cycle. The paper gives neither the rule nor an example. An orbit that came near any equilibrium would
    hardly move there. A run is on the cycle if it has its period and, to within a millionth, its mean total.
    """
    scenario = unswept(paper["cycle_control"])
    cycle = np.array(scenario["control.cycle"])
    free = simulate(varied(scenario, control=None, generations=50_000))
    orbit = densities(free.trajectory)
    lyapunov, size = free.summary.loc[0, ["lyapunov", "mean_total"]]
    step = np.linalg.norm(np.diff(orbit, axis=0), axis=1).min() / size
    distance = np.linalg.norm(orbit[:, None] - cycle, axis=2).min(axis=0).max() / size

    runs = summarise(scenario.replace(transient=10_000, generations=100 * len(cycle)))
    periodic = runs["period"] == len(cycle)
    held = periodic & np.isclose(runs["mean_total"], cycle.sum(axis=1).mean(), rtol=1e-6)
    uncontrolled = {"lyapunov": lyapunov, "step": step, "distance": distance, "period": len(cycle)}
    counts = {"held": held.sum(), "beside": (periodic & ~held).sum(), "runs": len(runs)}
    return uncontrolled | counts | {"cap": number(scenario, _CAP)}
