"""Simulate a scenario into tables in memory."""

import pandas as pd
import pyarrow as pa

from metachaos.engine.simulate import simulate_batches
from metachaos.errors import expect
from metachaos.results.parquet import table_of
from metachaos.results.result import Result
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.settings import Store
from metachaos.statistics.regime import summary_table


def simulate(scenario: Scenario, *, threads: int | None = None) -> Result:
    """Run a scenario. `threads` defaults to all CPUs, and never changes a result."""
    expect(scenario, Scenario, "get one from load() or Scenario.from_dict()")
    summaries, trajectories = [], []
    for measured, trajectory in simulate_batches(scenario, threads=threads):
        summaries.append(summary_table(scenario, measured))
        trajectories.append(table_of(trajectory))
    return Result(scenario, pa.concat_tables(summaries), pa.concat_tables(trajectories))


def summarise(source: Scenario | Result, *, threads: int | None = None) -> pd.DataFrame:
    """One row per run, with its regime and statistics. A scenario is simulated without storing its trajectories."""
    if isinstance(source, Result):
        return source.summary
    expect(source, Scenario, "get one from load() or Scenario.from_dict()")
    return simulate(source.model_copy(update={"store": Store.read({"generations": 0})}), threads=threads).summary
