"""Binomial numbers against their exact distribution."""

import math

import numpy as np
import pytest
from scipy import stats

from metachaos.tracer import random
from metachaos.tracer.binomial import binomial

KEYS = random.keys(0, 1, np.arange(500_000), 1)[0]
# Both methods, either side of where they meet, and both ends of p.
CASES = [
    *[(1, 0.3), (2, 0.5), (7, 0.9), (19, 0.5), (20, 0.5), (21, 0.52), (100, 0.0999), (100, 0.1), (100, 0.93)],
    *[(1000, 0.35), (10**5, 1e-4), (10**6, 0.999), (10**9, 1e-12), (10**9, 3e-9), (10**9, 1.1e-8), (10**9, 0.5)],
    *[(10**9, 0.02), (10**9, 1 - 2**-28), (10**9, 1 - 2**-25)],
]


def p_value(counts, n, p):
    """Of a chi-squared test on about 100 classes of equal probability, and finer ones in both tails."""
    levels = np.r_[2e-5, 1e-4, 1e-3, np.linspace(0.01, 0.99, 99), 1 - 1e-3, 1 - 1e-4, 1 - 2e-5]
    edges = np.unique(np.clip(np.floor(n * p + math.sqrt(n * p * (1 - p)) * stats.norm.ppf(levels)), 0, n - 1))
    expected = len(counts) * np.diff(stats.binom.cdf(edges, n, p), prepend=0, append=1)
    observed = np.bincount(np.searchsorted(edges, counts), minlength=len(expected))
    return stats.chisquare(observed, expected).pvalue


@pytest.mark.parametrize(("n", "p"), CASES)
def test_the_draws_have_the_exact_distribution(n, p):
    counts = binomial(random.branch(KEYS, n + p), n, p)
    assert (counts == np.floor(counts)).all() and counts.min() >= 0 and counts.max() <= n
    assert p_value(counts, n, p) > 1e-3
    assert abs(counts.mean() - n * p) < 4 * math.sqrt(n * p * (1 - p) / len(counts))


def test_that_test_can_tell_the_usual_approximations():
    rng = np.random.default_rng(0)
    assert p_value(rng.normal(10, 3, len(KEYS)).round(), 100, 0.1) < 1e-6
    assert p_value(rng.poisson(2e7, len(KEYS)), 10**9, 0.02) < 1e-6


@pytest.mark.parametrize(
    ("n", "p", "count"),
    [
        *[(0, 0.5, 0), (0, 1, 0), (10**9, 0, 0), (10**9, 1, 10**9), (7.9, 1, 7), (0.5, 0.9, 0), (9, 5e-324, 0)],
        *[(9, 1 + 2e-16, 9), (9, -1e-16, 0), (1e300, 0.5, 5e299), (1e308, 1, 1e308)],
        *((n, 0.5, math.nan) for n in (-1, -0.5, math.inf, math.nan)),
        *((9, p, math.nan) for p in (-1e-9, 1 + 1e-9, math.inf, math.nan)),
    ],
)
def test_the_edges(n, p, count):
    np.testing.assert_array_equal(binomial(KEYS[:100], n, p), count)


def test_any_two_floats_give_a_count_or_nan():
    n, p = np.random.default_rng(0).integers(0, [[0x7FF8000000000001], [0x3FF1000000000000]], (2, 50_000)).view(float)
    for chance in (p, 1 - p, 12 / np.maximum(np.where(np.isfinite(n), n, 1), 12)):
        counts = binomial(KEYS[: len(n)], n, chance)
        possible = np.isfinite(n) & (chance >= 0) & (chance <= 1)
        assert ((counts >= 0) & (counts <= n))[possible].all() and np.isnan(counts[~possible]).all()


def test_a_draw_does_not_depend_on_its_neighbours():
    n, p = np.resize([*CASES, (-1, 0.5)], (200, 2)).T
    np.testing.assert_array_equal(binomial(KEYS[:200], n, p), list(map(binomial, KEYS[:200], n, p)))
