"""The arithmetic that the equations are written in.

One equation serves four kinds of number: `Lanes` (which compiles it), NumPy arrays, `Precise` (for arbitrary
precision), and a `Dual` of any of them (which differentiates it).
"""

import math
import operator
from collections.abc import Callable
from functools import cache
from typing import Any, TypeGuard, cast, overload

import numpy as np
from llvmlite import ir

from metachaos.tracer import native, portable
from metachaos.tracer.lanes import Block, Index, Lanes, Rows
from metachaos.tracer.number import Condition, Number, Recorded, Same

_ARRAY_WIDTH = 8
_MOST_FACTORS = 16  # in a power that is multiplied out
_FLAT = 1e-13  # a slope this much smaller than its terms is rounding error
_KINK = 1e-12  # relative distance within which rounding, not the orbit, decides the side of a threshold


class Dual:
    """A value with its derivative along one direction. A pair of containers also indexes as one."""

    __array_ufunc__ = None  # makes NumPy leave mixed arithmetic to the methods here

    def __init__(self, value: Any, tangent: Any) -> None:
        self.value, self.tangent = value, tangent

    def __getitem__(self, index: object) -> "Dual":
        return Dual(self.value[index], self.tangent[index])

    def __setitem__(self, index: object, x: Number) -> None:
        self.value[index], self.tangent[index] = value_of(x), tangent_of(x)

    def __neg__(self) -> "Dual":
        return Dual(-self.value, -self.tangent)

    def __abs__(self) -> Number:
        return where(where(self.value == 0.0, self.tangent, self.value) < 0.0, -self, self)

    def __add__(self, x: Number) -> "Dual":
        if isinstance(x, Dual):
            return Dual(self.value + x.value, self.tangent + x.tangent)
        return Dual(self.value + x, self.tangent)

    def __sub__(self, x: Number) -> "Dual":
        return self + -x

    def __rsub__(self, x: Number) -> "Dual":
        return -self + x

    def __mul__(self, x: Number) -> "Dual":
        if isinstance(x, Dual):
            return Dual(self.value * x.value, self.tangent * x.value + self.value * x.tangent)
        return Dual(self.value * x, self.tangent * x)

    def __truediv__(self, x: Number) -> "Dual":
        if isinstance(x, Dual):
            ratio = self.value / x.value
            return Dual(ratio, (self.tangent - ratio * x.tangent) / x.value)
        return Dual(self.value / x, self.tangent / x)

    def __rtruediv__(self, x: Number) -> "Dual":
        ratio = x / self.value
        return Dual(ratio, where(ratio == 0.0, 0.0, -ratio * (self.tangent / self.value)))

    __radd__ = __add__
    __rmul__ = __mul__

    # Comparisons see the values alone.

    def __lt__(self, x: Number) -> Condition:
        return self.value < value_of(x)

    def __le__(self, x: Number) -> Condition:
        return self.value <= value_of(x)

    def __gt__(self, x: Number) -> Condition:
        return self.value > value_of(x)

    def __ge__(self, x: Number) -> Condition:
        return self.value >= value_of(x)


@overload
def value_of(x: Dual) -> Any: ...
@overload
def value_of(x: Same) -> Same: ...
def value_of(x: Number) -> Number:
    """A number without its derivative."""
    return x.value if isinstance(x, Dual) else x


@overload
def tangent_of(x: Dual) -> Any: ...
@overload
def tangent_of(x: Number) -> Number: ...
def tangent_of(x: Number) -> Number:
    """The derivative of a number, which is 0 for a constant."""
    return x.tangent if isinstance(x, Dual) else 0.0


@overload
def where(condition: Lanes, yes: Lanes | float, no: Lanes | float) -> Lanes: ...
@overload
def where(condition: Condition, yes: Number, no: Number) -> Number: ...
def where(condition: Condition, yes: Number, no: Number) -> Number:
    """`yes` in the runs where the condition holds, and `no` in the others."""
    if isinstance(yes, Dual) or isinstance(no, Dual):
        return Dual(where(condition, value_of(yes), value_of(no)), where(condition, tangent_of(yes), tangent_of(no)))
    if isinstance(condition, Recorded):
        return cast(Number, condition.select(yes, no))
    if isinstance(condition, np.ndarray):
        return np.where(condition, np.asanyarray(yes), np.asanyarray(no))
    return yes if condition else no


def product(x: Number, y: Number) -> Number:
    """x y. Where the two terms of its derivative cancel to within rounding error, the derivative is exactly 0."""
    if not (isinstance(x, Dual) and isinstance(y, Dual)):
        return x * y
    first = x.tangent * y.value
    slope = first + x.value * y.tangent
    return Dual(x.value * y.value, where(abs(slope) < _FLAT * abs(first), 0.0, slope))


def divide(x: Number, y: Number) -> Number:
    """x / y. A 0 that is typed into a formula divides as any other does, although Python's floats refuse it."""
    return x * math.inf if type(y) is float and y == 0 else x / y


def minimum(x: Same, y: Same | float) -> Same:
    """The smaller number. A NaN in `x` passes through."""
    return cast(Same, where(value_of(y) < value_of(x), y, x))


def maximum(x: Same, y: Same | float) -> Same:
    """The larger number. A NaN in `x` passes through."""
    return cast(Same, where(value_of(y) > value_of(x), y, x))


def clip(x: Number, limit: Number) -> Number:
    """`x`, kept between -limit and limit."""
    return maximum(minimum(x, limit), -limit)


def excess(x: Number, threshold: Number) -> Number:
    """max(x - threshold, 0).

    An orbit can be held on this kink. There the derivative is taken on the side that the
    perturbation points to, as a real perturbation would find it.
    """
    gap = x - threshold
    if not isinstance(gap, Dual):
        return maximum(gap, 0.0)
    side = where(abs(gap.value) <= _KINK * abs(value_of(threshold)), gap.tangent, gap.value)
    return Dual(maximum(gap.value, 0.0), where(side > 0.0, gap.tangent, 0.0))


@cache
def _array_code(function: Callable[..., Lanes], arguments: int) -> int:
    def write(block: Block, arrays: list[ir.Value], integers: list[Index]) -> None:
        columns = [Rows(block, array) for array in arrays]
        for row in block.count(0, integers[0]):
            columns[0][row] = function(*(rows[row] for rows in columns))

    return native.traced(function.__name__, _ARRAY_WIDTH, write, arrays=arguments, integers=1)


def on_arrays(function: Callable[..., Lanes], *arguments: np.ndarray) -> np.ndarray:
    """A function of lanes, of arrays of one shape. They get the very code that lanes get, and so the same bits."""
    size = arguments[0].size
    columns = [np.zeros((math.ceil(size / _ARRAY_WIDTH), _ARRAY_WIDTH)) for _ in arguments]
    for rows, argument in zip(columns, arguments, strict=True):
        rows.ravel()[:size] = argument.ravel()
    native.call(_array_code(function, len(columns)), columns, [len(columns[0])])
    return columns[0].ravel()[:size].reshape(arguments[0].shape)[()]  # a scalar stays a scalar


def _portable(function: Callable[[Lanes], Lanes], x: Same) -> Same:
    """A portable function of a number without a derivative."""
    if isinstance(x, Lanes):
        return cast(Same, function(x))
    if isinstance(x, Recorded):
        return x.call(function.__name__)
    return cast(Same, on_arrays(function, np.asarray(x)))


def _exact(name: str, x: Same) -> Same:
    """A function that IEEE 754 rounds exactly, so that any library may compute it."""
    return x.call(name) if isinstance(x, Recorded) else getattr(np, name)(x)


def exp(x: Same) -> Same:
    """e^x."""
    if isinstance(x, Dual):
        value = exp(x.value)
        return type(x)(value, value * x.tangent)
    return _portable(portable.exp, x)


def log(x: Same) -> Same:
    """ln x. Its derivative at 0 counts as 0, so that x^y has a finite slope there."""
    if isinstance(x, Dual):
        return type(x)(log(x.value), where(x.value == 0.0, 0.0, x.tangent / x.value))
    return _portable(portable.log, x)


def log10(x: Same) -> Same:
    """The logarithm to the base 10. Its derivative at 0 counts as 0, as for `log`."""
    if isinstance(x, Dual):
        return type(x)(log10(x.value), where(x.value == 0.0, 0.0, portable.LOG10_E * x.tangent / x.value))
    return _portable(portable.log10, x)


def expm1(x: Same) -> Same:
    """e^x - 1."""
    if isinstance(x, Dual):
        return type(x)(expm1(x.value), exp(x.value) * x.tangent)
    return _portable(portable.expm1, x)


def log1p(x: Same) -> Same:
    """ln(1 + x)."""
    if isinstance(x, Dual):
        return type(x)(log1p(x.value), x.tangent / (1.0 + x.value))
    return _portable(portable.log1p, x)


def sin(x: Same) -> Same:
    """The sine of x radians. It is NaN beyond 1e15, where a float hardly tells the phase."""
    if isinstance(x, Dual):
        return type(x)(sin(x.value), cos(x.value) * x.tangent)
    return _portable(portable.sin, x)


def cos(x: Same) -> Same:
    """The cosine of x radians. It is NaN beyond 1e15, as for `sin`."""
    if isinstance(x, Dual):
        return type(x)(cos(x.value), -sin(x.value) * x.tangent)
    return _portable(portable.cos, x)


def tan(x: Same) -> Same:
    """The tangent of x radians. It is NaN beyond 1e15, as for `sin`."""
    if isinstance(x, Dual):
        value = tan(x.value)
        return type(x)(value, (1.0 + value * value) * x.tangent)
    return _portable(portable.tan, x)


def atan(x: Same) -> Same:
    """The angle between -pi / 2 and pi / 2 whose tangent is x."""
    if isinstance(x, Dual):
        return type(x)(atan(x.value), x.tangent / (1.0 + x.value * x.value))
    return _portable(portable.atan, x)


def tanh(x: Same) -> Same:
    """The hyperbolic tangent."""
    if isinstance(x, Dual):
        decay = exp(-2.0 * abs(x.value))
        slope = 4.0 * decay / ((1.0 + decay) * (1.0 + decay))  # 1 - tanh^2 would cancel to 0 in the tails
        return type(x)(tanh(x.value), slope * x.tangent)
    return _portable(portable.tanh, x)


def cos_turns(turns: Same) -> Same:
    """cos(2 pi turns), of a number without a derivative."""
    return _portable(portable.cos_turns, turns)


def floor(x: Same) -> Same:
    """The largest whole number that is not above x, which has no derivative."""
    return _exact("floor", x)


def nearest(x: Same) -> Same:
    """The nearest whole number, which has no derivative. A half goes to the even one."""
    return _exact("rint", x)


def sign(x: Number) -> Number:
    """-1, 0 or 1, which has no derivative. A NaN passes through."""
    return where(x > 0.0, 1.0, where(x < 0.0, -1.0, x))


def mod(x: Any, k: Any) -> Number:
    """The remainder x - k floor(x / k), which has the sign of k. Between its jumps it has the slope 1 in x."""
    if isinstance(k, Dual):
        value = mod(value_of(x), k.value)
        return Dual(value, tangent_of(x) - nearest((value_of(x) - value) / k.value) * k.tangent)
    if isinstance(x, Dual):
        return Dual(mod(x.value, k), x.tangent)
    for given in (x, k):
        if isinstance(given, Lanes):
            return portable.mod(given.block.number(x), given.block.number(k))
        if isinstance(given, Recorded):
            return x % k
    return on_arrays(portable.mod, *np.broadcast_arrays(x, k))


def sqrt(x: Same) -> Same:
    """The square root. Its derivative at 0 counts as 0, as for `log`."""
    if isinstance(x, Dual):
        value = sqrt(x.value)
        return type(x)(value, where(value == 0.0, 0.0, 0.5 * x.tangent / value))
    return _exact("sqrt", x)


def is_multiplied_out(exponent: object) -> TypeGuard[float]:
    """Whether an exponent is a small whole number that was typed into a formula."""
    return type(exponent) is float and exponent.is_integer() and abs(exponent) <= _MOST_FACTORS


@overload
def power(x: np.ndarray, y: np.ndarray | float) -> np.ndarray: ...
@overload
def power(x: Number, y: Number, exponential: Callable[[Number], Number] = ...) -> Number: ...
def power(x: Number, y: Number, exponential: Callable[[Number], Number] = exp) -> Number:
    """x^y. A small whole number typed as the exponent means repeated multiplication, so x may be negative."""
    if is_multiplied_out(y):
        result: Number = 1.0
        for _ in range(int(abs(y))):
            result = result * x
        return result if y >= 0 else divide(1.0, result)
    return exponential(where(value_of(y) == 0.0, 0.0, y * log(x)))


def _one_sided(choose: Callable[[Number, Number], Number]) -> Callable[[Number, Number], Number]:
    """`minimum` or `maximum`, whose derivative at a tie is taken on the side that the perturbation points to."""

    def chosen(x: Number, y: Number) -> Number:
        plain = choose(x, y)
        if not isinstance(plain, Dual):
            return plain
        tie = (value_of(x) <= value_of(y)) & (value_of(x) >= value_of(y))
        return Dual(plain.value, where(tie, choose(tangent_of(x), tangent_of(y)), plain.tangent))

    return chosen


def _indicator(compare: Callable[[Number, Number], Condition]) -> Callable[[Number, Number], Number]:
    return lambda x, y: where(compare(value_of(x), value_of(y)), 1.0, 0.0)


#: All that a formula can do, besides + - * and random draws.
FUNCTIONS: dict[str, Callable[..., Number]] = {
    "exp": exp,
    "log": log,
    "log10": log10,
    "pow": power,
    "/": divide,
    "sqrt": sqrt,
    "sin": sin,
    "cos": cos,
    "tan": tan,
    "atan": atan,
    "tanh": tanh,
    "expm1": expm1,
    "log1p": log1p,
    "abs": abs,
    "round": lambda x: nearest(value_of(x)),
    "floor": lambda x: floor(value_of(x)),
    "ceil": lambda x: _exact("ceil", value_of(x)),
    "sign": lambda x: sign(value_of(x)),
    "mod": mod,
    "min": _one_sided(minimum),
    "max": _one_sided(maximum),
    "where": lambda condition, yes, no: where(value_of(condition) == 0.0, no, yes),
    "<": _indicator(operator.lt),
    "<=": _indicator(operator.le),
    ">": _indicator(operator.gt),
    ">=": _indicator(operator.ge),
    "==": _indicator(operator.eq),
    "!=": lambda x, y: where(value_of(x) == value_of(y), 0.0, 1.0),
}
