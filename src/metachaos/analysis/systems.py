"""From a scenario to the equations that an analysis works on, and from its numbers to a table of runs."""

import numpy as np
import pandas as pd

from metachaos.analysis.checks import require_one_density, run_number
from metachaos.engine.measure import measure_runs
from metachaos.errors import MetachaosError
from metachaos.model.bound import Bound
from metachaos.model.dispersal import Exchange
from metachaos.model.per_capita import PerCapita
from metachaos.model.system import System
from metachaos.scenario.problem import problem_of
from metachaos.scenario.runs import from_initial, swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.settings import Store


def system_of(scenario: Scenario, run: int | None = 0) -> System:
    """The map of one run of a scenario, or with None of all."""
    runs = np.arange(scenario.runs) if run is None else np.array([run_number(scenario, run)])
    return problem_of(from_initial(scenario), runs).system


def resident_system(scenario: Scenario) -> System:
    """The map of all runs, without mutant, control or noise."""
    require_one_density(scenario)
    return system_of(scenario, None).free_resident()


def exchange_system(scenario: Scenario) -> System:
    """The resident's map, which must be eq 8 of Doebeli 1995."""
    require_one_density(scenario)
    if not isinstance(scenario.model.dispersal, Exchange):
        kind = scenario["dispersal.kind"]
        raise MetachaosError(f"this analysis is for two patches with exchange dispersal, not {kind}")
    return resident_system(scenario)


def dispersal_system(scenario: Scenario, run: int) -> System:
    """The map of one run in which the resident does nothing but disperse."""
    system = system_of(scenario, run)
    return System.free(system.patches, Bound(PerCapita("1"), {}), system.dispersal, system.weights[0])


def whole_orbit(scenario: Scenario, run: int, first: int, densities: bool = True) -> dict[str, np.ndarray]:
    """The trajectory's columns for one run, from generation `first` to the end, whatever the scenario stores."""
    length = scenario.end - first
    store = Store.read({"generations": length, "densities": length if densities else 0})
    stored = scenario.model_copy(update={"transient": first, "generations": length, "store": store})
    return measure_runs(stored, np.array([run_number(scenario, run)]))[1]


def orbit_states(scenario: Scenario, run: int, first: int) -> np.ndarray:
    """The states of one run from generation `first` to the end, as [generation, slot]."""
    orbit = whole_orbit(scenario, run, first)
    return np.column_stack([orbit[column] for column in scenario.model.state.columns])


def in_patch(values: np.ndarray, patch: int) -> np.ndarray:
    """One patch's row of an array [patches or 1, runs or 1]."""
    return values[patch] if len(values) > 1 else values[0]


def run_table(scenario: Scenario, **columns: np.ndarray) -> pd.DataFrame:
    """One row per run: `run`, the swept values, and some columns."""
    runs = np.arange(scenario.runs)
    filled = {name: np.broadcast_to(column, runs.shape) for name, column in columns.items()}
    return pd.DataFrame({"run": runs, **swept_values(scenario, runs), **filled})
