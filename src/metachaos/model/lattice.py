"""Who is whose neighbour, on a chain and on a lattice, and what happens at the edges."""

import itertools
from typing import Literal

import numpy as np

from metachaos.model.weights import Weights, sparse

#: At a closed edge those who would cross it stay, at an open one they are lost, and a periodic one joins the opposite.
Boundary = Literal["closed", "open", "periodic"]


def chain(patches: int, left: np.ndarray, right: np.ndarray, boundary: Boundary) -> Weights:
    """Fractions move to the next lower and the next higher patch."""
    stay, nothing = np.maximum(1 - left - right, 0), np.zeros(1)
    fractions = [right, stay, left, nothing, left + stay, stay + right]
    sources = np.arange(patches) + np.c_[[-1, 0, 1]]
    entries = np.c_[[0, 1, 2]].repeat(patches, axis=1)
    if boundary != "periodic":
        entries[0, 0] = entries[2, -1] = 3
        if boundary == "closed":
            entries[1, 0], entries[1, -1] = 4, 5
        return sparse(np.clip(sources, 0, patches - 1), entries, fractions)
    if patches == 2:  # both moves lead to the same patch
        fractions[0], fractions[2] = left + right, nothing
    return sparse(sources % patches, entries, fractions)


def lattice(rows: int, columns: int, leaving: np.ndarray, diagonal: bool, boundary: Boundary) -> Weights:
    """A fraction leaves each patch, and is shared equally among its four or eight neighbours."""
    steps = [step for step in itertools.product((-1, 0, 1), repeat=2) if diagonal or not all(step)]
    own = np.arange(rows * columns)
    down, across = np.transpose(steps)[:, :, None]
    row, column = own // columns + down, own % columns + across
    sources = row % rows * columns + column % columns
    entries = np.broadcast_to((down != 0) | (across != 0), sources.shape).astype(int)
    if boundary != "periodic":
        outside = (row != row % rows) | (column != column % columns)
        sources = np.where(outside, own, sources)
        if boundary == "open":
            entries[outside] = 2
    return sparse(sources, entries, [1 - leaving, leaving / (len(steps) - 1), np.zeros(1)])
