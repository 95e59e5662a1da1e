"""The runs that several claims of Doebeli 1993 share."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from metachaos import Scenario, simulate, summarise
from metachaos.analysis import control_band
from metachaos.claims import Paper, shared

R = "growth.r"
_CAPTURED = 1e-6  # the relative distance from the equilibrium within which a run has arrived
_STARTS = 20
_LONG = 100_000  # the generations that a run must stay uncaptured to count against a rule


def resident(paper: Paper) -> Scenario:
    """The resident of Fig 1 alone."""
    return paper["fig1"].replace(mutant=None, store={})


def controlled(paper: Paper, rule: str, **settings: float) -> Scenario:
    """The resident of Fig 1 alone under a rule, with the mutant's control settings unless others are given."""
    control = paper["fig1"]["mutant.control"] | {"rule": rule} | ({"window": 0.01} if rule == "window" else {})
    return resident(paper).replace({"control": control} | {f"control.{key}": value for key, value in settings.items()})


def captures(scenario: Scenario, generations: int = 10_000, **changes: Any) -> pd.DataFrame:
    """The summary, with whether each run is `captured` at the equilibrium, and its `wait`: infinite if it is not."""
    measure = {"lyapunov": False, "capture_tolerance": _CAPTURED}
    result = simulate(scenario.replace(generations=generations, measure=measure, store={"generations": 1}, **changes))
    runs = result.summary
    equilibrium = runs[R] / scenario["growth.q"] if R in runs else control_band(scenario).equilibrium
    # A control can create a second equilibrium beside the one that it aims at.
    captured = (runs["regime"] == "equilibrium") & (abs(result.trajectory["total"] / equilibrium - 1) < _CAPTURED)
    return runs.assign(captured=captured, wait=runs["capture_time"].where(captured, math.inf))


def exponents(paper: Paper, first: float, last: float, points: int) -> pd.DataFrame:
    """The summary of the resident alone along r."""
    sweep = {R: {"from": first, "to": last, "points": points}}
    return summarise(resident(paper).replace(replicates=1, transient=5000, generations=20_000, sweep=sweep))


@shared
def chaotic_rates(paper: Paper) -> list[float]:
    """The values of r from 2.7 to 4, in steps of 0.02, at which the resident alone is chaotic."""
    runs = exponents(paper, 2.7, 4, 66)
    return list(runs.loc[runs["regime"].isin(["chaos", "intermittent"]), R])


@shared
def free_orbits(paper: Paper) -> pd.DataFrame:
    """N - N* in 10,000 generations of the resident alone, with a row for each of the chaotic rates."""
    rates = np.array(chaotic_rates(paper))
    scenario = resident(paper).replace(replicates=1, transient=1000, generations=10_000, sweep={R: rates})
    totals = simulate(scenario).trajectory["total"].to_numpy().reshape(len(rates), -1)
    return pd.DataFrame(totals - rates[:, None] / scenario["growth.q"], index=rates)


def free_exponent(paper: Paper) -> float:
    """The Lyapunov exponent of the resident of Fig 1 alone."""
    scenario = resident(paper).replace(replicates=1, transient=1000, generations=20_000)
    return float(summarise(scenario)["lyapunov"].iloc[0])


def constants(paper: Paper) -> list[float]:
    """19 evenly spaced values of c inside the band of eq 5, for the resident of Fig 1."""
    band = control_band(resident(paper))
    return list(np.linspace(band.lowest, band.highest, 21)[1:-1])


def works(scenario: Scenario, parameter: str, values: Sequence[float]) -> pd.Series:
    """Whether at least 19 of 20 starts are captured, at each value of a parameter.

    A value that falls short within 10,000 generations is judged by runs ten times as long, so that a slow capture is
    not taken for none.
    """

    def tried(chosen: Sequence[float], generations: int) -> pd.Series:
        runs = captures(scenario, generations, replicates=_STARTS, sweep={parameter: list(chosen)})
        return runs.groupby(parameter)["captured"].sum() >= _STARTS - 1

    working = tried(values, 10_000)
    if not working.all():
        working[~working] = tried(list(working.index[~working]), _LONG)
    return working
