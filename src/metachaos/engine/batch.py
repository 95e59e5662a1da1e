"""One batch of runs through the compiled code."""

from concurrent.futures import CancelledError
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from metachaos.engine.batching import block_width
from metachaos.engine.calling import Instruction, Monitor
from metachaos.engine.driver import ByRun, Workspace, compiled_driver
from metachaos.engine.footprint import tail_length
from metachaos.engine.kernel import DEBT_BELOW, kernel
from metachaos.engine.layout import Layout, Name, aligned, layout_of
from metachaos.engine.signature import Signature
from metachaos.engine.stepper import Stepper
from metachaos.model.state import RARE
from metachaos.reading import limits
from metachaos.scenario.problem import Problem
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.settings import Stored
from metachaos.statistics.catalogue import FINDINGS, FLAGS, STATISTICS, TALLIES
from metachaos.statistics.edges import edge_of
from metachaos.statistics.extinction import extinct_slots
from metachaos.statistics.marks import SEGMENTS, History
from metachaos.statistics.period import cycles_of
from metachaos.statistics.perturbation import first_perturbation
from metachaos.statistics.statistic import Confined, Course, Cycles, Edge, Follows, Probe, whole_doublings

RING = 2**13  # the most generations whose totals a block remembers, unless a long series needs more
_ENDLESS_DEBT = float(2**44)  # keeps an invader rare however long it grows, and still counts exactly


def new_monitor() -> np.ndarray:
    """The `Monitor` of a batch that has not begun."""
    return np.zeros(len(Monitor), np.int64)


class Request(NamedTuple):
    """How a batch is to be simulated."""

    follows: Follows
    stored: Stored = Stored(0, 0)
    start: int = 0  # the generation of the problem's `initial`, from which the scenario's length counts
    rare: tuple[str, ...] = ()  # the variables that are held near 0
    rarity: float = RARE  # their sum
    probe: Probe | None = None
    debt: np.ndarray | None = None  # [field, run], with which the problem's `initial` is stored
    left_out: tuple[str, ...] = ()  # as in `Signature`
    may_leap: bool = False  # over the generations in which a whole block only repeats itself
    monitor: np.ndarray | None = None


@dataclass
class SimulatedBatch:
    """The `Batch` that statistics are measured from."""

    scenario: Scenario
    problem: Problem
    request: Request
    layout: Layout
    memory: np.ndarray  # [block, row, lane], one generation after the end
    out: ByRun

    def __post_init__(self) -> None:
        self.follows, self.end = self.request.follows, self.request.start + self.scenario.end
        self.found, self.flags, self.marks = self.out.found, self.out.flags.T, self.out.marks.T
        self.finite = self.found["diverged_at"] < 0
        self.tally = dict(zip(TALLIES, self.kept("tally"), strict=True))
        self.state, self.debt = self.kept("state"), self.kept("debt")

    @cached_property
    def extinct(self) -> np.ndarray:
        return extinct_slots(self)

    @cached_property
    def edge(self) -> Edge:
        return edge_of(self)

    @cached_property
    def cycles(self) -> Cycles:
        return cycles_of(self)

    def kept(self, name: str) -> np.ndarray:
        return self.layout.unpack(self.memory, name, len(self.problem.runs))

    def repaid(self, stored: np.ndarray) -> np.ndarray:
        """The true size of some states [slot, run] that are stored with the last debt."""
        with np.errstate(all="ignore"):
            return np.ldexp(stored, -whole_doublings(self.problem.system.state.spread(self.debt)))

    def with_invader(self, problem: Problem) -> "SimulatedBatch":
        return simulate_invader(self.scenario, problem, self.request.monitor)

    def again(self, runs: np.ndarray, probe: Probe) -> "SimulatedBatch":
        request = self.request._replace(stored=Stored(0, 0), probe=probe, may_leap=False)
        return simulate_batch(self.scenario, self.problem.of_runs(runs), request)

    def resumed(
        self, problem: Problem, transient: int, generations: int, probe: Probe | None = None, rarity: float = RARE
    ) -> "SimulatedBatch":
        further = self.scenario.model_copy(update={"transient": transient, "generations": generations})
        request = Request("tangent", start=self.end + 1, rare=self.request.rare, monitor=self.request.monitor)
        return simulate_batch(
            further, problem, request._replace(probe=probe, rarity=rarity, left_out=self.request.left_out)
        )

    def stepper(self, debt: np.ndarray) -> Stepper:
        assert self.request.monitor is not None
        return Stepper(self.layout, self.memory.shape[2], self.problem, debt, self.end + 1, self.request.monitor)


def simulate_batch(scenario: Scenario, problem: Problem, request: Request) -> SimulatedBatch:
    """Simulate a problem, for the length of a scenario and with its settings of `measure`."""
    problem = problem.before(request.start + scenario.end)
    monitor = new_monitor() if request.monitor is None else request.monitor
    confined = request.probe.confined if request.probe else Confined.ANY
    signature = Signature.of(scenario, problem.system, request.follows, confined, request.rare, request.left_out)
    layout, width = layout_of(signature), block_width(scenario)
    starts: dict[str, float | np.ndarray] = {}
    for statistic in STATISTICS:
        starts |= statistic.start(scenario, problem)

    parameters, shared = layout.parameters(problem)
    tallies = np.array([[starts.get(name, 0.0)] for name in TALLIES])
    contents = parameters | {"tally": tallies} | _first_state(problem, request)
    if request.debt is not None:
        contents["debt"] = request.debt
    memory = layout.pack(contents, len(problem.runs), width)
    course, out = _course(scenario, signature, request.start), _by_run(scenario, problem, request.stored)
    for name in starts.keys() - TALLIES:
        out.found[name] = starts[name]

    space = _workspace(signature, course, memory, shared, out.tail.max(), monitor)
    space.instructions[Instruction.LAG] = scenario.measure.laminar.lag
    if request.may_leap:
        rows = slice(layout.rows["state"].start, layout.rows["debt"].stop)
        space = space._replace(state_row=rows.start, earlier=np.empty((rows.stop - rows.start, width)))
    compiled_driver()(course, space, memory, out)
    if monitor[Monitor.STOP]:
        raise CancelledError
    return SimulatedBatch(scenario, problem, request._replace(monitor=monitor), layout, memory, out)


def simulate_invader(scenario: Scenario, problem: Problem, monitor: np.ndarray | None) -> SimulatedBatch:
    """The runs in which the mutant or the invading variables follow their equations, but stay rare from the start."""
    if problem.arrival is None:
        rare = tuple(scenario.measure.invader or ())
        return simulate_batch(scenario, problem, Request("tangent", rare=rare, monitor=monitor))
    never = problem.arrival._replace(generation=np.array([[np.inf]]))
    return simulate_batch(scenario, replace(problem, arrival=never), Request("invader", monitor=monitor))


def _first_state(problem: Problem, request: Request) -> dict[Name, np.ndarray]:
    state = problem.system.state
    if request.follows == "nothing":
        return {"state": problem.initial}
    if request.follows == "invader":
        resident = problem.initial[state.resident_slots]
        mutant = np.where((resident > 0).all(axis=0), resident / resident.max(axis=0, initial=1e-300), 1.0)
        return {"state": np.vstack([resident, np.ldexp(mutant, DEBT_BELOW)]), "debt": np.array([[0], [_ENDLESS_DEBT]])}
    if request.rare:
        invading = state.spread(np.isin(state.variables, request.rare))
        seed = invading[:, None] / invading.sum()
        return {"state": problem.initial, "tangent": seed, "seed": seed, "rarity": np.array([[request.rarity]])}
    seed = request.probe.start if request.probe else first_perturbation(problem.initial)
    return {"state": problem.initial, "tangent": seed, "seed": seed}


def _course(scenario: Scenario, signature: Signature, start: int) -> Course:
    state = signature.state
    return Course(
        start=start,
        transient=start + scenario.transient,
        end=start + scenario.end,
        slots=state.slots,
        patches=state.patches,
        watched=state.resident_slots.stop if signature.has_invader else state.slots,
        follows_vector=signature.follows != "nothing",
        has_invader=signature.has_invader,
    )


def _by_run(scenario: Scenario, problem: Problem, stored: Stored) -> ByRun:
    runs, state = len(problem.runs), problem.system.state
    return ByRun(
        tail=tail_length(scenario, problem.forcing),
        last_event=problem.last_event,
        least_scale=problem.least_scale,
        leapt=np.zeros(runs, np.int64),
        found=np.zeros(runs, FINDINGS),
        flags=np.zeros((runs, state.slots), FLAGS),
        marks=np.zeros((runs, SEGMENTS + 1, len(History) + 1)),
        totals=np.empty((runs, stored.generations)),
        sums=np.empty((runs, stored.generations, len(state.named_variables))),
        states=np.empty((runs, stored.densities, state.slots + state.fields)),
    )


def _workspace(
    signature: Signature, course: Course, memory: np.ndarray, shared: np.ndarray, lap: int, monitor: np.ndarray
) -> Workspace:
    """The kernel gets only the address of `shared`, so the caller has to keep that array."""
    state, (_, rows, width) = signature.state, memory.shape
    ring = min(max(RING, 1 << int(lap + limits.PERIOD).bit_length()), 1 << (course.end - course.start + 1).bit_length())
    block, totals = aligned(rows, width), aligned(ring, width)
    history = aligned(ring if signature.has_invader else 1, len(History), width)
    sums, states = aligned(lap, len(state.named_variables), width), aligned(lap, state.slots + state.fields, width)
    buffers = np.array([array.ctypes.data for array in (block, shared, totals, history, sums, states)], np.int64)

    instructions = np.zeros(len(Instruction), np.int64)
    instructions[[Instruction.MEASURE_FROM, Instruction.MEASURE_STOP]] = course.transient, course.end
    eighth = (course.end - course.transient + 7) // 8
    instructions[[Instruction.EARLIER_STOP, Instruction.LATEST_FROM]] = course.end - 3 * eighth, course.end - eighth
    instructions[[Instruction.TOTALS_MASK, Instruction.HISTORY_MASK]] = len(totals) - 1, len(history) - 1
    code, cycles = kernel(signature, width), np.empty((width, lap))
    return Workspace(
        code, buffers, instructions, monitor, block, totals, history, sums, states, cycles, 0, np.empty((0, 0))
    )
