"""Simulate a scenario into tables in memory."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa

from metachaos.engine.feasible import require_room_for_tables
from metachaos.engine.measure import measure_columns
from metachaos.engine.threads import simulate_batches
from metachaos.errors import MetachaosError, quoted, suggest
from metachaos.results.parquet import table_of
from metachaos.results.result import Result
from metachaos.results.summary import summary_table
from metachaos.scenario.runs import as_replicates
from metachaos.scenario.scenario import Scenario, require_scenario
from metachaos.scenario.settings import Store
from metachaos.statistics.catalogue import summary_columns


def simulate(scenario: Scenario, *, threads: int | None = None, runs: Iterable[int] | int | None = None) -> Result:
    """Run a scenario, and keep its summary and its trajectories.

    Args:
        scenario: What to run.
        threads: How many CPUs to use. The default is all, and no choice changes a result.
        runs: The numbers of the runs to make, if not all. Each has the swept values, the random draws and the results
            that it has in the whole. Unless `store` says otherwise, more is stored of fewer runs.

    Example:
        >>> from metachaos import load, simulate
        >>> result = simulate(load("doebeli1995_fig2c"), runs=[120])
        >>> result.summary[["run", "dispersal.d2", "regime", "period"]]
           run  dispersal.d2 regime  period
        0  120          0.12  cycle       2
        >>> len(result.orbit(120))
        200
    """
    require_scenario(scenario)
    chosen = None if runs is None else _chosen(scenario, runs)
    if chosen is not None:
        scenario = _storing_for(scenario, len(chosen))
    require_room_for_tables(scenario, scenario.runs if chosen is None else len(chosen))
    summaries, trajectories = [], []
    for measured, trajectory in simulate_batches(scenario, chosen, threads):
        summaries.append(summary_table(scenario, table_of(measured)))
        trajectories.append(table_of(trajectory))
    return Result(scenario, pa.concat_tables(summaries), pa.concat_tables(trajectories))


def summarise(
    source: Scenario | Result,
    *,
    threads: int | None = None,
    runs: Iterable[int] | int | None = None,
    columns: Iterable[str] | None = None,
) -> pd.DataFrame:
    """One row per run, with its swept values, regime, period, Lyapunov exponent and other statistics.

    docs/statistics.md defines each column.

    Args:
        source: A scenario, which is simulated without storing its trajectories, or a result.
        threads: As for `simulate`.
        runs: As for `simulate`.
        columns: The only ones wanted besides `run` and the swept parameters. They have the same values, and take less
            time. For `period` and `lyapunov` alone, runs that have come to repeat exactly are not iterated on.

    Example:
        The equilibrium of the logistic map has the exponent ln |2 - r|.

        >>> from metachaos import Scenario, summarise
        >>> model = {"growth": {"law": "logistic", "r": 2.5}}
        >>> logistic = Scenario.from_dict({"model": model, "initial": 0.3, "generations": 500})
        >>> summarise(logistic, columns=["lyapunov"])
           run  lyapunov
        0    0 -0.693147
    """
    if isinstance(source, Result):
        summary = _held(source, runs)
        if columns is None:
            return summary
        return summary[["run", *source.scenario.swept, *_wanted(columns, source.scenario, list(summary.columns))]]
    require_scenario(source)
    unstored = source.model_copy(update={"store": Store.read({"generations": 0})})
    if columns is None:
        return simulate(unstored, threads=threads, runs=runs).summary
    wanted, chosen = _wanted(columns, source, summary_columns(source)), None if runs is None else _chosen(source, runs)
    require_room_for_tables(unstored, source.runs if chosen is None else len(chosen))
    batches = simulate_batches(unstored, chosen, threads, measure=partial(measure_columns, wanted))
    return pa.concat_tables(summary_table(source, table_of(measured), wanted) for measured, _ in batches).to_pandas()


def _held(result: Result, runs: Iterable[int] | int | None) -> pd.DataFrame:
    if runs is None:
        return result.summary
    summary, chosen = result.summary, _chosen(result.scenario, runs)
    if missing := set(chosen.tolist()) - set(summary["run"]):
        raise MetachaosError(f"this result does not hold run {min(missing)}; simulate that one")
    return summary[summary["run"].isin(chosen)].reset_index(drop=True)


def _wanted(columns: Iterable[str], scenario: Scenario, known: list[str]) -> list[str]:
    """Some columns, each once, without those that every table has."""
    names = [columns] if isinstance(columns, str) else list(columns)
    if unknown := [name for name in names if name not in known]:
        raise MetachaosError(f"{quoted(unknown[0])} is not a column of the summary; {suggest(str(unknown[0]), known)}")
    return [name for name in dict.fromkeys(names) if name not in ("run", *scenario.swept)]


def _chosen(scenario: Scenario, runs: Iterable[int] | int) -> np.ndarray:
    """Run numbers in order, each once. A column of a table will do."""
    listed = np.atleast_1d(list(runs) if isinstance(runs, Iterable) else runs)
    if listed.dtype.kind not in "iuf" or listed.ndim > 1 or not listed.size or (listed != np.floor(listed)).any():
        raise MetachaosError(f"{quoted(runs)} are not the numbers of runs; write them like runs=[0, 37]")
    scenario.require_run(listed.min())
    scenario.require_run(listed.max())
    return np.unique(listed).astype(np.int64)


def _storing_for(scenario: Scenario, runs: int) -> Scenario:
    """The scenario, storing what it would by default if it had only this many runs."""
    stored = as_replicates(scenario, runs).stored
    return scenario.model_copy(update={"store": Store.read(stored._asdict())})
