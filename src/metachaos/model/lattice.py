"""Who is whose neighbour, on a chain and on a lattice, and what happens at the edges."""

import itertools
from typing import Literal

import numpy as np

from metachaos.model.weights import Weights, sparse

#: At a closed edge those who would cross it stay, at an open one they are lost, and a periodic one joins the opposite.
Boundary = Literal["closed", "open", "periodic"]

# The three sources of a patch on a chain, and the fractions that may arrive from one.
_FROM_LEFT, _FROM_ITSELF, _FROM_RIGHT = range(3)
_MOVING_RIGHT, _NOT_MOVING, _MOVING_LEFT, _NOBODY, _STAYING_AT_LEFT_END, _STAYING_AT_RIGHT_END = range(6)
# The same on a lattice.
_KEPT, _FROM_NEIGHBOUR, _FROM_OUTSIDE = range(3)


def chain(patches: int, left: np.ndarray, right: np.ndarray, boundary: Boundary) -> Weights:
    """Fractions move to the next lower and the next higher patch."""
    stay, nothing = np.maximum(1 - left - right, 0), np.zeros(1)
    fractions = [right, stay, left, nothing, left + stay, stay + right]
    sources = np.arange(patches) + np.c_[[-1, 0, 1]]
    entries = np.c_[[_MOVING_RIGHT, _NOT_MOVING, _MOVING_LEFT]].repeat(patches, axis=1)
    if boundary != "periodic":
        entries[_FROM_LEFT, 0] = entries[_FROM_RIGHT, -1] = _NOBODY
        if boundary == "closed":
            entries[_FROM_ITSELF, 0] = _STAYING_AT_LEFT_END
            entries[_FROM_ITSELF, -1] = _STAYING_AT_RIGHT_END
        return sparse(np.clip(sources, 0, patches - 1), entries, fractions)
    if patches == 2:  # both moves lead to the same patch
        fractions[_MOVING_RIGHT] = left + right
        fractions[_MOVING_LEFT] = nothing
    return sparse(sources % patches, entries, fractions)


def lattice(rows: int, columns: int, leaving: np.ndarray, diagonal: bool, boundary: Boundary) -> Weights:
    """A fraction leaves each patch, and is shared equally among its four or eight neighbours."""
    steps = [step for step in itertools.product((-1, 0, 1), repeat=2) if diagonal or not all(step)]
    own = np.arange(rows * columns)
    down, across = np.transpose(steps)[:, :, None]
    row, column = own // columns + down, own % columns + across
    sources = row % rows * columns + column % columns
    entries = np.where(np.broadcast_to((down == 0) & (across == 0), sources.shape), _KEPT, _FROM_NEIGHBOUR)
    if boundary != "periodic":
        outside = (row != row % rows) | (column != column % columns)
        sources = np.where(outside, own, sources)
        if boundary == "open":
            entries[outside] = _FROM_OUTSIDE
    return sparse(sources, entries, [1 - leaving, leaving / (len(steps) - 1), np.zeros(1)])
