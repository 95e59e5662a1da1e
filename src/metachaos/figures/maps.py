"""Maps over two swept parameters."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import CenteredNorm, ListedColormap
from matplotlib.patches import Patch

from metachaos.figures import style
from metachaos.figures.figure import Panel
from metachaos.figures.rules import in_words, meeting
from metachaos.results.result import Result
from metachaos.scenario.scenario import Scenario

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


def _classes(summary: pd.DataFrame) -> np.ndarray:
    """The index in `_CLASSES` of each run."""
    regime, period = summary["regime"], summary["period"]
    rules = {name: regime == name.lower() for name in ("Diverged", "Extinct")}
    rules |= {"A patch is empty": summary["extinct_patches"] > 0}
    rules |= {"Period 2": period == 2, "Period 3 to 8": period.between(3, 8), "Longer period": period > 8}
    rules |= {name: regime == name.lower() for name in _CLASSES if name not in rules}
    return np.select(list(rules.values()), [list(_CLASSES).index(name) for name in rules])


def parameter_map(axes: Axes, panel: Panel, result: Result) -> str:
    """Each pair of values coloured by its regime, by a numeric column, or by the share of runs that meet `only`."""
    scenario = result.scenario
    names = [*scenario.sweep, *scenario.cases]
    x = panel.x or next(name for name in names if name != panel.y)
    y = panel.y or next(name for name in names if name != x)
    summary = result._columns([*names, x, y, panel.colour, "period", "extinct_patches", *(panel.only or ())])
    (xs, column), (ys, row) = (np.unique(summary[name], return_inverse=True) for name in (x, y))
    places = row * len(xs) + column
    cells, first, runs = np.unique(places, return_index=True, return_counts=True)
    grid = np.full((len(ys), len(xs)), np.nan)
    edges = _cells(axes, "x", x, xs, scenario), _cells(axes, "y", y, ys, scenario)
    if panel.only:
        grid.flat[cells] = np.bincount(places, meeting(summary, panel.only))[cells] / runs
        mesh = axes.pcolormesh(*edges, grid, cmap="cividis", vmin=0, vmax=1, rasterized=True)
        axes.figure.colorbar(mesh, ax=axes, label="Share of runs")
        return f"Runs with {in_words(panel.only)}; at least {runs.min()} per cell"
    colours = _classes(summary) if panel.colour == "regime" else pd.to_numeric(summary[panel.colour], errors="coerce")
    grid.flat[cells] = np.asarray(colours, float)[first]
    if panel.colour == "regime":
        palette = ListedColormap(list(_CLASSES.values()))
        axes.pcolormesh(*edges, grid, cmap=palette, vmin=-0.5, vmax=len(_CLASSES) - 0.5, rasterized=True)
        present = [item for index, item in enumerate(_CLASSES.items()) if (grid == index).any()]
        style.beside(axes, handles=[Patch(color=colour, label=name) for name, colour in present], handlelength=0.9)
    else:
        finite = abs(grid[np.isfinite(grid)])
        signed = panel.colour in ("lyapunov", "invasion_fitness") and finite.any()
        norm = CenteredNorm(halfrange=np.quantile(finite, 0.9) or finite.max()) if signed else None
        mesh = axes.pcolormesh(*edges, grid, cmap="RdBu_r" if signed else "cividis", norm=norm, rasterized=True)
        axes.figure.colorbar(mesh, ax=axes, label=style.label(panel.colour), extend="both" if signed else "neither")
    if len(summary) == len(cells):
        return ""
    held = [f"{name} = {summary[name][0]:g}" for name in scenario.sweep if name not in (x, y)]
    return f"Each cell shows the first of its {len(summary) // len(cells)} runs" + f", at {', '.join(held)}" * bool(
        held
    )


def _cells(axes: Axes, direction: str, name: str, values: np.ndarray, scenario: Scenario) -> np.ndarray:
    """Set up an axis, and return the edges of its cells. A few listed values get one cell and one tick each."""
    style.along(axes, direction, name, scenario)
    logarithmic = getattr(axes, f"get_{direction}scale")() == "log"
    if len(values) > 8 or logarithmic:
        return _edges(values, logarithmic)
    getattr(axes, f"set_{direction}ticks")(range(len(values)), [f"{value:.4g}" for value in values])
    return np.arange(len(values) + 1) - 0.5


def _edges(centres: np.ndarray, logarithmic: bool) -> np.ndarray:
    if logarithmic:
        return np.exp(_edges(np.log(centres), False))
    middles = (centres[1:] + centres[:-1]) / 2 if len(centres) > 1 else centres + 0.5
    return np.concatenate(
        [[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]] * (len(centres) > 1)]
    )
