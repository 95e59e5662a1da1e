"""The equilibria of one or two patches, for all runs of a scenario at once."""

import numpy as np
import pandas as pd

from metachaos.analysis.checks import patch_number
from metachaos.analysis.systems import in_patch, resident_system, run_table
from metachaos.errors import MetachaosError
from metachaos.model import roots
from metachaos.scenario.scenario import Scenario

_STEP = 1e-5  # relative step of the central difference of two exact slopes


def find_equilibria(scenario: Scenario) -> pd.DataFrame:
    """A positive equilibrium of the uncontrolled resident in one or two patches, stable or not.

    One row per run: the densities `x` (and `y`), their `total`, the spectral `radius` of the Jacobian, and `stable`.
    The search starts from the patches' own equilibria, and gives NaN if it fails. Two patches can have further
    equilibria, above all when both rates are high; `find_cycle` finds those.

    Args:
        scenario: One or two patches, with any sweep. Its control, mutant and noise are left out.

    Example:
        Ricker's map has the equilibrium r / q, with the slope 1 - r.

        >>> from metachaos import Scenario, analysis
        >>> growth = {"law": "ricker", "r": 3, "q": 5}
        >>> ricker = Scenario.from_dict({"model": {"growth": growth}, "initial": 0.3, "generations": 100})
        >>> analysis.find_equilibria(ricker.replace(sweep={"growth.r": [1.5, 3]}))
           run  growth.r    x  total  radius  stable
        0    0       1.5  0.3    0.3     0.5    True
        1    1       3.0  0.6    0.6     2.0   False
    """
    if scenario.model.patches > 2:
        raise MetachaosError("equilibria are tabulated for one or two patches; use find_cycle for more")
    system = resident_system(scenario)
    with np.errstate(all="ignore"):
        alone = np.broadcast_to(roots.equilibrium(system.growth), (system.patches, scenario.runs))
        state, stable = roots.fixed_point(system, np.nan_to_num(alone, nan=1.0))
    jacobians = system.jacobian(state)
    found = np.isfinite(jacobians).all(axis=(1, 2)) & np.isfinite(state[0])
    radius = np.full(scenario.runs, np.nan)
    radius[found] = abs(np.linalg.eigvals(jacobians[found])).max(axis=1)
    densities = dict(zip("xy", state, strict=False))
    return run_table(scenario, **densities, total=state.sum(axis=0), radius=radius, stable=stable)


def inflection_rule(scenario: Scenario, patch: int = 0) -> pd.DataFrame:
    """Whether a little immigration would destabilise a patch on its own (Doebeli 1995, eq 3-4).

    One row per run: the patch's `equilibrium`, the `slope` and `curvature` of its growth map f there, and
    `steepens`, which is true if immigration raises the modulus of the slope. On the falling side of a humped map,
    that is where the equilibrium lies left of the inflection point.

    Args:
        scenario: Only the resident's growth law is used, in each run of any sweep.
        patch: The patch whose growth parameters are used.

    Example:
        >>> from metachaos import Scenario, analysis
        >>> growth = {"law": "ricker", "r": 3, "q": 5}
        >>> ricker = Scenario.from_dict({"model": {"growth": growth}, "initial": 0.3, "generations": 100})
        >>> analysis.inflection_rule(ricker).round(6)
           run  equilibrium  slope  curvature  steepens
        0    0          0.6   -2.0        5.0     False
    """
    patch = patch_number(scenario, patch)
    growth = resident_system(scenario).growth
    with np.errstate(all="ignore"):
        densities = roots.equilibrium(growth)
        below, slope, above = (
            in_patch(roots.offspring(growth, densities * (1 + step)).tangent, patch) for step in (-_STEP, 0, _STEP)
        )
    equilibrium = in_patch(densities, patch)
    curvature = (above - below) / (2 * _STEP * equilibrium)
    steepens = slope * curvature > 0
    return run_table(scenario, equilibrium=equilibrium, slope=slope, curvature=curvature, steepens=steepens)
