"""Equilibria and cycles, stable or not, by Newton's method, and where they change along a parameter."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from metachaos.engine.parameters import setup
from metachaos.engine.system import System
from metachaos.errors import MetachaosError
from metachaos.scenario.scenario import Scenario

Guess = float | Sequence[float] | np.ndarray


@dataclass(frozen=True)
class Cycle:
    """A periodic orbit. An equilibrium is one of period 1."""

    #: [generation, density]: the resident's patches, then the mutant's.
    states: np.ndarray
    #: The eigenvalues of the Jacobian over one period, largest modulus first.
    multipliers: np.ndarray

    @property
    def radius(self) -> float:
        """The largest modulus of a multiplier."""
        return float(abs(self.multipliers[0]))

    @property
    def stable(self) -> bool:
        """Whether all multipliers are inside the unit circle."""
        return self.radius < 1


class Bifurcation(NamedTuple):
    """A change of a cycle: a `flip` (multiplier -1), a `fold` (+1), a `torus` (complex pair), or it is `lost`."""

    kind: str
    value: float


def system_of(scenario: Scenario, run: int = 0) -> System:
    """The map of one run of a scenario."""
    return setup(scenario, np.array([run])).system


def find_cycle(scenario: Scenario, guess: Guess, period: int = 1) -> Cycle:
    """The cycle of the scenario's first run near a guess, which has one density per patch and phenotype.

    Under pulse or wave control the guess is the state in generation `transient + generations`, or any multiple
    of the period from it. Raises MetachaosError if Newton's method finds no cycle of exactly this period.
    """
    cycle = _newton(system_of(scenario), np.broadcast_to(guess, scenario.slots), period, scenario.end)
    if cycle is None:
        raise MetachaosError(f"no cycle of period {period} was found near the guess; start from a simulated state")
    return cycle


def follow_cycle(
    scenario: Scenario, parameter: str, values: Iterable[float], guess: Guess, period: int = 1
) -> pd.DataFrame:
    """Follow a cycle through values of a parameter, for as long as it exists.

    One row per value: the parameter, `total` (the mean over the cycle), `radius`, `stable` and the `cycle` itself.
    """
    rows = []
    for value in values:
        if (cycle := _at(scenario, parameter, value, guess, period)) is None:
            break
        rows.append((value, cycle.states.sum(axis=1).mean(), cycle.radius, cycle.stable, cycle))
        guess = cycle.states[0]
    return pd.DataFrame(rows, columns=[parameter, "total", "radius", "stable", "cycle"])


def find_bifurcations(
    scenario: Scenario,
    parameter: str,
    values: Iterable[float],
    guess: Guess,
    period: int = 1,
    tolerance: float = 1e-8,
) -> list[Bifurcation]:
    """Where a followed cycle gains or loses stability, and where it ends, each bisected to within the tolerance."""
    values = list(values)
    cycles = list(follow_cycle(scenario, parameter, values, guess, period)["cycle"])
    found = []
    for before, after, cycle, following in zip(values, values[1:], cycles, [*cycles[1:], None], strict=False):
        if following is not None and following.stable == cycle.stable:
            continue
        while abs(after - before) > tolerance and before != (middle := (before + after) / 2) != after:
            trial = _at(scenario, parameter, middle, cycle.states[0], period)
            if trial is not None and trial.stable == cycle.stable:
                before, cycle = middle, trial
            else:
                after = middle
        critical = min(cycle.multipliers, key=lambda multiplier: abs(abs(multiplier) - 1))
        kind = "torus" if abs(critical.imag) > 1e-3 else "flip" if critical.real < 0 else "fold"
        found.append(Bifurcation(kind if abs(abs(critical) - 1) < 0.1 else "lost", float(before + after) / 2))
    return found


def _at(scenario: Scenario, parameter: str, value: float, guess: Guess, period: int) -> Cycle | None:
    system = system_of(scenario.replace({parameter: value}))
    return _newton(system, np.broadcast_to(guess, scenario.slots), period, scenario.end)


def _newton(system: System, guess: np.ndarray, period: int, start: int) -> Cycle | None:
    state, identity = np.array(guess, float), np.eye(len(guess))
    for _ in range(40):
        states, monodromy = [state], identity
        for t in range(start, start + period):
            image = system.stretch(states[-1][:, None], monodromy, t)
            states.append(image.value[:, 0])
            monodromy = image.tangent
        residual, scale = states.pop() - state, np.abs(states).max()
        if not (np.isfinite(residual).all() and np.isfinite(monodromy).all()):
            return None
        if abs(residual).max() <= 1e-11 * scale:
            if any(abs(other - state).max() <= 1e-6 * scale for other in states[1:]):
                return None
            multipliers = np.linalg.eigvals(monodromy)
            return Cycle(np.array(states), multipliers[np.argsort(-abs(multipliers), kind="stable")])
        step = np.linalg.lstsq(monodromy - identity, -residual, rcond=1e-12)[0]
        state = np.maximum(state + step, state / 10)  # densities stay positive
    return None
