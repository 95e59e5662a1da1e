"""Respell the words of plain data as the schema has them, so that merging and validation see one spelling.

What is not a word of the schema stays as it is: a name that the user chose, or a mistake for validation to report.
"""

from collections.abc import Callable, Mapping
from typing import TypeVar

from metachaos.errors import ScenarioError, errors_under, quoted
from metachaos.reading.document import Inheriting
from metachaos.reading.expression import names_in
from metachaos.reading.forms import Form
from metachaos.reading.words import spelt_as, symbol

T = TypeVar("T")


def respelt(form: Form, given: object, beneath: object = None) -> object:
    """`given` in the schema's spelling. `beneath` is what it will be laid over, which may hold its formula."""
    if isinstance(given, str):
        return spelt_as(given, form.words)
    if isinstance(given, list) and form.words:
        return [respelt(form, item) for item in given]
    if not isinstance(given, dict):
        return given
    return respelt_mapping(form, given, beneath if isinstance(beneath, dict) else {})


def respelt_mapping(form: Form, given: Mapping[str, object], beneath: Mapping[str, object]) -> dict[str, object]:
    """Like `respelt`, for what is known to be a mapping."""
    if words := _words_beside_formulas(form, given, beneath):
        return _parameters(words, given, beneath)
    result = renamed(given, lambda key: spelt_as(key, form.keys))
    for key, value in result.items():
        if (below := form.keys.get(key, form.entries)) is not None:
            with errors_under(key):
                result[key] = respelt(below, value, beneath.get(key))
    return result


def _words_beside_formulas(form: Form, given: Mapping[str, object], beneath: Mapping[str, object]) -> list[str]:
    """The keys of ours in a mapping of formulas, whose other keys are the user's. Any other mapping gives none."""
    if form.kinds is None or not form.kinds.by_formula:
        return []
    new = {spelt_as(str(key), form.keys): value for key, value in given.items() if key not in beneath}
    names_another_kind = form.kinds.tag in new
    for layer in [given, new] if names_another_kind else [given, new, beneath]:
        if (key := form.kinds.formula_key(layer)) is not None:
            return list(form.kinds.by_formula[key].model_fields)
    return []


def _parameters(words: list[str], given: Mapping[str, object], beneath: Mapping[str, object]) -> dict[str, object]:
    """A mapping of formulas with their parameters, which keep their case."""
    typed = {spelt_as(str(key), words): key for key in given if key not in beneath}
    typed |= {word: word for word in words if word in given}
    used = set().union(*(names_in(given.get(typed.get(word, word))) for word in words))
    used |= set().union(*(names_in(beneath.get(word)) for word in words if _is_kept(word, typed, beneath)))
    by_symbol = {symbol(name): name for name in sorted(used)}

    def rename(key: str) -> str:
        if key in used and key != typed.get(words[0]):
            return key
        word = spelt_as(key, words)
        return word if word in words and typed.get(word) == key else by_symbol.get(symbol(key), key)

    return renamed(given, rename)


def _is_kept(word: str, typed: Mapping[str, str], beneath: Mapping[str, object]) -> bool:
    """Whether what lies beneath a word outlasts a change. Mappings merge, and a single formula is replaced."""
    return word not in typed or isinstance(beneath.get(word), dict)


def renamed(given: Mapping[str, T], rename: Callable[[str], str]) -> dict[str, T]:
    """A mapping with its keys respelt."""
    typed = chosen_keys(given, rename)
    result = {name: given[key] for name, key in typed.items()}
    if isinstance(given, Inheriting):  # the keys may be respelt again, as dotted names
        new_name = {key: name for name, key in typed.items()}
        return Inheriting(result, [new_name[key] for key in given.inherited if key in new_name])
    return result


def chosen_keys(given: Mapping[str, object], rename: Callable[[str], str]) -> dict[str, str]:
    """For each respelt key, the one that was typed. Two spellings are refused, unless `<<` brought one of them."""
    inherited = given.inherited if isinstance(given, Inheriting) else []
    typed: dict[str, str] = {}
    for key in given:
        name = rename(key) if isinstance(key, str) else key
        if name in typed and key not in inherited and typed[name] not in inherited:
            raise ScenarioError(f"is given twice, also as {quoted(typed[name])}; keep one", [key])
        if name not in typed or _rank(key, inherited) < _rank(typed[name], inherited):
            typed[name] = key
    return typed


def _rank(key: str, inherited: list[str]) -> int:
    return inherited.index(key) if key in inherited else -1
