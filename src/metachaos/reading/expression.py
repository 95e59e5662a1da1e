"""Arithmetic as users type it: numbers such as `26/7` and growth formulas such as `lambda * exp(-q * N)`.

Text is parsed into a tree and checked against a short whitelist. It is never handed to `eval`.
"""

import ast
import itertools
import math
import operator
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from decimal import Context, Decimal
from functools import lru_cache, partial, reduce
from typing import Any, NoReturn, SupportsFloat

from metachaos.errors import ScenarioError, quoted, suggest
from metachaos.reading import limits

#: The random draws. Parsing puts its number within the expression before the arguments of each.
DRAWS = {"normal": 0, "shared_normal": 0, "uniform": 0, "poisson": 1}
#: The name under which `evaluate` looks for the function `(name, number, *arguments)` that makes the draws.
CHANCE = "(chance)"
_OF_ONE = ("exp", "log", "ln", "sqrt", "sin", "cos", "tanh", "expm1", "log1p", "abs", "round", "floor")
ARITY = dict.fromkeys(_OF_ONE, 1) | {"min": 2, "max": 2, "where": 3} | DRAWS
CONSTANTS = {"e": math.e, "pi": math.pi}
TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\u00d7\u00b7", "*")
    | dict.fromkeys("\u2018\u2019\u201c\u201d", "")
    | {"^": "**", "\u2264": "<=", "\u2265": ">=", "\u2260": "!="}
)
_OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow)
_SIGNS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_NAME_OR_NUMBER = re.compile(r"(?P<name>[^\W\d]\w*)|(\d[\d_]*\.?\d*|\.\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"(?<![\w.])[1-9]\d{0,2}([ ']\d{3})+(?!\d)", re.ASCII)  # 10 000
_INDEXED = re.compile(r"(?P<name>[^\W\d]\w*?) ?(\[|_? ?[({] ?t\b)")  # N(t-1), N[t-1], N_{t-1}
_EARLIER = re.compile(r"N_?(prev|previous|last|old|lag|lagged|delay|delayed|past|before|t|tm|t_?minus)_?\d*", re.I)
# What people bring from other languages, and how it is written here.
_HABITS = {
    r"\bif\b.*\belse\b": "write a choice as where(condition, x, y)",
    r"[<>=].*(\b(and|or)\b|[&|])": "write 'and' as (x > 1) * (y > 1), and 'or' as max(x > 1, y > 1)",
    r"% ?[\w(]": "write the remainder of x by k as x - k * floor(x / k)",
}
_NO_DELAY = (
    "a formula sees only this generation's values. A delay needs several variables, one of them for the past, "
    "as in next: {N: r * N * (1 - N1), N1: N}"
)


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
    "sin": partial(_correctly_rounded, "sin"),
    "cos": partial(_correctly_rounded, "cos"),
    "tanh": partial(_correctly_rounded, "tanh"),
    "expm1": partial(_correctly_rounded, "expm1"),
    "log1p": partial(_correctly_rounded, "log1p"),
    "abs": abs,
    "round": lambda x: float(round(x)),
    "floor": lambda x: float(math.floor(x)),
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


def _spelled_for_python(match: re.Match[str]) -> str:
    """Mark names with an underscore, which admits `lambda`, and drop the zeros that lead a number."""
    return match[0] + "_" if match["name"] else re.sub(r"^0+(?=\d)", "", match[0])


def comma_advice(text: str) -> str:
    """What is wrong with a comma in a number, which may be a decimal comma or may separate thousands."""
    decimal, joined = (quoted(text.replace(",", mark)) for mark in (".", ""))
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+", text):
        return f"{quoted(text)} has a comma; write {joined}, or {decimal} if it is a decimal comma"
    return f"{quoted(text)} has a decimal comma; write {decimal}"


@lru_cache(maxsize=1024)
def parse(text: str) -> ast.expr:
    """The tree of an expression, or a ScenarioError that says what is wrong with it."""
    if len(text) > limits.EXPRESSION_LENGTH:
        raise ScenarioError(f"is longer than the limit of {limits.EXPRESSION_LENGTH} characters; shorten it")
    text = " ".join(text.translate(TYPOGRAPHY).split())
    text = _GROUPED.sub(lambda digits: re.sub("[ ']", "", digits[0]), text)
    if indexed := [match["name"] for match in _INDEXED.finditer(text) if _is_variable(match)]:
        raise ScenarioError(f"{quoted(text)} gives {indexed[0]} a time or an index; {_NO_DELAY}")
    if re.search(r"\d,\d", text) and not re.search(r"min|max|where", text):
        raise ScenarioError(comma_advice(text))
    try:
        if "#" in text:
            raise SyntaxError
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(_NAME_OR_NUMBER.sub(_spelled_for_python, text), mode="eval").body
        _check(tree, 0, itertools.count())
    except ScenarioError:
        raise
    except (SyntaxError, ValueError, MemoryError, RecursionError, OverflowError):
        if text.count("(") > text.count(")"):
            raise ScenarioError(f"{quoted(text)} lacks a ')'; add it, or put quotes round text with a comma") from None
        for pattern, fix in _HABITS.items():
            if re.search(pattern, text):
                raise ScenarioError(f"{quoted(text)} is not arithmetic; {fix}") from None
        allowed = f"use numbers, + - * / **, comparisons, brackets and {', '.join(ARITY)}"
        raise ScenarioError(f"{quoted(text)} is not arithmetic; {allowed}") from None
    return tree


def _is_variable(indexed: re.Match[str]) -> bool:
    """Whether what has an index is named like a variable, and not like a function, known or misspelt."""
    name = indexed["name"]
    return name not in ARITY and (len(name) <= 2 or name[0].isupper()) and name.lower() not in ARITY


def _check(node: ast.expr, depth: int, draws: Iterator[int]) -> None:
    """Refuse what is not on the whitelist, and give names their own spelling back."""
    if depth > limits.EXPRESSION_DEPTH:
        raise ScenarioError(f"is nested past the limit of {limits.EXPRESSION_DEPTH} levels; simplify it")
    children: list[ast.expr]
    match node:
        case ast.Constant(value=int() | float() as value):
            node.value, children = float(value), []
        case ast.Name():
            node.id, children = node.id[:-1], []
        case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
            children = [node.operand]
        case ast.BinOp() if isinstance(node.op, _OPERATORS):
            children = [node.left, node.right]
        case ast.Compare() if all(type(sign) in _SIGNS for sign in node.ops):
            children = [node.left, *node.comparators]
        case ast.Call(func=ast.Name() as function, keywords=[]):
            name = function.id[:-1]
            if name not in ARITY:
                raise ScenarioError(
                    f"{quoted(name)} is not a known function; write * for a product, or else {suggest(name, ARITY)}"
                )
            if len(node.args) != ARITY[name]:
                fix = f"; scale it instead, as in 2 + 0.1 * {name}()" if ARITY[name] == 0 else ""
                raise ScenarioError(f"{name} takes {ARITY[name]} argument(s), not {len(node.args)}{fix}")
            function.id, children = "log" if name == "ln" else name, node.args
            if name in DRAWS:
                node.args = [ast.Constant(next(draws)), *children]
        case _:
            raise SyntaxError
    for child in children:
        _check(child, depth + 1, draws)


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


def missing_value_advice(name: str) -> str:
    """The fix for a name in a growth formula that has no value."""
    return _NO_DELAY if _EARLIER.fullmatch(name) else f"add '{name}: ...' beside it (the density is N)"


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
            links = [functions[_SIGNS[type(sign)]](*pair) for sign, pair in zip(tree.ops, sides, strict=True)]
            return reduce(operator.mul, links)
        case ast.Call(func=ast.Name(id=name)) if name in DRAWS:
            return values.get(CHANCE, _no_draw)(name, *map(inner, tree.args))
        case ast.Call(func=ast.Name(id=name)):
            return outer[name](*map(inner, tree.args))
    raise AssertionError(f"parse() let {tree!r} through")


def number(given: object) -> float:
    """A finite number from a number or from arithmetic."""
    if isinstance(given, bool) or not isinstance(given, str | float | SupportsFloat):
        raise ScenarioError(f"{quoted(given)} is not a number; write one such as 0.5, 1e-3 or 26/7")
    try:
        if isinstance(given, str) and (len(given) > 40 or not _PLAIN.fullmatch(given)):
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
