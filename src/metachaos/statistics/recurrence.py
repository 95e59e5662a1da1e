"""What a run that has no period does instead: whether it still rises, or winds round a torus."""

import math

import numpy as np

from metachaos.statistics.marks import SEGMENTS, History
from metachaos.statistics.statistic import Batch, Columns, End, Statistic
from metachaos.statistics.tail import SAME, growing, remembered_from
from metachaos.tracer.jit import jit

_BOUNDED_DOUBLINGS = 12  # within which a tangent may be one that neither grows nor shrinks
_LATE_RETURN = 128  # generations


class Recurrence(Statistic):
    """It has no column of its own, but `regime.py` judges by it."""

    place = 22
    findings = ("rising", "recurrent")

    @staticmethod
    def read_end(end: End) -> None:
        course, found = end.course, end.found
        if found["lag"] > 0:
            return
        found["rising"] = growing(end.tail, course.slots, course.patches)
        doublings = end.marks[SEGMENTS, History.DOUBLINGS.value] - end.marks[0, History.DOUBLINGS.value]
        if course.follows_vector and abs(doublings) <= _BOUNDED_DOUBLINGS:
            found["recurrent"] = recurrent(end.totals, max(remembered_from(end), course.transient), course.end)

    def measure(self, batch: Batch) -> Columns:
        return {
            "rising": batch.found["rising"] > 0,
            "recurrent": batch.found["recurrent"] > 0,
            "can_rotate": (_dimensions(batch) > 1) | (batch.problem.forcing > 0) | batch.problem.system.has_time,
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
