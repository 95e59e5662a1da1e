"""Evidence on where a weakening control stops working, and what the chain does just beyond."""

import numpy as np
import pandas as pd

from metachaos import Scenario
from metachaos.analysis import controlled_patches
from metachaos.claims import NothingToMeasure, Paper, evidence

from ..runs import STARTS, joined, on_two_cycle, outcomes, part, periodic, with_profiles, with_random_sets
from .ignoring import ONLY_LENGTH_AND_MEASURE, OWN_ENSEMBLE

BEYOND = (1e-4, 1e-3)  # distances in γ from the weakest control that works
_STEPS = 16  # values of γ in each round of the search


def _weakest_control(scenario: Scenario) -> tuple[float, int]:
    """The weakest γ that holds a cycle, and that cycle's period.

    The first round tries random starts all the way to γ = 0. Each later one starts on the weakest cycle so far, so that
    no long transient hides it, and takes finer steps once some of them fail.
    """
    gamma, interval = scenario["control.gamma"], scenario["control.period"]
    step, period = -gamma / _STEPS, interval
    scenario = scenario.replace({"measure.lyapunov": False}, replicates=1)
    while abs(step) > min(BEYOND) / 4 and abs(gamma) > 2 * min(BEYOND):
        strengths = [gamma + step * number for number in range(_STEPS) if abs(step * number) < abs(gamma)]
        runs, densities = with_profiles(scenario.replace(sweep={"control.gamma": strengths}), interval)
        if len(runs) != len(strengths):
            raise NothingToMeasure("the weakest control differs between the cases of Fig 1b")
        held = np.flatnonzero(periodic(runs))
        if held.size:
            weakest = held[-1]
            gamma, period = strengths[weakest], int(runs["period"].iloc[weakest])
            on_cycle = {"initial": densities[weakest, 0].tolist(), "control.starts": 0}
            scenario = scenario.replace(on_cycle, transient=0, generations=1000 * interval)
        if not held.size or held[-1] < _STEPS - 1:
            step /= _STEPS - 1
    return gamma, period


def _just_beyond(paper: Paper, scenario: Scenario, starts: int) -> pd.DataFrame:
    """Runs from random starts at each distance `BEYOND` the `weakest_gamma` that works."""
    critical, period = _weakest_control(scenario)
    strengths = [critical - np.sign(scenario["control.gamma"]) * distance for distance in BEYOND]
    quiet = scenario.replace({"measure.laminar": paper["fig2a"]["measure.laminar"]})
    settings = {"measure.laminar.lag": period, "generations": 4 * paper["fig2a"].end}
    runs = outcomes(quiet, settings, sweep={"control.gamma": strengths}, replicates=starts)
    return runs.assign(weakest_gamma=critical)


def _sets_just_beyond(paper: Paper, numbers: pd.Series) -> pd.DataFrame:
    """The same for the random `set` of each of some runs of Fig 1b."""
    with_sets, beyond = with_random_sets(paper, "fig1b"), {}
    for number in numbers:
        one_set = with_sets.replace({"control.patches": controlled_patches(with_sets, number)})
        beyond[number] = _just_beyond(paper, one_set, starts=4)
    return joined("set", beyond) if beyond else pd.DataFrame(columns=["set", "regime"])


def mostly_intermittent(runs: pd.DataFrame) -> pd.Series:
    """For each `set`, whether most of its starts are intermittent."""
    return (runs["regime"] == "intermittent").groupby(runs["set"]).mean() > 0.5


@evidence(uses=["fig1b", "fig2a"], changes={"fig1b": OWN_ENSEMBLE, "fig2a": ONLY_LENGTH_AND_MEASURE})
def beyond_weakest_pulse(paper: Paper) -> pd.DataFrame:
    """The set of Fig 1b from random starts, just beyond the `weakest_gamma` that holds a cycle."""
    return _just_beyond(paper, paper["fig1b"], STARTS // 2)


@evidence(
    uses=["fig1b", "fig2a", "random_sets_fig1b"], changes={"fig1b": OWN_ENSEMBLE, "fig2a": ONLY_LENGTH_AND_MEASURE}
)
def sets_beyond_weakest_pulse(paper: Paper) -> pd.DataFrame:
    """The first 10 random sets that give a 2-cycle in Fig 1b, each `set` just beyond its `weakest_gamma`."""
    return _sets_just_beyond(paper, on_two_cycle(paper.table("random_sets_fig1b")).head(10))


@evidence(
    uses=["fig1b", "fig2a", "waves_in_fig1b"],
    changes={"fig1b": {**OWN_ENSEMBLE, "control.kind": "wave"}, "fig2a": ONLY_LENGTH_AND_MEASURE},
)
def sets_beyond_weakest_wave(paper: Paper) -> pd.DataFrame:
    """The first 4 random sets on which waves give a 2-cycle, if any, each `set` just beyond its `weakest_gamma`."""
    usual = part(paper.table("waves_in_fig1b"), "experiment", "usual")
    return _sets_just_beyond(paper, usual.loc[usual["period"] == 2, "run"].head(4))
