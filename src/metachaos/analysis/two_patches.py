"""What Doebeli 1995 derives for the equilibrium of two patches that exchange offspring (eq 8)."""

import numpy as np
import pandas as pd

from metachaos.analysis.equilibria import find_equilibria
from metachaos.analysis.systems import exchange_system, in_patch, run_table
from metachaos.model import roots
from metachaos.model.bound import Bound
from metachaos.model.per_capita import PerCapita
from metachaos.scenario.scenario import Scenario


def source_sink(scenario: Scenario) -> pd.DataFrame:
    """The source-sink approximation (Doebeli 1995, eq 9-16) beside the exact equilibrium, for any growth law.

    It takes the first patch to be too crowded to reproduce, so that the second lives on the offspring that stay.
    The table of `find_equilibria` gains `approximate_x`, `approximate_y`, `approximate_eigenvalue` and
    `approximate_stable`. The numbers are NaN where too few stay for the source to persist.

    Args:
        scenario: Two patches with `exchange` dispersal, and any sweep.

    Example:
        >>> from metachaos import analysis, load
        >>> table = analysis.source_sink(load("doebeli1995_fig2c").replace({"dispersal.d2": 0.8}))
        >>> table[["x", "approximate_x", "y", "approximate_y"]].round(1)
              x  approximate_x    y  approximate_y
        0  36.6           34.9  8.9            8.7
    """
    system = exchange_system(scenario)
    growth, d2 = system.growth, system.dispersal.values["d"][-1:]
    staying = "_".join(["staying", *growth.values])  # longer than the name of any parameter, and so not one of them
    source = Bound(PerCapita(f"{staying} * ({roots.steady_formula(growth)})"), {**growth.values, staying: 1 - d2})
    with np.errstate(all="ignore"):
        y = roots.equilibrium(source)
        x = d2 * roots.offspring(growth, y).value
        eigenvalue = in_patch(roots.offspring(source, y).tangent, 1)
    approximation = run_table(
        scenario,
        approximate_x=in_patch(x, 1),
        approximate_y=in_patch(y, 1),
        approximate_eigenvalue=eigenvalue,
        approximate_stable=abs(eigenvalue) < 1,
    )
    return find_equilibria(scenario).assign(**approximation)


def selection_gradient(scenario: Scenario) -> pd.DataFrame:
    """Selection on the dispersal rates of a resident at its equilibrium (Doebeli 1995, eq 24-28).

    The table of `find_equilibria` gains the fitnesses `w` and `v` in the two patches, the derivatives `gradient_d1`
    and `gradient_d2` of a rare mutant's growth factor, and `ess_d2`, the d2 on the line of eq 28 for this d1.
    The derivatives are eq 26 without its divisor 4. They describe selection where the equilibrium is `stable`.

    Args:
        scenario: Two patches with `exchange` dispersal, and any sweep.

    Example:
        Between equal patches, selection favours equal rates.

        >>> from metachaos import analysis, load
        >>> table = analysis.selection_gradient(load("doebeli1995_fig2c").replace({"dispersal.d2": 0.8}))
        >>> table[["stable", "gradient_d2", "ess_d2"]].round(2)
           stable  gradient_d2  ess_d2
        0    True        -4.65    0.12
    """
    system = exchange_system(scenario)
    growth = system.growth
    d1, d2 = (in_patch(system.dispersal.values["d"], patch) for patch in (0, 1))
    table = find_equilibria(scenario)
    state = table[["x", "y"]].to_numpy().T
    with np.errstate(all="ignore"):
        w, v = roots.offspring(growth, state).value / state
        gap = 2 - (1 - d1) * w - (1 - d2) * v
        gradients = {"gradient_d1": w * (v - 1) / gap, "gradient_d2": v * (w - 1) / gap}
        alone = roots.equilibrium(growth)
        ess_d2 = d1 * in_patch(alone, 0) / in_patch(alone, 1)
    return table.assign(**run_table(scenario, w=w, v=v, **gradients, ess_d2=ess_d2))
