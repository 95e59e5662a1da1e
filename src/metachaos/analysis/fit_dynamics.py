"""The Lyapunov exponents of fitted models."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from metachaos.analysis.fit_data import CensusSteps
from metachaos.analysis.fit_model import changed
from metachaos.model.system import System
from metachaos.results.simulate import summarise
from metachaos.scenario.scenario import Scenario

_TRANSIENT = 2000


def rounded(value: float, digits: int = 6) -> float:
    """To some significant digits. A chaotic run magnifies the last bits of an estimate, which may differ by CPU."""
    return float(f"{value:.{digits}g}")


def long_runs(model: Scenario, census: CensusSteps, values: Mapping[str, np.ndarray], generations: int) -> pd.DataFrame:
    """A run for each set of values, from the first state of a census: its summary, and whether it is `chaotic`.

    A covariate that would end starts again.
    """
    state, first = model.model.state, census.before[:, 0].tolist()
    changes: dict[str, object] = {
        "initial": dict(zip(state.variables, first, strict=True)) if state.named_variables else first[0],
        "transient": _TRANSIENT,
        "generations": generations,
        "store": {"generations": 0},
        "measure.extinct_below": 1e-8 * float(census.before.min()),
    }
    for name, series in model.model.growth.series.items():
        changes[f"growth.{name}.then"] = series.then or "repeat"
    cases = {name: [rounded(value) for value in column] for name, column in values.items()}
    runs = summarise(changed(model, changes).model_copy(update={"cases": cases}))
    exponent = runs["lyapunov"].astype(float).where(runs["regime"] != "diverged")
    return runs.assign(lyapunov=exponent, chaotic=runs["regime"].isin(["chaos", "intermittent"]) & (exponent > 0))


def exponent_along(system: System, census: CensusSteps) -> float:
    """The growth rate of the product of the Jacobians at the observed states. For one variable, the mean ln |f'|.

    Each variable's row is multiplied by the noise that the step met, relative to its geometric mean. Otherwise the
    noise on one variable would seem to stretch it against the others, such as its own delay.
    """
    jacobians = system.jacobian(census.before, census.t)
    noise = np.log(census.after / system.step(census.before, census.t)[census.slots]).T
    jacobians[:, census.slots] *= np.exp(noise - noise.mean(axis=0))[:, :, None]
    product, logarithm = np.eye(len(census.before)), 0.0
    for jacobian in jacobians:
        product = jacobian @ product
        if (size := abs(product).max()) == 0 or not math.isfinite(size):
            return -math.inf if size == 0 else math.nan
        product, logarithm = product / size, logarithm + math.log(size)
    return (logarithm + math.log(np.linalg.norm(product, 2))) / len(census.t)
