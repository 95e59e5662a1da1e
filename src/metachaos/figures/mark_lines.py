"""Labelled lines across a panel, and small text that the layout makes no wider for."""

from typing import Any

from metachaos.figures import style
from metachaos.figures.backend import import_matplotlib
from metachaos.figures.text_room import wrap

import_matplotlib()

from matplotlib.axes import Axes  # noqa: E402
from matplotlib.text import Annotation  # noqa: E402
from matplotlib.transforms import Bbox  # noqa: E402

_LABEL_GAP = 2  # points between a label and its line


class Remark(Annotation):
    """Text that is fitted to the width of its panel, so the layout need only leave room for its height."""

    def get_tightbbox(self, renderer: Any = None) -> Bbox:
        """A narrow strip as high as the text."""
        box, axes = self.get_window_extent(renderer), self.axes
        assert axes is not None
        return Bbox.from_extents(axes.bbox.x0, box.y0, axes.bbox.x0 + 1, box.y1)


class MarkLabel(Remark):
    """The label of a vertical line stands above the axes, and that of a horizontal line on its right end."""

    @property
    def is_above(self) -> bool:
        """Whether its line is vertical."""
        return self.get_horizontalalignment() == "center"


def draw_mark(axes: Axes, direction: str, position: float, text: str, colour: str = style.GREY) -> None:
    """A line at some value of x or y, unless that lies outside the axes. Their limits must be final."""
    low, high = sorted(axes.get_xlim() if direction == "x" else axes.get_ylim())
    if not low <= position <= high:
        return
    look: dict[str, Any] = {"color": colour, "linestyle": (0, (4, 2)), "linewidth": 0.8, "zorder": 3}
    words: dict[str, Any] = {"textcoords": "offset points", "color": colour, "fontsize": style.small(), "va": "bottom"}
    if direction == "x":
        axes.axvline(position, **look)
        label = MarkLabel(text, (position, 1), (0, _LABEL_GAP), ("data", "axes fraction"), ha="center", **words)
    else:
        axes.axhline(position, **look)
        label = MarkLabel(text, (1, position), (0, _LABEL_GAP), ("axes fraction", "data"), ha="right", **words)
        label.set_bbox({"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.5})
    if text:
        label.set_clip_on(False)
        axes.add_artist(label)


def spread_labels(axes: Axes) -> float:
    """Move the labels of marks inside the width of the axes and off one another. Return the points that they rise."""
    per_point, frame = axes.figure.dpi / 72, axes.bbox
    taken: list[Bbox] = []
    for label in axes.texts:
        if not isinstance(label, MarkLabel):
            continue
        label.xyann = (0, _LABEL_GAP)
        wrap(label, label.get_text(), frame.width + 10 * per_point)
        box = label.get_window_extent()
        right, up = max(min(0, frame.x1 - box.x1), frame.x0 - box.x0), 0.0
        while hit := [other for other in taken if other.overlaps(box.translated(right, up))]:
            if label.is_above or hit[0].x0 - box.width < frame.x0:
                up = hit[0].y1 - box.y0 + 1
            else:
                right = hit[0].x0 - box.x1 - 1
        label.xyann = (right / per_point, _LABEL_GAP + up / per_point)
        taken.append(box.translated(right, up).padded(3 * per_point, 0))
    return max([0.0, *(box.y1 - frame.y1 for box in taken)]) / per_point
