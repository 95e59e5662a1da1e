"""One batch of runs through the compiled code."""

import numpy as np

from metachaos.engine.advance import CompiledMap
from metachaos.engine.batching import block_width
from metachaos.engine.driver import RING, Monitor, Plan, Room, Runs, compiled_driver
from metachaos.engine.kernel import RARE, kernel
from metachaos.engine.layout import Integer, Layout, Name, aligned
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.settings import Stored
from metachaos.scenario.setup import Setup, setup
from metachaos.statistics.exponent import first_perturbation
from metachaos.statistics.extinction import absorbed
from metachaos.statistics.period import rounding_of
from metachaos.statistics.statistic import BATCHES, Follows, Found, History
from metachaos.statistics.summary import STATISTICS, TALLIES

_ENDLESS_DEBT = float(2**44)  # keeps an invader rare however long it grows, and still counts exactly
_NOTHING_STORED = Stored(0, 0)


def new_monitor() -> np.ndarray:
    """The `Monitor` of a batch that has not begun."""
    return np.zeros(len(Monitor), np.int64)


class SimulatedBatch:
    """Simulates some runs when it is made. It is the `Batch` that statistics are measured from.

    With `resume`, the setup's `initial` is a complete state in that generation, and the scenario's length counts from
    there. The variables in `rare` are held near 0.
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
        rare: tuple[str, ...] = (),
    ) -> None:
        self.scenario, self.runs, self.setup, self.follows = scenario, runs, setup, follows
        self._start, self._monitor = resume or 0, new_monitor() if monitor is None else monitor
        self._layout, self._width = Layout.of(scenario, setup, follows, rare), block_width(scenario)
        self._parameters, self._shared = self._layout.parameters(setup)
        for name, value in self._parameters.items():  # the run ends on one side of any event, and is judged there
            if name == "arrives" or name[-1] == "starts":
                self._parameters[name] = np.where(value < (resume or scenario.end), value, np.inf)
        first = self._parameters | self._first_values(resume is not None)
        self._memory = self._layout.pack(first, len(runs), self._width)
        self.out = self._run(self._memory, stored)

        self.found, self.marks, self.extinct = self.out.found.T, self.out.marks.T, self.out.extinct.T
        self.tally = dict(zip(TALLIES, self.kept("tally"), strict=True))
        self.state, self.debt = self.kept("state"), self.kept("debt")
        self.tangent = self.kept("tangent") if follows == "tangent" else np.empty(0)
        if not self._layout.state.signed:
            self.extinct |= absorbed(self.tally, self.state, self._start + scenario.end) & self.finite

    def kept(self, name: str) -> np.ndarray:
        """One quantity after the end, as [row, run]."""
        return self._layout.unpack(self._memory, name, len(self.runs))

    @property
    def finite(self) -> np.ndarray:
        """Whether each run has not diverged."""
        return self.found[Found.DIVERGED_AT] < 0

    def with_invader(self) -> "SimulatedBatch":
        """The same runs, in which the mutant or the invading variables follow their equations but stay rare."""
        if rare := tuple(self.scenario.measure.invader or ()):
            return SimulatedBatch(self.scenario, self.runs, self.setup, "tangent", monitor=self._monitor, rare=rare)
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
            values["tangent"] = values["seed"] = first_perturbation(state, with_mutant=resumed)
        if self._layout.rare:
            invading = state.spread(np.isin(state.named_variables, self._layout.rare))
            values["tangent"] = values["seed"] = invading[:, None] / invading.sum()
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
        measure, state, generations = scenario.measure, layout.state, scenario.end + 1
        recorded, invader = state.slots + state.fields, self.follows == "invader" or bool(layout.rare)
        out = Runs(
            tail=np.minimum(3 * np.maximum(measure.max_period, 2 * self.setup.forcing), generations),
            last_event=self.setup.last_event(scenario.end, with_arrival=self.follows != "invader"),
            least_scale=self.setup.least_scale,
            found=np.zeros((runs, len(Found))),
            marks=np.zeros((runs, BATCHES + 1, len(History) + 1)),
            extinct=np.zeros((runs, state.slots), bool),
            totals=np.empty((runs, stored.generations)),
            sums=np.empty((runs, stored.generations, len(state.named_variables))),
            states=np.empty((runs, stored.densities, recorded)),
        )
        out.found[:, Found.DIVERGED_AT] = -1
        ring = min(RING, 1 << generations.bit_length())
        room = Room(
            block=aligned(*memory.shape[1:]),
            totals=aligned(ring, width),
            history=aligned(ring if invader else 1, len(History), width),
            sums=aligned(out.tail.max(), len(state.named_variables), width),
            states=aligned(out.tail.max(), recorded, width),
            cycles=np.empty((width, out.tail.max())),
            integers=np.zeros(len(Integer), np.int64),
            monitor=self._monitor,
        )
        given = (room.block, self._shared, room.totals, room.history, room.sums, room.states)  # as `Array` lists them
        arrays = np.array([array.ctypes.data for array in given])
        plan = Plan(
            kernel=kernel(layout, width),
            arrays=arrays.ctypes.data,
            start=self._start,
            transient=self._start + scenario.transient,
            end=self._start + scenario.end,
            slots=state.slots,
            patches=state.patches,
            watched=state.resident_slots.stop if invader else state.slots,
            follows_vector=self.follows != "nothing",
            invader=invader,
            period_tolerance=measure.period_tolerance,
            rounding=rounding_of(self.setup.system),
            own_units=bool(state.named_variables),
            capture_tolerance=measure.capture_tolerance,
            extinct_below=-1.0 if state.signed else measure.extinct_below,
        )
        room.integers[[Integer.MEASURE_FROM, Integer.MEASURE_STOP]] = plan.transient, plan.end
        room.integers[[Integer.TOTALS_MASK, Integer.HISTORY_MASK]] = len(room.totals) - 1, len(room.history) - 1
        room.integers[Integer.LAG] = measure.laminar.lag
        compiled_driver()(plan, room, memory, out)
        # The calm between two pulses is no equilibrium.
        too_short = (out.tail < 3 * self.setup.forcing) & (out.found[:, Found.PERIOD] > 0)
        out.found[too_short, Found.PERIOD] = -1
        return out
