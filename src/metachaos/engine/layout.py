"""The shape of a compiled model, and where a block of runs keeps each of its numbers."""

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Literal

import numpy as np

from metachaos.model.generation import Phenotype
from metachaos.model.weights import Geometry
from metachaos.scenario.setup import Setup

# The vector whose growth rate is measured: none, a perturbation of the state, or a mutant that stays rare.
Follows = Literal["nothing", "tangent", "invader"]
PartShape = tuple[str, tuple[tuple[str, int], ...]]  # a kind, and the number of rows of each parameter


class Tally(IntEnum):
    """The first rows of a block: what is accumulated over the measured generations."""

    SUM = 0
    SQUARES = 1
    LOWEST = 2
    HIGHEST = 3
    QUIET = 4  # the length of the current quiet stretch
    PHASES = 5  # finished laminar phases
    LAMINAR = 6  # their summed length
    LAMINAR_SQUARES = 7
    LONGEST = 8
    BURSTS = 9  # positive once a generation far from quiet has followed a finished phase
    DOUBLINGS = 10  # of the followed vector; counted from generation 0
    UNDERFLOWED = 11  # 1 once a phenotype has been rarer than a float can hold; also from generation 0


class Integer(IntEnum):
    """What the driver tells a kernel."""

    FIRST = 0
    STOP = 1
    RECORD = 2  # 1 to record the whole state of each generation
    MEASURE_FROM = 3
    MEASURE_STOP = 4
    RING_MASK = 5
    LAG = 6


class History(IntEnum):
    """What a kernel writes for each generation. The followed vector has the size NORM times 2^DOUBLINGS."""

    TOTAL = 0
    NORM = 1
    DOUBLINGS = 2


@dataclass(frozen=True)
class Layout:
    """Everything that compiled code depends on. Models that differ only in numbers share one."""

    patches: int
    parts: tuple[tuple[PartShape, ...], ...]  # by phenotype
    directions: tuple[tuple[tuple[Geometry, int, bool], ...], ...]  # by phenotype: geometry, entries, shared
    follows: Follows

    @classmethod
    def of(cls, setup: Setup, follows: Follows) -> "Layout":
        """The layout of some runs."""
        system = setup.system
        parts = tuple(
            tuple((part.kind, tuple((n, _rows(v, system.patches)) for n, v in part.values.items())) for part in each)
            for each in system.phenotypes
        )
        directions = tuple(
            tuple((w.geometry, len(w.table), w.table.shape[1] == 1) for w in weights) for weights in system.weights
        )
        return cls(system.patches, parts, directions, follows)

    @property
    def phenotypes(self) -> int:
        """1, or 2 with a mutant."""
        return len(self.parts)

    @property
    def slots(self) -> int:
        """The number of densities."""
        return self.patches * self.phenotypes

    @cached_property
    def rows(self) -> dict[object, slice]:
        """The rows of each named quantity. `debt` follows `state`, and both are recorded together."""
        sizes: dict[object, int] = {"tally": len(Tally), "state": self.slots, "debt": self.phenotypes}
        sizes |= {"young": self.slots, "laminar": 3}
        if self.follows == "tangent":
            sizes |= dict.fromkeys(("tangent", "young tangent", "seed"), self.slots)
        if self.phenotypes == 2:
            sizes |= {"arrives": 1, "density": self.patches}
        for k, parts in enumerate(self.parts):
            for role, (_, values) in zip(Phenotype._fields, parts, strict=True):
                sizes |= {(k, role, name): size for name, size in values}
            for axis, (_, entries, shared) in enumerate(self.directions[k]):
                sizes[k, "weights", axis] = 0 if shared else entries
                sizes["between"] = self.patches
        return _stacked(sizes)

    @cached_property
    def shared(self) -> dict[object, slice]:
        """The entries of the memory that all runs share."""
        sizes: dict[object, int] = {}
        for k, directions in enumerate(self.directions):
            for axis, (_, entries, shared) in enumerate(directions):
                sizes |= {(k, "reach", axis): 1, (k, "weights", axis): entries if shared else 0}
        return _stacked(sizes)

    def pack(self, setup: Setup, contents: dict[object, np.ndarray], width: int) -> tuple[np.ndarray, np.ndarray]:
        """The memory of each block, as [blocks, rows, lanes], and the shared memory."""
        contents, shared = dict([*setup.arrival.values.items(), *contents.items()]), np.zeros(_size(self.shared))
        for k, phenotype in enumerate(setup.system.phenotypes):
            for role, part in zip(Phenotype._fields, phenotype, strict=True):
                contents |= {(k, role, name): value for name, value in part.values.items()}
            for axis, weights in enumerate(setup.system.weights[k]):
                shared[self.shared[k, "reach", axis]] = weights.reach
                if weights.table.shape[1] == 1:
                    shared[self.shared[k, "weights", axis]] = weights.table[:, 0]
                else:
                    contents[k, "weights", axis] = weights.table
        runs = setup.initial.shape[1]
        memory = aligned(math.ceil(runs / width), _size(self.rows), width)
        lanes = np.minimum(np.arange(len(memory) * width), runs - 1).reshape(-1, width)  # spares repeat the last run
        for name, value in contents.items():
            memory[:, self.rows[name]] = value if value.shape[1] == 1 else value[:, lanes].transpose(1, 0, 2)
        return memory, shared


def aligned(*shape: int) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    raw = np.zeros(math.prod(shape) + 8)
    skip = -raw.ctypes.data % 64 // 8
    return raw[skip : skip + math.prod(shape)].reshape(shape)


def _rows(value: np.ndarray, patches: int) -> int:
    """Two patches always get a row each, which costs nothing and saves compiling a second variant."""
    return patches if patches == 2 else len(value)


def _stacked(sizes: dict[object, int]) -> dict[object, slice]:
    stops = np.cumsum(list(sizes.values()), dtype=int).tolist()
    return {name: slice(stop - size, stop) for (name, size), stop in zip(sizes.items(), stops, strict=True)}


def _size(rows: dict[object, slice]) -> int:
    return max((place.stop for place in rows.values()), default=0)
