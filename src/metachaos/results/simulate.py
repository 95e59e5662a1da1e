"""Load, simulate, summarise and plot."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
import pyarrow as pa

from metachaos.engine.simulate import simulate_batches
from metachaos.errors import MetachaosError
from metachaos.figures.figure import default_figure
from metachaos.project.project import find_scenario, published, read_file
from metachaos.results.parquet import table_of
from metachaos.results.result import Result
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.settings import Store
from metachaos.statistics.regime import summary_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _expect(given: object, kind: type, fix: str) -> None:
    if not isinstance(given, kind):
        raise MetachaosError(f"this needs a {kind.__name__}, not a {type(given).__name__}; {fix}")


def load(name: str, file: str | Path | None = None) -> Scenario:
    """A published scenario such as `doebeli1995_fig2c`, or a scenario of your own file."""
    return find_scenario(published() if file is None else read_file(Path(file)), name)


def simulate(scenario: Scenario, *, threads: int | None = None) -> Result:
    """Run a scenario. `threads` defaults to all CPUs, and never changes a result."""
    _expect(scenario, Scenario, "get one from load() or Scenario.from_dict()")
    summaries, trajectories = [], []
    for measured, trajectory in simulate_batches(scenario, threads=threads):
        summaries.append(summary_table(scenario, measured))
        trajectories.append(table_of(trajectory))
    return Result(scenario, pa.concat_tables(summaries), pa.concat_tables(trajectories))


def summarise(source: Scenario | Result, *, threads: int | None = None) -> pd.DataFrame:
    """One row per run, with its regime and statistics. A scenario is simulated without storing its trajectories."""
    if isinstance(source, Result):
        return source.summary
    _expect(source, Scenario, "get one from load() or Scenario.from_dict()")
    return simulate(source.model_copy(update={"store": Store.read({"generations": 0})}), threads=threads).summary


def plot(result: Result) -> "Figure":
    """The figure that suits a result: a time series, a space-time plot, a bifurcation diagram or a regime map."""
    from metachaos.figures.page import draw

    _expect(result, Result, "get one from simulate() or read()")
    figure = default_figure("result", result.scenario)
    return draw(figure.model_copy(update={"title": result.scenario.title}), {"result": result})
