"""What a statistic is, and what the engine shows it: each generation, each run's end, and each batch."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from enum import Enum, auto
from typing import Any, ClassVar, Literal, NamedTuple, Protocol

import numpy as np
from llvmlite import ir

from metachaos.model.state import RARE, State
from metachaos.scenario.problem import Problem
from metachaos.scenario.scenario import Scenario
from metachaos.tracer.lanes import Block, Index, Lanes, Rows

Columns = dict[str, np.ndarray]

#: The vector whose growth rate is measured: none, a perturbation of the state, or a mutant that stays rare.
Follows = Literal["nothing", "tangent", "invader"]


#: The columns that describe the kind of motion, and those of which a cycle needs only its own verdict.
OF_THE_REGIME = ("regime", "note")
OF_THE_CYCLE = ("period", "lyapunov", "lyapunov_se", "capture_time", "extinction_time")


class Confined(Enum):
    """The directions that a perturbation is kept to."""

    ANY = auto()
    ITS_SLOTS = auto()  # those in which it starts
    EQUAL_PATCHES = auto()  # the same in each patch
    DIFFERENCES = auto()  # between the patches


class Probe(NamedTuple):
    """A perturbation to follow in place of the usual one."""

    start: np.ndarray  # [slot, run]
    confined: Confined = Confined.ANY


class Tally:
    """The numbers that statistics carry from one generation to the next, by name."""

    def __init__(self, rows: Rows, names: list[str]) -> None:
        self.rows, self.names = rows, names

    def __getitem__(self, name: str) -> Lanes:
        return self.rows[self.names.index(name)]

    def __setitem__(self, name: str, value: Lanes) -> None:
        self.rows[self.names.index(name)] = value


class Census(NamedTuple):
    """One generation of a block of runs, as it is being compiled."""

    block: Block
    state: State
    follows: Follows
    confined: Confined
    can_revive: bool  # whether a state that has stayed empty may yet fill again
    t: Index
    first_measured: Index
    end: Index  # as in `Course`, or 0 when a cycle is being verified
    earlier_stop: Index  # the end of the measured generations that the latest are compared with
    latest_from: Index
    lag: Index  # of `measure.laminar`
    total: Lanes
    sizes: list[Lanes]  # each field's total, times 2^debt
    least_debt: Lanes
    tally: Tally
    history: Rows  # this generation's `History`, to be filled in
    is_marked: ir.Value  # the condition that anyone will read it
    rows: Callable[[str], Rows]  # the block's `state`, `debt`, `tangent` and `seed`, and what statistics keep
    keeps: Collection[str]  # the names of those
    earlier_total: Callable[[Index], Lanes]  # of a recent generation
    patch_total: Callable[[Index | int], Lanes]


class Course(NamedTuple):
    """What all runs of a batch have in common."""

    start: int  # the first generation
    transient: int  # the first measured one
    end: int  # one after the last measured one, and the last that is simulated
    slots: int
    patches: int
    watched: int  # the first slots, which have to repeat: all but those of a mutant that is kept rare
    follows_vector: bool  # whether `History` is filled in
    has_invader: bool  # whether a mutant or some variables are kept rare


class End(NamedTuple):
    """The end of one run. In a ring, generation t has the place t modulo its length, which is a power of two."""

    course: Course
    last_event: int  # as in `Problem`
    least_scale: float  # likewise
    tail: np.ndarray  # [generation, slots and then debts]: the last few
    totals: np.ndarray  # [generation in a ring]
    history: np.ndarray  # [generation in a ring, History]; without an invader it holds just the latest
    marks: np.ndarray  # [segment boundary, History and then the generation]
    cycle: np.ndarray  # [phase]: room for the totals of a cycle, backwards from the end
    found: Any  # the `findings` of all statistics, by name
    flags: np.ndarray  # [slot]: their `flags`, by name


class Image(NamedTuple):
    """Some states and perturbations, some generations on. Each array has the run as its last axis."""

    state: np.ndarray
    tangent: np.ndarray  # times 2^doublings
    doublings: np.ndarray


class Steps(Protocol):
    """The map of some runs of a batch, from the generation after their end."""

    def __call__(self, runs: np.ndarray, generations: np.ndarray, state: np.ndarray, tangent: np.ndarray) -> Image: ...


class Edge(NamedTuple):
    """The special set that each run has ended on, if any: some densities are exactly 0, or all patches are equal."""

    absent: np.ndarray  # [slot]: never there
    fallen: np.ndarray  # [slot]: there at the start
    equal: np.ndarray
    rate: np.ndarray  # at which a departure from it grows, or NaN
    error: np.ndarray  # of the rate
    repels: np.ndarray


class Cycles(NamedTuple):
    """The cycle that each run has ended on, if any."""

    exists: np.ndarray
    exact: np.ndarray  # whether the run was already on it to within rounding
    period: np.ndarray
    exponent: np.ndarray
    point: np.ndarray  # [slot], times 2^debt: that of the cycle which is next to the end of the run


class Batch(Protocol):
    """Some simulated runs. Each array has the run as its last axis, unless it says otherwise."""

    scenario: Scenario
    problem: Problem
    follows: Follows
    end: int  # as in `Course`
    finite: np.ndarray  # whether it has not diverged
    tally: dict[str, np.ndarray]
    found: np.ndarray  # by name
    flags: np.ndarray  # [slot], by name
    marks: np.ndarray  # [History and then the generation, segment boundary]
    state: np.ndarray  # [slot], one generation after the end, times 2^debt
    debt: np.ndarray  # [field]

    @property
    def extinct(self) -> np.ndarray:
        """Whether each slot has died out."""

    @property
    def edge(self) -> Edge:
        """What `edges.py` finds."""

    @property
    def cycles(self) -> Cycles:
        """What `period.py` finds."""

    def kept(self, name: str) -> np.ndarray:
        """The rows that a statistic has kept under a name, or the `tangent`."""

    def with_invader(self, problem: Problem) -> "Batch":
        """Some runs, in which the mutant or the invading variables follow their equations but stay rare."""

    def again(self, runs: np.ndarray, probe: Probe) -> "Batch":
        """Some of the runs, with another perturbation."""

    def resumed(
        self, problem: Problem, transient: int, generations: int, probe: Probe | None = None, rarity: float = RARE
    ) -> "Batch":
        """Some runs from the generation after the end, with a perturbation. A rare invader stays rare."""

    def stepper(self, debt: np.ndarray) -> Steps:
        """The map on states that are stored with these debts."""


class Statistic(ABC):
    """Some columns of the summary table, with what has to be accumulated or read for them.

    `watch`, `read_end` and `reread` are compiled by numba. They may loop, but not allocate.
    """

    #: Its place among the statistics, which orders their columns and the calls of each method.
    place: ClassVar[int] = 100
    #: The columns that every summary has.
    columns: ClassVar[tuple[str, ...]] = ()
    #: The columns of `regime.py` that depend on it.
    decides: ClassVar[tuple[str, ...]] = ()
    #: The other statistics whose tallies it reads, by name.
    needs: ClassVar[tuple[str, ...]] = ()
    #: The numbers that it carries from one generation of a run to the next.
    tallies: ClassVar[tuple[str, ...]] = ()
    #: The numbers that it needs or finds when it reads a run.
    findings: ClassVar[tuple[str, ...]] = ()
    #: What it finds to be true or false of each slot.
    flags: ClassVar[tuple[str, ...]] = ()

    def further_columns(self, scenario: Scenario) -> Sequence[str]:
        """The columns that only some scenarios have."""
        return ()

    def keeps(self, scenario: Scenario) -> dict[str, int]:
        """Rows that it needs besides its tallies, such as one for each patch: how many, by name. They start at 0."""
        return {}

    def start(self, scenario: Scenario, problem: Problem) -> dict[str, float | np.ndarray]:
        """Those of its tallies and findings that do not start at 0. A finding may start at an array over the runs."""
        return {}

    def follow(self, census: Census) -> None:
        """Compile what it does in every generation."""

    def accumulate(self, census: Census) -> None:
        """Compile what it does in the measured generations."""

    @staticmethod
    def watch(found: Any, totals: np.ndarray, first: int, stop: int) -> None:
        """Read some generations of a run that have just been simulated, from the ring of its totals."""

    @staticmethod
    def read_end(end: End) -> None:
        """Read the end of a run that has not diverged."""

    @staticmethod
    def reread(end: End, state: np.ndarray, first: int, stop: int) -> None:
        """Read early generations again, with the state in the last of them, while the finding `waits` is set."""

    @abstractmethod
    def measure(self, batch: Batch) -> Columns:
        """Its columns, and any others that `regime.py` judges by."""


def ordered_sum(values: np.ndarray) -> np.ndarray:
    """Over the first axis from first to last, which `np.sum` does not promise."""
    if len(values) > max(values[0].size, 16):  # few long sums
        return np.cumsum(values, axis=0)[-1]
    total = values[0].copy()
    for row in values[1:]:
        total += row
    return total


def whole_doublings(doublings: np.ndarray) -> np.ndarray:
    """A number of doublings as `np.ldexp` takes it. Beyond the limits any float has become 0 or infinite."""
    return np.where(np.isnan(doublings), 0, doublings).clip(-4000, 4000).astype(np.int32)
