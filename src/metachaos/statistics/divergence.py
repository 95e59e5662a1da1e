"""When a run stopped having finite densities, and why."""

import math
from typing import Any

import numpy as np

from metachaos.scenario.problem import Problem
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import OF_THE_CYCLE, OF_THE_REGIME, Batch, Columns, Statistic


class Divergence(Statistic):
    """The first generation whose total is not finite."""

    place = 900
    decides = (*OF_THE_REGIME, *OF_THE_CYCLE)
    columns = ("diverged_at",)
    tallies = (  # set by the kernel
        "negative",  # once some offspring have been negative
        "lost",  # the first sum of the variables that was not finite
    )
    findings = ("diverged_at", "overflowed")

    def start(self, scenario: Scenario, problem: Problem) -> dict[str, float | np.ndarray]:
        return {"diverged_at": -1}

    @staticmethod
    def watch(found: Any, totals: np.ndarray, first: int, stop: int) -> None:
        mask = len(totals) - 1
        if found["diverged_at"] < 0 and not abs(totals[(stop - 1) & mask]) < math.inf:
            while abs(totals[first & mask]) < math.inf:
                first += 1
            found["diverged_at"] = first
            found["overflowed"] = abs(totals[first & mask]) == math.inf

    def measure(self, batch: Batch) -> Columns:
        return {
            "finite": batch.finite,
            "diverged_at": np.ma.masked_array(batch.found["diverged_at"].astype(np.int64), batch.finite),
            "overflowed": batch.found["overflowed"] > 0,
            "negative": batch.tally["negative"] > 0,
            "draws_counts": np.full(len(batch.finite), batch.problem.system.has_counts),
        }
