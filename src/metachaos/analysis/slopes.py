"""Jacobians along an orbit, also where the plain derivative misleads: in empty patches and on kinks."""

import numpy as np

from metachaos.model.system import System
from metachaos.statistics.verification import NUDGE

# Two densities that change no sum with an ordinary one, and are still far above what the equations add to N. A
# slope is taken at both, to see where it tends in an empty patch.
_SCANT = 1e-100
_SCANTER = 1e-110
_DRIFT = 1.05  # a slope that changes by this factor between them has no finite limit other than 0


def jacobians_at(system: System, states: np.ndarray, generations: np.ndarray) -> np.ndarray:
    """The Jacobians at states [generation, slot], as [generation, slot, slot].

    At a vanishing density a slope is its limit. That is 0 under an Allee effect, and may be infinite.
    """
    if system.state.signed:
        return _plain(system, states, generations)
    jacobians = _plain(system, np.maximum(states, _SCANTER), generations)
    vanishing = states < _SCANTER
    some = vanishing.any(axis=1)
    if some.any():
        at_scanter = jacobians[some]
        at_scant = _plain(system, np.where(vanishing, _SCANT, states)[some], generations[some])
        falls = _DRIFT * abs(at_scanter) < abs(at_scant)
        rises = abs(at_scanter) > _DRIFT * abs(at_scant)
        jacobians[some] = np.select([falls, rises], [0.0, np.inf], at_scanter)
    return jacobians


def _plain(system: System, states: np.ndarray, generations: np.ndarray) -> np.ndarray:
    """All columns of all the Jacobians in one pass through the equations."""
    count, slots = states.shape
    axes = np.tile(np.eye(slots), count)
    columns = system.stretch(np.repeat(states.T, slots, axis=1), axes, np.repeat(generations, slots)).tangent
    return columns.reshape(slots, count, slots).transpose(1, 0, 2)


def on_kink(system: System, states: np.ndarray, generations: np.ndarray) -> np.ndarray:
    """Whether the slope at each state depends on the side, as at the target of a one-sided control."""
    direction = np.linspace(1, 2, states.shape[1])[:, None]
    above, below = (system.stretch(states.T, side * direction, generations).tangent for side in (1, -1))
    return (abs(above + below) > 0).any(axis=0)


def beside_kinks(system: System, states: np.ndarray, generations: np.ndarray) -> np.ndarray:
    """An orbit in which each state on a kink is moved to the side that a perturbation is on by then."""
    kinked = on_kink(system, states, generations)
    if not kinked.any():
        return states
    moved, direction = states.copy(), np.ones(states.shape[1])
    for row, (state, generation) in enumerate(zip(states, generations, strict=True)):
        if kinked[row]:
            moved[row] = system.state.allowed(state + NUDGE * abs(state).max() * direction)
        image = system.stretch(state[:, None], direction[:, None], generation).tangent[:, 0]
        if image.any():
            direction = image / abs(image).max()
    return moved
