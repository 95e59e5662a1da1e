"""Lyapunov exponents and periods along a sweep."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal, Self

from metachaos.figures import style
from metachaos.figures.panels.along_sweep import AlongSweep, has_one_axis
from metachaos.figures.panels.panel import Tables, sentences
from metachaos.figures.quantities import counts_by_chance, own_formulas, table_label
from metachaos.figures.rules import meeting
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.gridspec import SubplotSpec


class ExponentCurve(AlongSweep):
    """The Lyapunov exponent against the parameter, with the period in a strip below.

    A model that rounds or counts has no exponent, so its periods fill the panel.
    """

    height = 2.7

    kind: Literal["exponent"] = "exponent"

    @classmethod
    def suggested(cls, name: str, scenario: Scenario) -> Self | None:
        if counts_by_chance(scenario):
            return None
        return cls(scenario=name) if has_one_axis(scenario) else None

    def check_against(self, scenario: Scenario) -> None:
        super().check_against(scenario)
        self._require_series(["lyapunov", "period"])

    def place(self, page: Figure, cell: SubplotSpec, tables: Tables) -> tuple[Axes, str]:
        if own_formulas(self._result(tables).scenario).has_steps:
            return super().place(page, cell, tables)
        grid = cell.subgridspec(2, 1, height_ratios=(2.4, 1), hspace=0)
        axes = page.add_subplot(grid[0])
        strip = page.add_subplot(grid[1], sharex=axes)
        self._draw_periods(strip, tables)
        note = self.fill(axes, tables)
        strip.set_xlabel(axes.get_xlabel())
        axes.set_xlabel("")
        axes.tick_params(which="both", labelbottom=False)
        return axes, note

    def draw(self, axes: Axes, tables: Tables) -> str:
        result = self._result(tables)
        values, shown = self._set_up(axes, result), meeting(result.summary, self.only)
        notes = self._hidden(axes, result.scenario, values, shown)
        if own_formulas(result.scenario).has_steps:
            self._draw_periods(axes, tables)
            return sentences(*notes, "A model of whole numbers has no exponent")
        values, exponents = values[shown], result.summary["lyapunov"][shown]
        axes.axhline(0, color=style.GREY, linewidth=0.5)
        style.dots(
            axes,
            values,
            exponents,
            self._colour("lyapunov", style.INK),
            _dot_size(values),
            dense=len(values) > style.DENSE,
        )
        axes.margins(y=0.1)
        axes.set_ylabel(table_label("lyapunov"))
        superstable = values[exponents == -math.inf]
        if len(superstable):
            _mark_on_floor(axes, superstable)
            notes.append("Triangles mark exponents of minus infinity")
        return sentences(*notes)

    def _draw_periods(self, strip: Axes, tables: Tables) -> None:
        from matplotlib.ticker import NullLocator

        result = self._result(tables)
        runs = result.summary[meeting(result.summary, self.only)]
        values, periods = runs[self._parameter(result.scenario)], runs["period"]
        style.dots(
            strip,
            values,
            periods,
            self._colour("period", style.GREEN),
            _dot_size(values) + 1,
            dense=len(values) > style.DENSE,
        )
        strip.set_yscale("log", base=2)
        top = max(64, periods.fillna(1).max())
        ticks = [4**power for power in range(6) if 4**power <= top]
        strip.set_yticks(ticks, [str(tick) for tick in ticks])
        strip.yaxis.set_minor_locator(NullLocator())
        strip.set(ylim=(0.7, 1.4 * top), ylabel="Period")


def _dot_size(values: pd.Series) -> float:
    return 2.2 if len(values) > 300 else 3.5


def _mark_on_floor(axes: Axes, values: pd.Series) -> None:
    axes.plot(
        values,
        [0] * len(values),
        "v",
        color=style.INK,
        markersize=3,
        transform=axes.get_xaxis_transform(),
        clip_on=False,
        in_layout=False,
    )
