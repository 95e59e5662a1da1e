"""What Doebeli 1995 derives for the equilibrium of two patches that exchange offspring (eq 8)."""

import numpy as np
import pandas as pd

from metachaos.analysis.equilibria import find_equilibria, resident_system, run_table
from metachaos.errors import MetachaosError
from metachaos.model import roots
from metachaos.model.equations import Part
from metachaos.model.system import System
from metachaos.scenario.scenario import Scenario


def exchange_system(scenario: Scenario) -> System:
    """The resident's map, which must be eq 8."""
    if (kind := scenario["dispersal.kind"]) != "exchange":
        raise MetachaosError(f"this analysis is for two patches with exchange dispersal, not {kind}")
    return resident_system(scenario)


def source_sink(scenario: Scenario) -> pd.DataFrame:
    """The source-sink approximation (Doebeli 1995, eq 9-16) beside the exact equilibrium, for any growth law.

    It takes the first patch to be too crowded to reproduce, so that the second lives on the offspring that stay.
    The table of `find_equilibria` gains `approximate_x`, `approximate_y`, `approximate_eigenvalue` and
    `approximate_stable`. The numbers are NaN where too few stay for the source to persist.
    """
    growth, dispersal, *_ = exchange_system(scenario).phenotypes[0]
    d2 = dispersal.values["d"][1:]
    source = Part(f"staying_share * ({growth.kind})", {**growth.values, "staying_share": 1 - d2})
    with np.errstate(all="ignore"):
        y = roots.equilibrium(source)
        x, eigenvalue = (d2 * roots.offspring(growth, y).value)[-1], roots.offspring(source, y).tangent[-1]
    approximate = {"x": x, "y": y[-1], "eigenvalue": eigenvalue, "stable": abs(eigenvalue) < 1}
    columns = {f"approximate_{name}": column for name, column in approximate.items()}
    return find_equilibria(scenario).assign(**run_table(scenario, **columns))


def selection_gradient(scenario: Scenario) -> pd.DataFrame:
    """Selection on the dispersal rates of a resident at its equilibrium (Doebeli 1995, eq 24-28).

    The table of `find_equilibria` gains the fitnesses `w` and `v` in the two patches, the derivatives `gradient_d1`
    and `gradient_d2` of a rare mutant's growth factor, and `ess_d2`, the d2 on the line of eq 28 for this d1.
    The derivatives are eq 26 without its divisor 4. They describe selection where the equilibrium is `stable`.
    """
    growth, dispersal, *_ = exchange_system(scenario).phenotypes[0]
    table, (d1, d2) = find_equilibria(scenario), dispersal.values["d"]
    state = table[["x", "y"]].to_numpy().T
    with np.errstate(all="ignore"):
        w, v = roots.offspring(growth, state).value / state
        alone, gap = roots.equilibrium(growth), 2 - (1 - d1) * w - (1 - d2) * v
        gradients = {"gradient_d1": w * (v - 1) / gap, "gradient_d2": v * (w - 1) / gap}
        return table.assign(**run_table(scenario, w=w, v=v, **gradients, ess_d2=d1 * alone[0] / alone[-1]))
