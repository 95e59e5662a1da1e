"""Where a weakening control stops working, and what the chain does just beyond."""

import numpy as np
import pandas as pd

from metachaos import Scenario
from metachaos.claims import Paper

from .runs import outcomes, patches_in, periodic, with_profiles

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
        held = np.flatnonzero(periodic(runs))
        if held.size:
            weakest = held[-1]
            gamma, period = strengths[weakest], int(runs["period"].iloc[weakest])
            on_cycle = {"initial": densities[weakest, 0].tolist(), "control.starts": 0}
            scenario = scenario.replace(on_cycle, transient=0, generations=1000 * interval)
        if not held.size or held[-1] < _STEPS - 1:
            step /= _STEPS - 1
    return gamma, period


def just_beyond(paper: Paper, scenario: Scenario, starts: int) -> tuple[float, pd.DataFrame]:
    """The weakest γ that works, and runs from random starts at each distance `BEYOND` it."""
    critical, period = _weakest_control(scenario)
    strengths = [critical - np.sign(scenario["control.gamma"]) * distance for distance in BEYOND]
    quiet = scenario.replace({"measure.laminar": paper["fig2a"]["measure.laminar"]})
    settings = {"measure.laminar.lag": period, "generations": 4 * paper["fig2a"].end}
    return critical, outcomes(quiet, settings, sweep={"control.gamma": strengths}, replicates=starts)


def intermittent_beyond(paper: Paper, with_sets: Scenario, numbers: pd.Series) -> list[bool]:
    """For the random sets of some runs, whether most starts are intermittent just beyond the end of control."""
    found = []
    for patches in patches_in(with_sets, numbers):
        _, runs = just_beyond(paper, with_sets.replace({"control.patches": patches}), starts=4)
        found.append((runs["regime"] == "intermittent").mean() > 0.5)
    return found
