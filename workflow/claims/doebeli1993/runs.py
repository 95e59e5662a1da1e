"""The runs that several claims of Doebeli 1993 share."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from metachaos import Scenario, simulate, summarise
from metachaos.analysis import control_band
from metachaos.claims import NothingToMeasure, Paper, evidence

from .._guards import number

R = "growth.r"
_CAPTURED = 1e-6  # the relative distance from the equilibrium within which a run has arrived
_STARTS = 20
_LONG = 100_000  # the generations that a run must stay uncaptured to count against a rule

_ALONE: dict[str, object] = {"mutant": None, "store": {}}
_ONE_ORBIT = _ALONE | {"replicates": 1, "transient": 1000}
_EXPONENTS = _ALONE | {"replicates": 1, "transient": 5000, "generations": 20_000}

#: The settings that `captures` replaces.
CAPTURING = {
    "generations": 10_000,
    "measure": {"lyapunov": False, "capture_tolerance": _CAPTURED},
    "store": {"generations": 1},
}


def resident(paper: Paper) -> Scenario:
    """The resident of Fig 1 alone."""
    return paper["fig1"].replace(_ALONE)


def controlled(paper: Paper, rule: str, **settings: float) -> Scenario:
    """The resident of Fig 1 alone under a rule, with the mutant's control settings unless others are given."""
    control = paper["fig1"]["mutant.control"] | {"rule": rule} | ({"window": 0.01} if rule == "window" else {})
    return resident(paper).replace({"control": control} | {f"control.{key}": value for key, value in settings.items()})


def constants(paper: Paper) -> list[float]:
    """19 evenly spaced values of c inside the band of eq 5, for the resident of Fig 1."""
    band = control_band(resident(paper))
    return list(np.linspace(band.lowest, band.highest, 21)[1:-1])


def captures(scenario: Scenario, **changes: Any) -> pd.DataFrame:
    """The summary, with whether each run is `captured` at the equilibrium, and its `wait`: infinite if it is not."""
    result = simulate(scenario.replace(CAPTURING | changes))
    runs = result.summary
    equilibrium = runs[R] / number(scenario, "growth.q") if R in runs else control_band(scenario).equilibrium
    # A control can create a second equilibrium beside the one that it aims at.
    captured = (runs["regime"] == "equilibrium") & (abs(result.trajectory["total"] / equilibrium - 1) < _CAPTURED)
    return runs.assign(captured=captured, wait=runs["capture_time"].where(captured, math.inf))


def trials(scenario: Scenario, parameter: str, values: Sequence[float]) -> pd.DataFrame:
    """The `captures` of 20 starts at each value of a parameter, with their `generations`.

    A value that falls short within 10,000 generations also gets runs ten times as long, so that a slow capture is
    not taken for none.
    """

    def tried(chosen: Sequence[float], generations: int) -> pd.DataFrame:
        runs = captures(scenario, generations=generations, replicates=_STARTS, sweep={parameter: list(chosen)})
        return runs.assign(generations=generations)

    runs = tried(values, 10_000)
    working = works(runs, parameter)
    if working.all():
        return runs
    return pd.concat([runs, tried(list(working.index[~working]), _LONG)], ignore_index=True)


def works(runs: pd.DataFrame, parameter: str) -> pd.Series:
    """Whether at least 19 of 20 starts are captured, in the longest `trials` at each value of their parameter."""
    longest = runs[runs["generations"] == runs.groupby(parameter)["generations"].transform("max")]
    return longest.groupby(parameter)["captured"].sum() >= _STARTS - 1


def exponents(paper: Paper, first: float, last: float, points: int) -> pd.DataFrame:
    """The summary of the resident alone along r."""
    return summarise(paper["fig1"].replace(_EXPONENTS, sweep={R: {"from": first, "to": last, "points": points}}))


@evidence(uses=["fig1"], changes={"fig1": _ONE_ORBIT | {"generations": 20_000}})
def resident_alone(paper: Paper) -> pd.DataFrame:
    """The resident of Fig 1 alone, for 20,000 generations after a transient of 1,000."""
    return summarise(paper["fig1"])


def free_exponent(paper: Paper) -> float:
    """The Lyapunov exponent of the resident of Fig 1 alone."""
    return float(paper.table("resident_alone")["lyapunov"].iloc[0])


@evidence(uses=["fig1"], changes={"fig1": _EXPONENTS | {"sweep": {}, R: 2.7}})
def resident_by_rate(paper: Paper) -> pd.DataFrame:
    """The resident of Fig 1 alone, with r from 2.7 to 4 in steps of 0.02."""
    return exponents(paper, 2.7, 4, 66)


def chaotic_rates(paper: Paper, scan: str = "resident_by_rate") -> list[float]:
    """The values of r in a scan at which the resident alone is chaotic."""
    runs = paper.table(scan)
    rates = runs.loc[runs["regime"].isin(["chaos", "intermittent"]), R]
    if rates.empty:
        raise NothingToMeasure("the resident is chaotic at no r of the scan")
    return list(rates)


@evidence(
    uses=["fig1", "resident_by_rate"], changes={"fig1": _ONE_ORBIT | {"generations": 10_000, "sweep": {}, R: 2.7}}
)
def chaotic_orbits(paper: Paper) -> pd.DataFrame:
    """10,000 generations of the resident of Fig 1 alone, at each chaotic r.

    `below` is the share of them with a density under the equilibrium, and `closest` is the least distance from it.
    """
    q = number(paper["fig1"], "growth.q")
    result = simulate(paper["fig1"].replace(sweep={R: chaotic_rates(paper)}))
    runs, orbits = result.summary.set_index("run"), result.trajectory.set_index("run")
    deviations = orbits["total"] - orbits.index.map(runs[R] / q)
    return runs.assign(below=(deviations < 0).groupby("run").mean(), closest=deviations.abs().groupby("run").min())


def published_and_by_rate(paper: Paper, scenario: Scenario, generations: int) -> pd.DataFrame:
    """The `captures` of a scenario as it is, and its `trials` at each chaotic r. `ensemble` tells them apart."""
    published = captures(scenario, generations=generations).assign(generations=generations, ensemble="published")
    by_rate = trials(scenario, R, chaotic_rates(paper)).assign(ensemble="by rate")
    return pd.concat([by_rate, published], ignore_index=True)


def published_and_working(runs: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """From a table of `published_and_by_rate`: the published runs, and whether the control `works` at each r."""
    return runs[runs["ensemble"] == "published"], works(runs[runs["ensemble"] == "by rate"], R)


@evidence(uses=["fig1"], changes={"fig1": _EXPONENTS | {"sweep": {}, R: 2.7}})
def resident_by_wide_rate(paper: Paper) -> pd.DataFrame:
    """The resident of Fig 1 alone, with r from 2.7 to 6 in steps of 0.1."""
    return exponents(paper, 2.7, 6, 34)


def wide_search(paper: Paper, scenario: Scenario, control: str, sweep: dict[str, list[float]]) -> pd.DataFrame:
    """The `captures` of 4 long runs at each chaotic r up to 6, with five multipliers across the band of eq 5."""
    grid = {R: chaotic_rates(paper, "resident_by_wide_rate"), f"{control}.multiplier": [-0.9, -0.5, 0, 0.5, 0.9]}
    return captures(scenario, generations=_LONG, replicates=4, sweep=grid | sweep)
