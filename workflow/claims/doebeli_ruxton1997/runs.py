"""The ensembles that claims share, and how their shares are reported."""

import re
from collections.abc import Iterable, Mapping
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from metachaos.claims.ensembles import remembered_summary

from metachaos import Scenario, simulate
from metachaos.analysis import share, share_by
from metachaos.claims import Paper
from metachaos.scenario.setup import setup

SETS = 1024  # random sets of patches at the settings of a panel
SETS_PER_VALUE = 256  # and at each value of a swept parameter
STARTS = 64  # random starts for a given set
STARTS_PER_VALUE = 4  # and at each value of a bifurcation diagram
LONG = 50_000  # generations that chaos must last without control, ten times the run of Fig 2

ANY_STRENGTH = {"from": -0.95, "to": 0.95, "points": 96}
TEN_PATCHES = [0, 10, 20, 30, "75-80"]  # the set that works in section 3
CENTRAL_BLOCK = range(42, 58)  # and the one that fails
VERIFIED = {"measure.lyapunov": True}  # tests for chaos, and confirms that each cycle exists and is stable

#: How the criterion of a caption's single run changed.
ONCE_A_RULE = (
    "The caption's run was at first judged as a rule for most random sets, which gave “holds with conditions”. It is "
    "now judged as one run, which we must be able to show."
)


def outcomes(
    scenario: Scenario, changes: Mapping[str, Any] | None = None, *, only: Iterable[int] | None = None, **settings: Any
) -> pd.DataFrame:
    """The summary of a changed scenario, or of `only` some of its runs.

    Cycles are found without the exponent, which would double the cost.
    """
    changed = scenario.replace({"measure.lyapunov": False, **(changes or {})}, **settings)
    return remembered_summary(changed, only)


def with_profiles(
    scenario: Scenario, generations: int, only: Iterable[int] | None = None
) -> tuple[pd.DataFrame, np.ndarray]:
    """The summary, and the last densities as [run, generation, patch]."""
    result = simulate(scenario.replace(store={"generations": generations, "densities": generations}), runs=only)
    state = scenario.model.state
    resident = state.columns[state.slots_of(0)]
    densities = result.trajectory[resident].to_numpy()
    return result.summary, densities.reshape(len(result.summary), generations, -1)


def periodic(runs: pd.DataFrame) -> pd.Series:
    """Whether each run ends on a cycle or an equilibrium. Extinction is not control."""
    return runs["regime"].isin(["cycle", "equilibrium"])


def chaotic(runs: pd.DataFrame) -> pd.Series:
    """Whether each run that was `VERIFIED` is chaotic, with or without quiet stretches."""
    return runs["regime"].isin(["chaos", "intermittent"]) & (runs["lyapunov"] > 0)


def set_size(scenario: Scenario) -> int:
    """The number of controlled patches."""
    chosen = scenario["control.patches"]
    return scenario["patches"] if chosen == "all" else scenario.get("control.patches.random") or len(chosen)


def with_random_sets(paper: Paper, panel: str) -> Scenario:
    """A panel with a new set of patches, of the same size, in each run.

    Runs with the same number start alike in all panels, and the smaller of their sets is part of the larger.
    """
    changes = {"control.patches": {"random": set_size(paper[panel])}}
    return paper[panel].replace(changes, replicates=SETS, seed=paper["fig1b"].seed)


def random_sets(paper: Paper, panel: str) -> pd.DataFrame:
    """The outcomes of a panel with random sets of patches."""
    return outcomes(with_random_sets(paper, panel))


def sets_along(paper: Paper, parameter: str, values: list[Any]) -> pd.DataFrame:
    """The outcomes of Fig 1b with random sets of patches, at some values of a parameter."""
    return outcomes(with_random_sets(paper, "fig1b"), sweep={parameter: values}, replicates=SETS_PER_VALUE)


def part_of_chain(paper: Paper, percent: int) -> int:
    """A percentage of the patches of Fig 1b."""
    return round(paper["fig1b"]["patches"] * percent / 100)


def sets_of_size(paper: Paper, size: int) -> pd.DataFrame:
    """The outcomes of Fig 1b with random sets of one size, measured while the control is on."""
    scenario = with_random_sets(paper, "fig1b")
    start = scenario["control.starts"]
    changes = {"control.patches.random": size, "transient": start, "generations": scenario.end - start}
    return outcomes(scenario, changes, replicates=SETS_PER_VALUE)


def patches_in(scenario: Scenario, numbers: pd.Series) -> list[list[int]]:
    """The patches that some runs of a scenario with random sets control."""
    strengths = setup(scenario, numbers.to_numpy()).system.phenotypes[0].control.values["gamma"]
    return [np.flatnonzero(of_run).tolist() for of_run in strengths.T]


def inner_blocks(paper: Paper) -> pd.DataFrame:
    """The outcomes of Fig 1b with an unbroken block of as many patches, by the block's `first` patch.

    It takes every position that leaves a tenth of the chain free at each end, except for mirror images.
    """
    fig1b, size = paper["fig1b"], set_size(paper["fig1b"])
    blocks = []
    for first in range(part_of_chain(paper, 10), (fig1b["patches"] - size) // 2 + 1):
        runs = outcomes(fig1b, {"control.patches": range(first, first + size)}, replicates=STARTS // 8)
        blocks.append(runs.assign(first=first))
    return pd.concat(blocks, ignore_index=True)


def from_many_starts(scenario: Scenario, changes: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """The outcomes of one setting from random starts."""
    return outcomes(scenario, changes, replicates=STARTS)


def diagram(scenario: Scenario, changes: Mapping[str, Any] | None = None, **settings: Any) -> pd.DataFrame:
    """The outcomes of a bifurcation diagram, with several starts at each value."""
    return outcomes(scenario, changes, replicates=STARTS_PER_VALUE, **settings)


def panel_diagram(paper: Paper, panel: str) -> pd.DataFrame:
    """The `diagram` of a panel of Fig 3 or Fig 4."""
    return diagram(paper[panel])


def uncontrolled(paper: Paper) -> pd.DataFrame:
    """Fig 1a from random starts, measured over the last third of its length."""
    fig1a = paper["fig1a"]
    last = fig1a.end // 3
    return outcomes(fig1a, VERIFIED, transient=fig1a.end - last, generations=last, replicates=STARTS)


def left_alone(scenario: Scenario) -> pd.DataFrame:
    """The chain of a scenario without control, measured at the end of a `LONG` run."""
    free = scenario.replace(control=None, sweep={})
    return outcomes(free, VERIFIED, transient=LONG - 2000, generations=2000, replicates=16)


def success_by(runs: pd.DataFrame, parameter: str) -> pd.DataFrame:
    """The share of periodic runs at each value of a parameter."""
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
