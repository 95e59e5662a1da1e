"""Variants of the panels' scenarios, and the words that several claims share."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from metachaos import Scenario
from metachaos.claims import NothingToMeasure

from .._guards import having

D1, D2, D = "dispersal.d1", "dispersal.d2", "dispersal.d"
FIG2_D1 = [0.04, 0.12, 0.175, 0.6]  # as printed for panels b to e

#: What `varied` and `isolated` replace. Evidence lists them as `changes`, so that an edit of these leaves it alone.
ONE_RUN = {
    "sweep": None,
    "cases": None,
    "replicates": 1,
    "start_at_stable_equilibrium": False,
    "transient": 2000,
    "generations": 2000,
    "store": None,
}
ALONE = {"patches": 1, "dispersal": None, "control": None, "mutant": None, "initial": 0.3}
#: The same for evidence that also chooses both rates.
OWN_RATES = ONE_RUN | {D1: 0, D2: 0}

TO_STANDARD = "The thresholds were set to the common standard of 95% and one half. The verdict stayed the same."
WIDENED = " The search was later widened to the ranges that the paper allows, and “holds” now admits no exception."


def span(first: float, last: float, points: int) -> dict[str, float]:
    """An evenly spaced axis of a sweep."""
    return {"from": first, "to": last, "points": points}


def varied(panel: Scenario, changes: Mapping[str, Any] | None = None, /, **settings: Any) -> Scenario:
    """A panel's model with changes. It is one run of 2000 generations after 2000, unless the settings say otherwise."""
    return panel.replace(ONE_RUN | dict(changes or {}) | settings)


def isolated(panel: Scenario, changes: Mapping[str, Any] | None = None, /, **settings: Any) -> Scenario:
    """One patch of a panel's resident, without dispersal or control."""
    return varied(panel, ALONE | dict(changes or {}), **settings)


def random_starts(count: int, seed: int) -> dict[str, Any]:
    """The settings for starts spread over the usual range of densities in Figs 2 to 4."""
    return {"initial": {"uniform": [1, 30]}, "replicates": count, "seed": seed}


def densities(trajectory: pd.DataFrame) -> np.ndarray:
    """The resident in the two patches, as [row, patch]."""
    patches = ["resident_0", "resident_1"]
    return having(trajectory, *patches)[patches].to_numpy()


def simple(runs: pd.DataFrame) -> pd.Series:
    """Whether each run keeps its patches and ends on an equilibrium or a cycle of at most 8 generations."""
    return (runs["period"] <= 8) & (runs["extinct_patches"] == 0)


def settled(runs: pd.DataFrame) -> pd.Series:
    """Whether each run ends on an equilibrium."""
    return runs["regime"] == "equilibrium"


def chaotic(runs: pd.DataFrame) -> pd.Series:
    """Whether each run is chaotic, intermittently or not."""
    return runs["regime"].isin(["chaos", "intermittent"])


def two_stages(scenario: Scenario) -> Scenario:
    """A scenario whose generation is nothing but growth and dispersal in two patches, so that it can be taken apart."""
    extras = scenario["control.kind"] != "none" or scenario.get("mutant") or scenario.get("noise")
    if extras or scenario.slots != 2 or scenario.get("growth.next"):
        raise NothingToMeasure("a generation is no longer just growth and dispersal in two patches")
    return scenario
