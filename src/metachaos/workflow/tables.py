"""The steps that write a scenario's tables. They stream, so their memory does not grow with the number of runs."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa

from metachaos.claims.verdicts import COLUMNS
from metachaos.results.atomic import write_text
from metachaos.results.parquet import metadata, open_table, pieces, table_of, write_table, writing
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.regime import summary_table
from metachaos.workflow.steps import Job


def write_simulation(
    scenario: Scenario,
    runs: range,
    paths: Sequence[Path],
    threads: int | None,
    progress: Callable[[float], None] = lambda share: None,
) -> None:
    """Simulate some runs into a measurement table and a trajectory table."""
    from metachaos.engine.simulate import simulate_batches

    with writing(paths[0], scenario.settings()) as measurements, writing(paths[1], scenario.settings()) as trajectories:
        for measured, trajectory in simulate_batches(scenario, runs, threads, progress):
            measurements(table_of(measured))
            trajectories(table_of(trajectory))


def write_summary(measurements: Path, summary: Path) -> None:
    """Summarise a measurement table."""
    settings = metadata(open_table(measurements))["scenario"]
    scenario = Scenario.from_dict(settings)
    with writing(summary, settings) as append:
        for piece in pieces(measurements):
            append(summary_table(scenario, {name: piece[name].to_numpy() for name in piece.column_names}))


def claims_table(rows: list[dict[str, Any]]) -> pa.Table:
    """Judged claims as a table."""
    return pa.Table.from_pylist(rows, pa.schema((name, pa.string()) for name in COLUMNS))


def compile_step(job: Job) -> None:
    """Compile what all models share, once, so that no other job waits for it while holding a core."""
    from metachaos.engine.driver import compiled_driver

    compiled_driver()
    write_text(job.outputs[0], job.order["source"])


def simulate_step(job: Job) -> None:
    """Simulate a scenario, or one shard of it."""
    write_simulation(Scenario.from_dict(job.order["scenario"]), range(*job.order["runs"]), job.outputs, job.threads)


def merge_step(job: Job) -> None:
    """Join the shards into the very tables of an unsplit run."""
    for whole in job.outputs:
        with writing(whole, job.order["scenario"]) as append:
            for piece in (piece for part in job.inputs if part.name == whole.name for piece in pieces(part)):
                append(piece.replace_schema_metadata())


def summarise_step(job: Job) -> None:
    """Name each run's regime."""
    write_summary(job.inputs[0], job.outputs[0])


def gather_step(job: Job) -> None:
    """Join the papers' claims."""
    rows = [row for path in job.inputs for row in open_table(path).read().to_pylist()]
    write_table(job.outputs[0], claims_table(rows))
