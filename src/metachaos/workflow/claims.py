"""The jobs that a project's claims call for, and what each is given.

A `seed` stands for a trial of `robustness`, in which every seed of the config is raised by the same amount.
"""

import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from metachaos.claims.declaring import Claim
from metachaos.claims.files import papers_in
from metachaos.claims.source import EvidenceTable, Source, read_source
from metachaos.errors import MetachaosError, quoted
from metachaos.fingerprint import data_digest
from metachaos.project.papers import PaperEntry, paper_of
from metachaos.project.project import Project, published
from metachaos.results.file_names import naming_fault
from metachaos.workflow import code

OTHER_SEEDS = 4
_LONGEST_NAME = 100
_MISSPELT = 0.85  # a likeness that `fig2d` and `fig2e` do not reach


class Claims:
    """The claims of the papers that a config has."""

    def __init__(self, project: Project, folders: Sequence[Path]) -> None:
        self._project, found = project, papers_in(folders)
        named = {paper_of(name, [*project.papers, *found]) for name in (*project.scenarios, *project.studies)}
        #: By paper, for those that are judged.
        self.sources = {
            paper: read_source(paper, folder) for paper, folder in found.items() if paper in {*named, *project.papers}
        }
        self.unjudged = [paper for paper in found if paper not in self.sources]
        #: By paper and name: the claims that share a job, since they rest on the same scenarios and studies.
        self.groups = {paper: self._grouped(source) for paper, source in self.sources.items()}
        self.group_names = sorted({name for groups in self.groups.values() for name in groups})
        self.table_names = sorted({name for source in self.sources.values() for name in source.evidence})
        self._settings = cache(lambda scenario: project.scenarios[scenario].settings())
        self._changed = cache(self._with_changes)  # Snakemake asks for each job's params again

    def _grouped(self, source: Source) -> dict[str, list[Claim]]:
        for name, table in source.evidence.items():
            if fault := naming_fault(name):
                raise source.fault(table.function, f"{quoted(name)} {fault}")
            self._roots(source, table, [])
        groups: dict[str, list[Claim]] = {}
        for claim in source.claims.values():
            name = "+".join(sorted(self._roots(source, claim, []))) or "nothing"
            if len(name) > _LONGEST_NAME or naming_fault(name):
                name = data_digest(name)
            groups.setdefault(name, []).append(claim)
        return groups

    def _roots(self, source: Source, user: Claim | EvidenceTable, above: list[str]) -> set[str]:
        """The scenarios and studies that a claim or a table rests on, directly or through evidence."""
        roots = set()
        for name in user.uses:
            if name in above:
                raise source.fault(user.function, f"{quoted(name)} rests on itself; take it out of some `uses`")
            if name in source.evidence:
                roots |= self._roots(source, source.evidence[name], [*above, name])
            elif self._is_configured(source.paper, name):
                roots.add(name)
            elif meant := self._meant_by(source, name):
                raise source.fault(user.function, f"there is no {quoted(name)} to use; did you mean '{meant}'?")
        return roots

    def _is_configured(self, paper: str, name: str) -> bool:
        return f"{paper}_{name}" in self._project.scenarios or f"{paper}_{name}" in self._project.studies

    def _meant_by(self, source: Source, name: str) -> str | None:
        """What a name is a slip for. Any other that is not in the config counts as removed from it."""
        prefix, project = f"{source.paper}_", self._project
        if prefix + name in project.removed:
            return None
        known = [
            other.removeprefix(prefix) for other in (*project.scenarios, *project.studies) if other.startswith(prefix)
        ]
        close = get_close_matches(name.removeprefix(prefix), [*known, *source.evidence], 1, _MISSPELT)
        return close[0] if close else None

    def warn_of_unjudged(self) -> None:
        """Say which files of claims belong to no paper, which may be a slip in a name."""
        if self.unjudged:
            fix = "add each under `papers`, or delete its claims from workflow/claims"
            print(f"Not judged, since the config has no such paper: {', '.join(self.unjudged)}; {fix}", file=sys.stderr)

    @cached_property
    def papers(self) -> dict[str, PaperEntry]:
        """The papers of the report. One that the config only has scenarios of is described as well as can be."""
        papers = dict(self._project.papers)
        for name in self.sources.keys() - papers.keys():
            papers[name] = published().papers.get(name) or PaperEntry(cited=name)
        return dict(sorted(papers.items()))

    # The trials of `robustness`

    @cached_property
    def seeds(self) -> list[int]:
        """The seeds that follow the highest one of the papers' config."""
        project = self._project
        entries = [entry for section in (project.scenarios, project.studies) for entry in section.items()]
        seeded = [entry for name, entry in entries if paper_of(name, self.sources)]
        highest = max((getattr(entry, "seed", 0) for entry in (*seeded, *self.papers.values())), default=0)
        return list(range(highest + 1, highest + 1 + OTHER_SEEDS))

    def reseeded(self, settings: dict[str, Any], seed: str | None) -> dict[str, Any]:
        """A scenario's, study's or paper's data in a trial, in which the highest seed becomes `seed`."""
        if seed is None or "seed" not in settings:
            return settings
        return settings | {"seed": settings["seed"] + int(seed) - self.seeds[0] + 1}

    # Files

    def evidence_files(self) -> list[str]:
        """All tables of evidence."""
        return [
            path for paper, source in self.sources.items() for path in self._tables(paper, source.evidence).values()
        ]

    def group_files(self, paper: str, seed: str | None = None) -> list[str]:
        """The tables of a paper's groups of claims."""
        return [f"{_results(seed)}/claims/{paper}/{about}.parquet" for about in self.groups[paper]]

    def _tables(self, paper: str, names: Iterable[str], seed: str | None = None) -> dict[str, str]:
        """The table of each name that has one."""
        tables = {}
        for name in names:
            entry = f"{paper}_{name}"
            if name in self.sources[paper].evidence:
                tables[name] = f"{_results(seed)}/evidence/{paper}/{name}.parquet"
            elif entry in self._project.scenarios:
                tables[name] = f"{_results(seed)}/{entry}/summary.parquet"
            elif entry in self._project.studies:
                tables[name] = f"{_results(seed)}/studies/{entry}.parquet"
        return tables

    # The job of a table of evidence

    def evidence_reads(self, paper: str, table: str, seed: str | None = None) -> dict[str, str]:
        """The tables that it uses, by name. A scenario that it changes has none."""
        declared = self.sources[paper].evidence[table]
        return self._tables(paper, [name for name in declared.uses if name not in declared.changes], seed)

    def evidence_scenarios(self, paper: str, table: str, seed: str | None = None) -> dict[str, Any]:
        """The scenarios that it uses, with its changes. If these do not fit, the job says so when it makes them."""
        return {name: self.reseeded(settings, seed) for name, settings in self._changed(paper, table).items()}

    def _with_changes(self, paper: str, table: str) -> dict[str, Any]:
        declared = self.sources[paper].evidence[table]
        scenarios = self._scenarios(paper, declared.uses, None)
        for name in declared.changes.keys() & scenarios.keys():
            with suppress(MetachaosError):
                changed = self._project.scenarios[f"{paper}_{name}"].replace(declared.changes[name])
                scenarios[name] = changed.settings()
        return scenarios

    def evidence_code(self, paper: str, table: str, seed: str | None = None) -> code.Code:
        """The library, and as much of the paper's code as its function reaches."""
        return code.gathering_evidence() | {"evidence": self.sources[paper].digest_of(table)}

    # The job of a group of claims

    def group_claims(self, paper: str, about: str, seed: str | None = None) -> list[str]:
        """Their ids."""
        return [claim.id for claim in self.groups[paper][about]]

    def group_reads(self, paper: str, about: str, seed: str | None = None) -> dict[str, str]:
        """The tables that they use, by name."""
        return self._tables(paper, self._uses(paper, about), seed)

    def group_scenarios(self, paper: str, about: str, seed: str | None = None) -> dict[str, Any]:
        """The scenarios that they use."""
        return self._scenarios(paper, self._uses(paper, about), seed)

    def group_code(self, paper: str, about: str, seed: str | None = None) -> code.Code:
        """The library, and all of the paper's files."""
        return code.judging() | {"claims": self.sources[paper].digest}

    def _uses(self, paper: str, about: str) -> list[str]:
        return sorted({name for claim in self.groups[paper][about] for name in claim.uses})

    def _scenarios(self, paper: str, names: Iterable[str], seed: str | None) -> dict[str, Any]:
        present = [name for name in names if f"{paper}_{name}" in self._project.scenarios]
        return {name: self.reseeded(self._settings(f"{paper}_{name}"), seed) for name in present}

    def paper_of_job(self, paper: str, seed: str | None = None, **other_wildcards: str) -> dict[str, Any]:
        """The name and the seed of a job's paper."""
        return self.reseeded({"name": paper, "seed": self.papers[paper].seed}, seed)


def _results(seed: str | None) -> str:
    return "results" if seed is None else f"results/robustness/{seed}"
