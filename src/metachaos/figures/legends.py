"""Move legends from beside their panels: below a narrow panel, or into one at the foot of the page."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from metachaos.figures import style

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.legend import Legend

Handles = dict[str, "Artist"]  # by their words


def _entries(legend: Legend) -> Handles:
    pairs = zip(legend.get_texts(), legend.legend_handles, strict=True)
    return {text.get_text(): handle for text, handle in pairs if handle is not None}


def _colour(handle: Any) -> object:
    return handle.get_color() if hasattr(handle, "get_color") else handle.get_facecolor()


def merge_legends(page: Figure, legends: Sequence[Legend], above: float) -> Legend | None:
    """One legend, so many inches above the foot, in place of several in which each colour means the same."""
    meanings = {(words, _colour(handle)) for legend in legends for words, handle in _entries(legend).items()}
    titles = {legend.get_title().get_text() for legend in legends}
    agree = len(meanings) == len(dict(meanings)) == len({colour for _, colour in meanings})
    if len(legends) < 2 or len(titles) > 1 or not agree:
        return None
    entries: Handles = {}
    for legend in sorted(legends, key=lambda legend: -len(legend.get_texts())):
        entries |= _entries(legend)
        legend.remove()
    anchor = {"bbox_to_anchor": (page.get_figwidth() / 2, above), "bbox_transform": page.dpi_scale_trans}
    return _in_columns(page, entries, titles.pop(), 0.94 * page.bbox.width, loc="lower center", **anchor)


def move_below(axes: Axes, legend: Legend, room: float) -> Legend:
    """Put a panel's legend under its horizontal axis, within so many pixels from the left end of its vertical one."""
    from matplotlib.transforms import ScaledTranslation

    size = axes.xaxis.label.get_fontproperties().get_size_in_points()
    drop = 10 + 1.25 * size * (2 + axes.get_xlabel().count("\n"))
    shifted = axes.transAxes + ScaledTranslation(-3 * size / 72, -drop / 72, axes.figure.dpi_scale_trans)
    anchor = {"bbox_to_anchor": (0, 0), "bbox_transform": shifted}
    return _in_columns(axes, _entries(legend), legend.get_title().get_text(), room, loc="upper left", **anchor)


def _in_columns(owner: Axes | Figure, entries: Handles, title: str, room: float, **place: Any) -> Legend:
    """A legend with as many columns as fit."""
    columns = min(len(entries), 8)
    while True:
        legend = style.legend(owner, entries, title, ncols=columns, columnspacing=1.2, borderaxespad=0, **place)
        width = legend.get_window_extent().width
        if width <= room or columns == 1:
            return legend
        legend.remove()
        columns = max(1, min(columns - 1, round(columns * room / width)))
