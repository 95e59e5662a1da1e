"""One look for all figures. The colours are from Okabe and Ito's colour-blind-safe palette."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.legend import Legend
    from numpy.typing import ArrayLike

Direction = Literal["x", "y"]

BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY = "#56B4E9"
YELLOW = "#F0E442"
INK = "#222222"
GREY = "#666666"
ROLES = {"total": INK, "resident": BLUE, "mutant": VERMILION}
SERIES = [GREEN, PURPLE, ORANGE, SKY, BLUE, VERMILION, INK, GREY]
LARGEST = 1e200  # what is larger is not drawn, since matplotlib's own arithmetic on it may overflow
VARIABLES = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, GREY, YELLOW]

DENSE = 5000  # above so many points, a vector file holds a line or a cloud of dots as an image

RC = {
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
    "pdf.fonttype": 42,  # TrueType, because journals refuse Type 3
    "ps.fonttype": 42,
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


def label(column: str, scenario: Scenario | None = None) -> str:
    """An axis label for a column of a table. The variables and parameters of a model with `next` keep their names."""
    if scenario is not None and (variables := scenario.model.state.named_variables):
        above, _, last = column.rpartition(".")
        if column.startswith("mean_") and column.removeprefix("mean_") in variables:
            return f"Mean {column.removeprefix('mean_')}"
        if above == "growth":
            return literal(last)
        if above == "initial" and last in variables:
            return f"Initial {last}"
        if above in _LABELS and last in variables:
            return f"{_LABELS[above]} of {last}"
    return _LABELS.get(column) or literal(column if "." in column else column.replace("_", " ").capitalize())


def axis_of(axes: Axes, direction: Direction) -> Axis:
    """The horizontal or the vertical axis."""
    return axes.xaxis if direction == "x" else axes.yaxis


def along(axes: Axes, direction: Direction, column: str, scenario: Scenario | None) -> None:
    """Label an axis by its column, and make it logarithmic if its sweep is."""
    from matplotlib.ticker import LogLocator, NullLocator

    axis = axis_of(axes, direction)
    axis.set_label_text(label(column, scenario))
    if scenario is None or getattr(scenario.sweep.get(column), "scale", None) != "log":
        return
    axes.update({f"{direction}scale": "log"})
    if column == "dispersal.D":  # marked in ln D, as by Doebeli & Ruxton 1997
        axis.set(major_locator=LogLocator(math.e, (1, math.sqrt(math.e))), minor_locator=NullLocator())
        axis.set_major_formatter(lambda D, _: f"{math.log(D):z.1f}".replace("-", "−"))
        axis.set_label_text("Dispersal parameter ln D")


def restyle(axes: Axes, direction: Direction, logarithmic: bool, text: str | None) -> None:
    """Give an axis the scale and the label that a user asks for."""
    if logarithmic:
        axes.update({f"{direction}scale": "log"})
        plain_ticks(axis_of(axes, direction))
    if text is not None:
        axis_of(axes, direction).set_label_text(literal(text))


def plain_ticks(axis: Axis) -> None:
    """Label a short logarithmic axis with plain numbers, because matplotlib's own labels collide there."""
    from matplotlib.ticker import LogLocator, NullFormatter

    low, high = axis.get_view_interval()
    if 0 < low < high < 100 * low:
        axis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter=NullFormatter())


def dots(axes: Axes, x: ArrayLike, y: ArrayLike, colour: str, size: float, *, dense: bool) -> None:
    """A cloud of small dots."""
    axes.plot(x, y, ".", color=colour, markersize=size, markeredgewidth=0, rasterized=dense)


def event(axes: Axes, position: float, text: str) -> None:
    """A labelled vertical line."""
    axes.axvline(position, color=GREY, linestyle=(0, (4, 2)), linewidth=0.7, zorder=3)
    axes.annotate(
        literal(text),
        xy=(position, 1),
        xycoords=("data", "axes fraction"),
        xytext=(3, 0),
        textcoords="offset points",
        va="top",
        color=GREY,
        fontsize=7,
    )


def beside(
    axes: Axes, handles: Sequence[Artist] | None = None, title: str | None = None, handle_length: float | None = None
) -> Legend:
    """A legend to the right of the axes, where it hides no data."""
    return axes.legend(
        handles=handles,
        title=title,
        title_fontsize=7,
        handlelength=handle_length,
        loc="upper left",
        bbox_to_anchor=(1, 1),
    )
