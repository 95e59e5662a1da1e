"""The figure that suits a result."""

import warnings
from typing import TYPE_CHECKING, Any

from metachaos.errors import MetachaosError, ScenarioError, expect
from metachaos.figures.figure import Figure, default_figure, figure_of_fit
from metachaos.figures.headings import Heading, Headline
from metachaos.figures.idle_keys import idle_keys
from metachaos.figures.panels.invasibility import InvasibilityPlot
from metachaos.figures.panels.panel import Tables
from metachaos.reading.fields import plain
from metachaos.reading.forms import Form
from metachaos.reading.spelling import respelt_mapping
from metachaos.results.result import Result
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import matplotlib.figure
    import pandas as pd
    from matplotlib.axes import Axes

    from metachaos.analysis.fitting import Fit

_PLOTTED = "this result"  # of the scenario, in messages


def plot(
    result: "Result | Fit | pd.DataFrame", kind: str | None = None, *, ax: "Axes | None" = None, **keys: Any
) -> "matplotlib.figure.Figure":
    """Draw the figure that suits a result, or one panel of a kind.

    If nothing is swept, that is the time series of the first run, with a space-time plot if there are more than two
    patches. One swept parameter gives a bifurcation diagram above the Lyapunov exponent and the period. Two or more
    give a map of the regimes over the first two. A model with `next` shows its variables against time and against each
    other, and in space if it has patches.

    Several threads may plot, show and save at once, and take turns. matplotlib has one `rcParams` for all threads,
    which holds our style during a turn, so do not change it or draw other figures in another thread meanwhile.

    Args:
        result: From `simulate` or `read`, or the table of `analysis.invasibility`. Or a `Fit`, which has its own
            figure, and takes only the keys of a figure.
        kind: A kind of panel, such as `cobweb`. Without it, `ax` or a panel's key gives the first of the usual panels.
        ax: Your own axes to draw the panel into, in your own style. An `exponent` panel then has no strip of periods.
        **keys: Those of a panel in a file, such as `x_limits`, and those of a figure, such as `width` and `maths`.

    Returns:
        A matplotlib figure, which you may change further: that of `ax`, or else a new one. That shows as the last line
        of a notebook's cell, and `figure.savefig("mine.pdf", dpi=300)` writes it with TrueType fonts, and with dense
        points as an image of that resolution. It is not known to `pyplot`, so it needs no closing.

    Example:
        >>> import metachaos as mc
        >>> ricker = {"model": {"growth": {"law": "ricker", "r": 3, "q": 1}}, "initial": 0.5, "generations": 200}
        >>> scenario = mc.Scenario.from_dict(ricker).replace(sweep={"growth.r": {"from": 1.5, "to": 3, "points": 50}})
        >>> figure = mc.plot(mc.simulate(scenario))
        >>> [axes.get_ylabel() for axes in figure.axes]
        ['Total density', 'Lyapunov exponent', 'Period']
        >>> mc.plot(mc.simulate(scenario), "bifurcation", x_limits=(2, 3), width=85).axes[0].get_xlim()[0].item()
        2.0
    """
    import pandas as pd

    from metachaos.figures.page import draw

    if isinstance(result, Result):
        tables, scenario = Tables({_PLOTTED: result}, {}), result.scenario
    elif isinstance(result, pd.DataFrame) and "invasion_fitness" in result and "run" not in result:
        tables, scenario, kind = Tables({}, {_PLOTTED: result}), None, kind or "invasibility"
    else:
        return _plot_fit(result, kind is not None or ax is not None, keys)
    figure = _figure_of(scenario, kind, plain(keys), ax is not None)
    if ax is None:
        return draw(figure, *tables)

    from matplotlib.axes import Axes

    expect(ax, Axes, "give one of the axes of plt.subplots()")
    panel = figure.drawable().panels["a"]
    note = panel.fill(ax, tables)
    heading = Heading(ax, Headline(panel.title, ""), "" if figure.bare else note)
    small = heading.fit(ax.bbox.width)
    if panel.title:
        heading.set_title(ax.bbox.width, small)
    return ax.figure.figure  # the whole, if the axes are in a subfigure


def _plot_fit(found: "Fit", wants_panel: bool, keys: dict[str, Any]) -> "matplotlib.figure.Figure":
    from metachaos.analysis.fitting import Fit
    from metachaos.figures.page import draw

    if not isinstance(found, Fit):
        expect(found, Result, "get one from simulate() or read(), or give a fit or the table of invasibility()")
    if wants_panel:
        raise MetachaosError("a fit is drawn as a whole; remove the kind and ax, or draw from its table()")
    figure = Figure.read(figure_of_fit(_PLOTTED, found.scenario.title).data() | plain(keys))
    return draw(figure, {}, {_PLOTTED: found.table()})


def _figure_of(scenario: Scenario | None, kind: str | None, keys: dict[str, Any], has_axes: bool) -> Figure:
    """A table has no scenario, and is drawn as a study is."""
    if scenario is None:
        usual, source = Figure(width=140, panels={"a": InvasibilityPlot(study=_PLOTTED)}), "study"
    else:
        usual, source = default_figure(_PLOTTED, scenario).model_copy(update={"title": scenario.title}), "scenario"
    if kind is None and not keys and not has_axes:
        return usual
    for key in keys.keys() & {"scenario", "study", "typical", "curves", "panels"}:
        raise MetachaosError(f"plot draws only the result that it is given; remove '{key}', or use metachaos.figure")
    is_one_panel = kind is not None or has_axes or not keys.keys() <= Figure.model_fields.keys()
    of_figure = {key: keys[key] for key in Figure.model_fields if key in keys and not (is_one_panel and key == "title")}
    data = usual.data() | of_figure
    if is_one_panel:
        first = data["panels"]["a"] if kind is None else {"kind": kind, source: _PLOTTED}
        data["panels"] = {"a": first | {key: value for key, value in keys.items() if key not in of_figure}}
    try:
        spelt: dict[str, Any] = respelt_mapping(Form(Figure), data, {})
        figure = Figure.read(spelt)
        for panel in figure.panels.values():
            if scenario is not None:
                panel.check_against(scenario)
    except ScenarioError as error:  # the caller has written no 'panels'
        raise ScenarioError(error.problem, error.key[2:] if error.key[:1] == ("panels",) else error.key) from None
    for place, doubt in idle_keys(figure, spelt["panels"], {_PLOTTED: scenario} if scenario else {}):
        warnings.warn(f"{place[-1]}: {doubt}", stacklevel=3)
    return figure
