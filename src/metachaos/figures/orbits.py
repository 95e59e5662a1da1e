"""Panels that show one run: a time series, spatial profiles and a space-time plot."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from metachaos.figures import style
from metachaos.figures.figure import Panel, Reference
from metachaos.reading.expression import ROUNDED, evaluate, parse
from metachaos.scenario.scenario import Scenario


def _window(panel: Panel, orbit: pd.DataFrame) -> pd.DataFrame:
    """The generations that the panel asks for, or all if none of them is stored."""
    chosen = orbit.loc[slice(*panel.generations)] if panel.generations else orbit
    return chosen if len(chosen) else orbit


def missed_window(panel: Panel, scenario: Scenario) -> str:
    """The end of a panel's note, if none of the generations that it asks for is stored."""
    first, last = panel.generations or (0, scenario.end)
    missed = first > last or first >= scenario.end or last < scenario.end - scenario.stored.generations
    return f". Generations {first} to {last} are not stored" * missed


def _by_patch(orbit: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """The density in each patch, of both phenotypes together."""
    densities = orbit.filter(regex=r"^(resident|mutant)_\d+$").to_numpy()
    return pd.DataFrame(densities.reshape(len(orbit), -1, scenario.model.patches).sum(axis=1), orbit.index)


def series(axes: Axes, panel: Panel, scenario: Scenario, orbit: pd.DataFrame) -> None:
    """Densities against time, with the mutant's arrival and the start of control marked."""
    orbit = _window(panel, orbit)
    line: dict[str, Any] = {
        "linewidth": 0.9 if len(orbit) <= 250 else 0.6 if len(orbit) <= 1200 else 0.45,
        "rasterized": len(orbit) > 5000,
    }
    line["marker"] = "o" if len(orbit) == 1 else None
    for part in panel.show:
        if part == "patches":
            for patch, densities in _by_patch(orbit, scenario).iloc[:, : len(style.SERIES)].items():
                axes.plot(
                    densities,
                    color=style.SERIES[patch],
                    linestyle="--",
                    label=f"Patch {patch + (scenario.model.patches == 2)}",
                    **line,
                )
        else:
            axes.plot(orbit.get(part, orbit["total"]), color=style.ROLES[part], label=part.capitalize(), **line)
    if panel.reference and (level := _level(panel.reference, scenario)) is not None:
        axes.axhline(level, color=style.GREY, linestyle=":", label=style.literal(panel.reference.label, 16))
    if len(axes.get_lines()) > 1:
        style.beside(axes)
        for handle in axes.get_legend().get_lines():  # type: ignore[union-attr]
            handle.set_linewidth(1.2)
    what = panel.show[0].capitalize() + " density" if len(panel.show) == 1 and panel.show != ["patches"] else "Density"
    axes.set(xlabel="Generation", ylabel=what)
    axes.margins(x=0.005, y=0.12)
    if len(orbit) <= 10:
        axes.set_xticks(orbit.index)
    if "y" not in (panel.log or ""):
        axes.set_ylim(bottom=max(0, axes.get_ylim()[0]))
    for name, text in (("mutant.arrives", "mutant arrives"), ("control.starts", "control starts")):
        if name not in scenario.swept and orbit.index[0] < (scenario.get(name) or 0) < orbit.index[-1]:
            style.event(axes, scenario[name], text)
    if panel.inset:
        _inset(axes, orbit["total"].tail(panel.inset))


def _inset(axes: Axes, totals: pd.Series) -> None:
    """The last generations one by one, where a short cycle would otherwise be a thick line."""
    low, high = axes.get_ylim()
    axes.set_ylim(top=max(high, low + 2.4 * (totals.fillna(low).max() - low)))
    inset = axes.inset_axes((0.68, 0.6, 0.3, 0.38))
    inset.plot(totals, color=style.ROLES["total"], linewidth=0.6, marker="o", markersize=1.8)
    inset.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    inset.tick_params(labelsize=6, length=2, pad=1)
    inset.margins(y=0.15)


def _level(reference: Reference, scenario: Scenario) -> float | None:
    """None if an edit has changed the law, so that the formula no longer applies."""
    growth = scenario["growth"]
    patches = [
        {name: value[patch] if isinstance(value, list) else value for name, value in growth.items()}
        for patch in range(scenario.model.patches)
    ]
    try:
        return math.fsum(evaluate(parse(reference.formula), values, ROUNDED) for values in patches)
    except (KeyError, ArithmeticError, ValueError, TypeError):
        return None


def profiles(axes: Axes, panel: Panel, scenario: Scenario, orbit: pd.DataFrame) -> None:
    """Density against patch, one line for each of the last generations."""
    densities = _by_patch(_window(panel, orbit), scenario).tail(16)
    for generation, profile in densities.iterrows():
        axes.plot(profile, color=style.SERIES[generation % 2], linewidth=0.7, label=("Even", "Odd")[generation % 2])
    first, last = densities.index[[0, -1]]
    handles = axes.get_lines()[:2]
    if isinstance(controlled := scenario.get("control.patches"), list):
        handles += axes.plot(controlled, [0] * len(controlled), "^", color=style.INK, markersize=3, label="Controlled")
    style.beside(axes, handles=handles, title=f"Generations\n{first} to {last}", title_fontsize=7)
    axes.set(xlabel="Patch", ylabel="Density")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.margins(x=0.01)


def space_time(axes: Axes, panel: Panel, scenario: Scenario, orbit: pd.DataFrame) -> None:
    """Density by patch and generation, or the last generation of a two-dimensional lattice."""
    densities = _by_patch(
        _window(panel, orbit).tail(min(scenario.stored.densities, 2000 if panel.generations else 200)),
        scenario,
    )
    first, last = densities.index[[0, -1]]
    if shape := scenario.get("dispersal.shape"):
        image = axes.imshow(
            np.reshape(densities.to_numpy()[-1], shape), cmap="cividis", vmin=0, aspect="auto", origin="lower"
        )
        axes.set(xlabel=f"Column (generation {last})", ylabel="Row")
    else:
        extent = (first - 0.5, last + 0.5, -0.5, scenario.model.patches - 0.5)
        image = axes.imshow(
            densities.T, cmap="cividis", vmin=0, aspect="auto", interpolation="nearest", origin="lower", extent=extent
        )
        axes.set(xlabel="Generation", ylabel="Patch")
    axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes.figure.colorbar(image, ax=axes, label="Density", pad=0.02)
