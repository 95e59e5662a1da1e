"""Poisson numbers against their exact distribution."""

import math

import mpmath
import numpy as np
import pytest
from scipy import stats

from metachaos.tracer import random
from metachaos.tracer.arithmetic import on_arrays
from metachaos.tracer.poisson import log_probability, poisson

KEYS = random.keys(0, 1, np.arange(1_000_000), 1)[0]
MEANS = [1e-4, 0.3, 1, 4.5, 9.999, 10, 10.5, 31, 100, 1234.5, 1e5, 1e7, 1e9]


def p_value(counts, mean):
    """Of a chi-squared test on about 100 classes of equal probability, and finer ones in both tails."""
    levels = np.r_[2e-5, 1e-4, 1e-3, np.linspace(0.01, 0.99, 99), 1 - 1e-3, 1 - 1e-4, 1 - 2e-5]
    edges = np.unique(np.maximum(np.floor(mean + math.sqrt(mean) * stats.norm.ppf(levels)), 0))
    expected = len(counts) * np.diff(stats.poisson.cdf(edges, mean), prepend=0, append=1)
    observed = np.bincount(np.searchsorted(edges, counts), minlength=len(expected))
    return stats.chisquare(observed, expected).pvalue


@pytest.mark.parametrize("mean", MEANS)
def test_a_million_draws_have_the_exact_distribution(mean):
    counts = poisson(random.branch(KEYS, mean), mean)
    assert (counts == np.floor(counts)).all()
    assert p_value(counts, mean) > 1e-3
    assert abs(counts.mean() - mean) < 4 * math.sqrt(mean / len(counts))


def test_that_test_can_tell_a_rounded_normal_number():
    assert p_value(np.random.default_rng(0).normal(1234.5, math.sqrt(1234.5), len(KEYS)).round(), 1234.5) < 1e-6


@pytest.mark.parametrize("mean", [10, 17.3, 1000, 1e9])
def test_the_rejection_test_keeps_its_digits(mean):
    counts = np.unique(np.maximum(np.floor(mean + math.sqrt(mean) * np.linspace(-6, 6, 60)), 0))
    with mpmath.workprec(120):
        exact = [float(k * mpmath.log(mean) - mean - mpmath.loggamma(k + 1)) for k in counts]
    assert on_arrays(log_probability, counts, np.full(len(counts), float(mean))) == pytest.approx(exact, abs=1e-9)


def test_odd_means():
    counts = poisson(KEYS[:6], np.array([0, 5e-324, -1, math.nan, math.inf, 1e300]))
    np.testing.assert_array_equal(counts, [0, 0, math.nan, math.nan, math.inf, 1e300])


def test_a_draw_does_not_depend_on_its_neighbours():
    means = np.resize(MEANS, 200)
    assert poisson(KEYS[:200], means).tolist() == [poisson(*pair) for pair in zip(KEYS[:200], means, strict=True)]
