"""A phase portrait."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple

import numpy as np

from metachaos.errors import ScenarioError
from metachaos.figures import style
from metachaos.figures.orbit import Orbit
from metachaos.figures.panels.one_run import OneRun
from metachaos.figures.panels.panel import Quantity
from metachaos.reading import limits
from metachaos.reading.fields import reads, whole
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LONGEST_ORBIT = 500_000
_AT_REST = 1e-6  # a relative range below which an axis would show nothing but the last digits


class Plane(NamedTuple):
    """The columns on the two axes. The vertical one is taken `lag` generations later."""

    x: str
    y: str
    lag: int


class Phase(OneRun):
    """One variable against another, or against its own past, with a dot for each generation."""

    height = 2.9
    shows_phenotypes = True

    kind: Literal["phase"] = "phase"
    x: Quantity | None = None
    y: Quantity | None = None
    lag: Annotated[int, reads(whole(0, limits.PERIOD), int | str)] | None = None

    def plane(self, scenario: Scenario) -> Plane:
        """What is drawn, after defaults."""
        quantities = self._quantities(scenario)
        named, pair = self._named(scenario), quantities.pair()
        if self.x and self.y:
            x, y = self.x, self.y
        elif given := self.x or self.y:
            partners = [] if self.lag or given not in [*pair, *quantities.variables] else pair
            other = next((name for name in partners if name != given), given)
            x, y = self.x or other, self.y or other
        elif named:
            x = named[0]
            y = named[1] if len(named) > 1 else x
        elif pair and not self.lag:
            x, y = pair
        else:
            x = y = quantities.foremost()
        x, y = quantities.column_of(x), quantities.column_of(y)
        usual_lag = 1 if x == y else 0
        return Plane(x, y, usual_lag if self.lag is None else self.lag)

    def check_against(self, scenario: Scenario) -> None:
        super().check_against(scenario)
        quantities = self._quantities(scenario)
        known = quantities.columns()
        self._check_named(scenario, known)
        for key, name in (("x", self.x), ("y", self.y)):
            if name is not None:
                self._require_known(scenario, name, known, key)
        x, y, lag = self.plane(scenario)
        if x == y and not lag:
            raise ScenarioError(f"would draw {x} against itself; raise it, or give another 'y'", ["lag"])
        self._require_filled(scenario, x, y)
        by_patch = quantities.needs_densities(x) or quantities.needs_densities(y)
        stored = scenario.stored.densities if by_patch else scenario.stored.generations
        if lag >= stored:
            fix = "lower it, or run and store more"
            raise ScenarioError(f"needs {lag + 1} generations, and {self.scenario} stores {stored}; {fix}", ["lag"])

    def draw_orbit(self, axes: Axes, orbit: Orbit) -> None:
        scenario = orbit.scenario
        x, y, lag = self.plane(scenario)
        orbit = orbit.filled(x).filled(y).last(_LONGEST_ORBIT)
        later = orbit.column(y).to_numpy()[lag:]
        earlier = orbit.column(x).to_numpy()[: len(later)]
        colour = self._colour(y, self._colour(x, style.INK))
        style.dots(axes, earlier, later, colour, _dot_size(earlier, later), dense=len(later) > style.DENSE)
        quantities = self._quantities(scenario)
        x_label, y_label = quantities.label(x), quantities.label(y)
        if lag:
            x_label, y_label = f"{x_label} at t", f"{y_label} at t + {lag}"
        axes.set(xlabel=x_label, ylabel=y_label)
        for direction, values in (("x", earlier), ("y", later)):
            if (level := _resting_level(values)) is not None:
                axes.update({f"{direction}lim": sorted((level / 2, 1.5 * level))})


def _dot_size(x: np.ndarray, y: np.ndarray) -> float:
    """The fewer places the dots fall on, the larger they are, so that a short cycle can be seen."""
    points = np.stack([x, y])[:, np.isfinite(x) & np.isfinite(y)]
    if not points.size:
        return 1.0
    sizes = abs(points).max(axis=1, keepdims=True)
    places = np.unique(np.round(1000 * (points / np.where(sizes > 0, sizes, 1))), axis=1).shape[1]
    return float(np.clip(16 / places**0.3, 0.8, 7))


def _resting_level(values: np.ndarray) -> float | None:
    """The value of an axis on which nothing moves."""
    finite = values[np.isfinite(values)]
    if finite.size and np.ptp(finite) < _AT_REST * abs(finite[-1]):
        return float(finite[-1])
    return None
