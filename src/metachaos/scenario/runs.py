"""How runs are numbered: by case, then by each swept parameter in alphabetical order, then by replicate."""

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


def _taken(values: list[float], index: np.ndarray) -> np.ndarray:
    """Only the stretch that is needed becomes an array, so a batch costs the same in a sweep of any length."""
    low = index.min()
    return np.array(values[low : index.max() + 1])[index - low]
