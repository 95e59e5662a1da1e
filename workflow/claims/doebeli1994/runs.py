"""The runs that several claims of Doebeli 1994 share."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from metachaos import Scenario, summarise
from metachaos.analysis import control_band

from .._guards import number, with_mutant

RATIO, B_TILDE_M, B_M = "mutant.growth.ratio", "mutant.growth.b_tilde", "mutant.growth.b"
B_TILDE_R, B_R = "growth.b_tilde", "growth.b"

#: The settings that `outcomes` replaces.
OUTCOMES = {"growth.a": 1, "transient": 20_000, "generations": 20_000, "cases": {}, "store": {}}


def fecundity(scenario: Scenario, changes: Mapping[str, float] | None = None, *, mutant: bool = False) -> float:
    """The lambda that follows from b and b-tilde."""
    return control_band(scenario.replace(changes), mutant=mutant).fecundity


def rising(values: Iterable[float]) -> float:
    """The share of all pairs of some values in which the later is the larger."""
    return float(np.mean([earlier < later for earlier, later in combinations(values, 2)]))


def mutant_alone(scenario: Scenario) -> Scenario:
    """A panel's mutant as the only type, in units that put its equilibrium near b-tilde."""
    b = number(scenario, B_M)
    growth = {"law": "hassell", "b_tilde": scenario[B_TILDE_M], "b": b, "a": 1 / b}
    # The sweep of a resident's parameter ends with its law, which need not be Hassell's.
    ended = {name: scenario[name] for name in scenario.swept if name.startswith("growth.")}
    return scenario.replace(ended).replace(mutant=None, growth=growth, initial=1, transient=10_000, generations=20_000)


def outcomes(scenario: Scenario, cases: Mapping[str, Any]) -> pd.DataFrame:
    """The summary of some cases after a transient as long as the measurement, with the `outcome` of each.

    The resident's a, which only sets the unit of density, is chosen so that every case starts at its equilibrium.
    """
    b, b_tilde = (np.asarray(cases[name] if name in cases else number(scenario, name)) for name in (B_R, B_TILDE_R))
    a = b_tilde / ((b - b_tilde) * number(scenario, "initial"))
    cases = {**cases, "growth.a": a}
    columns = np.broadcast_arrays(*cases.values())
    cases = {name: column.ravel() for name, column in zip(cases, columns, strict=True)}
    runs = summarise(with_mutant(scenario).replace(OUTCOMES).replace(cases=cases))
    named = {"resident lost": runs["resident_extinct"], "period 2": runs["period"] == 2}
    return runs.assign(outcome=np.select(list(named.values()), list(named), runs["regime"].astype(str)))


def lasting(generations: int) -> dict[str, object]:
    """The settings that `inocula` replaces."""
    return {"transient": generations // 4, "generations": generations, "sweep": {}, "store": {}}


def inocula(scenario: Scenario, parameter: str, values: Sequence[float], generations: int = 100_000) -> pd.DataFrame:
    """Eight runs for each value of a parameter, with inocula from half to twice the scenario's.

    The summary gains the number of measured `generations`.
    """
    inoculum = number(scenario, "mutant.density")
    sweep = {"mutant.density": {"from": inoculum / 2, "to": 2 * inoculum, "points": 8}, parameter: values}
    return summarise(scenario.replace(lasting(generations) | {"sweep": sweep})).assign(generations=generations)


def intervals(runs: pd.DataFrame, parameter: str) -> pd.DataFrame:
    """Statistics of some `inocula`, for each value of their parameter.

    They are the mean `interval` between outbursts, the coefficient of variation `cv` of the laminar lengths, the
    `laminar` share of the time, the Lyapunov `exponent` and the share of runs that is `intermittent`: laminar
    most of the time, with repeated outbursts that reach a quarter above the mean.
    """
    height = runs["max_total"] / runs["mean_total"]
    columns = {
        "frequency": runs["laminar_phases"] / runs["generations"],
        "cv": runs["laminar_sd_length"] / runs["laminar_mean_length"],
        "laminar": runs["laminar_share"],
        "exponent": runs["lyapunov"],
        "intermittent": (runs["laminar_share"] > 0.5) & (runs["laminar_phases"] >= 2) & (height > 1.25),
    }
    means = pd.DataFrame(columns).groupby(runs[parameter], sort=False).mean()
    return means.assign(interval=1 / means["frequency"])
