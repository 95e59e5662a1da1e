"""What the panels along one swept parameter have in common."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from metachaos.errors import quoted
from metachaos.figures import scales, style
from metachaos.figures.panels.panel import Column, Panel, Tables
from metachaos.figures.quantities import table_label
from metachaos.figures.rules import Rule, check_rule, others_in_words
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from metachaos.results.result import Result


def has_one_axis(scenario: Scenario) -> bool:
    """Whether something varies, but not over a grid of two parameters."""
    return bool(scenario.swept) and len(scenario.sweep) < 2


class AlongSweep(Panel):
    """A panel with `x`, or else the first swept parameter, on its horizontal axis."""

    height = 2.5

    x: Column | None = None
    only: Rule | None = None
    mark: Column | None = None

    def check_against(self, scenario: Scenario) -> None:
        check_rule(self.only, scenario, "only")
        self._require_columns(scenario, x=self.x)
        self._require_swept(scenario, 1)

    def doubts(self, scenario: Scenario) -> Iterator[tuple[str, str]]:
        if self.mark is not None and not isinstance(scenario.get(self.mark), int | float):
            fix = "name one, or mark a value with marks: [{x: 3.57}]"
            yield "mark", f"{quoted(self.mark)} is not a parameter with one value, so nothing is marked; {fix}"

    def mark_events(self, axes: Axes, tables: Tables) -> None:
        from metachaos.figures.mark_lines import draw_mark

        scenario = self._scenario(tables)
        if self.mark and isinstance(position := scenario.get(self.mark), int | float):
            draw_mark(axes, "x", position, table_label(self.mark, scenario).split()[-1], style.VERMILION)

    def _parameter(self, scenario: Scenario) -> str:
        return self.x or scenario.swept[0]

    def _set_up(self, axes: Axes, result: Result) -> pd.Series:
        """Set up the parameter's axis, and return each run's place on it."""
        name = self._parameter(result.scenario)
        return self._set_up_along(axes, result.summary[name], result.scenario)

    def _set_up_along(self, axes: Axes, values: pd.Series, scenario: Scenario) -> pd.Series:
        scales.along(axes, "x", str(values.name), scenario, self.ln)
        low, high = values.min(), values.max()
        logarithmic = axes.get_xscale() == "log"
        if low < high and logarithmic:
            factor = (high / low) ** 0.01
            axes.set_xlim(low / factor, high * factor)
        elif low < high:
            margin = (high - low) / 100
            axes.set_xlim(low - margin, high + margin)
        return values

    def _hidden(self, axes: Axes, scenario: Scenario, values: pd.Series, shown: pd.Series) -> list[str]:
        """Notes on what a diagram along one parameter would otherwise hide. Values without any run are shaded."""
        notes = []
        if others := [name for name in scenario.swept if name != values.name]:
            notes.append(f"Also varying: {', '.join(others)}")
        if self.only and not shown.all():
            blank = ~shown.groupby(values).any()
            places = blank.index.to_numpy(float)
            edges = np.concatenate([places[:1], (places[1:] + places[:-1]) / 2, places[-1:]])
            axes.fill_between(
                np.repeat(edges, 2)[1:-1],
                0,
                1,
                where=np.repeat(blank.to_numpy(), 2).tolist(),
                transform=axes.get_xaxis_transform(),
                color="#E4E4E4",
                linewidth=0,
            )
            what = "Shaded" if blank.any() else "Left out"
            notes.append(f"{what}: {(~shown).sum()} of {len(shown)} runs {others_in_words(self.only)}")
        return notes
