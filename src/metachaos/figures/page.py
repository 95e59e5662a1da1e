"""Lay panels out on a journal page, and save it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from metachaos.figures import style
from metachaos.figures.arranging import Arrangement
from metachaos.figures.figure import Figure
from metachaos.figures.headings import Heading, headings
from metachaos.figures.panels.panel import Tables
from metachaos.figures.sheet import Sheet
from metachaos.results.atomic import replacing
from metachaos.results.digests import pixel_digest
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

    from metachaos.results.result import Result

_SCREEN_DPI = 170
_PRINT_DPI = 300  # of the dense parts of a vector file
_UNDATED = {".png": {"Software": None}, ".pdf": {"CreationDate": None}, ".svg": {"Date": None, "Creator": None}}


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
    figure, tables, letters = figure.drawable(), Tables(results, studies or {}, studied or {}), figure.letters
    narrowest = max(panel.narrowest for panel in figure.panels.values()) * figure.font_size / 72
    columns = max(1, min(figure.columns, len(letters), int(figure.inches / narrowest)))
    above = headings(figure, _shown(figure, tables), columns)
    rows = [letters[first : first + columns] for first in range(0, len(letters), columns)]
    heights = [_height(figure, row, columns) for row in rows]
    page = Sheet((figure.inches, math.fsum(heights)), font_size=figure.font_size, font=figure.font)
    with page.house_style():
        grid = page.add_gridspec(len(rows), columns, height_ratios=heights)
        placed: list[list[Heading]] = [[] for _ in rows]
        said = set()
        for index, row in enumerate(rows):
            for at, letter in enumerate(row):
                panel, end = figure.panels[letter], columns if letter == letters[-1] else at + 1
                axes, note = panel.place(page, grid[index, at:end], tables)
                is_wanted = not figure.bare and (panel.scenario, note) not in said
                placed[index].append(Heading(axes, above[letter], note if is_wanted else ""))
                said.add((panel.scenario, note))
        title = foot = None
        if figure.title and not figure.bare:
            title = page.suptitle(
                figure.title, fontsize=9.5 / 8 * figure.font_size, fontweight="bold", x=0.01, ha="left"
            )
        if edited and not figure.bare:
            warning = style.literal(
                f"Drawn from edited settings, which differ from the reference in {', '.join(edited)}"
            )
            foot = page.supxlabel(warning, size="medium", weight="bold", color=style.VERMILION, x=0.01, ha="left")
        Arrangement(page, placed, title, foot).settle()
    return page


def _height(figure: Figure, row: Sequence[str], columns: int) -> float:
    """Of a row of panels without their headings, in inches. A narrow panel is lower, and one alone is higher."""
    wanted = max(figure.panels[letter].height for letter in row) * (1.5 if len(figure.panels) == 1 else 1)
    return (min(wanted, 0.9 + 0.62 * figure.inches / columns) - 0.25) * max(1, figure.font_size / 8)


def _shown(figure: Figure, tables: Tables) -> dict[str, Scenario]:
    """The scenario behind each panel, by letter."""
    known = {letter: panel for letter, panel in figure.panels.items() if panel.study in (None, *tables.studied)}
    return {letter: panel.shown(tables) for letter, panel in known.items()}


def save(page: Sheet, *paths: Path) -> None:
    """Write a page just as it was laid out, atomically, without the date or anything else that differs between runs."""
    with page.house_style():
        page.set_layout_engine(None)
        for path in paths:
            dpi = _SCREEN_DPI if path.suffix == ".png" else _PRINT_DPI
            with replacing(path) as temporary:
                page.savefig(temporary, format=path.suffix[1:], dpi=dpi, metadata=_UNDATED[path.suffix])
                if path.suffix == ".png":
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
