"""Binomial numbers, as pure functions of a key. As in `poisson.py`, no lane affects another."""

import math

import numpy as np

from metachaos.tracer import portable
from metachaos.tracer.arithmetic import floor, maximum, minimum, on_arrays, sqrt, where
from metachaos.tracer.lanes import Lanes
from metachaos.tracer.number import ROUNDING, Number
from metachaos.tracer.poisson import LARGE, by_inversion, log_probability
from metachaos.tracer.random import branch, uniform


def binomial(key: Number, n: Number, p: Number) -> Number:
    """The successes among n trials, where n is rounded down.

    It is NaN if n is negative or not finite, or if p lies outside [0, 1] by more than rounding.
    """
    if isinstance(key, Lanes):
        return key.block.subroutine(_binomial, key, key.block.number(n), key.block.number(p))
    return on_arrays(_binomial, *np.broadcast_arrays(*(np.asarray(given, float) for given in (key, n, p))))


def _binomial(key: Lanes, n: Lanes, p: Lanes) -> Lanes:
    """Count the rarer of the two outcomes."""
    possible = (n >= 0.0) & (n < math.inf) & (p >= -ROUNDING) & (p <= 1.0 + ROUNDING)
    n = where(possible, floor(n), 0.0)
    rare = where(possible, maximum(minimum(p, 1.0 - p), 0.0), 0.0)
    large = n * rare >= LARGE
    count = key.block.variable(0.0)
    with key.block.only_if((~large).anywhere()):
        count.value = _by_inversion(key, where(large, 0.0, n), rare)
    with key.block.only_if(large.anywhere()):
        count.value = where(large, _by_rejection(key, n, rare, large), count.value)
    return where(possible, where(p > 0.5, n - count.value, count.value), math.nan)


def _by_inversion(key: Lanes, n: Lanes, p: Lanes) -> Lanes:
    odds = p / (1.0 - p)
    count = by_inversion(key, portable.exp(n * portable.log1p(-p)), lambda before, k: before * (n - k + 1.0) * odds / k)
    return minimum(count, n)  # rounding can leave a little of the uniform number over


def _by_rejection(key: Lanes, n: Lanes, p: Lanes, wanted: Lanes) -> Lanes:
    """Transformed rejection with a squeeze (Hörmann 1993, algorithm BTRS).

    Whatever n is, the squeeze alone accepts over a quarter of the attempts.
    """
    block, mean = key.block, n * p
    spread = sqrt(mean * (1.0 - p))
    b = 1.15 + 2.53 * spread
    a = -0.0873 + 0.0248 * b + 0.01 * p

    def log_weight(k: Lanes) -> Lanes:
        """A binomial number is one of two Poisson numbers, given their sum."""
        return log_probability(k, mean) + log_probability(n - k, n - mean)

    at_mode = log_weight(floor((n + 1.0) * p))
    count = block.variable(where(wanted, -1.0, 0.0))
    attempts = block.variable(0.0)
    with block.while_any(lambda: count.value < 0.0) as waiting:
        u = uniform(branch(key, attempts.value)) - 0.5
        v = uniform(branch(key, attempts.value + 0.5))
        attempts.value += 1.0
        edge = 0.5 - abs(u)
        k = floor((2.0 * a / edge + b) * u + mean + 0.5)
        squeezed = (edge >= 0.07) & (v <= 0.92 - 4.2 / b)
        hat = v * (2.83 + 5.1 / b) * spread / (a / (edge * edge) + b)
        accepted = squeezed | ((k >= 0.0) & (k <= n) & (portable.log(hat) <= log_weight(k) - at_mode))
        count.value = where(waiting & accepted, k, count.value)
    return count.value
