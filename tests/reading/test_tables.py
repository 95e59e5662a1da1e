"""Data files give the same numbers however they were saved, or a message that names the place."""

import math
from pathlib import Path

import pytest

from metachaos.errors import ScenarioError
from metachaos.reading import limits
from metachaos.reading.data_files import with_data
from metachaos.reading.tables import read_columns, read_matrix

CLEAN = "year,count\n1990,12.5\n1991,1300\n1992,0.25\n"


def saved(folder: Path, content: str | bytes) -> Path:
    path = folder / "data.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace("\n", "\r").replace("year", "année").encode("cp1252"),
        CLEAN.replace("\n", "\n\n").upper() + ",\n,\n",
        CLEAN.replace("\n", ",\n"),
        "Voles, 1990\n\n" + CLEAN,
        "Count,\n,\n" + CLEAN,
        "# Exported: 2020\nsep\n" + CLEAN,
        f"```csv\n{CLEAN}```\n",
        "sep=|\n" + CLEAN.replace(",", "|"),
        '"","year","count"\n"1",1990,12.5\n"2",1991,1300\n"3",1992,0.25\n',
        '"year" "count"\n"1" 1990 12.5\n"2" 1991 1300\n"3" 1992 0.25\n',
        '"count"\n"1",12.5\n"2",1300\n"3",0.25\n',
        "# year count\n1.99e+03 1.25e+01\n1991   1300\n 1992 .25\n",
        'year,count\n1990,"12,5"\n1991,"1.300"\n1992,"0,25"\n',
        'year,count\n1990,12.5\n1991,"1,300"\n1992,0.25\n',
        "Count\n12,5\n1\u00a0300\n0,25\n\n\n",
        "Voles of 1990\n\ncount\n12,5\n1300\n0,25\n",
        'note,count\n"a; b\nc",12.5\nd; e,1300\n,0.25\n',
    ],
)
def test_a_census_reads_the_same_however_it_was_saved(tmp_path: Path, content: str | bytes) -> None:
    assert read_columns(saved(tmp_path, content), ["count"]) == {"count": [12.5, 1300, 0.25]}


@pytest.mark.parametrize("content", ["n\n1\n\n3\n", "n\n1\nNA\n3\n", "t,n\n0,1\n1,\n\n2,3\n", "t;n\n0;1\n1\n2;3\n"])
def test_a_gap_keeps_its_place_or_is_refused(tmp_path: Path, content: str) -> None:
    first, gap, last = read_columns(saved(tmp_path, content), ["n"])["n"]
    assert (first, math.isnan(gap), last) == (1, True, 3)
    with pytest.raises(ScenarioError, match=r"data\.csv, row 3, column 'n': has no value"):
        read_columns(saved(tmp_path, content), ["n"], gaps=False)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('t,n\n0,"1,234"\n1,987\n', "row 2, column 'n': '1,234' may have decimals or thousands"),
        ("t;n\n0;1.234\n1;987\n", "row 2, column 'n': '1.234' may have decimals or thousands"),
        ("t,n\n1,12,5\n2,13,5\n", "row 2: has 3 cells under a header of 2"),
        ("t,n\n0,1\n1,about 2\n", "row 3, column 'n': 'about 2' is not a number"),
        ("t,n\n,per ha\n1,2\n", "row 2, column 'n': 'per ha' is not a number"),
        ("t,n\n0,1\n1,2\nTotal,3\n", "row 4: 'Total' seems to sum up"),
        ("n,n\n0,1\n", "columns 1 and 2 are both called 'n'"),
        ("t,m\n0,1\n", "row 1: has no column 'n'; choose from t, m"),
        ("0,1\n1,2\n", "has no column 'n'; put a row of names"),
        ('t,n,note\n0,1,"open\n1,2,\n', "row 2: cannot be cut into cells"),
        ("t,n\n", "has no rows of numbers"),
        ("\n", "is empty"),
        (b"PK\x03\x04", "is a workbook"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_place(tmp_path: Path, content: str | bytes, message: str) -> None:
    with pytest.raises(ScenarioError, match=message):
        read_columns(saved(tmp_path, content), ["n"])


@pytest.mark.parametrize(
    "content",
    [
        "0,1.5\n2,0\n",
        "Links\n\n0;1,5;\n\n2;0;\n",
        "A,B\n0,1.5\n2,0\n",
        "A,0,1.5\nB,2,0\n",
        "Links,,\nto/from,A,B\nA,0,1.5\nB,2,0\n",
        '"","V1","V2"\n"1",0,1.5\n"2",2,0\n',
        '"1" "2"\n"1" 0 1.5\n"2" 2 0\n',
        ",0,1\n0,0,1.5\n1,2,0\n",
        "0,1\n0,1.5\n2,0\n",
        "site\t17\t4\n17\t0\t1,5\n4\t2\t0\n",
    ],
)
def test_a_matrix_may_have_names_along_its_edges(tmp_path: Path, content: str) -> None:
    assert read_matrix(saved(tmp_path, content)) == [[0, 1.5], [2, 0]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (",A,B\nA,0,\nB,2,0\n", "row 2, column 3: has no value"),
        (",1,2\n3,0,1\n4,1,0\n", "row 1, column 1: has no value"),
        (",A,B\nB,0,1\nA,2,0\n", "row 2, column 1: the rows are in another order"),
        ("#DIV/0!,1,2\n3,0,1\n4,1,0\n", "row 1, column 1: '#DIV/0!' is not a number"),
        ("from,to,weight\n0,1,2\n1,2,1\n2,0,1\n", "lists links"),
        ("5,1,2\n7,0,1\n", "2 rows and 3 columns"),
    ],
)
def test_a_doubtful_matrix_is_refused(tmp_path: Path, content: str, message: str) -> None:
    with pytest.raises(ScenarioError, match=message):
        read_matrix(saved(tmp_path, content))


@pytest.mark.parametrize("limit", ["TABLE_BYTES", "TABLE_CELLS"])
def test_a_file_past_a_limit_is_refused(tmp_path: Path, monkeypatch: pytest.MonkeyPatch, limit: str) -> None:
    monkeypatch.setattr(limits, limit, 7)
    with pytest.raises(ScenarioError, match="passes the limit of 7"):
        read_columns(saved(tmp_path, CLEAN))


@pytest.mark.parametrize(
    ("keys", "numbers"),
    [
        ({"column": "N"}, [1, None]),
        ({"columns": ["t", "n"]}, {"t": [0, 1], "n": [1, None]}),
        ({"columns": {"H": "n"}}, {"H": [1, None]}),
        ({"x": "t", "y": "n"}, {"x": [0, 1], "y": [1, None]}),
        ({}, {"t": [0, 1], "n": [1, None]}),
    ],
)
def test_a_key_is_replaced_by_its_numbers(tmp_path: Path, keys: dict[str, object], numbers: object) -> None:
    saved(tmp_path, "t,n\n0,1\n1,NA\n")
    assert with_data({"data": {"file": "data.csv", **keys}}, tmp_path, ("studies", "one")) == {"data": numbers}


def test_a_path_is_never_an_address(tmp_path: Path) -> None:
    with pytest.raises(ScenarioError, match=r"K\.file: .* is not a local file"):
        with_data({"K": {"file": f"file://{saved(tmp_path, CLEAN)}", "column": "count"}}, tmp_path)


def test_a_variable_may_be_called_file(tmp_path: Path) -> None:
    settings = {"next": {"file": "column", "column": "file"}, "initial": {"file": "1.5", "column": "2"}}
    assert with_data(settings, tmp_path) == settings
