"""Cut a text file of data into cells, however a spreadsheet, R or Python saved it, and read their numbers."""

import csv
import io
import itertools
import math
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from metachaos.errors import ScenarioError, quoted
from metachaos.reading import limits
from metachaos.reading.document import decode

MISSING = frozenset(["", "na", "n/a", "nan", "#n/a", "<na>", "null"])
_SEPARATORS = "\t;, "
_SAMPLED_LINES = 200  # lines that decide the separator
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"<?xml", b"<!DOCTYPE")
_AS_CSV = "save the sheet as CSV"
# A number by its decimal mark. The other mark, a space or an apostrophe may stand between thousands.
_NUMBER_PATTERNS = {
    point: re.compile(rf"[-+]?(\d+|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+|(?=[{point}]\d))([{point}]\d*)?([eE][-+]?\d+)?")
    for point, other in (".,", ",.")
}
_AS_PYTHON = {point: str.maketrans(point, ".", f"{other} '’") for point, other in (".,", ",.")}


class Row(NamedTuple):
    """The cells of one row, with the number that a spreadsheet shows beside it."""

    number: int
    cells: list[str]


def _plain(cell: str) -> str:
    return cell if cell.isascii() else unicodedata.normalize("NFKC", cell).replace("\u2212", "-")


def decimal_marks(cell: str) -> str:
    """The decimal marks with which a cell is a number. Text has none.

    >>> decimal_marks("0,5"), decimal_marks("1,234.5"), decimal_marks("1,234"), decimal_marks("May")
    (',', '.', '.,', '')
    """
    cell = _plain(cell)
    return "".join([mark for mark, pattern in _NUMBER_PATTERNS.items() if pattern.fullmatch(cell)])


def has_number(cells: Iterable[str]) -> bool:
    """Whether any cell is a number."""
    return any(map(decimal_marks, cells))


def _marks_shown(of_cells: Iterable[str]) -> set[str]:
    """Of the `decimal_marks` of some cells, those of the cells that can be read in one way only."""
    return {marks for marks in of_cells if len(marks) == 1}


class Spreadsheet:
    """The rows of a file. `one_column` says whether lines such as `1,5` under one name may be single numbers."""

    def __init__(self, path: Path, one_column: bool = True) -> None:
        self.name = str(path)
        text = self._text(path)
        if hint := re.match(r'"?sep=(.)"?\n', text):  # for Excel
            text, self.separator = text[hint.end() - 1 :], hint[1]
        else:
            self.separator = _separator(text, one_column)
        if _count_cells(text, self.separator) > limits.TABLE_CELLS:
            raise self.error(f"passes the limit of {limits.TABLE_CELLS:,} cells; keep only those that you use")
        self.ends_in_quotes = bool(re.search(r'^"[^\n]*\s*\Z', text[-100_000:], re.MULTILINE))
        self.rows: list[Row] = []
        try:
            for cells in _split(text, self.separator):
                self.rows.append(Row(len(self.rows) + 1, cells))
        except csv.Error as error:
            raise self.error(f"cannot be cut into cells ({error}); check its quotes", len(self.rows) + 1) from None
        while self.rows and not any(self.rows[-1].cells):
            self.rows.pop()
        if not self.rows:
            raise self.error("is empty; save it again")

    def _text(self, path: Path) -> str:
        try:
            if not path.is_file():
                raise self.error("is not a file; check the path, which counts from the folder of the YAML file")
            if path.stat().st_size > limits.TABLE_BYTES:
                raise self.error(f"passes the limit of {limits.TABLE_BYTES:,} bytes; keep only the columns you use")
            content = path.read_bytes()
        except OSError as error:
            raise self.error(f"cannot be read ({error.strerror}); check the path") from None
        if content.startswith(_WORKBOOKS):
            raise self.error(f"is a workbook or a web page; {_AS_CSV}")
        text = decode(content)
        if "\0" in text:
            raise self.error(f"is not text; {_AS_CSV}")
        if "\ufffd" in text and b"\0" not in content:
            text = content.decode("cp1252", errors="replace")
        text = re.sub(r"\r\n?", "\n", text).strip("\ufeff\x1a")
        return re.sub(r"(?m)^```\w*$", "", text)  # the fence of a table that was copied from a page

    def error(self, problem: str, row: int | None = None, column: str | int | None = None) -> ScenarioError:
        """An error at a place in the file. A column has a name, or else a number from 1."""
        place = [self.name, *([f"row {row}"] if row else []), *([f"column {quoted(column)}"] if column else [])]
        return ScenarioError(f"{', '.join(place)}: {problem}")

    @cached_property
    def _marks_in_file(self) -> set[str]:
        return _marks_shown(map(decimal_marks, {cell for row in self.rows for cell in row.cells}))

    def values(self, cells: Iterable[str]) -> dict[str, float | str]:
        """For each of some cells that belong together, its number, NaN if it is missing, or what is wrong with it."""
        marks_of = {cell: decimal_marks(cell) for cell in set(cells)}
        shown = _marks_shown(marks_of.values())
        return {cell: self._value(cell, marks, shown) for cell, marks in marks_of.items()}

    def _value(self, cell: str, marks: str, shown: set[str]) -> float | str:
        if not marks:
            is_missing = cell.lower() in MISSING
            return math.nan if is_missing else f"{quoted(cell)} is not a number; write one, or NA, or remove the row"
        text = _plain(cell)
        if len(marks) == 2 and ("," in text or "." in text):  # such as 1,234
            usual = "," if self.separator == ";" else "."
            marks = "".join(shown or self._marks_in_file or {usual}.intersection(text))
            if len(marks) != 1:
                fix = "save the numbers with no mark between thousands, or with another number of decimals"
                return f"{quoted(cell)} may have decimals or thousands; {fix}"
        value = float(text.translate(_AS_PYTHON[marks[0]])) + 0.0
        return value if math.isfinite(value) else f"{quoted(cell)} is too large; write a finite number"


def _count_cells(text: str, separator: str) -> int:
    """Their number, or any number past the limit."""
    if separator == " ":
        return len(text.split(maxsplit=limits.TABLE_CELLS))
    return text.count(separator) + text.count("\n")


def _split(text: str, separator: str, strict: bool = True) -> Iterator[list[str]]:
    # The strict reader refuses a quote that is never closed, and also a blank after one that is.
    lines = (line.strip(" \n") + "\n" for line in io.StringIO(text))
    for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict):
        yield [cell.strip() for cell in cells]


def _separator(text: str, one_column: bool) -> str:
    """The first separator that cuts most rows of numbers into several cells. A file of one column gets a tab."""
    sample = "".join(itertools.islice(io.StringIO(text[:1_000_000]), _SAMPLED_LINES))
    for separator in _SEPARATORS:
        try:
            rows = [cells for cells in _split(sample, separator, strict=False) if any(cells)]
        except csv.Error:  # a cell of that length is a whole row
            continue
        data = [cells for cells in rows if has_number(cells) or MISSING.issuperset(map(str.lower, cells))]
        if 2 * sum(len(cells) > 1 for cells in data) > len(data):
            above = rows[: rows.index(data[0])]
            has_one_name = bool(above) and len(above[-1]) == 1 and not re.search(r'^"\w+"[, ]', sample, re.MULTILINE)
            is_one_number = all(len(cells) == 1 or decimal_marks(separator.join(cells)) for cells in data)
            if not (one_column and separator in ", " and has_one_name and is_one_number):
                return separator
    return "\t"
