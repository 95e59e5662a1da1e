"""Load a project: a config folder, one file, or the one that ships with the package."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from metachaos.errors import MetachaosError, ScenarioError, quoted, suggest
from metachaos.fingerprint import PACKAGE
from metachaos.project.contents import SECTIONS, Project
from metachaos.project.layers import Layers, sections_of
from metachaos.project.validation import Validation
from metachaos.reading.document import Document, read_document
from metachaos.reading.words import spelt_as
from metachaos.scenario.scenario import Scenario

_SUFFIXES = (".yaml", ".yml")
_ESSENTIAL = ("model", "initial", "generations")


def load(name: str, file: str | Path | None = None) -> Scenario:
    """A published scenario, or a scenario of your own file.

    Args:
        name: The scenario's name. `metachaos list` shows the published ones.
        file: A scenario file to take it from. The whole file is validated.

    Example:
        >>> load("doebeli1995_fig2c")["dispersal.d1"]
        0.12
    """
    return find_scenario(published() if file is None else read_file(Path(file)), name)


def find_scenario(project: Project, name: str) -> Scenario:
    """A scenario by name, or an error that suggests the nearest."""
    if str(name).lower().endswith(_SUFFIXES):
        raise MetachaosError(f"{quoted(name)} is a file; give a scenario's name first, and then the file")
    if name not in project.scenarios:
        raise MetachaosError(f"there is no scenario {quoted(name)}; {suggest(name, project.scenarios)}")
    return project.scenarios[name]


@cache
def published() -> Project:
    """The project that ships with the package."""
    return load_folder(config_documents(template_folder() / "config"))


def template_folder() -> Path:
    """The folder with the Snakefile and the papers' config: inside an installed package, or else the checkout."""
    return PACKAGE / "template" if (PACKAGE / "template").is_dir() else PACKAGE.parents[1]


def config_files(folder: Path) -> list[Path]:
    """The scenario files of a config folder."""
    return sorted(path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES and path.name[0] != ".")


def is_overrides(path: str | Path) -> bool:
    """Whether a file of a config folder is laid over the others: `config.yaml` or `config.yml`, in any letter case."""
    return Path(path).stem.lower() == "config" and Path(path).suffix.lower() in _SUFFIXES


def config_documents(folder: Path) -> list[Document]:
    """Those files, read. One that cannot be read carries its fault, to be reported with all the others."""
    documents = []
    for path in config_files(folder):
        try:
            documents.append(read_document(path))
        except ScenarioError as error:
            documents.append(Document(str(path), {}, fault=error))
    return documents


def load_folder(documents: Sequence[Document], overrides: Sequence[Document] = ()) -> Project:
    """The project of a config folder's files. Its `config.yaml` is laid over the others, and then any overrides."""
    base = [document for document in documents if not is_overrides(document.name)]
    customary = [document for document in documents if is_overrides(document.name)]
    return load_project(base, [*customary, *overrides])


def load_project(base: Sequence[Document], overrides: Sequence[Document] = ()) -> Project:
    """Validate some files that each have their own entries, with others laid over them in order."""
    return Validation(Layers(base, overrides), published).project()


def read_file(path: Path) -> Project:
    """One file on its own. An entry may build on a published scenario, by its name or with `like`."""
    document = read_document(path)
    sections, faults = sections_of(document)
    if not faults and not sections.get("scenarios"):
        raise ScenarioError("holds no scenarios; list them under 'scenarios:'", file=str(path))
    if faults:
        return load_project([document])
    beneath: dict[str, dict[str, object]] = {section: {} for section in SECTIONS}
    for section, entries in sections.items():
        for name, entry in entries.items():
            builds_on_another = entry is None or (section == "scenarios" and _is_partial(entry))
            if builds_on_another and name in (ours := getattr(published(), section)):
                beneath[section][name] = ours[name].data()
    return load_project([replace(document, data=beneath)], [document])


def _is_partial(entry: object) -> bool:
    """Whether a scenario's entry neither stands alone nor says what it is like."""
    if not isinstance(entry, dict):
        return False
    keys = {spelt_as(key, [*_ESSENTIAL, "like"]) for key in entry}
    return "like" not in keys and not keys.issuperset(_ESSENTIAL)
