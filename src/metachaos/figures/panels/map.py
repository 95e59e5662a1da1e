"""A map over two swept parameters."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, Literal, Self

from metachaos.analysis.checks import chance_in, require_no_chance, swept_starts
from metachaos.errors import MetachaosError
from metachaos.figures import scales, style
from metachaos.figures.overlays import draw_curves
from metachaos.figures.panels.panel import Column, Panel, Tables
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
    "Intermittent": style.WINE,
    "Chaos": style.VERMILION,
    "A patch is empty": "#888888",
    "Extinct": style.INK,
    "Diverged": "#553311",
    "Unresolved": "#DDDDDD",
}
_SIGNED = ("lyapunov", "invasion_fitness")  # the columns whose sign matters most


class Map(Panel):
    """Each pair of values coloured by its regime, attractor or a number, or by the share of runs that meet `only`."""

    height = 3.0
    narrowest = 20
    shows_studies = True
    study_kinds: ClassVar = {"curves": "bifurcations"}

    kind: Literal["map"] = "map"
    x: Column | None = None
    y: Column | None = None
    colour: Column = "regime"
    only: Rule | None = None
    curves: Text | list[Text] | None = None

    @classmethod
    def suggested(cls, name: str, scenario: Scenario) -> Self | None:
        if len(scenario.sweep) < 2:
            return None
        starts = [start for start in swept_starts(scenario) if start in scenario.sweep]
        if len(starts) >= 2 and not chance_in(scenario):
            return cls(scenario=name, x=starts[0], y=starts[1], colour="attractor")
        return cls(scenario=name)

    def named_studies(self) -> list[tuple[str, str]]:
        names = [self.curves] if isinstance(self.curves, str) else self.curves or []
        return [*super().named_studies(), *(("curves", name) for name in names)]

    def check_against(self, scenario: Scenario) -> None:
        check_rule(self.only, scenario, "only")
        self._require_columns(scenario, x=self.x, y=self.y)
        self._require_swept(scenario, 2)
        if self.colour == "attractor":
            require_no_chance(scenario)
            self._require_series([f"attractor {number}" for number in range(100)])
        else:
            self._require_columns(scenario, colour=self.colour)
            self._require_series([*_CLASSES, *map(str.lower, _CLASSES)])

    def _runs(self, tables: Tables) -> tuple[pd.DataFrame, list[str], Scenario | None]:
        """The table, its swept columns, and its scenario unless it is a study's."""
        if self.study is not None:
            table = self._study_with(tables, "run", "regime", self.x, self.y, self.colour, *(self.only or ()))
            swept = list(table.columns[1 : list(table.columns).index("regime")])
            if len(swept) < 2:
                raise MetachaosError(f"a map needs 2 swept parameters; sweep them in the study {self.study}")
            return table, swept, None
        result = self._result(tables)
        swept = [*result.scenario.sweep, *result.scenario.cases]
        if self.colour == "attractor":
            from metachaos.analysis.attractors import basins

            return basins(result.scenario).iloc[result._columns(["run"])["run"]], swept, result.scenario
        needed = [*swept, self.x, self.y, self.colour, "period", "extinct_patches", *(self.only or ())]
        return result._columns(filter(None, needed)), swept, result.scenario

    def draw(self, axes: Axes, tables: Tables) -> str:
        from metachaos.figures.grid import Grid

        summary, names, scenario = self._runs(tables)
        x, y = self._directions(names)
        scales.along(axes, "x", x, scenario, self.ln)
        scales.along(axes, "y", y, scenario, self.ln)
        to_scale = bool(self.marks or self.x_limits or self.y_limits or self.curves)
        grid = Grid(axes, summary[x], summary[y], to_scale)
        if self.only:
            mesh = grid.paint(grid.means(meeting(summary, self.only)), "cividis", limits=(0, 1))
            scales.colour_bar(axes, mesh, "Share of runs")
            return f"Runs with {in_words(self.only)}; at least {grid.runs.min()} per cell"
        if self.colour == "regime":
            colours = {name: self._colour(name, self._colour(name.lower(), usual)) for name, usual in _CLASSES.items()}
            _paint_regimes(grid, summary, colours)
        elif self.colour == "attractor":
            from metachaos.figures.basins import paint_basins

            paint_basins(grid, summary, x, y, self.colours or {})
        else:
            _paint_numbers(grid, summary[self.colour], scenario)
        if grid.runs.max() == 1:
            return ""
        note = f"Each cell shows the first of its {len(summary) // len(grid.runs)} runs"
        if held := [f"{name} = {summary[name].iloc[0]:g}" for name in names if name not in (x, y)]:
            note += f", at {', '.join(held)}"
        return note

    def mark_events(self, axes: Axes, tables: Tables) -> None:
        if not self.curves:
            return
        scenario = self._scenario(tables)
        x, y = self._directions([*scenario.sweep, *scenario.cases] if self.study is None else scenario.swept)
        studies = {name: tables.studies[name] for key, name in self.named_studies() if key == "curves"}
        for name, table in studies.items():
            if x not in table or y not in table:
                raise MetachaosError(f"the curves of {name} are not over {x} and {y}; sweep those in its scenario")
        axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())
        if lines := draw_curves(axes, list(studies.values()), x, y):
            if (legend := axes.get_legend()) is not None:
                style.beside(axes, [*filter(None, legend.legend_handles), *lines])
            else:  # a colour bar has the place
                style.legend(axes, {str(line.get_label()): line for line in lines}, None, loc="best", frameon=True)

    def _directions(self, names: list[str]) -> tuple[str, str]:
        """The columns on the two axes, if these are swept."""
        x = self.x or next(name for name in names if name != self.y)
        return x, self.y or next(name for name in names if name != x)


def _paint_regimes(grid: Grid, summary: pd.DataFrame, colours: dict[str, str]) -> None:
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
    grid.paint(cells, ListedColormap(list(colours.values())), limits=(-0.5, len(_CLASSES) - 0.5))
    words = {name: name for name in colours if (cells == numbers[name]).any()}
    if "Period 3 to 8" in words:
        found = np.unique(grid.firsts(period.fillna(0))[cells == numbers["Period 3 to 8"]]).astype(int)
        listed = ", ".join(map(str, found)) if len(found) <= 3 else f"{found[0]} to {found[-1]}"
        words["Period 3 to 8"] = f"Period {listed}"
    style.beside(grid.axes, [Patch(color=colours[name], label=label) for name, label in words.items()])


def _paint_numbers(grid: Grid, column: pd.Series, scenario: Scenario | None) -> None:
    import numpy as np
    import pandas as pd

    cells = grid.firsts(pd.to_numeric(column, errors="coerce"))
    sizes = abs(cells[np.isfinite(cells)])
    if column.name in _SIGNED and sizes.any():
        reach = float(np.quantile(sizes, 0.9) or sizes.max())
        mesh, extend = grid.paint(cells, "RdBu_r", limits=(-reach, reach)), "both"
    else:
        mesh, extend = grid.paint(cells, "cividis"), "neither"
    scales.colour_bar(grid.axes, mesh, table_label(column.name, scenario), extend=extend)
