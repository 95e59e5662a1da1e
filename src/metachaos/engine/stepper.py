"""Advance chosen states of a batch by a few generations each, with a perturbation. Cycles are verified with this."""

from concurrent.futures import CancelledError

import numpy as np

from metachaos.engine.calling import Buffer, Instruction, Monitor
from metachaos.engine.kernel import kernel
from metachaos.engine.layout import Layout, aligned
from metachaos.model.system import of_runs
from metachaos.scenario.problem import Problem
from metachaos.statistics.catalogue import TALLIES
from metachaos.statistics.marks import History
from metachaos.statistics.statistic import Image, whole_doublings
from metachaos.tracer import native

_BETWEEN_STOPS = 50_000_000  # numbers that are worked on before Ctrl-C is heeded


class Stepper:
    """The kernel of a batch from generation `start` on, for states that are stored with some debts."""

    def __init__(
        self, layout: Layout, width: int, problem: Problem, debt: np.ndarray, start: int, monitor: np.ndarray
    ) -> None:
        self.layout, self.width, self.start, self.monitor = layout, width, start, monitor
        self.parameters, self.shared = layout.parameters(problem)
        self.parameters["debt"] = debt

    def __call__(self, runs: np.ndarray, generations: np.ndarray, state: np.ndarray, tangent: np.ndarray) -> Image:
        layout, order = self.layout, np.argsort(generations, kind="stable")  # so that a block's runs end together
        contents = {name: of_runs(rows, runs[order]) for name, rows in self.parameters.items()}
        contents |= {"state": state[:, order], "tangent": tangent[:, order]}
        memory = layout.pack(contents, len(runs), self.width)
        self._run(memory, generations[order])

        as_given = np.argsort(order)

        def final(name: str) -> np.ndarray:
            return layout.unpack(memory, name, len(runs)).take(as_given, axis=1)

        repaid = of_runs(self.parameters["debt"], runs) - final("debt")
        doublings = final("tally")[TALLIES.index("doublings")]
        if not repaid.any():
            return Image(final("state"), final("tangent"), doublings)
        # The state keeps its units. The perturbation is scaled by the field that changed least.
        common, spread = repaid.max(axis=0), layout.signature.state.spread
        return Image(
            np.ldexp(final("state"), whole_doublings(spread(repaid))),
            np.ldexp(final("tangent"), whole_doublings(spread(repaid - common))),
            doublings + common,
        )

    def _run(self, memory: np.ndarray, generations: np.ndarray) -> None:
        """Advance each lane by its own number of generations, which are positive and ascend."""
        unread = aligned(len(History), self.width)  # nothing is recorded
        arrays = dict.fromkeys(Buffer, unread) | {Buffer.SHARED: self.shared}
        call = native.Call(kernel(self.layout.signature, self.width), list(arrays.values()), len(Instruction))
        address, at_once, lengths = memory.ctypes.data, max(_BETWEEN_STOPS // memory[0].size, 1), generations.tolist()
        for number in range(len(memory)):
            call.pointers[Buffer.BLOCK] = address + number * memory.strides[0]
            own, done, finished = lengths[number * self.width : (number + 1) * self.width], 0, []
            for length in dict.fromkeys(own):
                if done:
                    lanes = slice(own.index(done), own.index(length))
                    finished.append((lanes, memory[number, :, lanes].copy()))
                for t in range(done, length, at_once):
                    if self.monitor[Monitor.STOP]:
                        raise CancelledError
                    call.integers[Instruction.FIRST] = self.start + t
                    call.integers[Instruction.STOP] = self.start + min(t + at_once, length)
                    call()
                done = length
            for lanes, rows in finished:
                memory[number, :, lanes] = rows
