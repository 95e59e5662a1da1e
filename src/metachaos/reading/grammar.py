"""What a formula may hold. Text is parsed into a tree and checked against a short whitelist. It never goes to `eval`.

A tree has one form for each meaning: `%` is a call of mod, pow is `**`, and min and max have two arguments.
"""

import ast
import itertools
import math
import re
import warnings
from functools import reduce

from metachaos.errors import ScenarioError, quoted
from metachaos.reading import limits

#: The random draws. Parsing puts its number within the expression before the arguments of each.
DRAWS = {"normal": 0, "shared_normal": 0, "uniform": 0, "poisson": 1, "binomial": 2}
_OF_ONE = (
    *("exp", "log", "log10", "sqrt", "sin", "cos", "tan", "atan", "tanh"),
    *("expm1", "log1p", "abs", "sign", "round", "floor", "ceil"),
)
OF_MANY = ("min", "max")
ARITY = dict.fromkeys(_OF_ONE, 1) | dict.fromkeys((*OF_MANY, "mod", "pow"), 2) | {"where": 3} | DRAWS
SYNONYMS = {
    **{"ln": "log", "ifelse": "where", "ceiling": "ceil", "pmin": "min", "pmax": "max"},
    **{"minimum": "min", "maximum": "max", "power": "pow", "arctan": "atan", "fabs": "abs"},
}
CONSTANTS = {"e": math.e, "pi": math.pi, "π": math.pi}
SIGNS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\u00d7\u00b7", "*")
    | dict.fromkeys("\u2018\u2019\u201c\u201d", "")
    | {"^": "**", "\u2264": "<=", "\u2265": ">=", "\u2260": "!="}
)

NAME = r"[^\W\d]\w*"
NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
#: What is either one number with a decimal comma, or two whole ones.
DECIMAL_COMMA = r"(?<![\w.])\d+(,)\d+(?![\d.])"
#: A percent sign that is typed as in "5% of", and not as an operator.
PERCENT = rf"(?<![\w.])({NUMBER})%(?=[ +)*/]|$)(?!/%)"
#: The ways in which Python's parser gives up.
NOT_PYTHON = (SyntaxError, ValueError, MemoryError, RecursionError, OverflowError)

_PREFIXES = ("np", "numpy", "math", "np.random", "numpy.random")
_OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow)
_NAME_OR_NUMBER = re.compile(rf"(?P<name>{NAME})|(\d[\d_]*\.?\d*|\.\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"(?<![\w.])[1-9]\d{0,2}([ ']\d{3})+(?!\d)", re.ASCII)  # 10 000


class Unreadable(Exception):
    """Text that is no formula. `function` is the one whose call is at fault, if any."""

    def __init__(self, problem: str, function: str = "") -> None:
        self.problem, self.function = problem, function


def tidied(text: str) -> str:
    """Text on one line, with plain signs, and without the blanks inside large numbers."""
    text = " ".join(text.translate(TYPOGRAPHY).split())
    return _GROUPED.sub(lambda digits: re.sub("[ ']", "", digits[0]), text)


def for_python(text: str, keywords: tuple[str, ...] = ()) -> str:
    """Mark names with an underscore, which admits `lambda`, and drop the zeros that lead a number."""

    def spelt(match: re.Match[str]) -> str:
        if match["name"]:
            return match[0] if match[0] in keywords else match[0] + "_"
        return re.sub(r"^0+(?=\d)", "", match[0])

    return _NAME_OR_NUMBER.sub(spelt, text)


def python_tree(source: str) -> ast.expr:
    """The unchecked tree of what `for_python` gave."""
    if "#" in source:
        raise SyntaxError
    with warnings.catch_warnings(action="ignore"):
        return ast.parse(source, mode="eval").body


def dotted_name(node: ast.expr) -> str:
    """A name in an unchecked tree as it was typed, such as `np.exp`."""
    if isinstance(node, ast.Attribute):
        return f"{dotted_name(node.value)}.{node.attr[:-1]}"
    if not isinstance(node, ast.Name):
        raise SyntaxError
    return node.id[:-1]


def function_named(typed: str) -> str | None:
    """The function of ours that a name stands for."""
    prefix, _, name = typed.rpartition(".")
    name = SYNONYMS.get(name, name)
    return name if name in ARITY and prefix in ("", *_PREFIXES) else None


def takes(function: str, count: int) -> bool:
    """Whether a function of ours takes so many arguments."""
    return count == ARITY[function] or (function in OF_MANY and count > 2)


def follows(node: ast.BinOp, *operators: type[ast.operator]) -> bool:
    """Whether the left side of an operation is one of some others, with no brackets round it."""
    left = node.left
    return isinstance(left, ast.BinOp) and isinstance(left.op, operators) and left.col_offset == node.col_offset


def tree_of(text: str) -> ast.expr:
    """The checked tree of some text. A limit that is passed raises a ScenarioError, and any other fault Unreadable."""
    if len(text) > limits.EXPRESSION_LENGTH:
        problem = f"is longer than the limit of {limits.EXPRESSION_LENGTH} characters"
        raise ScenarioError(f"{problem}; shorten it, or name parts of it under 'let'")
    try:
        return _Whitelist(tidied(text)).tree()
    except ScenarioError:
        raise
    except NOT_PYTHON:
        raise Unreadable(f"{quoted(text.strip())} is not arithmetic") from None


def _call(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


class _Whitelist:
    """Copies what is on the whitelist from Python's tree of some text, and refuses the rest."""

    def __init__(self, text: str) -> None:
        self.text, self.source = text, for_python(text.replace("%%", "%"))
        self.draws = itertools.count()

    def tree(self) -> ast.expr:
        if re.search(PERCENT, self.text):
            raise SyntaxError
        return self.checked(python_tree(self.source), 0, 0)

    def checked(self, node: ast.expr, levels: int, terms: int) -> ast.expr:
        """`terms` is the depth in the tree, where a + b + c takes two steps. In `levels` it takes one."""
        if levels > limits.EXPRESSION_DEPTH:
            raise ScenarioError(f"is nested past the limit of {limits.EXPRESSION_DEPTH} levels; simplify it")
        if terms >= limits.EXPRESSION_TERMS:
            problem = f"passes the limit of {limits.EXPRESSION_TERMS} terms in a row"
            raise ScenarioError(f"{problem}; put brackets round some, or name them under 'let'")

        def inner(child: ast.expr, steps: int = 1) -> ast.expr:
            return self.checked(child, levels + 1, terms + steps)

        match node:
            case ast.Constant(value=int() | float() as value):
                return ast.Constant(float(value))
            case ast.Name():
                return ast.Name(dotted_name(node), ast.Load())
            case ast.Attribute() if dotted_name(node.value) in _PREFIXES and node.attr[:-1] in CONSTANTS:
                return ast.Constant(CONSTANTS[node.attr[:-1]])  # also beside a parameter of that name
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                return ast.UnaryOp(node.op, inner(node.operand))
            case ast.BinOp(op=ast.Mod()):
                if "%%" in self.text and follows(node, ast.Mult, ast.Div):
                    raise Unreadable(f"{quoted(self.text)} is unclear, since R takes %% before * and /")
                return _call("mod", inner(node.left), inner(node.right))
            case ast.BinOp() if isinstance(node.op, _OPERATORS):
                left = self.checked(node.left, levels, terms + 1) if follows(node, *_OPERATORS) else inner(node.left)
                return ast.BinOp(left, node.op, inner(node.right))
            case ast.Compare() if all(type(sign) in SIGNS for sign in node.ops):
                return ast.Compare(inner(node.left), node.ops, list(map(inner, node.comparators)))
            case ast.Call():
                name = self.function(node)
                if name in DRAWS:
                    return _call(name, ast.Constant(next(self.draws)), *map(inner, node.args))
                if name in OF_MANY:
                    values = [inner(value, len(node.args) - 1) for value in node.args]
                    return reduce(lambda so_far, value: _call(name, so_far, value), values)
                if name == "pow":
                    return ast.BinOp(inner(node.args[0]), ast.Pow(), inner(node.args[1]))
                return _call(name, *map(inner, node.args))
        raise SyntaxError

    def function(self, call: ast.Call) -> str:
        """The function of a call whose arguments fit."""
        typed = dotted_name(call.func)
        if (name := function_named(typed)) is None:
            raise Unreadable(f"{quoted(typed)} is not a known function", typed)
        if call.keywords:
            raise Unreadable(f"{typed} takes no named arguments", typed)
        if not takes(name, len(call.args)):
            wanted = f"{ARITY[name]} or more" if name in OF_MANY else ARITY[name]
            raise Unreadable(f"{typed} takes {wanted} argument(s), not {len(call.args)}", typed)
        if name in OF_MANY and self.has_decimal_comma(call.args):
            raise Unreadable(f"{quoted(self.text)} has a space after only some commas", name)
        return name

    def has_decimal_comma(self, arguments: list[ast.expr]) -> bool:
        """Whether some commas have a space after them, and another stands between digits, as in min(N, 0,5)."""
        source = self.source.encode()  # Python counts columns in bytes
        between_digits = {match.start(1) for match in re.finditer(DECIMAL_COMMA.encode(), source)}
        gaps = [(first.end_col_offset, second.col_offset) for first, second in itertools.pairwise(arguments)]
        return any(start in between_digits for start, _ in gaps) and any(b" " in source[slice(*gap)] for gap in gaps)
