"""Merge and validate each entry of a project, and report all faults at once."""

import re
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar

from metachaos.analysis.studies import STUDIES, AnyStudy, Study
from metachaos.errors import ScenarioError, SeveralErrors, errors_under, quoted, suggest
from metachaos.figures.figure import Figure, Panel
from metachaos.figures.idle_keys import idle_keys
from metachaos.project.columns import with_columns_respelt
from metachaos.project.contents import Project
from metachaos.project.layers import Layers
from metachaos.project.papers import PaperEntry, paper_of
from metachaos.project.storing import storing
from metachaos.reading.forms import Form
from metachaos.reading.merge import Data, merged, value_at
from metachaos.reading.slips import slips
from metachaos.reading.spelling import respelt
from metachaos.reading.words import spelt_as
from metachaos.results.file_names import naming_fault
from metachaos.scenario.changes import overridden, overwrites, with_values
from metachaos.scenario.doubts import doubts
from metachaos.scenario.names import full_key
from metachaos.scenario.rehearsal import rehearse
from metachaos.scenario.respelling import respelt_changes, respelt_name, respelt_provenance, respelt_scenario
from metachaos.scenario.scenario import Scenario, validated

T = TypeVar("T")

ENTRY_NAME = r"\w[\w.-]{0,99}"
_RESERVED = (
    *("logs", "studies", "figures", "claims", "claims.parquet", "statistics.parquet", "robustness.parquet"),
    *("report.html", "report.stamp", "article.pdf", "article.stamp", "changes.html", "changes.txt", "changes.stamp"),
)


class _AlreadyReported(Exception):
    """An entry depends on another that has a fault of its own."""


class Validation:
    """One reading of some files. `published` gives the project that `like` falls back on, and is called only then."""

    def __init__(self, layers: Layers, published: Callable[[], Project]) -> None:
        self.layers, self.published = layers, published
        self.faults = list(layers.faults)
        self.scenarios: dict[str, Scenario] = {}
        self.as_written: dict[str, Scenario] = {}  # of those that are made to store more
        self.studies: dict[str, Study] = {}
        self.doubts: dict[str, tuple[str, ...]] = {}  # about figures, each with its key
        self.forms = {"studies": Form(AnyStudy), "figures": Form(Figure), "papers": Form(PaperEntry)}

    def project(self) -> Project:
        """The project, or an error that lists the first fault of each entry."""
        self.scenarios = self._section("scenarios", self._scenario)
        self.studies = self._section("studies", self._study)
        figures = self._section("figures", self._figure, f"({ENTRY_NAME}/)?{ENTRY_NAME}")
        for name, figure in figures.items():  # now that each scenario stores what all figures need
            with self._noting_faults("figures", name):
                for letter, panel in figure.panels.items():
                    with errors_under("panels", letter):
                        self._check_panel(panel)
        papers = self._section("papers", lambda name: PaperEntry.read(self._merged("papers", name)))
        figures = self._companions(figures) | figures
        self._check_removals()
        if self.faults:
            raise self.faults[0] if len(self.faults) == 1 else SeveralErrors(self.faults)
        self._warn()
        removed = frozenset(name for _, name in self.layers.removed)
        figures, files = dict(sorted(figures.items())), tuple(dict.fromkeys(path for path, _ in self.layers.data))
        return Project(self.scenarios, self.studies, figures, papers, self.as_written, removed, files)

    def _section(self, section: str, read: Callable[[str], T], pattern: str = ENTRY_NAME) -> dict[str, T]:
        valid: dict[str, T] = {}
        taken: dict[str, str] = {}
        for name in sorted(self.layers.entries[section]):
            if self.layers.incomplete and (section, name) not in self.layers.origins:
                continue  # it may change an entry that could not be read
            with self._noting_faults(section, name):
                _check_name(name, pattern, taken)
                valid[name] = read(name)
        return valid

    @contextmanager
    def _noting_faults(self, section: str, name: str) -> Iterator[None]:
        try:
            yield
        except _AlreadyReported:
            pass
        except ScenarioError as error:
            if not error.file:
                error = error.under(section, name[:100])
                error = self.layers.culprit(error.key).blame(error)
            self.faults.append(error)

    def _merged(self, section: str, name: str) -> object:
        form, data = self.forms[section], None
        for layer in self.layers.entries[section][name]:
            data = merged(data, respelt(form, layer), form)
        return data

    def _find(self, section: str, name: str, valid: Mapping[str, T], key: str) -> T:
        """The entry that another names under `key`."""
        if name in valid:
            return valid[name]
        if (section, name) in self.layers.removed:
            fix = "set this entry to null as well, or keep that one"
            raise ScenarioError(f"{quoted(name)} is removed by {self.layers.removed[section, name].name}; {fix}", [key])
        if name in self.layers.entries[section] or self.layers.incomplete:
            raise _AlreadyReported
        known = [*self.layers.entries[section], *valid]
        raise ScenarioError(f"{quoted(name)} is not defined; {suggest(name, known)}", [key])

    # Scenarios.

    def _scenario(self, name: str) -> Scenario:
        lineage = self._lineage(name)
        try:
            return self._scenario_of(name, lineage)
        except ScenarioError as error:
            if self._inherits_fault(name, error):
                raise _AlreadyReported from None
            raise

    def _inherits_fault(self, name: str, error: ScenarioError) -> bool:
        """Whether the scenario that this one is `like` has the very same fault."""
        entries = self.layers.entries["scenarios"]
        parent = _parent(entries[name])
        try:
            if parent in entries:
                self._scenario_of(parent, self._lineage(parent))
        except ScenarioError as its_error:
            return str(its_error) == str(error)
        return False

    def _scenario_of(self, name: str, lineage: list[object]) -> Scenario:
        data: Data = {}
        for layer in lineage:
            if not isinstance(layer, dict):
                raise ScenarioError(f"{quoted(layer)} is not a mapping; write it as {{key: value, ...}}")
            changes = respelt_scenario(layer, data)
            data = overridden(data, changes) if data else changes
        if "like" not in data and "initial" not in data:
            self._refuse_near_miss(name)
        scenario = validated({key: value for key, value in data.items() if key != "like"})
        rehearse(scenario)
        return scenario

    def _lineage(self, name: str) -> list[object]:
        """The layers of a scenario, after those of the scenarios that it is `like`."""
        entries = self.layers.entries["scenarios"]
        lineage, seen = list(entries[name]), {name}
        parent = _parent(lineage)
        while parent in entries:
            if parent in seen:
                raise ScenarioError("leads round in a circle; make one scenario stand on its own", ["like"])
            seen.add(parent)
            lineage = entries[parent] + lineage
            parent = _parent(entries[parent])
        if parent is None:
            return lineage
        others = {} if ("scenarios", parent) in self.layers.removed else self.published().scenarios
        return [self._find("scenarios", parent, others, "like").data(), *lineage]

    def _refuse_near_miss(self, name: str) -> None:
        """Changes under a name like that of a paper's scenario were meant for that scenario."""
        paper = paper_of(name, self.layers.entries["papers"] or self.published().papers)
        if paper is not None:
            others = [other for other in self.layers.entries["scenarios"] if other != name and paper_of(other, [paper])]
            fix = suggest(name, others or self.published().scenarios)
            raise ScenarioError(f"has no 'initial' and overrides no scenario; {fix}")

    def _warn(self) -> None:
        """Warn of each doubt once, at its line."""
        found = dict(self.doubts)
        for name, scenario in self.scenarios.items():
            for key, doubt in doubts(scenario):
                here = ("scenarios", name, *key)
                if doubt not in found or self.layers.culprit(here).depth(here) == len(here):
                    found[doubt] = here
        files = [*self.layers.base, *self.layers.overrides]
        placed = [(max(reversed(files), key=lambda file: file.depth(key)), key, doubt) for doubt, key in found.items()]
        placed += [(file, *slip) for file in files for slip in slips(file)]
        for name, line, key, doubt in dict.fromkeys((file.name, file.line(key), key, why) for file, key, why in placed):
            warnings.warn_explicit(f"{'.'.join(key)}: {doubt}", UserWarning, name, line or 0)

    # Studies and figures.

    def _study(self, name: str) -> Study:
        own = STUDIES.read(self._merged("studies", name))
        scenario = self._find("scenarios", own.scenario, self.scenarios, "scenario")
        form = self.forms["studies"]
        data: Data = {}
        for typed in self.layers.entries["studies"][name]:
            layer = respelt(form, typed)
            data = _study_with(data, layer, scenario.data(), form) if isinstance(layer, dict) else {}
        study = STUDIES.read(data)
        with errors_under("changes"):
            studied = scenario.replace(study.changes)
            rehearse(studied)
        study.check_against(studied)
        return study

    def _figure(self, name: str) -> Figure:
        data = self._merged("figures", name)
        panels = value_at(data, ["panels"])
        if isinstance(data, dict) and isinstance(panels, dict):
            data = data | {"panels": {letter: self._respelt(letter, panel) for letter, panel in panels.items()}}
        figure = Figure.read(data)
        if figure.font or figure.maths:
            figure.drawable()
        for key, doubt in idle_keys(figure, value_at(data, ["panels"]), self.scenarios):
            self.doubts.setdefault(doubt, ("figures", name, *key))
        for letter, panel in figure.panels.items():
            with errors_under("panels", letter):
                self._store_for(panel)
        return figure

    def _store_for(self, panel: Panel) -> None:
        """Make a panel's scenario store the densities that it needs."""
        name = str(panel.scenario)
        if name in self.scenarios:
            needed = panel.densities_needed(self.scenarios[name])
            if needed > self.scenarios[name].stored.densities:
                written = self.as_written.setdefault(name, self.scenarios[name])
                self.scenarios[name] = storing(written, name, needed)

    def _respelt(self, letter: str, panel: object) -> object:
        scenario = self.scenarios.get(str(value_at(panel, ["scenario"])))
        with errors_under("panels", letter):
            return with_columns_respelt(panel, scenario) if isinstance(panel, dict) and scenario else panel

    def _check_panel(self, panel: Panel) -> None:
        for key, name in panel.named_studies():
            study = self._find("studies", name, self.studies, key)
            panel.check_study(key, study, self.scenarios[study.scenario])
        if panel.scenario is not None:
            panel.check_against(self._find("scenarios", panel.scenario, self.scenarios, "scenario"))

    def _companions(self, figures: Mapping[str, Figure]) -> dict[str, Figure]:
        companions = {f"{name}_lyapunov": figure.exponents() for name, figure in figures.items() if figure.companion}
        removed = self.layers.removed
        return {name: one for name, one in companions.items() if one.panels and ("figures", name) not in removed}

    def _check_removals(self) -> None:
        """A null that removes nothing is a misspelt name."""
        for (section, name), document in self.layers.removed.items():
            known = self.layers.known[section]
            is_companion = section == "figures" and name.removesuffix("_lyapunov") in known
            if name not in known and not is_companion and not self.layers.incomplete:
                problem = f"is null, but there is no such entry to remove; {suggest(name, sorted(known))}"
                self.faults.append(document.blame(ScenarioError(problem, [section, name])))


def _parent(layers: Collection[object]) -> str | None:
    """The scenario that an entry is `like`, after its overrides."""
    parent = None
    for layer in layers:
        if isinstance(layer, dict):
            for key, value in layer.items():
                if spelt_as(str(key), ["like"]) == "like":
                    parent = None if value is None else str(value)
    return parent


def _study_with(study: Data, layer: Data, scenario: Data, form: Form) -> Data:
    """A study with one more layer, whose dotted names are respelt as those of its scenario."""

    def rename(name: str) -> str:
        root, dot, rest = name.partition(".")
        root = spelt_as(root, [*study, *layer, "changes"])
        return root + dot + (respelt_name(rest, scenario) if root == "changes" else rest)

    if isinstance(layer.get("provenance"), dict):
        layer = layer | {"provenance": respelt_provenance(layer["provenance"], rename)}
    if isinstance(layer.get("traits"), list):
        layer = layer | {"traits": [respelt_name(str(trait), scenario) for trait in layer["traits"]]}
    if isinstance(layer.get("changes"), dict):
        with errors_under("changes"):
            changes = respelt_changes(layer["changes"], scenario)
        layer = layer | {"changes": changes}
        if isinstance(study.get("changes"), dict):
            study = study | {"changes": _outlasting(study["changes"], changes, scenario)}
    return merged(study, layer, form)


def _outlasting(earlier: Data, later: Data, scenario: Data) -> Data:
    """A study's earlier changes, without those that a later one under another name takes the place of."""
    changed = with_values(scenario, earlier)
    given = [full_key(name, scenario) for name, value in later.items() if value is not None]
    kept = {}
    for name, value in earlier.items():
        if name in later or not any(overwrites(keys, full_key(name, scenario), scenario, changed) for keys in given):
            kept[name] = value
    return kept


def _check_name(name: str, pattern: str, taken: dict[str, str]) -> None:
    """Names become paths, also on file systems that ignore case. `taken` gathers those seen so far."""
    if not re.fullmatch(pattern, name) or len(name.encode()) > 200:
        fix = "use up to 100 letters, digits, '_', '-' and '.', and put free text under 'title'"
        raise ScenarioError(f"{quoted(name)} cannot name a file; {fix}")
    if fault := naming_fault(name):
        raise ScenarioError(fault)
    if name.lower() in _RESERVED:
        raise ScenarioError("is the name of one of the pipeline's own outputs; choose another")
    if (twin := taken.setdefault(name.lower(), name)) != name:
        raise ScenarioError(f"differs from '{twin}' only in case; rename one of them")
