"""Shares of ensembles, with their uncertainty."""

import math
from collections.abc import Iterable
from statistics import NormalDist
from typing import NamedTuple


class Share(NamedTuple):
    """A share of some runs, with its confidence interval."""

    value: float
    low: float
    high: float
    hits: int
    runs: int


def share(outcomes: Iterable[bool], confidence: float = 0.95) -> Share:
    """The share of true outcomes, such as `summary.regime == "cycle"`, with Wilson's score interval."""
    flags = [bool(outcome) for outcome in outcomes]
    hits, runs = sum(flags), len(flags)
    if not runs:
        return Share(math.nan, 0.0, 1.0, 0, 0)
    z = NormalDist().inv_cdf((1 + confidence) / 2)
    centre, half = hits + z * z / 2, z * math.sqrt(hits * (runs - hits) / runs + z * z / 4)
    low, high = (centre - half) / (runs + z * z), (centre + half) / (runs + z * z)
    return Share(hits / runs, low if hits else 0.0, high if hits < runs else 1.0, hits, runs)
