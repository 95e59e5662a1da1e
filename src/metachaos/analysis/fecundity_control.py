"""Which constants of the fecundity control hold a population at its equilibrium (Doebeli 1993, eq 2-5)."""

import math
from dataclasses import dataclass

import numpy as np

from metachaos.analysis.cycles import system_of
from metachaos.errors import MetachaosError
from metachaos.model import roots
from metachaos.scenario.scenario import Scenario


@dataclass(frozen=True)
class ControlBand:
    """The control lambda_t = lambda_0 - c (N - N*), linearised at the equilibrium of any growth law."""

    #: lambda_0, the fitness at zero density.
    fecundity: float
    #: N*.
    equilibrium: float
    #: The multiplier of a small deviation from N* without control.
    slope: float

    def constant(self, multiplier: float) -> float:
        """The c under which a small deviation has this multiplier (eq 4, with dF/dlambda = N* / lambda_0)."""
        return (self.slope - multiplier) * self.fecundity / self.equilibrium

    @property
    def lowest(self) -> float:
        """The lower end of the open band of eq 5."""
        return self.constant(1)

    @property
    def optimal(self) -> float:
        """The c that removes a small deviation in one generation."""
        return self.constant(0)

    @property
    def highest(self) -> float:
        """The upper end of the open band of eq 5."""
        return self.constant(-1)

    @property
    def highest_one_sided(self) -> float:
        """The upper end if the control acts only above N*.

        An overshoot is then followed by a step without control, so multiplier times slope must be below 1.
        """
        return self.constant(1 / self.slope) if self.slope < 0 else math.inf


def control_band(scenario: Scenario, *, mutant: bool = False, patch: int = 0, run: int = 0) -> ControlBand:
    """The band for the resident's growth law, or the mutant's, in one patch on its own. No control need be set."""
    if mutant and not scenario.model.mutant:
        raise MetachaosError("the scenario has no mutant; add one, or ask for the resident's band")
    for name, index, count in (("patch", patch, scenario.model.patches), ("run", run, scenario.runs)):
        if not 0 <= index < count:
            raise MetachaosError(f"there is no {name} {index}; count from 0 to {count - 1}")
    growth = system_of(scenario, run).phenotypes[mutant].growth
    with np.errstate(all="ignore"):
        equilibrium = roots.equilibrium(growth)
        fecundity, slope = (roots.offspring(growth, N).tangent for N in (np.zeros_like(equilibrium), equilibrium))
    values = (np.resize(value, scenario.model.patches)[patch] for value in (fecundity, equilibrium, slope))
    band = ControlBand(*map(float, values))
    if not band.equilibrium > 0:
        raise MetachaosError("the population has no positive equilibrium to aim at; check the growth parameters")
    if not 0 < band.fecundity < math.inf:
        raise MetachaosError("c has no scale, as the fitness at zero density is 0 or infinite; use a multiplier")
    return band
