"""Validate a file in the way that it will be read: with its config folder, on its own, or as overrides."""

from pathlib import Path
from typing import NamedTuple

from metachaos.errors import ScenarioError
from metachaos.project.contents import Project
from metachaos.project.layers import sections_of
from metachaos.project.project import config_documents, config_files, load_folder, read_file, template_folder
from metachaos.reading.document import Document, read_document

_FOLDER = "config"
_SCHEMA_FILE = "scenarios.schema.json"  # which tells our config folder from that of another workflow


class Checked(NamedTuple):
    """A valid file, and the project that it is a part of."""

    document: Document
    project: Project
    laid_over: Path | None = None  # the config folder that it needs, if it is not in it

    def own(self, section: str) -> list[str]:
        """The entries of a section that the file defines or changes."""
        sections, _ = sections_of(self.document)
        return [name for name in getattr(self.project, section) if name in sections.get(section, {})]


class Checker:
    """Checks files, and reads each config folder once."""

    def __init__(self) -> None:
        self._folders: dict[Path, Project | ScenarioError] = {}

    def check(self, path: Path) -> Checked:
        """A file with its project, or else an error that lists the faults."""
        document, folder = read_document(path), path.parent
        if _FOLDER in (folder.name, folder.resolve().name) and path in config_files(folder):
            whole = self._folder(folder)
            if isinstance(whole, Project):
                return Checked(document, whole)
            if (folder / _SCHEMA_FILE).exists():
                raise whole
            try:
                return Checked(document, read_file(path))
            except ScenarioError:
                raise whole from None
        try:
            return Checked(document, read_file(path))
        except ScenarioError:
            if not document.data:
                raise
        return self._as_overrides(document)

    def _as_overrides(self, document: Document) -> Checked:
        """As `snakemake --configfile` reads it here. Outside a project it is laid over the published files."""
        folder = Path(_FOLDER)
        if not self._is_ours(folder):
            folder = template_folder() / _FOLDER
        return Checked(document, load_folder(config_documents(folder), [document]), folder)

    def _is_ours(self, folder: Path) -> bool:
        if (folder / _SCHEMA_FILE).exists():
            return True
        return folder.is_dir() and bool(config_files(folder)) and isinstance(self._folder(folder), Project)

    def _folder(self, folder: Path) -> Project | ScenarioError:
        if folder not in self._folders:
            try:
                self._folders[folder] = load_folder(config_documents(folder))
            except ScenarioError as error:
                self._folders[folder] = error
        return self._folders[folder]
