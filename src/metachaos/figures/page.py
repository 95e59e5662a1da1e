"""Lay panels out on a journal page, and save it."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from metachaos.figures import style
from metachaos.figures.figure import Figure
from metachaos.figures.panels.panel import Tables
from metachaos.figures.sheet import Sheet, fix_layout, house_style
from metachaos.results.atomic import replacing
from metachaos.results.digests import pixel_digest

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from metachaos.results.result import Result

_WIDTH = 7.2  # inches
_TITLE_HEIGHT = 0.3
_SCREEN_DPI = 170
_PRINT_DPI = 300  # of the dense parts of a PDF


def draw(figure: Figure, results: Mapping[str, Result], studies: Mapping[str, pd.DataFrame] | None = None) -> Sheet:
    """Draw a figure from the tables of its scenarios and studies."""
    tables = Tables(results, studies or {})
    panels = sorted(figure.panels.items())
    alone = len(panels) == 1
    columns = min(figure.columns, len(panels))
    rows = [panels[first : first + columns] for first in range(0, len(panels), columns)]
    heights = [max(panel.height for _, panel in row) for row in rows]
    if alone:
        heights[0] *= 1.5
    with house_style():
        page = Sheet((_WIDTH, math.fsum(heights) + _TITLE_HEIGHT), layout="constrained")
        page.suptitle(style.literal(figure.title, 90), fontsize=9.5, fontweight="bold", x=0.01, ha="left")
        grid = page.add_gridspec(len(rows), columns, height_ratios=heights)
        for index, (letter, panel) in enumerate(panels):
            axes, note = panel.place(page, grid[divmod(index, columns)], tables)
            title = panel.title if alone else f"({letter}) {panel.title}"
            _headline(axes, style.literal(title, 88 // columns), style.literal(note, 120 // columns - 4))
    return page


def _headline(axes: Axes, title: str, note: str) -> None:
    """The title, and below it the note in smaller type."""
    # Unless it is given a height, matplotlib measures all ticks at every pass to keep the title clear of a "1e-8".
    height = None if _has_multiplier(axes) else 1.0
    axes.set_title(title, y=height, pad=5 + 8.5 * len(note.splitlines()))
    axes.annotate(note, (0, 1), (0, 4), "axes fraction", "offset points", color=style.GREY, fontsize=6.5)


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
