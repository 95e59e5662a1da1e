"""One column of a table against another."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, Self

from metachaos.errors import MetachaosError, quoted, suggest
from metachaos.figures import scales
from metachaos.figures.curves import Curve, curves, legend
from metachaos.figures.panels.along_sweep import has_one_axis
from metachaos.figures.panels.panel import Panel, Tables
from metachaos.figures.quantities import counts_by_chance, own_formulas, quantities_of
from metachaos.figures.rules import Rule, check_rule, meeting
from metachaos.reading.fields import Text
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Lines(Panel):
    """One column of a summary or a study against another. A walk also shows where it ends.

    Replicates along a swept parameter are drawn as their median, in a band that holds the middle 90% of them.
    """

    height = 2.7
    shows_studies = True

    kind: Literal["lines"] = "lines"
    x: Text
    y: Text
    by: Text | None = None
    only: Rule | None = None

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
        self._require_columns(scenario, x=self.x, y=self.y, by=self.by)

    def draw(self, axes: Axes, tables: Tables) -> str:
        if self.study is not None:
            table, scenario = self._checked(tables.studies[self.study]), None
            by, replicated = self.by, False
        else:
            result = self._result(tables)
            table, scenario = result.summary, result.scenario
            by = self.by or next((name for name in scenario.sweep if name not in (self.x, self.y)), None)
            replicated = scenario.replicates > 1 and self.x in scenario.swept
        for curve in curves(table[meeting(table, self.only)], by):
            if replicated:
                self._draw_median(axes, curve)
            else:
                self._draw_rows(axes, curve)
        scales.along(axes, "x", self.x, scenario, self._marked_in_ln)
        scales.along(axes, "y", self.y, scenario, self._marked_in_ln)
        legend(axes, by, scenario)
        return ""

    def _checked(self, table: pd.DataFrame) -> pd.DataFrame:
        """A study's columns are known only once it has run."""
        for name in (self.x, self.y, self.by, *(self.only or ())):
            if name is not None and name not in table:
                raise MetachaosError(f"study {self.study} has no column {quoted(name)}; {suggest(name, table)}")
        return table

    def _draw_median(self, axes: Axes, curve: Curve) -> None:
        import pandas as pd

        values = pd.to_numeric(curve.rows[self.y], errors="coerce").astype(float).groupby(curve.rows[self.x])
        low, middle, high = (values.quantile(level, interpolation="nearest") for level in (0.05, 0.5, 0.95))
        curve.band(axes, low, middle, high)

    def _draw_rows(self, axes: Axes, curve: Curve) -> None:
        axes.plot(curve.rows[self.x], curve.rows[self.y], color=curve.colour, label=curve.name)
        marked = curve.rows.tail(1) if self.by == "walk" else curve.rows
        axes.plot(marked[self.x], marked[self.y], "o", color=curve.colour, markersize=3.5, zorder=3)
