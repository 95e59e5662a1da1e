"""Bring a folder that `metachaos init` wrote up to this version, with the user's edits still in force.

Three versions of each file meet: the one that was shipped then (known by its digests), the user's, and ours.
"""

import os
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from metachaos.cli import own_work
from metachaos.cli.entries import entry_digests, take_entries
from metachaos.cli.init import remind_of_source
from metachaos.cli.template import (
    MANIFEST,
    PARTS,
    REFERENCE,
    REQUIREMENTS,
    RULES,
    Manifest,
    is_yaml,
    shipped_files,
    write_file,
)
from metachaos.errors import MetachaosError, ScenarioError, quoted
from metachaos.project.project import config_documents, is_overrides, load_folder, template_folder
from metachaos.reading.document import Document, Key, decode, parse_document

FIRST_RELEASE = Path(__file__).with_name("first_release.json")  # the manifest of the version that wrote none
BACKUPS = "before-upgrade"


@dataclass(frozen=True)
class Outcome:
    """What becomes of one file. No content means no file."""

    content: bytes | None
    notes: list[str] = field(default_factory=list)
    is_given: bool = True  # if not, the manifest leaves it out, and the next upgrade takes ours for new again


class Upgrade:
    """The upgrade of one folder. It is worked out in full before anything is written."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        recorded = (folder / MANIFEST).exists()
        self.old = Manifest.read(folder / MANIFEST if recorded else FIRST_RELEASE)
        self.ours = shipped_files(empty=self.old.empty)
        self.new = Manifest.of(self.ours, empty=self.old.empty)
        self.names = sorted({*self.old.files, *self.ours})
        self.theirs = {name: (folder / name).read_bytes() for name in self.names if (folder / name).exists()}
        if not recorded and all(map(self.edited, self.theirs)):
            raise MetachaosError(f"{folder} was not written by `metachaos init`; name such a folder, or drop --upgrade")

    def edited(self, name: str) -> bool:
        """Whether the folder's file is neither the old nor the new one that we ship."""
        return not (self.old.shipped(name, self.theirs[name]) or self.new.shipped(name, self.theirs[name]))

    def changed_entries(self, name: str) -> list[Key]:
        """The entries of a file that this version adds, changes or removes."""
        old, new = self.old.entries.get(name, {}), self.new.entries.get(name, {})
        return [key for key in new | old if old.get(key) != new.get(key)]

    def plan(self) -> tuple[dict[str, Outcome], ScenarioError | None]:
        """The outcome for each file, and what is wrong with the config after it, if anything.

        A change of ours is held back if it clashes with the user's edits: a new figure of a scenario that they
        deleted, a new entry with the name of one of theirs, or the removal of an entry that they use.
        """
        changed = {key for name in self.names if name.startswith("config/") for key in self.changed_entries(name)}
        held: set[Key] = set()
        while True:
            outcomes = {name: self.outcome(name, held) for name in self.names}
            fault = self.fault(outcomes)
            if fault is None:
                break
            at_fault = {key for key in changed - held if key == fault.key[:2]}
            missed = {key for key in changed - held if fault.problem.startswith(f"{quoted(key[-1])} is not defined")}
            if not at_fault | missed:
                break
            held |= at_fault or missed
        return outcomes | self.sparing_own_work(outcomes), fault

    def fault(self, outcomes: dict[str, Outcome]) -> ScenarioError | None:
        """The first error in the config that these outcomes would leave."""
        try:
            load_folder(self.documents(outcomes))
        except ScenarioError as error:
            return error
        return None

    def documents(self, outcomes: dict[str, Outcome]) -> list[Document]:
        """The config that these outcomes would leave."""
        config = self.folder / "config"
        planned = {self.folder / name: outcome.content for name, outcome in outcomes.items()}
        existing = config_documents(config) if config.is_dir() else []
        documents = [document for document in existing if Path(document.name) not in planned]
        for path, content in planned.items():
            if content is not None and path.parent == config and is_yaml(path.name):
                try:
                    documents.append(parse_document(decode(content), str(path)))
                except ScenarioError as error:
                    documents.append(Document(str(path), {}, fault=error))
        return documents

    def sparing_own_work(self, outcomes: dict[str, Outcome]) -> dict[str, Outcome]:
        """Other outcomes for the claims, the article and the reference, where the project's papers are not ours."""
        papers = own_work.claims_by_paper(self.ours)
        gone = own_work.missing_from(self.documents(outcomes), papers)
        none_left = bool(gone) and len(gone) == len(papers)
        spared: dict[str, Outcome] = {}
        for paper, names in papers.items():
            new = [name for name in names if name not in self.old.files and name not in self.theirs]
            reason = "your config has no such paper" if paper in gone else self.obstacle(paper)
            if new and reason:
                spared |= {name: Outcome(None, is_given=False) for name in new}
                spared[new[0]] = Outcome(None, [f"Left out new claims of {paper}, since {reason}"], is_given=False)
        for name in (own_work.ARTICLE, REFERENCE):
            if none_left and name in self.ours and name not in self.theirs:
                spared[name] = Outcome(None, is_given=name in self.old.files)
        if REFERENCE in self.theirs and REFERENCE in self.ours and self.edited(REFERENCE):
            accepted = own_work.accepted_in(self.theirs[REFERENCE])
            if accepted and (gone or accepted - own_work.accepted_in(self.ours[REFERENCE])):
                note = f"Kept your {REFERENCE}; `snakemake --cores 8 check` shows what this version changes"
                spared[REFERENCE] = Outcome(self.theirs[REFERENCE], [note])
        return spared

    def obstacle(self, paper: str) -> str | None:
        """Why no file may be added to a paper's claims, if so."""
        present = own_work.claims_in(self.folder).get(paper, [])
        given = own_work.claims_by_paper(self.old.files).get(paper)
        if given and not present:
            return "you deleted the others"
        own = [name for name in present if name not in self.theirs or self.edited(name)]
        if given:  # the user may add to our folder, but a file and a folder of one name would hide each other
            own = own_work.hidden_by(self.ours, own)
        return f"you have {own[0]}" if own else None

    def outcome(self, name: str, held: Collection[Key]) -> Outcome:
        """What becomes of a file."""
        theirs, ours = self.theirs.get(name), self.ours.get(name)
        edited = theirs is not None and self.edited(name)
        clashes = any(key in held for key in self.changed_entries(name))
        if ours is None:
            if theirs is None:
                return Outcome(None)
            if edited or clashes:
                return Outcome(theirs, [f"Kept {name}, which is no longer shipped"])
            return Outcome(None, [f"Removed {name}"])
        if theirs is not None and self.new.shipped(name, theirs):
            return Outcome(ours)
        if not name.startswith((*RULES, REFERENCE)):  # rules must match the package, and the reference its results
            if edited and name not in self.old.files:
                return Outcome(theirs, [_kept(name)], is_given=False)
            if theirs is None and name in self.old.files:
                return Outcome(None, [f"Left out {name}, which you deleted"])
            if is_yaml(name) and (edited or clashes):
                return self.merged(name, held)
            if edited:
                return Outcome(theirs, [_kept(name)])
        return Outcome(ours, [f"Added {name}" if theirs is None else f"Replaced {name}"])

    def merged(self, name: str, held: Collection[Key]) -> Outcome:
        """The user's YAML file, with our changes to the entries that they left alone."""
        theirs = self.theirs.get(name, b"")
        text = decode(theirs)
        own = entry_digests(parse_document(text, str(self.folder / name)).data)
        old, new = self.old.entries.get(name, {}), self.new.entries[name]
        taken, notes = [], []
        for key in self.changed_entries(name):
            if own.get(key) == new.get(key):
                continue
            if own.get(key) != old.get(key):
                notes.append(f"  {'.'.join(key)}: ours has changed too, but your edit stands")
            elif key in held:
                notes.append(f"  {'.'.join(key)}: our change is left out, because it clashes with your edits")
            else:
                taken.append(key)
        if not taken:
            return Outcome(theirs, [f"Kept your {name}", *notes])
        merged = take_entries(text, decode(self.ours[name]), taken)
        if "\r\n" in text:
            merged = merged.replace("\n", "\r\n")
        return Outcome(merged.encode(), [f"Merged into your {name}: {', '.join(map('.'.join, taken))}", *notes])

    def apply(self, outcomes: dict[str, Outcome]) -> list[str]:
        """Write the backups, then the files, then the manifest, so that an interrupted upgrade can be run again."""
        changes = {name: new.content for name, new in outcomes.items() if new.content != self.theirs.get(name)}
        at_risk = [name for name in changes if name in self.theirs and self.edited(name)]
        numbered = (self.folder / BACKUPS / str(number) for number in count(1))
        backup = next(folder for folder in numbered if not folder.exists())
        for name in at_risk:
            write_file(backup / name, self.theirs[name])
        for name, outcome in outcomes.items():
            path = self.folder / name
            if outcome.content is None:
                if name in changes:
                    path.unlink()
            elif name in changes or (outcome.content.startswith(b"#!") and not os.access(path, os.X_OK)):
                write_file(path, outcome.content)
        withheld = [name for name, outcome in outcomes.items() if not outcome.is_given]
        self.new.without(withheld).write(self.folder / MANIFEST)
        if not changes:
            return ["No file needed changing."]
        return [f"Saved your {name} as {backup / name}" for name in at_risk]


def _kept(name: str) -> str:
    if name == REQUIREMENTS:
        return f"Kept your {name}; see that it names the metachaos that is installed now"
    if name.startswith(PARTS) and not is_overrides(name):
        return f"Kept your {name}; ours is {template_folder() / name}"
    return f"Kept your {name}"


def upgrade_workflow(folder: Path, *, empty: bool = False) -> None:
    """Upgrade a folder, and say what became of each file. `empty` only says what the folder is expected to be."""
    if folder.resolve() == template_folder().resolve():
        raise MetachaosError(f"{folder.resolve()} is the package's own copy; update a checkout with `git pull`")
    upgrade = Upgrade(folder)
    if empty and not upgrade.old.empty:
        fix = "drop --empty, since an upgrade brings back no paper that you deleted"
        raise MetachaosError(f"{folder} was not written by `metachaos init --empty`; {fix}")
    outcomes, fault = upgrade.plan()
    closing = upgrade.apply(outcomes)
    for outcome in outcomes.values():
        for note in outcome.notes:
            print(note)
    for note in closing:
        print(note)
    remind_of_source(folder)
    if fault:
        raise MetachaosError(f"the folder is upgraded, but will not build until this is mended: {fault}")
    print(f"{folder.resolve()} is up to date. Build everything there with: snakemake --cores 8")
