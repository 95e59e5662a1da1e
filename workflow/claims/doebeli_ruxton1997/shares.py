"""How the shares of ensembles are compared and reported."""

import re
from collections.abc import Iterable
from itertools import combinations

import pandas as pd

from metachaos.analysis import share, share_by
from metachaos.claims import NothingToMeasure

from .runs import periodic

#: How the criterion of a caption's single run changed.
ONCE_A_RULE = (
    "The caption's run was at first judged as a rule for most random sets, which gave “holds with conditions”. It is "
    "now judged as one run, which we must be able to show."
)


def success_by(runs: pd.DataFrame, parameter: str) -> pd.DataFrame:
    """The share of periodic runs at each value of a parameter."""
    if parameter not in runs:
        raise NothingToMeasure(f"{parameter} is not swept")
    return share_by(periodic(runs), runs[parameter])


def precision(success: pd.DataFrame) -> dict[str, float]:
    """The number of `sets` per row, and the `margin` by which an interval reaches furthest from its share."""
    reach = success[["low", "high"]].sub(success["value"], axis=0).abs()
    return {"sets": success["runs"].min(), "margin": reach.max(axis=None)}


def rises(success: pd.DataFrame) -> list[bool]:
    """For each pair of rows, whether the later one has the larger share."""
    return [later > earlier for earlier, later in combinations(success["value"], 2)]


def shares(**conditions: Iterable[bool]) -> dict[str, float]:
    """For each name the share of cases, and as `name_low`, `name_high`, `name_hits` and `name_runs` its details."""
    return {
        name if field == "value" else f"{name}_{field}": number
        for name, met in conditions.items()
        for field, number in share(met)._asdict().items()
    }


def with_intervals(finding: str) -> str:
    """A finding in which `[name]` shows one of the `shares` with its 95% interval."""
    return re.sub(r"\[(\w+)\]", r"{\1:.1%} (95% CI {\1_low:.1%}–{\1_high:.1%})", finding)
