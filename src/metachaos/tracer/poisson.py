"""Poisson numbers, as pure functions of a key.

The lanes of a block go round each loop together, but one that has its number keeps it. So no lane affects another.
"""

import math
from collections.abc import Callable

import numpy as np

from metachaos.tracer import portable
from metachaos.tracer.arithmetic import floor, on_arrays, sqrt, where
from metachaos.tracer.lanes import Lanes
from metachaos.tracer.number import Number
from metachaos.tracer.random import branch, uniform

LARGE = 10.0  # the least mean for which the rejection methods are valid
_UNREACHABLE = 1e-19  # a probability far below the spacing of the uniform numbers
_HALF_LOG_TAU = 0.9189385332046728
# ln k! - Stirling's formula: for k from 1 to 9, and its series in 1 / k^2, which is exact to rounding beyond.
_FIRST_REMAINDERS = (
    0.08106146679532726,
    0.0413406959554093,
    0.02767792568499834,
    0.020790672103765093,
    0.016644691189821193,
    0.013876128823070748,
    0.01189670994589177,
    0.010411265261972096,
    0.009255462182712733,
)
_REMAINDER_SERIES = (1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156)


def poisson(key: Number, mean: Number) -> Number:
    """A Poisson number. A mean that is negative or NaN gives NaN, and an infinite one gives itself."""
    if isinstance(key, Lanes):
        return key.block.subroutine(_poisson, key, key.block.number(mean))
    return on_arrays(_poisson, *np.broadcast_arrays(np.asarray(key, float), np.asarray(mean, float)))


def _poisson(key: Lanes, mean: Lanes) -> Lanes:
    small = (mean >= 0.0) & (mean < LARGE)
    large = (mean >= LARGE) & (mean < math.inf)
    few = where(small, mean, 0.0)
    inverted = by_inversion(key, portable.exp(-few), lambda before, k: before * few / k)
    counted = where(small, inverted, _by_rejection(key, mean, large))
    return where(small | large, counted, where(mean > 0.0, mean, math.nan))


def by_inversion(key: Lanes, of_zero: Lanes, of_next: Callable[[Lanes, Lanes], Lanes]) -> Lanes:
    """Take the probabilities of 0, 1, 2 and so on from a uniform number, until it is used up.

    `of_next(before, k)` gives the probability of k from that of k - 1.
    """
    block = key.block
    left = block.variable(uniform(key))
    probability = block.variable(of_zero)
    count = block.variable(0.0)
    steps = block.variable(0.0)
    with block.while_any(lambda: (left.value >= probability.value) & (probability.value > _UNREACHABLE)) as goes_on:
        steps.value += 1.0
        count.value = where(goes_on, steps.value, count.value)
        left.value -= probability.value
        probability.value = where(goes_on, of_next(probability.value, steps.value), 0.0)
    return count.value


def _by_rejection(key: Lanes, mean: Lanes, wanted: Lanes) -> Lanes:
    """Transformed rejection with a squeeze (Hörmann 1993, algorithm PTRS). Most attempts succeed."""
    block = key.block
    count = block.variable(where(wanted, -1.0, 0.0))
    attempts = block.variable(0.0)
    with block.while_any(lambda: count.value < 0.0) as waiting:
        b = 0.931 + 2.53 * sqrt(mean)
        a = -0.059 + 0.02483 * b
        u = uniform(branch(key, attempts.value)) - 0.5
        v = uniform(branch(key, attempts.value + 0.5))
        attempts.value += 1.0
        edge = 0.5 - abs(u)
        k = floor((2.0 * a / edge + b) * u + mean + 0.43)
        squeezed = (edge >= 0.07) & (v <= 0.9277 - 3.6224 / (b - 2.0))
        hat = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b)
        possible = (k >= 0.0) & ((edge >= 0.013) | (v <= edge))
        accepted = squeezed | (possible & (portable.log(hat) <= log_probability(k, mean)))
        count.value = where(waiting & accepted, k, count.value)
    return count.value


def log_probability(k: Lanes, mean: Lanes) -> Lanes:
    """ln(mean^k e^-mean / k!), arranged so that its large terms cancel on paper (Loader 2000)."""
    excess = k - mean
    deviance = k * portable.log1p(excess / mean) - excess
    remainder = portable.polynomial(1.0 / (k * k), _REMAINDER_SERIES) / k
    for count, tabulated in enumerate(_FIRST_REMAINDERS, start=1):
        remainder = where(k == float(count), tabulated, remainder)
    return where(k == 0.0, -mean, -deviance - remainder - 0.5 * portable.log(k) - _HALF_LOG_TAU)
