"""How ensembles are run, joined into tables, and told apart again."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from metachaos import Scenario, simulate, summarise
from metachaos.claims import NothingToMeasure, Paper

from .settings import set_size

SETS = 1024  # random sets of patches at the settings of a panel
SETS_PER_VALUE = 256  # and at each value of a swept parameter
STARTS = 64  # random starts for a given set
STARTS_PER_VALUE = 4  # and at each value of a bifurcation diagram
LONG = 50_000  # generations that chaos must last without control, ten times the run of Fig 2

ANY_STRENGTH = {"from": -0.95, "to": 0.95, "points": 96}
TEN_PATCHES = [0, 10, 20, 30, "75-80"]  # the set that works in section 3
CENTRAL_BLOCK = range(42, 58)  # and the one that fails
VERIFIED = {"measure.lyapunov": True}  # tests for chaos, and confirms that each cycle exists and is stable
ISOLATED: dict[str, object] = {"patches": 1, "dispersal": None, "control": None, "sweep": {}, "replicates": 1}


def outcomes(
    scenario: Scenario, changes: Mapping[str, Any] | None = None, *, only: Iterable[int] | None = None, **settings: Any
) -> pd.DataFrame:
    """The summary of a changed scenario, or of `only` some of its runs.

    Cycles are found without the exponent, which would double the cost.
    """
    changed = scenario.replace({"measure.lyapunov": False, **(changes or {})}, **settings)
    return summarise(changed, runs=only)


def with_profiles(
    scenario: Scenario, generations: int, only: Iterable[int] | None = None
) -> tuple[pd.DataFrame, np.ndarray]:
    """The summary, and the last densities as [run, generation, patch]."""
    if scenario.generations < generations:
        raise NothingToMeasure(f"the runs are too short to measure their last {generations} generations")
    result = simulate(scenario.replace(store={"generations": generations, "densities": generations}), runs=only)
    densities = result.trajectory[[f"resident_{patch}" for patch in range(scenario["patches"])]].to_numpy()
    return result.summary, densities.reshape(len(result.summary), generations, -1)


def with_random_sets(paper: Paper, panel: str) -> Scenario:
    """A panel with a new set of patches, of the same size, in each run.

    Runs with the same number start alike in all panels, and the smaller of their sets is part of the larger.
    """
    changes = {"control.patches": {"random": set_size(paper[panel])}}
    return paper[panel].replace(changes, replicates=SETS, seed=paper["fig1b"].seed)


def from_many_starts(scenario: Scenario, changes: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """The outcomes of one setting from random starts."""
    return outcomes(scenario, changes, replicates=STARTS)


def diagram(scenario: Scenario, changes: Mapping[str, Any] | None = None, **settings: Any) -> pd.DataFrame:
    """The outcomes of a bifurcation diagram, with several starts at each value."""
    return outcomes(scenario, changes, replicates=STARTS_PER_VALUE, **settings)


def under_many_controls(
    chain: Scenario, strengths: list[float], sweep: Mapping[str, Any] | None = None
) -> pd.DataFrame:
    """The outcomes of pulses and waves with periods up to 8. A wave of period 1 is a pulse, and is not run again."""
    runs = {}
    for kind, periods in {"pulse": [1, 2, 3, 4, 5, 8], "wave": [2, 3, 4, 5, 8]}.items():
        grid = {"control.gamma": strengths, "control.period": periods, **(sweep or {})}
        runs[kind] = outcomes(chain, {"control.kind": kind}, sweep=grid)
    return joined("control.kind", runs)


def periodic(runs: pd.DataFrame) -> pd.Series:
    """Whether each run ends on a cycle or an equilibrium. Extinction is not control."""
    return runs["regime"].isin(["cycle", "equilibrium"])


def chaotic(runs: pd.DataFrame) -> pd.Series:
    """Whether each run that was `VERIFIED` is chaotic, with or without quiet stretches."""
    return runs["regime"].isin(["chaos", "intermittent"]) & (runs["lyapunov"] > 0)


def on_two_cycle(runs: pd.DataFrame) -> pd.Series:
    """The numbers of the runs whose random sets give what Fig 1b shows."""
    numbers = runs.loc[runs["period"] == 2, "run"]
    if numbers.empty:
        raise NothingToMeasure("no random set gives a 2-cycle")
    return numbers


def joined(label: str, ensembles: Mapping[Any, pd.DataFrame]) -> pd.DataFrame:
    """One table of some ensembles, with their keys in the column `label`."""
    return pd.concat([runs.assign(**{label: key}) for key, runs in ensembles.items()], ignore_index=True)


def part(runs: pd.DataFrame, label: str, key: object) -> pd.DataFrame:
    """One ensemble of a `joined` table. Its rows are counted from 0, so that they pair with those of another."""
    chosen = runs[runs[label] == key]
    if chosen.empty:
        raise NothingToMeasure(f"there are no runs with {label} = {key}")
    return chosen.reset_index(drop=True)
