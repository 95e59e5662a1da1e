"""Panels along one swept parameter: bifurcation diagrams, exponents and periods, shares, and plain lines."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from metachaos.analysis.ensembles import share_by
from metachaos.figures import style
from metachaos.figures.figure import Panel
from metachaos.figures.rules import in_words, meeting
from metachaos.results.result import Result
from metachaos.scenario.scenario import Scenario

_MOST_POINTS = 2_000_000
_DOTS: dict[str, Any] = {"linestyle": "none", "marker": ".", "markeredgewidth": 0, "rasterized": True}


def _axis(axes: Axes, panel: Panel, result: Result) -> pd.Series:
    """Set up the parameter axis, and return each run's place on it."""
    name = panel.x or result.scenario.swept[0]
    values = result.summary[name]
    style.along(axes, "x", name, result.scenario)
    low, high, logarithmic = values.min(), values.max(), axes.get_xscale() == "log"
    if low < high:
        margin = (high / low) ** 0.01 if logarithmic else (high - low) / 100
        axes.set_xlim((low / margin, high * margin) if logarithmic else (low - margin, high + margin))
    if logarithmic and name != "dispersal.D":
        style.plain_ticks(axes.xaxis)
    if panel.mark and isinstance(position := result.scenario.get(panel.mark), float):
        style.event(axes, position, style.label(panel.mark).split()[-1])
    return values


def _notes(panel: Panel, result: Result, shown: pd.Series, *more: str) -> str:
    """What a diagram along one parameter would otherwise hide."""
    others = [name for name in result.scenario.swept if name != (panel.x or result.scenario.swept[0])]
    left_out = f"{(~shown).sum()} of {len(shown)} runs are left out (shown: {in_words(panel.only or {})})"
    return ". ".join(
        filter(None, [f"Also varying: {', '.join(others)}" * bool(others), left_out * (not shown.all()), *more])
    )


def bifurcation(axes: Axes, panel: Panel, result: Result) -> str:
    """The last stored totals of each run against the parameter."""
    scenario, values, shown = result.scenario, _axis(axes, panel, result), meeting(result.summary, panel.only)
    first = scenario.end - max(1, min(_MOST_POINTS // scenario.runs, 500))
    size = min(max(22 / math.sqrt(values.nunique()), 0.8), 4)
    for piece in result._pieces(["run", "generation", "total"]):
        run, generation, total = (column.to_numpy() for column in piece.columns)
        keep = shown.to_numpy()[run] & (generation >= first)
        axes.plot(values.to_numpy()[run[keep]], total[keep], color=style.INK, markersize=size, **_DOTS)
    axes.set_ylabel("Total density")
    axes.margins(y=0.1)
    axes.set_ylim(bottom=max(axes.get_ylim()[0], 0))
    diverged = (result.summary["regime"] == "diverged").sum()
    return _notes(panel, result, shown, f"{diverged} of {len(shown)} runs diverged" if diverged else "")


def exponent(axes: Axes, below: Axes, panel: Panel, result: Result) -> str:
    """The Lyapunov exponent against the parameter, with the period in a strip below."""
    values, shown = _axis(axes, panel, result), meeting(result.summary, panel.only)
    runs, values = result.summary[shown], values[shown]
    size = 2.2 if len(runs) > 300 else 3.5
    axes.axhline(0, color=style.GREY, linewidth=0.5)
    axes.plot(values, runs["lyapunov"], color=style.INK, markersize=size, **_DOTS)
    superstable = values[runs["lyapunov"] == -np.inf]
    floor: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False, "in_layout": False}
    axes.plot(superstable, np.zeros(len(superstable)), "v", color=style.INK, markersize=3, **floor)
    axes.margins(y=0.1)
    axes.tick_params(labelbottom=False)
    below.plot(values, runs["period"], color=style.GREEN, markersize=size + 1, **_DOTS)
    below.set_yscale("log", base=2)
    top = max(64, runs["period"].fillna(1).max())
    ticks = [4**power for power in range(6) if 4**power <= top]
    below.set_yticks(ticks, map(str, ticks))
    below.yaxis.set_minor_locator(NullLocator())
    below.set(ylim=(0.7, 1.4 * top), ylabel="Period", xlabel=axes.get_xlabel())
    axes.set(xlabel="", ylabel=style.label("lyapunov"))
    return _notes(panel, result, shown, "Triangles mark exponents of minus infinity" * bool(len(superstable)))


def _groups(table: pd.DataFrame, by: str | None) -> list[tuple[str, str, pd.DataFrame]]:
    """The name, colour and rows of each line."""
    if by is None:
        return [("", style.INK, table)]
    return [
        (
            f"{value:.4g}" if isinstance(value, float) else style.literal(str(value)),
            style.SERIES[i % len(style.SERIES)],
            rows,
        )
        for i, (value, rows) in enumerate(table.groupby(by, sort=False))
    ]


def _key(axes: Axes, by: str | None) -> None:
    if by not in (None, "walk", "run"):
        style.beside(axes, title=style.literal(style.label(str(by)), 12), title_fontsize=7)


def share(axes: Axes, panel: Panel, result: Result) -> str:
    """The share of runs that meet a rule against the parameter, with 95% Wilson intervals."""
    x = str(_axis(axes, panel, result).name)
    by = panel.by or next((name for name in result.scenario.sweep if name != x), None)
    sizes = set()
    for name, colour, rows in _groups(result.summary.assign(meets=meeting(result.summary, panel.only)), by):
        shares = share_by(rows["meets"], rows[x])
        axes.fill_between(shares.index, shares["low"], shares["high"], color=colour, alpha=0.18, linewidth=0)
        axes.plot(shares["value"], color=colour, marker="o", markersize=2.5, label=name)
        sizes |= set(shares["runs"])
    axes.set(ylim=(-0.03, 1.03), ylabel="Share of runs")
    _key(axes, by)
    return f"Runs with {in_words(panel.only or {})}; at least {min(sizes)} per point, 95% intervals"


def lines(axes: Axes, panel: Panel, table: pd.DataFrame, scenario: Scenario | None) -> None:
    """One column of a table against another. A walk also shows where it ends.

    Replicates along a swept parameter are drawn as their median, in a band that holds the middle 90% of them.
    """
    x, y = str(panel.x), str(panel.y)
    replicated = scenario is not None and scenario.replicates > 1 and x in scenario.swept
    by = panel.by or next((name for name in (scenario.sweep if scenario else ()) if name not in (x, y)), None)
    for name, colour, rows in _groups(table[meeting(table, panel.only)], by):
        if replicated:
            values = pd.to_numeric(rows[y], errors="coerce").astype(float).groupby(rows[x])
            low, middle, high = (values.quantile(level, interpolation="nearest") for level in (0.05, 0.5, 0.95))
            axes.fill_between(middle.index, low, high, color=colour, alpha=0.18, linewidth=0)
            axes.plot(middle, color=colour, marker="o", markersize=2.5, label=name)
            continue
        axes.plot(rows[x], rows[y], color=colour, label=name)
        dots = rows.tail(1) if panel.by == "walk" else rows
        axes.plot(dots[x], dots[y], "o", color=colour, markersize=3.5, zorder=3)
    style.along(axes, "x", x, scenario)
    style.along(axes, "y", y, scenario)
    _key(axes, by)
