"""Equilibria and cycles, stable or not."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from metachaos.analysis.checks import require_few_densities, require_slope, whole_number
from metachaos.analysis.multipliers import multipliers_of
from metachaos.analysis.shooting import Solution, closed_orbit, iterated
from metachaos.analysis.systems import system_of
from metachaos.errors import MetachaosError, quoted, suggest
from metachaos.model.state import State
from metachaos.model.system import System
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.tail import BLUR

#: Densities for a cycle to start from, as for `find_cycle`.
Guess = ArrayLike | Mapping[str, ArrayLike]

_LASTING_LAPS = 16  # for which a cycle of formulas with t must last


@dataclass(frozen=True)
class Cycle:
    """A periodic orbit. An equilibrium is one of period 1.

    Attributes:
        states: An array [generation, density]: the resident's patches and then the mutant's, or each variable's
            in the order of `next`.
        multipliers: The eigenvalues of the Jacobian over one period, largest modulus first. On the kink of a
            one-sided control a perturbation may change sides, and a modulus is the geometric mean of two periods.

    Example:
        >>> from metachaos import Scenario, analysis
        >>> model = {"growth": {"law": "logistic", "r": 2.5}}
        >>> logistic = Scenario.from_dict({"model": model, "initial": 0.3, "generations": 100})
        >>> equilibrium = analysis.find_cycle(logistic, guess=0.7)
        >>> print(equilibrium.states, equilibrium.multipliers, equilibrium.stable)
        [[0.6]] [-0.5] True
    """

    states: np.ndarray
    multipliers: np.ndarray

    @property
    def radius(self) -> float:
        """The largest modulus of a multiplier."""
        return float(abs(self.multipliers[0]))

    @property
    def stable(self) -> bool:
        """Whether all multipliers are inside the unit circle."""
        return self.radius < 1


class GenerationMap(Protocol):
    """A function from the states in generation t to those in the next."""

    def __call__(self, state: np.ndarray, t: int | np.ndarray = 0) -> np.ndarray: ...


def generation_map(scenario: Scenario) -> GenerationMap:
    """The function `step(states, t=0)` that advances all runs from generation t to t + 1.

    States are [density, run]: the resident's patches and then the mutant's, or each variable's in the order of `next`.
    With one run, give any number of columns. A single state, which may be a mapping by variable, serves every run.

    Args:
        scenario: Its model, with the swept values of each run.

    Example:
        >>> from metachaos import Scenario, analysis
        >>> model = {"growth": {"law": "logistic", "r": 3}}
        >>> logistic = Scenario.from_dict({"model": model, "initial": 0.3, "generations": 100})
        >>> analysis.generation_map(logistic)([[0.25, 0.5]]).tolist()
        [[0.5625, 0.75]]
    """
    system = system_of(scenario, None)

    def step(state: np.ndarray, t: int | np.ndarray = 0) -> np.ndarray:
        states = np.array(_by_name(state, system.state) if isinstance(state, Mapping) else state, float)
        if states.shape[:1] != (scenario.slots,):
            order = ", ".join(system.state.names)
            raise MetachaosError(f"the state needs {scenario.slots} row(s): {order}, with one for each patch")
        if scenario.swept and states.size == scenario.slots:
            states = states.reshape(-1, 1).repeat(scenario.runs, axis=1)
        return system.step(states, t)

    return step


def _by_name(values: Mapping[str, ArrayLike], state: State) -> np.ndarray:
    """A state from each field's density: one number, or one for each patch."""
    if unknown := [name for name in values if name not in state.names]:
        raise MetachaosError(f"{quoted(unknown[0])} is not a variable; {suggest(unknown[0], state.names)}")
    if missing := [name for name in state.names if name not in values]:
        raise MetachaosError(f"{missing[0]} is missing; give a value for each of {', '.join(state.names)}")
    return np.concatenate([np.full(state.patches, np.array(values[name], float)) for name in state.names])


def find_cycle(scenario: Scenario, guess: Guess, period: float = 1) -> Cycle:
    """The cycle near a guess, by Newton's method on x[t + 1] = F(x[t]) for all its generations at once.

    Args:
        scenario: One without sweep, noise, draws or rounding, and of at most 4,096 densities.
        guess: One density for all, one for each place in the state, or a mapping by variable such as
            `{"H": 0.4, "P": 0.1}`. Under pulse or wave control, or with `t`, it is the state in generation
            `transient + generations`, or any multiple of the period from it. It may also be all the states as
            [generation, density], which pins down a cycle too unstable to follow from one.
        period: A whole number, and a multiple of the period of any control or of the formulas' `t`.

    Raises:
        MetachaosError: If no cycle of exactly this period is found.

    Example:
        The 2-cycle of the logistic map has the multiplier 4 + 2 r - r^2.

        >>> from metachaos import Scenario, analysis
        >>> model = {"growth": {"law": "logistic", "r": 3.2}}
        >>> logistic = Scenario.from_dict({"model": model, "initial": 0.3, "generations": 100})
        >>> cycle = analysis.find_cycle(logistic, guess=0.5, period=2)
        >>> print(cycle.states.ravel().round(4), cycle.multipliers)
        [0.513  0.7995] [0.16]
    """
    return CycleSearch(scenario, period).require(guess)


class CycleSearch:
    """The cycles of one period in one model."""

    def __init__(self, scenario: Scenario, period: float) -> None:
        if scenario.swept:
            raise MetachaosError(f"{scenario.swept[0]} is swept; give it a value with replace(), or use follow_cycle()")
        if scenario.model.noise:
            raise MetachaosError("a model with noise has no cycles; remove the noise")
        self.period = whole_number(period, "the period", 1)
        self.forcing = math.lcm(*(scenario.get(name) or 1 for name in ("control.period", "mutant.control.period")))
        if self.period % self.forcing:
            raise MetachaosError(f"the control repeats every {self.forcing} generations; give a multiple as the period")
        require_few_densities(scenario)
        self.slots = scenario.slots
        self.system = system_of(scenario)
        require_slope(self.system)
        if self.period % (repeats := math.lcm(*self.system.series_periods)):
            raise MetachaosError(f"the series repeat every {repeats} generations; give a multiple as the period")
        if self.system.is_random.any():
            raise MetachaosError("a model with random draws has no cycles; remove them, or multiply them by 0")
        self.generations = scenario.end + np.arange(self.period)

    def require(self, guess: Guess) -> Cycle:
        """The cycle near a user's guess, or an error."""
        cycle = self.from_guess(guess)
        if cycle is None:
            problem = f"no cycle of period {self.period} was found near the guess"
            also = ", and give a multiple of the period of the formulas' t" if self.system.has_time else ""
            raise MetachaosError(f"{problem}; start from a simulated state{also}")
        return cycle

    def from_guess(self, guess: Guess) -> Cycle | None:
        """The cycle near a user's guess, or None."""
        densities = self.densities(guess)
        if densities.size > self.slots:
            return self.cycle(self.solve(densities.reshape(self.period, self.slots)))
        orbit = iterated(self.system, np.full(self.slots, densities.ravel()), self.generations)
        return self.cycle(self.solve(orbit, from_first=True)) or self.cycle(self.solve(orbit))

    def solve(self, states: np.ndarray, predicted: bool = False, from_first: bool = False) -> Solution | None:
        """The closed orbit near some states. It may go round a shorter cycle several times."""
        solution = closed_orbit(self.system, states, self.generations, predicted, from_first)
        if solution is not None and self.system.has_time and not self.lasts(self.system, solution.states):
            return None
        return solution

    def lasts(self, system: System, orbit: np.ndarray) -> bool:
        """Whether an orbit also closes in the following periods, as it does if the formulas repeat."""
        states = np.tile(orbit, (_LASTING_LAPS, 1))
        images = system.step(states.T, self.generations[0] + np.arange(len(states))).T
        return bool(abs(images - np.roll(states, -1, axis=0)).max() <= BLUR * abs(states).max())

    @property
    def shorter_periods(self) -> list[int]:
        """The divisors of the period that the control allows."""
        if self.system.has_time:  # the multipliers need the period of the formulas, also if the states have less
            return []
        return [period for period in range(self.forcing, self.period, self.forcing) if self.period % period == 0]

    def is_shorter(self, solution: Solution) -> bool:
        """Whether a closed orbit has one of the shorter periods."""
        return any(solution.repeats_after(period) for period in self.shorter_periods)

    def cycle(self, solution: Solution | None) -> Cycle | None:
        """A closed orbit with its multipliers, if it has exactly the period."""
        if solution is None or self.is_shorter(solution):
            return None
        return Cycle(solution.states, multipliers_of(self.system, solution.states, self.generations))

    def densities(self, guess: Guess) -> np.ndarray:
        """A user's guess as numbers."""
        try:
            densities = np.array(_by_name(guess, self.system.state) if isinstance(guess, Mapping) else guess, float)
        except MetachaosError:
            raise
        except (TypeError, ValueError):
            raise MetachaosError("the guess is not made of numbers; give a density, or a list of them") from None
        if densities.size not in (1, self.slots, self.period * self.slots):
            raise MetachaosError(f"the guess has {densities.size} densities; give one, or {self.slots}")
        if not np.isfinite(densities).all():
            raise MetachaosError("the guess is not finite; give a density, or a list of them")
        return self.system.state.allowed(densities)
