"""Lay panels out on a journal page, and save it."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib.figure
import matplotlib.style
import pandas as pd
from matplotlib.axes import Axes

from metachaos.errors import MetachaosError, quoted, suggest
from metachaos.figures import maps, orbits, style, sweeps
from metachaos.figures.figure import Figure, Panel
from metachaos.figures.rules import pick
from metachaos.results.atomic import replacing
from metachaos.results.result import Result

_WIDTH = 7.2  # inches
_HEIGHTS = {"map": 3.0, "exponent": 2.7, "bifurcation": 2.5, "share": 2.5, "lines": 2.7, "space_time": 2.4}
_ONE_RUN = {"series": orbits.series, "profiles": orbits.profiles, "space_time": orbits.space_time}
_ALL_RUNS = {"bifurcation": sweeps.bifurcation, "share": sweeps.share, "map": maps.parameter_map}
_STYLE: list[Any] = ["default", style.RC]  # a user's matplotlibrc must not change the figures


def draw(
    figure: Figure, results: Mapping[str, Result], studies: Mapping[str, pd.DataFrame] | None = None
) -> matplotlib.figure.Figure:
    """Draw a figure from the tables of its scenarios and studies."""
    panels, columns = sorted(figure.panels.items()), min(figure.columns, len(figure.panels))
    rows = [panels[first : first + columns] for first in range(0, len(panels), columns)]
    heights = [
        max(_HEIGHTS.get(panel.kind, 2.0) for _, panel in row) * (1.5 if len(panels) == 1 else 1) for row in rows
    ]
    with matplotlib.style.context(_STYLE):
        page = matplotlib.figure.Figure((_WIDTH, math.fsum(heights) + 0.3), layout="constrained")
        page.suptitle(style.literal(figure.title, 90), fontsize=9.5, fontweight="bold", x=0.01, ha="left")
        grid = page.add_gridspec(len(rows), columns, height_ratios=heights)
        for index, (letter, panel) in enumerate(panels):
            axes, note = _panel(page, grid[divmod(index, columns)], panel, results, studies or {})
            title = f"({letter}) {panel.title}" if len(panels) > 1 else panel.title
            _headline(axes, style.literal(title, 88 // columns), style.literal(note, 120 // columns - 4))
    return page


def _panel(
    page: matplotlib.figure.Figure,
    cell: Any,
    panel: Panel,
    results: Mapping[str, Result],
    studies: Mapping[str, pd.DataFrame],
) -> tuple[Axes, str]:
    """Draw one panel, and return its top axes with a note on what it shows."""
    if panel.kind == "exponent":
        axes, below = cell.subgridspec(2, 1, height_ratios=(2.4, 1), hspace=0).subplots(sharex=True)
        note = sweeps.exponent(axes, below, panel, results[str(panel.scenario)])
        style.restyle(below, panel.model_copy(update={"log": "x" if "x" in (panel.log or "") else None}))
        return axes, note
    axes, note = page.add_subplot(cell), ""
    if panel.scenario is None:
        table = studies[str(panel.study)]
        for name in {panel.x, panel.y, panel.by, *(panel.only or ())} - {None, *table}:
            raise MetachaosError(f"study {panel.study} has no column {quoted(name)}; {suggest(name, table)}")
        sweeps.lines(axes, panel, table, None)
    elif panel.kind == "lines":
        sweeps.lines(axes, panel, results[panel.scenario].summary, results[panel.scenario].scenario)
    elif panel.kind in _ONE_RUN:
        result = results[panel.scenario]
        picked = pick(result.summary, panel.pick, studies.get(str(panel.typical)))
        _ONE_RUN[panel.kind](axes, panel, result.scenario, result.orbit(picked.run))
        note = picked.note + orbits.missed_window(panel, result.scenario)
    else:
        note = _ALL_RUNS[panel.kind](axes, panel, results[panel.scenario])
    style.restyle(axes, panel)
    return axes, note


def _headline(axes: Axes, title: str, note: str) -> None:
    """The title, and below it the note in smaller type."""
    axes.set_title(title, pad=5 + 8.5 * (note.count("\n") + 1 if note else 0))
    axes.annotate(note, (0, 1), (0, 4), "axes fraction", "offset points", color=style.GREY, fontsize=6.5)


def save(page: matplotlib.figure.Figure, *paths: Path) -> None:
    """Write a page as PNG or PDF, atomically, without the date or anything else that differs between runs."""
    with matplotlib.style.context(_STYLE):
        for path in paths:
            undated = {"CreationDate": None} if path.suffix == ".pdf" else {"Software": None}
            with replacing(path) as temporary:
                page.savefig(
                    temporary,
                    format=path.suffix[1:],
                    dpi=300 if path.suffix == ".pdf" else 170,
                    metadata=undated,
                )
            page.set_layout_engine("none")  # the first save has laid the page out
