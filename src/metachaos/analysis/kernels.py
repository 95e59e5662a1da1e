"""Dispersal as a matrix."""

import numpy as np

from metachaos.analysis.cycles import system_of
from metachaos.errors import MetachaosError
from metachaos.model.equations import Part, Phenotype
from metachaos.model.system import System
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.setup import NOTHING

_WITHOUT_MATRIX = ("immigration", "constant_emigration", "staggered")


def dispersal_matrix(scenario: Scenario, run: int = 0) -> np.ndarray:
    """The resident's dispersal in one run, without control, as an array [target, source].

    Entry [i, j] is the fraction of the offspring of patch j that ends up in patch i. What a column lacks of 1 is lost.
    """
    if (kind := scenario["dispersal.kind"]) in _WITHOUT_MATRIX:
        raise MetachaosError(f"{kind} dispersal has no matrix, because it does not move fixed fractions after growth")
    if not 0 <= run < scenario.runs:
        raise MetachaosError(f"there is no run {run}; choose one from 0 to {scenario.runs - 1}")
    system = system_of(scenario, run)
    only_moves = Phenotype(Part("1", {}), system.phenotypes[0].dispersal, NOTHING, NOTHING)
    return System(system.patches, [only_moves], system.weights[:1]).step(np.eye(system.patches))
