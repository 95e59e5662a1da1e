"""Laminar phases of a stored orbit, for definitions of quiet other than the summary table's."""

from collections.abc import Sequence

import numpy as np
import pandas as pd


def laminar_phases(quiet: Sequence[bool] | np.ndarray | pd.Series, min_length: int = 1) -> pd.DataFrame:
    """The stretches of at least `min_length` quiet generations that end before the series does.

    One row each: `start` and `stop` (positions in the series, the latter exclusive) and `length`.
    """
    edges = np.diff(np.asarray(quiet, np.int8), prepend=0)
    stops = np.flatnonzero(edges < 0)
    starts = np.flatnonzero(edges > 0)[: len(stops)]
    phases = pd.DataFrame({"start": starts, "stop": stops, "length": stops - starts})
    return phases[phases["length"] >= min_length].reset_index(drop=True)
