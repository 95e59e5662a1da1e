"""How long runs last."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, Literal

from metachaos.analysis.checks import require_time, swept_besides_starts
from metachaos.figures.by_value import curves, name_curves
from metachaos.figures.panels.panel import Column, Panel, Tables
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class SurvivalCurve(Panel):
    """The share of runs that have not yet reached their `time`, against the generation, with a 95% band."""

    height = 2.5
    shows_studies = True
    study_kinds: ClassVar = {"study": "survival"}

    kind: Literal["survival"] = "survival"
    time: Column = "capture_time"

    def check_against(self, scenario: Scenario) -> None:
        require_time(self.time)

    def draw(self, axes: Axes, tables: Tables) -> str:
        from metachaos.analysis.survival_curves import survival_table

        scenario = self._scenario(tables)
        if self.study is None:
            table = survival_table(scenario, self._result(tables).summary, self.time)
        else:
            table = tables.studies[self.study]
        parameters = swept_besides_starts(scenario)
        by = ", ".join(parameters) or None
        if by is not None and len(parameters) > 1:
            table = table.assign(**{by: table[parameters].map("{:g}".format).agg(", ".join, axis=1)})
        lines = []
        for name, colour, rows in curves(table, by, self.colours or {}, "surviving"):
            if self._is_logarithmic("y"):
                rows = rows[rows["surviving"] > 0]
            axes.fill_between("generation", "low", "high", data=rows, step="post", color=colour, alpha=0.18, lw=0)
            lines += axes.step(rows["generation"], rows["surviving"], where="post", color=colour, label=name)
        last = table.loc[table["surviving"].shift(fill_value=1) > table["surviving"], "generation"].max()
        has_censored = (table.loc[table["generation"] == scenario.end, "surviving"] > 0).any()
        axes.set(xlabel="Generation", ylabel="Share of runs surviving")
        if not self._is_logarithmic("x"):
            axes.set_xlim(0, scenario.end if has_censored else 1.03 * max(last, 1))
        if not self._is_logarithmic("y"):
            axes.set_ylim(0, 1.03)
        name_curves(axes, lines, by, scenario)
        return "95% intervals"
