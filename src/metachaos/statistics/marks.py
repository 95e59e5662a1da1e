"""The sizes that are marked at the boundaries of the segments of the measured generations."""

from enum import IntEnum

import numpy as np

from metachaos.tracer.jit import jit

SEGMENTS = 16  # their growth rates give the standard errors


class History(IntEnum):
    """Each size is its NORM times 2^DOUBLINGS."""

    NORM = 0  # of the followed vector
    DOUBLINGS = 1
    RESIDENT_NORM = 2  # of the population that the vector is followed along
    RESIDENT_DOUBLINGS = 3
    RELATIVE = 4  # the largest ratio of a perturbation to its own density, times 2^(DOUBLINGS - RESIDENT_DOUBLINGS)
    TOTAL = 5  # as it is


@jit
def mark(history: np.ndarray, t: int, marked: np.ndarray) -> None:
    """Copy generation t of a ring [generation, History], followed by t itself."""
    for row in range(history.shape[1]):
        marked[row] = history[t & (len(history) - 1), row]
    marked[-1] = t
