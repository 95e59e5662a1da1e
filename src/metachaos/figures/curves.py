"""One coloured line for each value of a column."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import cycle
from typing import TYPE_CHECKING, NamedTuple

from metachaos.figures import style
from metachaos.figures.quantities import table_label
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Curve(NamedTuple):
    """The rows of one line."""

    name: str
    colour: str
    rows: pd.DataFrame

    def band(self, axes: Axes, low: pd.Series, middle: pd.Series, high: pd.Series) -> None:
        """Draw a line with dots inside a pale band."""
        axes.fill_between(middle.index, low, high, color=self.colour, alpha=0.18, linewidth=0)
        axes.plot(middle, color=self.colour, marker="o", markersize=2.5, label=self.name)


def curves(table: pd.DataFrame, by: str | None) -> Iterator[Curve]:
    """The rows of a table by their value in a column, or else all together."""
    if by is None:
        yield Curve("", style.INK, table)
        return
    for (value, rows), colour in zip(table.groupby(by, sort=False), cycle(style.SERIES)):
        name = f"{value:.4g}" if isinstance(value, float) else style.literal(str(value))
        yield Curve(name, colour, rows)


def legend(axes: Axes, by: str | None, scenario: Scenario | None) -> None:
    """Name the curves, unless they are only numbered."""
    if by is not None and by not in ("walk", "run"):
        style.beside(axes, title=style.literal(table_label(by, scenario), 12))
