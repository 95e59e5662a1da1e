"""How to mend a formula. A hint shows the corrected formula where its meaning is sure, and otherwise states a rule."""

import re
from collections.abc import Collection

from metachaos.errors import ScenarioError, quoted
from metachaos.reading import grammar
from metachaos.reading.grammar import ARITY, NAME, NUMBER, Unreadable
from metachaos.reading.habits import INDEXED, meaning_of, plain_name, translated

ONE_BY_STAGE = "write one formula for each stage under 'next', as in {J: f * A, A: s * J + p * A}"
_NO_DELAY = (
    "a formula sees only this generation's values. A delay needs several variables, one of them for the past, "
    "as in next: {N: r * N * (1 - N1), N1: N}"
)
_EARLIER = re.compile(r"N_?(prev|previous|last|old|lag|lagged|delay|delayed|past|before|t|tm|t_?minus)_?\d*", re.I)
_PRODUCT = "write * for a product"
_WHOLE_PRODUCT = f"{_PRODUCT}, and put brackets round a divisor or an exponent of several factors"
# Rules that are worth stating even beside a corrected formula, by the text that breaks them.
_HINTS = {
    r"\bif\b.*\belse\b": "write a choice as where(condition, x, y)",
    r"[<>=].*(\b(and|or)\b|[&|])": "write 'and' as (x > 1) * (y > 1), and 'or' as max(x > 1, y > 1)",
    r"[*/].*%%": "put brackets round what %% applies to",
    grammar.PERCENT: "write a percentage as a fraction",
}
# Rules for text that has no corrected formula.
_LAST_RULES = {
    r"@|%\*%|\b(dot|matmul)\(": f"there are no matrices, so {ONE_BY_STAGE}",
    rf"^-?{NUMBER}([,; ]+-?{NUMBER})+$|^c\(": "write a list as [1, 2.5, 3], and values by name as {H: 1, P: 0.5}",
    rf"^-?{NUMBER} ?:|\b(seq|linspace|arange|range)\(": "sweep over a range with {from: 0, to: 1, points: 11}",
    rf"(?<![\w.])(?!(np|numpy|math)\.){NAME}\.{NAME}\b(?![(.])": "a name cannot have a point in it, so use _",
    rf"^{NAME}:\S": "put a space after the colon",
    r"^[^(,]*(?<![<>=!])=(?!=)|<<-|->": "write only the next value itself, with no left side, such as N + r * N",
    r"(?<![<>=!~])=(?!=)": "compare with ==, and give arguments in their order, without names",
    rf"(?<![\w.]){NUMBER} ?(?![eE][-+]?\d)([^\W\d]|\()|\) ?[\w(]|\w \w": _WHOLE_PRODUCT,
    rf"^[^(]*{grammar.DECIMAL_COMMA}": "write decimals with a point",
}
_SPELT_OUT = {"exp": "exponent", "log": "logarithm", "sin": "sine", "cos": "cosine", "tan": "tangent", "mod": "modulo"}
_WITH_MARKS = re.compile(r"(?<![\w.,])\d+(?:[.,]\d+)+|(?<=[^\d],)\d+(?:[.,]\d+)+")


def explained(text: str, fault: Unreadable, known: Collection[str]) -> str:
    """What is wrong with a formula, and the fix. The `known` names have values."""
    tidy = grammar.tidied(text)
    rule = _PRODUCT if fault.function in known else _rule_for(tidy, _HINTS)
    if fault.function in grammar.OF_MANY and "comma" in fault.problem:
        return f"{fault.problem}; put one after each, and write decimals with a point"
    formula, with_points = translated(text, known), _marks_advice(tidy, known)
    if formula and with_points and plain_name(fault.function) in ("log", "round"):
        if not re.search(r"(?<![\w.])0,\d", tidy):
            return f"{fault.problem}; decimals take a point, and for two numbers write {formula!r}"
    elif formula:
        return f"{fault.problem}; {f'{rule}, as in' if rule else 'write'} {formula!r}"
    if with_points:
        return with_points
    for match in re.finditer(INDEXED, tidy):
        if _is_variable(match["name"], known):
            return f"{quoted(tidy)} gives {match['name']} a time or an index; {_NO_DELAY}"
    if tidy.count("(") > tidy.count(")"):
        return f"{quoted(tidy)} lacks a ')'; add it, or put quotes round text with a comma"
    if tidy.count("(") < tidy.count(")"):
        return f"{quoted(tidy)} has a ')' too many; remove it, or add the '('"
    fix = _call_advice(fault.function, known) or rule or _rule_for(tidy, _LAST_RULES)
    return f"{fault.problem}; {fix or 'use numbers, + - * / ** %, comparisons, brackets and ' + ', '.join(ARITY)}"


def _rule_for(text: str, rules: dict[str, str]) -> str | None:
    return next((rule for pattern, rule in rules.items() if re.search(pattern, text)), None)


def _is_variable(name: str, known: Collection[str]) -> bool:
    """Whether what has an index is a variable or is named like one, and not like a function, known or misspelt."""
    is_short = len(name) <= 2 or name[0].isupper()
    return (name in known or is_short) and not grammar.function_named(name.lower()) and not meaning_of(name)


def _call_advice(typed: str, known: Collection[str]) -> str | None:
    """The fix for a call. It names another function only for a slip of the fingers."""
    name = plain_name(typed)
    ours = grammar.function_named(name)
    if typed in known and not ours:
        return _WHOLE_PRODUCT
    if ours in grammar.OF_MANY or name in ("sum", "mean"):
        return "a formula sees only its own patch, so write out the values, as in max(H, P) or H + P"
    if ours and ARITY[ours] == 0:
        return f"scale it instead, as in 2 + 0.1 * {ours}()"
    if ours:
        return f"write {ours}({'n, p' if ours == 'binomial' else ('x', 'x, y', 'condition, x, y')[ARITY[ours] - 1]})"
    if meaning := meaning_of(typed):
        return f"write {meaning}"
    for function in ARITY:
        is_spelt_out = name.startswith(function) and _SPELT_OUT.get(function, "").startswith(name)
        if is_spelt_out or _letters(name) == _letters(function):
            return f"did you mean '{function}'?"
    return None


def _letters(name: str) -> list[str]:
    """What stays when letters are swapped or doubled."""
    return sorted(re.sub(r"([a-z])\1", r"\1", name))


def readings(typed: str) -> list[str]:
    """What digits with commas or several points may stand for, with marks between thousands first.

    >>> readings("0,5"), readings("10,000"), readings("1.500,0"), readings("1.000.000"), readings("1,2,3")
    (['0.5'], ['10000', '10.000'], ['1500.0'], ['1000000'], [])
    """
    found = []
    for thousands, point in (",.", ".,"):
        if re.fullmatch(rf"([1-9]\d{{0,2}}([{thousands}]\d{{3}})+|\d+)([{point}]\d+)?", typed):
            found.append(typed.replace(thousands, "").replace(point, "."))
    return found


def _marks_advice(text: str, known: Collection[str]) -> str | None:
    """The fix for numbers with a comma or with several points, if that makes a formula of the text."""

    def written(reading: int) -> str | None:
        def plain(match: re.Match[str]) -> str:
            is_plain = re.fullmatch(NUMBER, match[0])
            return match[0] if is_plain else (readings(match[0]) or [match[0]])[reading]

        mended = _WITH_MARKS.sub(plain, text)
        try:
            grammar.tree_of(mended)
        except (Unreadable, ScenarioError):
            return translated(mended, known)
        return mended

    if all(re.fullmatch(NUMBER, digits) for digits in _WITH_MARKS.findall(text)) or not (first := written(0)):
        return None
    if (second := written(-1)) != first:
        return f"{quoted(text)} has a comma; write {first!r}, or {second!r} if it is a decimal comma"
    has_thousands = re.search(r"\d[.,]\d{3}[.,]\d", text)
    return f"{quoted(text)} has {'marks between thousands' if has_thousands else 'a decimal comma'}; write {first!r}"


def comma_advice(text: str) -> str:
    """What is wrong with a value that YAML has cut at a comma before a digit."""
    return _marks_advice(grammar.tidied(text), ()) or f"{quoted(text)} has a comma; write decimals with a point"


def list_comma_advice(typed: str) -> str | None:
    """A doubt about the items of a list, if their spacing or their zeros suggest commas inside of numbers."""
    groups = typed.split(", ")
    if not (re.search(r"(?<![\w.])\d+,0\d", typed) or len(groups) > 1):
        return None
    meant = []
    for group in groups:
        number = re.fullmatch(r"([-+\u2212]?)(\d[\d.]*(?:,\d+)+)([eE][-+]?\d+)?", group)
        found = [f"{number[1]}{reading}{number[3] or ''}" for reading in readings(number[2])] if number else []
        meant.append(found[0] if found else group)
    if meant == groups and not re.search(r"(?<![\w.])\d+,0\d", typed):
        return None
    example = f", as in {quoted('[' + ', '.join(meant) + ']')}" if meant != groups else ""
    fix = f"put a space after each comma if you mean that, or else write numbers without commas{example}"
    return f"{quoted(f'[{typed}]')} is read as {typed.count(',') + 1} values; {fix}"


def missing_value_advice(name: str) -> str:
    """The fix for a name in a growth formula that has no value."""
    return _NO_DELAY if _EARLIER.fullmatch(name) else f"add '{name}: ...' beside it (the density is N)"
