"""One look for all figures. The colours are from Okabe and Ito's colour-blind-safe palette."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.legend import Legend
    from numpy.typing import ArrayLike

BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY = "#56B4E9"
YELLOW = "#F0E442"
WINE = "#882255"  # from Tol's muted palette, which is as safe
INK = "#222222"
GREY = "#666666"
ROLES = {"total": INK, "resident": BLUE, "mutant": VERMILION}
SERIES = [GREEN, PURPLE, ORANGE, SKY, BLUE, VERMILION, INK, GREY]
LARGEST = 1e200  # what is larger is not drawn, since matplotlib's own arithmetic on it may overflow
VARIABLE_COLOURS = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, GREY, YELLOW]

AID = "_aid"  # the label of a line that holds no data of its own
DENSE = 5000  # above so many points, a vector file holds a line or a cloud of dots as an image

_SMALL = 7 / 8  # the size of legends and notes, for that of the font
_SETTINGS = {
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 7),
    "legend.frameon": False,
    "legend.handlelength": 1.5,
    "lines.linewidth": 1.0,
    "agg.path.chunksize": 10_000,
    "pdf.fonttype": 42,  # TrueType, because journals refuse Type 3
    "ps.fonttype": 42,
    "svg.fonttype": "none",  # text stays text, for an editor
    "svg.hashsalt": "metachaos",  # or else its ids are random
}


def settings(font_size: float, font: str | None) -> dict[str, Any]:
    """Those of matplotlib. The letters that a font lacks come from the default one."""
    small = _SMALL * font_size
    formulas = {}
    if font:
        name = re.sub(r"([\\:,-])", r"\\\1", font)  # as a pattern of fontconfig
        shapes = {"rm": "", "sf": "", "cal": ":italic", "it": ":italic", "bf": ":bold", "bfit": ":italic:bold"}
        formulas = {"mathtext.fontset": "custom"} | {f"mathtext.{key}": name + shape for key, shape in shapes.items()}
    return (
        _SETTINGS
        | formulas
        | {
            "font.family": [font, "DejaVu Sans"] if font else ["DejaVu Sans"],
            "font.size": font_size,
            "axes.titlesize": 8.5 / 8 * font_size,
            "legend.fontsize": small,
            "legend.title_fontsize": small,
        }
    )


def small() -> float:
    """The size of small type, by the settings that now hold."""
    from matplotlib import rcParams

    return _SMALL * float(rcParams["font.size"])


def one_line(text: str) -> str:
    """Text with a space for whatever cannot be printed."""
    return "".join(character if character.isprintable() else " " for character in text)


def literal(text: str, width: int = 0) -> str:
    """Users' text for matplotlib, which would read what stands between dollar signs as mathematics."""
    text = one_line(text)
    return (textwrap.fill(text, width, max_lines=3) if width else text).replace("$", r"\$")


def dots(axes: Axes, x: ArrayLike, y: ArrayLike, colour: str, size: float, *, dense: bool, label: str = "") -> None:
    """A cloud of small dots."""
    axes.plot(x, y, ".", color=colour, markersize=size, markeredgewidth=0, rasterized=dense, label=label)


def legend(owner: Axes | Figure, entries: Mapping[str, Artist], title: str | None, **place: Any) -> Legend:
    """A legend with each artist under its words, also those that matplotlib hides for their leading underscore."""
    made = owner.legend(list(entries.values()), ["entry"] * len(entries), title=title or None, **place)
    for text, words in zip(made.get_texts(), entries, strict=True):
        text.set_text(words)
    return made


def beside(axes: Axes, artists: Iterable[Artist], title: str | None = None) -> Legend:
    """A legend to the right of the axes, where it hides no data."""
    entries = {str(artist.get_label()): artist for artist in artists}
    return legend(axes, entries, title, loc="upper left", bbox_to_anchor=(1, 1))
