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
_SHORT = 16  # the longest period whose branches are drawn with larger dots
_BRANCH = 1.8  # their size


class BifurcationDiagram(AlongSweep, Choosing):
    """The last stored values of each run against the parameter."""

    kind: Literal["bifurcation"] = "bifurcation"

    @classmethod
    def suggested(cls, name: str, scenario: Scenario) -> Self | None:
        return cls(scenario=name) if has_one_axis(scenario) and scenario.stored.generations else None

    def companion(self) -> Panel:
        of_heights = ("kind", "y_label", "y_limits", "colours", "marks")
        kept = {key: value for key, value in self.data().items() if key not in of_heights}
        return ExponentCurve.read(kept | {"marks": [line for line in self.marks or () if line.x is not None] or None})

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
        axes.set_ylabel(self._quantities(scenario).label(name))
        axes.margins(y=0.1)
        if not scenario.model.state.signed:
            axes.set_ylim(bottom=max(axes.get_ylim()[0], 0))
        notes = self._hidden(axes, scenario, values, shown)
        if diverged.any():
            notes.append(f"{diverged.sum()} of {len(summary)} runs diverged")
        return ". ".join(notes)
