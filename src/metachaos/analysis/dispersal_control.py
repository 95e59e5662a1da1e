"""Design a control that adjusts the two dispersal rates (Doebeli 1995, eq 19-21)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from metachaos.analysis.cycles import find_cycle
from metachaos.analysis.equilibria import find_equilibria
from metachaos.analysis.systems import exchange_system
from metachaos.errors import MetachaosError
from metachaos.model import roots
from metachaos.model.dispersal import exchange
from metachaos.model.system import System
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
    return linearise_runs(scenario.replace(first, replicates=1))[0]


def linearise_runs(scenario: Scenario) -> list[LinearControl]:
    """`linearise_control` for each run of a scenario, in order. This is much faster than one call for each.

    Args:
        scenario: Two patches with `exchange` dispersal, and any sweep.

    Raises:
        MetachaosError: If a run has no positive equilibrium.

    Example:
        Without control, the equilibrium is stable only at the higher of these rates.

        >>> from metachaos import analysis, load
        >>> rates = load("doebeli1995_fig3a").replace(sweep={"dispersal.d2": [0.7, 0.8]})
        >>> [bool(linear.radius(0, 0) < 1) for linear in analysis.linearise_runs(rates)]
        [False, True]
    """
    system = exchange_system(scenario)
    states = find_equilibria(scenario)[["x", "y"]].to_numpy().T
    if np.isnan(states).any():
        raise MetachaosError("no positive equilibrium was found to aim at; check the growth parameters")
    return _linearised(system, states)


def _linearised(system: System, states: np.ndarray) -> list[LinearControl]:
    """Eq 19 at some states [patch, state]: the equilibria of several runs, or the points of one run's cycle."""
    offspring = roots.offspring(system.growth, states).value
    d1, d2 = np.eye(2)  # eq 8 is linear in the rates, so a step of 1 in each gives its derivative
    linear = []
    for state, (f, g), A in zip(states.T, offspring.T, system.jacobian(states), strict=True):
        B = np.array(exchange(f, g, d1, d2)) - np.array(exchange(f, g, 0 * d1, 0 * d2))
        linear.append(LinearControl(state, A, B))
    return linear


def aim_at_cycle(scenario: Scenario, guess: ArrayLike, period: float) -> dict[str, Any]:
    """The keys of a `dispersal_rate` control that holds a cycle of the uncontrolled resident. Add a `cap` to them.

    Doebeli 1995 (section 3) says that a rule like eq 20 can stabilise cycles, and does not give one. This is ours.
    Dispersal cannot change the total, so at each point the gains share out the offspring in such a way that the
    total of the generation after is right. The next adjustment then puts both patches right, and a small deviation
    is gone in two steps. With the period 1 these are the default `LinearControl.gains`.

    Args:
        scenario: Two patches with `exchange` dispersal, and no sweep. Its control, mutant and noise are left out.
        guess: A state near the cycle, or all its states, as for `find_cycle`.
        period: The length of the cycle.

    Raises:
        MetachaosError: If there is no such cycle, or if dispersal cannot steer it.

    Example:
        >>> from metachaos import analysis, load, summarise
        >>> chaotic = load("doebeli1995_fig2b").replace({"dispersal.d2": 0.4})
        >>> control = analysis.aim_at_cycle(chaotic, guess=[4, 5], period=2)
        >>> summarise(chaotic.replace(control=control | {"cap": 0.05}))[["regime", "period"]]
          regime  period
        0  cycle       2
    """
    free = scenario.replace(control=None, mutant=None, noise=None, replicates=1)
    system = exchange_system(free)
    states = find_cycle(free, guess, period).states
    if not (states > 0).all():
        raise MetachaosError("the cycle near the guess leaves a patch empty; start from a simulated state")
    points = _linearised(system, states.T)
    gains = []
    for here, following in zip(points, points[1:] + points[:1], strict=True):
        slopes = following.A.sum(axis=0)  # of the total offspring there, by the density in each patch
        if _DEGENERATE * abs(slopes[0] - slopes[1]) <= abs(slopes).max():
            problem = "dispersal cannot steer this cycle, since both patches have the same slope at one of its points"
            raise MetachaosError(f"{problem}; choose a cycle on which they differ")
        gains.append((slopes @ here.A) / (slopes @ here.B))
    k1, k2 = np.transpose(gains).tolist()
    return {"kind": "dispersal_rate", "cycle": states.tolist(), "k1": k1, "k2": k2}
