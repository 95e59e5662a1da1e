"""The mean, spread and range of the total density."""

import math

import numpy as np

from metachaos.scenario.problem import Problem
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import OF_THE_REGIME, Batch, Census, Columns, Statistic
from metachaos.tracer.arithmetic import maximum, minimum, where


class Totals(Statistic):
    """Sums are of departures from the first total, so that a tiny spread is not lost in the squares."""

    place = 30
    decides = OF_THE_REGIME
    columns = ("mean_total", "sd_total", "min_total", "max_total")
    tallies = ("first", "departures", "squares", "lowest", "highest")

    def start(self, scenario: Scenario, problem: Problem) -> dict[str, float | np.ndarray]:
        return {"first": math.inf, "lowest": math.inf, "highest": -math.inf}

    def accumulate(self, census: Census) -> None:
        tally, now = census.tally, census.total
        tally["first"] = where(tally["first"] < math.inf, tally["first"], now)
        departure = now - tally["first"]
        tally["departures"] += departure
        tally["squares"] += departure * departure
        tally["lowest"] = minimum(now, tally["lowest"])
        tally["highest"] = maximum(now, tally["highest"])

    def measure(self, batch: Batch) -> Columns:
        tally = {name: np.where(batch.finite, batch.tally[name], np.nan) for name in self.tallies}
        count = batch.scenario.generations
        return {
            "mean_total": tally["first"] + tally["departures"] / count,
            "sd_total": spread_of(tally["departures"], tally["squares"], count),
            "min_total": tally["lowest"],
            "max_total": tally["highest"],
        }


def spread_of(departures: np.ndarray, squares: np.ndarray, count: int) -> np.ndarray:
    """The standard deviation, from the sums of some departures from a constant and of their squares."""
    shift = departures / count
    return np.sqrt(np.maximum(squares / count - shift * shift, 0))
