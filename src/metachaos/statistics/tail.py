"""Read the last generations of one run, which are an array [generation, slots and then debts]."""

import math

import numpy as np

from metachaos.statistics.statistic import End
from metachaos.tracer.jit import jit

BLUR = 1e-8  # how far an exact repeat may still be from its limit, if it approaches slowly
SAME = 1e-9  # the relative distance from its final cycle at which a run cannot leave it again
EXACT = 1e-12  # relative differences this small are exact repeats
_AHEAD = 1e-6  # of the densest patch


@jit
def remembered_from(end: End) -> int:
    """The first generation that the rings still have."""
    return max(end.course.start, end.course.end + 1 - len(end.totals))


@jit
def lasting(tail: np.ndarray) -> int:
    """For how many of the last generations something must hold to count as lasting: a third, and two at least."""
    return max(len(tail) // 3, min(len(tail), 2))


@jit
def alike(state: np.ndarray, other: np.ndarray, slots: int, distance: float) -> bool:
    """Whether two states are within a distance of each other in each of their first slots."""
    slot = 0
    while slot < slots and abs(state[slot] - other[slot]) <= distance:
        slot += 1
    return slot == slots


@jit
def true_sum(tail: np.ndarray, row: int, first: int, stop: int, debt: int, unit: float) -> float:
    """The size of some slots of one field, in units of 2^-unit."""
    size = 0.0
    for slot in range(first, stop):
        size += abs(tail[row, slot])
    owed = tail[row, debt] - unit
    return size if owed == 0 else math.ldexp(size, int(max(-4000.0, min(4000.0, -owed))))


@jit
def rising(tail: np.ndarray, first: int, stop: int, debt: int) -> bool:
    """Whether the sum of some slots is higher throughout the last third of the tail than ever in the first."""
    third, unit = max(len(tail) // 3, 1), tail[len(tail) - 1, debt]
    early, late = 0.0, math.inf
    for row in range(third):
        early = max(early, true_sum(tail, row, first, stop, debt, unit))
        late = min(late, true_sum(tail, len(tail) - 1 - row, first, stop, debt, unit))
        if not late > early * (1 + BLUR):
            return False
    return True


@jit
def drifting(tail: np.ndarray, slots: int, patches: int) -> bool:
    """Whether the largest field is rising or falling."""
    first, largest = 0, 0.0
    for start in range(0, slots, patches):
        size = true_sum(tail, len(tail) - 1, start, start + patches, slots + start // patches, 0.0)
        if size > largest:
            first, largest = start, size
    debt = slots + first // patches
    return rising(tail, first, first + patches, debt) or rising(tail[::-1], first, first + patches, debt)


@jit
def spreading(tail: np.ndarray, slots: int, patches: int) -> bool:
    """Whether a field is rising in a patch in which it was far rarer than in another, as it is ahead of a front."""
    for first in range(0, slots, patches):
        largest = 0.0
        for slot in range(first, first + patches):
            largest = max(largest, abs(tail[len(tail) // 3, slot]))
        for slot in range(first, first + patches):
            ahead = abs(tail[len(tail) // 3, slot]) < _AHEAD * largest
            if ahead and rising(tail, slot, slot + 1, slots + first // patches):
                return True
    return False
