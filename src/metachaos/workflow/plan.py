"""A project's outputs by target, and the inputs and params of their jobs.

Paths are as the rules write them, without the prefix of a module. A method for a rule takes that rule's wildcards.
"""

import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from metachaos.changes.reference import Reference, read_reference
from metachaos.errors import MetachaosError, quoted
from metachaos.figures.figure import Figure, default_figure
from metachaos.fingerprint import data_digest, files_under
from metachaos.project.project import Project, config_documents, config_files, load_folder, template_folder
from metachaos.reading.merge import Data
from metachaos.report.article import read_article
from metachaos.report.findings import NO_REMARKS, remarks_on
from metachaos.scenario.scenario import Scenario
from metachaos.workflow import folders
from metachaos.workflow.claims import Claims
from metachaos.workflow.console import print_any_letter
from metachaos.workflow.garbage import collect_rarely
from metachaos.workflow.host import Host, Workflow
from metachaos.workflow.overrides import overrides_of
from metachaos.workflow.pool import WORKERS

SHARD_SECONDS = 600  # a scenario that is estimated to take longer is split, unless it sets `shards` itself


def load_plan(folder: object, config: Mapping[str, object], workflow: Workflow) -> "Plan":
    """The plan for a config folder and Snakemake's config. Bad input ends the run here, with one message."""
    print_any_letter()
    try:
        host = Host(workflow)
        own = host.local_folder(folder)
        _require_current_rules(own.parent)
        if host.stands_alone(own.parent):
            collect_rarely(1_000_000)  # more than a plan and its jobs take
            if host.may_run_jobs:
                WORKERS.warm_up(1)  # on another CPU, while this one reads the config
        found = folders.of_module(own, host.config_files) if host.is_module else folders.of_config(own)
        is_shared = found.config != own
        documents = folders.our_documents(found.config, host.config_files) if is_shared else config_documents(own)
        plan = Plan(load_folder(documents, overrides_of(config, host, own.parent)), found)
        host.list_as_sources(plan.sources())
        return plan
    except MetachaosError as error:
        print(f"Error: {error}", file=sys.stderr)
        raise SystemExit(1) from None


def _require_current_rules(root: Path) -> None:
    shared = root / "workflow/rules/common.smk"
    if shared.exists() and re.search(rb"plan\.order\(|build\.unless_current", shared.read_bytes()):
        fix = "run `metachaos init --upgrade` there, which keeps your edits"
        raise MetachaosError(f"the rules in {root} are from an earlier metachaos; {fix}")


def _require_plain_names(project: Project) -> None:
    for name in (*project.scenarios, *project.studies, *project.figures):
        if re.search(r"(.+)\1{19}$", name):
            problem = "ends in 20 repeats, which Snakemake takes for an endless recursion"
            raise MetachaosError(f"the name {quoted(name)} {problem}; shorten it")


@cache
def _shipped_reference() -> Reference:
    """One that is damaged is left to `accept`, since in a checkout it is the project's own."""
    with suppress(MetachaosError):
        return read_reference(template_folder() / "config/reference.json")
    return {}


class Plan:
    """What there is to build."""

    def __init__(self, project: Project, found: folders.Folders) -> None:
        _require_plain_names(project)
        self.project, self.folders = project, found
        self.claims = Claims(project, found.claims)
        self.article = read_article(found.article, self.claims.papers)
        #: What figures and pages are compared with. A build that is to be accepted compares with nothing.
        self.reference: Reference = {}
        core = {name for figure in self._figures("published", "supplement") for name in figure.scenarios}
        extra = {name for figure in self._figures("extension") for name in figure.scenarios}
        behind = {project.studies[name].scenario for figure in project.figures.values() for name in figure.studies}
        optional = {name for figure in self._figures("extension") for name in figure.studies}
        #: The scenarios and studies of the default target.
        self.scenarios = [name for name in project.scenarios if name not in extra - core]
        self.studies = [name for name in project.studies if name not in optional]
        #: The scenarios that no figure rests on, and that get a default figure.
        self.unshown = [name for name in project.scenarios if name not in core | extra | behind]
        self.sharded = [name for name in project.scenarios if self.shards(name) > 1]
        self.unsplit = [name for name in project.scenarios if self.shards(name) == 1]
        self._settings = {name: scenario.settings() for name, scenario in project.scenarios.items()}

    def sources(self) -> list[Path]:
        """The project's own files."""
        found = self.folders
        claims = [folder / name for folder in found.claims for name in files_under(folder)]
        others = [path for path in (found.reference, found.article) if path and path.exists()]
        return [*config_files(found.config), *self.project.data_files, *claims, *others]

    def take_reference(self) -> None:
        """Compare with the reference as its file has it now."""
        self.reference = read_reference(self.folders.reference)

    # Targets

    def figure_names(self, *roles: str) -> list[str]:
        """The figures with one of some roles."""
        return [name for name, figure in self.project.figures.items() if figure.role in roles]

    def _figures(self, *roles: str) -> list[Figure]:
        return [self.project.figures[name] for name in self.figure_names(*roles)]

    def figure_files(self, *roles: str) -> list[str]:
        """The figures with some roles, and their tables, which a fresh clone lacks even if it has the figures."""
        names = self.figure_names(*roles)
        tables = [path for paths in self.tables_of(*names).values() for path in paths]
        return [f"figures/{name}.{form}" for name in names for form in self.project.figures[name].formats] + tables

    def everything(self) -> list[str]:
        """The default target."""
        files = [
            *self.figure_files("published", "supplement"),
            *(path for paths in self.tables(self.scenarios, self.studies).values() for path in paths),
            *(f"results/{name}/measurements.parquet" for name in self.scenarios),
            *(f"results/{name}/figure.{form}" for name in self.unshown for form in ("png", "pdf")),
            *self.claims.evidence_files(),
            *("results/statistics.parquet", "results/claims.parquet", "results/report.html"),
            *("results/changes.html", "results/changes.txt"),
        ]
        return list(dict.fromkeys(files))

    # Simulations and studies

    def settings(self, scenario: str, shard: str | None = None) -> Data:
        """What the runs of a scenario depend on."""
        return self._settings[scenario]

    def shards(self, name: str) -> int:
        """The number of jobs that simulate a scenario."""
        scenario = self.project.scenarios[name]
        return min(scenario.shards or min(math.ceil(scenario.seconds / SHARD_SECONDS), 1000), scenario.runs)

    def runs(self, scenario: str, shard: str) -> list[int]:
        """The first run of one of a scenario's equal parts, and the one after its last."""
        runs, shards = self.project.scenarios[scenario].runs, self.shards(scenario)
        return [runs * edge // shards for edge in (int(shard), int(shard) + 1)]

    def study(self, study: str, seed: str | None = None) -> Data:
        """The keys of a study."""
        keys = {key: value for key, value in self.project.studies[study].data().items() if key != "provenance"}
        return self.claims.reseeded(keys, seed)

    def studied(self, study: str, seed: str | None = None) -> Data:
        """The scenario of a study, with its changes."""
        return self.claims.reseeded(self.project.studied(study).settings(), seed)

    @staticmethod
    def tables(scenarios: Sequence[str], studies: Sequence[str]) -> dict[str, list[str]]:
        """The tables of some scenarios and studies."""
        return {
            "summaries": [f"results/{name}/summary.parquet" for name in scenarios],
            "trajectories": [f"results/{name}/trajectory.parquet" for name in scenarios],
            "studies": [f"results/studies/{name}.parquet" for name in studies],
        }

    # Figures

    def tables_of(self, *figures: str) -> dict[str, list[str]]:
        """The tables that some figures are drawn from."""
        drawn = [self.project.figures[name] for name in figures]
        scenarios = {name for figure in drawn for name in figure.scenarios}
        return self.tables(sorted(scenarios), sorted({name for figure in drawn for name in figure.studies}))

    def shown_in(self, figure: str) -> list[Scenario]:
        """The scenarios of a figure."""
        return [self.project.scenarios[name] for name in self.project.figures[figure].scenarios]

    def figure(self, figure: str) -> Data:
        """What the image of a figure depends on, which its caption is no part of."""
        return self.project.figures[figure].model_copy(update={"caption": ""}).data()

    def figures(self, *roles: str) -> dict[str, Data]:
        """The same of all figures with some roles."""
        return {name: self.figure(name) for name in self.figure_names(*roles)}

    def default_figure(self, scenario: str) -> Data:
        """The figure that suits a scenario."""
        return default_figure(scenario, self.project.scenarios[scenario]).data()

    def edited_in(self, figure: str) -> list[str]:
        """The edited scenarios that a figure rests on."""
        drawn = self.project.figures[figure]
        return self.edited(sorted({*drawn.scenarios, *(self.project.studies[name].scenario for name in drawn.studies)}))

    def edited(self, scenarios: Iterable[str]) -> list[str]:
        """Those of some scenarios that the reference has with other settings."""
        accepted = self.reference.get("settings", {})
        return [name for name in scenarios if name in accepted and accepted[name] != data_digest(self.settings(name))]

    # Pages

    def report(self) -> Data:
        """What the report takes from the project."""
        project, claims = self.project, self.claims
        remarks = {name: remarks_on(source) for name, source in claims.sources.items()}
        return {
            "article": self.article._asdict(),
            "papers": {name: paper.data() for name, paper in claims.papers.items()},
            "remarks": {name: remarks.get(name, NO_REMARKS) for name in claims.papers},
            "figures": {
                name: project.figures[name].captioned().data() for name in self.figure_names("published", "supplement")
            },
            "scenarios": {name: scenario.data() for name, scenario in project.scenarios.items()},
            "studies": {name: study.data() for name, study in project.studies.items()},
            "unshown": self.unshown,
            "reference": self.reference.get("verdicts", {}),
            "edited": self.edited(self.scenarios),
            "known": self.named_in_article(self._known_names()),
        }

    def _known_names(self) -> set[str]:
        """The scenarios, figures, claims and papers that the project has had, or that came with the package."""
        names = set(self.project.removed)
        for reference in (self.reference, _shipped_reference()):
            names.update(*(reference.get(section, {}) for section in ("settings", "figures", "verdicts", "seeds")))
        return names

    def named_in_article(self, names: Iterable[str]) -> list[str]:
        """Those of some names that the text of the article has."""
        return sorted(name for name in names if name in self.article.text)

    def pdf(self) -> Data:
        """What the article alone takes from the project. Of what it does not mention, that is only the name."""
        contents: Data = self.report() | {"studies": {}, "unshown": []}
        for section in ("figures", "scenarios"):
            named = self.named_in_article(contents[section])
            contents[section] = {name: data if name in named else {} for name, data in contents[section].items()}
        return contents

    def configured(self) -> Data:
        """The settings of the default target, as a reference records them."""
        return {
            "scenarios": {name: self.settings(name) for name in self.scenarios},
            "studies": {name: self.study(name) for name in self.studies},
            "figures": self.figures("published", "supplement"),
            "papers": {name: {"seed": self.claims.papers[name].seed} for name in self.claims.sources},
        }
