"""Design a control that adjusts the two dispersal rates (Doebeli 1995, eq 19-21)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from metachaos.analysis.equilibria import find_equilibria
from metachaos.analysis.systems import exchange_system
from metachaos.errors import MetachaosError
from metachaos.model import roots
from metachaos.model.dispersal import exchange
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario

_DEGENERATE = 1e8  # condition number beyond which the two gains do not act independently


@dataclass(frozen=True)
class LinearControl:
    """Two patches near their equilibrium (eq 19).

    Attributes:
        equilibrium: The densities (x*, y*) that the control aims at.
        A: The Jacobian there.
        B: Its columns B1 and B2 are the derivatives of the next state by d1 and d2.

    Example:
        >>> from metachaos import analysis, load
        >>> linear = analysis.linearise_control(load("doebeli1995_fig5"))
        >>> k1, k2 = linear.gains(0.5, -0.25)
        >>> print(linear.radius(k1, k2).round(6))
        0.5
    """

    equilibrium: np.ndarray
    A: np.ndarray
    B: np.ndarray

    def controlled(self, k1: ArrayLike, k2: ArrayLike) -> np.ndarray:
        """The matrix A - C of eq 21. Arrays of gains give an array of matrices."""
        gains = np.stack(np.broadcast_arrays(k1, k2), axis=-1)
        return self.A - self.B * gains[..., None, :]

    def radius(self, k1: ArrayLike, k2: ArrayLike) -> np.ndarray:
        """The spectral radius of A - C. The gains stabilise the equilibrium if it is below 1."""
        return abs(np.linalg.eigvals(self.controlled(k1, k2))).max(axis=-1)

    def gains(self, first: float = 0.0, second: float = 0.0) -> tuple[float, float]:
        """The (k1, k2) that give A - C these two eigenvalues. By default a small deviation is gone in two steps."""
        # B1 and B2 are parallel, so both the trace and the determinant are linear in the gains.
        probes = self.controlled([0, 1, 0], [0, 0, 1])
        invariants = np.array([np.trace(probes, axis1=1, axis2=2), np.linalg.det(probes)])
        effects = invariants[:, 1:] - invariants[:, :1]
        if np.linalg.cond(effects) > _DEGENERATE:
            problem = "dispersal cannot move both eigenvalues of this equilibrium"
            raise MetachaosError(f"{problem}; make the patches or their rates unequal")
        k1, k2 = np.linalg.solve(effects, np.array([first + second, first * second]) - invariants[:, 0])
        return float(k1), float(k2)


def linearise_control(scenario: Scenario) -> LinearControl:
    """Linearise the uncontrolled resident of a scenario's first run at the equilibrium of `find_equilibria`.

    Near it the next deviation is A times the present one, plus B times the changes of the rates (Doebeli 1995, eq 19).

    Args:
        scenario: Two patches with `exchange` dispersal.

    Example:
        >>> from metachaos import analysis, load
        >>> linear = analysis.linearise_control(load("doebeli1995_fig5"))
        >>> print(linear.equilibrium.round(2), linear.radius(0, 0).round(2))
        [9.92 9.22] 2.58
    """
    first = {name: column[0] for name, column in swept_values(scenario, np.array([0])).items()}
    scenario = scenario.replace(first, replicates=1)
    system = exchange_system(scenario)
    state = find_equilibria(scenario)[["x", "y"]].to_numpy().T
    if np.isnan(state).any():
        raise MetachaosError("no positive equilibrium was found to aim at; check the growth parameters")
    f, g = roots.offspring(system.phenotypes[0].growth, state).value[:, 0]
    d1, d2 = np.eye(2)  # eq 8 is linear in the rates, so a step of 1 in each gives its derivative
    B = np.array(exchange(f, g, d1, d2)) - np.array(exchange(f, g, 0 * d1, 0 * d2))
    return LinearControl(state[:, 0], system.jacobian(state)[0], B)
