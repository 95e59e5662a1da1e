"""The runs that several claims of Doebeli 1993 share."""

import math
from typing import Any

import pandas as pd

from metachaos.analysis import control_band
from metachaos.claims.claim import Paper, shared
from metachaos.results.simulate import simulate, summarise
from metachaos.scenario.scenario import Scenario

R = "growth.r"
_CAPTURED = 1e-6  # the relative distance from the equilibrium within which a run has arrived


def resident(paper: Paper) -> Scenario:
    """The resident of Fig 1 alone."""
    return paper["fig1"].replace(mutant=None, store={})


def controlled(paper: Paper, rule: str, **settings: float) -> Scenario:
    """The resident of Fig 1 alone under a rule, with the mutant's control settings unless others are given."""
    control = paper["fig1"]["mutant.control"] | {"rule": rule} | ({"window": 0.01} if rule == "window" else {})
    return resident(paper).replace({"control": control} | {f"control.{key}": value for key, value in settings.items()})


def captures(scenario: Scenario, generations: int = 10_000, **changes: Any) -> pd.DataFrame:
    """The summary, with whether each run is `captured` at the equilibrium, and its `wait`: infinite if it is not."""
    measure = {"lyapunov": False, "capture_tolerance": _CAPTURED}
    result = simulate(scenario.replace(generations=generations, measure=measure, store={"generations": 1}, **changes))
    runs = result.summary
    equilibrium = runs[R] / scenario["growth.q"] if R in runs else control_band(scenario).equilibrium
    # A control can create a second equilibrium beside the one that it aims at.
    captured = (runs["regime"] == "equilibrium") & (abs(result.trajectory["total"] / equilibrium - 1) < _CAPTURED)
    return runs.assign(captured=captured, wait=runs["capture_time"].where(captured, math.inf))


def exponents(paper: Paper, first: float, last: float, points: int) -> pd.DataFrame:
    """The summary of the resident alone along r."""
    sweep = {R: {"from": first, "to": last, "points": points}}
    return summarise(resident(paper).replace(replicates=1, transient=5000, generations=20_000, sweep=sweep))


@shared
def chaotic_rates(paper: Paper) -> list[float]:
    """The values of r from 2.7 to 4, in steps of 0.02, at which the resident alone is chaotic."""
    runs = exponents(paper, 2.7, 4, 66)
    return list(runs.loc[runs["regime"].isin(["chaos", "intermittent"]), R])


def across_chaos(paper: Paper, scenario: Scenario, generations: int = 10_000) -> dict[str, float]:
    """At how many of the chaotic `rates` at least 19 of 20 starts are captured, and the rates at which fewer are."""
    runs = captures(scenario, generations, replicates=20, sweep={R: chaotic_rates(paper)})
    captured = runs.groupby(R)["captured"].sum()
    failing = captured.index[captured < 19]
    return {
        "rates": len(captured),
        "working": len(captured) - len(failing),
        "never": (captured == 0).sum(),
        "last_failing": failing.max(),
    }
