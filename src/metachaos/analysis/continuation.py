"""Follow one branch of cycles along a parameter, in steps short enough that it cannot be mistaken for another."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import NamedTuple

import numpy as np

from metachaos.analysis.cycles import Cycle, CycleSearch
from metachaos.errors import MetachaosError
from metachaos.scenario.scenario import Scenario

# As shares of the range of the parameter.
_FIRST_STEP = 1e-3
_LONGEST_STEP = 1 / 16
_RESOLUTION = 1e-6

_CORRECTION = 0.25  # the most by which a prediction may be off, as a share of the predicted move
_MOST_GROWTH = 2.0  # of one step over the last, so that a narrow pair of folds is not leapt
_STILL = 1e-6  # a relative move that counts as none
_CONTINUOUS = 1e-2  # the largest relative move in a step that has no prediction
_OUTSIDE = 1 + 1e-11  # a line of equilibria has the multiplier 1, give or take rounding
_LEAST_SIGNED = 1e-6  # the size of a signed cycle that lies at 0
_TRENDLESS_GAP = 1e-9  # a gap that has no trend to speak of


class BranchPoint(NamedTuple):
    """The cycle at one value of the parameter."""

    value: float
    cycle: Cycle
    total: float  # the mean over the cycle

    @classmethod
    def of(cls, value: float, search: CycleSearch, cycle: Cycle) -> "BranchPoint":
        """A cycle that the search at some value has found."""
        return cls(value, cycle, float(search.system.totals(cycle.states.T, search.generations).mean()))

    @property
    def outside(self) -> np.ndarray:
        """The multipliers outside the unit circle, largest first."""
        return self.cycle.multipliers[abs(self.cycle.multipliers) > _OUTSIDE]

    @property
    def gap(self) -> float:
        """The distance of the nearest multiplier from +1, which is 0 where branches meet."""
        return float(abs(self.cycle.multipliers - 1).min())

    @property
    def near_plus_one(self) -> bool:
        """Whether another branch may be near."""
        return self.gap < 0.1


class Branch:
    """The cycles that continue a first one. `points` holds those passed so far."""

    def __init__(self, scenario: Scenario, parameter: str, values: Sequence[float], period: float, tolerance: float):
        if not all(isinstance(value, Real) and math.isfinite(value) for value in values):
            raise MetachaosError(f"the values of {parameter} are not all finite numbers; give a list such as [2, 3.5]")
        self.scenario, self.parameter, self.period = scenario, parameter, period
        self.points: list[BranchPoint] = []
        self.heading = 0.0  # +1 or -1: the way that the parameter last moved
        self._state = scenario.model.state
        self._first_value = values[0]
        self._whole_numbers = isinstance(scenario.get(parameter), int)
        self._span = max(values) - min(values)
        finest = 1e-12 * max(map(abs, values))
        #: The largest error of a bifurcation.
        self.resolution = max(min(tolerance, _RESOLUTION * self._span), finest)
        if self._whole_numbers:
            self.resolution = self._span
        self._shortest = self.resolution / 8  # prediction fails a few steps before a fold
        self._step = max(_FIRST_STEP * self._span, self.resolution)
        self._slope: np.ndarray | None = None  # of the states by the parameter, over the last step
        self._peaks = np.zeros(scenario.slots)  # each slot's highest density so far

    def search(self, value: float) -> CycleSearch:
        """The search at one value of the parameter."""
        return CycleSearch(self.scenario.replace({self.parameter: value}), self.period)

    def start(self, search: CycleSearch, cycle: Cycle) -> None:
        """Begin with the cycle at the first value."""
        self._add(BranchPoint.of(self._first_value, search, cycle))

    def near(self, value: float, states: np.ndarray, predicted: bool = False) -> BranchPoint | None:
        """The point at a value, from states that are close to it."""
        search = self.search(value)
        cycle = search.cycle(search.solve(states, predicted))
        return None if cycle is None else BranchPoint.of(value, search, cycle)

    def distance(self, states: np.ndarray, others: np.ndarray) -> float:
        """The largest difference of a density, relative to the highest that its slot has had."""
        return float((abs(states - others) / np.where(self._peaks > 0, self._peaks, np.inf)).max())

    def advance(self, target: float) -> bool:
        """Move on to a value, and say whether the branch reaches it."""
        if self._whole_numbers:
            return self._jump(target)
        while (here := self.points[-1]).value != target:
            remaining = target - here.value
            self.heading, step = np.sign(remaining), min(self._step, abs(remaining))
            value = target if abs(remaining) <= 1.5 * step else here.value + self.heading * step
            shortest = step <= self._shortest
            point = self._predicted(here, value)
            if point is None and shortest and not here.near_plus_one:
                point = self._unpredicted(here, value)  # the branch may have a corner
            if point is not None:
                fitting = step * self._growth(here, point)
                if value == target and fitting > step:
                    fitting = max(fitting, self._step)  # the target cut this step short
                self._step = np.clip(fitting, self._shortest, max(_LONGEST_STEP * self._span, self._shortest))
                self._add(point)
            elif shortest:
                return False
            else:
                self._step = max(step / 3, self._shortest)
        return True

    def _jump(self, target: float) -> bool:
        """Move on to a value of a parameter that has none in between."""
        point = self.near(target, self.points[-1].cycle.states)
        if point is not None:
            self.points.append(point)
        return point is not None

    def _predicted(self, here: BranchPoint, value: float) -> BranchPoint | None:
        """The next point, if it lies where the last step points to."""
        if self._slope is None:
            return self._unpredicted(here, value)
        states = here.cycle.states
        predicted = states + (value - here.value) * self._slope
        present = (states > 0) & (not self._state.signed)
        if (predicted[present] <= 0).any():
            return None
        point = self.near(value, self._state.allowed(predicted), predicted=True)
        if point is None or (point.cycle.states[present] == 0).any():
            return None
        if self._crossing_is_due(value) and len(point.outside) == len(here.outside):
            return None  # a branch that meets this one has taken over its stability
        return point if self._miss(here, point) <= 1 else None

    def _miss(self, here: BranchPoint, point: BranchPoint) -> float:
        """How far a point is from its prediction, as a share of what is allowed."""
        if self._slope is None:
            return 0.0
        predicted = here.cycle.states + (point.value - here.value) * self._slope
        allowed = _CORRECTION * self.distance(predicted, here.cycle.states) + _STILL
        return self.distance(point.cycle.states, predicted) / allowed

    def _growth(self, here: BranchPoint, point: BranchPoint) -> float:
        """The factor on a step after which the next prediction should be off by about half of what is allowed."""
        return float(np.clip(0.45 / max(self._miss(here, point), 0.01), 0.5, _MOST_GROWTH))

    def _crossing_is_due(self, value: float) -> bool:
        """Whether a multiplier is heading to be well past +1 at a value."""
        before, here = self.points[-2:]
        if here.gap < _TRENDLESS_GAP or len(before.outside) != len(here.outside):
            return False
        trend = (here.gap - before.gap) / (here.value - before.value)
        return here.gap + trend * (value - here.value) < -here.gap / 4

    def _unpredicted(self, here: BranchPoint, value: float) -> BranchPoint | None:
        """The next point, if it lies close to the present one."""
        point = self.near(value, here.cycle.states)
        if point is None or self.distance(point.cycle.states, here.cycle.states) > _CONTINUOUS:
            return None
        return point

    def _add(self, point: BranchPoint) -> None:
        if self.points:
            last = self.points[-1]
            if abs(point.value - last.value) > self._shortest / 2:
                self._slope = (point.cycle.states - last.cycle.states) / (point.value - last.value)
        peaks = point.cycle.states.max(axis=0)
        if self._state.signed:  # a value that passes through 0 is not thereby small
            peaks = max(abs(point.cycle.states).max(), _LEAST_SIGNED)
        self._peaks = np.maximum(self._peaks, peaks)
        self.points.append(point)
