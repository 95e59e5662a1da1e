"""What a step is given."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from metachaos.results.stamps import Stamp
from metachaos.workflow.folders import Folders

#: By the names that a rule gives them: a path, or a list of paths.
Files = Mapping[str, Any]


class Job(NamedTuple):
    """The `input`, `output`, `params` and `threads` of a rule's job, and what a step needs beside them."""

    input: Files
    output: Files
    params: Mapping[str, Any]
    threads: int
    stamp: Stamp | None  # for the tables that it writes
    folders: Folders


def as_paths(files: Any) -> Files:
    """The `input` or `output` of a rule, whose entries all have names, as plain paths."""
    return {name: _path(named) if isinstance(named, str) else list(map(_path, named)) for name, named in files.items()}


def _path(file: str) -> Path:
    """From Python 3.13 on, a path pickles the very text that it was made from, and Snakemake's holds a whole rule."""
    return Path(str(file))


def listed(files: Files) -> list[Path]:
    """All the paths, in order."""
    return [path for named in files.values() for path in (named if isinstance(named, list) else [named])]
