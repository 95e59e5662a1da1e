"""One coloured line for each value of a column."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, NamedTuple

from metachaos.errors import MetachaosError, quoted, suggest
from metachaos.figures import style
from metachaos.figures.quantities import table_label
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes


class Curve(NamedTuple):
    """The rows of one line."""

    name: str
    colour: str
    rows: pd.DataFrame

    def band(self, axes: Axes, low: pd.Series, middle: pd.Series, high: pd.Series) -> Artist:
        """Draw a line with dots inside a pale band."""
        axes.fill_between(middle.index, low, high, color=self.colour, alpha=0.18, linewidth=0)
        return axes.plot(middle, color=self.colour, marker="o", markersize=2.5, label=self.name)[0]


def curves(table: pd.DataFrame, by: str | None, colours: Mapping[str, str], alone: str) -> Iterator[Curve]:
    """The rows of a table by their value in a column, or else all together under the name `alone`."""
    if by is None:
        yield Curve(alone, colours.get(alone, style.INK), table)
        return
    groups = [(_name(value), rows) for value, rows in table.groupby(by, sort=False)]
    chosen, names = {_name(name): colour for name, colour in colours.items()}, [name for name, _ in groups]
    for name in chosen.keys() - names:
        raise MetachaosError(f"colours: no curve has {by} = {quoted(name)}; {suggest(name, names)}")
    for (name, rows), colour in zip(groups, cycle(style.SERIES)):
        yield Curve(style.literal(name), chosen.get(name, colour), rows)


def _name(value: object) -> str:
    """A number has one name, however it was typed."""
    try:
        number = float(str(value))
    except ValueError:
        return str(value)
    return f"{number:.0f}" if number.is_integer() and abs(number) < 1e9 else f"{number:.4g}"


def name_curves(
    axes: Axes, lines: Sequence[Artist], by: str | None, scenario: Scenario | None, guides: Sequence[Artist] = ()
) -> None:
    """Name the curves, unless they are only numbered, and any lines that guide the eye."""
    if by is not None and by not in ("walk", "run"):
        style.beside(axes, [*lines, *guides], textwrap.fill(table_label(by, scenario), 12, max_lines=3))
    elif guides:
        style.legend(axes, {str(guide.get_label()): guide for guide in guides}, None, loc="best")
