"""Dispersal matrices, stored so that a kernel takes room and time in proportion to its width."""

from typing import Any, NamedTuple

import numpy as np

from metachaos.errors import ScenarioError
from metachaos.model.dispersal import ROUNDING
from metachaos.tracer.arithmetic import exp

TILE = 8  # the most target patches that the compiled product handles at once; tables are padded for it
_NEGLIGIBLE = 1e-100  # smaller weights are dropped, which also keeps slow subnormal numbers out


class Geometry(NamedTuple):
    """One direction of a lattice: `lines` rows of `length` patches, `step` apart within a row."""

    length: int
    lines: int = 1
    step: int = 1
    periodic: bool = False
    dense: bool = False

    def patch(self, line: Any, position: Any) -> Any:
        """The index of a patch."""
        return line * (self.length if self.step == 1 else 1) + position * self.step

    def entry(self, target: Any, source: Any) -> Any:
        """Where the table holds the fraction that moves from source to target."""
        return source * self.length + target if self.dense else target - source + (self.length + TILE)


class Weights(NamedTuple):
    """Dispersal along one direction. The table is [entries, runs], or [entries, 1] if the runs share it."""

    geometry: Geometry
    table: np.ndarray
    reach: int  # no one moves further than this

    def matrix(self) -> np.ndarray:
        """The fractions along one line, as [target, source, runs]."""
        length = self.geometry.length
        target, source = np.indices((length, length))
        if self.geometry.periodic:
            source = target - ((target - source + length // 2) % length - length // 2)
        return self.table[self.geometry.entry(target, source)]


def dispersal_weights(dispersal: dict[str, Any], patches: int) -> list[Weights]:
    """The factors of a dispersal matrix. A Gaussian on a lattice is one along the rows times one along the columns."""
    if dispersal["kind"] == "matrix":
        entries = np.broadcast_arrays(*(np.atleast_1d(entry) for row in dispersal["matrix"] for entry in row))
        return [_dense(np.reshape(entries, (patches, patches, -1)))]
    periodic = dispersal.get("boundary") == "periodic"
    if dispersal["kind"] == "neighbours":
        return [_dense(_neighbours(patches, periodic, dispersal["left"], dispersal["right"]))]
    if dispersal["kind"] != "gaussian":
        return []
    rows, columns = dispersal.get("shape", (1, patches))
    directions = [Geometry(columns, rows, 1, periodic), Geometry(rows, columns, columns, periodic)]
    return [_gaussian(geometry, np.atleast_1d(dispersal["D"])) for geometry in directions if geometry.length > 1]


def _gaussian(geometry: Geometry, D: np.ndarray) -> Weights:
    """Doebeli & Ruxton 1997, eq 4, over the sum for the central patch (their section 2.1), so open edges leak."""
    length = geometry.length

    def bell(distances: np.ndarray) -> np.ndarray:
        return exp(-D * (distances * distances)[:, None])

    # An even chain has no central patch. Of the two nearest readings, the larger sum never creates individuals.
    centres = [length // 2] if geometry.periodic else [length // 2, (length - 1) / 2]
    divisor = np.max([np.cumsum(bell(np.arange(length) - centre), axis=0)[-1] for centre in centres], axis=0)
    offsets = np.arange(-(length + TILE), length + TILE + 1)
    table = bell(offsets) / divisor
    # On a ring each patch is counted once, at its shorter distance.
    first, last = (-(length // 2), (length - 1) // 2) if geometry.periodic else (1 - length, length - 1)
    table[(table < _NEGLIGIBLE) | ((offsets < first) | (offsets > last))[:, None]] = 0
    return Weights(geometry, table, int(abs(offsets[table.any(axis=1)]).max()))


def _neighbours(patches: int, periodic: bool, left: Any, right: Any) -> np.ndarray:
    """At a closed end, those who would leave stay."""
    matrix = np.zeros((patches, patches, np.broadcast(left, right).size))
    sources = np.arange(patches)
    for move, fraction in ((-1, left), (0, np.maximum(1 - left - right, 0)), (1, right)):
        targets = (sources + move) % patches if periodic else np.clip(sources + move, 0, patches - 1)
        matrix[targets, sources] += fraction
    return matrix


def _dense(matrix: np.ndarray) -> Weights:
    patches = len(matrix)
    if (matrix.sum(axis=0) > 1 + ROUNDING).any():  # validation sees only the extremes of each list of cases
        raise ScenarioError("in some case more than all offspring of a patch move; lower the fractions", ["cases"])
    targets, sources = np.nonzero(matrix.any(axis=2))
    table = matrix.transpose(1, 0, 2).reshape(patches * patches, -1)
    return Weights(Geometry(patches, dense=True), table, int(abs(targets - sources).max(initial=0)))
