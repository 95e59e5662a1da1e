"""From a scenario to the numbers in the equations, for any set of its runs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from metachaos.errors import ScenarioError
from metachaos.model import roots
from metachaos.model.binding import bind
from metachaos.model.bound import grid
from metachaos.model.mutant import Arrival
from metachaos.model.randomness import plainly_stay_absent
from metachaos.model.series import joint_period
from metachaos.model.stages import Address
from metachaos.model.system import System, of_runs
from metachaos.scenario.changes import with_values
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.start import first_state
from metachaos.tracer.number import ROUNDING

_OF_THE_START = 1e-3


@dataclass(frozen=True)
class Problem:
    """Some runs, ready to simulate: their map and their start. Arrays have the run as their last axis."""

    runs: np.ndarray  # their numbers
    system: System
    initial: np.ndarray  # [slots, runs]
    arrival: Arrival | None

    def of_runs(self, some: np.ndarray) -> "Problem":
        """Some of the runs, by their places among these."""
        arrival = Arrival._make(of_runs(values, some) for values in self.arrival) if self.arrival else None
        return Problem(self.runs[some], self.system.of_runs(some), self.initial[:, some], arrival)

    def starting(self, initial: np.ndarray) -> "Problem":
        """The same runs from other states."""
        return replace(self, initial=initial)

    def without_chance(self) -> "Problem":
        """The same runs without noise, and with each draw at its mean."""
        return replace(self, system=self.system.without_chance())

    def before(self, end: int) -> "Problem":
        """Without the events from some generation on. A run ends on one side of each, and is judged there."""

        def cut(generation: np.ndarray) -> np.ndarray:
            return np.where(generation < end, generation, np.inf)

        events = self._events()
        stages = self.system.stages.converted(lambda place, value: cut(value) if place in events else value)
        arrival = self.arrival._replace(generation=cut(self.arrival.generation)) if self.arrival else None
        return replace(self, system=replace(self.system, stages=stages), arrival=arrival)

    @property
    def last_event(self) -> np.ndarray:
        """The generation by which each run's mutant has arrived and its controls have started, or 0."""
        generations = list(self._events().values())
        if self.arrival:
            generations.append(self.arrival.generation)
        return self._largest(np.where(generation < np.inf, generation, 0) for generation in generations)

    @property
    def forcing(self) -> np.ndarray:
        """The longest period of a scheduled control, or of the repeating series together, in each run. Or else 0."""
        controls = self.system.stages.control
        scheduled = self._largest(one.values[one.equation.schedule] for one in controls if one.equation.schedule)
        return np.maximum(scheduled, joint_period(self.system.series_periods))

    @property
    def noisy(self) -> np.ndarray:
        """Whether noise or a draw matters in each run."""
        return np.broadcast_to(self.system.is_random, len(self.runs))

    @property
    def least_scale(self) -> np.ndarray:
        """The least size that relative tolerances refer to. Signed values may settle on 0, which has no size."""
        if not self.system.state.signed:
            return np.zeros(len(self.runs))
        start = abs(self.initial).max(axis=0)
        return _OF_THE_START * np.where(start > 0, start, 1.0)

    def _events(self) -> dict[Address, np.ndarray]:
        events: dict[Address, np.ndarray] = {}
        for field, control in enumerate(self.system.stages.control):
            events |= {Address("control", field, name): control.values[name] for name in control.equation.events}
        return events

    def _largest(self, parameters: Iterable[np.ndarray]) -> np.ndarray:
        largest = np.zeros(len(self.runs))
        for parameter in parameters:
            largest = np.maximum(largest, parameter.max(axis=0))
        return largest.astype(np.int64)


def problem_of(scenario: Scenario, runs: np.ndarray, swept: Mapping[str, np.ndarray] | None = None) -> Problem:
    """Put each run's swept values in place, or else those that are given, and derive what follows from them."""
    data = {"model": scenario.model.data(), "initial": scenario.get("initial")}
    data = with_values(data, swept_values(scenario, runs) if swept is None else swept)
    with np.errstate(all="ignore"):
        system = bind(scenario.model, data["model"], scenario.seed, runs)
        initial = first_state(data["initial"], system.state, scenario.seed, runs)
        if scenario.start_at_stable_equilibrium:
            resident = initial[system.state.resident_slots]
            equilibrium, stable = roots.fixed_point(system.free_resident(), resident)
            resident[:] = np.where(stable, equilibrium, resident)
    if scenario.measure.invader:
        _require_rare(system, initial, scenario.measure.invader)
    if not scenario.model.mutant:
        return Problem(runs, system, initial, None)
    mutant = data["model"]["mutant"]
    return Problem(runs, system, initial, Arrival(grid(mutant["arrives"]), grid(mutant["density"])))


def _require_rare(system: System, initial: np.ndarray, invaders: list[str]) -> None:
    """Invaders that are absent must stay so, or else they are never rare. Any state of the others will show it."""
    state = system.state
    if system.growth.equation.formulas.has_steps_in(invaders):
        problem = "an invader of whole animals cannot be held rare"
        raise ScenarioError(
            f"{problem}; leave rounding, poisson and binomial out of its formulas", ["measure", "invader"]
        )
    if system.is_closed and plainly_stay_absent(system.growth.equation.formulas, invaders):
        return  # which saves validation from loading the compiler
    rare = state.spread(np.isin(state.variables, invaders))
    following = system.step(np.where(rare[:, None], 0.0, abs(initial) + 0.1))
    arising = rare & (abs(following) > ROUNDING).any(axis=1)  # a formula such as 1 - (1 + P)**-k is rounded at 0
    if arising.any():
        name = state.variables[arising.argmax() // state.patches]
        fix = "list all stages of the invader, and let none of them immigrate"
        raise ScenarioError(f"{name} arises even if the invader is absent; {fix}", ["measure", "invader"])
