"""Shares of ensembles, with their uncertainty."""

import math
from collections.abc import Iterable
from statistics import NormalDist
from typing import NamedTuple

import pandas as pd

from metachaos.errors import MetachaosError


class Share(NamedTuple):
    """A share of some runs, with its confidence interval.

    Attributes:
        value: hits / runs, or NaN if there are no runs.
        low: The lower end of Wilson's score interval.
        high: Its upper end.
        hits: The number of true outcomes.
        runs: The number of outcomes.

    Example:
        >>> from metachaos.analysis import share
        >>> found = share([True, False, False, False])
        >>> found.value, found.hits, found.runs
        (0.25, 1, 4)
    """

    value: float
    low: float
    high: float
    hits: int
    runs: int


def share(outcomes: Iterable[bool], confidence: float = 0.95) -> Share:
    """The share of true outcomes, with Wilson's score interval.

    For k of n, and the normal quantile z, its ends are (k + z^2/2 -+ z sqrt(k (n - k) / n + z^2/4)) / (n + z^2).

    Args:
        outcomes: True or false for each run, such as `summary.regime == "cycle"`. A missing outcome counts as false.
        confidence: The probability with which the interval is meant to cover the true share.

    Example:
        >>> from metachaos.analysis import share
        >>> found = share([True] * 30 + [False] * 70)
        >>> print(f"{found.value} ({found.low:.3f} to {found.high:.3f})")
        0.3 (0.219 to 0.396)
    """
    if not 0 < confidence < 1:
        raise MetachaosError(f"a confidence of {confidence} is not between 0 and 1; write 95% as 0.95")
    flags = [outcome if pd.notna(outcome) else False for outcome in outcomes]
    if not set(flags) <= {False, True}:
        raise MetachaosError('outcomes must be true or false; compare first, as in summary["regime"] == "cycle"')
    return share_of(int(sum(flags)), len(flags), confidence)


def share_of(hits: int, runs: int, confidence: float = 0.95) -> Share:
    """That of so many true outcomes among so many."""
    if runs == 0:
        return Share(math.nan, 0.0, 1.0, 0, 0)
    z = NormalDist().inv_cdf((1 + confidence) / 2)
    centre = hits + z * z / 2
    half_width = z * math.sqrt(hits * (runs - hits) / runs + z * z / 4)
    low = (centre - half_width) / (runs + z * z) if hits > 0 else 0.0
    high = (centre + half_width) / (runs + z * z) if hits < runs else 1.0
    return Share(hits / runs, low, high, hits, runs)


def share_by(outcomes: pd.Series, by: pd.Series, confidence: float = 0.95) -> pd.DataFrame:
    """The `share` at each value of a column, as in `share_by(summary.period == 2, summary["control.gamma"])`.

    One row per value, in ascending order and indexed by it. The columns are the fields of `Share`.

    Args:
        outcomes: True or false for each run.
        by: The value to group each run by, with the same index.
        confidence: As for `share`.

    Example:
        >>> import pandas as pd
        >>> from metachaos.analysis import share_by
        >>> runs = pd.DataFrame({"gamma": [0.1, 0.1, 0.2, 0.2], "period": [2, 4, 2, 2]})
        >>> share_by(runs["period"] == 2, runs["gamma"])["value"].to_dict()
        {0.1: 0.5, 0.2: 1.0}
    """
    shares = {value: share(group, confidence) for value, group in outcomes.groupby(by, observed=True)}
    return pd.DataFrame(shares.values(), pd.Index(shares, name=by.name), Share._fields)
