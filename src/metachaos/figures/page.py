"""Lay panels out on a journal page, and save it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from metachaos.figures import style
from metachaos.figures.figure import Figure
from metachaos.figures.headings import SMALL_WIDTH, Headline, headings
from metachaos.figures.panels.panel import Tables
from metachaos.figures.sheet import Sheet, fix_layout, house_style
from metachaos.results.atomic import replacing
from metachaos.results.digests import pixel_digest
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from metachaos.results.result import Result

_WIDTH = 7.2  # inches
_TITLE_HEIGHT = 0.3
_LINE = 8.5  # points, of small type
_SCREEN_DPI = 170
_PRINT_DPI = 300  # of the dense parts of a PDF


def draw(
    figure: Figure,
    results: Mapping[str, Result],
    studies: Mapping[str, pd.DataFrame] | None = None,
    studied: Mapping[str, Scenario] | None = None,
    edited: Sequence[str] = (),
) -> Sheet:
    """Draw a figure from the tables of its scenarios and studies.

    `studied` has the scenario of each study, and `edited` names the scenarios that differ from the reference.
    """
    tables = Tables(results, studies or {})
    letters = sorted(figure.panels)
    columns = min(figure.columns, len(letters))
    above = headings(figure, _shown(figure, results, studied or {}), columns)
    rows = [letters[first : first + columns] for first in range(0, len(letters), columns)]
    heights = [max(figure.panels[letter].height for letter in row) for row in rows]
    if len(letters) == 1:
        heights[0] *= 1.5
    warning = _warning(edited)
    small_lines = len(warning.splitlines()) + sum(_most_lines(above[letter].values for letter in row) for row in rows)
    with house_style():
        page = Sheet((_WIDTH, math.fsum(heights) + _TITLE_HEIGHT + small_lines * _LINE / 72), layout="constrained")
        page.suptitle(style.literal(figure.title, 90), fontsize=9.5, fontweight="bold", x=0.01, ha="left")
        if warning:
            page.supxlabel(warning, fontsize=8, fontweight="bold", color=style.VERMILION, x=0.01, ha="left")
        grid = page.add_gridspec(len(rows), columns, height_ratios=heights)
        for index, row in enumerate(rows):
            placed = [figure.panels[letter].place(page, grid[index, at], tables) for at, letter in enumerate(row)]
            notes = [style.literal(note, SMALL_WIDTH // columns - 4) for _, note in placed]
            lines = _most_lines(above[letter].values for letter in row) + _most_lines(notes)
            for letter, (axes, _), note in zip(row, placed, notes, strict=True):
                _headline(axes, above[letter], note, lines)
    return page


def _shown(figure: Figure, results: Mapping[str, Result], studied: Mapping[str, Scenario]) -> dict[str, Scenario]:
    """The scenario behind each panel, by letter."""
    shown = {}
    for letter, panel in figure.panels.items():
        if panel.scenario is not None:
            shown[letter] = results[panel.scenario].scenario
        elif panel.study is not None and panel.study in studied:
            shown[letter] = studied[panel.study]
    return shown


def _warning(edited: Sequence[str]) -> str:
    if not edited:
        return ""
    return style.literal(f"Drawn from edited settings, which differ from the reference in {', '.join(edited)}", 100)


def _most_lines(texts: Iterable[str]) -> int:
    return max(len(text.splitlines()) for text in texts)


def _headline(axes: Axes, heading: Headline, note: str, lines: int) -> None:
    """The title, and below it the values and the note in smaller type, for which its row leaves so many lines."""
    # Unless it is given a height, matplotlib measures all ticks at every pass to keep the title clear of a "1e-8".
    has_multiplier = _has_multiplier(axes)
    axes.set_title(heading.title, y=None if has_multiplier else 1.0, pad=5 + _LINE * lines)
    lines_below_values = lines - len(heading.values.splitlines())
    for text, colour, lines_below in ((heading.values, style.INK, lines_below_values), (note, style.GREY, 0)):
        if text:
            offset = (0, 4 + _LINE * (lines_below + has_multiplier))
            axes.annotate(text, (0, 1), offset, "axes fraction", "offset points", color=colour, fontsize=6.5)


def _has_multiplier(axes: Axes) -> bool:
    """Whether a power of ten stands above the vertical axis."""
    formatter = axes.yaxis.get_major_formatter()
    formatter.set_locs(list(axes.yaxis.get_majorticklocs()))
    return bool(formatter.get_offset())


def save(page: Sheet, *paths: Path) -> None:
    """Write a page as PNG or PDF, atomically, without the date or anything else that differs between runs."""
    with house_style():
        fix_layout(page, _SCREEN_DPI)
        for path in paths:
            with replacing(path) as temporary:
                if path.suffix == ".pdf":
                    page.savefig(temporary, format="pdf", dpi=_PRINT_DPI, metadata={"CreationDate": None})
                else:
                    page.savefig(temporary, format=path.suffix[1:], dpi=_SCREEN_DPI, metadata={"Software": None})
                    _keep_if_alike(path, temporary)


def _keep_if_alike(old: Path, new: Path) -> None:
    """Leave a committed picture its bytes if its pixels are the same, however this machine compresses them."""
    try:
        before, after = old.read_bytes(), new.read_bytes()
        alike = before != after and pixel_digest(before) == pixel_digest(after)
    except (OSError, SyntaxError):  # the old one is missing or damaged
        return
    if alike:
        new.write_bytes(before)
