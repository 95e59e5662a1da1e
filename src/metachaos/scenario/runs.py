"""The runs of a scenario, numbered by case, then by each swept parameter in alphabetical order, then by replicate."""

import numpy as np

from metachaos.scenario.scenario import Scenario


def swept_values(scenario: Scenario, runs: np.ndarray) -> dict[str, np.ndarray]:
    """The value of each varying parameter in some runs."""
    values, point = {}, runs // scenario.replicates
    for name, axis in reversed(scenario.sweep.items()):
        point, index = np.divmod(point, len(axis))
        values[name] = _taken(axis.values, index)
    values |= {name: _taken(listed, point) for name, listed in scenario.cases.items()}
    return {name: values[name] for name in scenario.swept}


def as_replicates(scenario: Scenario, runs: int) -> Scenario:
    """The scenario with so many runs and nothing swept, for a caller that gives each run its values itself."""
    return scenario.model_copy(update={"sweep": {}, "cases": {}, "replicates": runs})


def from_initial(scenario: Scenario) -> Scenario:
    """The scenario that starts at its `initial`, and so looks for no equilibrium to start at."""
    return scenario.model_copy(update={"start_at_stable_equilibrium": False})


def _taken(values: list[float], index: np.ndarray) -> np.ndarray:
    """Only the stretch that is needed becomes an array, so a batch costs the same in a sweep of any length."""
    low = index.min()
    return np.array(values[low : index.max() + 1])[index - low]
