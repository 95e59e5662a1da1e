"""Translate a formula that is typed as in R, MATLAB, NumPy or a paper. What could mean two things is not translated."""

import ast
import re
import unicodedata
from collections.abc import Collection
from functools import cache
from inspect import Parameter, Signature
from typing import NamedTuple

from metachaos.reading import grammar, limits
from metachaos.reading.grammar import CONSTANTS, NAME, NUMBER, dotted_name, follows, function_named, python_tree

# Calls that we lack, by their meaning. An argument that the meaning leaves out is the number of draws.
_CALLS = {
    "mean + sd * normal()": "rnorm(n, mean=0, sd=1); normal(mean, sd); normrnd(mean, sd); gauss(mean, sd)",
    "loc + scale * normal()": "normal(loc, scale, size=1)",
    "mean + sd * shared_normal()": "shared_normal(mean, sd)",
    "normal()": "randn(rows=1, columns=1); standard_normal(size=1)",
    "exp(meanlog + sdlog * normal())": "rlnorm(n, meanlog=0, sdlog=1)",
    "exp(mean + sigma * normal())": "lognormal(mean=0, sigma=1, size=1); lognrnd(mean, sigma)",
    "min + (max - min) * uniform()": "runif(n, min=0, max=1); unifrnd(min, max)",
    "low + (high - low) * uniform()": "uniform(low, high, size=1)",
    "uniform()": "rand(rows=1, columns=1); random(size=1)",
    "poisson(lambda)": "rpois(n, lambda); poissrnd(lambda)",
    "poisson(lam)": "poisson(lam, size=1)",
    "binomial(size, prob)": "rbinom(n, size, prob)",
    "binomial(n, p)": "binomial(n, p, size=1); binornd(n, p)",
    "log(x) / log(base)": "log(x, base)",
    "log(x) / log(2)": "log2(x)",
    "2**x": "exp2(x)",
    "x**2": "square(x)",
    "(exp(x) - exp(-x)) / 2": "sinh(x)",
    "(exp(x) + exp(-x)) / 2": "cosh(x)",
    "1 / (1 + exp(-x))": "plogis(x); expit(x)",
    "log(p / (1 - p))": "qlogis(p); logit(p)",
    "sign(x) * floor(abs(x))": "int(x); trunc(x); fix(x); as.integer(x)",
    "sign(x) * mod(abs(x), abs(k))": "fmod(x, k); rem(x, k)",
    "round(x * 10**digits) / 10**digits": "round(x, digits)",
    "round(x)": "rint(x)",
    "sign(x)": "sgn(x)",
    "abs(x)": "absolute(x)",
    "min(max(x, low), high)": "clip(x, low, high); clamp(x, low, high)",
    "where(test, yes, no)": "ifelse(test, yes, no); if_else(test, yes, no); if(test, yes, no)",
    "x": "float(x); double(x); as.numeric(x)",
    "pi": "pi()",
}
_OTHERWISE_IN_SPREADSHEETS = ("LOG", "INT")
_MODULES = r"(?:(?:np|numpy|jnp|math|Math|torch|scipy|special|random|rng)\.)*"
_LENGTHS = ("length", "len", "size", "numel")  # as the number of draws, they ask for one in each patch
_KEYWORDS = ("if", "else", "and", "or", "not")
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_BRACKETED = r"\((?:[^()]|\([^()]*\))*\)"

# In this order. The operators that remain are Python's.
_SPELLINGS = {
    r" ?#.*| % [^\W\d]+ [^\W\d]+.*|;$|^= ?|\.\.\.": "",  # comments, and the ends of lines
    grammar.PERCENT: r"(\1 / 100)",
    r"\.(?=[*/])": "",
    "%/%": "//",
    "%%": "%",
    "~=|<>": "!=",
    r"^([^|<>=]*)\|([^|<>=]+)\|([^|<>=]*)$": r"\1 abs(\2)\3",
    r"\b(where|ifelse) ?\((?!test|condition)([^,=<>!]+)=(?!=)": r"\1(\2==",
    "&&?": " and ",
    r"\|\|?": " or ",
    "!(?!=)": " not ",
    "[\u2217\u22c5]": "*",
    "÷": "/",
    r"√ ?(?=\()": " sqrt",
    r"\b(min|max) ?\( ?(?:c\(([^()]*)\)|\[([^\[\]]*)\]) ?\)": r"\1(\2\3)",
    rf"^if ?({_BRACKETED}) ?(.+?) ?\belse\b(?! if)(.+)": r"(\2) if \1 else (\3)",
}
_ASSIGNMENT = re.compile(
    rf"(?P<name>{NAME}?)(?:_?[\[({{](?P<index>[a-z])(?P<ahead> ?\+ ?1)?[\])}}])? ?"
    r"(?:<<?-|:=|(?P<operator>[-+*/])?=(?!=)) ?(?P<right>.+)"
)
_CHANGE = r"(d|Δ|[dD]elta_?)[A-Z]\w*|d[xyzn]|\w+_?dot"  # the name of a difference or a derivative
#: A name with a time or an index: N(t - 1), N[2], N_{t}.
INDEXED = (
    rf"(?<![\w.])(?P<name>{NAME}?) ?_? ?"
    r"(?:[\[({] ?(?:-?\d+|t(?: ?[-+] ?\w+)?|[ijkn](?: ?[-+] ?\d+)?) ?[\])}]|\[(?:[\w ]*\]|[^\]]*[<>=:,]))"
)
_TOKEN = re.compile(rf"(?P<name>{NAME}(?:\.{NAME})*)|(?P<number>{NUMBER})|\S")


class Assignment(NamedTuple):
    """The two sides of a formula such as `N <- r * N`."""

    name: str
    value: str


def assignment(text: str) -> Assignment | None:
    """The sides of a formula that gives a name its next value, with the index of the present left out."""
    if not (match := _ASSIGNMENT.fullmatch(grammar.tidied(text))) or re.fullmatch(_CHANGE, match["name"]):
        return None
    value = f"{match['name']} {match['operator']} ({match['right']})" if match["operator"] else match["right"]
    if match["index"]:
        value = _without_index(value, match["index"] if match["ahead"] else f"{match['index']} ?- ?1")
        if not match["ahead"] and re.search(rf"\b{match['index']}\b", value):
            return None  # it counts the generations from 1
    return Assignment(match["name"], value)


def _without_index(text: str, index: str, among: Collection[str] | None = None) -> str:
    def bare(match: re.Match[str]) -> str:
        is_a_value = match[1] in among if among is not None else not _is_a_function(match[1])
        return f"{match[1]} " if is_a_value else match[0]

    return re.sub(rf"(?<![\w.])({NAME}?)_?[\[({{] ?{index} ?[\])}}]", bare, text)


def translated(text: str, known: Collection[str]) -> str | None:
    """A valid formula with the meaning of some text, if that is clear. The `known` names have values."""
    values = {name for name in (*known, *CONSTANTS) if not function_named(name)}
    try:
        source = grammar.for_python(_with_products(_respelt(text, values), values), _KEYWORDS)
        tree = _Translator(from_r="%%" in text or "%/%" in text).visit(python_tree(source))
        formula = re.sub(NAME, lambda name: name[0].removesuffix("_"), ast.unparse(tree))
        grammar.tree_of(formula)
    except (grammar.Unreadable, *grammar.NOT_PYTHON):
        return None
    # A product is a guess, which a name without a value puts in doubt.
    is_sure = "@" not in source or all(name in values or _is_a_function(name) for name in _names(formula))
    return formula if is_sure else None


def _names(text: str) -> list[str]:
    return [token["name"] for token in _TOKEN.finditer(text) if token["name"]]


def _respelt(text: str, values: Collection[str]) -> str:
    """Text with Python's signs, and with round brackets only."""
    text = sides.value if (sides := assignment(text)) else grammar.tidied(text)
    text = _without_index(text, "t", values)
    text = re.sub(f"⁻?[{_RAISED}]+", lambda raised: f"**({unicodedata.normalize('NFKC', raised[0])})", text)
    if any(not _is_a_function(match["name"]) for match in re.finditer(INDEXED, text)):
        raise SyntaxError
    if "%%" in text and re.search("(?<![%/])%(?![%/])", text):  # the precedence of two languages
        raise SyntaxError
    for pattern, spelling in _SPELLINGS.items():
        text = re.sub(pattern, spelling, text).strip()
    if re.search(r"(^|[(,]) ?\[[^\]]*\] ?($|[),])|@", text):  # a list, or a matrix
        raise SyntaxError
    return grammar.tidied(text).translate(str.maketrans("[]{}", "()()"))


def _with_products(text: str, values: Collection[str]) -> str:
    """Text with `@` for each product that is only implied, as in 2N, rN or N(1 - N)."""
    spelt, end, after_a_factor = "", 0, False
    for token in _TOKEN.finditer(text):
        rest = text[token.end() :].lstrip()
        is_called = rest.startswith("(")
        spelt, end = spelt + text[end : token.start()], token.end()
        for part in _parts(token[0], values, rest) if token["name"] else [token[0]]:
            starts_a_factor = part in values or part == "(" or (is_called and _is_a_function(part))
            spelt += f" @ {part}" if after_a_factor and starts_a_factor else part
            after_a_factor = part in values or part == ")" or bool(token["number"])
    return spelt


def _parts(name: str, values: Collection[str], rest: str) -> list[str]:
    """What a name stands for, given the rest of the text."""
    is_called = rest.startswith("(")
    if name in ("rand", "randn") and name not in values and not is_called:
        return [f"{name}()"]
    if name in values or name in _KEYWORDS or _is_a_function(name):
        return [name]
    if name.endswith("_t") and name[:-2] in values:
        return [name[:-2]]
    if is_called and re.fullmatch("(?![dpqr]exp).+exp", name):  # those four are R's
        return [*factors_of(name[:-3], values), "exp"]
    parts = factors_of(name, values)
    return [name] if is_called and parts[-1] not in _names(rest) else parts  # rx(1 - x), but not sd(x)


def factors_of(name: str, values: Collection[str]) -> list[str]:
    """The different values whose names were run together into one, as in rN, or else that name alone."""
    longest_first = sorted(set(values) - {"t", "e"}, key=len, reverse=True)
    parts = re.findall("|".join(map(re.escape, longest_first)), name)
    return parts if "".join(parts) == name and len(set(parts)) == len(parts) else [name]


def plain_name(typed: str) -> str:
    """The name of a function without its module, in small letters."""
    name = re.sub(f"^{_MODULES}", "", typed)
    return name if name in _OTHERWISE_IN_SPREADSHEETS else name.lower()


def _is_a_function(typed: str) -> bool:
    name = plain_name(typed)
    return typed not in (*_KEYWORDS, *CONSTANTS) and (function_named(name) is not None or name in _meanings())


@cache
def _meanings() -> dict[str, list[tuple[Signature, str]]]:
    """For each name in `_CALLS`, its signatures with their meanings."""
    found: dict[str, list[tuple[Signature, str]]] = {}
    for meaning, calls in _CALLS.items():
        for name, listed in re.findall(r"([\w.]+)\((.*?)\)", calls):
            parameters = [_parameter(*pair) for pair in re.findall(r"(\w+)=?(\d*)", listed)]
            found.setdefault(name, []).append((Signature(parameters), meaning))
    return found


def _parameter(name: str, default: str) -> Parameter:
    """NumPy's `size` counts only by its name, since poisson(2,1) is more likely to have a decimal comma."""
    kind = Parameter.KEYWORD_ONLY if name == "size" and default else Parameter.POSITIONAL_OR_KEYWORD
    return Parameter(f"{name}_", kind, default=python_tree(default) if default else Parameter.empty)


def meaning_of(typed: str) -> str | None:
    """A call of another language with its meaning, such as `log2(x) as log(x) / log(2)`."""
    for signature, meaning in _meanings().get(plain_name(typed), ()):
        return f"{typed}({', '.join(key[:-1] for key in signature.parameters)}) as {meaning}"
    return None


def _filled(form: str, **arguments: ast.expr) -> ast.expr:
    """A formula with trees in the place of its names, each of which has its underscore."""
    source = grammar.for_python(form)
    for key, argument in arguments.items():
        text, uses = ast.unparse(argument), len(re.findall(rf"\b{key}\b", source))
        if uses == 0 and not re.fullmatch(rf"1|({'|'.join(_LENGTHS)})_\(\w+\)", text):
            raise SyntaxError  # more numbers than one for each patch
        if uses * len(text) > limits.EXPRESSION_LENGTH:
            raise SyntaxError  # each level of sinh(sinh(...)) doubles it
        if uses > 1 and any(f"{draw}_(" in text for draw in grammar.DRAWS):
            raise SyntaxError  # one draw would become two
    return _Filler(arguments).visit(python_tree(source))


class _Filler(ast.NodeTransformer):
    """Puts trees in the place of names, and leaves out a 0 that is added and a 1 that multiplies."""

    def __init__(self, arguments: dict[str, ast.expr]) -> None:
        self.arguments = arguments

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self.arguments.get(node.id, node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        match self.visit(node.left), node.op, self.visit(node.right):
            case (ast.Constant(0), ast.Add(), rest) | (ast.Constant(1), ast.Mult(), rest):
                return rest
            case rest, ast.Sub(), ast.Constant(0):
                return rest
            case left, operator, right:
                return ast.BinOp(left, operator, right)


def _is_a_condition(node: ast.expr) -> bool:
    is_negation = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not | ast.Invert)
    return isinstance(node, ast.Compare | ast.BoolOp) or is_negation


class _Translator(ast.NodeTransformer):
    """Replaces what Python can parse but our grammar lacks. A SyntaxError means that this has no sure translation."""

    def __init__(self, from_r: bool) -> None:
        self.from_r = from_r

    def visit_IfExp(self, node: ast.IfExp) -> ast.expr:
        test, yes, no = map(self.visit, (node.test, node.body, node.orelse))
        return _filled("where(test, yes, no)", test_=test, yes_=yes, no_=no)

    def visit_BoolOp(self, node: ast.BoolOp) -> ast.expr:
        if not all(map(_is_a_condition, node.values)):
            raise SyntaxError
        joined, *others = map(self.visit, node.values)
        for other in others:
            joined = _filled("x * y" if isinstance(node.op, ast.And) else "max(x, y)", x_=joined, y_=other)
        return joined

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        if not _is_a_condition(node):
            return self.generic_visit(node)
        if isinstance(node.operand, ast.BinOp):  # languages differ on !x * y
            raise SyntaxError
        return _filled("x == 0", x_=self.visit(node.operand))

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        if isinstance(node.op, ast.MatMult) and self.ends_openly(node):
            raise SyntaxError
        if self.from_r and isinstance(node.op, ast.Mod | ast.FloorDiv) and isinstance(node.left, ast.BinOp):
            if follows(node, ast.MatMult) or (follows(node, ast.Mod, ast.FloorDiv) and self.has_product(node.left)):
                raise SyntaxError
            if follows(node, ast.Mult, ast.Div):
                remainder = ast.BinOp(self.visit(node.left.right), node.op, self.visit(node.right))
                return ast.BinOp(self.visit(node.left.left), node.left.op, self.ours(remainder))
        return self.ours(ast.BinOp(self.visit(node.left), node.op, self.visit(node.right)))

    @staticmethod
    def ours(node: ast.BinOp) -> ast.expr:
        if isinstance(node.op, ast.FloorDiv):
            return _filled("floor(x / k)", x_=node.left, k_=node.right)
        return ast.BinOp(node.left, ast.Mult(), node.right) if isinstance(node.op, ast.MatMult) else node

    @staticmethod
    def has_product(node: ast.BinOp) -> bool:
        return any(isinstance(part, ast.Mult | ast.Div | ast.MatMult) for part in ast.walk(node))

    @staticmethod
    def ends_openly(product: ast.BinOp) -> bool:
        """Whether an implied product may belong to a divisor or an exponent before it, as in 1/2N or e^rN."""
        if follows(product, ast.Div, ast.FloorDiv, ast.Mod):
            return True
        last, is_bare = product.left, product.left.col_offset == product.col_offset
        while is_bare and isinstance(last, ast.BinOp | ast.UnaryOp):
            inner = last.right if isinstance(last, ast.BinOp) else last.operand
            is_bare = inner.end_col_offset == last.end_col_offset
            if is_bare and isinstance(last.op, ast.Pow):
                return True
            last = inner
        return False

    def visit_Call(self, node: ast.Call) -> ast.expr:
        name = plain_name(dotted_name(node.func))
        given = list(map(self.visit, node.args))
        if (ours := function_named(name)) and grammar.takes(ours, len(given)) and not node.keywords:
            return ast.Call(ast.Name(f"{ours}_", ast.Load()), given, [])
        named = {str(keyword.arg): self.visit(keyword.value) for keyword in node.keywords}
        for signature, meaning in _meanings().get(name, ()):
            try:
                arguments = signature.bind(*given, **named)
            except TypeError:
                continue
            arguments.apply_defaults()
            return _filled(meaning, **arguments.arguments)
        if name in _LENGTHS:
            return node
        raise SyntaxError
