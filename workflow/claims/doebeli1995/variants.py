"""Variants of the panels' scenarios, and the words that several claims share."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from metachaos import Scenario

D1, D2, D = "dispersal.d1", "dispersal.d2", "dispersal.d"
FIG2_D1 = [0.04, 0.12, 0.175, 0.6]  # as printed for panels b to e

TO_STANDARD = "The thresholds were set to the common standard of 95% and one half. The verdict stayed the same."


def span(first: float, last: float, points: int) -> dict[str, float]:
    """An evenly spaced axis of a sweep."""
    return {"from": first, "to": last, "points": points}


def varied(panel: Scenario, changes: Mapping[str, Any] | None = None, /, **settings: Any) -> Scenario:
    """A panel's model with changes. It is one run of 2000 generations after 2000, unless the settings say otherwise."""
    plain = {"sweep": None, "cases": None, "replicates": 1, "start_at_stable_equilibrium": False}
    return panel.replace(plain | {"transient": 2000, "generations": 2000} | dict(changes or {}) | settings)


def isolated(panel: Scenario, changes: Mapping[str, Any] | None = None, /, **settings: Any) -> Scenario:
    """One patch of a panel's resident, without dispersal or control."""
    alone = {"patches": 1, "dispersal": None, "control": None, "mutant": None, "initial": 0.3}
    return varied(panel, alone | dict(changes or {}), **settings)


def random_starts(count: int) -> dict[str, Any]:
    """The settings for starts spread over the usual range of densities in Figs 2 to 4."""
    return {"initial": {"uniform": [1, 30]}, "replicates": count, "seed": 1}


def simple(runs: pd.DataFrame) -> pd.Series:
    """Whether each run keeps its patches and ends on an equilibrium or a cycle of at most 8 generations."""
    return (runs["period"] <= 8) & (runs["extinct_patches"] == 0)


def settled(runs: pd.DataFrame) -> pd.Series:
    """Whether each run ends on an equilibrium."""
    return runs["regime"] == "equilibrium"


def chaotic(runs: pd.DataFrame) -> pd.Series:
    """Whether each run is chaotic, intermittently or not."""
    return runs["regime"].isin(["chaos", "intermittent"])
