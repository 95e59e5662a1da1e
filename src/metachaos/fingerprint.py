"""Digests of settings and of the package's own source, which decide when cached code and finished results are stale."""

import hashlib
import json
import os
import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent

#: The folders that a simulation cannot reach, since imports go one way.
AFTER_SIMULATION = ("analysis", "figures", "project", "claims", "report", "cli")

_TEXT_OR_COMMENT = re.compile(
    rb"""(?P<text>(?P<quote>"{3}|'{3}|["'])(?:\\.|(?!(?P=quote))[^\\])*+(?P=quote))|(?:\s*+\#[^\n]*+)++|\n(?=\n)""",
    re.DOTALL,
)


def canonical_json(data: object) -> str:
    """Plain data as JSON with sorted keys. Those under `next` keep their order, which is the order of the state."""
    return json.dumps(_sorted(data))


def _sorted(node: object, keeps_order: bool = False) -> object:
    if isinstance(node, dict):
        return {key: _sorted(node[key], key == "next") for key in (node if keeps_order else sorted(node))}
    if isinstance(node, list | tuple):
        return [_sorted(item) for item in node]
    return node


def data_digest(data: object) -> str:
    """A digest of plain data, blind to the order of keys as `canonical_json` is."""
    return hashlib.sha256(canonical_json(data).encode()).hexdigest()[:16]


def source_files() -> list[str]:
    """The files of the package, without bytecode, editors' scratch files and the copy of the workflow."""
    found = []
    for folder, folders, files in os.walk(PACKAGE):
        folders[:] = [name for name in folders if name not in ("__pycache__", "template") and name[0] != "."]
        inside = Path(folder).relative_to(PACKAGE)
        found += [(inside / name).as_posix() for name in files if name[0] not in ".#" and name[-1] != "~"]
    return sorted(found)


def source_dates() -> dict[str, int]:
    """When each file of the package was last changed. This tells a running build that its source was edited."""
    return {name: (PACKAGE / name).stat().st_mtime_ns for name in source_files()}


@cache
def _file_digests() -> dict[str, str]:
    digests = {}
    for name in source_files():
        content = (PACKAGE / name).read_bytes().replace(b"\r\n", b"\n")
        if name.endswith(".py"):
            content = _TEXT_OR_COMMENT.sub(rb"\g<text>", content).strip()
        digests[name] = hashlib.sha256(content).hexdigest()
    return digests


@cache
def source_digest(*, without: tuple[str, ...]) -> str:
    """A digest of all of the package but some folders, blind to comments, blank lines and line ends.

    A new file is included unless it is listed, so forgetting one costs a rerun and never gives a stale result.
    """
    left_out = tuple(f"{folder}/" for folder in without)
    return data_digest({name: digest for name, digest in _file_digests().items() if not name.startswith(left_out)})
