"""What the jobs do. Snakemake imports this to name the steps, so each imports its libraries itself."""

from __future__ import annotations

import time
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from metachaos.figures.figure import Figure
from metachaos.results.stamps import Stamp
from metachaos.scenario.scenario import Scenario, validated

if TYPE_CHECKING:
    import pandas as pd

    from metachaos.results.result import Result


class Job(NamedTuple):
    """What a step is given."""

    settings: Mapping[str, Any]  # the rule's `params`
    inputs: Mapping[str, Path]  # by the names that the rules give them
    outputs: list[Path]
    stamp: Stamp | None
    threads: int


def simulate(job: Job) -> None:
    """Simulate a scenario, or one shard of it."""
    from metachaos.results.writers import write_simulation

    scenario = validated(job.settings["scenario"])
    first, stop = job.settings.get("runs", (0, scenario.runs))
    write_simulation(scenario, range(first, stop), *job.outputs, stamp=job.stamp, threads=job.threads)


def merge(job: Job) -> None:
    """Join the shards of a scenario."""
    from metachaos.results.writers import write_merged

    for whole in job.outputs:
        parts = [part for part in job.inputs.values() if part.name == whole.name]
        write_merged(parts, whole, validated(job.settings["scenario"]), job.stamp)


def summarise(job: Job) -> None:
    """Name each run's regime."""
    from metachaos.results.writers import write_summary

    (measurements,), (summary,) = job.inputs.values(), job.outputs
    write_summary(measurements, summary, job.stamp)


def study(job: Job) -> None:
    """Write the table of one study."""
    from metachaos.analysis.studies import read_study
    from metachaos.results.parquet import table_of, write_table

    table = read_study(job.settings["study"]).table(validated(job.settings["scenario"]))
    write_table(job.outputs[0], table_of(table), job.settings["scenario"], job.stamp)


def _results(job: Job) -> dict[str, Result]:
    """The scenarios among a job's inputs, by name."""
    from metachaos.results.result import read

    folders = {Path(name).parent.name: path.parent for name, path in job.inputs.items()}
    return {name: read(folder) for name, folder in folders.items() if name != "studies"}


def _studies(job: Job) -> dict[str, pd.DataFrame]:
    """The studies among a job's inputs, by name."""
    from metachaos.results.parquet import read_table

    paths = [path for name, path in job.inputs.items() if name.startswith("results/studies/")]
    return {path.stem: read_table(path).to_pandas() for path in paths}


def _studied(job: Job, figure: Figure) -> dict[str, Scenario]:
    """The scenario of each study that a figure draws, as its table records it."""
    from metachaos.results.parquet import metadata, open_table

    paths = {name: job.inputs[f"results/studies/{name}.parquet"] for name in figure.drawn_studies}
    return {name: validated(metadata(open_table(path))["scenario"]) for name, path in paths.items()}


def draw(job: Job) -> None:
    """Draw one figure."""
    from metachaos.figures import page

    figure = Figure.read(job.settings["figure"])
    sheet = page.draw(figure, _results(job), _studies(job), _studied(job, figure), job.settings["edited"])
    page.save(sheet, *job.outputs)


def statistics(job: Job) -> None:
    """Write one row for each published panel."""
    from metachaos.figures.statistics import panel_statistics
    from metachaos.results.parquet import table_of, write_table

    figures = {name: Figure.read(figure) for name, figure in job.settings["figures"].items()}
    write_table(job.outputs[0], table_of(panel_statistics(figures, _results(job), _studies(job))), stamp=job.stamp)


def _write_claims(job: Job, rows: list[dict[str, str | None]]) -> None:
    import pyarrow as pa

    from metachaos.claims.verdicts import COLUMNS
    from metachaos.results.parquet import write_table

    table = pa.Table.from_pylist(rows, pa.schema((name, pa.string()) for name in COLUMNS))
    write_table(job.outputs[0], table, stamp=job.stamp)


def judge(job: Job) -> None:
    """Judge some claims of a paper. A verdict, whichever it is, is a result and not a failure."""
    from metachaos.claims.claim import Paper
    from metachaos.claims.papers import claims_of
    from metachaos.project.project import Project

    scenarios = {name: validated(settings) for name, settings in job.settings["scenarios"].items()}
    paper, rows = Paper(job.settings["paper"], Project(scenarios, {}, {}), _studies(job)), []
    for claim in claims_of(paper.name):
        if claim.id in job.settings["claims"]:
            started = time.perf_counter()
            rows.append(claim.judge(paper))
            print(f"{time.perf_counter() - started:6.2f} s  {claim.id}: {rows[-1]['verdict']}")
    _write_claims(job, rows)


def gather(job: Job) -> None:
    """Join tables of claims, in the order of the papers and of their claims."""
    from metachaos.claims.papers import claims_of
    from metachaos.results.parquet import read_table

    rows = {(row["paper"], row["claim"]): row for path in job.inputs.values() for row in read_table(path).to_pylist()}
    papers = sorted({paper for paper, _ in rows})
    _write_claims(job, [rows[paper, claim.id] for paper in papers for claim in claims_of(paper)])


def report(job: Job) -> None:
    """Write the replication report."""
    from metachaos.report.page import write_report

    write_report(job.settings["contents"], job.inputs, job.outputs[0])


def check(job: Job) -> str:
    """Fail with a list of everything in which the build differs from the reference."""
    from metachaos.workflow.check import compare

    return compare(job.settings, job.inputs)


def accept(job: Job) -> str:
    """Make the build the reference."""
    from metachaos.workflow.check import record

    return record(job.settings, job.inputs)
