"""Set up a project outside the checkout."""

from collections.abc import Mapping
from itertools import chain
from pathlib import Path

from metachaos.changes.reference import parse_reference
from metachaos.cli import own_work, pins
from metachaos.cli.template import (
    CI,
    MANIFEST,
    REFERENCE,
    REQUIREMENTS,
    Manifest,
    example_files,
    is_yaml,
    shipped_files,
    write_file,
)
from metachaos.errors import MetachaosError
from metachaos.fingerprint import data_digest
from metachaos.project.project import load_folder
from metachaos.reading.document import decode, parse_document

# A repository may well have these already, and a build does not need ours.
_OPTIONAL = (".gitignore", "README.md", CI, REQUIREMENTS, "requirements.lock")
_MOST_NAMED = 3


def write_workflow(folder: Path, *, empty: bool = False) -> None:
    """Write the workflow with our papers, or else with a small example. A user's file is never overwritten."""
    shipped = shipped_files(empty=empty)
    files = shipped | (example_files() if empty else {})
    offered = Manifest.of(files)
    theirs = [
        name for name in files if (folder / name).exists() and not offered.shipped(name, (folder / name).read_bytes())
    ]
    claims = chain.from_iterable(own_work.claims_in(folder).values())
    for name in (*theirs, *own_work.hidden_by(files, claims)):
        if name not in _OPTIONAL:
            fix = "choose an empty folder, or keep your edits and update the rest with `metachaos init --upgrade`"
            raise MetachaosError(f"{folder / name} exists and differs from ours; {fix}")
    Manifest.of(shipped, empty=empty).without(theirs).write(folder / MANIFEST)
    for name, content in files.items():
        if name in theirs:
            print(f"Kept your {name}")
        else:
            write_file(folder / name, content)
    if REFERENCE in files and (mismatch := _mismatch(files)):
        print(f"The check will fail until you accept a build, since this copy of metachaos {mismatch}")
    remind_of_source(folder)
    written = len(files) - len(theirs)
    print(f"Wrote {written} files to {folder.resolve()}. Build everything there with: snakemake --cores 8")


def remind_of_source(folder: Path) -> None:
    """Say so if the project's CI could not install metachaos."""
    path = folder / REQUIREMENTS
    if path.is_file() and pins.lacks_source(path.read_bytes()):
        print(f"For CI, say in {path} where metachaos comes from: see its line FILL IN.")


def _mismatch(files: Mapping[str, bytes]) -> str | None:
    """How the config differs from what its reference accepted, as it may in a checkout that was edited."""
    config = [name for name in files if name.startswith("config/") and is_yaml(name)]
    try:
        scenarios = load_folder([parse_document(decode(files[name]), name) for name in config]).scenarios
        accepted = parse_reference(files[REFERENCE], REFERENCE)["settings"]
    except MetachaosError as error:
        return f"has a fault: {' '.join(str(error).split())}"
    settings = {name: data_digest(scenario.settings()) for name, scenario in scenarios.items()}
    edited = [name for name, digest in accepted.items() if settings.get(name) != digest]
    if not edited:
        return None
    more = f" and {len(edited) - _MOST_NAMED} more" if edited[_MOST_NAMED:] else ""
    return f"differs from its {REFERENCE} in the settings of {', '.join(edited[:_MOST_NAMED])}{more}."
