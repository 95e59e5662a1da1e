"""Fit text into the room that a layout leaves it, by measuring it. Lengths are in pixels."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axis import Axis
    from matplotlib.text import Text

_WORD = re.compile(r"(?:(?<!\\)\$.*?(?<!\\)\$|[^ \n])+")  # a formula is not broken
_BINDING = ("=", "≥", "≤", "×")  # a line neither starts nor ends with one of these, if it can be helped
_MOST_LINES = 6
_SLACK = 1.03  # text is a little wider or narrower at another resolution


def wrap(text: Text, words: str, room: float) -> None:
    """Give a text some words, in as many lines as it needs to be no longer than the room."""

    def fits(line: str) -> bool:
        text.set_text(line)
        box = text.get_window_extent()
        return _SLACK * (box.height if text.get_rotation() else box.width) <= room

    if not words or fits(words):
        text.set_text(words)
        return
    lines: list[str] = []
    waiting = _phrases(words)
    while waiting and len(lines) <= _MOST_LINES:
        piece = waiting.pop(0)
        if lines and fits(f"{lines[-1]} {piece}"):
            lines[-1] += f" {piece}"
        elif fits(piece):
            lines.append(piece)
        elif len(parts := _WORD.findall(piece)) > 1:
            waiting[:0] = parts
        elif re.search(r"(?<!\\)\$", piece):
            lines.append(piece)
        else:
            letters = re.findall(r"\\\$|.", piece)
            count = 1
            while count < len(letters) and fits("".join(letters[: count + 1])):
                count += 1
            lines.append("".join(letters[:count]))
            waiting[:0] = filter(None, ["".join(letters[count:])])
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES - 1 :] = ["…"]
    text.set_text("\n".join(lines))


def _phrases(words: str) -> list[str]:
    """The words, with those that belong together joined, as in `d = 0.1`."""
    phrases: list[str] = []
    for word in _WORD.findall(words):
        if phrases and (word in _BINDING or phrases[-1].endswith(_BINDING)):
            phrases[-1] += f" {word}"
        else:
            phrases.append(word)
    return phrases


def thin_ticks(axis: Axis) -> bool:
    """Take ticks away until their labels stand apart. Return whether any went."""
    from matplotlib.ticker import FixedLocator, MaxNLocator

    thinned = False
    while ticks := _crowded_ticks(axis):
        thinned, locator = True, axis.get_major_locator()
        if isinstance(locator, MaxNLocator):
            locator.set_params(nbins=max(1, len(ticks) - 2), min_n_ticks=1)
        if not isinstance(locator, MaxNLocator) or len(_crowded_ticks(axis)) >= len(ticks):
            axis.set_major_locator(FixedLocator(ticks[::2]))
    return thinned


def _crowded_ticks(axis: Axis) -> list[float]:
    """The labelled ticks in view, if any two of them touch."""
    low, high = sorted(axis.get_view_interval())
    margin = 1e-9 * (high - low)
    labels = zip(axis.get_majorticklocs(), axis.get_majorticklabels(), strict=False)
    shown = {place: label for place, label in labels if low - margin <= place <= high + margin and label.get_text()}
    boxes = [label.get_window_extent() for label in shown.values()]
    padded = [box.padded(box.height / 5, box.height / 20) for box in boxes]
    return list(shown) if any(first.overlaps(second) for first, second in pairwise(padded)) else []
