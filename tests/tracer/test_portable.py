"""The portable functions against mpmath, over their whole range."""

import math

import mpmath
import numpy as np
import pytest

from metachaos.tracer.arithmetic import cos_turns, exp, log, power

RNG = np.random.default_rng(1)
ANY_POSITIVE = RNG.integers(1, 0x7FF0000000000000, 4000).view(float)


def worst_ulps(values, arguments, exact):
    with mpmath.workprec(120):
        truths = [exact(*map(mpmath.mpf, np.atleast_1d(x).tolist())) for x in arguments]
        return max(
            float(abs(value - truth) / math.ulp(float(truth)))
            for value, truth in zip(values.tolist(), truths, strict=True)
        )


@pytest.mark.parametrize(
    "x",
    [
        RNG.uniform(-708, 709.78, 4000),
        RNG.uniform(-1, 1, 4000),
        RNG.uniform(-745.2, -708, 2000),
        ANY_POSITIVE[ANY_POSITIVE < 1],
    ],
    ids=["normal results", "near zero", "subnormal results", "tiny"],
)
def test_exp_is_within_one_and_a_quarter_ulps(x):
    assert worst_ulps(exp(x), x, mpmath.exp) <= 1.25


@pytest.mark.parametrize(
    "x",
    [ANY_POSITIVE, RNG.uniform(0.5, 2, 4000), 1 + RNG.normal(0, 1e-9, 1000), RNG.integers(1, 2**52, 1000).view(float)],
    ids=["every exponent", "around one", "next to one", "subnormal"],
)
def test_log_is_within_one_and_a_quarter_ulps(x):
    assert worst_ulps(log(x), x, mpmath.log) <= 1.25


def test_cos_is_within_two_ulps():
    x = np.concatenate([RNG.uniform(-1, 1, 4000), RNG.uniform(-1e6, 1e6, 500), 0.25 + RNG.normal(0, 1e-9, 500)])
    assert worst_ulps(cos_turns(x), x, lambda turns: mpmath.cospi(2 * turns)) <= 2


def test_the_error_of_a_power_grows_with_its_logarithm():
    pairs = np.c_[np.exp(RNG.uniform(-7, 7, 300)), RNG.uniform(-100, 100, 300)]
    for pair, value in zip(pairs, power(*pairs.T), strict=True):
        assert worst_ulps(np.array([value]), [pair], mpmath.power) <= 1 + 3 * abs(math.log(value))


@pytest.mark.parametrize(
    ("function", "x", "expected"),
    [
        *((exp, x, y) for x, y in [(0.0, 1), (-0.0, 1), (-math.inf, 0), (-746, 0), (-1e308, 0), (-745, 5e-324)]),
        *((exp, x, math.inf) for x in (709.79, 1e308, math.inf)),
        *((log, x, y) for x, y in [(1, 0), (0.0, -math.inf), (-0.0, -math.inf), (math.inf, math.inf)]),
        *((log, x, math.nan) for x in (-1, -5e-324, -math.inf, math.nan)),
        *((cos_turns, x, y) for x, y in [(0, 1), (0.25, 0), (0.5, -1), (-0.75, 0), (1e300, 1), (math.inf, math.nan)]),
        (exp, math.nan, math.nan),
        (cos_turns, math.nan, math.nan),
    ],
)
def test_special_values(function, x, expected):
    np.testing.assert_equal(function(x) + 0.0, float(expected))


def test_special_powers():
    x, y = np.array([[0, 0, 0, 1, math.inf, -1], [3.7, 0, -1, 1e300, -2, 0.5]])
    with np.errstate(invalid="ignore"):
        np.testing.assert_equal(power(x, y), [0, 1, math.inf, 1, 0, math.nan])
    assert power(np.float64(-3), 2.0) == 9
