"""Put the numbers of data files in the place of keys such as `{file: sites.csv, column: area}`."""

import math
import re
import warnings
from pathlib import Path
from typing import Any

from metachaos.errors import ScenarioError, errors_under, quoted, suggest
from metachaos.reading.document import Inheriting, Key
from metachaos.reading.spelling import renamed
from metachaos.reading.tables import read_columns, read_matrix
from metachaos.reading.words import folded, spelt_as

_FILE_KEYS = ("file", "column", "columns", "x", "y")
_MATRICES = ("weights", "matrix")
TAKING_TABLES = ("cases", "data", "sites")
_MOST_ROUNDING = 0.05  # that is taken out of a sum of fractions
_TAKING_TEXT = ("next", "let", "provenance", "colours")  # whose keys are the user's names, with text for values


#: What has been read, by the file and what was asked of it.
AlreadyRead = dict[tuple[Path, str], object]


class Header(str):
    """A name from the header of a file, whose letter case counts for less than that of a typed one."""


def with_data(node: Any, folder: Path, key: Key = (), known: AlreadyRead | None = None) -> Any:
    """A copy of some settings in which each file is read. Paths count from `folder`, and `key` leads to `node`."""
    if isinstance(node, list):
        if not any(isinstance(item, dict) for item in node):
            return node
        return list(with_data(dict(enumerate(node)), folder, key, known).values())
    is_entry = len(key) == 2 and key[0] in ("scenarios", "studies", "figures")  # and so may have any name
    role = folded(key[-1].rpartition(".")[2]) if key and not is_entry else ""
    if not isinstance(node, dict) or role in _TAKING_TEXT:
        return node
    if _names_a_file(node, role):
        has_gaps = role == "data" and key[0] in ("studies", "figures")
        given = renamed(node, lambda name: spelt_as(name, _FILE_KEYS))
        path, known = _path(given, folder), {} if known is None else known
        asked = path, repr((given, role, has_gaps))
        if asked not in known:
            known[asked] = _read(path, given, role, has_gaps)
        return known[asked]
    result = {}
    for name, child in node.items():
        with errors_under(name):
            result[name] = with_data(child, folder, (*key, str(name)), known)
    return Inheriting(result, node.inherited) if isinstance(node, Inheriting) else result


def _names_a_file(node: dict[object, object], role: str) -> bool:
    """Whether a mapping has a path under `file`, which might also be the name of a variable or a parameter."""
    given = {folded(str(name)): value for name, value in node.items()}
    file = given.get("file")
    if not isinstance(file, str):
        return isinstance(file, Path)
    has_suffix = re.search(r"\w\.[A-Za-z]{2,4}$|://", file) and not re.search(r"(np|numpy|math)\.pi$", file)
    return bool(has_suffix) or role in (*_MATRICES, *TAKING_TABLES)


def _path(given: dict[str, Any], folder: Path) -> Path:
    """The path, which is taken out of the keys."""
    for name in given:
        if name not in _FILE_KEYS:
            raise ScenarioError(f"unknown key beside 'file'; {suggest(name, _FILE_KEYS)}", [name])
    file = str(given.pop("file"))
    if re.match(r"\w\w+://", file):
        raise ScenarioError(f"{quoted(file)} is not a local file; download it, and give its path", ["file"])
    return folder / file.replace("\\", "/")


def _read(path: Path, given: dict[str, Any], role: str, has_gaps: bool) -> object:
    if role in _MATRICES and not given:
        return _without_excess(read_matrix(path), path) if role == "matrix" else read_matrix(path)
    wanted = _wanted(given)
    found = read_columns(path, list(wanted.values()) or None, gaps=has_gaps)
    columns = {
        name: [None if math.isnan(value) else value for value in found[header]]
        for name, header in (wanted or {header: header for header in found}).items()
    }
    if "column" not in given and (given or role in TAKING_TABLES) and "" not in columns:
        return {Header(name): column for name, column in columns.items()} if role == "cases" else columns
    if len(columns) > 1:
        raise ScenarioError(f"is missing, and {path} has several; {suggest('', columns)}", ["column"])
    return next(iter(columns.values()))


def _without_excess(matrix: list[list[float]], path: Path) -> list[list[float]]:
    """Fractions, of which each column that only its rounding takes past 1 is scaled to 1."""
    decimals = next((places for places in range(2, 9) if all(x == round(x, places) for row in matrix for x in row)), 9)
    divisors = []
    for column in zip(*matrix, strict=True):
        rounding = min(sum(map(bool, column)) * 0.5 / 10**decimals, _MOST_ROUNDING) + 1e-9
        divisors.append(whole if 1e-9 < (whole := math.fsum(column)) - 1 <= rounding and max(column) <= 1 else 1.0)
    if max(divisors) > 1:
        problem = f"{path}: the rounded fractions of a column add up to as much as {max(divisors):.10g}"
        warnings.warn(f"{problem}, so such columns are scaled to 1; save more decimals to avoid that", stacklevel=2)
    return [[entry / divisor for entry, divisor in zip(row, divisors, strict=True)] for row in matrix]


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
