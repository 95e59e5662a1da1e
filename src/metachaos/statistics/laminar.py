"""Laminar phases: stretches in which the total stays close to what it was some generations before."""

import numpy as np

from metachaos.scenario.problem import Problem
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import OF_THE_REGIME, Batch, Census, Columns, Statistic
from metachaos.tracer.arithmetic import maximum, minimum, where


class LaminarPhases(Statistic):
    """The share of the time in them, and the lengths of those that ended."""

    place = 60
    decides = OF_THE_REGIME
    columns = ("laminar_share", "laminar_phases", "laminar_mean_length", "laminar_sd_length", "laminar_max_length")
    tallies = (
        *("tolerance", "min_length", "burst"),  # the settings
        "quiet",  # the length of the current quiet stretch
        *("phases", "lengths", "squared_lengths", "longest"),  # of the finished phases
        "bursts",  # positive once a generation far from quiet has followed a finished phase
    )

    def start(self, scenario: Scenario, problem: Problem) -> dict[str, float | np.ndarray]:
        laminar = scenario.measure.laminar
        return {"tolerance": laminar.tolerance, "min_length": laminar.min_length, "burst": laminar.burst}

    def accumulate(self, census: Census) -> None:
        tally, now, block = census.tally, census.total, census.block
        with block.only_if(census.t >= census.lag):
            change, stretch = abs(now - census.earlier_total(census.t - census.lag)), tally["quiet"]
            size = abs(now)  # a total of the user's may be negative
            allowed = tally["tolerance"] * size
            ends = (change > allowed) & (stretch >= tally["min_length"])
            tally["quiet"] = where((change <= allowed) & (size > 0.0), stretch + 1.0, 0.0)
            with block.only_if(ends.anywhere()):
                finished = where(ends, stretch, 0.0)
                tally["phases"] += minimum(finished, 1.0)
                tally["lengths"] += finished
                tally["squared_lengths"] += finished * finished
                tally["longest"] = maximum(finished, tally["longest"])
            tally["bursts"] += where(change > tally["burst"] * size, tally["phases"], 0.0)

    def measure(self, batch: Batch) -> Columns:
        tally, scenario, laminar = batch.tally, batch.scenario, batch.scenario.measure.laminar
        phases, mean = tally["phases"], tally["lengths"] / tally["phases"]
        unfinished = np.where(tally["quiet"] >= laminar.min_length, tally["quiet"], 0)
        compared = scenario.end - max(scenario.transient, laminar.lag)
        variance = np.maximum(tally["squared_lengths"] - phases * mean * mean, 0) / (phases - 1)
        return {
            "laminar_share": (tally["lengths"] + unfinished) / max(compared, 1),
            "laminar_phases": phases.astype(np.int64),
            "laminar_mean_length": mean,
            "laminar_sd_length": np.sqrt(variance),
            "laminar_max_length": np.where(phases > 0, tally["longest"], np.nan),
            "burst": tally["bursts"] > 0,
            # A schedule that repeats within the lag changes nothing over it, and so makes no burst.
            "forced": laminar.lag % np.maximum(batch.problem.forcing, 1) != 0,
        }
