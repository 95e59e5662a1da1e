"""Advance chosen states of a batch by a few generations each, with a perturbation. Cycles are verified with this."""

from collections.abc import Mapping

import numpy as np

from metachaos.engine.kernel import kernel
from metachaos.engine.layout import Array, Integer, Layout, Name, aligned
from metachaos.statistics.statistic import History, Image, whole_doublings
from metachaos.statistics.summary import TALLIES
from metachaos.tracer import native


class CompiledMap:
    """The kernel of a batch, from generation `start` on."""

    def __init__(
        self, layout: Layout, width: int, parameters: Mapping[Name, np.ndarray], shared: np.ndarray, start: int
    ) -> None:
        self.layout, self.width, self.shared, self.start = layout, width, shared, start
        self.parameters = parameters

    def __call__(self, runs: np.ndarray, generations: np.ndarray, state: np.ndarray, tangent: np.ndarray) -> Image:
        layout, order = self.layout, np.argsort(generations, kind="stable")  # so that a block's runs end together
        contents = {name: row if row.shape[1] == 1 else row[:, runs[order]] for name, row in self.parameters.items()}
        contents |= {"state": state[:, order], "tangent": tangent[:, order]}
        memory = layout.pack(contents, len(runs), self.width)
        self._run(memory, generations[order])

        as_given = np.argsort(order)

        def final(name: str) -> np.ndarray:
            return layout.unpack(memory, name, len(runs)).take(as_given, axis=1)

        debt = self.parameters["debt"]
        repaid = (debt if debt.shape[1] == 1 else debt[:, runs]) - final("debt")
        doublings = final("tally")[TALLIES.index("doublings")]
        if not repaid.any():
            return Image(final("state"), final("tangent"), doublings)
        # The state keeps its units. The perturbation is scaled by the field that changed least.
        common = repaid.max(axis=0)
        return Image(
            np.ldexp(final("state"), whole_doublings(layout.state.spread(repaid))),
            np.ldexp(final("tangent"), whole_doublings(layout.state.spread(repaid - common))),
            doublings + common,
        )

    def _run(self, memory: np.ndarray, generations: np.ndarray) -> None:
        """Advance each lane by its own number of generations, which ascend."""
        work, history = aligned(*memory.shape[1:]), aligned(len(History), self.width)
        arrays = dict.fromkeys(Array, history) | {Array.BLOCK: work, Array.SHARED: self.shared}  # nothing is recorded
        call = native.Call(kernel(self.layout, self.width), list(arrays.values()), len(Integer))
        for block, first in zip(memory, range(0, len(generations), self.width), strict=True):
            lengths, done = generations[first : first + self.width].tolist(), 0
            work[:] = block
            for length in sorted(set(lengths)):
                call.integers[Integer.FIRST], call.integers[Integer.STOP] = self.start + done, self.start + length
                call()
                lane, done = lengths.index(length), length
                block[:, lane:] = work[:, lane:]
