"""Newton's method for a periodic orbit, with all its states as unknowns.

Each equation then spans one generation, so a long or unstable cycle does not magnify rounding errors.
"""

from typing import NamedTuple

import numpy as np

from metachaos.analysis.slopes import jacobians_at
from metachaos.model.system import System

_ACCURATE = 1e-11  # the largest relative mismatch between the image of a state and the next state
_ITERATIONS = 60
_SETTLED = 1e-13  # a relative step that is not worth taking
_GONE = 1e-14  # a density that Newton's method has pressed to this share of the guess is 0
_DISTINCT = 2e-5  # the relative width of a doubled cycle that rounding can feign at a flip, about eps^(1/3)
_OF_THE_GUESS = 1e-3  # the least size of a signed orbit, which may be 0
_HALVINGS = 8  # of a step that leaves the range of the growth law


class Solution(NamedTuple):
    """A closed orbit as [generation, slot], with an estimate of each density's error."""

    states: np.ndarray
    errors: np.ndarray
    sizes: np.ndarray  # what each density's error is relative to

    def repeats_after(self, generations: int) -> bool:
        """Whether the orbit cannot be told from one with this shorter period."""
        change = abs(np.roll(self.states, generations, axis=0) - self.states)
        blur = np.maximum(_DISTINCT * self.sizes, 10 * self.errors.max(axis=0))
        return bool((change <= blur).all())


def iterated(system: System, state: np.ndarray, generations: np.ndarray) -> np.ndarray:
    """The orbit from a state in the first of some generations, as [generation, slot]."""
    states = [state]
    for generation in generations[:-1]:
        states.append(system.step(states[-1], generation))
    return np.array(states)


def closed_orbit(
    system: System, guess: np.ndarray, generations: np.ndarray, predicted: bool = False, from_first: bool = False
) -> Solution | None:
    """The closed orbit near the states of a guess, or None.

    A `predicted` guess is given up as soon as a step fails to halve the mismatch.
    With `from_first`, each step corrects the first state and iterates the others from it. That suits a rough guess.
    """
    states, previous = guess, None
    best, last_mismatch = None, np.inf
    halvings = 0
    for _ in range(_ITERATIONS):
        images = system.step(states.T, generations).T
        jacobians = jacobians_at(system, states, generations)
        if not (np.isfinite(images).all() and np.isfinite(jacobians).all()):
            if previous is None or best is not None or halvings == _HALVINGS:
                break
            states, halvings = (previous + states) / 2, halvings + 1
            continue

        residuals, sizes = images - np.roll(states, -1, axis=0), _sizes_of(system, states, guess)
        terms = np.roll(sizes, -1, axis=0) + np.einsum("tij,tj->ti", abs(jacobians), sizes)  # that are rounded
        with np.errstate(all="ignore"):
            mismatch = np.max(abs(residuals) / terms, where=residuals != 0, initial=0)
            if (predicted or best is not None) and mismatch > last_mismatch / 2:
                break
            step = _newton_step(jacobians, residuals, sizes)
        if step is None:
            break
        if mismatch <= _ACCURATE:
            best = Solution(states, abs(step), sizes)
            if (best.errors <= _SETTLED * sizes).all():
                break

        previous, last_mismatch, halvings = states, mismatch, 0
        if system.state.signed:
            states = states + step
        else:
            states = _stepped(states, step, np.roll(images, 1, axis=0), gone=_GONE * guess.max())
        if from_first:
            states = iterated(system, states[0], generations)
    return best


def _sizes_of(system: System, states: np.ndarray, guess: np.ndarray) -> np.ndarray:
    """A density is its own size. A signed value passes through 0, so it has the size of the whole orbit."""
    if not system.state.signed:
        return states
    return np.full(states.shape, max(abs(states).max(), _OF_THE_GUESS * abs(guess).max()) or 1.0)


def _stepped(states: np.ndarray, step: np.ndarray, arriving: np.ndarray, gone: float) -> np.ndarray:
    """The states after a step that keeps densities positive, and keeps empty what nothing arrives in."""
    pressed = states + step < states / 10
    stepped = np.where(pressed, states / 10, states + step)
    stepped[(states == 0) & (arriving == 0).all(axis=0)] = 0
    stepped[:, pressed.all(axis=0) & (stepped.max(axis=0) < gone)] = 0
    return stepped


def _newton_step(jacobians: np.ndarray, residuals: np.ndarray, sizes: np.ndarray) -> np.ndarray | None:
    """Solve J[t] step[t] - step[t + 1] = -residual[t] round the cycle.

    The steps after the first are eliminated in turn by QR decomposition, which is stable whatever the multipliers.
    Each is measured in units of its state's size, so that a state near zero keeps its digits.
    """
    period, slots = sizes.shape
    largest = sizes.max(axis=1, keepdims=True)
    units = np.where(largest > 0, largest, 1.0)
    next_units = np.roll(units, -1, axis=0)
    jacobians = jacobians * (units / next_units)[:, :, None]
    targets = (-residuals / next_units)[:, :, None]
    if not (np.isfinite(jacobians).all() and np.isfinite(targets).all()):
        return None

    # What is left of the equations so far: on_first @ step[0] + on_latest @ step[t] = target.
    latest, first, following, right = (slice(k * slots, (k + 1) * slots) for k in range(4))
    on_first, on_latest, target = jacobians[0], -np.eye(slots), targets[0]
    both = np.zeros((2, slots, 3 * slots + 1))  # that equation above the next one
    both[1, :, following] = -np.eye(slots)
    eliminated = []
    for t in range(1, period):
        both[0, :, latest], both[0, :, first], both[0, :, right] = on_latest, on_first, target
        both[1, :, latest], both[1, :, right] = jacobians[t], targets[t]
        upper, lower = np.reshape(np.linalg.qr(both.reshape(2 * slots, -1), mode="r"), both.shape)
        eliminated.append(upper)
        on_first, on_latest, target = lower[:, first], lower[:, following], lower[:, right]

    try:
        start = np.linalg.lstsq(on_first + on_latest, target, rcond=1e-12)[0]  # equilibria may form a line
        backwards = [start]
        for upper in reversed(eliminated):
            known = upper[:, first] @ start + upper[:, following] @ backwards[-1]
            backwards.append(np.linalg.solve(upper[:, latest], upper[:, right] - known))
    except np.linalg.LinAlgError:
        return None
    return np.array([start, *backwards[:0:-1]])[:, :, 0] * units
