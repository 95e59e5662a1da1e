"""exp, log, their relatives, the functions of angles and the remainder, from exactly rounded operations alone.

The C library's versions differ between CPUs in the last bit, which is enough to part two chaotic orbits, and calls
to them do not vectorise. Tests hold these to mpmath over their whole range.
"""

import math
import sys
from collections.abc import Callable, Sequence

from metachaos.tracer.lanes import Lanes

LN2 = 0.6931471805599453
LOG2_E = 1.4426950408889634
LOG10_E = 0.4342944819032518
LARGEST_ANGLE = 1e15  # here neighbouring floats are an eighth of a radian apart
_HALF_PI = (1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33)  # their sum has 160 bits of it
_LN2_HIGH = float.fromhex("0x1.62e42feep-1")  # its last 21 bits are zero, so small multiples of it are exact
_LN2_LOW = float.fromhex("0x1.a39ef35793c76p-33")
_LOG10_2_HIGH, _LOG10_2_LOW = 0.3010299956639812, -2.8037281277851704e-18
_TAN_EIGHTH_PI = 0.41421356237309503
_INTEGER = float(2**52)  # adding this leaves an integer in the last bits of a float
_INTEGER_BITS = 0x4330000000000000
ONE_BITS = 0x3FF0000000000000
_ROOT_HALF_BITS = 0x3FE6A09E667F3BCD

# Chebyshev fits by mpmath.chebyfit, lowest power first.
# (e^r - 1 - r) / r^2, for |r| up to ln(2) / 2:
_EXP_SERIES = [
    0.5000000000000001,
    0.16666666666666669,
    0.041666666666624164,
    0.008333333333330065,
    0.0013888888917196719,
    0.00019841269863040545,
    2.4801521322368692e-05,
    2.7557268480310024e-06,
    2.7620075879983367e-07,
    2.5100375832561234e-08,
]
# (2 atanh(s) / s - 2) / s^2, in s^2, for |s| up to 3 - 2 sqrt(2):
_LOG_SERIES = [
    0.666666666666667,
    0.39999999999899505,
    0.28571428625975487,
    0.2222221113479508,
    0.18182889125261723,
    0.15331721600556042,
    0.14616449685043406,
]
_COS_SERIES = [(-1) ** n / math.factorial(2 * n) for n in range(1, 10)]  # (cos x - 1) / x^2, in x^2
_SIN_SERIES = [(-1) ** n / math.factorial(2 * n + 1) for n in range(1, 10)]  # (sin x / x - 1) / x^2, in x^2
_ATAN_SERIES = [(-1) ** n / (2 * n + 1) for n in range(1, 21)]  # (atan x / x - 1) / x^2, in x^2


def fma(x: Lanes, y: Lanes | float, z: Lanes | float) -> Lanes:
    """x y + z with one rounding."""
    return x.call("fma", y, z)


def polynomial(x: Lanes, coefficients: Sequence[Lanes | float]) -> Lanes:
    """Estrin's scheme, whose chain of dependent steps is much shorter than Horner's."""
    if len(coefficients) == 1:
        return x.block.number(coefficients[0])
    pairs = [fma(x, high, low) for low, high in zip(coefficients[::2], coefficients[1::2], strict=False)]
    unpaired = coefficients[2 * len(pairs) :]
    return polynomial(x * x, [*pairs, *unpaired])


def power_of_two(k: Lanes) -> Lanes:
    """2^k for a whole k from -1022 to 1023, and 0 for -1023."""
    return ((k + (_INTEGER + 1023)).bits() << 52).floats()


def binary_exponent(x: Lanes) -> Lanes:
    """floor(log2 x) for a positive normal x, and -1023 for 0 and subnormals."""
    return ((x.bits() >> 52) | _INTEGER_BITS).floats() - (_INTEGER + 1023)


def _small_expm1(x: Lanes, k: Lanes) -> Lanes:
    """e^r - 1, where r = x - k ln 2 is at most ln(2) / 2 in size."""
    r = fma(k, -_LN2_LOW, fma(k, -_LN2_HIGH, x))
    return fma(r * r, polynomial(r, _EXP_SERIES), r)


def _small_cos(x: Lanes) -> Lanes:
    return fma(x * x, polynomial(x * x, _COS_SERIES), 1.0)


def _small_sin(x: Lanes) -> Lanes:
    return fma(x * x * x, polynomial(x * x, _SIN_SERIES), x)


def _split_exp(x: Lanes) -> tuple[Lanes, Lanes]:
    """e^x = 2^k (1 + rest). This gives the rest, and a pattern whose last bits are k + 2046."""
    biased = fma(x, LOG2_E, _INTEGER + 2046)
    return _small_expm1(x, biased - (_INTEGER + 2046)), biased.bits()


def _moderate_exp(x: Lanes) -> Lanes:
    rest, biased = _split_exp(x)
    scale = ((biased - 1023) << 52).floats()
    return fma(rest, scale, scale)


def _any_exp(x: Lanes) -> Lanes:
    """2^k comes in two factors, so that subnormal results and overflow take no special case."""
    rest, biased = _split_exp((x < -746.0).select(-746.0, (x > 710.0).select(710.0, x)))
    half = biased >> 1
    first, second = (half << 52).floats(), ((biased - half) << 52).floats()
    return fma(rest, first, first) * second


def exp(x: Lanes) -> Lanes:
    """e^x. It takes fewer steps if no lane is near the ends of the range of floats, and so does `log`."""
    return x.block.usually(abs(x) <= 700.0, lambda: _moderate_exp(x), lambda: _any_exp(x))


def _split_log(x: Lanes, bias: Lanes | float = _INTEGER + 1023) -> tuple[Lanes, Lanes]:
    """k and f of a normal x = 2^k (1 + f), with 1 + f between sqrt(1/2) and sqrt(2)."""
    centred = x.bits() + (ONE_BITS - _ROOT_HALF_BITS)
    k = ((centred >> 52) | _INTEGER_BITS).floats() - bias
    return k, ((centred & (2**52 - 1)) + _ROOT_HALF_BITS).floats() - 1.0


def _small_log1p(f: Lanes, plus: Lanes | float) -> Lanes:
    s = f / (2.0 + f)
    return f + fma(s, fma(s * s, polynomial(s * s, _LOG_SERIES), -f), plus)


def _natural_log(k: Lanes, f: Lanes) -> Lanes:
    return fma(k, _LN2_HIGH, _small_log1p(f, k * _LN2_LOW))


def _decimal_log(k: Lanes, f: Lanes) -> Lanes:
    return fma(k, _LOG10_2_HIGH, fma(_small_log1p(f, 0.0), LOG10_E, k * _LOG10_2_LOW))


def _any_log(x: Lanes, of_parts: Callable[[Lanes, Lanes], Lanes]) -> Lanes:
    subnormal = x < sys.float_info.min
    bias = subnormal.select(_INTEGER + 1077, _INTEGER + 1023)
    regular = of_parts(*_split_log(subnormal.select(x * float(2**54), x), bias))
    special = (x == 0.0).select(-math.inf, (x < 0.0).select(math.nan, x))
    return ((x > 0.0) & (x < math.inf)).select(regular, special)


def log(x: Lanes) -> Lanes:
    """ln x."""
    normal = (x >= sys.float_info.min) & (x < math.inf)
    return x.block.usually(normal, lambda: _natural_log(*_split_log(x)), lambda: _any_log(x, _natural_log))


def log10(x: Lanes) -> Lanes:
    """The logarithm to the base 10, which is whole at the powers of ten."""
    return _any_log(x, _decimal_log)


def cos_turns(turns: Lanes) -> Lanes:
    """cos(2 pi turns), exact at multiples of a quarter turn."""
    turns = abs(turns)
    turns = turns - turns.call("floor")
    folded = (turns > 0.5).select(1.0 - turns, turns)
    behind = folded > 0.25
    folded = behind.select(0.5 - folded, folded)
    steep = folded > 0.125
    x = steep.select(0.25 - folded, folded) * math.tau
    size = steep.select(_small_sin(x), _small_cos(x))
    return behind.select(-size, size)


def _nearest_multiple(x: Lanes, per_unit: float) -> Lanes:
    """The whole number nearest to x * per_unit, if that is below 2^51 in size."""
    return fma(x, per_unit, 1.5 * _INTEGER) - 1.5 * _INTEGER


def _shifted_sin(x: Lanes, quarter_turns: float) -> Lanes:
    """sin(x + quarter_turns pi / 2), from x = k pi / 2 + r with |r| at most about pi / 4."""
    k = _nearest_multiple(x, 2 / math.pi)
    r = x
    for part in _HALF_PI:
        r = fma(k, -part, r)
    quadrant = k + quarter_turns
    quadrant = quadrant - 4.0 * (0.25 * quadrant).call("floor")
    size = ((quadrant == 0.0) | (quadrant == 2.0)).select(_small_sin(r), _small_cos(r))
    signed = (quadrant < 2.0).select(size, -size)
    return (abs(x) <= LARGEST_ANGLE).select(signed, math.nan)


def sin(x: Lanes) -> Lanes:
    """The sine of x radians, and NaN beyond `LARGEST_ANGLE`."""
    return _shifted_sin(x, 0.0)


def cos(x: Lanes) -> Lanes:
    """The cosine of x radians, and NaN beyond `LARGEST_ANGLE`."""
    return _shifted_sin(x, 1.0)


def tan(x: Lanes) -> Lanes:
    """The tangent of x radians, and NaN beyond `LARGEST_ANGLE`."""
    return sin(x) / cos(x)


def atan(x: Lanes) -> Lanes:
    """atan |x| = k pi / 4 + atan z, with k of 0, 1 or 2, and |z| at most tan(pi / 8)."""
    size = abs(x)
    low, high = size <= _TAN_EIGHTH_PI, size > 1 / _TAN_EIGHTH_PI
    z = low.select(size, high.select(-1.0, size - 1.0) / high.select(size, size + 1.0))
    quarter_turns = low.select(0.0, high.select(1.0, 0.5))
    rest = z + fma(z * z * z, polynomial(z * z, _ATAN_SERIES), quarter_turns * _HALF_PI[1])
    angle = fma(quarter_turns, _HALF_PI[0], rest)
    return (x < 0.0).select(-angle, angle)


def mod(x: Lanes, k: Lanes) -> Lanes:
    """x - k floor(x / k) with one rounding. It has the sign of k, as in R and Python."""
    rest = x.block.variable(x)

    def has_no_exact_quotient() -> Lanes:
        return (abs(rest.value) > _INTEGER * abs(k)) & (abs(k) > 0.0) & (abs(rest.value) < math.inf)

    with x.block.while_any(has_no_exact_quotient) as far:  # each round takes off 52 bits, and is exact
        multiple = k
        for _ in range(2):
            multiple = (abs(rest.value / multiple) < math.inf).select(multiple, multiple * float(2**600))
        rest.value = far.select(fma(-(rest.value / multiple), multiple, rest.value), rest.value)
    quotient = (rest.value / k).call("floor")
    remainder = (quotient == 0.0).select(rest.value, fma(-quotient, k, rest.value))
    rounded_up = ((remainder < 0.0) & (k > 0.0)) | ((remainder > 0.0) & (k < 0.0))
    return rounded_up.select(remainder + k, remainder)


def _moderate_expm1(x: Lanes) -> Lanes:
    """e^x - 1, for |x| up to 40."""
    k = _nearest_multiple(x, LOG2_E)
    scale = power_of_two(k)
    return fma(_small_expm1(x, k), scale, scale - 1.0)


def expm1(x: Lanes) -> Lanes:
    """e^x - 1, without cancellation near 0."""
    return (abs(x) <= 40.0).select(_moderate_expm1(x), exp(x) - 1.0)


def log1p(x: Lanes) -> Lanes:
    """ln(1 + x), with what rounding 1 + x has lost put back to first order."""
    rounded = 1.0 + x
    lost = (x - (rounded - 1.0)) / rounded
    return log(rounded) + (abs(lost) < 1.0).select(lost, 0.0)


def tanh(x: Lanes) -> Lanes:
    """tanh |x| = m / (m + 2), with m = e^(2 |x|) - 1."""
    m = _moderate_expm1(2.0 * (abs(x) > 20.0).select(20.0, abs(x)))  # tanh 20 rounds to 1
    size = m / (m + 2.0)
    return (x < 0.0).select(-size, size)
