"""The growth rate of a size that was marked at the boundaries of the segments of measured generations."""

import math
from typing import NamedTuple

import numpy as np

from metachaos.statistics.marks import SEGMENTS, History
from metachaos.statistics.statistic import Batch, ordered_sum
from metachaos.tracer.arithmetic import log
from metachaos.tracer.portable import LN2

WHOLE_RUN, FIRST_HALF, SECOND_HALF = slice(None), slice(SEGMENTS // 2 + 1), slice(SEGMENTS // 2, None)

_FORGETFUL = 0.6
_TURNING = 6  # standard errors
_CRASH = 10.0  # a fall in the logarithm of a population
_LONG_RUN = 100  # generations


class Rate(NamedTuple):
    """A natural logarithm per generation, with the standard error of its means over the segments."""

    value: np.ndarray
    error: np.ndarray

    @property
    def is_positive(self) -> np.ndarray:
        """Whether it is so by more than twice its error."""
        return self.value > 2 * self.error


def log_sizes(norm: np.ndarray, doublings: np.ndarray) -> np.ndarray:
    """The logarithm of a size at each boundary, apart from a constant."""
    return log(norm) + (doublings - doublings[:1]) * LN2


def growth_rate(batch: Batch, sizes: np.ndarray, part: slice = WHOLE_RUN) -> Rate:
    """The rate from logarithmic sizes [boundary, run]. The error is NaN if there is only one segment."""
    generation, sizes = batch.marks[len(History)][part], sizes[part]
    lengths, span = np.diff(generation, axis=0), generation[-1] - generation[0]
    vanished = sizes[-1] == -math.inf
    rate = np.where(vanished, -math.inf, (sizes[-1] - sizes[0]) / span)
    residuals = np.diff(sizes, axis=0) - rate * lengths
    squares = ordered_sum(np.where(lengths > 0, residuals * residuals / lengths, 0))
    freedom = np.count_nonzero(lengths, axis=0) - 1
    error = np.where(vanished, 0, np.sqrt(squares / np.where(freedom > 0, freedom, np.nan) / span))
    return Rate(np.where(batch.finite, rate, np.nan), np.where(batch.finite, error, np.nan))


def was_turning(batch: Batch, sizes: np.ndarray) -> np.ndarray:
    """Whether a vector grew far differently in the first half, as one does until it has found its direction."""
    early, late = (growth_rate(batch, sizes, half) for half in (FIRST_HALF, SECOND_HALF))
    return abs(early.value - late.value) > _TURNING * late.error


def forgets(sizes: np.ndarray) -> np.ndarray:
    """Whether logarithmic sizes vary about one level.

    A population that is regulated forgets its size from one boundary to the next. One that dies or grows does not, so
    its changes are small against its spread (von Neumann 1941). The ratio of the two is near 2, and near 0.
    """
    changes, departures = np.diff(sizes, axis=0), sizes - ordered_sum(sizes) / len(sizes)
    return ordered_sum(changes * changes) >= _FORGETFUL * ordered_sum(departures * departures)


def followed_sizes(batch: Batch) -> np.ndarray:
    """The logarithmic sizes of the vector that a batch follows: a perturbation, or an invader.

    A mutant falls and rises with a resident that persists, and a perturbation with one that crashes. In the long run
    that cancels, so dividing by the resident only removes noise.
    """
    sizes, state = log_sizes(batch.marks[History.NORM], batch.marks[History.DOUBLINGS]), batch.scenario.model.state
    if state.signed:  # a sum of signed values is no population
        return sizes
    population = log_sizes(batch.marks[History.RESIDENT_NORM], batch.marks[History.RESIDENT_DOUBLINGS])
    extinct = batch.extinct[state.resident_slots].all(axis=0)
    persists = (forgets(population) | (batch.found["period"] > 0)) & np.isfinite(population).all(axis=0) & ~extinct
    crashes = (np.ptp(population, axis=0) > _CRASH) & (batch.scenario.generations >= _LONG_RUN)
    return np.where(persists & (crashes | (batch.follows == "invader")), sizes - population, sizes)


def followed_rate(batch: Batch, sizes: np.ndarray | None = None, part: slice = WHOLE_RUN) -> Rate:
    """The growth rate of that vector, which is minus infinity if it keeps being erased."""
    rate = growth_rate(batch, followed_sizes(batch) if sizes is None else sizes, part)
    # An early erasure may be the start's, as on the hump of a map. Late ones that keep their pace are the attractor's.
    first, last = batch.marks[len(History)][[0, -1]]
    count, latest = batch.tally["erasures"], batch.tally["erased_at"]
    erased = batch.finite & (latest > np.maximum(first, last / 4)) & (last - latest < 8 * last / count)
    return Rate(np.where(erased, -math.inf, rate.value), np.where(erased, 0, rate.error))
