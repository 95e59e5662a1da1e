"""The remainder, log10, tan, atan, ceil and sign against MPFR, on every kind of number."""

import math

import gmpy2
import numpy as np
import pytest
from models import same_bits, scenario, states

from metachaos import analysis
from metachaos.reading.expression import ROUNDED, evaluate, number, parse
from metachaos.tracer.arithmetic import FUNCTIONS, Dual, tangent_of
from metachaos.tracer.offset import OFFSET_FUNCTIONS, Offset
from metachaos.tracer.precise import Tape

RNG = np.random.default_rng(2)
ANY = RNG.integers(1, 0x7FF0000000000000, (2, 5000)).view(float) * RNG.choice([-1, 1], (2, 5000))


def worst_ulps(name, x):
    exact = getattr(gmpy2.context(precision=120), name)
    pairs = zip(FUNCTIONS[name](x).tolist(), map(exact, x.tolist()), strict=True)
    return max(float(abs(value - truth)) / math.ulp(float(truth)) for value, truth in pairs)


@pytest.mark.parametrize(
    ("name", "x", "ulps"),
    [
        ("log10", np.r_[abs(ANY[0]), RNG.uniform(0.1, 10, 5000), 1 + RNG.normal(0, 1e-9, 500), 5e-324], 2),
        ("atan", np.r_[ANY[0], RNG.uniform(-3, 3, 10_000)], 2),
        ("tan", np.r_[RNG.uniform(-7, 7, 5000), 10 ** RNG.uniform(-300, 15, 5000), np.arange(1, 99) * math.pi / 2], 4),
    ],
    ids=["log10", "atan", "tan"],
)
def test_the_error_is_a_few_ulps(name, x, ulps):
    assert worst_ulps(name, x) <= ulps


def test_log10_is_whole_at_every_power_of_ten():
    powers = range(-307, 309)
    assert FUNCTIONS["log10"](np.array([float(f"1e{power}") for power in powers])).tolist() == list(powers)


def test_the_remainder_is_that_of_python_to_the_last_bit():
    k = RNG.uniform(-3, 3, 5000)
    near_multiples = np.nextafter(k * RNG.integers(-(10**6), 10**6, 5000), RNG.choice([-np.inf, np.inf], 5000))
    for x, divisor in (ANY, (RNG.uniform(-50, 50, 5000), k), (near_multiples, k), (k * 2.0**52, k[::-1]), (ANY[0], k)):
        assert FUNCTIONS["mod"](x, divisor).tolist() == [a % b for a, b in np.c_[x, divisor].tolist()]


@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        *(("mod", pair, math.nan) for pair in [(1, 0), (0, 0), (math.inf, 1), (math.nan, 1), (1, math.nan)]),
        *[("mod", (3, math.inf), 3), ("mod", (-3, math.inf), math.inf), ("mod", (1.7e308, 5e-324), 0)],
        *[("log10", [0], -math.inf), ("log10", [-1], math.nan), ("log10", [math.inf], math.inf)],
        *[("atan", [-math.inf], -math.pi / 2), ("atan", [1], math.pi / 4), ("tan", [2e15], math.nan)],
        *[("sign", [0], 0), ("sign", [-5e-324], -1), ("ceil", [-0.5], 0), ("ceil", [math.inf], math.inf)],
        *((name, [math.nan], math.nan) for name in ("log10", "atan", "tan", "sign", "ceil")),
    ],
)
def test_special_values(name, arguments, expected):
    np.testing.assert_equal(FUNCTIONS[name](*map(np.float64, arguments)) + 0.0, float(expected))


# Each formula with its value and its slope.
FORMULAS = {
    "mod(3*x, 1)": (lambda x: 3 * x - gmpy2.floor(3 * x), lambda x: 3),
    "7 % x": (lambda x: 7 - x * gmpy2.floor(7 / x), lambda x: -gmpy2.floor(7 / x)),
    "x^3 %% x": (lambda x: x**3 - x * gmpy2.floor(x * x), lambda x: 3 * x * x - gmpy2.floor(x * x)),
    "x * mod(7, -4)": (lambda x: -x, lambda x: -1),
    "log10(abs(x))": (lambda x: gmpy2.log10(abs(x)), lambda x: 1 / (x * gmpy2.log(10))),
    "np.tan(x)": (gmpy2.tan, lambda x: gmpy2.sec(x) ** 2),
    "math.atan(x)": (gmpy2.atan, lambda x: 1 / (1 + x * x)),
    "ceil(x) + 10 * sign(x)": (lambda x: gmpy2.ceil(x) + 10 * gmpy2.sign(x), lambda x: 0),
    "pow(x, 3)": (lambda x: x**3, lambda x: 3 * x * x),
    "ifelse(x > 0, x, -2 * x)": (lambda x: max(x, -2 * x), lambda x: 1 if x > 0 else -2),
    "max(-x, 1, 2 * x, 0)": (lambda x: max(-x, 1, 2 * x), lambda x: -1 if x < -1 else 2 * (x > 0.5)),
}
POINTS = np.array([-2.6, -0.3, 0.45, 1.2, 5.9])


@pytest.mark.parametrize("formula", FORMULAS)
def test_every_kind_of_number_gives_the_same(formula):
    tree = parse(formula)
    with gmpy2.context(precision=250):
        values, slopes = ([exact(gmpy2.mpfr(x)) for x in POINTS] for exact in FORMULAS[formula])
    close = pytest.approx(list(map(float, values)), rel=1e-13)
    on_arrays = evaluate(tree, {"x": POINTS}, FUNCTIONS)
    assert on_arrays.tolist() == close
    assert [evaluate(tree, {"x": x}, ROUNDED) for x in POINTS.tolist()] == close
    assert Offset.of(evaluate(tree, {"x": Offset(0.0, POINTS)}, OFFSET_FUNCTIONS)).whole.tolist() == close
    tangent = tangent_of(evaluate(tree, {"x": Dual(POINTS, 1.0)}, FUNCTIONS)) + 0 * POINTS
    assert tangent.tolist() == pytest.approx(list(map(float, slopes)), rel=1e-13)

    tape = Tape(60)
    x = tape.variable()
    y = evaluate(tree, {"x": x}, FUNCTIONS)
    for point, value in zip(POINTS, values, strict=True):
        tape.repeat([x], [tape.rounded(point)])
        assert abs(y.value - value) < 1e-57


def test_compiled_code_has_the_bits_of_arrays():
    formulas = {f"f{index}": formula for index, formula in enumerate(FORMULAS)}
    model = {"patches": len(POINTS), "growth": {"next": {"x": "x", **formulas}, "signed": True}}
    of = scenario(model, dict.fromkeys(formulas, 0) | {"x": POINTS}, 2)
    before, after = states(of)
    assert same_bits(analysis.generation_map(of)(before), after)


@pytest.mark.parametrize("name", ["log10", "tan", "atan"])
def test_typed_numbers_are_correctly_rounded(name):
    for x in (0.1, 2.5, math.pi / 2, 1e-310, 1e22):
        assert number(f"{name}({x!r})") == float(getattr(gmpy2.context(precision=200), name)(x))


def test_log10_keeps_its_digits_in_a_rare_population():
    rare = states(scenario({"growth": {"formula": "log10(1 + 5 * N) / N"}}, 1e-40, 2)).ravel()
    assert rare[1] / rare[0] == pytest.approx(5 / math.log(10), rel=1e-14)
