"""A set of scenario files, laid over one another and validated as a whole."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial, reduce
from pathlib import Path
from typing import Any

from pydantic import Field

from metachaos.analysis.studies import AnyStudy, Study, read_study
from metachaos.errors import MetachaosError, ScenarioError, quoted, suggest
from metachaos.figures.figure import Figure, Panel
from metachaos.fingerprint import PACKAGE
from metachaos.project.papers import Paper, paper_of
from metachaos.reading.document import Document, read_document
from metachaos.reading.fields import Section, within
from metachaos.reading.merge import merged
from metachaos.scenario.scenario import Scenario

NAME = r"\w[\w.-]{0,99}"
_RESERVED = ("logs", "studies", "figures", "claims", "claims.parquet", "statistics.parquet", "report.html")


class _File(Section):
    """The sections of a file, before their entries are read."""

    papers: dict[str, Any] = Field(default_factory=dict)
    scenarios: dict[str, Any] = Field(default_factory=dict)
    studies: dict[str, Any] = Field(default_factory=dict)
    figures: dict[str, Any] = Field(default_factory=dict)


SECTIONS = tuple(_File.model_fields)


class ScenarioFile(Section):
    """A metachaos scenario file."""

    papers: dict[str, Paper] = Field(default_factory=dict)
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
    studies: dict[str, AnyStudy] = Field(default_factory=dict)
    figures: dict[str, Figure] = Field(default_factory=dict)


@dataclass(frozen=True)
class Project:
    """Validated scenarios, studies and figures, in the order of their names."""

    scenarios: dict[str, Scenario]
    studies: dict[str, Study]
    figures: dict[str, Figure]
    papers: dict[str, Paper] = field(default_factory=dict)

    def studied(self, name: str) -> Scenario:
        """The scenario of a study, with the study's changes."""
        study = self.studies[name]
        return self.scenarios[study.scenario].replace(study.changes)


def template_folder() -> Path:
    """The folder with the Snakefile and the papers' config: inside an installed package, or else the checkout."""
    return PACKAGE / "template" if (PACKAGE / "template").is_dir() else PACKAGE.parents[1]


def config_files(folder: Path) -> list[Path]:
    """The scenario files of a config folder."""
    return sorted(path for path in folder.iterdir() if path.suffix in (".yaml", ".yml") and path.name[0] != ".")


def config_documents(folder: Path) -> list[Document]:
    """Those files, read."""
    return [read_document(path) for path in config_files(folder)]


def load_folder(documents: Sequence[Document], overrides: Sequence[Document] = ()) -> Project:
    """The project of a config folder's files. Its `config.yaml` is laid over the others, and then any overrides."""
    base = [document for document in documents if Path(document.name).stem != "config"]
    customary = [document for document in documents if Path(document.name).stem == "config"]
    return load_project(base, [*customary, *overrides])


@cache
def published() -> Project:
    """The project that ships with the package."""
    return load_folder(config_documents(template_folder() / "config"))


def read_file(path: Path) -> Project:
    """One file on its own. An entry may build on a published scenario, by its name or with `like`."""
    document = read_document(path)
    entries = _sections(document).scenarios
    if not entries:
        raise ScenarioError("holds no scenarios; list them under 'scenarios:'", file=str(path))
    data = dict(document.data, scenarios=dict(entries))
    for name, entry in entries.items():
        partial_entry = isinstance(entry, dict) and not {"model", "initial", "generations"} <= entry.keys()
        if partial_entry and "like" not in entry and name in published().scenarios:
            data["scenarios"][name] = _overridden(published().scenarios[name].data(), entry)
    return load_project([Document(document.name, data, document.lines)])


def load_project(base: Sequence[Document], overrides: Sequence[Document] = ()) -> Project:
    """Validate some files that each have their own entries, with others laid over them in order."""
    data: dict[str, dict[str, Any]] = {section: {} for section in SECTIONS}
    origin: dict[tuple[str, str], Document] = {}
    for index, document in enumerate([*base, *overrides]):
        for section, entries in _sections(document):
            for name, entry in entries.items():
                if index < len(base) and (first := origin.setdefault((section, name), document)) is not document:
                    problem = f"is also defined in {first.name}; rename it, or pass this file with --configfile"
                    raise document.blame(ScenarioError(problem, [section, name]))
                if entry is None and index >= len(base) and name in data[section]:
                    del data[section][name]
                    continue
                overlay = _overridden if section == "scenarios" else merged
                data[section][name] = overlay(data[section].get(name), entry)
    try:
        return _validated(data)
    except ScenarioError as error:
        if error.file:
            raise
        # A fault that an override brings about is the override's, even if it shows at a key of another file.
        touching = [document for document in overrides if document.depth(error.key) >= 2]
        key = error.key
        suspects = touching or [*base, *overrides]
        raise max(reversed(suspects), key=lambda document: document.depth(key)).blame(error) from None


def _sections(document: Document) -> _File:
    try:
        return _File.read(document.data)
    except ScenarioError as error:
        raise document.blame(error) from None


def _overridden(base: Any, changes: Any) -> Any:
    """A scenario with changes. A changed value is no longer swept, and no longer has the provenance it had."""
    result = merged(base, changes)
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return base if changes is None else result
    edited = {name for name, _ in leaves(changes)}
    for section in ("sweep", "cases"):
        if isinstance(result.get(section), dict) and section not in changes:
            result[section] = {name: axis for name, axis in result[section].items() if name not in edited}
    if isinstance(provenance := result.get("provenance"), dict) and "provenance" not in changes:
        result["provenance"] = provenance | {"edited": sorted({*provenance.get("edited", ()), *edited})}
    return result


def leaves(scenario: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """The values in a scenario's data by dotted name. A sweep's axis and a random start count as one value each."""

    def walk(node: Any, keys: list[str]) -> Iterator[tuple[str, Any]]:
        whole = keys[0] == "initial" or keys[-1] == "patches" or (keys[0] in ("sweep", "cases") and len(keys) > 1)
        if whole or not isinstance(node, dict):
            yield ".".join(keys[1:] if keys[0] == "model" else keys), node
        else:
            for key, child in node.items():
                yield from walk(child, [*keys, str(key)])

    for key, node in scenario.items():
        if key not in ("title", "provenance", "like"):
            yield from walk(node, [key])


def _validated(data: dict[str, dict[str, Any]]) -> Project:
    def section(name: str, read: Callable[[Any], Any], pattern: str = NAME) -> dict[str, Any]:
        _check_names(name, data[name], pattern)
        return {key: within(name, key, read=read, given=entry) for key, entry in sorted(data[name].items())}

    for name, entry in data["scenarios"].items():
        if isinstance(entry, dict) and not {"like", "initial"} & entry.keys():
            paper = paper_of(name, data["papers"] or published().papers)
            if paper is None:
                continue
            others = [other for other in data["scenarios"] if other != name and paper_of(other, [paper])]
            fix = suggest(name, others or published().scenarios)
            raise ScenarioError(f"has no 'initial' and overrides no scenario; {fix}", ["scenarios", name])
    scenarios = section("scenarios", lambda entry: Scenario.from_dict(_inherited(entry, data["scenarios"])))
    project = Project(scenarios, section("studies", read_study), section("figures", Figure.read, f"({NAME}/)?{NAME}"))
    for name in project.studies:
        within("studies", name, read=partial(_check_study, project), given=name)
    for name, figure in list(project.figures.items()):
        for letter, panel in figure.panels.items():
            within("figures", name, "panels", letter, read=partial(_check_panel, project), given=panel)
        if figure.companion and figure.exponents().panels:
            project.figures.setdefault(f"{name}_lyapunov", figure.exponents())
    return replace(project, figures=dict(sorted(project.figures.items())), papers=section("papers", Paper.read))


def _check_names(section: str, names: Iterable[str], pattern: str) -> None:
    """Names become paths, also on file systems that ignore case."""
    seen: dict[str, str] = {}
    for name in names:
        if not re.fullmatch(pattern, name) or len(name.encode()) > 200:
            fix = "use up to 100 letters, digits, '_', '-' and '.', and put free text under 'title'"
            raise ScenarioError(f"{quoted(name)} cannot name a file; {fix}", [section, name[:100]])
        if name.lower() in _RESERVED:
            raise ScenarioError("is the name of one of the pipeline's own outputs; choose another", [section, name])
        if (twin := seen.setdefault(name.lower(), name)) != name:
            raise ScenarioError(f"differs from '{twin}' only in case; rename one of them", [section, name])


def _inherited(entry: Any, entries: dict[str, Any]) -> Any:
    """An entry laid over the scenarios that it is `like`."""
    chain, seen = [entry], []
    while isinstance(chain[0], dict) and (parent := chain[0].get("like")) is not None:
        if parent in seen:
            raise ScenarioError("leads round in a circle; make one scenario stand on its own", ["like"])
        seen.append(parent)
        known = entries if str(parent) in entries else published().scenarios | entries
        _require(str(parent), known, "like")
        chain.insert(0, known[parent].data() if isinstance(known[parent], Scenario) else known[parent])
    result = reduce(_overridden, chain)
    return {key: value for key, value in result.items() if key != "like"} if isinstance(result, dict) else result


def _require(name: str, known: Iterable[str], key: str) -> None:
    if name not in known:
        raise ScenarioError(f"{quoted(name)} is not defined; {suggest(name, known)}", [key])


def _check_study(project: Project, name: str) -> None:
    study = project.studies[name]
    _require(study.scenario, project.scenarios, "scenario")
    study.check_against(within("changes", read=project.studied, given=name))


def _check_panel(project: Project, panel: Panel) -> None:
    for key in ("study", "typical"):
        if (study := getattr(panel, key)) is not None:
            _require(study, project.studies, key)
    if panel.scenario is not None:
        _require(panel.scenario, project.scenarios, "scenario")
        panel.check_against(project.scenarios[panel.scenario])


def find_scenario(project: Project, name: str) -> Scenario:
    """A scenario by name, or an error that suggests the nearest."""
    if str(name).endswith((".yaml", ".yml")):
        raise MetachaosError(f"{quoted(name)} is a file; give a scenario's name first, and then the file")
    if name not in project.scenarios:
        raise MetachaosError(f"there is no scenario {quoted(name)}; {suggest(name, project.scenarios)}")
    return project.scenarios[name]


def load(name: str, file: str | Path | None = None) -> Scenario:
    """A published scenario such as `doebeli1995_fig2c`, or a scenario of your own file."""
    return find_scenario(published() if file is None else read_file(Path(file)), name)
