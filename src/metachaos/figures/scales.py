"""The scale, the ticks and the label of an axis."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Literal

from metachaos.figures import style
from metachaos.figures.quantities import LABELS, table_label
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

AxisName = Literal["x", "y"]


def axis_of(axes: Axes, direction: AxisName) -> Axis:
    """The horizontal or the vertical axis."""
    return axes.xaxis if direction == "x" else axes.yaxis


def along(axes: Axes, direction: AxisName, column: str, scenario: Scenario | None, ln: str) -> None:
    """Label an axis by its column, and make it logarithmic if its sweep is.

    If that column is the one that `ln` names, the ticks then give its natural logarithm.
    """
    from matplotlib.ticker import LogLocator, NullLocator

    axis, label = axis_of(axes, direction), table_label(column, scenario)
    axis.set_label_text(label)
    if scenario is None or getattr(scenario.sweep.get(column), "scale", None) != "log":
        return
    axes.update({f"{direction}scale": "log"})
    if column == ln:
        axis.set(major_locator=LogLocator(math.e, (1, math.sqrt(math.e))), minor_locator=NullLocator())
        axis.set_major_formatter(lambda value, _: f"{math.log(value):z.1f}".replace("-", "−"))
        words, _, last = label.rpartition(" ")
        ends_in_symbol = column in LABELS and len(last) <= 2
        axis.set_label_text(f"{words} ln {last}" if ends_in_symbol else f"ln({label})")


def restyle(axes: Axes, direction: AxisName, logarithmic: bool, text: str | None) -> None:
    """Give an axis the scale and the label that a user asks for."""
    if logarithmic:
        axes.update({f"{direction}scale": "log"})
        plain_ticks(axis_of(axes, direction))
    if text is not None:
        axis_of(axes, direction).set_label_text(style.literal(text))


def plain_ticks(axis: Axis) -> None:
    """Label a short logarithmic axis with plain numbers, because matplotlib's own labels collide there."""
    from matplotlib.ticker import LogLocator, NullFormatter

    low, high = axis.get_view_interval()
    if 0 < low < high < 100 * low:
        axis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}", minor_formatter=NullFormatter())
