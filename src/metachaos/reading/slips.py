"""Numbers in a file that are valid, but were perhaps meant otherwise. Each gets a warning."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache

from metachaos.errors import quoted
from metachaos.reading.document import Document, Key
from metachaos.reading.expression import CONSTANTS, names_in
from metachaos.reading.forms import Form
from metachaos.reading.grammar import NUMBER, TYPOGRAPHY
from metachaos.reading.section import DEFINED, keys_of
from metachaos.reading.words import spelt_as

_TEXTS = ("formula", "next", "let", "total", "title", "caption", "label", "x_label", "y_label", "provenance")


def slips(document: Document) -> Iterator[tuple[Key, str]]:
    """What may have been misread, with its key."""
    yield from ((key, doubt) for key, doubt in document.doubts.items() if key and key[0] in document.data)
    for key, fix in document.unspaced.items():
        if key[0] in document.data:
            yield key, f"is a key with no value, and so is ignored; {fix}"
    for section, entries in document.data.items():
        if isinstance(entries, dict) and not str(section).lower().startswith("x-"):
            for name, entry in entries.items():
                yield from _slips_under((section, str(name)), entry)


def _slips_under(key: Key, node: object) -> Iterator[tuple[Key, str]]:
    if isinstance(node, dict):
        for name, child in node.items():
            if spelt_as(str(name), _TEXTS) not in _TEXTS:
                yield from _slips_under((*key, str(name)), child)
                yield from _shadowed((*key, str(name)), child, node)
    elif isinstance(node, list):
        for index, item in enumerate(node):
            if not isinstance(item, str):
                yield from _slips_under((*key, str(index)), item)
        if doubt := next(filter(None, (_doubt(item, key, in_a_list=True) for item in node)), None):
            yield key, doubt
    elif doubt := _doubt(node, key, in_a_list=False):
        yield key, doubt


def _doubt(typed: object, key: Key, in_a_list: bool) -> str | None:
    if not isinstance(typed, str):
        return None
    text = " ".join(typed.translate(TYPOGRAPHY).split())
    if (point := re.fullmatch(r"([1-9]\d{0,2})\.000", text)) and (len(point[1]) > 1 or _is_a_count(key)):
        fix = f"write {point[1]}000 if the point separates thousands, and otherwise {point[1]}"
        return f"{quoted(typed)} is read as {point[1]}; {fix}"
    is_spaced = re.fullmatch(r"[1-9]\d{0,2}( [1-9]\d\d)+", text)  # no list has a 000 in it
    if is_spaced and (in_a_list or (text[3] == " " and not _is_a_count(key))):
        fix = f"write [{text.replace(' ', ', ')}] for several, or leave out the spaces"
        return f"{quoted(typed)} is read as the one number {text.replace(' ', '')}; {fix}"
    if in_a_list and re.fullmatch(f"-?{NUMBER}( [-+]{NUMBER})+", text):
        fix = f"write [{text.replace(' ', ', ')}] for several, or put a space after each sign"
        return f"{quoted(typed)} is worked out as one number; {fix}"
    return None


@lru_cache(maxsize=64)
def _is_a_count(key: Key) -> bool:
    """Whether a key is named like one that takes only whole numbers."""
    counts = [
        name
        for section in DEFINED
        for field, name in keys_of(section).items()
        if Form(section.model_fields[field].annotation).scalars - {str} == {int}
    ]
    return spelt_as(key[-1].rpartition(".")[2], counts) in counts


def _shadowed(key: Key, typed: object, beside: Mapping[str, object]) -> Iterator[tuple[Key, str]]:
    """A number sees the constant e, and not the parameter e beside it."""
    for name in sorted(beside.keys() & CONSTANTS.keys() - {key[-1]}):
        if isinstance(typed, str) and name in names_in(typed):
            fix = "to use the parameter, write this into the formula, or move it under 'let'"
            yield key, f"{quoted(typed)} takes {name} for {CONSTANTS[name]:.4g}; {fix}"
