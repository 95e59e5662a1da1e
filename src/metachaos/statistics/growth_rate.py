"""The growth rate of a size that was marked at the boundaries of the segments of measured generations."""

import math
from typing import NamedTuple

import numpy as np

from metachaos.statistics.marks import History
from metachaos.statistics.statistic import Batch, ordered_sum
from metachaos.tracer.arithmetic import log
from metachaos.tracer.portable import LN2

_FORGETFUL = 0.6


class Rate(NamedTuple):
    """A natural logarithm per generation, with the standard error of its means over the segments."""

    value: np.ndarray
    error: np.ndarray


def log_sizes(norm: np.ndarray, doublings: np.ndarray) -> np.ndarray:
    """The logarithm of a size at each boundary, apart from a constant."""
    return log(norm) + (doublings - doublings[:1]) * LN2


def growth_rate(batch: Batch, sizes: np.ndarray) -> Rate:
    """The rate from logarithmic sizes [boundary, run]. The error is NaN if there is only one segment."""
    generation = batch.marks[len(History)]
    lengths, span = np.diff(generation, axis=0), generation[-1] - generation[0]
    vanished = sizes[-1] == -math.inf
    rate = np.where(vanished, -math.inf, (sizes[-1] - sizes[0]) / span)
    residuals = np.diff(sizes, axis=0) - rate * lengths
    squares = ordered_sum(np.where(lengths > 0, residuals * residuals / lengths, 0))
    freedom = np.count_nonzero(lengths, axis=0) - 1
    error = np.where(vanished, 0, np.sqrt(squares / np.where(freedom > 0, freedom, np.nan) / span))
    return Rate(np.where(batch.finite, rate, np.nan), np.where(batch.finite, error, np.nan))


def resident_sizes(batch: Batch) -> tuple[np.ndarray, np.ndarray]:
    """The logarithm of the population at each boundary, and whether it persists, and so has no long-run growth.

    A population that is regulated forgets its size from one boundary to the next. One that dies or grows does not, so
    its changes are small against its spread (von Neumann 1941). The ratio of the two is near 2, and near 0.
    """
    sizes = log_sizes(batch.marks[History.RESIDENT_NORM], batch.marks[History.RESIDENT_DOUBLINGS])
    changes, departures = np.diff(sizes, axis=0), sizes - ordered_sum(sizes) / len(sizes)
    forgets = ordered_sum(changes * changes) >= _FORGETFUL * ordered_sum(departures * departures)
    state = batch.scenario.model.state
    if state.signed:  # a sum of signed values is no population
        return sizes, np.zeros(sizes.shape[1], bool)
    extinct = batch.extinct[state.resident_slots].all(axis=0)
    return sizes, (forgets | (batch.found["period"] > 0)) & np.isfinite(sizes).all(axis=0) & ~extinct
