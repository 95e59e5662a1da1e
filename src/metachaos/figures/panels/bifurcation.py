"""A bifurcation diagram."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal, Self

from metachaos.figures import style
from metachaos.figures.panels.along_sweep import AlongSweep, has_one_axis
from metachaos.figures.panels.choosing import Choosing
from metachaos.figures.panels.exponent import ExponentCurve
from metachaos.figures.panels.panel import Panel, Tables
from metachaos.figures.rules import meeting
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DOTS = 2_000_000
_MOST_GENERATIONS = 500


class BifurcationDiagram(AlongSweep, Choosing):
    """The last stored values of each run against the parameter."""

    kind: Literal["bifurcation"] = "bifurcation"

    @classmethod
    def suggested(cls, name: str, scenario: Scenario) -> Self | None:
        return cls(scenario=name) if has_one_axis(scenario) and scenario.stored.generations else None

    def companion(self) -> Panel:
        return ExponentCurve.read({key: value for key, value in self.data().items() if key not in ("kind", "y_label")})

    def check_against(self, scenario: Scenario) -> None:
        super().check_against(scenario)
        self._check_named(scenario, self._quantities(scenario).columns())
        self._require_filled(scenario, self._chosen(scenario))

    def draw(self, axes: Axes, tables: Tables) -> str:
        result = self._result(tables)
        scenario, summary = result.scenario, result.summary
        values, shown = self._set_up(axes, result), meeting(summary, self.only)
        generations = max(1, min(_MOST_DOTS // len(summary), _MOST_GENERATIONS))
        size = min(max(22 / math.sqrt(values.nunique()), 0.8), 4)
        row_of_run = summary.set_index("run").index.get_indexer
        name, diverged = self._chosen(scenario), summary["regime"] == "diverged"
        drawn = (shown & ~diverged).to_numpy()
        for piece in result._pieces(["run", "generation", name]):
            run, generation, height = (column.to_numpy() for column in piece.columns)
            row = row_of_run(run)
            kept = drawn[row] & (generation >= scenario.end - generations) & (abs(height) < style.LARGEST)
            style.dots(axes, values.to_numpy()[row[kept]], height[kept], style.INK, size, dense=True)
        axes.set_ylabel(self._quantities(scenario).label(name))
        axes.margins(y=0.1)
        if not scenario.model.state.signed:
            axes.set_ylim(bottom=max(axes.get_ylim()[0], 0))
        notes = self._hidden(scenario, shown)
        if diverged.any():
            notes.append(f"{diverged.sum()} of {len(summary)} runs diverged")
        return ". ".join(notes)
