"""The files of a project's `workflow/claims/`, by the paper that they belong to."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from metachaos.fingerprint import files_under


class ClaimFile(NamedTuple):
    """A file as it was when it was read."""

    path: Path
    content: bytes


#: By their paths inside the folder, such as `may1976/cascade.py`.
ClaimFiles = Mapping[str, ClaimFile]


def papers_in(folders: Sequence[Path]) -> dict[str, Path]:
    """The papers that have claims, each with the first of some folders that has its file or folder."""
    found: dict[str, Path] = {}
    for folder in folders:
        for name in files_under(folder):
            if name.endswith(".py") and (paper := owner_of(name)):
                found.setdefault(paper, folder)
    return dict(sorted(found.items()))


def files_of(paper: str, folder: Path) -> ClaimFiles:
    """A paper's own files, and those that all papers share."""
    names = [name for name in files_under(folder) if owner_of(name) in (paper, None)]
    return {name: ClaimFile(folder / name, (folder / name).read_bytes().replace(b"\r\n", b"\n")) for name in names}


def owner_of(name: str) -> str | None:
    """The paper of a file. What starts with `_`, and a loose file that is not Python, belongs to all."""
    first, slash, _ = name.partition("/")
    if first.startswith("_") or not (slash or first.endswith(".py")):
        return None
    return first if slash else first.removesuffix(".py")
