"""Which files have a say in each entry of a project, and which of them is to blame for a fault."""

from collections.abc import Sequence
from pathlib import Path

from metachaos.errors import ScenarioError, close_match, quoted
from metachaos.project.contents import SECTIONS
from metachaos.reading.data_files import AlreadyRead, with_data
from metachaos.reading.document import Document
from metachaos.reading.merge import Data
from metachaos.reading.spelling import renamed
from metachaos.reading.words import spelt_as


class Layers:
    """The entries of some files, each with the changes that overrides lay over it. Nothing is merged yet."""

    def __init__(self, base: Sequence[Document], overrides: Sequence[Document]) -> None:
        self.base, self.overrides = base, overrides
        #: By section and name: an entry, and then its changes in order.
        self.entries: dict[str, dict[str, list[object]]] = {section: {} for section in SECTIONS}
        #: By section and name: the override that set an entry to null.
        self.removed: dict[tuple[str, str], Document] = {}
        #: By section and name: the file that has an entry as its own.
        self.origins: dict[tuple[str, str], Document] = {}
        #: What has been read from data files.
        self.data: AlreadyRead = {}
        self.faults: list[ScenarioError] = []
        #: Whether some file or section could not be read, so that entries may be missing.
        self.incomplete = False
        for document in base:
            for section, name, entry in self._entries_of(document):
                self._define(document, section, name, entry)
        self.known = {section: set(entries) for section, entries in self.entries.items()}
        for document in overrides:
            for section, name, entry in self._entries_of(document):
                self._override(document, section, name, entry)

    def _entries_of(self, document: Document) -> list[tuple[str, str, object]]:
        sections, faults = sections_of(document)
        self.faults += faults
        self.incomplete |= bool(faults)
        found, folder = [], Path(document.name).parent
        for section, entries in sections.items():
            for name, entry in entries.items():
                try:
                    found.append((section, name, with_data(entry, folder, (section, name), self.data)))
                except ScenarioError as error:
                    self.faults.append(document.blame(error.under(section, name)))
                    self.incomplete = True
        return found

    def _define(self, document: Document, section: str, name: str, entry: object) -> None:
        first = self.origins.setdefault((section, name), document)
        if first is document:
            self.entries[section][name] = [entry]
        else:
            problem = f"is also defined in {first.name}; rename it, or pass this file with --configfile"
            self.faults.append(document.blame(ScenarioError(problem, [section, name])))

    def _override(self, document: Document, section: str, name: str, entry: object) -> None:
        if entry is None:
            self.entries[section].pop(name, None)
            self.removed[section, name] = document
        else:
            self.entries[section].setdefault(name, []).append(entry)
            self.known[section].add(name)
            self.removed.pop((section, name), None)

    def culprit(self, key: tuple[str, ...]) -> Document:
        """The file behind a key. A fault that an override brings about is its own, even at a key of another file."""
        touching = [document for document in self.overrides if document.depth(key) >= 2]
        suspects = touching or [*self.base, *self.overrides]
        return max(reversed(suspects), key=lambda document: document.depth(key))


def sections_of(document: Document) -> tuple[dict[str, Data], list[ScenarioError]]:
    """The entries of a file by section, and the faults in that outline. A key that starts with `x-` is ignored."""
    if document.fault is not None:
        return {}, [document.fault]
    try:
        outline = renamed(document.data, lambda key: spelt_as(key, SECTIONS))
    except ScenarioError as error:
        return {}, [document.blame(error)]
    sections, faults = {}, []
    for key, entries in outline.items():
        if str(key).lower().startswith("x-"):
            continue
        if key not in SECTIONS:
            faults.append(ScenarioError(f"unknown key; {_advice(str(key))}", [key]))
        elif isinstance(entries, dict):
            sections[key] = {str(name): entry for name, entry in entries.items()}
        elif entries is not None:
            faults.append(ScenarioError(f"{quoted(entries)} is not a mapping; write it as {{name: ..., ...}}", [key]))
    return sections, [document.blame(fault) for fault in faults]


def _advice(key: str) -> str:
    if ":" in key:
        return "put a space after the colon"
    if close := close_match(key, SECTIONS):
        return f"did you mean '{close}'?"
    return f"choose from {', '.join(SECTIONS)}, or call it {quoted('x-' + key)} if it only holds YAML anchors"
