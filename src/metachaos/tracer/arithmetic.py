"""The arithmetic that the equations are written in.

One equation serves four kinds of number: `Lanes` (which compiles it), NumPy arrays, `Precise` (for arbitrary
precision), and a `Dual` of any of them (which differentiates it).
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from metachaos.tracer import native, portable
from metachaos.tracer.lanes import Block, Index, Lanes, Rows
from metachaos.tracer.precise import Precise

Number = Any

_ARRAY_WIDTH = 8
_KINK = 1e-12  # relative distance within which rounding, not the orbit, decides the side of a threshold


class Dual:
    """A value with its derivative along one direction. A pair of containers also indexes as one."""

    __array_ufunc__ = None  # makes NumPy leave mixed arithmetic to the methods here

    def __init__(self, value: Number, tangent: Number) -> None:
        self.value, self.tangent = value, tangent

    def __getitem__(self, index: Any) -> "Dual":
        return Dual(self.value[index], self.tangent[index])

    def __setitem__(self, index: Any, x: Number) -> None:
        self.value[index], self.tangent[index] = value_of(x), tangent_of(x)

    def __neg__(self) -> "Dual":
        return Dual(-self.value, -self.tangent)

    def __abs__(self) -> Number:
        return where(self.value < 0.0, -self, self)

    def __add__(self, x: Number) -> "Dual":
        return Dual(self.value + value_of(x), self.tangent + x.tangent if isinstance(x, Dual) else self.tangent)

    def __sub__(self, x: Number) -> "Dual":
        return self + -x

    def __rsub__(self, x: Number) -> "Dual":
        return -self + x

    def __mul__(self, x: Number) -> "Dual":
        if isinstance(x, Dual):
            return Dual(self.value * x.value, self.tangent * x.value + self.value * x.tangent)
        return Dual(self.value * x, self.tangent * x)

    def __truediv__(self, x: Number) -> "Dual":
        ratio = self.value / value_of(x)
        return Dual(ratio, (self.tangent - ratio * x.tangent if isinstance(x, Dual) else self.tangent) / value_of(x))

    def __rtruediv__(self, x: Number) -> "Dual":
        ratio = x / self.value
        return Dual(ratio, where(ratio == 0.0, 0.0, -ratio * (self.tangent / self.value)))

    __radd__, __rmul__ = __add__, __mul__


def value_of(x: Number) -> Number:
    """A number without its derivative."""
    return x.value if isinstance(x, Dual) else x


def tangent_of(x: Number) -> Number:
    """The derivative of a number, which is 0 for a constant."""
    return x.tangent if isinstance(x, Dual) else 0.0


def where(condition: Any, yes: Number, no: Number) -> Number:
    """`yes` in the runs where the condition holds, and `no` in the others."""
    if isinstance(yes, Dual) or isinstance(no, Dual):
        return Dual(where(condition, value_of(yes), value_of(no)), where(condition, tangent_of(yes), tangent_of(no)))
    if isinstance(condition, Lanes | Precise):
        return condition.select(yes, no)
    return np.where(condition, yes, no) if isinstance(condition, np.ndarray) else yes if condition else no


def minimum(x: Number, y: Number) -> Number:
    """The smaller number. A NaN in `x` passes through."""
    return where(value_of(y) < value_of(x), y, x)


def maximum(x: Number, y: Number) -> Number:
    """The larger number. A NaN in `x` passes through."""
    return where(value_of(y) > value_of(x), y, x)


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
def _array_code(function: Callable[[Lanes], Lanes]) -> int:
    def write(block: Block, arrays: list[Any], integers: list[Index]) -> None:
        rows = Rows(block, arrays[0])
        for row in block.count(0, integers[0]):
            rows[row] = function(rows[row])

    return native.traced(function.__name__, _ARRAY_WIDTH, write, arrays=1, integers=1)


def _apply(function: Callable[[Lanes], Lanes], x: Number) -> Number:
    """A portable function of any plain number. Arrays get the very code that lanes get, and so the same bits."""
    if isinstance(x, Lanes):
        return function(x)
    if isinstance(x, Precise):
        return x.call(function.__name__)
    shape, size = np.shape(x), np.size(x)
    rows = np.zeros((math.ceil(size / _ARRAY_WIDTH), _ARRAY_WIDTH))
    rows.ravel()[:size] = np.ravel(x)
    native.call(_array_code(function), [rows], [len(rows)])
    return rows.ravel()[:size].reshape(shape)[()]


def exp(x: Number) -> Number:
    """e^x."""
    if isinstance(x, Dual):
        value = exp(x.value)
        return Dual(value, value * x.tangent)
    return _apply(portable.exp, x)


def log(x: Number) -> Number:
    """ln x. Its derivative at 0 counts as 0, so that x^y has a finite slope there."""
    if isinstance(x, Dual):
        return Dual(log(x.value), where(x.value == 0.0, 0.0, x.tangent / x.value))
    return _apply(portable.log, x)


def cos_turns(turns: Number) -> Number:
    """cos(2 pi turns)."""
    return _apply(portable.cos_turns, turns)


def _exact(name: str, x: Number) -> Number:
    if isinstance(x, Lanes | Precise):
        return x.call(name)
    return getattr(np, name)(x)


def floor(x: Number) -> Number:
    """The largest whole number that is not above x."""
    return _exact("floor", x)


def sqrt(x: Number) -> Number:
    """The square root. Its derivative at 0 counts as 0, as for `log`."""
    if isinstance(x, Dual):
        value = sqrt(x.value)
        return Dual(value, where(value == 0.0, 0.0, 0.5 * x.tangent / value))
    return _exact("sqrt", x)


def power(x: Number, y: Number, exponential: Callable[[Number], Number] = exp) -> Number:
    """x^y. A small whole number typed as the exponent means repeated multiplication, so x may be negative."""
    if type(y) is float and y.is_integer() and abs(y) <= 16:
        product = math.prod([x] * int(abs(y)), start=1.0)
        return product if y >= 0 else 1.0 / product
    return exponential(where(value_of(y) == 0.0, 0.0, y * log(x)))


FUNCTIONS: dict[str, Callable[..., Number]] = {
    "exp": exp,
    "log": log,
    "pow": power,
    "sqrt": sqrt,
    "abs": abs,
    "min": minimum,
    "max": maximum,
}
