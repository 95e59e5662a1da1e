"""Dispersal matrices, stored so that they take room and time in proportion to the moves that they make."""

from typing import NamedTuple, TypeVar

import numpy as np

from metachaos.model.bound import total
from metachaos.tracer.lanes import Index

TILE = 8  # the most target patches that the compiled product handles at once; tables are padded for it

Position = TypeVar("Position", np.ndarray, "Index | int")


class Geometry(NamedTuple):
    """One direction of a lattice: `lines` rows of `length` patches, `step` apart within a row.

    Its one index is the reach: no one moves further than that.
    """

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

    def times(self, table: np.ndarray, indices: np.ndarray, field: np.ndarray) -> np.ndarray:
        """As `Weights.times`."""
        length, [reach] = self.length, indices
        line, target = np.indices((self.lines, length))
        window, first = 2 * reach + 1, target - reach
        if not self.periodic:
            window = min(window, length)
            first = np.clip(first, 0, length - window)
        sources = first + np.arange(window)[:, None, None]
        weights, movers = self.entry(target, sources), self.patch(line, sources % length)
        arrived = np.empty_like(field)
        arrived[self.patch(line, target)] = total(table[w] * field[m] for w, m in zip(weights, movers, strict=True))
        return arrived


class Stencil(NamedTuple):
    """Each patch receives from the same small number of sources.

    The indices describe stretches of patches whose sources follow one another as they do. A stretch has its first
    patch and its length, then the first patch's sources, and then the entry of the table that weighs each source.
    """

    sources: int
    stretches: int

    def times(self, table: np.ndarray, indices: np.ndarray, field: np.ndarray) -> np.ndarray:
        """As `Weights.times`."""
        stretches = indices.reshape(self.stretches, -1)
        first, _, *columns = np.repeat(stretches, stretches[:, 1], axis=0).T
        along = np.arange(len(field)) - first
        terms = zip(columns[: self.sources], columns[self.sources :], strict=True)
        return total(table[entry] * field[source + along] for source, entry in terms)


class Pool(NamedTuple):
    """Each patch keeps the fraction in the table's first entry, and gets the second of all patches' offspring."""

    patches: int

    def times(self, table: np.ndarray, indices: np.ndarray, field: np.ndarray) -> np.ndarray:
        """As `Weights.times`."""
        return table[0] * field + table[1] * np.cumsum(field, axis=0)[-1]


class Graph(NamedTuple):
    """Each patch keeps the fraction in the table's first entry, and the second leaves it along its links.

    The indices say where each target's links begin and where the last end. Then comes the source of each link, and
    then the share of those who leave that source.
    """

    patches: int
    links: int

    def times(self, table: np.ndarray, indices: np.ndarray, field: np.ndarray) -> np.ndarray:
        """As `Weights.times`."""
        starts, sources, shares = np.split(indices, [self.patches + 1, self.patches + 1 + self.links])
        starts, sources, arrived = starts.astype(int), sources.astype(int), np.zeros_like(field)
        counts, targets = np.diff(starts), np.arange(self.patches)
        for rank in range(counts.max()):
            targets = targets[counts[targets] > rank]
            links = starts[targets] + rank
            arrived[targets] = arrived[targets] + shares[links, None] * field[sources[links]]
        return table[0] * field + table[1] * arrived


Pattern = Geometry | Stencil | Pool | Graph


class Weights(NamedTuple):
    """A dispersal matrix, or a factor of one. The table is [entries, runs], or [entries, 1] if the runs share it."""

    pattern: Pattern
    table: np.ndarray
    indices: np.ndarray  # what else the pattern needs, which all runs share

    def times(self, field: np.ndarray) -> np.ndarray:
        """The matrix times a field [patch, runs]. Each patch adds up its sources in the order of the compiled code."""
        return self.pattern.times(self.table, self.indices, field)


def offsets_of(geometry: Geometry) -> np.ndarray:
    """The target's position minus the source's, for each entry of a banded table."""
    return np.arange(-(geometry.length + TILE), geometry.length + TILE + 1)


def banded(geometry: Geometry, table: np.ndarray) -> Weights:
    """Weights that depend only on the `offsets_of` the geometry. On a ring a patch counts once, by the shorter way."""
    length, offsets = geometry.length, offsets_of(geometry)
    first, last = (-(length // 2), (length - 1) // 2) if geometry.periodic else (1 - length, length - 1)
    table = np.where(((first <= offsets) & (offsets <= last))[:, None], table, 0.0)
    return Weights(geometry, table, np.array([abs(offsets[table.any(axis=1)]).max(initial=0)]))


def dense(matrix: np.ndarray) -> Weights:
    """Weights from a matrix [target, source, runs]."""
    patches = len(matrix)
    targets, sources = np.nonzero(matrix.any(axis=2))
    table = matrix.transpose(1, 0, 2).reshape(patches * patches, -1)
    return Weights(Geometry(patches, dense=True), table, np.array([abs(targets - sources).max(initial=0)]))


def linked(patches: int, sources: np.ndarray, targets: np.ndarray, shares: np.ndarray, table: np.ndarray) -> Weights:
    """Weights from the links of a `Graph`, in any order."""
    order = np.argsort(targets * patches + sources, kind="stable")
    starts = np.searchsorted(targets[order], np.arange(patches + 1))
    return Weights(Graph(patches, len(order)), table, np.concatenate([starts, sources[order], shares[order]]))


def sparse(sources: np.ndarray, entries: np.ndarray, fractions: list[np.ndarray]) -> Weights:
    """Weights from each patch's sources, and which of some fractions arrives from each. Both are [source, patch]."""
    follows = (np.diff(sources) == 1).all(axis=0) & (np.diff(entries) == 0).all(axis=0)
    first = np.flatnonzero(np.r_[True, ~follows])
    stretches = np.column_stack([first, np.diff(first, append=sources.shape[1]), sources.T[first], entries.T[first]])
    return Weights(Stencil(len(sources), len(first)), np.array(np.broadcast_arrays(*fractions)), stretches.ravel())
