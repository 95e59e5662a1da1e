"""Put the numbers of data files in the place of keys such as `{file: sites.csv, column: area}`."""

import math
import re
from pathlib import Path
from typing import Any

from metachaos.errors import ScenarioError, errors_under, quoted, suggest
from metachaos.reading.document import Inheriting, Key
from metachaos.reading.spelling import renamed
from metachaos.reading.tables import read_columns, read_matrix
from metachaos.reading.words import folded, spelt_as

_KEYS = ("file", "column", "columns", "x", "y")
_MATRICES = ("weights", "matrix")
_TABLES = ("cases", "data", "sites")
_TEXTS = ("next", "let", "provenance", "colours")  # whose keys are the user's names, with text for values


def with_data(node: Any, folder: Path, key: Key = ()) -> Any:
    """A copy of some settings in which each file is read. Paths count from `folder`, and `key` leads to `node`."""
    if isinstance(node, list):
        if not any(isinstance(item, dict) for item in node):
            return node
        return list(with_data(dict(enumerate(node)), folder, key).values())
    is_entry = len(key) == 2 and key[0] in ("scenarios", "studies", "figures")  # and so may have any name
    role = folded(key[-1].rpartition(".")[2]) if key and not is_entry else ""
    if not isinstance(node, dict) or role in _TEXTS:
        return node
    if _names_a_file(node, role):
        has_gaps = role == "data" and key[0] in ("studies", "figures")
        return _read(renamed(node, lambda name: spelt_as(name, _KEYS)), folder, role, has_gaps)
    result = {}
    for name, child in node.items():
        with errors_under(name):
            result[name] = with_data(child, folder, (*key, str(name)))
    return Inheriting(result, node.inherited) if isinstance(node, Inheriting) else result


def _names_a_file(node: dict[object, object], role: str) -> bool:
    """Whether a mapping has a path under `file`, which might also be the name of a variable or a parameter."""
    given = {folded(str(name)): value for name, value in node.items()}
    file = given.get("file")
    if not isinstance(file, str):
        return isinstance(file, Path)
    has_suffix = re.search(r"\w\.[A-Za-z]{2,4}$|://", file) and not re.search(r"(np|numpy|math)\.pi$", file)
    return bool(has_suffix) or role in (*_MATRICES, *_TABLES)


def _read(given: dict[str, Any], folder: Path, role: str, has_gaps: bool) -> object:
    for name in given:
        if name not in _KEYS:
            raise ScenarioError(f"unknown key beside 'file'; {suggest(name, _KEYS)}", [name])
    file = str(given.pop("file"))
    if re.match(r"\w\w+://|[\\/]{2}", file):
        raise ScenarioError(f"{quoted(file)} is not a local file; download it, and give its path", ["file"])
    path = folder / file.replace("\\", "/")
    if role in _MATRICES and not given:
        return read_matrix(path)
    wanted = _wanted(given)
    found = read_columns(path, list(wanted.values()) or None, gaps=has_gaps)
    columns = {
        name: [None if math.isnan(value) else value for value in found[header]]
        for name, header in (wanted or {header: header for header in found}).items()
    }
    if "column" not in given and (given or role in _TABLES) and "" not in columns:
        return columns
    if len(columns) > 1:
        raise ScenarioError(f"is missing, and {path} has several; {suggest('', columns)}", ["column"])
    return next(iter(columns.values()))


def _wanted(given: dict[str, Any]) -> dict[str, str]:
    """The header of each column that is asked for, by the name that it gets."""
    if len(given) > 1 and given.keys() != {"x", "y"}:
        raise ScenarioError(f"has both {' and '.join(given)}; give one column, or a list of columns")
    columns = given.get("columns", given)
    if not isinstance(columns, dict):
        columns = {str(name): name for name in (columns if isinstance(columns, list) else [columns])}
    for name, header in columns.items():
        if not isinstance(header, str | int):
            raise ScenarioError(f"{quoted(header)} is not the name of a column; give one from the header", [name])
    return {name: str(header) for name, header in columns.items()}
