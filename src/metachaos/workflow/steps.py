"""What the jobs do. Snakemake imports this to name the steps, so matplotlib and Markdown wait until they run."""

import time
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from metachaos.analysis.studies import STUDIES
from metachaos.changes.changes_page import write_changes
from metachaos.changes.check import accept_build, check_build
from metachaos.changes.pictures import Pictures
from metachaos.changes.record import Recorder
from metachaos.changes.reference import Reference, read_reference, reference_digest
from metachaos.claims import judging
from metachaos.claims.files import papers_in
from metachaos.claims.robustness import robustness_table, summary_of
from metachaos.claims.source import Source, read_source
from metachaos.errors import MetachaosError
from metachaos.figures.figure import Figure
from metachaos.figures.statistics import panel_statistics
from metachaos.results.parquet import metadata, open_table, read_table, table_of, write_table
from metachaos.results.result import Result, open_result
from metachaos.results.writers import write_merged, write_simulation, write_summary
from metachaos.scenario.scenario import validated
from metachaos.workflow.folders import MEMORY
from metachaos.workflow.job import Job

# Tables


def simulate(job: Job) -> None:
    """Simulate a scenario, or one shard of it."""
    scenario = validated(job.params["scenario"])
    runs = range(*job.params.get("runs", (0, scenario.runs)))
    measurements, trajectory = job.output["measurements"], job.output["trajectory"]
    write_simulation(scenario, runs, measurements, trajectory, stamp=job.stamp, threads=job.threads)


def merge(job: Job) -> None:
    """Join the shards of a scenario."""
    scenario = validated(job.params["scenario"])
    write_merged(job.input["shard_measurements"], job.output["measurements"], scenario, job.stamp)
    write_merged(job.input["shard_trajectories"], job.output["trajectory"], scenario, job.stamp)


def summarise(job: Job) -> None:
    """Name each run's regime."""
    write_summary(job.input["measurements"], job.output["summary"], job.stamp)


def study(job: Job) -> None:
    """Write the table of one study."""
    table = STUDIES.read(job.params["study"]).table(validated(job.params["scenario"]))
    write_table(job.output["table"], table_of(table), job.params["scenario"], job.stamp)


# Figures


def _results(job: Job) -> dict[str, Result]:
    """The scenarios among a job's inputs, by name."""
    tables = zip(job.input["summaries"], job.input["trajectories"], strict=True)
    return {summary.parent.name: open_result(summary, trajectory) for summary, trajectory in tables}


def _studies(job: Job) -> dict[str, pd.DataFrame]:
    """The studies among a job's inputs, by name."""
    return {path.stem: read_table(path).to_pandas() for path in job.input.get("studies", [])}


def _pictures(job: Job) -> Pictures:

    return Pictures(MEMORY / "accepted", job.folders.config.parent)


def draw(job: Job) -> None:
    """Draw one figure. If the picture that it replaces is the accepted one, that is kept for the page of changes."""
    from metachaos.figures import page

    figure = Figure.read(job.params["figure"])
    drawn = [path for path in job.input.get("studies", []) if path.stem in figure.drawn_studies]
    studied = {path.stem: validated(metadata(open_table(path))["scenario"]) for path in drawn}
    sheet = page.draw(figure, _results(job), _studies(job), studied, job.params["edited"])
    if "png" in job.output:
        _pictures(job).keep_if_accepted(job.output["png"], job.folders.reference)
    page.save(sheet, *(job.output[form] for form in figure.formats if form in job.output))


def statistics(job: Job) -> None:
    """Write one row for each published panel."""
    figures = {name: Figure.read(figure) for name, figure in job.params["figures"].items()}
    write_table(job.output["table"], table_of(panel_statistics(figures, _results(job), _studies(job))), stamp=job.stamp)


# Claims


def _source(job: Job) -> Source:

    paper = job.params["paper"]["name"]
    return read_source(paper, papers_in(job.folders.claims)[paper])


def _supply(job: Job) -> judging.Supply:

    scenarios = {name: validated(settings) for name, settings in job.params["scenarios"].items()}
    tables = {name: Path(path) for name, path in job.params["tables"].items()}
    return judging.Supply(job.params["paper"]["seed"], scenarios, tables, read_table)


def _require_unedited(is_unedited: bool, source: Source) -> None:
    if not is_unedited:
        raise MetachaosError(f"the claims of {source.paper} changed during the build; run again")


def evidence(job: Job) -> None:
    """Write one table of evidence."""
    source, name = _source(job), job.params["evidence"]
    _require_unedited(name in source.evidence and source.digest_of(name) == job.params["code"]["evidence"], source)
    write_table(job.output["table"], judging.make_evidence(source, name, _supply(job)), stamp=job.stamp)


def judge(job: Job) -> str:
    """Judge some claims of a paper. A verdict, whichever it is, is a result and not a failure."""
    source, supply, rows = _source(job), _supply(job), []
    _require_unedited(source.digest == job.params["code"]["claims"], source)
    for name in job.params["claims"]:
        started = time.perf_counter()
        rows.append(judging.judge(source, source.claims[name], supply))
        print(f"{time.perf_counter() - started:6.2f} s  {name}: {rows[-1]['verdict']}")
    _write_claims(job, rows)
    unmeasured = [row for row in rows if row["holds_if"] is not None and row["verdict"] is None]
    return "\n".join(f"{row['paper']}/{row['claim']}: {row['evidence']}" for row in unmeasured)


def _write_claims(job: Job, rows: list[dict[str, Any]]) -> None:

    write_table(job.output["table"], pa.Table.from_pylist(rows, judging.SCHEMA), stamp=job.stamp)


def _rows(paths: list[Path]) -> dict[tuple[str, str], dict[str, Any]]:

    return {(row["paper"], row["claim"]): row for path in paths for row in read_table(path).to_pylist()}


def gather(job: Job) -> None:
    """Join tables of claims, in the order of the papers and of their claims."""
    rows = _rows(job.input["tables"])
    _write_claims(job, [rows[paper, claim] for paper, claims in job.params["order"].items() for claim in claims])


def robustness(job: Job) -> str:
    """Write each claim's verdict under each of the other seeds, and say which differ from the build's own."""
    own, by_seed = _rows([job.input["claims"]]), {}
    for seed in job.params["seeds"]:
        by_seed[seed] = _rows([path for path in job.input["trials"] if path.parents[2].name == str(seed)])
    table = robustness_table(own, by_seed)
    write_table(job.output["table"], table, stamp=job.stamp)
    return summary_of(own, table)


# Pages


def report(job: Job) -> None:
    """Write the replication report."""
    from metachaos.report.report_page import write_report

    write_report(job.params["contents"], job.input, job.output["page"], job.folders.article)


def article(job: Job) -> None:
    """Write the article as a PDF."""
    from metachaos.report.pdf import write_pdf

    write_pdf(job.params["contents"], job.input, job.output["pdf"], job.folders.article)


def changes(job: Job) -> None:
    """Write how the build differs from the reference, as a page and in a few lines."""
    # `accept` builds against no reference, since the file may be damaged.
    reference = read_reference(job.folders.reference) if job.params["reference"] else {}
    if job.params["reference"] != reference_digest(reference):
        raise MetachaosError("the reference changed during the build; run again")
    record = Recorder(job.params["configured"], job.input).remembering(MEMORY / "records", job.params["code"])
    figures = dict(zip(job.params["configured"]["figures"], job.input["figures"], strict=True))
    write_changes(reference, record, figures, _pictures(job), job.output["page"], job.output["summary"])


def _record(job: Job) -> Reference:
    """That of a build as it is, whose `faults` are its files that are not current."""
    return Recorder(job.params["configured"], job.input).record(leaving_out=job.params["faults"])


def check(job: Job) -> str:
    """Fail with a list of everything in which the build differs from the reference."""
    return check_build(job.folders.reference, _record(job), job.params["faults"], job.output["page"])


def accept(job: Job) -> str:
    """Make the build the reference."""
    return accept_build(job.folders.reference, _record(job), job.params["faults"])
