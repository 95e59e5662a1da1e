"""Check a build against the reference, or make it the reference."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from metachaos.changes.differences import Differences
from metachaos.changes.history import Commits, GitFailed
from metachaos.changes.pictures import digest_or_none
from metachaos.changes.reference import Reference, parse_reference, read_reference, write_reference
from metachaos.changes.text import NO_DETAILS, all_lines
from metachaos.errors import MetachaosError
from metachaos.reading.amounts import counted

_ACCEPT = "If the change is intended, run `snakemake --cores 8 accept`, and commit the reference with the figures."
_LFS_POINTER = b"version https://git-lfs"


def check_build(path: Path, record: Reference, faults: Mapping[str, str], page: Path) -> str:
    """Say that a build matches the reference, or fail with all that differs. `faults` has its files that are stale."""
    if not (reference := read_reference(path)):
        raise MetachaosError(f"{path} is missing; write it with `snakemake --cores 8 accept`")
    differences = Differences(reference, record, is_partial=bool(faults))
    notes = [NO_DETAILS] if differences.lacks_details else []
    problems = [*_to_rebuild(faults), *all_lines(differences)]
    try:
        committed = _committed_reference(path)
        if committed:
            problems += _stale_commits(committed, path.parents[1])
        else:
            notes.append("No committed figures were compared, since git has no commit with the reference.")
    except GitFailed as error:
        problems.append(f"the committed figures cannot be looked at, since {error}; mend that, and check again")
    except MetachaosError as error:
        problems.append(str(error))
    if problems:
        advice = [f"{page} shows these differences."] if differences and str(page) not in faults else []
        advice += [*notes[: differences.lacks_details], _ACCEPT] if differences else []
        raise MetachaosError("\n".join([*_listed("the build fails its check:", problems), *advice]))
    nouns = {"trajectories": "trajectory", "verdicts": "verdict", "figures": "figure"}
    counts = ", ".join(counted(len(record[section]), noun) for section, noun in nouns.items())
    return "\n".join([*notes, f"The build matches the reference: {counts}."])


def accept_build(path: Path, record: Reference, faults: Mapping[str, str]) -> str:
    """Make a build the reference."""
    if faults:
        raise MetachaosError("\n".join(_listed("this build cannot be the reference:", _to_rebuild(faults))))
    write_reference(path, record)
    return f"Wrote {path}. Commit it with the figures."


def _to_rebuild(faults: Mapping[str, str]) -> list[str]:
    return [f"{fault}; build again" for fault in faults.values()]


def _listed(heading: str, problems: Iterable[str]) -> list[str]:
    return [heading, *(f"  - {problem}" for problem in problems)]


def _committed_reference(path: Path) -> Reference:
    history, name = Commits(path.parents[1]), f"{path.parent.name}/{path.name}"
    content = history.committed(name) if history.exists else None
    return {} if content is None else parse_reference(content, f"the committed {name}")


def _stale_commits(committed: Reference, root: Path) -> Iterator[str]:
    """A build overwrites the committed figures in the working tree, so they are read from git."""
    history = Commits(root)
    for figure, digest in committed["figures"].items():
        name = f"figures/{figure}.png"
        png = history.committed(name)
        if png is None:
            yield f"{figure}: the committed figure is missing; commit {name}"
        elif png.startswith(_LFS_POINTER):
            if not _points_to_accepted(png, root / name, digest):
                problem = f"the committed {name} is a Git LFS pointer, and not to the accepted picture on disk"
                yield f"{figure}: {problem}; run `git lfs pull`, or commit that picture"
        elif digest_or_none(png) != digest:
            yield f"{figure}: the committed figure is not current; commit {name}"


def _points_to_accepted(pointer: bytes, path: Path, digest: str) -> bool:
    """Whether a pointer has the checksum of a file, and that file the accepted pixels."""
    png = path.read_bytes() if path.is_file() else b""
    return hashlib.sha256(png).hexdigest().encode() in pointer and digest_or_none(png) == digest
