"""What short records of a simulated population would tell an ecologist."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from metachaos.analysis.fit_data import census_of
from metachaos.analysis.fit_dynamics import long_runs, rounded
from metachaos.analysis.fit_model import uncontrolled
from metachaos.analysis.fitting import likelihood_of
from metachaos.errors import MetachaosError
from metachaos.results.simulate import simulate
from metachaos.scenario.scenario import Scenario
from metachaos.tracer.arithmetic import log

_LAW_GENERATIONS = 5000  # of the run of a fitted law


def short_records(
    scenario: Scenario, lengths: Sequence[int], starts: Sequence[int] | None, within: float, parameters: Sequence[str]
) -> pd.DataFrame:
    """The table of the study `records`: a row for each swept value, length and start. See config/README.md."""
    result = simulate(scenario)
    runs, totals = result.summary, result.trajectory["total"].to_numpy().reshape(scenario.runs, -1)
    tables = []
    for length in lengths:
        for start in starts or [0]:
            stop = start + length if starts else totals.shape[1] // length * length
            records = totals[:, start:stop].reshape(-1, length)
            mean = records.mean(axis=1, keepdims=True)
            table = runs.loc[runs.index.repeat(len(records) // len(runs)), [*scenario.swept, "lyapunov"]]
            table = table.reset_index(drop=True).assign(length=length, start=start)
            table["flat"] = (abs(records - mean) < within * mean).all(axis=1)
            table["stable"] = table["lyapunov"] < 0
            if parameters:
                table = table.join(_fitted(uncontrolled(scenario), records, parameters))
                table["misled"] = table["stable"] & table["fitted_chaotic"]
            tables.append(table)
    groups = pd.concat(tables).groupby([*scenario.swept, "length", "start"])
    medians = {name: groups[name].median().map(lambda value: rounded(value, 3)) for name in parameters}
    return groups.mean().assign(records=groups.size(), **medians).reset_index()


def _fitted(model: Scenario, records: np.ndarray, parameters: Sequence[str]) -> pd.DataFrame:
    """The estimates from each record, and whether their law is chaotic. The search starts from the true values."""
    shared = likelihood_of(model, np.ones(records.shape[1]), parameters)
    start = shared.points(np.array([model[name] for name in parameters]))
    values = np.full((len(parameters), len(records)), np.nan)
    for k, record in enumerate(records):
        try:
            census = census_of(model, record, len(parameters))
        except MetachaosError:  # the population has died out or diverged
            continue
        likelihood = replace(shared, census=census, logs=log(census.after))
        peak = likelihood.climb(start)
        if peak.converged and not likelihood.unidentified(peak.point):
            values[:, k] = likelihood.values(peak.point)
    known, chaotic = ~np.isnan(values[0]), np.zeros(len(records), bool)
    if known.any():
        coarse = np.vectorize(rounded)(values[:, known], 3)  # so that no CPU's last bits decide a regime
        estimates = dict(zip(parameters, coarse, strict=True))
        chaotic[known] = long_runs(shared.skeleton, census, estimates, _LAW_GENERATIONS)["chaotic"]
    return pd.DataFrame(
        {**dict(zip(parameters, values, strict=True)), "unidentified": ~known, "fitted_chaotic": chaotic}
    )
