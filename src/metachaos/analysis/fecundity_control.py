"""Which constants of the fecundity control hold a population at its equilibrium (Doebeli 1993, eq 2-5)."""

import math
from dataclasses import dataclass

import numpy as np

from metachaos.analysis.checks import patch_number, require_one_density
from metachaos.analysis.systems import in_patch, system_of
from metachaos.errors import MetachaosError
from metachaos.model import roots
from metachaos.model.state import MUTANT, RESIDENT
from metachaos.scenario.scenario import Scenario


@dataclass(frozen=True)
class ControlBand:
    """The control lambda_t = lambda_0 - c (N - N*), linearised at the equilibrium of any growth law.

    Under the control a small deviation has the multiplier slope - c N* / lambda_0 (Doebeli 1993, eq 4).

    Attributes:
        fecundity: lambda_0, the fitness at zero density.
        equilibrium: N*.
        slope: The multiplier of a small deviation from N* without control.

    Example:
        >>> from metachaos.analysis import ControlBand
        >>> band = ControlBand(fecundity=20.0, equilibrium=0.5, slope=-2.0)
        >>> band.lowest, band.optimal, band.highest
        (-120.0, -80.0, -40.0)
    """

    fecundity: float
    equilibrium: float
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
    """The constants of the control that stabilise the equilibrium, for any growth law (Doebeli 1993, eq 5).

    Args:
        scenario: Only its growth law is used, in one patch on its own. No control need be set.
        mutant: Whether to use the mutant's law instead of the resident's.
        patch: The patch whose growth parameters are used.
        run: The run whose swept values are used.

    Example:
        For Ricker's map the optimal constant is (1 - r) q exp(r) / r.

        >>> from metachaos import Scenario, analysis
        >>> growth = {"law": "ricker", "r": 3, "q": 5}
        >>> ricker = Scenario.from_dict({"model": {"growth": growth}, "initial": 0.3, "generations": 100})
        >>> round(analysis.control_band(ricker).optimal, 2)
        -66.95
    """
    if mutant and not scenario.model.mutant:
        raise MetachaosError("the scenario has no mutant; add one, or ask for the resident's band")
    patch = patch_number(scenario, patch)
    require_one_density(scenario)
    growth = system_of(scenario, run).stages.growth[MUTANT if mutant else RESIDENT]
    with np.errstate(all="ignore"):
        equilibrium = roots.equilibrium(growth)
        fecundity = roots.offspring(growth, np.zeros_like(equilibrium)).tangent
        slope = roots.offspring(growth, equilibrium).tangent
    band = ControlBand(*(in_patch(values, patch).item() for values in (fecundity, equilibrium, slope)))
    if not band.equilibrium > 0:
        raise MetachaosError("the population has no positive equilibrium to aim at; check the growth parameters")
    if not 0 < band.fecundity < math.inf:
        raise MetachaosError("c has no scale, as the fitness at zero density is 0 or infinite; use a multiplier")
    return band
