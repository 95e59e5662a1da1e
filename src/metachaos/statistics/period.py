"""The period of a run. Its last generations suggest one, and `verification.py` verifies it."""

import math

import numpy as np

from metachaos.scenario.problem import Problem
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.edges import has_whole_animals
from metachaos.statistics.statistic import OF_THE_CYCLE, OF_THE_REGIME, Batch, Columns, Cycles, End, Statistic
from metachaos.statistics.tail import BLUR, EXACT, alike, true_sum
from metachaos.statistics.verification import verify
from metachaos.tracer.jit import jit

_SWING = 10  # times the tolerance


class Period(Statistic):
    """`regime.py` fills the column, for the runs whose cycle attracts."""

    place = 20
    decides = (*OF_THE_REGIME, *OF_THE_CYCLE)
    findings = (
        "period_tolerance",
        "rounding",  # a relative difference that counts as none
        "own_units",  # whether the fields may have different units, as named variables do
        "own_total",
        "least_tail",  # that shows three periods of any forcing, since the calm between two pulses is no equilibrium
        "lag",  # at which the tail repeats; 0 if it does not, and -1 if it nearly does
        "period",  # the same, but -1 if the tail is too short to believe it
    )

    def start(self, scenario: Scenario, problem: Problem) -> dict[str, float | np.ndarray]:
        return {
            "period_tolerance": scenario.measure.period_tolerance,
            # A formula such as cos(2 pi t / 12) repeats less exactly than a state can, because t is large.
            "rounding": BLUR if problem.system.has_time else EXACT,
            "own_units": problem.system.state.variables_are_named,
            "own_total": problem.system.growth.equation.has_own_total,
            "least_tail": 3 * problem.forcing,
        }

    @staticmethod
    def read_end(end: End) -> None:
        lag = _repeating_lag(end)
        if lag > 0 and end.found["own_total"] and not end.course.has_invader and not _total_repeats(end, lag):
            lag = -1
        end.found["lag"] = lag
        end.found["period"] = -1 if lag > 0 and len(end.tail) < end.found["least_tail"] else lag

    def measure(self, batch: Batch) -> Columns:
        cycles, system = batch.cycles, batch.problem.system
        return {
            "repeats": cycles.period,
            "cycle_exists": cycles.exists,
            "cycle_exact": cycles.exact,
            "cycle_exponent": cycles.exponent,
            "timed": np.full(len(cycles.period), system.has_time),
            "stepped": has_whole_animals(batch) | system.has_steps,
            "noisy": batch.problem.noisy,
        }


def cycles_of(batch: Batch) -> Cycles:
    """The cycle of each run. Without the exponent, or with t in a formula, it is taken as the tail suggests it."""
    periods, timed = batch.found["period"].astype(np.int64), batch.problem.system.has_time
    doubtful = batch.problem.noisy  # however faint the noise, nothing repeats exactly
    if timed:  # the map may change at any time, so a calm at the end says nothing about the rest
        doubtful = doubtful | (batch.found["captured"] > batch.end - batch.scenario.generations)
    periods[doubtful & (periods > 0)] = -1
    cycles = Cycles(
        periods > 0, np.zeros(len(periods), bool), periods, np.full(len(periods), np.nan), batch.state.copy()
    )
    runs = np.flatnonzero(cycles.exists & ~batch.extinct.all(axis=0) & ~has_whole_animals(batch))
    if runs.size and batch.follows == "tangent" and not timed:
        for of_all, verified in zip(cycles, verify(batch, runs, periods[runs]), strict=True):
            of_all[..., runs] = verified
    return cycles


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
def _hides_a_swing(run: End, lag: int) -> bool:
    """Whether a variable that is not dying away rises over a lag, by much for its own size."""
    if not run.found["own_units"] or run.course.has_invader:
        return False
    tail, patches = run.tail, run.course.patches
    end, window = len(tail), len(tail) // 3
    for first in range(0, run.course.watched, patches):
        field = tail[:, first : first + patches]
        early, late = _largest(field, patches, 0, window), _largest(field, patches, end - window, end)
        allowed = _SWING * run.found["period_tolerance"] * late + BLUR * run.least_scale
        for row in range(end - window, end if late > early / 2 else 0):
            for patch in range(patches):
                if field[row, patch] - field[row - lag, patch] > allowed:
                    return True
    return False


@jit
def _total_repeats(run: End, lag: int) -> bool:
    """Whether a total of the user's repeats by its own size, since it may be a small part of the state."""
    end, mask, window = run.course.end, len(run.totals) - 1, len(run.tail) // 3
    size, change = run.least_scale, 0.0
    for t in range(end + 1 - window, end + 1):
        size = max(size, abs(run.totals[t & mask]))
        change = max(change, abs(run.totals[t & mask] - run.totals[(t - window // lag * lag) & mask]))
    rounding = EXACT * _largest(run.tail, run.course.slots, len(run.tail) - 1, len(run.tail))
    return change <= _SWING * run.found["period_tolerance"] * size + rounding


@jit
def _repeating_lag(run: End) -> int:
    """The period of the cycle that the watched slots converge to. 0 if they do not repeat, -1 if they nearly do.

    The differences at a lag p must shrink from the middle third of the tail to the last, and add up, as a
    geometric series, to less than the tolerance. That sum bounds the distance to the limit. Points of the cycle
    that are no further apart than it are one point, so a slowly damped oscillation is not taken for a 2-cycle.
    """
    tail, slots, patches = run.tail, run.course.watched, run.course.patches
    end, window = len(tail), len(tail) // 3
    scale = max(_largest(tail, slots, end - 12, end), run.least_scale)  # which relative tolerances refer to
    found, tolerance = 0, run.found["period_tolerance"]
    if window < 4:
        return found
    for p in range(1, window + 1):
        if not alike(tail[end - 1], tail[end - 1 - p], slots, tolerance * scale):
            continue
        late = _gap(tail, slots, p, end - window, end)
        if not late <= tolerance * scale:
            continue
        if _hides_a_swing(run, p):
            continue
        found = -1
        remaining = BLUR * scale
        if late > run.found["rounding"] * scale:
            shrinkage = 1 - late / _gap(tail, slots, p, end - 2 * window, end - window)
            remaining = max(remaining, late * window / (p * shrinkage)) if shrinkage > 0 else math.inf
        if remaining > max(tolerance, BLUR) * scale:
            continue
        for first in range(
            0, 0 if run.course.has_invader else slots, patches
        ):  # a field may be too rare to show, and yet be on its way up
            debt = run.course.slots + first // patches
            now = true_sum(tail, end - 1, first, first + patches, debt, tail[end - 1, debt])
            then = true_sum(tail, end - 1 - window // p * p, first, first + patches, debt, tail[end - 1, debt])
            if now > then * (1 + tolerance) + BLUR * run.least_scale:
                return -1
        for divisor in range(1, p):
            if p % divisor == 0 and not _hides_a_swing(run, divisor):
                apart = _gap(tail, slots, divisor, end - window, end)
                if apart <= 20 * remaining:
                    return divisor if apart <= 4 * remaining else -1
        return p
    return found
