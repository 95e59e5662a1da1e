"""The shape of a compiled model, and where a block of runs keeps each of its numbers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from metachaos.model.part import Phenotype
from metachaos.model.state import State
from metachaos.model.weights import Pattern, Weights
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.setup import Setup
from metachaos.statistics.statistic import Follows
from metachaos.statistics.summary import STATISTICS, TALLIES

Name = str | tuple[int, str, str | int]  # a quantity of the run, or a field, a role and a parameter


class PartShape(NamedTuple):
    """A `Part` without its numbers."""

    kind: object
    rows: tuple[tuple[str, int], ...]  # of each parameter
    variant: str


class Direction(NamedTuple):
    """One factor of a dispersal matrix without its numbers."""

    pattern: Pattern
    indices: int
    entries: int
    shared: bool  # by all runs

    @classmethod
    def of(cls, weights: Weights) -> "Direction":
        """That of some weights."""
        return cls(weights.pattern, len(weights.indices), len(weights.table), weights.table.shape[1] == 1)


class Integer(IntEnum):
    """What the driver tells a kernel."""

    FIRST = 0
    STOP = 1
    RECORD = 2  # a `Record`
    RECORD_FROM = 3  # the generation in the first row of the records
    MEASURE_FROM = 4
    MEASURE_STOP = 5
    TOTALS_MASK = 6  # one less than the length of the ring of totals
    HISTORY_MASK = 7
    LAG = 8


class Record(IntEnum):
    """How much is recorded of each generation, besides its total."""

    NOTHING = 0
    SUMS = 1  # of each variable over the patches
    STATES = 2  # as well


class Array(IntEnum):
    """The arrays that a kernel is given."""

    BLOCK = 0
    SHARED = 1
    TOTALS = 2
    HISTORY = 3
    SUMS = 4
    STATES = 5


@dataclass(frozen=True)
class Layout:
    """Everything that compiled code depends on. Models that differ only in numbers share one."""

    state: State
    parts: tuple[tuple[PartShape, ...], ...]  # by field
    directions: tuple[tuple[Direction, ...], ...]  # by field
    follows: Follows
    kept: tuple[tuple[str, int], ...]  # the rows that statistics keep
    is_unsteady: bool
    rare: tuple[str, ...]  # the variables that are held near 0, and are then the only ones perturbed

    @classmethod
    def of(cls, scenario: Scenario, setup: Setup, follows: Follows, rare: tuple[str, ...]) -> "Layout":
        """The layout of some runs."""
        system, parts, directions = setup.system, [], []
        for phenotype, weights in zip(system.phenotypes, system.weights, strict=True):
            shapes = []
            for kind, values, variant in phenotype:
                # Two patches always get a row each, which costs nothing and saves compiling a second variant.
                rows = tuple((name, 2 if system.patches == 2 else len(value)) for name, value in values.items())
                shapes.append(PartShape(kind, rows, variant))
            parts.append(tuple(shapes))
            directions.append(tuple(map(Direction.of, weights)))
        kept = tuple(rows for statistic in STATISTICS for rows in statistic.keeps(scenario).items())
        is_unsteady = system.has_time or system.has_draws
        return cls(system.state, tuple(parts), tuple(directions), follows, kept, is_unsteady, rare)

    @cached_property
    def rows(self) -> dict[Name, slice]:
        """The rows of each named quantity. `debt` follows `state`, and both are recorded together."""
        state = self.state
        sizes: dict[Name, int] = {"tally": len(TALLIES), "state": state.slots, "debt": state.fields}
        sizes |= {"young": state.slots, **dict(self.kept)}
        if self.follows == "tangent":
            sizes |= dict.fromkeys(("tangent", "young tangent", "seed"), state.slots)
        if state.phenotypes == 2:
            sizes |= {"arrives": 1, "density": state.patches}
        for k, parts in enumerate(self.parts):
            for role, part in zip(Phenotype._fields, parts, strict=True):
                sizes |= {(k, role, name): size for name, size in part.rows}
            for axis, direction in enumerate(self.directions[k]):
                sizes[k, "weights", axis] = 0 if direction.shared else direction.entries
                sizes["between"] = state.patches
        return _stacked(sizes)

    @cached_property
    def shared(self) -> dict[Name, slice]:
        """The entries of the memory that all runs share."""
        sizes: dict[Name, int] = {}
        for k, directions in enumerate(self.directions):
            for axis, direction in enumerate(directions):
                sizes[k, "indices", axis] = direction.indices
                sizes[k, "weights", axis] = direction.entries if direction.shared else 0
        return _stacked(sizes)

    def parameters(self, setup: Setup) -> tuple[dict[Name, np.ndarray], np.ndarray]:
        """The numbers of the equations: those that each run has, and the shared memory."""
        own: dict[Name, np.ndarray] = {}
        shared = np.zeros(_size(self.shared))
        if setup.arrival:
            own |= {"arrives": setup.arrival.generation, "density": setup.arrival.density}
        for k, phenotype in enumerate(setup.system.phenotypes):
            for role, part in zip(Phenotype._fields, phenotype, strict=True):
                own |= {(k, role, name): value for name, value in part.values.items()}
            for axis, weights in enumerate(setup.system.weights[k]):
                shared[self.shared[k, "indices", axis]] = weights.indices
                if self.directions[k][axis].shared:
                    shared[self.shared[k, "weights", axis]] = weights.table[:, 0]
                else:
                    own[k, "weights", axis] = weights.table
        return own, shared

    def pack(self, contents: Mapping[Name, np.ndarray], runs: int, width: int) -> np.ndarray:
        """The memory of each block, as [block, row, lane], from arrays [rows or 1, runs or 1]."""
        memory = aligned(math.ceil(runs / width), _size(self.rows), width)
        lanes = np.minimum(np.arange(len(memory) * width), runs - 1).reshape(-1, width)  # spares repeat the last run
        for name, value in contents.items():
            memory[:, self.rows[name]] = value if value.shape[1] == 1 else value[:, lanes].transpose(1, 0, 2)
        return memory

    def unpack(self, memory: np.ndarray, name: Name, runs: int) -> np.ndarray:
        """One quantity as [row, run]."""
        rows = memory[:, self.rows[name]]
        return rows.transpose(1, 0, 2).reshape(rows.shape[1], len(rows) * rows.shape[2])[:, :runs]


def aligned(*shape: int) -> np.ndarray:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    raw = np.zeros(math.prod(shape) + 8)
    skip = -raw.ctypes.data % 64 // 8
    return raw[skip : skip + math.prod(shape)].reshape(shape)


def _stacked(sizes: dict[Name, int]) -> dict[Name, slice]:
    stops = np.cumsum(list(sizes.values()), dtype=int).tolist()
    return {name: slice(stop - size, stop) for (name, size), stop in zip(sizes.items(), stops, strict=True)}


def _size(rows: dict[Name, slice]) -> int:
    return max((place.stop for place in rows.values()), default=0)
