"""What the last generations of a run say about it. `tail` is one run's [generation, slots then debts]."""

import math
from typing import Any

from metachaos.tracer.jit import jit

Array = Any

_ROUNDING = 1e-12  # relative differences this small are exact repeats
_BLUR = 1e-8  # how far an exact repeat may still be from its limit, if it approaches slowly


@jit
def alike(tail: Array, row: int, other: int, slots: int, distance: float) -> bool:
    """Whether two states are within a distance of each other in every slot."""
    slot = 0
    while slot < slots and abs(tail[row, slot] - tail[other, slot]) <= distance:
        slot += 1
    return slot == slots


@jit
def _gap(tail: Array, slots: int, lag: int, start: int, stop: int) -> float:
    largest = 0.0
    for row in range(start, stop):
        for slot in range(slots):
            largest = max(largest, abs(tail[row, slot] - tail[row - lag, slot]))
    return largest


@jit
def _scale(tail: Array, slots: int) -> float:
    """The largest recent density, which relative tolerances refer to."""
    largest = 0.0
    for row in range(max(len(tail) - 12, 0), len(tail)):
        for slot in range(slots):
            largest = max(largest, tail[row, slot])
    return largest


@jit
def _true(tail: Array, row: int, first: int, stop: int, debt: int, unit: float) -> float:
    """The sum of some slots of one phenotype, in units of 2^-unit."""
    size = 0.0
    for slot in range(first, stop):
        size += tail[row, slot]
    owed = tail[row, debt] - unit
    return size if owed == 0 else math.ldexp(size, int(max(-4000.0, min(4000.0, -owed))))


@jit
def _rising(tail: Array, first: int, stop: int, debt: int) -> bool:
    """Whether the sum of some slots is higher throughout the last third of the tail than ever in the first."""
    third, unit = max(len(tail) // 3, 1), tail[len(tail) - 1, debt]
    early, late = 0.0, math.inf
    for row in range(third):
        early = max(early, _true(tail, row, first, stop, debt, unit))
        late = min(late, _true(tail, len(tail) - 1 - row, first, stop, debt, unit))
        if not late > early * (1 + _BLUR):
            return False
    return True


@jit
def growing(tail: Array, slots: int, patches: int) -> bool:
    """Whether the commoner phenotype is rising, as one that grows without bound does."""
    lead = 0.0
    for patch in range(patches):
        lead += tail[len(tail) - 1, slots - patches + patch] - tail[len(tail) - 1, patch]
    first = slots - patches if lead > 0 else 0
    return _rising(tail, first, first + patches, slots + first // patches)


@jit
def extinct(tail: Array, slot: int, debt: int, threshold: float) -> bool:
    """Whether a density stays at or below the threshold for the last third of the tail, and is not recovering."""
    late = tail[len(tail) - max(len(tail) // 3, min(len(tail), 2)) :]
    for row in range(len(late)):
        if not _true(late, row, slot, slot + 1, debt, 0.0) <= threshold:
            return False
    return not _rising(late, slot, slot + 1, debt)


@jit
def period(tail: Array, slots: int, patches: int, tolerance: float) -> int:
    """The period of the cycle that the whole state converges to. 0 if it does not repeat, -1 if it nearly does.

    The differences at a lag p must shrink from the middle third of the tail to the last, and add up, as a
    geometric series, to less than the tolerance. That sum bounds the distance to the limit. Points of the cycle
    that are no further apart than it are one point, so a slowly damped oscillation is not taken for a 2-cycle.
    """
    end, window, scale = len(tail), len(tail) // 3, _scale(tail, slots)
    found = 0
    for p in range(1, window + 1 if window >= 4 else 0):
        if not alike(tail, end - 1, end - 1 - p, slots, tolerance * scale):
            continue
        late = _gap(tail, slots, p, end - window, end)
        if not late <= tolerance * scale:
            continue
        found, remaining = -1, _BLUR * scale
        if late > _ROUNDING * scale:
            shrinkage = 1 - late / _gap(tail, slots, p, end - 2 * window, end - window)
            remaining = max(remaining, late * window / (p * shrinkage)) if shrinkage > 0 else math.inf
        if remaining > max(tolerance, _BLUR) * scale:
            continue
        for first in range(0, slots, patches):  # a phenotype may be too rare to show, and yet be on its way up
            debt = slots + first // patches
            now = _true(tail, end - 1, first, first + patches, debt, tail[end - 1, debt])
            then = _true(tail, end - 1 - window // p * p, first, first + patches, debt, tail[end - 1, debt])
            if now > then * (1 + tolerance):
                return -1
        for divisor in range(1, p):
            if p % divisor == 0:
                apart = _gap(tail, slots, divisor, end - window, end)
                if apart <= 20 * remaining:
                    return divisor if apart <= 4 * remaining else -1
        return p
    return found
