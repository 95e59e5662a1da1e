"""Arbitrary precision. An equation is run once on `Precise` numbers, and a `Tape` then repeats its operations.

What depends on constants alone is worked out while recording, so a repeat does nothing but the arithmetic.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import gmpy2
import numpy as np
from gmpy2 import mpfr
from mpmath import libmp

from metachaos.tracer.number import Recorded
from metachaos.tracer.portable import LARGEST_ANGLE

PreciseOperation = Callable[..., mpfr]

# The precision at which mpmath changes its series for exp depends on what else is installed, and so would an orbit.
libmp.libelefun.EXP_COSH_CUTOFF = 600

_GUARD_BITS = 5  # mpmath's error before it rounds is far below 2^-5 of the last place


class Tape:
    """A list of operations on numbers with this many decimal digits."""

    def __init__(self, digits: int) -> None:
        bits = libmp.dps_to_prec(digits)
        self.context = gmpy2.context(precision=bits)
        self._with_half = gmpy2.context(precision=bits + 1)
        guarded = gmpy2.context(precision=bits + _GUARD_BITS)
        self.functions: dict[str, PreciseOperation] = {
            "exp": partial(self._as_mpmath_rounds, guarded.exp, libmp.mpf_exp),
            "log": partial(self._as_mpmath_rounds, guarded.log, libmp.mpf_log),
            "cos_turns": lambda turns: gmpy2.cos(2 * gmpy2.const_pi() * turns),
            "sin": partial(_of_an_angle, gmpy2.sin),
            "cos": partial(_of_an_angle, gmpy2.cos),
            "tan": partial(_of_an_angle, gmpy2.tan),
        }
        self._steps: list[tuple[Precise, PreciseOperation, list[Precise]]] = []

    def rounded(self, value: float) -> mpfr:
        """A float with the tape's digits."""
        return mpfr(value, self.context.precision)

    def constant(self, value: float) -> "Precise":
        """A number that is the same in every repeat."""
        return Precise(self, self.rounded(value), varies=False)

    def variable(self) -> "Precise":
        """A number that each repeat is given."""
        return Precise(self, mpfr(0), varies=True)

    def record(self, operation: PreciseOperation, *operands: "Precise | float") -> "Precise":
        """The result of an operation, which is noted unless it is constant."""
        numbers = [self.number(operand) for operand in operands]
        with self.context:
            value = operation(*(number.value for number in numbers))
        result = Precise(self, value, varies=any(number.varies for number in numbers))
        if result.varies:
            self._steps.append((result, operation, numbers))
        return result

    def repeat(self, variables: Sequence["Precise"], values: Iterable[mpfr]) -> None:
        """Bring every result up to date with new values of the variables."""
        for variable, value in zip(variables, values, strict=True):
            variable.value = value
        with self.context:
            for result, operation, operands in self._steps:
                if len(operands) == 2:  # the usual case, which is twice as fast without a list
                    result.value = operation(operands[0].value, operands[1].value)
                else:
                    result.value = operation(*[operand.value for operand in operands])

    def number(self, value: "Precise | float") -> "Precise":
        """A number of the tape as it is, or a float exactly."""
        if isinstance(value, Precise):
            return value
        return Precise(self, mpfr(np.asarray(value).item(), 53), varies=False)

    def _as_mpmath_rounds(self, guarded: PreciseOperation, by_mpmath: Callable[..., tuple[int, ...]], x: mpfr) -> mpfr:
        """A function's value as mpmath gives it, since a chaotic orbit depends on the last bit.

        MPFR is faster, and the two agree unless the value is almost halfway between two numbers.
        """
        close = guarded(x)
        nearest = self.context.plus(close)
        halfway = self._with_half.plus(close) == close and nearest != close
        if not halfway:
            return nearest
        mantissa, exponent = x.as_mantissa_exp()
        argument = libmp.from_man_exp(libmp.MPZ(mantissa), int(exponent))
        negative, mantissa, exponent, _ = by_mpmath(argument, self.context.precision, libmp.round_nearest)
        return mpfr(-mantissa if negative else mantissa) * gmpy2.exp2(exponent)


def _of_an_angle(function: PreciseOperation, angle: mpfr) -> mpfr:
    return function(angle) if abs(angle) <= LARGEST_ANGLE else gmpy2.nan()


def _operator(operation: PreciseOperation) -> Callable[..., "Precise"]:
    def method(self: "Precise", *others: "Precise | float") -> "Precise":
        if not all(isinstance(other, Precise | int | float | np.ndarray) for other in others):
            return NotImplemented  # a Dual takes over
        return self.tape.record(operation, self, *others)

    return method


def _reflected(operation: PreciseOperation) -> Callable[..., "Precise"]:
    return lambda right, left: right.tape.record(operation, left, right)


class Precise(Recorded):
    """A number on a tape. Its `value` is that of the latest repeat."""

    __slots__ = ("tape", "value", "varies")
    __array_ufunc__ = None  # makes NumPy leave mixed arithmetic to the methods here

    def __init__(self, tape: Tape, value: mpfr, varies: bool) -> None:
        self.tape, self.value, self.varies = tape, value, varies

    def __float__(self) -> float:
        return float(self.value)

    def call(self, name: str) -> "Precise":
        """A function of this number, such as `exp` or `floor`."""
        return self.tape.record(self.tape.functions.get(name) or getattr(gmpy2, name), self)

    def select(self, yes: "Precise | float", no: "Precise | float") -> "Precise":
        """`yes` if this condition holds, and else `no`."""
        return self.tape.record(lambda holds, yes, no: yes if holds else no, self, yes, no)

    __neg__, __abs__ = _operator(operator.neg), _operator(operator.abs)
    __add__, __radd__ = _operator(operator.add), _reflected(operator.add)
    __sub__, __rsub__ = _operator(operator.sub), _reflected(operator.sub)
    __mul__, __rmul__ = _operator(operator.mul), _reflected(operator.mul)
    __truediv__, __rtruediv__ = _operator(operator.truediv), _reflected(operator.truediv)
    __mod__, __rmod__ = _operator(operator.mod), _reflected(operator.mod)
    __lt__, __le__ = _operator(operator.lt), _operator(operator.le)
    __gt__, __ge__ = _operator(operator.gt), _operator(operator.ge)
    __eq__, __ne__ = _operator(operator.eq), _operator(operator.ne)  # type: ignore[assignment]
    __and__, __or__ = _operator(operator.and_), _operator(operator.or_)
