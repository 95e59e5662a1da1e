"""A cobweb diagram."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

import numpy as np

from metachaos.errors import ScenarioError
from metachaos.figures import style
from metachaos.figures.orbit import Orbit
from metachaos.figures.panels.one_run import OneRun
from metachaos.figures.quantities import own_formulas, quantities_of
from metachaos.model.system import System
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_USUAL_STEPS = 60  # unless `generations` says
_MOST_STEPS = 5000
_POINTS = 2001  # of the curve
_BISECTIONS = 24  # of an interval, to tell a jump from a steep slope
_RUNAWAY = 1e100  # a diverging orbit is drawn up to here


def without_curve(scenario: Scenario) -> str | None:
    """Why a scenario's next value is not one function of its present value, if it is not."""
    model, variables = scenario.model, quantities_of(scenario).variables
    if len(variables) > 1:
        return f"{len(variables)} variables"
    if model.patches > 1:
        return f"{model.patches} patches"
    if model.mutant:
        return "a mutant"
    if model.noise:
        return "noise"
    if own_formulas(scenario).has_draws:
        return "a random draw"
    if not model.growth.is_steady:
        return "t in its formula"
    if scenario.get("control.period") is not None:
        return f"{scenario['control.kind']} control"
    return None


class Cobweb(OneRun):
    """The curve of a map of one variable, the diagonal, and the steps of one run between them."""

    height = 2.9

    kind: Literal["cobweb"] = "cobweb"

    def check_against(self, scenario: Scenario) -> None:
        super().check_against(scenario)
        if reason := without_curve(scenario):
            problem = f"a cobweb needs one curve, and {self.scenario} has none, because it has {reason}"
            raise ScenarioError(f"{problem}; use a 'phase' panel", ["kind"])
        self._check_named(scenario, self._quantities(scenario).sums())
        self._require_stored(scenario, "generations")

    def draw_orbit(self, axes: Axes, orbit: Orbit) -> None:
        quantities, system = self._quantities(orbit.scenario), orbit.system()
        steps = _MOST_STEPS if self.generations else _USUAL_STEPS
        (name,) = quantities.lines()
        values = orbit.within(orbit.generations[: steps + 1]).column(name).to_numpy()
        values = values[abs(values) < _RUNAWAY]
        low, high = _span(system, values)
        if self.log and (values > 0).any():
            low = values[values > 0].min() / 2
            present = np.geomspace(low, high, _POINTS)
        else:
            present = np.linspace(low, high, _POINTS)

        axes.plot([low, high], [low, high], color=style.GREY, linewidth=0.6, label=style.AID)
        axes.plot(*_curve(system, present), color=style.INK, linewidth=1.3, label=style.AID)
        colour = self._colour(name, style.BLUE)
        corners = np.repeat(values, 2)
        axes.plot(corners[:-1], corners[1:], color=colour, linewidth=0.6)
        axes.plot(values[:1], values[:1], "o", color=colour, markersize=3)
        label = quantities.label_by_patch(name)
        axes.set(xlim=(low, high), ylim=(low, high), xlabel=f"{label} at t", ylabel=f"{label} at t + 1")


def _next(system: System, present: np.ndarray) -> np.ndarray:
    """One whole generation, with any control, emigration and immigration."""
    return system.step(present[None, :])[0]


def _curve(system: System, present: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The map, with a gap wherever it jumps, since a line there would cross the diagonal at no fixed point.

    Each interval is halved again and again towards its larger change. A slope's then vanishes, and a jump's stays.
    """
    following = _next(system, present)
    left, right, at_left, at_right = present[:-1], present[1:], following[:-1], following[1:]
    with np.errstate(all="ignore"):
        for _ in range(_BISECTIONS):
            middle = (left + right) / 2
            at_middle = _next(system, middle)
            goes_left = abs(at_middle - at_left) > abs(at_right - at_middle)
            left, at_left = np.where(goes_left, (left, at_left), (middle, at_middle))
            right, at_right = np.where(goes_left, (middle, at_middle), (right, at_right))
        change = abs(at_right - at_left)
        jumps = 1 + np.flatnonzero((change > 0.1 * abs(np.diff(following))) & (change > 1e-3 * np.diff(present)))
    return np.insert(present, jumps, np.nan), np.insert(following, jumps, np.nan)


def _span(system: System, values: np.ndarray) -> tuple[float, float]:
    """The ends of both axes. They hold 0, the orbit, and the hump of the curve between those."""
    low, high = values.min(initial=0), values.max(initial=0)
    if low == high:
        high = 1.0
    curve = _next(system, np.linspace(low, high, _POINTS))
    reach = 3 * (high - low)  # a pole must not squeeze the orbit into a corner
    curve = np.clip(curve[np.isfinite(curve)], low - reach, high + reach)
    low, high = curve.min(initial=low), curve.max(initial=high)
    margin = 0.08 * (high - low)
    return (low - margin if system.state.signed else 0.0), high + margin
