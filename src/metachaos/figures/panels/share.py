"""The share of runs that meet a rule, along a sweep."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, Self

from metachaos.figures.by_value import curves, name_curves
from metachaos.figures.panels.along_sweep import AlongSweep, has_one_axis
from metachaos.figures.panels.panel import Column, Tables
from metachaos.figures.quantities import own_formulas
from metachaos.figures.rules import Rule, in_words, meeting
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class ShareCurve(AlongSweep):
    """The share of runs that meet `only` against the parameter, with 95% Wilson intervals."""

    kind: Literal["share"] = "share"
    only: Rule
    by: Column | None = None

    @classmethod
    def suggested(cls, name: str, scenario: Scenario) -> Self | None:
        may_die_by_chance = own_formulas(scenario).has_draws and not scenario.model.state.signed
        if may_die_by_chance and has_one_axis(scenario) and scenario.replicates > 1:
            return cls(scenario=name, only={"regime": ["extinct"]})
        return None

    def check_against(self, scenario: Scenario) -> None:
        super().check_against(scenario)
        self._require_columns(scenario, by=self.by)

    def draw(self, axes: Axes, tables: Tables) -> str:
        from metachaos.analysis.ensembles import share_by

        result = self._result(tables)
        self._set_up(axes, result)
        x = self._parameter(result.scenario)
        by = self.by or next((name for name in result.scenario.sweep if name != x), None)
        runs = result.summary.assign(meets=meeting(result.summary, self.only))
        sizes, lines = [], []
        for curve in curves(runs, by, self.colours or {}, "share"):
            shares = share_by(curve.rows["meets"], curve.rows[x])
            lines.append(curve.band(axes, shares["low"], shares["value"], shares["high"]))
            sizes.append(shares["runs"].min())
        axes.set(ylim=(-0.03, 1.03), ylabel="Share of runs")
        name_curves(axes, lines, by, result.scenario)
        return f"Runs with {in_words(self.only)}; at least {min(sizes)} per point, 95% intervals"
