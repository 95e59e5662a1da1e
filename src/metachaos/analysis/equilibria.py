"""The equilibria of one or two patches, for all runs of a scenario at once."""

import numpy as np
import pandas as pd

from metachaos.analysis.cycles import system_of
from metachaos.errors import MetachaosError
from metachaos.model import roots
from metachaos.model.system import System
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.setup import NOTHING

_STEP = 1e-5  # relative step of the central difference of two exact slopes


def resident_system(scenario: Scenario) -> System:
    """The map of all runs, without mutant, control or noise."""
    system = system_of(scenario, np.arange(scenario.runs))
    resident = system.phenotypes[0]._replace(control=NOTHING, noise=NOTHING)
    return System(system.patches, [resident], system.weights[:1])


def run_table(scenario: Scenario, **columns: np.ndarray) -> pd.DataFrame:
    """One row per run: `run`, the swept values, and some columns."""
    runs = np.arange(scenario.runs)
    filled = {name: np.broadcast_to(column, runs.shape) for name, column in columns.items()}
    return pd.DataFrame({"run": runs, **swept_values(scenario, runs), **filled})


def find_equilibria(scenario: Scenario) -> pd.DataFrame:
    """A positive equilibrium of the uncontrolled resident in one or two patches, stable or not.

    One row per run: the densities `x` (and `y`), their `total`, the spectral `radius` of the Jacobian, and `stable`.
    The search starts from the patches' own equilibria, and gives NaN if it fails. Two patches can have further
    equilibria, above all when both rates are high; `find_cycle` finds those.
    """
    if scenario.model.patches > 2:
        raise MetachaosError("equilibria are tabulated for one or two patches; use find_cycle for more")
    system = resident_system(scenario)
    with np.errstate(all="ignore"):
        alone = np.broadcast_to(roots.equilibrium(system.phenotypes[0].growth), (system.patches, scenario.runs))
        state, stable = roots.fixed_point(system, np.nan_to_num(alone, nan=1.0))
    jacobians = system.jacobian(state)
    found, radius = np.isfinite(jacobians).all(axis=(1, 2)) & np.isfinite(state[0]), np.full(scenario.runs, np.nan)
    radius[found] = abs(np.linalg.eigvals(jacobians[found])).max(axis=1)
    densities = dict(zip("xy", state, strict=False))
    return run_table(scenario, **densities, total=state.sum(axis=0), radius=radius, stable=stable)


def inflection_rule(scenario: Scenario, patch: int = 0) -> pd.DataFrame:
    """Whether a little immigration would destabilise a patch on its own (Doebeli 1995, eq 3-4).

    One row per run: the patch's `equilibrium`, the `slope` and `curvature` of its growth map f there, and
    `steepens`, which is true if immigration raises the modulus of the slope. On the falling side of a humped map,
    that is where the equilibrium lies left of the inflection point.
    """
    if not 0 <= patch < scenario.model.patches:
        raise MetachaosError(f"there is no patch {patch}; count from 0 to {scenario.model.patches - 1}")
    growth = resident_system(scenario).phenotypes[0].growth
    with np.errstate(all="ignore"):
        densities = roots.equilibrium(growth)
        slopes = [roots.offspring(growth, densities * (1 + step)).tangent for step in (-_STEP, 0, _STEP)]
    equilibrium, below, slope, above = (rows[min(patch, len(rows) - 1)] for rows in (densities, *slopes))
    curvature = (above - below) / (2 * _STEP * equilibrium)
    steepens = slope * curvature > 0
    return run_table(scenario, equilibrium=equilibrium, slope=slope, curvature=curvature, steepens=steepens)
