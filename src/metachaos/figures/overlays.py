"""What a diagram shows beside its runs: states that were carried, branches of cycles, and bifurcation curves."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from metachaos.figures import style
from metachaos.model.system import System
from metachaos.scenario.problem import problem_of
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

_DASHES = {"flip": "-", "fold": "--", "torus": ":"}
_SAME_LINE = 1e-4  # as a share of the axes
_BRANCH_COLOURS = [style.GREY, style.GREEN, style.PURPLE, style.ORANGE, style.SKY]


def _heights(system: System, states: np.ndarray, generation: int | np.ndarray, column: str) -> np.ndarray:
    """A column of the trajectory, for states [slot, run]."""
    layout = system.state
    if column == "total":
        return system.totals(states, generation)
    if column in layout.names:
        return layout.split(states)[layout.names.index(column)].sum(axis=0)
    return states[layout.columns.index(column)]


def carried_heights(scenario: Scenario, table: pd.DataFrame, parameter: str, column: str, count: int) -> np.ndarray:
    """A column in so many generations from the `state` of each row of a `carry` table on, as [row, generation]."""
    from metachaos.analysis.carrying import first_generation

    runs, values = table["run"].to_numpy(), table[parameter].to_numpy()
    scenario = scenario.replace({parameter: values[0]})
    system = problem_of(scenario, runs, swept_values(scenario, runs) | {parameter: values}).system
    states, heights = np.array(table["state"].tolist(), float).T, []
    start = first_generation(scenario, table["step"].to_numpy() + 1)
    for elapsed in range(count):
        heights.append(_heights(system, states, start + elapsed, column))
        states = system.step(states, start + elapsed)
    return np.transpose(heights)


def _pieces(values: np.ndarray, stable: np.ndarray) -> list[slice]:
    """The stretches of a branch between its turns and its changes of stability. Neighbours share a point."""
    turns = np.flatnonzero(np.diff(np.sign(np.diff(values)))) + 1
    cuts = np.unique([0, *turns, *(np.flatnonzero(np.diff(stable)) + 1), len(values) - 1])
    return [slice(first, last + 1) for first, last in pairwise(cuts.tolist())]


def draw_branches(
    axes: Axes, scenario: Scenario, parameter: str, values: pd.Series, periods: list[int], column: str
) -> tuple[list[Artist], list[int]]:
    """Draw the cycles of some periods. Return a legend's entries, and the periods not found."""
    from matplotlib.lines import Line2D

    from metachaos.analysis.curves_branches import cycle_branches
    from metachaos.analysis.curves_equations import Side
    from metachaos.analysis.curves_walking import distances

    side = Side(float(values.min()), float(values.max()), axes.get_xscale() == "log")
    entries: list[Artist] = []
    missing = []
    low, high = axes.get_ylim()
    reach = 2 * max(abs(low), abs(high))  # up to which the axis grows, since a branch may run off to infinity
    for place, period in enumerate(periods):
        colour = _BRANCH_COLOURS[place % len(_BRANCH_COLOURS)]
        branches = cycle_branches(scenario, parameter, side, period) if side.low < side.high else []
        drawn: list[np.ndarray] = []
        for at, states, stable, system in branches:
            heights = np.transpose([_heights(system, states[:, t].T, scenario.end + t, column) for t in range(period)])
            places = np.column_stack([side.share(at), np.sort(heights, axis=1) / reach])
            for piece in _pieces(at, stable):
                if any(np.quantile(distances(places[piece], earlier), 0.8) < _SAME_LINE for earlier in drawn):
                    continue  # another phase or a mirror image would fill the gaps between the dashes
                drawn.append(places[piece])
                dashes = "-" if stable[(piece.start + piece.stop - 1) // 2] else "--"
                axes.plot(at[piece], heights[piece], dashes, color=colour, linewidth=0.9, zorder=1.5)
            near = heights[abs(heights) <= reach]
            low, high = near.min(initial=low), near.max(initial=high)
        if branches:
            entries.append(Line2D([], [], color=colour, label="Equilibrium" if period == 1 else f"Period {period}"))
        else:
            missing.append(period)
    axes.set_ylim(low, high)
    if entries:
        entries.append(Line2D([], [], color=style.GREY, linestyle="--", label="Unstable"))
    return entries, missing


def draw_curves(axes: Axes, tables: list[pd.DataFrame], x: str, y: str) -> list[Artist]:
    """Draw the tables of `bifurcation_curves`, in a white outline that shows on any colour. Return one of each kind."""
    from matplotlib.patheffects import Normal, Stroke

    outline = [Stroke(linewidth=2.2, foreground="white", dashes={"dash_offset": 0, "dash_list": None}), Normal()]
    drawn: dict[str, Artist] = {}
    for table in tables:
        for _, rows in table.groupby("curve"):
            kind = rows["kind"].iloc[0]
            (drawn[kind],) = axes.plot(rows[x], rows[y], _DASHES[kind], color=style.INK, label=kind.capitalize())
            drawn[kind].set_path_effects(outline)
    return [drawn[kind] for kind in _DASHES if kind in drawn]
