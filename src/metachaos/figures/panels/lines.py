"""One column of a table against another."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, Self

from metachaos.figures import scales
from metachaos.figures.by_value import Curve, curves, name_curves
from metachaos.figures.guides import Guide
from metachaos.figures.panels.along_sweep import has_one_axis
from metachaos.figures.panels.panel import Column, Panel, Tables
from metachaos.figures.quantities import counts_by_chance, own_formulas, quantities_of
from metachaos.figures.rules import Rule, check_rule, meeting
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_MARKERS = "os^Dvp"  # open ones of several shapes stay visible where one line hides another


class Lines(Panel):
    """One column of a summary or a study against another. A walk also shows where it ends.

    Replicates along a swept parameter are drawn as their median, in a band that holds the middle 90% of them.
    """

    height = 2.7
    shows_studies = True

    kind: Literal["lines"] = "lines"
    x: Column
    y: Column
    by: Column | None = None
    error: Column | None = None
    guide: Guide | None = None
    only: Rule | None = None
    joined: bool | None = None

    @classmethod
    def suggested(cls, name: str, scenario: Scenario) -> Self | None:
        if scenario.stored.generations:
            return None
        mean = f"mean_{quantities_of(scenario).foremost()}"
        if has_one_axis(scenario) and counts_by_chance(scenario):
            return cls(scenario=name, x=scenario.swept[0], y=mean)
        if scenario.swept:
            return None
        has_exponent = scenario.measure.lyapunov and not own_formulas(scenario).has_steps
        return cls(scenario=name, x="run", y="lyapunov" if has_exponent else mean)

    def check_against(self, scenario: Scenario) -> None:
        check_rule(self.only, scenario, "only")
        self._require_columns(scenario, x=self.x, y=self.y, by=self.by, error=self.error)

    def draw(self, axes: Axes, tables: Tables) -> str:
        if self.study is not None:
            table = self._study_with(tables, self.x, self.y, self.by, self.error, *(self.only or ()))
            scenario, by, replicated = None, self.by, False
        else:
            result = self._result(tables)
            table, scenario = result.summary, result.scenario
            by = self.by or next((name for name in scenario.sweep if name not in (self.x, self.y)), None)
            replicated = scenario.replicates > 1 and self.x in scenario.swept
        table, lines = table[meeting(table, self.only)], []
        if self.joined is False and by is not None:  # so that panels with the same values mark them alike
            table = table.sort_values(by, kind="stable")
        for place, curve in enumerate(curves(table, by, self.colours or {}, self.y)):
            lines.append(self._draw_median(axes, curve) if replicated else self._draw_rows(axes, curve, place))
        scales.along(axes, "x", self.x, scenario, self.ln)
        scales.along(axes, "y", self.y, scenario, self.ln)
        guides = [self.guide.draw(axes, *axes.dataLim.intervalx)] if self.guide and lines else []
        name_curves(axes, lines, by, scenario or tables.studied.get(str(self.study)), guides)
        return ""

    def _draw_median(self, axes: Axes, curve: Curve) -> Artist:
        values = _numbers(curve.rows[self.y]).groupby(curve.rows[self.x])
        low, middle, high = (values.quantile(level, interpolation="nearest") for level in (0.05, 0.5, 0.95))
        return curve.band(axes, low, middle, high)

    def _draw_rows(self, axes: Axes, curve: Curve, place: int) -> Artist:
        x, y = curve.rows[self.x], curve.rows[self.y]
        (line,) = axes.plot(x, y, color=curve.colour, label=curve.name, markersize=3.5)
        if self.joined is False:
            line.set(linestyle="none", marker=_MARKERS[place % len(_MARKERS)], fillstyle="none", markersize=4.5)
        elif self.by == "walk":
            axes.plot(x.tail(1), y.tail(1), "o", color=curve.colour, markersize=3.5, zorder=3)
        elif place and len(x) <= 12:
            line.set(marker=_MARKERS[place % len(_MARKERS)], fillstyle="none", markersize=4 + place % len(_MARKERS))
            line.set_linestyle("--" if place % 2 else "-")
        else:
            line.set_marker("o")
        if self.error is not None:
            error = abs(_numbers(curve.rows[self.error]))
            axes.errorbar(x, y, error, fmt="none", ecolor=curve.colour, elinewidth=0.6, capsize=2, capthick=0.6)
        return line


def _numbers(column: pd.Series) -> pd.Series:
    import pandas as pd

    return pd.to_numeric(column, errors="coerce").astype(float)
