"""Dispersal matrices, stored so that a kernel takes room and time in proportion to its width."""

from typing import NamedTuple, TypeVar

import numpy as np

from metachaos.model.part import total
from metachaos.tracer.lanes import Index

TILE = 8  # the most target patches that the compiled product handles at once; tables are padded for it

Position = TypeVar("Position", np.ndarray, "Index | int")


class Geometry(NamedTuple):
    """One direction of a lattice: `lines` rows of `length` patches, `step` apart within a row."""

    length: int
    lines: int = 1
    step: int = 1
    periodic: bool = False
    dense: bool = False

    def patch(self, line: Position, position: Position) -> Position:
        """The index of a patch."""
        return line * (self.length if self.step == 1 else 1) + position * self.step

    def entry(self, target: Position, source: Position) -> Position:
        """Where the table holds the fraction that moves from source to target."""
        return source * self.length + target if self.dense else target - source + (self.length + TILE)


class Weights(NamedTuple):
    """Dispersal along one direction. The table is [entries, runs], or [entries, 1] if the runs share it."""

    geometry: Geometry
    table: np.ndarray
    reach: int  # no one moves further than this

    def times(self, field: np.ndarray) -> np.ndarray:
        """The matrix times a field [patch, runs]. Each patch adds up its sources in the order of the compiled code."""
        geometry, length = self.geometry, self.geometry.length
        line, target = np.indices((geometry.lines, length))
        window, first = 2 * self.reach + 1, target - self.reach
        if not geometry.periodic:
            window = min(window, length)
            first = np.clip(first, 0, length - window)
        sources = first + np.arange(window)[:, None, None]
        weights, movers = geometry.entry(target, sources), geometry.patch(line, sources % length)
        arrived = np.empty_like(field)
        arrived[geometry.patch(line, target)] = total(
            self.table[w] * field[m] for w, m in zip(weights, movers, strict=True)
        )
        return arrived


def offsets_of(geometry: Geometry) -> np.ndarray:
    """The target's position minus the source's, for each entry of a banded table."""
    return np.arange(-(geometry.length + TILE), geometry.length + TILE + 1)


def banded(geometry: Geometry, table: np.ndarray) -> Weights:
    """Weights that depend only on the `offsets_of` the geometry. On a ring a patch counts once, by the shorter way."""
    length, offsets = geometry.length, offsets_of(geometry)
    first, last = (-(length // 2), (length - 1) // 2) if geometry.periodic else (1 - length, length - 1)
    table = np.where(((first <= offsets) & (offsets <= last))[:, None], table, 0.0)
    return Weights(geometry, table, int(abs(offsets[table.any(axis=1)]).max(initial=0)))


def dense(matrix: np.ndarray) -> Weights:
    """Weights from a matrix [target, source, runs]."""
    patches = len(matrix)
    targets, sources = np.nonzero(matrix.any(axis=2))
    table = matrix.transpose(1, 0, 2).reshape(patches * patches, -1)
    return Weights(Geometry(patches, dense=True), table, int(abs(targets - sources).max(initial=0)))
