"""What the panels along one swept parameter have in common."""

from __future__ import annotations

from typing import TYPE_CHECKING

from metachaos.figures import scales, style
from metachaos.figures.panels.panel import Panel
from metachaos.figures.quantities import table_label
from metachaos.figures.rules import Rule, check_rule, in_words
from metachaos.reading.fields import Text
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

    x: Text | None = None
    only: Rule | None = None
    mark: Text | None = None

    def check_against(self, scenario: Scenario) -> None:
        check_rule(self.only, scenario, "only")
        self._require_columns(scenario, x=self.x)
        self._require_swept(scenario, 1)

    def _parameter(self, scenario: Scenario) -> str:
        return self.x or scenario.swept[0]

    def _set_up(self, axes: Axes, result: Result) -> pd.Series:
        """Set up the parameter's axis, and return each run's place on it."""
        name = self._parameter(result.scenario)
        values = result.summary[name]
        scales.along(axes, "x", name, result.scenario, self._marked_in_ln)
        low, high = values.min(), values.max()
        logarithmic = axes.get_xscale() == "log"
        if low < high and logarithmic:
            factor = (high / low) ** 0.01
            axes.set_xlim(low / factor, high * factor)
        elif low < high:
            margin = (high - low) / 100
            axes.set_xlim(low - margin, high + margin)
        if logarithmic and name != self._marked_in_ln:
            scales.plain_ticks(axes.xaxis)
        if self.mark and isinstance(position := result.scenario.get(self.mark), float):
            symbol = table_label(self.mark, result.scenario).split()[-1]
            style.event(axes, position, symbol)
        return values

    def _hidden(self, scenario: Scenario, shown: pd.Series) -> list[str]:
        """Notes on what a diagram along one parameter would otherwise hide."""
        notes = []
        if others := [name for name in scenario.swept if name != self._parameter(scenario)]:
            notes.append(f"Also varying: {', '.join(others)}")
        if self.only and not shown.all():
            notes.append(f"{(~shown).sum()} of {len(shown)} runs are left out (shown: {in_words(self.only)})")
        return notes
