"""What a run that has no period does instead: whether it grows, declines or spreads, or keeps returning."""

import math

import numpy as np

from metachaos.scenario.problem import Problem
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.growth_rate import SECOND_HALF, forgets, growth_rate
from metachaos.statistics.marks import SEGMENTS, History
from metachaos.statistics.statistic import OF_THE_REGIME, Batch, Census, Columns, End, Statistic
from metachaos.statistics.tail import SAME, drifting, remembered_from, spreading
from metachaos.tracer.arithmetic import log, where
from metachaos.tracer.jit import jit

_BOUNDED_DOUBLINGS = 12  # within which a tangent may be one that neither grows nor shrinks
_LATE_RETURN = 128  # generations
_LEVELLED = 0.1  # the share of the total's logarithmic change that is left in the second half


class Recurrence(Statistic):
    """It has no column of its own, but `regime.py` judges by it."""

    place = 35  # after `Totals`, whose range it reads
    decides = OF_THE_REGIME
    tallies = ("earlier low", "earlier high", "returned")
    findings = ("drifting", "spreading", "recurrent")

    def start(self, scenario: Scenario, problem: Problem) -> dict[str, float | np.ndarray]:
        return {"earlier low": -math.inf, "earlier high": math.inf}

    def accumulate(self, census: Census) -> None:
        """Whether the total, in the last eighth of the run, comes back to the range that it had in the first five."""
        block, tally, t, now = census.block, census.tally, census.t, census.total
        with block.only_if(t >= census.earlier_stop):
            with block.only_if(t < census.earlier_stop + 1):
                tally["earlier low"], tally["earlier high"] = tally["lowest"], tally["highest"]
            with block.only_if(t >= census.latest_from):
                within = (now >= tally["earlier low"]) & (now <= tally["earlier high"])
                tally["returned"] = where(within, 1.0, tally["returned"])

    @staticmethod
    def read_end(end: End) -> None:
        course, found = end.course, end.found
        if found["lag"] > 0:
            return
        found["drifting"] = drifting(end.tail, course.slots, course.patches)
        found["spreading"] = spreading(end.tail, course.slots, course.patches)
        doublings = end.marks[SEGMENTS, History.DOUBLINGS.value] - end.marks[0, History.DOUBLINGS.value]
        if course.follows_vector and abs(doublings) <= _BOUNDED_DOUBLINGS:
            found["recurrent"] = recurrent(end.totals, max(remembered_from(end), course.transient), course.end)

    def measure(self, batch: Batch) -> Columns:
        found, system = batch.found, batch.problem.system
        wraps = system.growth.equation.formulas.has_remainder  # so that one variable can be an angle
        return {
            "returns": (batch.tally["returned"] > 0) & (found["drifting"] == 0) & (found["spreading"] == 0),
            "total_returns": batch.tally["returned"] > 0,
            "spreading": found["spreading"] > 0,
            **_trend(batch),
            "recurrent": batch.found["recurrent"] > 0,
            "can_rotate": (_dimensions(batch) > 1) | (batch.problem.forcing > 0) | system.has_time | wraps,
        }


def _trend(batch: Batch) -> Columns:
    """The growth rate of the total if it has a trend, or else 0. Without chance, the second half tells it best."""
    sizes = log(batch.marks[History.TOTAL])
    whole, late = growth_rate(batch, sizes), growth_rate(batch, sizes, SECOND_HALF)
    positive = np.isfinite(sizes).all(axis=0)
    levelled = positive & (np.ptp(sizes[SECOND_HALF], axis=0) < _LEVELLED * abs(sizes[-1] - sizes[0]))
    rate, error = np.where(batch.problem.noisy, whole, late)
    wanders = ~forgets(sizes) & ~levelled & positive
    clear = (wanders & (abs(rate) > 2 * error)) | (batch.tally["returned"] == 0)
    return {
        "trend": np.where(clear & ~levelled & np.isfinite(rate), rate, 0),
        "wanders": wanders & batch.problem.noisy,
        "level": np.where(levelled & ~forgets(sizes), batch.marks[History.TOTAL][-1], np.nan),
    }


def _dimensions(batch: Batch) -> np.ndarray:
    """How many numbers each run's last state has: its living densities, of which equal patches count as one."""
    state = batch.scenario.model.state
    alive, densities = state.split(~batch.extinct), state.split(batch.state)
    equal = np.ptp(densities, axis=1) <= SAME * abs(densities).max(axis=1)
    return np.where(equal, alive.any(axis=1), alive.sum(axis=1)).sum(axis=0)


@jit
def _extent(totals: np.ndarray, lag: int, first: int, stop: int) -> float:
    """The range of some totals, or with a lag that of their changes over it."""
    mask, low, high = len(totals) - 1, math.inf, -math.inf
    for t in range(first, stop):
        value = totals[t & mask] - totals[(t - lag) & mask] if lag else totals[t & mask]
        low, high = min(low, value), max(high, value)
    return high - low


@jit
def recurrent(totals: np.ndarray, first: int, stop: int) -> bool:
    """Whether the total keeps its range, and returns ever closer to where it was without repeating.

    The closest return must come late, or else its gap must keep its width, unlike that on the way to a long cycle.
    """
    mask, third = len(totals) - 1, (stop - first) // 3
    swing = _extent(totals, 0, first, first + third)
    if not abs(_extent(totals, 0, stop - third, stop) - swing) <= 0.02 * swing:
        return False
    closest, lag = math.inf, 0
    for earlier in range(1, 2 * third):
        distance = 0.0
        for t in range(stop - 4, stop):
            distance = max(distance, abs(totals[t & mask] - totals[(t - earlier) & mask]))
        if distance < closest:
            closest, lag = distance, earlier
    if closest <= SAME * swing:
        return False
    if lag > _LATE_RETURN:
        return True
    middle = (first + lag + stop) // 2
    early, late = _extent(totals, lag, first + lag, middle), _extent(totals, lag, middle, stop)
    return 0.7 * early < late < 1.4 * early
