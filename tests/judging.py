"""Judge the shipped claims without Snakemake. The tables that they read are made when they are first asked for."""

from functools import cache
from pathlib import Path

from metachaos import summarise
from metachaos.claims.files import papers_in
from metachaos.claims.judging import Supply, judge, make_evidence
from metachaos.claims.paper import Paper
from metachaos.claims.source import read_source
from metachaos.project.project import published
from metachaos.results.parquet import table_of

CLAIMS = Path(__file__).parents[1] / "workflow/claims"
PAPERS = list(papers_in([CLAIMS]))


def source_of(paper):
    return read_source(paper, CLAIMS)


def claims_of(paper):
    return list(source_of(paper).claims.values())


class Bench:
    """A paper whose scenarios have some changes, which are given by panel. `tables` stand in for those of a build."""

    def __init__(self, paper, changes=None, tables=None):
        self.source, project, prefix = source_of(paper), published(), f"{paper}_"
        self.scenarios = {
            name.removeprefix(prefix): one for name, one in project.scenarios.items() if name.startswith(prefix)
        }
        self.studies = {
            name.removeprefix(prefix): one for name, one in project.studies.items() if name.startswith(prefix)
        }
        for panel, change in (changes or {}).items():
            self.scenarios[panel] = self.scenarios[panel].replace(change)
        self.given, self.read = tables or {}, cache(self._make)
        paths = {name: Path(name) for name in (*self.scenarios, *self.studies, *self.source.evidence)}
        self.supply = Supply(project.papers[paper].seed, self.scenarios, paths, self.read)

    def _make(self, path):
        name = path.name
        if name in self.given:
            return table_of(self.given[name])
        if name in self.scenarios:
            return table_of(summarise(self.scenarios[name]))
        if study := self.studies.get(name):
            studied = self.scenarios[study.scenario.removeprefix(f"{self.source.paper}_")]
            return table_of(study.table(studied.replace(study.changes)))
        return make_evidence(self.source, name, self.supply)

    @property
    def paper(self):
        """What a claim that used everything would be given."""
        supply = self.supply
        return Paper(
            self.source.paper,
            supply.seed,
            supply.tables,
            self.scenarios,
            lambda name: self.read(Path(name)).to_pandas(),
        )

    def module(self, name):
        """One of the paper's files, such as `runs`."""
        return self.source.modules[f"{self.source.paper}/{name}.py"]

    def row(self, claim):
        return judge(self.source, self.source.claims[claim], self.supply)

    def verdict(self, claim):
        return self.row(claim)["verdict"]
