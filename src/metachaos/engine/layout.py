"""Where a block of runs keeps each of its numbers."""

import math
from collections.abc import Mapping
from functools import cache

import numpy as np

from metachaos.engine.signature import Signature
from metachaos.model.stages import Address
from metachaos.scenario.problem import Problem
from metachaos.statistics.catalogue import TALLIES

#: A quantity of the run, a parameter, or a part of a dispersal matrix by its field and direction.
Name = str | Address | tuple[str, int, int]


class Layout:
    """The memory of a kernel: `rows` of a block, with a lane for each run, and entries that are `shared` by all."""

    def __init__(self, signature: Signature) -> None:
        state = signature.state
        # `debt` follows `state`, since both are recorded together.
        own: dict[Name, int] = {"tally": len(TALLIES), "state": state.slots, "debt": state.fields}
        own |= {"young": state.slots, **dict(signature.kept)}
        if signature.follows == "tangent":
            own |= dict.fromkeys(("tangent", "young tangent", "seed"), state.slots)
        if signature.rare:
            own["rarity"] = 1
        if state.phenotypes > 1:
            own |= {"arrives": 1, "density": state.patches}
        own.update(signature.stages.parameters().items())
        shared: dict[Name, int] = {Address("growth", owner, name): size for owner, name, size, _ in signature.series}
        for field, directions in enumerate(signature.directions):
            for axis, direction in enumerate(directions):
                own["between"] = state.patches
                shared["indices", field, axis] = direction.indices
                (shared if direction.shared else own)["weights", field, axis] = direction.entries
        self.signature, self.rows, self.shared = signature, _stacked(own), _stacked(shared)

    def parameters(self, problem: Problem) -> tuple[dict[Name, np.ndarray], np.ndarray]:
        """The numbers of the equations: those that each run has, and the shared memory."""
        own: dict[Name, np.ndarray] = dict(problem.system.stages.parameters().items())
        shared = np.zeros(_size(self.shared))
        for phenotype, growth in enumerate(problem.system.stages.growth):
            for name, series in growth.series:
                shared[self.shared[Address("growth", phenotype, name)]] = series.entries
        if problem.arrival:
            own |= {"arrives": problem.arrival.generation, "density": problem.arrival.density}
        for field, factors in enumerate(problem.system.weights):
            for axis, weights in enumerate(factors):
                shared[self.shared["indices", field, axis]] = weights.indices
                if ("weights", field, axis) in self.shared:
                    shared[self.shared["weights", field, axis]] = weights.table[:, 0]
                else:
                    own["weights", field, axis] = weights.table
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


layout_of = cache(Layout)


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
