"""Shares of ensembles, with their uncertainty."""

import math
from collections.abc import Iterable
from statistics import NormalDist
from typing import NamedTuple

import pandas as pd

from metachaos.errors import MetachaosError


class Share(NamedTuple):
    """A share of some runs, with its confidence interval."""

    value: float
    low: float
    high: float
    hits: int
    runs: int


def share(outcomes: Iterable[bool], confidence: float = 0.95) -> Share:
    """The share of true outcomes, such as `summary.regime == "cycle"`, with Wilson's score interval.

    A missing outcome counts as false.
    """
    if not 0 < confidence < 1:
        raise MetachaosError(f"a confidence of {confidence} is not between 0 and 1; write 95% as 0.95")
    flags = [pd.notna(outcome) and outcome for outcome in outcomes]
    if not set(flags) <= {False, True}:
        raise MetachaosError('outcomes must be true or false; compare first, as in summary["regime"] == "cycle"')
    hits, runs = int(sum(flags)), len(flags)
    if not runs:
        return Share(math.nan, 0.0, 1.0, 0, 0)
    z = NormalDist().inv_cdf((1 + confidence) / 2)
    centre, half = hits + z * z / 2, z * math.sqrt(hits * (runs - hits) / runs + z * z / 4)
    low, high = (centre - half) / (runs + z * z), (centre + half) / (runs + z * z)
    return Share(hits / runs, low if hits else 0.0, high if hits < runs else 1.0, hits, runs)


def share_by(outcomes: pd.Series, by: pd.Series, confidence: float = 0.95) -> pd.DataFrame:
    """The `share` at each value of a column, as in `share_by(summary.period == 2, summary["control.gamma"])`.

    One row per value, in ascending order and indexed by it. The columns are the fields of `Share`.
    """
    shares = {value: share(group, confidence) for value, group in outcomes.groupby(by, observed=True)}
    return pd.DataFrame(shares.values(), pd.Index(shares, name=by.name), Share._fields)
