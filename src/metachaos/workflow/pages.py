"""The steps that present tables: figures, the statistics of all panels, and the report."""

import pandas as pd

from metachaos.figures.figure import Figure
from metachaos.figures.statistics import panel_statistics
from metachaos.results.parquet import open_table, table_of, write_table
from metachaos.results.result import Result, read
from metachaos.workflow.steps import Job


def _tables(job: Job) -> tuple[dict[str, Result], dict[str, pd.DataFrame]]:
    """The scenarios' results and the studies' tables among a job's inputs, by name."""
    studies = [path for path in job.inputs if path.parent.name == "studies"]
    summaries = [path for path in job.inputs if path.name == "summary.parquet" and path not in studies]
    return (
        {path.parent.name: read(path.parent) for path in summaries},
        {path.stem: open_table(path).read().to_pandas() for path in studies},
    )


def draw_step(job: Job) -> None:
    """Draw one figure."""
    from metachaos.figures.page import draw, save

    save(draw(Figure.read(job.order["figure"]), *_tables(job)), *job.outputs)


draw_default_step = draw_step


def statistics_step(job: Job) -> None:
    """Write one row for each published panel."""
    figures = {name: Figure.read(figure) for name, figure in job.order["figures"].items()}
    write_table(job.outputs[0], table_of(panel_statistics(figures, *_tables(job))))


def report_step(job: Job) -> None:
    """Write the replication report."""
    from metachaos.report.page import write_report

    write_report(job.order, job.inputs, job.outputs[0])
