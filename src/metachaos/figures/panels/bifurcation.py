"""A bifurcation diagram."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from metachaos.analysis.checks import require_no_chance, require_smooth, swept_besides_starts
from metachaos.analysis.studies import Carry, Study
from metachaos.errors import MetachaosError, ScenarioError, errors_under
from metachaos.figures import style
from metachaos.figures.overlays import carried_heights, draw_branches
from metachaos.figures.panels.along_sweep import AlongSweep, has_one_axis
from metachaos.figures.panels.choosing import Choosing
from metachaos.figures.panels.exponent_curve import ExponentCurve
from metachaos.figures.panels.panel import Panel, Tables, sentences
from metachaos.figures.rules import check_rule, meeting
from metachaos.reading.fields import PeriodLength
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_MOST_DOTS = 2_000_000
_MOST_GENERATIONS = 500
_SHORT = 16  # the longest period whose branches are drawn with larger dots
_BRANCH = 1.8  # their size
_CARRIED = 128  # generations that are drawn from each carried state


class BifurcationDiagram(AlongSweep, Choosing):
    """The last stored values of each run against the parameter, or those of a `carry` study, there and back."""

    shows_studies = True
    study_kinds: ClassVar = {"study": "carry"}

    kind: Literal["bifurcation"] = "bifurcation"
    branches: Annotated[list[PeriodLength], Field(max_length=8)] | None = None

    @classmethod
    def suggested(cls, name: str, scenario: Scenario) -> Self | None:
        return cls(scenario=name) if has_one_axis(scenario) and scenario.stored.generations else None

    def companion(self) -> Panel | None:
        if self.study is not None:
            return None
        of_heights = ("kind", "y_label", "y_limits", "colours", "marks", "branches")
        kept = {key: value for key, value in self.data().items() if key not in of_heights}
        return ExponentCurve.read(kept | {"marks": [line for line in self.marks or () if line.x is not None] or None})

    def check_against(self, scenario: Scenario) -> None:
        super().check_against(scenario)
        self._check_named(scenario, self._quantities(scenario).columns())
        self._require_filled(scenario, self._chosen(scenario))
        self._check_branches(scenario, self._parameter(scenario))

    def check_study(self, key: str, study: Study, scenario: Scenario) -> None:
        super().check_study(key, study, scenario)
        if key == "study" and isinstance(study, Carry):
            scenario = scenario.replace(study.changes)
            check_rule(self.only, scenario, "only")
            for name in self._named(scenario):
                self._require_known(scenario, name, self._quantities(scenario).columns(), "variable")
            self._require_series(["rising", "falling"])
            self._check_branches(scenario.replace({study.parameter: study.visited[0]}), study.parameter)

    def _check_branches(self, scenario: Scenario, parameter: str) -> None:
        if not self.branches:
            return
        from metachaos.analysis.cycles import CycleSearch

        with errors_under("branches"):
            try:
                require_smooth(scenario, parameter)
                require_no_chance(scenario)
                for period in self.branches:
                    CycleSearch(_first_run(scenario), period)
                if others := [name for name in swept_besides_starts(scenario) if name != parameter]:
                    raise MetachaosError(f"{others[0]} varies too; give it one value")
            except MetachaosError as error:
                raise ScenarioError(getattr(error, "problem", str(error))) from None

    def shown(self, tables: Tables) -> Scenario:
        scenario = self._scenario(tables)
        if self.study is None:
            return scenario
        name, values = list(tables.studies[self.study].items())[1]  # which was carried, and so has no one value
        return scenario.replace(sweep={**scenario.get("sweep"), name: values.tolist()[:2]}, store={"generations": 0})

    def draw(self, axes: Axes, tables: Tables) -> str:
        scenario = self._scenario(tables)
        name = self._chosen(scenario)
        runs, values, entries = (
            self._draw_runs(axes, tables) if self.study is None else self._draw_carried(axes, tables)
        )
        axes.set_ylabel(self._quantities(scenario).label(name))
        axes.margins(y=0.1)
        if not scenario.model.state.signed:
            axes.set_ylim(bottom=max(axes.get_ylim()[0], 0))
        notes = self._hidden(axes, scenario, values, meeting(runs, self.only))
        if diverged := (runs["regime"] == "diverged").sum():
            notes.append(f"{diverged} of {len(runs)} runs diverged")
        if self.branches:
            one = _first_run(scenario)
            lines, missing = draw_branches(axes, one, str(values.name), values, self.branches, name)
            entries += lines
            if missing:
                notes.append(f"No cycle of period {' or '.join(map(str, missing))} was found")
        if entries:
            style.beside(axes, entries)
        return sentences(*notes)

    def _draw_carried(self, axes: Axes, tables: Tables) -> tuple[pd.DataFrame, pd.Series, list[Artist]]:
        """The way up in larger dots, under the way down, so that both show where they agree."""
        from matplotlib.lines import Line2D

        scenario, table = self._scenario(tables), tables.studies[str(self.study)]
        parameter = table.columns[1]
        values = self._set_up_along(axes, table[parameter], scenario)
        count = max(1, min(_MOST_DOTS // len(table), _CARRIED))
        heights = carried_heights(scenario, table, parameter, self._chosen(scenario), count)
        changes = values.groupby(table["run"]).diff().replace(0, np.nan).groupby(table["run"])
        falls = changes.transform(lambda change: change.ffill().bfill()) < 0
        size = 1.5 * _dot_size(values)
        is_short = (table["period"] <= _SHORT).to_numpy()[:, None]
        entries: list[Artist] = []
        for way, rows, usual, factor in (("rising", ~falls, style.BLUE, 2), ("falling", falls, style.VERMILION, 1)):
            kept = (rows & meeting(table, self.only)).to_numpy()[:, None] & (abs(heights) < style.LARGEST)
            if kept.any():
                colour = self._colour(way, usual)
                for some, dot in ((kept & is_short, size), (kept & ~is_short, size / 3)):
                    if some.any():
                        places = values.to_numpy()[some.nonzero()[0]]
                        style.dots(axes, places, heights[some], colour, factor * dot, dense=True)
                entries.append(Line2D([], [], color=colour, marker=".", linestyle="none", label=way.capitalize()))
        return table, values, entries

    def _draw_runs(self, axes: Axes, tables: Tables) -> tuple[pd.DataFrame, pd.Series, list[Artist]]:
        result = self._result(tables)
        scenario, summary = result.scenario, result.summary
        values, shown = self._set_up(axes, result), meeting(summary, self.only)
        generations = max(1, min(_MOST_DOTS // len(summary), _MOST_GENERATIONS))
        size = _dot_size(values)
        row_of_run = summary.set_index("run").index.get_indexer
        name, diverged = self._chosen(scenario), summary["regime"] == "diverged"
        drawn = (shown & ~diverged).to_numpy()
        colour, period = self._colour(name, style.INK), summary["period"].fillna(0).to_numpy()
        for piece in result._pieces(["run", "generation", name]):
            run, generation, height = (column.to_numpy() for column in piece.columns)
            row = row_of_run(run)
            kept = drawn[row] & (generation >= scenario.end - generations) & (abs(height) < style.LARGEST)
            style.dots(axes, values.to_numpy()[row[kept]], height[kept], colour, size, dense=True)
            if size < _BRANCH:  # the dots of a short cycle fall on one another, and would look fainter than chaos
                kept &= (generation >= scenario.end - period[row]) & (period[row] <= _SHORT)
                style.dots(
                    axes, values.to_numpy()[row[kept]], height[kept], colour, _BRANCH, dense=True, label=style.AID
                )
        return summary, values, []


def _dot_size(values: pd.Series) -> float:
    return min(max(22 / math.sqrt(values.nunique()), 0.8), 4)


def _first_run(scenario: Scenario) -> Scenario:
    """A scenario in which nothing is swept."""
    return scenario.replace({name: scenario.variation.values_of(name)[0] for name in scenario.swept})
