"""The growth rate of a size that was marked at the boundaries of the batches of measured generations."""

import math
from typing import NamedTuple

import numpy as np

from metachaos.statistics.statistic import Batch, History, ordered_sum
from metachaos.tracer.arithmetic import log
from metachaos.tracer.portable import LN2


class Rate(NamedTuple):
    """A natural logarithm per generation, with the standard error of its batch means."""

    value: np.ndarray
    error: np.ndarray


def log_sizes(norm: np.ndarray, doublings: np.ndarray) -> np.ndarray:
    """The logarithm of a size at each boundary, apart from a constant."""
    return log(norm) + (doublings - doublings[:1]) * LN2


def growth_rate(batch: Batch, sizes: np.ndarray) -> Rate:
    """The rate from logarithmic sizes [boundary, run]. The error is NaN if there is only one batch."""
    generation = batch.marks[len(History)]
    lengths, span = np.diff(generation, axis=0), generation[-1] - generation[0]
    vanished = sizes[-1] == -math.inf
    rate = np.where(vanished, -math.inf, (sizes[-1] - sizes[0]) / span)
    residuals = np.diff(sizes, axis=0) - rate * lengths
    squares = ordered_sum(np.where(lengths > 0, residuals * residuals / lengths, 0))
    freedom = np.count_nonzero(lengths, axis=0) - 1
    error = np.where(vanished, 0, np.sqrt(squares / np.where(freedom > 0, freedom, np.nan) / span))
    return Rate(np.where(batch.finite, rate, np.nan), np.where(batch.finite, error, np.nan))
