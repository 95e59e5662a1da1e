"""Dispersal as a matrix."""

import numpy as np

from metachaos.analysis.systems import dispersal_system
from metachaos.errors import MetachaosError
from metachaos.reading import limits
from metachaos.scenario.scenario import Scenario


def dispersal_matrix(scenario: Scenario, run: int = 0) -> np.ndarray:
    """The resident's dispersal in one run, without control, as an array [target, source].

    Entry [i, j] is the fraction of the offspring of patch j that ends up in patch i. What a column lacks of 1 is lost.

    Args:
        scenario: Its dispersal must move fixed fractions after growth.
        run: The run whose swept values are used.

    Example:
        >>> from metachaos import analysis, load
        >>> two = load("doebeli1995_fig3a").replace({"dispersal.d1": 0.1, "dispersal.d2": 0.3})
        >>> analysis.dispersal_matrix(two).tolist()
        [[0.9, 0.3], [0.1, 0.7]]
    """
    if not scenario.model.dispersal.has_matrix:
        kind = scenario["dispersal.kind"]
        raise MetachaosError(f"{kind} dispersal has no matrix, because it does not move fixed fractions after growth")
    if any(isinstance(scenario.get(f"dispersal.{rate}"), dict) for rate in scenario.model.dispersal.rates()):
        raise MetachaosError("the rates are given by variable, so each has a matrix of its own; replace them by one's")
    if scenario.model.patches > limits.DISPERSAL_MATRIX:
        raise MetachaosError(f"a whole matrix has a limit of {limits.DISPERSAL_MATRIX:,} patches; use fewer")
    return dispersal_system(scenario, run).step(np.eye(scenario.model.patches))
