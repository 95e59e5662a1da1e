"""What formulas give whatever the state is, such as whether their draws matter; and the draws of the skeleton."""

import ast
import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from metachaos.model.bound import Values
from metachaos.model.formulas import Formulas
from metachaos.reading.expression import DRAWS
from metachaos.tracer.number import Number


class AtTheMean(NamedTuple):
    """Like `Chance`, but each draw gives its mean."""

    keys: Values
    t: Number
    phenotype: int
    formula: int

    def __call__(self, name: str, number: int, *arguments: Number) -> Number:
        if arguments:  # the mean of poisson, or n and p of binomial
            return math.prod(arguments[1:], start=arguments[0])
        return 0.5 if name == "uniform" else 0.0


class _Foreseen(NamedTuple):
    """What can be told of a part of a formula from the parameters, in each run or in all."""

    value: np.ndarray  # NaN unless it is always the same
    is_random: np.ndarray


_UNKNOWN = _Foreseen(np.array(np.nan), np.array(False))


def draws_matter(formulas: Formulas, parameters: Mapping[str, np.ndarray]) -> np.ndarray:
    """Whether they do in each run. They do not in `sigma * normal()` at sigma = 0, or in `uniform() < p` at p = 0."""
    known = {}
    for name, values in parameters.items():
        known[name] = _fixed(np.where(np.ptp(values, axis=0) == 0, values[0], np.nan))
    return _any(list(_next_values(formulas, known).values()))


def plainly_stay_absent(formulas: Formulas, variables: Collection[str]) -> bool:
    """Whether some variables that are all 0 stay so because each term of theirs has one of them as a factor."""
    following = _next_values(formulas, dict.fromkeys(variables, _fixed(0.0)))
    return all(following[name].value == 0 for name in variables)


def _next_values(formulas: Formulas, known: dict[str, _Foreseen]) -> dict[str, _Foreseen]:
    with np.errstate(all="ignore"):
        for name in formulas.parts_of_step:
            known[name] = _read(formulas.trees_of_step[name], known)
        return {name: _read(formulas.trees_of_step[name], known) for name in formulas.variables}


def _fixed(value: np.ndarray | float) -> _Foreseen:
    return _Foreseen(np.asarray(value), np.array(False))


def _any(parts: list[_Foreseen]) -> np.ndarray:
    return np.any(np.broadcast_arrays(False, *(part.is_random for part in parts)), axis=0)


def _either(condition: np.ndarray, yes: _Foreseen, no: _Foreseen) -> _Foreseen:
    return _Foreseen(np.where(condition, yes.value, no.value), np.where(condition, yes.is_random, no.is_random))


def _read(node: ast.AST, known: Mapping[str, _Foreseen]) -> _Foreseen:
    match node:
        case ast.Constant(value=float() as value):
            return _fixed(value)
        case ast.Name(id=name):
            return known.get(name, _UNKNOWN)
        case ast.Call(func=ast.Name(id=name), args=arguments):
            return _call(name, [_read(argument, known) for argument in arguments])
    parts = [_read(child, known) for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
    open_ended = _Foreseen(_UNKNOWN.value, _any(parts))
    match node:
        case ast.BinOp(op=ast.Mult()):
            return _either((parts[0].value == 0) | (parts[1].value == 0), _fixed(0.0), open_ended)
        case ast.BinOp(op=ast.Div()) | ast.UnaryOp():
            return _either(parts[0].value == 0, _fixed(0.0), open_ended)
        case ast.BinOp(op=ast.Add()):
            return open_ended._replace(value=parts[0].value + parts[1].value)
        case ast.BinOp(op=ast.Sub()):
            return open_ended._replace(value=parts[0].value - parts[1].value)
        case ast.Compare(left=left, ops=[ast.Lt() | ast.LtE() | ast.Gt() | ast.GtE() as sign], comparators=[right]):
            if _is_uniform(left) != _is_uniform(right):
                bound = parts[1 if _is_uniform(left) else 0].value
                asks_if_below = isinstance(sign, ast.Lt | ast.LtE) == _is_uniform(left)
                return _either((bound <= 0) | (bound >= 1), _fixed(1.0 * ((bound >= 1) == asks_if_below)), open_ended)
    return open_ended


def _is_uniform(node: ast.expr) -> bool:
    return isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id == "uniform"


def _call(name: str, arguments: list[_Foreseen]) -> _Foreseen:
    open_ended = _Foreseen(_UNKNOWN.value, _any(arguments) | (name in DRAWS))
    if name == "where":
        condition, yes, no = arguments
        return _either(np.isnan(condition.value), open_ended, _either(condition.value == 0, no, yes))
    if name == "binomial":
        open_ended = _either(arguments[2].value == 1, arguments[1], open_ended)
    for factor in arguments[1:] if name in DRAWS else ():  # of the mean of a count
        open_ended = _either(factor.value == 0, _fixed(0.0), open_ended)
    return open_ended
