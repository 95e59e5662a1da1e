"""Numbers kept as a base and an offset from it, so that a difference such as 1 - exp(-x) keeps its digits."""

import math
import operator
from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from metachaos.tracer import arithmetic
from metachaos.tracer.arithmetic import Dual, tangent_of, value_of, where
from metachaos.tracer.lanes import Lanes
from metachaos.tracer.number import Condition, Number
from metachaos.tracer.portable import LOG10_E

LOST = 2.0**-20  # a difference this much smaller than its terms has lost a third of its digits
_SMALL_OFFSET = 2.0**-10  # below this, five terms of a series are exact


class Offset:
    """base + offset. `cancelled` tells where the bases of some step cancelled, and left only a small offset."""

    __array_ufunc__ = None  # makes NumPy leave mixed arithmetic to the methods here

    def __init__(self, base: Number, offset: Number, *, after: "list[Condition] | None" = None) -> None:
        self.base, self.offset, self.losses = base, offset, after or []

    @staticmethod
    def of(x: "Offset | Number") -> "Offset":
        """Any number as one with an offset."""
        return x if isinstance(x, Offset) else Offset(x, 0.0)

    @property
    def whole(self) -> Number:
        """The plain number."""
        return self.base + self.offset

    @property
    def cancelled(self) -> Condition:
        """Where plain arithmetic would have lost digits."""
        return reduce(operator.or_, self.losses) if self.losses else False

    def then(self, base: Number, offset: Number, other: "Offset | None" = None) -> "Offset":
        """A result of this number, and perhaps of another."""
        return Offset(base, offset, after=self.losses + (other.losses if other else []))

    def noting_loss(self, size: Number) -> "Offset":
        """This result, which came from terms of some size."""
        if (isinstance(self.base, float) and self.base != 0) or (isinstance(size, float) and size == 0):
            return self
        loss = abs(value_of(self.offset)) + abs(self.base) / LOST**2 < LOST * abs(size)
        return Offset(self.base, self.offset, after=[*self.losses, loss])

    def __neg__(self) -> "Offset":
        return self.then(-self.base, -self.offset)

    def __abs__(self) -> "Offset":
        return _choose(self.whole < 0.0, -self, self)

    def __add__(self, x: "Offset | Number") -> "Offset":
        x = Offset.of(x)
        return self.then(self.base + x.base, self.offset + x.offset, x).noting_loss(self.base)

    def __sub__(self, x: "Offset | Number") -> "Offset":
        return self + -x

    def __rsub__(self, x: Number) -> "Offset":
        return -self + x

    def __mul__(self, x: "Offset | Number") -> "Offset":
        x = Offset.of(x)
        return self.then(self.base * x.base, self.base * x.offset + self.offset * x.whole, x)

    def __truediv__(self, x: "Offset | Number") -> "Offset":
        x = Offset.of(x)
        zero = value_of(x.base) == 0.0
        base = where(zero, 0.0, self.base / where(zero, 1.0, x.base))
        return self.then(base, where(zero, self.whole, self.offset - base * x.offset) / x.whole, x)

    def __rtruediv__(self, x: Number) -> "Offset":
        return Offset.of(x) / self

    __radd__ = __add__
    __rmul__ = __mul__


def repaired(plain: Number, lost: Condition, careful: Callable[[], Number]) -> Number:
    """`careful()` where digits were lost, and else the plain result. It is worked out only if some run needs it."""

    def chosen() -> Number:
        better = careful()
        return where(lost & (abs(value_of(better)) < math.inf), better, plain)

    if isinstance(lost, np.ndarray | np.bool_) and not lost.any():
        return plain
    if not isinstance(lost, Lanes):
        return chosen()
    value, tangent = lost.block.variable(value_of(plain)), lost.block.variable(tangent_of(plain))
    with lost.block.only_if(lost.anywhere()):
        result = chosen()
        value.value, tangent.value = value_of(result), tangent_of(result)
    return Dual(value.value, tangent.value) if isinstance(plain, Dual) else value.value


def _choose(condition: Condition, yes: Offset, no: Offset) -> Offset:
    return yes.then(where(condition, yes.base, no.base), where(condition, yes.offset, no.offset), no)


def _expm1(x: Number) -> Number:
    series = x * (1.0 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120)))))
    return where(abs(value_of(x)) < _SMALL_OFFSET, series, arithmetic.exp(x) - 1.0)


def _log1p(x: Number) -> Number:
    series = x * (1.0 - x * (1 / 2 - x * (1 / 3 - x * (1 / 4 - x * (1 / 5)))))
    return where(abs(value_of(x)) < _SMALL_OFFSET, series, arithmetic.log(1.0 + x))


def _exp(x: Offset) -> Offset:
    near = abs(value_of(x.offset)) < 1.0
    base = where(near, arithmetic.exp(x.base), 0.0)
    return x.then(base, where(near, base * _expm1(x.offset), arithmetic.exp(x.whole)))


def _log(x: Offset) -> Offset:
    positive = x.base > 0.0
    base = where(positive, x.base, 1.0)
    return x.then(arithmetic.log(base), where(positive, _log1p(x.offset / base), arithmetic.log(x.whole)))


def _power(x: Offset, y: "Offset | Number") -> Offset:
    if arithmetic.is_multiplied_out(y):
        return Offset.of(arithmetic.power(x, y))  # type: ignore[call-overload]
    return _exp(_log(x) * y)


def _sqrt(x: Offset) -> Offset:
    base = arithmetic.sqrt(x.base)
    return x.then(base, x.offset / (arithmetic.sqrt(x.whole) + base))


def _cos(x: Offset) -> Offset:
    half = 0.5 * x.offset
    return x.then(arithmetic.cos(x.base), -2.0 * arithmetic.sin(x.base + half) * arithmetic.sin(half))


def _sin(x: Offset) -> Offset:
    half = 0.5 * x.offset
    return x.then(arithmetic.sin(x.base), 2.0 * arithmetic.cos(x.base + half) * arithmetic.sin(half))


def _tanh(x: Offset) -> Offset:
    base = arithmetic.tanh(x.base)
    return x.then(base, arithmetic.tanh(x.offset) * (1.0 - base * arithmetic.tanh(x.whole)))


def _of_wholes(name: str, first: Offset, *others: "Offset | Number") -> Offset:
    """A function that needs no care, because it only compares or rounds, or has no cancellation of its own."""
    arguments = [first, *map(Offset.of, others)]
    value = arithmetic.FUNCTIONS[name](*(argument.whole for argument in arguments))
    return Offset(0.0, value, after=[loss for argument in arguments for loss in argument.losses])


def _on_offsets(name: str, function: Callable[..., Offset]) -> Callable[..., "Offset | Number"]:
    def apply(first: "Offset | Number", *others: "Offset | Number") -> "Offset | Number":
        if any(isinstance(x, Offset) for x in (first, *others)):
            return function(Offset.of(first), *others)
        return arithmetic.FUNCTIONS[name](first, *others)

    return apply


_WITH_OFFSETS: dict[str, Callable[..., Offset]] = {
    "exp": _exp,
    "log": lambda x: _log(x).noting_loss(where(x.base > 0.0, 1.0, 0.0)),
    "log10": lambda x: _WITH_OFFSETS["log"](x) * LOG10_E,
    "pow": _power,
    "/": Offset.__truediv__,
    "sqrt": _sqrt,
    "sin": _sin,
    "cos": _cos,
    "tanh": _tanh,
    "abs": abs,
    "min": lambda x, y: _choose(Offset.of(y).whole < x.whole, Offset.of(y), x),
    "max": lambda x, y: _choose(Offset.of(y).whole > x.whole, Offset.of(y), x),
    "where": lambda condition, yes, no: _choose(value_of(condition.whole) == 0.0, Offset.of(no), Offset.of(yes)),
}
OFFSET_FUNCTIONS = {
    name: _on_offsets(name, _WITH_OFFSETS.get(name) or partial(_of_wholes, name)) for name in arithmetic.FUNCTIONS
}
