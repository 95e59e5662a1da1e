"""The figure that suits a result."""

from typing import TYPE_CHECKING

from metachaos.errors import expect
from metachaos.figures.figure import default_figure
from metachaos.results.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(result: Result) -> "Figure":
    """Draw the figure that suits a result.

    If nothing is swept, that is the time series of the first run, with a space-time plot if there are more than two
    patches. One swept parameter gives a bifurcation diagram above the Lyapunov exponent and the period. Two or more
    give a map of the regimes over the first two. A model with `next` shows its variables against time and against each
    other, and in space if it has patches.

    Several threads may plot, show and save at once, and take turns. matplotlib has one `rcParams` for all threads,
    which holds our style during a turn, so do not change it or draw other figures in another thread meanwhile.

    Args:
        result: From `simulate` or `read`.

    Returns:
        A matplotlib figure, which you may change further. It shows as the last line of a notebook's cell, and
        `figure.savefig("mine.pdf", dpi=300)` writes it with TrueType fonts, and with dense points as an image of that
        resolution. It is not known to `pyplot`, so it needs no closing.

    Example:
        >>> import metachaos as mc
        >>> ricker = {"model": {"growth": {"law": "ricker", "r": 3, "q": 1}}, "initial": 0.5, "generations": 200}
        >>> scenario = mc.Scenario.from_dict(ricker).replace(sweep={"growth.r": {"from": 1.5, "to": 3, "points": 50}})
        >>> figure = mc.plot(mc.simulate(scenario))
        >>> [axes.get_ylabel() for axes in figure.axes]
        ['Total density', 'Lyapunov exponent', 'Period']
    """
    from metachaos.figures.page import draw

    expect(result, Result, "get one from simulate() or read()")
    figure = default_figure("result", result.scenario)
    return draw(figure.model_copy(update={"title": result.scenario.title}), {"result": result})
