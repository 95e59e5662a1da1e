"""The ensembles that claims share, and how their shares are reported."""

import json
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import pandas as pd

from metachaos.analysis import share, share_by
from metachaos.claims.claim import Paper
from metachaos.results.simulate import summarise
from metachaos.scenario.scenario import Scenario

SETS = 1024  # random sets of patches at the settings of a panel
SETS_PER_VALUE = 256  # and at each value of a swept parameter
STARTS = 64  # random starts for a given set
STARTS_PER_VALUE = 4  # and at each value of a bifurcation diagram

ANY_STRENGTH = {"from": -0.95, "to": 0.95, "points": 96}


def outcomes(scenario: Scenario, changes: Mapping[str, Any] | None = None, **settings: Any) -> pd.DataFrame:
    """The summary of a changed scenario. Cycles are found without the exponent, which would double the cost."""
    changed = scenario.replace({"measure.lyapunov": False, **(changes or {})}, **settings)
    return _summary(json.dumps(changed.settings(), sort_keys=True)).copy()


@lru_cache(maxsize=64)
def _summary(settings: str) -> pd.DataFrame:
    """The claims of several jobs rest on the same ensembles, so a worker remembers them by their settings."""
    return summarise(Scenario.from_dict(json.loads(settings)))


def periodic(runs: pd.DataFrame) -> pd.Series:
    """Whether each run ends on a cycle or an equilibrium. Extinction is not control."""
    return runs["regime"].isin(["cycle", "equilibrium"])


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
    return outcomes(fig1a, {"measure.lyapunov": True}, transient=fig1a.end - last, generations=last, replicates=STARTS)


def success_by(runs: pd.DataFrame, parameter: str) -> pd.DataFrame:
    """The share of periodic runs at each value of a parameter."""
    return share_by(periodic(runs), runs[parameter])


def precision(success: pd.DataFrame) -> dict[str, float]:
    """The number of `sets` per row, and the `margin` by which an interval reaches furthest from its share."""
    reach = success[["low", "high"]].sub(success["value"], axis=0).abs()
    return {"sets": success["runs"].min(), "margin": reach.max(axis=None)}


def clear_rise(success: pd.DataFrame) -> float:
    """The widest gap by which a row's interval lies above that of an earlier row. Negative if none does."""
    return (success["low"] - success["high"].cummin().shift()).max()


def shares(**conditions: pd.Series) -> dict[str, float]:
    """For each name the share of runs, and as `name_low`, `name_high`, `name_hits` and `name_runs` its details."""
    return {
        name if field == "value" else f"{name}_{field}": number
        for name, met in conditions.items()
        for field, number in share(met)._asdict().items()
    }


def with_intervals(finding: str) -> str:
    """A finding in which `[name]` shows one of the `shares` with its 95% interval."""
    return re.sub(r"\[(\w+)\]", r"{\1:.1%} (95% CI {\1_low:.1%}–{\1_high:.1%})", finding)
