"""What a statistic is, and what the engine shows it: each generation while it runs, and each batch afterwards."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from enum import IntEnum
from typing import ClassVar, Literal, NamedTuple, Protocol

import numpy as np
from llvmlite import ir

from metachaos.model.state import State
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.setup import Setup
from metachaos.tracer.lanes import Block, Index, Lanes, Rows

Columns = dict[str, np.ndarray]

#: The vector whose growth rate is measured: none, a perturbation of the state, or a mutant that stays rare.
Follows = Literal["nothing", "tangent", "invader"]

BATCHES = 16  # of the measured generations, for standard errors


class History(IntEnum):
    """The sizes that are marked at the boundaries of the batches. Each is its NORM times 2^DOUBLINGS."""

    NORM = 0  # of the followed vector
    DOUBLINGS = 1
    RESIDENT_NORM = 2  # of the population that the vector is followed along
    RESIDENT_DOUBLINGS = 3


class Found(IntEnum):
    """What is read off the end of each run."""

    PERIOD = 0  # as from `period.period`
    CAPTURE = 1
    RISING = 2
    RECURRENT = 3
    DIVERGED_AT = 4  # or -1
    OVERFLOWED = 5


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
    is_unsteady: bool  # whether a formula has t or a draw
    t: Index
    first_measured: Index
    lag: Index  # of `measure.laminar`
    total: Lanes
    sizes: list[Lanes]  # each field's total, times 2^debt
    least_debt: Lanes
    tally: Tally
    history: Rows  # this generation's `History`, to be filled in
    is_marked: ir.Value  # the condition that anyone will read it
    rows: Callable[[str], Rows]  # the block's `debt`, `tangent` and `seed`, and what statistics keep
    keeps: Collection[str]  # the names of those
    earlier_total: Callable[[Index], Lanes]  # of a recent generation
    patch_total: Callable[[Index | int], Lanes]


class Image(NamedTuple):
    """Some states and perturbations, some generations on. Each array has the run as its last axis."""

    state: np.ndarray
    tangent: np.ndarray  # times 2^doublings
    doublings: np.ndarray


class Advance(Protocol):
    """The map of some runs of a batch, from the generation after their end."""

    def __call__(self, runs: np.ndarray, generations: np.ndarray, state: np.ndarray, tangent: np.ndarray) -> Image: ...


class Batch(Protocol):
    """Some simulated runs. Each array has the run as its last axis, unless it says otherwise."""

    scenario: Scenario
    setup: Setup
    follows: Follows
    tally: dict[str, np.ndarray]
    found: np.ndarray  # [Found]
    marks: np.ndarray  # [History and then the generation, batch boundary]
    extinct: np.ndarray  # [slot]
    state: np.ndarray  # [slot], one generation after the end, times 2^debt
    debt: np.ndarray  # [field]
    tangent: np.ndarray  # [slot]

    @property
    def finite(self) -> np.ndarray:
        """Whether each run has not diverged."""

    def kept(self, name: str) -> np.ndarray:
        """The rows that a statistic has kept under a name."""

    def with_invader(self) -> "Batch":
        """The same runs, in which the mutant or the invading variables follow their equations but stay rare."""

    def resumed(self, runs: np.ndarray, state: np.ndarray, transient: int, generations: int) -> "Batch":
        """Some of the runs, going on from a state."""

    def advance(self, debt: np.ndarray) -> Advance:
        """The map on states that are stored with these debts."""


class Statistic(ABC):
    """Some columns of the summary table, with what has to be accumulated for them."""

    #: The columns that every summary has.
    columns: ClassVar[tuple[str, ...]] = ()
    #: The numbers that it keeps for each run.
    tallies: ClassVar[tuple[str, ...]] = ()

    def further_columns(self, scenario: Scenario) -> Sequence[str]:
        """The columns that only some scenarios have."""
        return ()

    def keeps(self, scenario: Scenario) -> dict[str, int]:
        """Rows that it needs besides its tallies, such as one for each patch: how many, by name. They start at 0."""
        return {}

    def start(self, scenario: Scenario) -> dict[str, float]:
        """Those of its tallies that do not start at 0."""
        return {}

    def follow(self, census: Census) -> None:  # noqa: B027
        """Compile what it does in every generation."""

    def accumulate(self, census: Census) -> None:  # noqa: B027
        """Compile what it does in the measured generations."""

    @abstractmethod
    def measure(self, batch: Batch) -> Columns:
        """Its columns, and any others that `regime.py` judges by."""


def ordered_sum(values: np.ndarray) -> np.ndarray:
    """Over the first axis from first to last, which `np.sum` does not promise."""
    total = values[0].copy()
    for row in values[1:]:
        total += row
    return total


def whole_doublings(doublings: np.ndarray) -> np.ndarray:
    """A number of doublings as `np.ldexp` takes it. Beyond the limits any float has become 0 or infinite."""
    return np.where(np.isnan(doublings), 0, doublings).clip(-4000, 4000).astype(np.int32)
