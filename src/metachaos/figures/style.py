"""One look for all figures. The colours are from Okabe and Ito's colour-blind-safe palette."""

import math
import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, NullFormatter, NullLocator

from metachaos.figures.figure import Panel
from metachaos.scenario.scenario import Scenario

BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, YELLOW = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
    "#F0E442",
)
INK, GREY = "#222222", "#666666"
ROLES = {"total": INK, "resident": BLUE, "mutant": VERMILION}
SERIES = [GREEN, PURPLE, ORANGE, SKY, BLUE, VERMILION, INK, GREY]

RC: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 7),
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.handlelength": 1.5,
    "lines.linewidth": 1.0,
    "agg.path.chunksize": 10_000,
    "pdf.fonttype": 42,
}

_LABELS = {
    "dispersal.d": "Dispersal rate d",
    "dispersal.d1": "Dispersal rate d₁",
    "dispersal.d2": "Dispersal rate d₂",
    "mutant.dispersal.d": "Mutant's dispersal rate d",
    "mutant.dispersal.d2": "Mutant's dispersal rate d₂",
    "dispersal.D": "Dispersal parameter D",
    "control.gamma": "Control strength γ",
    "control.patches.random": "Controlled patches",
    "control.cap": "Cap of the control",
    "control.gain": "Gain of the control",
    "noise.sigma": "Noise σ",
    "lyapunov": "Lyapunov exponent",
}


def literal(text: str, width: int = 0) -> str:
    """Users' text for matplotlib, which would read what stands between dollar signs as mathematics."""
    text = "".join(character if character.isprintable() else " " for character in text)
    return (textwrap.fill(text, width, max_lines=3) if width else text).replace("$", r"\$")


def label(column: str) -> str:
    """An axis label for a column of a table."""
    return _LABELS.get(column) or literal(column if "." in column else column.replace("_", " ").capitalize())


def along(axes: Axes, direction: str, column: str, scenario: Scenario | None) -> None:
    """Label an axis by its column, and make it logarithmic if its sweep is."""
    axes.set(**{f"{direction}label": label(column)})
    if scenario is not None and getattr(scenario.sweep.get(column), "scale", None) == "log":
        axes.set(**{f"{direction}scale": "log"})
        if column == "dispersal.D":  # marked in ln D, as by Doebeli & Ruxton 1997
            axis = getattr(axes, f"{direction}axis")
            axis.set(major_locator=LogLocator(math.e, (1, math.sqrt(math.e))), minor_locator=NullLocator())
            axis.set_major_formatter(lambda D, _: f"{math.log(D):z.1f}".replace("-", "−"))
            axis.set_label_text("Dispersal parameter ln D")


def plain_ticks(axis: Axis) -> None:
    """Label a short logarithmic axis with plain numbers, because matplotlib's own labels collide there."""
    low, high = axis.get_view_interval()
    if 0 < low < high < 100 * low:
        axis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter=NullFormatter())


def event(axes: Axes, position: float, text: str) -> None:
    """A labelled vertical line."""
    axes.axvline(position, color=GREY, linestyle=(0, (4, 2)), linewidth=0.7, zorder=3)
    place = {"xycoords": ("data", "axes fraction"), "textcoords": "offset points", "va": "top"}
    axes.annotate(literal(text), (position, 1), (3, 0), color=GREY, fontsize=7, **place)  # type: ignore[arg-type]


def beside(axes: Axes, **options: Any) -> None:
    """A legend to the right of the axes, where it hides no data."""
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), **options)


def restyle(axes: Axes, panel: Panel) -> None:
    """Apply the scales and labels that a panel asks for."""
    for direction, text in (("x", panel.x_label), ("y", panel.y_label)):
        if direction in (panel.log or ""):
            axes.set(**{f"{direction}scale": "log"})
            plain_ticks(getattr(axes, f"{direction}axis"))
        if text is not None:
            axes.set(**{f"{direction}label": literal(text)})
