"""From a scenario to the numbers in the equations, for any set of its runs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from metachaos.errors import ScenarioError
from metachaos.model import roots
from metachaos.model.equations import equations_of
from metachaos.model.model import free_resident
from metachaos.model.part import grid
from metachaos.model.system import Arrival, System
from metachaos.scenario.changes import with_values
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.start import first_state

_OF_THE_START = 1e-3
_ROUNDING = 1e-14  # of a formula such as 1 - (1 + P)**-k at 0


class Setup(NamedTuple):
    """Some runs of a scenario, ready to simulate. Arrays have the run as their last axis."""

    system: System
    initial: np.ndarray  # [slots, runs], before the mutant arrives
    arrival: Arrival | None

    @property
    def forcing(self) -> np.ndarray:
        """The longest period of a scheduled control in each run, or 0."""
        return self._largest(list(self._scheduled("period")))

    @property
    def noisy(self) -> np.ndarray:
        """Whether noise or a draw matters in each run."""
        return np.broadcast_to(self.system.is_random, self.initial.shape[1])

    @property
    def least_scale(self) -> np.ndarray:
        """The least size that relative tolerances refer to. Signed values may settle on 0, which has no size."""
        if not self.system.state.signed:
            return np.zeros(self.initial.shape[1])
        start = abs(self.initial).max(axis=0)
        return _OF_THE_START * np.where(start > 0, start, 1.0)

    def last_event(self, end: int, *, with_arrival: bool) -> np.ndarray:
        """The generation of each run's last scheduled change before the end, or 0."""
        events = list(self._scheduled("starts"))
        if self.arrival and with_arrival:
            events.append(self.arrival.generation[0])
        return self._largest([np.where(event < end, event, 0) for event in events])

    def _scheduled(self, name: str) -> Iterator[np.ndarray]:
        for phenotype in self.system.phenotypes:
            if name in phenotype.control.values:
                yield phenotype.control.values[name][0]

    def _largest(self, values: list[np.ndarray]) -> np.ndarray:
        return np.max(np.broadcast_arrays(np.zeros(self.initial.shape[1]), *values), axis=0).astype(np.int64)


def setup(scenario: Scenario, runs: np.ndarray) -> Setup:
    """Put each run's swept values in place, and derive what follows from them."""
    values = {"model": scenario.model.data(), "initial": scenario.get("initial")}
    values = with_values(values, swept_values(scenario, runs))
    with np.errstate(all="ignore"):
        system = scenario.model.bind(values["model"], scenario.seed, runs)
        initial = first_state(values["initial"], system.state, scenario.seed, runs)
        if scenario.start_at_stable_equilibrium:
            resident = initial[system.state.resident_slots]
            equilibrium, stable = roots.fixed_point(free_resident(system), resident)
            resident[:] = np.where(stable, equilibrium, resident)
    if scenario.measure.invader:
        _require_rare(system, initial, scenario.measure.invader)
    if not scenario.model.mutant:
        return Setup(system, initial, None)
    mutant = values["model"]["mutant"]
    return Setup(system, initial, Arrival(grid(mutant["arrives"]), grid(mutant["density"])))


def _require_rare(system: System, initial: np.ndarray, invaders: list[str]) -> None:
    """Invaders that are absent must stay so, or else they are never rare. Any state of the others will show it."""
    state = system.state
    if equations_of(system.phenotypes[0].growth.kind).has_steps_in(invaders):
        problem = "an invader of whole animals cannot be held rare"
        raise ScenarioError(f"{problem}; leave round, floor and poisson out of its formulas", ["measure", "invader"])
    rare = state.spread(np.isin(state.named_variables, invaders))
    following = system.step(np.where(rare[:, None], 0.0, abs(initial) + 0.1))
    if (arising := rare & (abs(following) > _ROUNDING).any(axis=1)).any():
        name = state.named_variables[arising.argmax() // state.patches]
        fix = "list all stages of the invader, and let none of them immigrate"
        raise ScenarioError(f"{name} arises even if the invader is absent; {fix}", ["measure", "invader"])
