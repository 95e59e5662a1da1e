"""The figure that suits a result."""

from typing import TYPE_CHECKING

from metachaos.errors import expect
from metachaos.figures.figure import default_figure
from metachaos.results.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(result: Result) -> "Figure":
    """The figure that suits a result: a time series, a space-time plot, a bifurcation diagram or a regime map."""
    from metachaos.figures.page import draw

    expect(result, Result, "get one from simulate() or read()")
    figure = default_figure("result", result.scenario)
    return draw(figure.model_copy(update={"title": result.scenario.title}), {"result": result})
