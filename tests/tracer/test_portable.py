"""The portable functions against mpmath, over their whole range."""

import math
import sys
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from models import scenario

from metachaos import simulate
from metachaos.reading.expression import number
from metachaos.tracer.arithmetic import FUNCTIONS, Dual, cos, cos_turns, exp, expm1, log, log1p, power, sin, tanh
from metachaos.tracer.precise import Tape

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


@pytest.mark.parametrize(
    ("function", "x"),
    [
        (exp, np.r_[np.linspace(-750, 750, 4001), np.arange(-1010.5, 1011) * math.log(2), -700, 700]),
        (log, np.r_[ANY_POSITIVE, 2.0 ** np.arange(-1074, 1024), sys.float_info.max]),
    ],
    ids=["exp", "log"],
)
@pytest.mark.parametrize("extreme", [math.nan, -math.inf])
def test_an_extreme_neighbour_changes_no_bit(function, x, extreme):
    x = np.sort(x)  # so that ordinary numbers share their blocks
    beside_extremes = function(np.c_[x, np.full(len(x), extreme)])[:, 0]
    assert beside_extremes.tobytes() == function(x).tobytes()


def test_expm1_and_log1p_are_within_three_ulps():
    small = np.exp(RNG.uniform(-700, 0, 500)) * RNG.choice([-1, 1], 500)
    x = np.concatenate([small, RNG.uniform(-1, 1, 500), RNG.uniform(-60, 60, 500), [709, -800]])
    assert worst_ulps(expm1(x), x, mpmath.expm1) <= 3
    x = np.concatenate([small, RNG.uniform(-1, 3, 500), ANY_POSITIVE[:300]])
    assert worst_ulps(log1p(x), x, mpmath.log1p) <= 3
    np.testing.assert_array_equal(log1p(np.array([-1, -2, math.inf])), [-math.inf, math.nan, math.inf])
    np.testing.assert_array_equal(expm1(np.array([-math.inf, math.nan, 800])), [-1, math.nan, math.inf])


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


def nearest_to_quarter_turns():
    """The floats of each size that come closest to a multiple of pi / 2, where most digits cancel."""
    with mpmath.workprec(300):
        half_pi = Fraction(int(mpmath.ldexp(mpmath.pi, 249)), 2**250)
    angles = []
    for exponent in range(1, 50):
        spacing = Fraction(2) ** (exponent - 53)
        for share in (1, 2, 4):
            best = (spacing / half_pi).limit_denominator(2**53 // share)
            angles.append(float(best.denominator * spacing))
    return np.array(angles)


def both_signs(x):
    return x * RNG.choice([-1, 1], len(x))


@pytest.mark.parametrize("name", ["sin", "cos"])
@pytest.mark.parametrize(
    "x",
    [
        RNG.uniform(0, 7, 1500),
        ANY_POSITIVE[ANY_POSITIVE < 1][:500],
        10 ** RNG.uniform(0, 15, 1500),
        RNG.uniform(5e14, 1e15, 500),
        nearest_to_quarter_turns(),
    ],
    ids=["one turn", "tiny", "large", "largest", "near zeros"],
)
def test_sin_and_cos_are_within_two_ulps(name, x):
    x = both_signs(x)
    assert worst_ulps(FUNCTIONS[name](x), x, getattr(mpmath, name)) <= 2


def test_tanh_is_within_three_ulps():
    x = both_signs(np.concatenate([RNG.uniform(0, 1, 2000), RNG.uniform(1, 25, 1000), ANY_POSITIVE[:1000]]))
    assert worst_ulps(tanh(x), x, mpmath.tanh) <= 3


def test_special_angles_and_tails():
    beyond = [np.nextafter(1e15, math.inf), -1e300, math.inf, math.nan]
    assert np.isnan([sin(np.array(beyond)), cos(np.array(beyond))]).all()
    assert (sin(0.0), cos(0.0), sin(math.pi / 2), cos(math.pi)) == (0, 1, 1, -1)
    np.testing.assert_equal(tanh(np.array([0, 20, math.inf, -math.inf, math.nan])), [0, 1, 1, -1, math.nan])


@pytest.mark.parametrize("name", ["sin", "cos", "tanh"])
def test_derivatives_keep_their_relative_accuracy(name):
    x = np.array([-100, -3, -1e-9, 0.7, math.pi / 2, 25])
    with mpmath.workprec(500):
        slopes = [3 * float(mpmath.diff(getattr(mpmath, name), point)) for point in x.tolist()]
    np.testing.assert_allclose(FUNCTIONS[name](Dual(x, 3.0)).tangent, slopes, rtol=2e-15)


@pytest.mark.parametrize("name", ["sin", "cos", "tanh"])
def test_arbitrary_precision(name):
    tape = Tape(60)
    x = tape.variable()
    y = FUNCTIONS[name](x)
    for value in (-0.3, 12345.678):
        tape.repeat([x], [tape.rounded(value)])
        with mpmath.workdps(80):
            assert abs(mpmath.mpf(str(y.value)) - getattr(mpmath, name)(value)) < 1e-59
    tape.repeat([x], [tape.rounded(2e15)])
    assert math.isnan(y.value) == math.isnan(FUNCTIONS[name](2e15))


@pytest.mark.parametrize("name", ["sin", "cos", "tanh"])
def test_typed_numbers_are_correctly_rounded(name):
    with mpmath.workprec(200):
        for x in (0.1, -2.5, math.pi, 1e-310, 1e22):
            assert number(f"{name}({x!r})") == float(getattr(mpmath, name)(x))


def test_a_formula_can_use_them_beside_a_parameter_named_sin():
    growth = {"formula": "sin * exp(-N) * (2 + sin(N) * cos(3 * N)) * tanh(N + 1)", "sin": 1.5}
    result = simulate(scenario({"growth": growth}, 0.5, 500))

    def step(N):
        return N * 1.5 * mpmath.exp(-N) * (2 + mpmath.sin(N) * mpmath.cos(3 * N)) * mpmath.tanh(N + 1)

    orbit = result.trajectory["total"].tolist()
    assert orbit[1:] == pytest.approx([float(step(N)) for N in orbit[:-1]], rel=1e-14)
    exponent = np.mean([math.log(abs(mpmath.diff(step, N))) for N in orbit[-240:]])
    assert result.summary["lyapunov"][0] == pytest.approx(exponent, abs=1e-6)
