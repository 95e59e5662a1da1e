"""Which outputs a project has. Paths are as the rules write them, without the prefix of a module."""

import math
import sys
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

from metachaos.errors import MetachaosError
from metachaos.figures.figure import Figure
from metachaos.fingerprint import PACKAGE
from metachaos.project.papers import Paper, paper_of
from metachaos.project.project import Project, config_documents, config_files, load_folder, published
from metachaos.scenario.scenario import Scenario
from metachaos.workflow.garbage import collect_rarely
from metachaos.workflow.host import Host, Workflow
from metachaos.workflow.overrides import overrides_of
from metachaos.workflow.workers import WORKERS

SHARD_SECONDS = 600  # a scenario that is estimated to take longer is split, unless it sets `shards` itself

#: The papers that have claims. Importing the claims to learn this would slow every start.
JUDGED = sorted(path.parent.name for path in (PACKAGE / "claims").glob("*/__init__.py"))


def load_plan(folder: object, config: Mapping[str, object], workflow: Workflow) -> "Plan":
    """The plan for a config folder and Snakemake's config. Bad input ends the run here, with one message."""
    try:
        host = Host(workflow)
        local = host.local_folder(folder)
        _require_current_rules(local.parent)
        if host.stands_alone(local.parent):
            collect_rarely()
            if host.may_run_jobs:
                WORKERS.warm_up(1)  # on another CPU, while this one reads the config
        project = load_folder(config_documents(local), overrides_of(config, host, local.parent))
        host.list_as_sources([*config_files(local), *local.glob("reference.json")])
        return Plan(project, local)
    except MetachaosError as error:
        print(f"Error: {error}", file=sys.stderr)
        raise SystemExit(1) from None


def _require_current_rules(root: Path) -> None:
    shared = root / "workflow/rules/common.smk"
    if shared.exists() and b"plan.order(" in shared.read_bytes():
        fix = "run `metachaos init --upgrade` there, which keeps your edits"
        raise MetachaosError(f"the rules in {root} are from an earlier metachaos; {fix}")


class Plan:
    """A project's figures and tables, by target."""

    def __init__(self, project: Project, folder: Path) -> None:
        self.project, self.folder = project, folder
        self.reference = folder / "reference.json"
        core = {name for figure in self._figures("published", "supplement") for name in figure.scenarios}
        extra = {name for figure in self._figures("extension") for name in figure.scenarios}
        studied = {study.scenario for study in project.studies.values()}
        optional = {name for figure in self._figures("extension") for name in figure.studies}
        #: The scenarios and studies of the default target.
        self.scenarios = [name for name in project.scenarios if name not in extra - core]
        self.studies = [name for name in project.studies if name not in optional]
        #: The scenarios that no figure shows, and that get a default figure.
        self.unshown = [name for name in project.scenarios if name not in core | extra | studied]
        self.sharded = [name for name in project.scenarios if self.shards(name) > 1]
        self.unsplit = [name for name in project.scenarios if self.shards(name) == 1]
        present = {paper_of(name, [*project.papers, *JUDGED]) for name in project.scenarios}
        #: The papers whose claims are judged.
        self.judged = [paper for paper in JUDGED if paper in present]

    @cached_property
    def papers(self) -> dict[str, Paper]:
        """The papers of the report. A file with the scenarios of one of ours need not describe it."""
        undescribed = {name: published().papers[name] for name in self.judged if name not in self.project.papers}
        return dict(sorted((self.project.papers | undescribed).items()))

    def _figures(self, *roles: str) -> list[Figure]:
        return [self.project.figures[name] for name in self.figure_names(*roles)]

    def figure_names(self, *roles: str) -> list[str]:
        """The figures with one of some roles."""
        return [name for name, figure in self.project.figures.items() if figure.role in roles]

    def shown_in(self, figure: str) -> list[Scenario]:
        """The scenarios of a figure."""
        return [self.project.scenarios[name] for name in self.project.figures[figure].scenarios]

    def shards(self, name: str) -> int:
        """The number of jobs that simulate a scenario."""
        scenario = self.project.scenarios[name]
        return min(scenario.shards or min(math.ceil(scenario.seconds / SHARD_SECONDS), 1000), scenario.runs)

    @staticmethod
    def tables(scenarios: Sequence[str], studies: Sequence[str] = ()) -> list[str]:
        """The tables of some scenarios and studies."""
        tables = [f"results/{name}/{table}.parquet" for name in scenarios for table in ("summary", "trajectory")]
        return tables + [f"results/studies/{name}.parquet" for name in studies]

    def tables_of(self, *figures: str) -> list[str]:
        """The tables that some figures are drawn from."""
        paths: set[str] = set()
        for name in figures:
            figure = self.project.figures[name]
            paths.update(self.tables(figure.scenarios, figure.studies))
        return sorted(paths)

    def figure_files(self, *roles: str) -> list[str]:
        """The figures with some roles, and their tables, which a fresh clone lacks even if it has the figures."""
        names = self.figure_names(*roles)
        return [f"figures/{name}.{form}" for name in names for form in ("png", "pdf")] + self.tables_of(*names)

    def everything(self) -> list[str]:
        """The default target."""
        return [
            *self.figure_files("published", "supplement"),
            *self.tables(self.scenarios, self.studies),
            *(f"results/{name}/measurements.parquet" for name in self.scenarios),
            *(f"results/{name}/figure.{form}" for name in self.unshown for form in ("png", "pdf")),
            *("results/statistics.parquet", "results/claims.parquet", "results/report.html"),
        ]
