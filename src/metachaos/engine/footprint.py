"""How much memory a simulation takes, worked out from the arrays that `batch.py` makes."""

import math
from typing import NamedTuple

import numpy as np

from metachaos.engine.batching import batch_size, stored_numbers, working_numbers
from metachaos.model.series import joint_period
from metachaos.scenario.effort import stored_columns, widest_block
from metachaos.scenario.scenario import Scenario

# Bytes.
_PER_NUMBER = 8
_PER_COLUMN = 8000  # what Arrow and Parquet keep for each column of the trajectory, however short it is
_CHUNK = 2000  # what a Parquet footer takes for each column of each row group, until the file is closed
_SUMMARY_ROW = 200

_CHUNK_ROWS = 1000  # the fewest in a row group


class Footprint(NamedTuple):
    """The bytes that a simulation takes at its peak, besides Python and its libraries."""

    tail: int  # the last generations of a block, in which a period is looked for; this one is exact
    state: int  # with the parameters, the statistics and the search for a cycle
    trajectory: int

    @property
    def most(self) -> int:
        """What to ask a cluster for."""
        return self.tail + self.state + self.trajectory

    @property
    def least(self) -> int:
        """Below this there is no point in trying."""
        return self.tail + self.state // 10 + self.trajectory // 2


def footprint(scenario: Scenario, runs: int, threads: int, width: int | None = None) -> Footprint:
    """That of so many runs, whose tables are written as they come. Without `width`, it holds for any processor."""
    width = width or widest_block(scenario)
    size = batch_size(scenario, runs, threads, width)
    batches = math.ceil(runs / size)
    busy = min(threads, batches)
    waiting = min(2, batches - busy)  # one that is being written, and one that is finished
    state, generations, columns = scenario.model.state, scenario.stored.generations, stored_columns(scenario)

    longest_tail = int(tail_length(scenario, longest_forcing(scenario)))
    tail = longest_tail * (state.slots + state.fields + len(state.named_variables)) * width
    working = 2 * size * working_numbers(scenario)  # verifying a cycle takes as much again
    in_batches = min(size, runs) * (busy * stored_numbers(scenario) + (busy + waiting) * generations * columns)
    rows = runs * generations
    in_writer = 2 * min(rows, _CHUNK_ROWS) * columns
    chunks = min(rows // _CHUNK_ROWS, rows * columns // 1_000_000) * columns
    return Footprint(
        tail=_PER_NUMBER * busy * tail,
        state=_PER_NUMBER * busy * working,
        trajectory=_PER_NUMBER * (in_batches + in_writer) + _PER_COLUMN * columns + _CHUNK * chunks,
    )


def table_bytes(scenario: Scenario, runs: int) -> int:
    """What the tables of so many runs take if they are kept in memory."""
    return runs * (_SUMMARY_ROW + _PER_NUMBER * scenario.stored.generations * stored_columns(scenario))


def tail_length(scenario: Scenario, forcing: int | np.ndarray) -> np.ndarray:
    """The last generations that are judged, under a control of some period: three of the longest cycles looked for."""
    return np.minimum(3 * np.maximum(scenario.measure.max_period, 2 * forcing), scenario.end + 1)


def longest_forcing(scenario: Scenario) -> int:
    """The longest period of a scheduled control in any run, or of the repeating series together, or 0."""
    series = [one for traits in scenario.model.traits for one in traits.growth.series.values()]
    periods: list[float] = [joint_period([one.period for one in series if one.period])]
    for _, _, control in scenario.model.traits:
        if control.schedule:
            periods.append(getattr(control, control.schedule))
            for name in scenario.swept:
                if name.endswith(f"control.{control.schedule}"):
                    periods += scenario.variation.values_of(name)
    return int(max(periods))
