"""Colour a map of starts by the attractor that each leads to, and mark the attractors."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.colors import ListedColormap, to_hex, to_rgb
from matplotlib.patches import Patch

from metachaos.analysis.attractors import mark_of
from metachaos.analysis.checks import is_start
from metachaos.figures import style

if TYPE_CHECKING:
    import pandas as pd

    from metachaos.figures.grid import Grid

_COLOURS = [style.BLUE, style.VERMILION, style.GREEN, style.PURPLE, style.ORANGE, style.SKY, style.YELLOW, style.WINE]
_OTHERS = {"Other attractors": "#888888", "Diverged": "#553311", "Not placed": "#DDDDDD"}
_PALE = 0.55  # the share of white in a basin's colour, so that its attractor shows against it
_MOST_MARKS = 2000
_FEW_MARKS = 64  # which are drawn large


def paint_basins(grid: Grid, runs: pd.DataFrame, x: str, y: str, colours: Mapping[str, str]) -> None:
    """The largest basins have a colour each. `colours` may replace that of `attractor 0`, and so on."""
    shown = runs.iloc[grid.first_runs]
    largest = sorted(shown["attractor"].value_counts().index[: len(_COLOURS)])
    classes = np.select(
        [(runs["attractor"] == number).fillna(False).to_numpy(bool) for number in largest]
        + [runs["attractor"].notna(), runs["regime"] == "diverged"],
        range(len(largest) + 2),
        len(largest) + 2,
    )
    strong = [colours.get(f"attractor {number}", usual) for number, usual in zip(largest, _COLOURS, strict=False)]
    pale = [to_hex(tuple(_PALE + (1 - _PALE) * np.array(to_rgb(colour)))) for colour in strong]
    palette, cells = [*pale, *_OTHERS.values()], grid.firsts(classes)
    grid.paint(cells, ListedColormap(palette), limits=(-0.5, len(palette) - 0.5))

    labels = []
    for number, colour in zip(largest, strong, strict=True):
        own = shown[(shown["attractor"] == number).fillna(False)]
        labels.append(f"{number}: {_kind(own)}, {len(own) / len(shown):.0%}")
        _mark(grid, own, x, y, colour)
    entries = enumerate(zip([*labels, *_OTHERS], palette, strict=True))
    patches = [Patch(color=colour, label=label) for k, (label, colour) in entries if (cells == k).any()]
    style.beside(grid.axes, patches, "Attractor")


def _kind(runs: pd.DataFrame) -> str:
    """That of the runs which had arrived by the end of the scenario."""
    periods = runs["period"].dropna()
    if len(periods):
        period = periods.mode()[0]
        return "equilibrium" if period == 1 else f"period {period:.0f}"
    regimes = runs["regime"][runs["regime"] != "unresolved"]
    return str(regimes.mode()[0]) if len(regimes) else "reached late"


def _mark(grid: Grid, runs: pd.DataFrame, x: str, y: str, colour: str) -> None:
    """An axis that is no start has the run's own value."""
    marked = [mark_of(name) if is_start(name) else name for name in (x, y)]
    if marked == [x, y] or not grid.is_to_scale:
        return
    points = runs[marked].drop_duplicates()
    points = points.iloc[:: len(points) // _MOST_MARKS + 1].to_numpy().T
    axes, is_few = grid.axes, points.shape[1] <= _FEW_MARKS
    with_limits = {"xlim": axes.get_xlim(), "ylim": axes.get_ylim()}
    size, edge = (5, 0.8) if is_few else (1.2, 0)
    axes.plot(*points, "o", color=colour, markersize=size, markeredgecolor="white", markeredgewidth=edge, zorder=3)
    axes.set(**with_limits)
