"""From a scenario to the numbers in the equations, for any set of its runs."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from metachaos.model import roots
from metachaos.model.draws import Purpose
from metachaos.model.model import free_resident
from metachaos.model.part import grid
from metachaos.model.system import Arrival, System
from metachaos.reading.merge import assigned
from metachaos.scenario.names import full_key
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.tracer import random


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
        """Whether each run has any noise."""
        noise = self.system.phenotypes[0].noise
        return np.broadcast_to(noise.kind and noise.values["sigma"][0] > 0, self.initial.shape[1])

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
    for name, swept in swept_values(scenario, runs).items():
        values = assigned(values, full_key(name), swept)
    with np.errstate(all="ignore"):
        system = scenario.model.bind(values["model"], scenario.seed, runs)
        initial = _initial(values["initial"], scenario, runs)
        if scenario.start_at_stable_equilibrium:
            equilibrium, stable = roots.fixed_point(free_resident(system), initial)
            initial = np.where(stable, equilibrium, initial)
    if not scenario.model.mutant:
        return Setup(system, initial, None)
    mutant = values["model"]["mutant"]
    arrival = Arrival(grid(mutant["arrives"]), grid(mutant["density"]))
    return Setup(system, np.vstack([initial, np.zeros_like(initial)]), arrival)


def _initial(initial: object, scenario: Scenario, runs: np.ndarray) -> np.ndarray:
    patches = scenario.model.patches
    if not isinstance(initial, Mapping):
        return np.broadcast_to(grid(initial), (patches, len(runs))).copy()
    low, high = initial["uniform"]
    return low + (high - low) * random.uniform(random.keys(scenario.seed, Purpose.INITIAL, runs, patches))
