"""Write a scenario's tables. They stream, so memory does not grow with the number of runs."""

from collections.abc import Callable, Iterable
from pathlib import Path

from metachaos.engine.threads import simulate_batches
from metachaos.results.parquet import metadata, open_table, pieces, table_of, writing
from metachaos.results.stamps import Stamp
from metachaos.results.summary import summary_table
from metachaos.scenario.scenario import Scenario, validated


def write_simulation(
    scenario: Scenario,
    runs: range,
    measurements: Path,
    trajectory: Path,
    *,
    stamp: Stamp | None = None,
    threads: int | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> None:
    """Simulate some runs into a measurement table and a trajectory table."""
    settings = scenario.settings()
    with writing(measurements, settings, stamp) as add_measured, writing(trajectory, settings, stamp) as add_stored:
        for measured, stored in simulate_batches(scenario, runs, threads, progress):
            add_measured(table_of(measured))
            add_stored(table_of(stored))


def write_merged(parts: Iterable[Path], whole: Path, scenario: Scenario, stamp: Stamp | None) -> None:
    """Join the tables of some shards into the very table of an unsplit run."""
    with writing(whole, scenario.settings(), stamp) as append:
        for part in parts:
            for piece in pieces(part):
                append(piece.replace_schema_metadata())


def write_summary(measurements: Path, summary: Path, stamp: Stamp | None = None) -> None:
    """Summarise a measurement table."""
    settings = metadata(open_table(measurements))["scenario"]
    scenario = validated(settings)
    with writing(summary, settings, stamp) as append:
        for piece in pieces(measurements):
            append(summary_table(scenario, piece))
