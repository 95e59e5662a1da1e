"""The period of a run, and the time at which it reached its cycle.

The last generations suggest a period, and `cycles.py` verifies it. `tail` is as in `tail.py`, and `totals` is a ring of
the recent totals, in which generation t has the place t modulo its length.
"""

import math
from typing import NamedTuple

import numpy as np

from metachaos.model.system import System
from metachaos.statistics.cycles import verify
from metachaos.statistics.statistic import Batch, Columns, Found, Statistic
from metachaos.statistics.tail import BLUR, true_sum
from metachaos.tracer.jit import jit

SAME = 1e-9  # the relative distance from its final cycle at which a run cannot leave it again
_LATE_RETURN = 128  # generations
_SWING = 10  # times the tolerance
_ROUNDING = 1e-12  # relative differences this small are exact repeats


class Tolerances(NamedTuple):
    """For the period of one run."""

    repeat: float  # relative, as `measure.period_tolerance`
    rounding: float  # a relative difference that counts as none
    least_scale: float  # as `Setup.least_scale`
    own_units: bool  # whether the fields may have different units, as variables do


def rounding_of(system: System) -> float:
    """A formula such as cos(2 pi t / 12) repeats less exactly than a state can, because t is large."""
    return BLUR if system.has_time else _ROUNDING


class Period(Statistic):
    """Without the exponent, or with t in a formula, a period is taken as the generations suggest it."""

    columns = ("capture_time",)  # `regime.py` fills this and `period`, for the runs whose cycle attracts

    def measure(self, batch: Batch) -> Columns:
        repeats, noisy = batch.found[Found.PERIOD].astype(np.int64), batch.setup.noisy
        repeats[noisy & (repeats > 0)] = -1  # however faint the noise, nothing repeats exactly
        system, captured = batch.setup.system, batch.found[Found.CAPTURE].astype(np.int64)
        if system.has_time:  # the map may change at any time, so a calm at the end says nothing about the rest
            repeats[(repeats > 0) & (captured > batch.scenario.transient)] = -1
        columns = {
            "repeats": repeats,
            "timed": np.full(len(repeats), system.has_time),
            "stepped": np.full(len(repeats), system.has_steps),
            "noisy": noisy,
            "captured": captured,
            "cycle_exists": repeats > 0,
            "cycle_exact": np.zeros(len(repeats), bool),
            "cycle_exponent": np.full(len(repeats), np.nan),
            "rising": batch.found[Found.RISING] > 0,
            "recurrent": batch.found[Found.RECURRENT] > 0,
            "can_rotate": (_dimensions(batch) > 1) | (batch.setup.forcing > 0) | system.has_time,
        }
        runs = np.flatnonzero((repeats > 0) & ~batch.extinct.all(axis=0))
        if runs.size and batch.follows == "tangent" and not system.has_time:
            cycles = verify(batch, runs, repeats[runs])
            repeats[runs], columns["cycle_exponent"][runs] = cycles.period, cycles.exponent
            columns["cycle_exists"][runs], columns["cycle_exact"][runs] = cycles.exists, cycles.exact
        return columns


def _dimensions(batch: Batch) -> np.ndarray:
    """How many numbers each run's last state has: its living densities, of which equal patches count as one."""
    state = batch.scenario.model.state
    alive, densities = state.split(~batch.extinct), state.split(batch.state)
    equal = np.ptp(densities, axis=1) <= SAME * abs(densities).max(axis=1)
    return np.where(equal, alive.any(axis=1), alive.sum(axis=1)).sum(axis=0)


@jit
def alike(tail: np.ndarray, row: int, other: int, slots: int, distance: float) -> bool:
    """Whether two states are within a distance of each other in every slot."""
    slot = 0
    while slot < slots and abs(tail[row, slot] - tail[other, slot]) <= distance:
        slot += 1
    return slot == slots


@jit
def _gap(tail: np.ndarray, slots: int, lag: int, start: int, stop: int) -> float:
    largest = 0.0
    for row in range(start, stop):
        for slot in range(slots):
            largest = max(largest, abs(tail[row, slot] - tail[row - lag, slot]))
    return largest


@jit
def _largest(tail: np.ndarray, slots: int, start: int, stop: int) -> float:
    largest = 0.0
    for row in range(max(start, 0), stop):
        for slot in range(slots):
            largest = max(largest, abs(tail[row, slot]))
    return largest


@jit
def _hides_a_swing(tail: np.ndarray, slots: int, patches: int, lag: int, tolerance: float) -> bool:
    """Whether a field that is not dying away is far from repeating, measured by its own size."""
    end, window = len(tail), len(tail) // 3
    for first in range(0, slots, patches):
        field = tail[:, first : first + patches]
        early, late = _largest(field, patches, 0, window), _largest(field, patches, end - window, end)
        if late > early / 2 and _gap(field, patches, lag, end - window, end) > _SWING * tolerance * late:
            return True
    return False


@jit
def period(tail: np.ndarray, slots: int, debts: int, patches: int, tolerances: Tolerances) -> int:
    """The period of the cycle that the first few slots converge to. 0 if they do not repeat, -1 if they nearly do.

    The differences at a lag p must shrink from the middle third of the tail to the last, and add up, as a
    geometric series, to less than the tolerance. That sum bounds the distance to the limit. Points of the cycle
    that are no further apart than it are one point, so a slowly damped oscillation is not taken for a 2-cycle.
    The debts start in the column `debts`.
    """
    end, window = len(tail), len(tail) // 3
    scale = max(_largest(tail, slots, end - 12, end), tolerances.least_scale)  # which relative tolerances refer to
    found, tolerance = 0, tolerances.repeat
    if window < 4:
        return found
    for p in range(1, window + 1):
        if not alike(tail, end - 1, end - 1 - p, slots, tolerance * scale):
            continue
        late = _gap(tail, slots, p, end - window, end)
        if not late <= tolerance * scale:
            continue
        if not (tolerances.own_units and _hides_a_swing(tail, slots, patches, p, tolerance)):
            found = -1
        remaining = BLUR * scale
        if late > tolerances.rounding * scale:
            shrinkage = 1 - late / _gap(tail, slots, p, end - 2 * window, end - window)
            remaining = max(remaining, late * window / (p * shrinkage)) if shrinkage > 0 else math.inf
        if remaining > max(tolerance, BLUR) * scale:
            continue
        for first in range(0, slots, patches):  # a field may be too rare to show, and yet be on its way up
            debt = debts + first // patches
            now = true_sum(tail, end - 1, first, first + patches, debt, tail[end - 1, debt])
            then = true_sum(tail, end - 1 - window // p * p, first, first + patches, debt, tail[end - 1, debt])
            if now > then * (1 + tolerance) + BLUR * tolerances.least_scale:
                return -1
        for divisor in range(1, p):
            if p % divisor == 0:
                apart = _gap(tail, slots, divisor, end - window, end)
                if apart <= 20 * remaining:
                    return divisor if apart <= 4 * remaining else -1
        return p
    return found


@jit
def last_escape(
    totals: np.ndarray,
    cycle: np.ndarray,
    end: int,
    first: int,
    stop: int,
    last_event: int,
    tolerance: float,
    least: float,
) -> int:
    """The last of some generations in which the total is off its final cycle, or -1.

    `cycle` has the totals of the generations `end`, `end - 1` and so on. `least` is as `Setup.least_scale`.
    """
    mask, length = len(totals) - 1, len(cycle)
    phase, stride = (end - (stop - 1)) % length, length * (1 + 64 // length)
    while stop - stride > max(first, last_event):  # skip what lies between two exact repeats
        earlier = totals[(stop - 1 - stride) & mask]
        if not abs(earlier - cycle[phase]) <= min(SAME, tolerance) * abs(earlier):
            break
        stop -= stride
    for t in range(stop - 1, first - 1, -1):
        if not abs(totals[t & mask] - cycle[phase]) <= tolerance * max(abs(cycle[phase]), least):
            return t
        phase = phase + 1 if phase + 1 < length else 0
    return -1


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
