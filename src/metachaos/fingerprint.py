"""Digests of settings and of the package's own source, which decide when cached code and finished results are stale."""

import hashlib
import json
import os
import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent

#: The folders that a simulation cannot reach, since imports go one way.
AFTER_SIMULATION = ("analysis", "figures", "project", "claims", "report", "changes", "workflow", "cli")

# Python's own parser would take longer than all else that a start does with the source. A test holds the two together.
# Groups are atomic and not possessive, which Python 3.11.2 matches wrongly.
_TEXT_OR_REMARK = re.compile(
    rb"""
    (?:\A|(?<=:))(?>(?:\s*+\#[^\n]*+)*)(?:\A|\s*\n)\ *+r?"{3}(?>(?:\\.|(?!"{3})[^\\])*)"{3}  # a docstring
    | (?P<text>(?P<quote>"{3}|'{3}|["'])(?>(?:\\.|(?!(?P=quote))[^\\])*)(?P=quote))
    | (?>(?:\s*+\#[^\n]*+)+)  # comments
    | \n(?=\n)  # a blank line
    """,
    re.DOTALL | re.VERBOSE,
)


def keeps_order(keys: tuple[object, ...]) -> bool:
    """Whether the order of the mapping under some keys has a meaning. That of a model's variables is that of its state.

    Stored settings are plain JSON, so only the whole way to them, in a scenario or a study's changes, can tell.
    """
    return "".join(f".{key}" for key in keys[-3:]).endswith((".model.growth.next", ".changes.growth.next"))


def canonical_json(data: object) -> str:
    """Plain data as JSON, with sorted keys wherever their order has no meaning."""
    return json.dumps(_sorted(data, ()))


def _sorted(node: object, keys: tuple[object, ...]) -> object:
    if isinstance(node, dict):
        return {key: _sorted(node[key], (*keys, key)) for key in (node if keeps_order(keys) else sorted(node))}
    if isinstance(node, list | tuple):
        return [_sorted(item, ()) for item in node]
    return node


def data_digest(data: object) -> str:
    """A digest of plain data, blind to the order of keys as `canonical_json` is."""
    return hashlib.sha256(canonical_json(data).encode()).hexdigest()[:16]


def files_under(root: Path) -> list[str]:
    """The files of a folder, by their paths inside it, without bytecode and editors' scratch files."""
    found = []
    for folder, folders, files in os.walk(root, followlinks=True):
        folders[:] = [name for name in folders if name != "__pycache__" and name[0] != "."]
        inside = Path(folder).relative_to(root)
        found += [(inside / name).as_posix() for name in files if name[0] not in ".#" and name[-1] != "~"]
    return sorted(found)


def source_files() -> list[str]:
    """The files of the package, without the projects that it ships."""
    return [name for name in files_under(PACKAGE) if not name.startswith(("template/", "cli/starter/"))]


_FILES_AT_IMPORT = source_files()
_DATES_AT_IMPORT = {path: path.stat().st_mtime_ns for path in map(PACKAGE.joinpath, _FILES_AT_IMPORT)}


def source_changed(*, new_files: bool = True) -> bool:
    """Whether the package has been edited under this process, which may then hold other code than a digest names."""
    try:
        is_edited = any(path.stat().st_mtime_ns != date for path, date in _DATES_AT_IMPORT.items())
    except FileNotFoundError:
        return True
    return is_edited or (new_files and source_files() != _FILES_AT_IMPORT)


def without_remarks(source: bytes) -> bytes:
    """Python source without its docstrings, comments and blank lines."""
    return _TEXT_OR_REMARK.sub(rb"\g<text>", source).strip()


@cache
def _file_digests() -> dict[str, str]:
    digests = {}
    for name in source_files():
        content = (PACKAGE / name).read_bytes().replace(b"\r\n", b"\n")
        if name.endswith(".py"):
            content = without_remarks(content)
        digests[name] = hashlib.sha256(content).hexdigest()
    return digests


@cache
def source_digest(*, without: tuple[str, ...], but: tuple[str, ...] = ()) -> str:
    """A digest of the package `without` some folders or files, `but` with some files of those folders.

    It is blind to docstrings, comments, blank lines and line ends. A new file is included unless it is left out, so
    forgetting one costs a rerun and never gives a stale result.
    """
    left_out = tuple(f"{name}/" for name in without)
    digests = _file_digests()
    return data_digest({name: digests[name] for name in digests if name in but or not f"{name}/".startswith(left_out)})
