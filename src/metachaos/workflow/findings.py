"""The steps that analyse scenarios: studies and claims."""

import time

import pandas as pd

from metachaos.analysis.studies import read_study
from metachaos.claims.claim import Paper, claims_of
from metachaos.project.project import Project
from metachaos.results.parquet import table_of, write_table
from metachaos.scenario.scenario import Scenario
from metachaos.workflow.steps import Job
from metachaos.workflow.tables import claims_table


def study_step(job: Job) -> None:
    """Write the table of one study."""
    table = read_study(job.order["study"]).table(Scenario.from_dict(job.order["scenario"]))
    write_table(job.outputs[0], table_of(table), job.order["scenario"])


def claims_step(job: Job) -> None:
    """Judge one paper's claims. A verdict, whichever it is, is a result and not a failure."""
    scenarios = {name: Scenario.from_dict(settings) for name, settings in job.order["scenarios"].items()}
    studies = {path.stem: pd.read_parquet(path) for path in job.inputs}
    paper, rows = Paper(job.order["paper"], Project(scenarios, {}, {}), studies), []
    for claim in claims_of(paper.name):
        started = time.perf_counter()
        rows.append(claim.judge(paper))
        print(f"{time.perf_counter() - started:6.2f} s  {claim.id}: {rows[-1]['verdict']}", flush=True)
    write_table(job.outputs[0], claims_table(rows))
