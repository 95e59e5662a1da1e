"""The pairwise invasibility plot."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from metachaos.errors import MetachaosError, ScenarioError
from metachaos.figures import scales, style
from metachaos.figures.panels.panel import Column, Panel, Tables
from metachaos.figures.quantities import table_label
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.invasion import FITNESS

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

    from metachaos.figures.grid import Floats

_SHADES = {  # by name: the colour, and the words of the legend
    "declines": ("#FFFFFF", "Mutant declines (−)"),
    "unresolved": ("#CCCCCC", "Within its error of 0"),
    "invades": (style.SKY, "Mutant invades (+)"),
    "mutual": (style.BLUE, "Each invades the other"),
}
_TURN_MARKERS = {  # by the words of the legend: the marker and its face
    "Singular, attracting": ("o", style.VERMILION),
    "Singular, repelling": ("o", "white"),
    "Jump of the gradient": ("X", style.INK),
}
_ABRUPT = 6  # a change of the gradient that is a jump, in multiples of the changes beside it


class InvasibilityPlot(Panel):
    """The sign of a mutant's invasion fitness against its resident, with the places where selection turns."""

    height = 3.0
    narrowest = 24
    shows_studies = True
    unshared_keys = ("mutual",)

    kind: Literal["invasibility"] = "invasibility"
    x: Column | None = None
    y: Column | None = None
    mutual: bool = False

    def check_against(self, scenario: Scenario) -> None:
        if not (scenario.model.mutant or scenario.measure.invader):
            raise ScenarioError(f"{self.scenario} has no invader; give it a mutant, or set measure.invader")
        self._require_columns(scenario, x=self.x, y=self.y)
        self._require_swept(scenario, 2)
        self._require_series(_SHADES)

    def draw(self, axes: Axes, tables: Tables) -> str:
        import numpy as np
        from matplotlib.colors import ListedColormap
        from matplotlib.patches import Patch

        from metachaos.analysis.contests import FITNESS_ROUNDING
        from metachaos.figures.grid import Grid

        self._require_series(_SHADES)
        table, x, y = self._pairs(tables)
        values = np.unique(table[x])
        if len(values) < 2 or not np.array_equal(values, np.unique(table[y])):
            raise MetachaosError(f"an invasibility plot needs the same values of {x} and {y}; give both two or more")
        scales.restyle(axes, "x", self._is_logarithmic("x"), _label("Resident", x), None)
        scales.restyle(axes, "y", self._is_logarithmic("y"), _label("Mutant", x), None)
        grid = Grid(axes, table[x], table[y], to_scale=True)
        fitness, error = (grid.firsts(table[name]) for name in FITNESS)  # [mutant, resident]
        margin = 2 * np.nan_to_num(error) + FITNESS_ROUNDING
        signs = np.sign(fitness) * (abs(fitness) > margin)
        shades = 1 + signs + (self.mutual & (signs > 0) & (signs.T > 0))
        colours = [self._colour(name, colour) for name, (colour, _) in _SHADES.items()]
        grid.paint(shades, ListedColormap(colours).with_extremes(bad=style.GREY), limits=(-0.5, len(colours) - 0.5))
        axes.plot(values[[0, -1]], values[[0, -1]], color=style.INK, linewidth=0.8, label=style.AID)
        axes.set(xlim=values[[0, -1]], ylim=values[[0, -1]])
        axes.spines[:].set_visible(True)
        _write_signs(axes, values, signs)

        shown = [(colours[k], words) for k, (_, words) in enumerate(_SHADES.values()) if (shades == k).any()]
        shown += [(style.GREY, "No fitness")] if np.isnan(shades).any() else []
        keys = [Patch(facecolor=colour, edgecolor=style.INK, linewidth=0.4, label=words) for colour, words in shown]
        style.beside(axes, [*keys, *_mark_turns(axes, _turns(values, fitness, margin))])
        return "" if grid.runs.max() == 1 else f"Each cell shows the first of its {grid.runs.max()} runs"

    def _pairs(self, tables: Tables) -> tuple[pd.DataFrame, str, str]:
        """The table, and its columns of the resident's and the mutant's trait."""
        if self.study is None:
            result = self._result(tables)
            table, names = result.summary, result.scenario.swept
        else:
            table = tables.studies[self.study]
            names = [name for name in table if "." in str(name)]
        mutants = [name for name in names if name.startswith("mutant.") and name.removeprefix("mutant.") in names]
        names = [mutants[0].removeprefix("mutant."), mutants[0]] if mutants else names
        x = self.x or next((name for name in names if name != self.y), "")
        y = self.y or next((name for name in names if name != x), "")
        if not {x, y, *FITNESS} <= set(table.columns):
            problem = f"{self.study} has no invasion fitness of mutants against residents"
            raise MetachaosError(f"{problem}; give an invasibility table, and any x and y from its columns")
        return table, x, y


def _label(whose: str, trait: str) -> str:
    words = table_label(trait)
    return f"{whose}'s {words[0].lower()}{words[1:]}"


def _write_signs(axes: Axes, values: Floats, signs: Floats) -> None:
    """A plus or a minus deep inside each large region."""
    import numpy as np
    from scipy import ndimage

    for sign, text in ((1, "+"), (-1, "−")):
        for side in (np.tril, np.triu):
            inside = side(signs == sign)
            depth = ndimage.distance_transform_edt(np.pad(inside, 1))[1:-1, 1:-1]
            regions, count = ndimage.label(inside)
            for row, column in ndimage.maximum_position(depth, regions, range(1, count + 1)) if count else ():
                if depth[row, column] > max(1, len(values) / 25):
                    axes.text(values[column], values[row], text, ha="center", va="center", size="x-large", clip_on=True)


def _turns(values: Floats, fitness: Floats, margin: Floats) -> dict[str, list[float]]:
    """Where the gradient changes its sign, as far as the cells beside the diagonal show it, by the kind of mark."""
    from itertools import pairwise

    import numpy as np

    attracting, repelling, jump = _TURN_MARKERS
    with np.errstate(invalid="ignore"):
        gradient = np.gradient(fitness, values, axis=0, edge_order=2 if len(values) > 2 else 1).diagonal()
        changes = np.pad(abs(np.diff(gradient) / np.diff(values)), 1, constant_values=np.nan)
    places = np.arange(len(values))
    above, below = np.minimum(places + 1, places[-1]), np.maximum(places - 1, 0)
    is_clear = abs(gradient) * (values[above] - values[below]) > np.hypot(margin[above, places], margin[below, places])
    turns: dict[str, list[float]] = {}
    for left, right in pairwise(np.flatnonzero(is_clear | np.isnan(gradient))):
        if gradient[left] * gradient[right] < 0:
            is_jump = changes[left + 1 : right + 1].max() > _ABRUPT * np.fmax(changes[left], changes[right + 1])
            crossings = left + np.flatnonzero(np.diff(np.sign(gradient[left : right + 1])))
            cell = crossings[len(crossings) // 2]
            share = 0.5 if is_jump else gradient[cell] / (gradient[cell] - gradient[cell + 1])
            kind = jump if is_jump else attracting if gradient[left] > 0 else repelling
            turns.setdefault(kind, []).append(values[cell] + share * (values[cell + 1] - values[cell]))
    return turns


def _mark_turns(axes: Axes, turns: dict[str, list[float]]) -> list[Artist]:
    marks: list[Artist] = []
    for words, (marker, face) in _TURN_MARKERS.items():
        if at := turns.get(words):
            marks += axes.plot(at, at, marker, color=face, mec=style.INK, mew=0.6, markersize=5.5, label=words)
    return marks
