"""One look for all figures. The colours are from Okabe and Ito's colour-blind-safe palette."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.legend import Legend
    from numpy.typing import ArrayLike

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
VARIABLE_COLOURS = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, GREY, YELLOW]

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


def literal(text: str, width: int = 0) -> str:
    """Users' text for matplotlib, which would read what stands between dollar signs as mathematics."""
    text = "".join(character if character.isprintable() else " " for character in text)
    return (textwrap.fill(text, width, max_lines=3) if width else text).replace("$", r"\$")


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
