"""Fit a model to a census."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from metachaos.analysis.ensembles import Share, share
from metachaos.analysis.fit_data import census_of
from metachaos.analysis.fit_dynamics import exponent_along, long_runs, rounded
from metachaos.analysis.fit_likelihood import DROP, LEAST_SIGMA, Likelihood, Peak
from metachaos.analysis.fit_model import allowed_range, changed, require_fittable, skeleton, with_noise
from metachaos.analysis.fit_report import data_rows, estimate_lines, verdict_lines
from metachaos.errors import MetachaosError, ScenarioError
from metachaos.model.draws import Purpose
from metachaos.scenario.scenario import Scenario, require_scenario
from metachaos.tracer import random
from metachaos.tracer.arithmetic import log

_STARTS = 8
_FITTED_GENERATIONS = 1_000_000  # of the runs of the fitted model
_REFITS, _REFIT_GENERATIONS = 200, 10_000
_SAME_HEIGHT = 0.01


class Fit:
    """A model that is fitted to a census. Print it for a summary, and draw it with `metachaos.plot`.

    The intervals, the exponents and the bootstrap are computed when they are first asked for.

    Attributes:
        values: The estimates, by dotted name.
        sigma: The standard deviation of the noise on the logarithm, by observed variable.
        log_likelihood: Of the logarithms of the data, given the first state.
        steps: The number of steps that were fitted.
        scenario: The given scenario with the estimates. If it has one variable and `noise`, that is the fitted one.

    Example:
        >>> from metachaos import Scenario, analysis
        >>> model = {"growth": {"formula": "R", "R": 1}}
        >>> growing = Scenario.from_dict({"model": model, "initial": 1, "generations": 100})
        >>> found = analysis.fit(growing, [1, 1, 4, 4, 16, 16, 64, 64, 256, 256, 1024], ["growth.R"])
        >>> print(f"{found.values['growth.R']:.3f} {found.sigma['N']:.3f} {found.steps}")
        2.000 0.693 10
    """

    def __init__(self, scenario: Scenario, likelihood: Likelihood, peaks: Sequence[Peak]) -> None:
        self._given, self._likelihood, self._peaks, self._top = scenario, likelihood, peaks, peaks[0]
        self._census, self._estimates = likelihood.census, likelihood.values(self._top.point[:, None])
        self.values = dict(zip(likelihood.names, self._estimates[:, 0].tolist(), strict=True))
        self.sigma = dict(zip(self._census.counts, likelihood.sigma(self._top.point).tolist(), strict=True))
        self.log_likelihood, self.steps = self._top.height, len(self._census.t)
        noise = {"noise.sigma": min(self.sigma.values())} if scenario.model.noise and scenario.slots == 1 else {}
        try:
            self.scenario = changed(scenario, self.values | noise)
        except ScenarioError as error:
            raise MetachaosError(f"the fit has not converged on valid values ({error}); fit fewer parameters") from None

    @cached_property
    def _profiles(self) -> dict[str, list[tuple[float, float]]]:
        return {
            name: [self._likelihood.profile_end(self._top, k, side) for side in (-1, 1)]
            for k, name in enumerate(self.values)
        }

    @cached_property
    def intervals(self) -> dict[str, tuple[float, float]]:
        """The 95% profile interval of each estimate. An open end is infinite, or the parameter's bound of 0 or 1."""
        for note in self._notes_on_profiles():
            warnings.warn(note, stacklevel=3)
        return {name: (low, high) for name, ((low, _), (high, _)) in self._profiles.items()}

    @cached_property
    def sigma_intervals(self) -> dict[str, tuple[float, float]]:
        """The 95% interval of each sigma. It is the profile interval, unless two variables share a parameter."""

        def excess(ratio: float) -> float:
            return DROP - self.steps * (math.log(ratio) + (ratio**-2 - 1) / 2)

        low, high = brentq(excess, 1e-3, 1), brentq(excess, 1, 1e3)
        return {name: (low * sigma, high * sigma) for name, sigma in self.sigma.items()}

    @cached_property
    def _runs(self) -> dict[str, pd.Series]:
        """The summaries of the fitted model's own runs."""
        model, values = self._likelihood.skeleton, dict(zip(self.values, self._estimates, strict=True))
        noisy = with_noise(model, {name: rounded(sigma) for name, sigma in self.sigma.items()})
        return {
            name: long_runs(one, self._census, values, _FITTED_GENERATIONS).iloc[0]
            for name, one in (("skeleton", model), ("with_noise", noisy))
        }

    @cached_property
    def exponents(self) -> dict[str, float]:
        """The Lyapunov exponents: `skeleton`, `with_noise` and `along_data`. That of a run which diverges is NaN."""
        along_data = exponent_along(self._likelihood.system(self._estimates), self._census)
        return {name: float(run["lyapunov"]) for name, run in self._runs.items()} | {"along_data": along_data}

    @cached_property
    def _refits(self) -> pd.DataFrame:
        """The skeletons that are fitted to new data: each observed state's fitted step, with new noise."""
        likelihood, (variables, steps) = self._likelihood, self._likelihood.logs.shape
        expected = likelihood.predicted(self._top.point[:, None])[0]
        unbiased = math.sqrt(steps / (steps - len(self.values) / variables))
        sigma = unbiased * np.array(list(self.sigma.values()))[:, None]
        points = []
        for keys in random.keys(self.scenario.seed, Purpose.BOOTSTRAP, np.arange(_REFITS), variables).T:
            logs = expected + sigma * random.normal(keys[:, None], np.arange(steps, dtype=float))
            points.append(replace(likelihood, logs=logs).climb(self._top.point).point)
        values = dict(zip(self.values, likelihood.values(np.array(points).T), strict=True))
        return long_runs(likelihood.skeleton, self._census, values, _REFIT_GENERATIONS)

    @cached_property
    def chaotic(self) -> Share:
        """The share of 200 bootstrap refits whose skeleton is chaotic. The scenario's `seed` decides their noise."""
        return share(self._refits["chaotic"])

    @property
    def notes(self) -> list[str]:
        """All that is doubtful about this fit, in sentences."""
        notes = [*self._notes_on_estimates, *self._notes_on_profiles()]
        if self._likelihood.system(self._estimates).has_time:
            notes.append(
                "The model changes with time, so the long runs behind the verdict go beyond the census: t goes on, "
                "and a series starts again unless it has 'then: hold'."
            )
        return notes

    @cached_property
    def _unidentified(self) -> list[str]:
        return self._likelihood.unidentified(self._top.point)

    @cached_property
    def _notes_on_estimates(self) -> list[str]:
        notes = list(self._census.notes)
        if self._given.model.growth != self._likelihood.skeleton.model.growth:
            notes.append("Each draw in the formulas is taken at its mean, and sigma stands for all the noise.")
        is_exact = min(self.sigma.values()) <= 100 * LEAST_SIGMA
        if is_exact:
            notes.append("The model gives the data exactly, so sigma is only rounding, and the likelihood has no top.")
        if not self._top.converged:
            notes.append("The fit has not converged: the likelihood was still rising. Try fewer parameters.")
        elif not is_exact and self._peaks[1].height < self._top.height - _SAME_HEIGHT:
            notes.append(
                f"The fit may not have converged on the highest maximum, since only one of {_STARTS} starts reached "
                "this one. Start again from other values."
            )
        if self._unidentified:
            notes.append(
                f"Not identified: {', '.join(self._unidentified)}. Other values predict these data just as well. Fix "
                "one of them, or simplify the model."
            )
        return notes

    def _notes_on_profiles(self) -> list[str]:
        notes = []
        for (name, ends), bounds in zip(self._profiles.items(), self._likelihood.ranges, strict=True):
            sides = zip(("below", "above"), ends, bounds, strict=True)
            if open_sides := [side for side, (end, _), bound in sides if end in (bound, 0)]:
                notes.append(f"The interval of {name} is open {' and '.join(open_sides)}: the data set no limit there.")
            if max(height for _, height in ends) > self._top.height + _SAME_HEIGHT:
                notes.append(f"The fit has not converged: other values of {name} fit better. Start again from those.")
        return notes

    def table(self) -> pd.DataFrame:
        """All of this in one table, which is that of the study `fit`. docs/data.md explains its rows."""
        chaotic, refits = self.chaotic, self._refits
        parts = {
            "estimate": self._estimate_rows(),
            "log_likelihood": pd.DataFrame({"value": [self.log_likelihood]}),
            "exponent": pd.DataFrame({"name": list(self.exponents), "value": list(self.exponents.values())}),
            "chaotic": pd.DataFrame({"value": [chaotic.value], "low": chaotic.low, "high": chaotic.high}),
            "refit": pd.DataFrame({"name": refits["regime"].astype(str), "value": refits["lyapunov"]}),
            **data_rows(self._likelihood, self._top.point),
            "report": pd.DataFrame({"name": repr(self).splitlines()}),
        }
        rows = pd.concat([rows.assign(part=part) for part, rows in parts.items()], ignore_index=True)
        return rows.reindex(columns=["part", "name", "generation", "density", "value", "low", "high"])

    def _estimate_rows(self) -> pd.DataFrame:
        rows = [(name, self.values[name], low, high) for name, ((low, _), (high, _)) in self._profiles.items()]
        rows += [(f"sigma of {name}", self.sigma[name], *ends) for name, ends in self.sigma_intervals.items()]
        return pd.DataFrame(rows, columns=["name", "value", "low", "high"])

    def __repr__(self) -> str:
        unused = f" (leaving out {self._census.left_out} at a gap or a zero)" if self._census.left_out else ""
        doubtful = bool(self._unidentified) or not self._top.converged
        return "\n".join(
            [
                f"Fit to {self.steps} steps{unused}, with a log likelihood of {self.log_likelihood:.2f}",
                *estimate_lines(self._estimate_rows()),
                *verdict_lines(self.exponents, self._runs["skeleton"], self._refits, doubtful),
                *(f"Note: {note}" for note in self.notes),
            ]
        )


def likelihood_of(scenario: Scenario, data: Any, parameters: Sequence[str]) -> Likelihood:
    """That of some data under a scenario's skeleton."""
    require_fittable(scenario, parameters)
    model, census = skeleton(scenario), census_of(scenario, data, len(parameters))
    ranges = [allowed_range(model, name) for name in parameters]
    return Likelihood(model, parameters, ranges, census, log(census.after))


def fit(scenario: Scenario, data: Any, parameters: Sequence[str]) -> Fit:
    """Estimate some parameters from a census, by the one-step lognormal likelihood.

    ln N[t+1] is taken to be normal around ln f(N[t]), where f is one generation of the model without chance. So all
    noise is in the population, and none in the counting. The search starts from the scenario's values and from seven
    other places. Whatever is doubtful gives a warning, and is in the result's `notes`. See docs/data.md.

    Args:
        scenario: A model of one patch.
        data: A sequence with a density for each generation, or a frame with a column for each observed variable. A
            variable whose formula is just another's name is a delay, and needs none. None or NaN is a missing value,
            which drops the steps that touch it.
        parameters: The dotted names of those to estimate. The others keep their values.

    Example:
        >>> from metachaos import Scenario, analysis, simulate
        >>> model = {"growth": {"law": "ricker", "r": 3, "K": 100}, "noise": {"sigma": 0.1}}
        >>> true = Scenario.from_dict({"model": model, "initial": 50, "generations": 50})
        >>> counts = simulate(true).trajectory["total"]
        >>> found = analysis.fit(true.replace({"growth.r": 1}), counts, ["growth.r", "growth.K"])
        >>> low, high = found.intervals["growth.r"]
        >>> 2.9 < low < 3 < high < 3.1
        True
    """
    require_scenario(scenario)
    likelihood = likelihood_of(scenario, data, [parameters] if isinstance(parameters, str) else list(parameters))
    found = Fit(scenario, likelihood, likelihood.peaks(_STARTS))
    for note in found._notes_on_estimates:
        warnings.warn(note, stacklevel=2)
    return found
