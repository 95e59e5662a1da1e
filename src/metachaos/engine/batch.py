"""One batch of runs through the compiled code."""

import numpy as np

from metachaos.engine.advance import CompiledMap
from metachaos.engine.driver import RING, Monitor, Plan, Room, Runs, compiled_driver
from metachaos.engine.kernel import RARE, kernel
from metachaos.engine.layout import Integer, Layout, Name, aligned
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.settings import Stored
from metachaos.scenario.setup import Setup, setup
from metachaos.statistics.exponent import first_perturbation
from metachaos.statistics.statistic import BATCHES, Follows, Found, History
from metachaos.statistics.summary import STATISTICS, TALLIES

_ENDLESS_DEBT = float(2**44)  # keeps an invader rare however long it grows, and still counts exactly
_NOTHING_STORED = Stored(0, 0)


def new_monitor() -> np.ndarray:
    """The `Monitor` of a batch that has not begun."""
    return np.zeros(len(Monitor), np.int64)


def block_width(scenario: Scenario) -> int:
    """How many runs go through the vector registers together. This affects speed only."""
    if scenario.slots > 20_000:
        return 1
    if scenario.runs <= 2:
        return 2  # faster than 1, for which choices become branches
    if scenario.slots > 512 or (scenario.model.patches > 2 and scenario.runs <= 16):
        return 8
    return 32


class SimulatedBatch:
    """Simulates some runs when it is made. It is the `Batch` that statistics are measured from.

    With `resume`, the setup's `initial` is a complete state in that generation, and the scenario's length counts from
    there.
    """

    def __init__(
        self,
        scenario: Scenario,
        runs: np.ndarray,
        setup: Setup,
        follows: Follows,
        stored: Stored = _NOTHING_STORED,
        resume: int | None = None,
        monitor: np.ndarray | None = None,
    ) -> None:
        self.scenario, self.runs, self.setup, self.follows = scenario, runs, setup, follows
        self._start, self._monitor = resume or 0, new_monitor() if monitor is None else monitor
        self._layout, self._width = Layout.of(setup, follows), block_width(scenario)
        self._parameters, self._shared = self._layout.parameters(setup)
        for name, value in self._parameters.items():  # the run ends on one side of any event, and is judged there
            if name == "arrives" or name[-1] == "starts":
                self._parameters[name] = np.where(value < (resume or scenario.end), value, np.inf)
        memory = self._layout.pack(self._parameters | self._first_values(resume is not None), len(runs), self._width)
        self.out = self._run(memory, stored)

        self.found, self.marks, self.extinct = self.out.found.T, self.out.marks.T, self.out.extinct.T
        self.tally = dict(zip(TALLIES, self._layout.unpack(memory, "tally", len(runs)), strict=True))
        self.state, self.debt = (self._layout.unpack(memory, name, len(runs)) for name in ("state", "debt"))
        self.tangent = self._layout.unpack(memory, "tangent", len(runs)) if follows == "tangent" else np.empty(0)

    @property
    def finite(self) -> np.ndarray:
        """Whether each run has not diverged."""
        return self.found[Found.DIVERGED_AT] < 0

    def with_invader(self) -> "SimulatedBatch":
        """The same runs, in which the mutant follows its equations but stays rare."""
        return SimulatedBatch(self.scenario, self.runs, self.setup, "invader", monitor=self._monitor)

    def resumed(self, runs: np.ndarray, state: np.ndarray, transient: int, generations: int) -> "SimulatedBatch":
        """Some of the runs, going on from a state."""
        ready = setup(self.scenario, self.runs[runs])._replace(initial=state)
        further = self.scenario.model_copy(update={"transient": transient, "generations": generations})
        return SimulatedBatch(further, self.runs[runs], ready, self.follows, resume=self.scenario.end + 1)

    def advance(self, debt: np.ndarray) -> CompiledMap:
        """The map on states that are stored with these debts."""
        parameters = self._parameters | {"debt": debt}
        return CompiledMap(self._layout, self._width, parameters, self._shared, self._start + self.scenario.end + 1)

    def _first_values(self, resumed: bool) -> dict[Name, np.ndarray]:
        state, initial = self._layout.state, self.setup.initial
        tally = dict.fromkeys(TALLIES, 0.0)
        for statistic in STATISTICS:
            tally |= statistic.start(self.scenario)
        values: dict[Name, np.ndarray] = {"tally": np.c_[list(tally.values())], "state": initial}
        if self.follows == "tangent":  # clear of a mutant that has not arrived
            values["tangent"] = values["seed"] = first_perturbation(state, state.phenotypes if resumed else 1)
        if self.follows == "invader":
            resident = initial[state.slots_of(0)]
            mutant = np.where((resident > 0).all(axis=0), resident / resident.max(axis=0, initial=1e-300), 1.0)
            values["state"] = np.vstack([resident, np.ldexp(mutant, RARE)])
            values["debt"] = np.c_[[0, _ENDLESS_DEBT]]
        if state.phenotypes == 2 and (resumed or self.follows == "invader"):
            values["arrives"] = np.c_[[-1]]
        return values

    def _run(self, memory: np.ndarray, stored: Stored) -> Runs:
        scenario, layout, width, runs = self.scenario, self._layout, self._width, len(self.runs)
        measure, recorded, generations = (
            scenario.measure,
            layout.state.slots + layout.state.phenotypes,
            scenario.end + 1,
        )
        out = Runs(
            tail=np.minimum(3 * np.maximum(measure.max_period, 2 * self.setup.forcing), generations),
            last_event=self.setup.last_event(scenario.end, with_arrival=self.follows != "invader"),
            found=np.zeros((runs, len(Found))),
            marks=np.zeros((runs, BATCHES + 1, len(History) + 1)),
            extinct=np.zeros((runs, layout.state.slots), bool),
            totals=np.empty((runs, stored.generations)),
            states=np.empty((runs, stored.densities, recorded)),
        )
        out.found[:, Found.DIVERGED_AT] = -1
        room = Room(
            block=aligned(*memory.shape[1:]),
            history=aligned(min(RING, 1 << generations.bit_length()), layout.remembered, width),
            states=aligned(out.tail.max(), recorded, width),
            cycles=np.empty((width, out.tail.max())),
            integers=np.zeros(len(Integer), np.int64),
            monitor=self._monitor,
        )
        arrays = np.array([array.ctypes.data for array in (room.block, self._shared, room.history, room.states)])
        plan = Plan(
            kernel=kernel(layout, width),
            arrays=arrays.ctypes.data,
            start=self._start,
            transient=self._start + scenario.transient,
            end=self._start + scenario.end,
            slots=layout.state.slots,
            patches=layout.state.patches,
            invader=self.follows == "invader",
            period_tolerance=measure.period_tolerance,
            capture_tolerance=measure.capture_tolerance,
            extinct_below=measure.extinct_below,
        )
        room.integers[[Integer.MEASURE_FROM, Integer.MEASURE_STOP]] = plan.transient, plan.end
        room.integers[[Integer.RING_MASK, Integer.LAG]] = len(room.history) - 1, measure.laminar.lag
        compiled_driver()(plan, room, memory, out)
        # The calm between two pulses is no equilibrium.
        too_short = (out.tail < 3 * self.setup.forcing) & (out.found[:, Found.PERIOD] > 0)
        out.found[too_short, Found.PERIOD] = -1
        return out
