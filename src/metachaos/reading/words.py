"""When two spellings are the same word."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

_GREEK = {"λ": "lambda", "γ": "gamma", "σ": "sigma"}
_BRITISH = {"neighbor": "neighbour", "color": "colour"}
_JOINTS = re.compile(r"\sand\s|[\s_&\u2010-\u2015\u2212-]")


def symbol(text: str) -> str:
    """A symbol in its plainest letters, such as `lambda` for `λ`. It keeps its case."""
    text = unicodedata.normalize("NFKC", text).strip()
    return _GREEK.get(text, text)


@lru_cache(maxsize=1024)
def folded(text: str) -> str:
    """What all spellings of a word have in common. A single letter keeps its case."""
    text = symbol(text)
    if len(text) == 1:
        return text
    text = _JOINTS.sub("", text.casefold())
    for american, british in _BRITISH.items():
        text = text.replace(american, british)
    return text


def spelt_as(text: str, words: Collection[str]) -> str:
    """The one of `words` that `text` spells, or else `text` itself. An exact match wins.

    >>> spelt_as("Maynard Smith-Slatkin", ["ricker", "maynard_smith_slatkin"])
    'maynard_smith_slatkin'
    """
    if text in words:
        return text
    return next((word for word in words if folded(word) == folded(text)), text)
