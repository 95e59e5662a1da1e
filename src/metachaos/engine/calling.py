"""What a kernel is called with: some buffers, and some whole numbers that instruct it."""

from enum import IntEnum


class Buffer(IntEnum):
    """The arrays that a kernel is given."""

    BLOCK = 0
    SHARED = 1
    TOTALS = 2
    HISTORY = 3
    SUMS = 4
    STATES = 5


class Instruction(IntEnum):
    """What a kernel is told."""

    FIRST = 0
    STOP = 1
    RECORD = 2  # a `Record`
    RECORD_FROM = 3  # the generation in the first row of the records
    MEASURE_FROM = 4
    MEASURE_STOP = 5
    TOTALS_MASK = 6  # one less than the length of the ring of totals
    HISTORY_MASK = 7
    LAG = 8
    EARLIER_STOP = 9  # as in `Census`
    LATEST_FROM = 10


class Monitor(IntEnum):
    """What another thread can see of a running batch, and tell it."""

    GENERATIONS = 0  # done so far, over all its runs
    STOP = 1


class Record(IntEnum):
    """How much is recorded of each generation, besides its total."""

    NOTHING = 0
    SUMS = 1  # of each variable over the patches
    STATES = 2  # as well
