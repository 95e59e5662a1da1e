"""The scale, the ticks and the label of an axis."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from metachaos.figures import style
from metachaos.figures.quantities import LABELS, table_label
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.cm import ScalarMappable
    from numpy.typing import ArrayLike

AxisName = Literal["x", "y"]


def axis_of(axes: Axes, direction: AxisName) -> Axis:
    """The horizontal or the vertical axis."""
    return axes.xaxis if direction == "x" else axes.yaxis


def along(axes: Axes, direction: AxisName, column: str, scenario: Scenario | None, ln: str | None) -> None:
    """Label an axis by its column, and make it logarithmic if its sweep is.

    If that column is the one that `ln` names, the ticks then give its natural logarithm.
    """
    from matplotlib.ticker import LogLocator, NullLocator

    axis, label = axis_of(axes, direction), table_label(column, scenario)
    axis.set_label_text(label)
    if scenario is None or not scenario.variation.is_logarithmic(column):
        return
    axes.update({f"{direction}scale": "log"})
    if column == ln:
        axis.set(major_locator=LogLocator(math.e, (1, math.sqrt(math.e))), minor_locator=NullLocator())
        axis.set_major_formatter(lambda value, _: f"{math.log(value):z.1f}".replace("-", "−"))
        words, _, last = label.rpartition(" ")
        ends_in_symbol = column in LABELS and len(last) <= 2
        axis.set_label_text(f"{words} ln {last}" if ends_in_symbol else f"ln({label})")


def widen(axes: Axes, direction: str, value: float) -> None:
    """Make an axis reach a value, with a little to spare."""
    low, high = axes.get_xlim() if direction == "x" else axes.get_ylim()
    is_logarithmic = (axes.get_xscale() if direction == "x" else axes.get_yscale()) == "log"
    if low <= value <= high or (is_logarithmic and value <= 0):
        return
    spare = 0.1 * value if is_logarithmic else 0.03 * (max(high, value) - min(low, value))
    axes.update({f"{direction}lim": (min(low, value - spare), max(high, value + spare))})


def lost_points(axes: Axes) -> int:
    """How many points of the data have no place on a logarithmic axis."""
    logarithmic = np.array([axes.get_xscale(), axes.get_yscale()]) == "log"
    if not logarithmic.any():
        return 0
    lines = [line for line in axes.lines if line.get_transform() == axes.transData and line.get_label() != style.AID]
    drawn = [np.asarray(line.get_xydata()) for line in lines]
    return sum(int((points[:, logarithmic] <= 0).any(axis=1).sum()) for points in drawn)


def restyle(axes: Axes, direction: AxisName, logarithmic: bool, text: str | None, limits: list[float] | None) -> None:
    """Give an axis the scale, the label and the ends that a user asks for."""
    axis = axis_of(axes, direction)
    if logarithmic and axis.get_scale() != "log":
        axes.update({f"{direction}scale": "log"})
    if limits is not None:
        axes.update({f"{direction}lim": limits})
    if text is not None:
        axis.set_label_text(text)
    plain_ticks(axis)


def plain_ticks(axis: Axis) -> None:
    """Replace those of matplotlib's own ticks that collide: on a short logarithmic axis, and with a power of ten."""
    from matplotlib.ticker import AutoLocator, LogFormatter, LogLocator, NullFormatter, ScalarFormatter

    from metachaos.figures.ticks import OwnPowers

    low, high = sorted(axis.get_view_interval())
    formatter = axis.get_major_formatter()
    if isinstance(formatter, ScalarFormatter):
        axis.set_major_formatter(OwnPowers())
    elif isinstance(formatter, LogFormatter) and high < 100 * low:
        locator = LogLocator(subs=(1, 2, 5)) if high > 5 * low else AutoLocator()
        axis.set(major_locator=locator, major_formatter="{x:g}", minor_formatter=NullFormatter())


def colour_range(values: ArrayLike, floor: float | None) -> tuple[float | None, float | None]:
    """The ends of a scale of colours, where None leaves one to the values. If all are 0, it goes from there to 1."""
    return (floor, None) if np.nan_to_num(values).any() else (0, 1)


def colour_bar(axes: Axes, image: ScalarMappable, label: str, **options: Any) -> None:
    """The scale of an image's colours, beside its axes.

    If a layout will make room, the bar is an inset, which stays with axes that are smaller than their cell.
    """
    if axes.figure.figure.get_layout_engine() is not None:
        shape = axes.get_box_aspect() or (1 if axes.get_aspect() == "auto" else axes.get_data_ratio())
        height = max(1, 0.7 / shape)  # flat axes need a longer bar, for its label
        width = min(0.05, 0.12 * axes.figure.dpi / axes.bbox.width)
        options["cax"] = axes.inset_axes((1 + 0.8 * width, 1 - height, width, height))
    plain_ticks(axes.figure.colorbar(image, ax=axes, label=label, **options).ax.yaxis)
