"""Equilibria and cycles, stable or not, by Newton's method, and where they change along a parameter."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from metachaos.analysis.systems import system_of
from metachaos.errors import MetachaosError
from metachaos.model.system import System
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
    """A change of a cycle: a `flip` (multiplier -1), a `fold` (+1), a `torus` (complex pair), or it is `lost`.

    A cycle that shrinks on to one of half its period ends in that one's `flip`.
    """

    kind: str
    value: float


def generation_map(scenario: Scenario) -> Callable[..., np.ndarray]:
    """The function `step(states, t=0)` that advances all runs from generation t to t + 1.

    States are [density, run]: the resident's patches, then the mutant's. With one run, give any number of columns.
    """
    return system_of(scenario, None).step


def find_cycle(scenario: Scenario, guess: Guess, period: int = 1) -> Cycle:
    """The cycle near a guess, which has one density per patch and phenotype.

    Under pulse or wave control the guess is the state in generation `transient + generations`, or any multiple
    of the period from it. Raises MetachaosError if Newton's method finds no cycle of exactly this period.
    """
    if scenario.swept:
        raise MetachaosError(f"{scenario.swept[0]} is swept; give it a value with replace(), or use follow_cycle()")
    cycle = _search(scenario, guess, period)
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
        if (cycle := _search(scenario.replace({parameter: value}), guess, period)) is None:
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
    """Where a followed cycle gains or loses stability, and where it ends, each bisected to within the tolerance.

    The cycle must exist at the first value. Two changes that undo each other between two values go unseen.
    """
    found: list[Bifurcation] = []
    here, *ahead = values
    cycle = find_cycle(scenario.replace({parameter: here}), guess, period)

    def continued(value: float) -> Cycle | None:
        return _search(scenario.replace({parameter: value}), cycle.states[0], period)

    for target in ahead:
        while here != target:
            beyond, trial = target, continued(target)
            if not (trial and trial.stable == cycle.stable):
                while abs(beyond - here) > tolerance and here != (middle := (here + beyond) / 2) != beyond:
                    if (trial := continued(middle)) and trial.stable == cycle.stable:
                        here, cycle = middle, trial
                    else:
                        beyond = middle
                trial = continued(beyond)  # from so near, a failure is not the fault of a long step
            if not (trial and trial.stable == cycle.stable):
                change = Bifurcation(_kind(cycle), float(here + beyond) / 2)
                # At a fold, Newton's method may step on to the other branch just before both end.
                if not (found and found[-1].kind == change.kind and abs(found[-1].value - here) < 100 * tolerance):
                    found.append(change)
            if trial is None:
                return found
            here, cycle = beyond, trial
    return found


def _kind(cycle: Cycle) -> str:
    """The bifurcation that a cycle is about to undergo."""
    critical = min(cycle.multipliers, key=lambda multiplier: abs(abs(multiplier) - 1))
    if abs(abs(critical) - 1) >= 0.1:
        return "lost"
    if abs(critical.imag) > 1e-3:
        return "torus"
    half, odd = divmod(len(cycle.states), 2)
    halves = not odd and abs(cycle.states[half:] - cycle.states[:half]).max() < 1e-2 * cycle.states.max()
    return "flip" if critical.real < 0 or halves else "fold"


def _search(scenario: Scenario, guess: Guess, period: int) -> Cycle | None:
    if scenario.model.noise:
        raise MetachaosError("a model with noise has no cycles; remove the noise")
    if period < 1:
        raise MetachaosError(f"a period is 1 or more, not {period}")
    for name in ("control.period", "mutant.control.period"):
        if period % (forcing := scenario.get(name) or 1):
            raise MetachaosError(f"the control repeats every {forcing} generations; give a multiple as the period")
    if np.size(guess) not in (1, scenario.slots):
        raise MetachaosError(f"the guess has {np.size(guess)} densities; give one, or {scenario.slots}")
    return _newton(system_of(scenario), np.broadcast_to(np.ravel(guess), scenario.slots), period, scenario.end)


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
        step = np.linalg.lstsq(monodromy - identity, -residual, rcond=1e-12)[0]
        if abs(residual).max() <= 1e-11 * scale:
            blur = max(1e-6 * scale, 10 * abs(step).max())  # points closer than this are those of a shorter cycle
            if any(abs(other - state).max() <= blur for other in states[1:]):
                return None
            multipliers = np.linalg.eigvals(monodromy)
            return Cycle(np.array(states), multipliers[np.argsort(-abs(multipliers), kind="stable")])
        state = np.maximum(state + step, state / 10)  # densities stay positive
    return None
