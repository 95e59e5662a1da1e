"""A map over two swept parameters."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, Self

from metachaos.figures import style
from metachaos.figures.panels.panel import Panel, Tables
from metachaos.figures.quantities import table_label
from metachaos.figures.rules import Rule, check_rule, in_words, meeting
from metachaos.reading.fields import Text
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from metachaos.figures.grid import Grid

_CLASSES = {
    "Equilibrium": style.BLUE,
    "Period 2": style.SKY,
    "Period 3 to 8": style.GREEN,
    "Longer period": style.YELLOW,
    "Quasiperiodic": style.PURPLE,
    "Intermittent": style.ORANGE,
    "Chaos": style.VERMILION,
    "A patch is empty": "#888888",
    "Extinct": style.INK,
    "Diverged": "#553311",
    "Unresolved": "#DDDDDD",
}
_SIGNED = ("lyapunov", "invasion_fitness")  # the columns whose sign matters most


class Map(Panel):
    """Each pair of values coloured by its regime, by a numeric column, or by the share of runs that meet `only`."""

    height = 3.0

    kind: Literal["map"] = "map"
    x: Text | None = None
    y: Text | None = None
    colour: Text = "regime"
    only: Rule | None = None

    @classmethod
    def suggested(cls, name: str, scenario: Scenario) -> Self | None:
        return cls(scenario=name) if len(scenario.sweep) >= 2 else None

    def check_against(self, scenario: Scenario) -> None:
        check_rule(self.only, scenario, "only")
        self._require_columns(scenario, x=self.x, y=self.y, colour=self.colour)
        self._require_swept(scenario, 2)

    def draw(self, axes: Axes, tables: Tables) -> str:
        from metachaos.figures.grid import Grid

        result = self._result(tables)
        scenario = result.scenario
        names = [*scenario.sweep, *scenario.cases]
        x = self.x or next(name for name in names if name != self.y)
        y = self.y or next(name for name in names if name != x)
        summary = result._columns([*names, x, y, self.colour, "period", "extinct_patches", *(self.only or ())])
        grid = Grid(axes, summary[x], summary[y], scenario, self._marked_in_ln)
        if self.only:
            mesh = grid.paint(grid.means(meeting(summary, self.only)), "cividis", limits=(0, 1))
            axes.figure.colorbar(mesh, ax=axes, label="Share of runs")
            return f"Runs with {in_words(self.only)}; at least {grid.runs.min()} per cell"
        if self.colour == "regime":
            _paint_regimes(grid, summary)
        else:
            _paint_numbers(grid, summary[self.colour], scenario)
        if grid.runs.max() == 1:
            return ""
        note = f"Each cell shows the first of its {len(summary) // len(grid.runs)} runs"
        if held := [f"{name} = {summary[name].iloc[0]:g}" for name in scenario.sweep if name not in (x, y)]:
            note += f", at {', '.join(held)}"
        return note


def _paint_regimes(grid: Grid, summary: pd.DataFrame) -> None:
    import numpy as np
    from matplotlib.colors import ListedColormap
    from matplotlib.patches import Patch

    regime, period = summary["regime"], summary["period"]
    members = {  # a run belongs to the first class that it fits
        "Diverged": regime == "diverged",
        "Extinct": regime == "extinct",
        "A patch is empty": summary["extinct_patches"] > 0,
        "Period 2": period == 2,
        "Period 3 to 8": period.between(3, 8),
        "Longer period": period > 8,
    }
    members |= {name: regime == name.lower() for name in _CLASSES if name not in members}
    numbers = {name: number for number, name in enumerate(_CLASSES)}
    cells = grid.firsts(np.select(list(members.values()), [numbers[name] for name in members]))
    grid.paint(cells, ListedColormap(list(_CLASSES.values())), limits=(-0.5, len(_CLASSES) - 0.5))
    present = [Patch(color=colour, label=name) for name, colour in _CLASSES.items() if (cells == numbers[name]).any()]
    style.beside(grid.axes, present, handle_length=0.9)


def _paint_numbers(grid: Grid, column: pd.Series, scenario: Scenario) -> None:
    import numpy as np
    import pandas as pd

    cells = grid.firsts(pd.to_numeric(column, errors="coerce"))
    sizes = abs(cells[np.isfinite(cells)])
    if column.name in _SIGNED and sizes.any():
        reach = float(np.quantile(sizes, 0.9) or sizes.max())
        mesh, extend = grid.paint(cells, "RdBu_r", limits=(-reach, reach)), "both"
    else:
        mesh, extend = grid.paint(cells, "cividis"), "neither"
    grid.axes.figure.colorbar(mesh, ax=grid.axes, label=table_label(column.name, scenario), extend=extend)
