"""The data of a fit, its map, and the spread of its exponent."""

from __future__ import annotations

from itertools import cycle
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from metachaos.errors import MetachaosError, ScenarioError
from metachaos.figures import style
from metachaos.figures.panels.panel import Panel, Tables

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_EXPONENT_LINES = {
    "skeleton": ("Skeleton", style.VERMILION, "-"),
    "with_noise": ("With noise", style.GREEN, "--"),
    "along_data": ("Along the data", style.PURPLE, ":"),
}


class FitPanel(Panel):
    """One part of a `fit` study."""

    height = 2.4
    shows_studies = True

    kind: Literal["fit"] = "fit"
    part: Literal["data", "map", "exponent"] = "data"

    def check_against(self, scenario: object) -> None:
        raise ScenarioError("a fit panel shows a study of the kind 'fit'; give 'study' instead", ["scenario"])

    def draw(self, axes: Axes, tables: Tables) -> str:
        table = tables.studies[str(self.study)]
        if "part" not in table:
            raise MetachaosError(f"study {self.study} is not a fit; name one whose kind is 'fit'")
        parts = dict(iter(table.groupby("part", observed=True)))
        if self.part == "exponent":
            return _draw_exponents(axes, parts)
        names = list(dict.fromkeys(parts["observed"]["name"]))
        for name, usual in zip(names, cycle(style.VARIABLE_COLOURS)):
            observed, predicted = (parts[part][parts[part]["name"] == name] for part in ("observed", "predicted"))
            counts = observed.set_index("generation")["value"]
            look: dict[str, Any] = {
                "color": self._colour(name, usual),
                "markersize": 3,
                "rasterized": len(counts) > style.DENSE,
            }
            if self.part == "data":
                band = predicted.set_index("generation").reindex(counts.index)
                axes.vlines(band.index, band["low"], band["high"], color=look["color"], alpha=0.3, linewidth=2.5)
                axes.plot(counts, "o-", linewidth=0.5, label=style.literal(name), **look)
            else:
                x = predicted["density" if "map" in parts else "value"]
                axes.plot(x, counts[predicted["generation"]], "o", label=style.literal(name), **look)
        if len(names) > 1:
            axes.set_yscale("log")
            style.beside(axes, axes.get_lines())
        if self.part == "data":
            axes.set(xlabel="Generation", ylabel="Density")
            return "Bars hold 95% of what the model predicts one step ahead"
        return _draw_map(axes, parts)


def _draw_map(axes: Axes, parts: dict[str, pd.DataFrame]) -> str:
    if (curve := parts.get("map")) is None:
        axes.set(xscale="log", yscale="log", xlabel="Predicted one step ahead", ylabel="Observed density")
        ends = parts["predicted"]["value"].agg(["min", "max"])
        axes.plot(ends, ends, color=style.GREY, linewidth=0.6, label=style.AID)
        return "On the line, the two are equal"
    highest = 1.3 * parts["observed"]["value"].max()
    axes.fill_between(curve["density"], curve["low"], curve["high"], color=style.VERMILION, alpha=0.18, linewidth=0)
    axes.plot(curve["density"], curve["value"], color=style.VERMILION)
    axes.axline((0, 0), slope=1, color=style.GREY, linewidth=0.6, label=style.AID)
    axes.set(xlim=(0, curve["density"].max()), ylim=(0, highest), xlabel="Density", ylabel="Next density")
    return "The band holds 95% of the fitted noise"


def _draw_exponents(axes: Axes, parts: dict[str, pd.DataFrame]) -> str:
    refits, exponents = parts["refit"]["value"], parts["exponent"].set_index("name")["value"]
    finite, own = refits[np.isfinite(refits)], exponents[np.isfinite(exponents)]
    shown = [*finite, *own, -0.01, 0.01]
    axes.hist(finite, np.linspace(min(shown), max(shown), 41).tolist(), color=style.GREY, alpha=0.5)
    axes.axvline(0, color=style.INK, linewidth=0.6, label=style.AID)
    lines = [
        axes.axvline(own[name], label=label, color=colour, linestyle=dashes)
        for name, (label, colour, dashes) in _EXPONENT_LINES.items()
        if name in own
    ]
    style.beside(axes, lines)
    axes.set(xlabel="Lyapunov exponent", ylabel="Bootstrap refits")
    lost = f", and {len(refits) - len(finite)} have no finite exponent" if len(finite) < len(refits) else ""
    return f"Of {len(refits)} refitted skeletons, {parts['chaotic']['value'].iloc[0]:.0%} are chaotic{lost}"
