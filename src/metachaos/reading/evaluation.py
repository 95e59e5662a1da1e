"""The value of a parsed expression in any arithmetic, and the arithmetic of typed numbers."""

import ast
import itertools
import math
import operator
from collections.abc import Callable, Mapping
from decimal import Context, Decimal
from functools import partial, reduce
from typing import Any, NoReturn

from metachaos.errors import ScenarioError
from metachaos.reading.grammar import CONSTANTS, DRAWS, SIGNS

#: The name under which `evaluate` looks for the function `(name, number, *arguments)` that makes the draws.
CHANCE = "(chance)"


def _correctly_rounded(name: str, x: float) -> float:
    """A function that decimal arithmetic lacks. The float nearest to its true value is the same on every CPU."""
    import gmpy2

    return float(getattr(gmpy2.ieee(64), name)(x))


def _no_draw(*arguments: object) -> NoReturn:
    raise ScenarioError("a random draw is not a fixed number; put it into a formula of the growth")


# The C library's exp and pow differ between CPUs in the last bit. Decimal arithmetic does not.
DECIMAL = Context(prec=40, Emax=9999, Emin=-9999)
ROUNDED: dict[str, Callable[..., float]] = {
    "exp": lambda x: float(DECIMAL.exp(Decimal(x))),
    "log": lambda x: float(DECIMAL.ln(Decimal(x))),
    "pow": lambda x, y: float(DECIMAL.power(Decimal(x), Decimal(y))),
    "/": operator.truediv,
    "sqrt": math.sqrt,
    **{
        name: partial(_correctly_rounded, name)
        for name in ("sin", "cos", "tan", "atan", "tanh", "expm1", "log1p", "log10")
    },
    "abs": abs,
    "round": lambda x: float(round(x)),
    "floor": lambda x: float(math.floor(x)),
    "ceil": lambda x: float(math.ceil(x)),
    "sign": lambda x: math.copysign(1, x) if abs(x) > 0 else x,
    "mod": operator.mod,
    "min": min,
    "max": max,
    "where": lambda condition, yes, no: yes if condition else no,
    "<": lambda x, y: float(x < y),
    "<=": lambda x, y: float(x <= y),
    ">": lambda x, y: float(x > y),
    ">=": lambda x, y: float(x >= y),
    "==": lambda x, y: float(x == y),
    "!=": lambda x, y: float(x != y),
}


def evaluate(
    tree: ast.expr,
    values: Mapping[str, Any],
    functions: Mapping[str, Callable[..., Any]],
    outermost: Mapping[str, Callable[..., Any]] | None = None,
) -> Any:
    """Evaluate a tree in any arithmetic.

    `outermost` replaces `functions` for the calls and powers that are factors of the whole expression.
    """
    outer = outermost or functions

    def inner(node: ast.expr) -> Any:
        return evaluate(node, values, functions)

    def factor(node: ast.expr) -> Any:
        return evaluate(node, values, functions, outermost)

    match tree:
        case ast.Constant():
            return tree.value
        case ast.Name():
            return values[tree.id] if tree.id in values else CONSTANTS[tree.id]
        case ast.UnaryOp():
            return -inner(tree.operand) if isinstance(tree.op, ast.USub) else inner(tree.operand)
        case ast.BinOp(op=ast.Add()):
            return inner(tree.left) + inner(tree.right)
        case ast.BinOp(op=ast.Sub()):
            return inner(tree.left) - inner(tree.right)
        case ast.BinOp(op=ast.Mult()):
            return factor(tree.left) * factor(tree.right)
        case ast.BinOp(op=ast.Div()):
            return functions["/"](factor(tree.left), inner(tree.right))
        case ast.BinOp(op=ast.Pow()):
            return outer["pow"](inner(tree.left), inner(tree.right))
        case ast.Compare():  # a chain such as 0 < x < 1 is the product of its links
            sides = itertools.pairwise(map(inner, [tree.left, *tree.comparators]))
            links = [functions[SIGNS[type(sign)]](*pair) for sign, pair in zip(tree.ops, sides, strict=True)]
            return reduce(operator.mul, links)
        case ast.Call(func=ast.Name(id=name)) if name in DRAWS:
            return values.get(CHANCE, _no_draw)(name, *map(inner, tree.args))
        case ast.Call(func=ast.Name(id=name)):
            return outer[name](*map(inner, tree.args))
    raise AssertionError(f"parse() let {tree!r} through")
