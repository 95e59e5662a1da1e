"""The columns of a data file, or its matrix."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

from metachaos.errors import quoted, suggest
from metachaos.reading.cells import MISSING, Row, Spreadsheet, decimal_marks, has_number

_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|gesamt|mean|average):?", re.IGNORECASE)
_HEADER_ROWS = 1000  # within which the header is looked for
_NO_VALUE = "has no value; fill it in, since only a census can have gaps"


def read_columns(path: Path, names: Sequence[str] | None = None, gaps: bool = True) -> dict[str, list[float]]:
    """Some columns of a file by their names, or all that have a name. A missing value is NaN, if `gaps` allows it."""
    sheet = Spreadsheet(path)
    header, rows = _header_and_rows(sheet, names)
    if names is None:
        names = [name for name in header.cells if name] or [""]
        _refuse_nameless(sheet, header, rows)
    places = {name: _place(sheet, header, name) for name in names}
    return {name: _numbers(sheet, rows, [place], gaps, header.cells)[0] for name, place in places.items()}


def _numbers(
    sheet: Spreadsheet, rows: Sequence[Row], places: Sequence[int], gaps: bool, names: Sequence[str] = ()
) -> list[list[float]]:
    """The numbers of some columns, which have one decimal mark."""
    columns = [[cells[place] if place < len(cells) else "" for _, cells in rows] for place in places]
    numbers, faults = {}, {}
    for cell, value in sheet.values(cell for column in columns for cell in column).items():
        if isinstance(value, str):
            faults[cell] = value
        elif math.isnan(value) and not gaps:
            faults[cell] = _NO_VALUE
        else:
            numbers[cell] = value
    for place, column in zip(places, columns, strict=True):
        if not faults.keys().isdisjoint(column):
            row, cell = next((row, cell) for row, cell in zip(rows, column, strict=True) if cell in faults)
            raise sheet.error(faults[cell], row.number, (names[place] if names else "") or place + 1)
    return [[numbers[cell] for cell in column] for column in columns]


def _folded(name: str) -> str:
    """What the spellings of a name have in common. R writes a point for a blank."""
    return re.sub(r"[\s_.#-]", "", name.casefold())


def _header_and_rows(sheet: Spreadsheet, names: Sequence[str] | None) -> tuple[Row, list[Row]]:
    header = _header(sheet, names)
    rows = sheet.rows[header.number :]
    filled = [row for row in rows if any(row.cells)]
    if not filled:
        raise sheet.error("has no rows of numbers under a header; save it again with its data")
    if sheet.separator == " " and header.cells[0] == "#":  # as NumPy writes it
        header = Row(header.number, header.cells[1:])
    if _has_row_names(sheet, header, filled):
        header = Row(header.number, ["", *header.cells])
    width = len(header.cells)
    for number, cells in filled:
        if any(cells[width:]) or (sheet.separator == " " and len(cells) < width):
            fix = "give each column a name and each row all its cells, and put quotes round a cell with a separator"
            raise sheet.error(f"has {len(cells)} cells under a header of {width}; {fix}", number)
    word = next(filter(_SUMMARY.fullmatch, filled[-1].cells), None)
    if word and not any(word in row.cells for row in filled[:-1]):
        raise sheet.error(f"{quoted(word)} seems to sum up the rows above it; remove this row", filled[-1].number)
    is_one_column = not any(any(row.cells[1:]) for row in [header, *filled])
    return header, rows if is_one_column else filled


def _header(sheet: Spreadsheet, names: Sequence[str] | None) -> Row:
    """The last row above the numbers, of those that have the most names. A file of bare numbers gets an empty one."""
    wanted = set(map(_folded, names or ()))
    header, most = Row(0, [""] * len(sheet.rows[0].cells)), 0
    top = [row for row in sheet.rows[:_HEADER_ROWS] if any(row.cells)]
    for row in top:
        found = len(wanted.intersection(map(_folded, row.cells)))
        is_title = _is_comment(row) or (not any(row.cells[1:]) and not decimal_marks(row.cells[0]))
        is_data = has_number(row.cells) and not is_title
        if is_data and most == len(wanted):
            break
        is_gap = not found and MISSING.issuperset(map(str.lower, row.cells))
        if found > most or (found == most and not is_data and not is_gap):
            header, most = row, found
    return _header(sheet, None) if wanted and not most else header


def _is_comment(row: Row) -> bool:
    return row.cells[0].partition(" ")[0] == "#"  # and not an error such as #DIV/0!


def _has_row_names(sheet: Spreadsheet, header: Row, rows: Sequence[Row]) -> bool:
    """Whether each row starts with a name that has no cell in the header, as from R's write.table."""
    if any(len(row.cells) != len(header.cells) + 1 for row in rows) or not any(row.cells[-1] for row in rows):
        return False
    first = [row.cells[0] for row in rows]
    return sheet.ends_in_quotes or (sheet.separator != "," and (_counts(first) or not has_number(first)))


def _counts(cells: Sequence[str]) -> bool:
    """Whether some cells count up from 0 or 1."""
    return any(list(cells) == [str(start + step) for step in range(len(cells))] for start in (0, 1))


def _refuse_nameless(sheet: Spreadsheet, header: Row, rows: Sequence[Row]) -> None:
    """Where all columns are wanted, only the first may lack a name."""
    for place, name in enumerate(header.cells):
        if place and not name and any(any(row.cells[place : place + 1]) for row in rows):
            raise sheet.error("has no name; give it one in a row above the numbers", header.number, place + 1)


def _place(sheet: Spreadsheet, header: Row, name: str) -> int:
    """The column with just that name, or else with another spelling of it."""
    places = [place for place, cell in enumerate(header.cells) if cell == name]
    places = places or [place for place, cell in enumerate(header.cells) if _folded(cell) == _folded(name)]
    if not places:
        known = [cell[:40] for cell in header.cells if cell]
        fix = suggest(name, known) if known else "put a row of names above the numbers"
        raise sheet.error(f"has no column {quoted(name)}; {fix}", header.number)
    if len(places) > 1 and name:
        problem = f"columns {places[0] + 1} and {places[1] + 1} are both called {quoted(name)}; rename one"
        raise sheet.error(problem, header.number)
    return places[0]


def read_matrix(path: Path) -> list[list[float]]:
    """The rows of a square matrix, without any names along its top and its left edge."""
    sheet = Spreadsheet(path, one_column=False)
    rows = [row for row in sheet.rows if any(row.cells)]
    first = next((at for at, row in enumerate(rows) if has_number(row.cells[1:]) and not _is_comment(row)), None)
    if first is None:
        raise sheet.error("has no rows of several numbers; give the matrix a row and a column for each patch")
    top, rows = _without_end(rows[first - 1].cells) if first else [], rows[first:]
    if {"from", "to"} <= set(map(_folded, top)):
        raise sheet.error("lists links, and is no matrix; add 'columns: [from, to, weight]' beside the file")
    width = max(len(_without_end(row.cells)) for row in rows)
    if len(top) < len(rows) and _is_numbered_edge(rows, width):
        top, rows = _without_end(rows[0].cells), rows[1:]
    left = [row.cells[0] for row in rows]
    are_text = not has_number(left) and not MISSING.issuperset(map(str.lower, left))
    has_names = are_text or (width > len(rows) and (len(top) >= len(rows) or _counts(left)))
    if width - has_names != len(rows):
        fix = "give it one of each for each patch, with names only along the top and the left"
        raise sheet.error(
            f"has {len(rows)} rows and {width - has_names} columns of numbers, which is no square matrix; {fix}"
        )
    top = top[-len(rows) :]
    if width > len(rows) and top != left and sorted(top) == sorted(left):
        row = next(row for row, name in zip(rows, top, strict=True) if row.cells[0] != name)
        raise sheet.error("the rows are in another order than the columns; sort them alike", row.number, 1)
    columns = _numbers(sheet, rows, range(width - len(rows), width), gaps=False)
    return [list(row) for row in zip(*columns, strict=True)]


def _without_end(cells: list[str]) -> list[str]:
    """The cells up to the last that holds anything."""
    end = len(cells)
    while end and not cells[end - 1]:
        end -= 1
    return cells[:end]


def _is_numbered_edge(rows: Sequence[Row], width: int) -> bool:
    """Whether the first row names the columns by numbers, which count up or are those of the rows."""
    top, left = _without_end(rows[0].cells), [row.cells[0] for row in rows[1:]]
    if len(top) == len(left) + 1 and not decimal_marks(top[0]):  # a corner
        top = top[1:]
    elif len(top) != len(left):
        return False
    if width == len(left):  # the rows have no names
        return _counts(top)
    are_the_rows = sorted(top) == sorted(left) and len(set(top)) == len(top)
    return are_the_rows or (_counts(top) and (_counts(left) or not has_number(left)))
