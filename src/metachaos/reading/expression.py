"""Arithmetic as users type it: numbers such as `26/7` and growth formulas such as `lambda * exp(-q * N)`.

`grammar.py` makes a tree of the text, `hints.py` says how to mend text that has none, and `evaluation.py` gives a
tree's value.
"""

import ast
import math
import re
from functools import lru_cache
from typing import SupportsFloat

from metachaos.errors import ScenarioError, quoted
from metachaos.reading import limits
from metachaos.reading.evaluation import CHANCE as CHANCE
from metachaos.reading.evaluation import DECIMAL as DECIMAL
from metachaos.reading.evaluation import ROUNDED as ROUNDED
from metachaos.reading.evaluation import evaluate as evaluate
from metachaos.reading.grammar import CONSTANTS as CONSTANTS
from metachaos.reading.grammar import DRAWS as DRAWS
from metachaos.reading.grammar import NUMBER, Unreadable, tree_of
from metachaos.reading.grammar import TYPOGRAPHY as TYPOGRAPHY
from metachaos.reading.hints import explained

_PLAIN = re.compile(f"[-+]?{NUMBER}", re.ASCII)


@lru_cache(maxsize=1024)
def parse(text: str, known: frozenset[str] = frozenset()) -> ast.expr:
    """The tree of an expression, or a ScenarioError that says what is wrong with it.

    The names that are `known` to have values serve only that error, which can then tell N(1 - N) from a call.
    """
    try:
        return tree_of(text)
    except Unreadable as fault:
        raise ScenarioError(explained(text, fault, known)) from None


def names(tree: ast.expr) -> set[str]:
    """The variables of an expression."""
    functions = {id(node.func) for node in ast.walk(tree) if isinstance(node, ast.Call)}
    return {node.id for node in ast.walk(tree) if isinstance(node, ast.Name) and id(node) not in functions}


def names_in(formulas: object) -> set[str]:
    """The variables of a formula or of a mapping of them, as far as they can be read."""
    if isinstance(formulas, dict):
        return set().union(*map(names_in, formulas.values()))
    try:
        return names(parse(formulas)) if isinstance(formulas, str) else set()
    except ScenarioError:  # validation reports it
        return set()


def calls(tree: ast.expr) -> list[tuple[str, ast.Call]]:
    """The calls in an expression, each with the name of its function."""
    found = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
    return [(call.func.id, call) for call in found if isinstance(call.func, ast.Name)]


def power_of(name: str, tree: ast.expr) -> float:
    """The power of a variable that is written as a factor of a whole expression, or 0."""
    match tree:
        case ast.Name():
            return float(tree.id == name)
        case ast.UnaryOp():
            return power_of(name, tree.operand)
        case ast.BinOp(op=ast.Add() | ast.Sub()):
            return min(power_of(name, tree.left), power_of(name, tree.right))
        case ast.BinOp(op=ast.Mult()):
            return power_of(name, tree.left) + power_of(name, tree.right)
        case ast.BinOp(op=ast.Div()):
            return power_of(name, tree.left) - power_of(name, tree.right)
        case ast.BinOp(op=ast.Pow(), right=ast.Constant(value=float() as exponent)):
            return power_of(name, tree.left) * exponent
    return 0


def number(given: object) -> float:
    """A finite number from a number or from arithmetic."""
    if isinstance(given, dict) and "by_generation" in given:
        raise ScenarioError("only a parameter of a growth formula can be given by generation; write a 'formula'")
    if isinstance(given, bool) or not isinstance(given, str | float | SupportsFloat):
        raise ScenarioError(f"{quoted(given)} is not a number; write one such as 0.5, 1e-3 or 26/7")
    try:
        if isinstance(given, str) and (len(given) > 40 or not _PLAIN.fullmatch(given)):
            if len(given) > limits.NUMBER_LENGTH:
                raise ScenarioError(f"is longer than the limit of {limits.NUMBER_LENGTH} characters; shorten it")
            tree = parse(given)
            if names(tree) - set(CONSTANTS):
                raise ScenarioError(f"{quoted(given)} is not a number; write one such as 0.5, 1e-3 or 26/7")
            value = evaluate(tree, {}, ROUNDED)
        else:
            value = float(given)
    except ScenarioError:
        raise
    except (ArithmeticError, ValueError, TypeError):
        value = math.nan
    if not math.isfinite(value):
        raise ScenarioError(f"{quoted(given)} has no finite value; write a finite number")
    return value + 0.0  # -0 is 0
