"""Data files go into a scenario file, and tables come out as CSV."""

import csv

import numpy as np
import pandas as pd
import pytest

from metachaos import MetachaosError, figure, load
from metachaos.cli import main
from metachaos.project.project import read_file
from metachaos.results.parquet import table_of, write_table
from metachaos.results.spreadsheets import write_csv

FILES = {
    "own.yaml": """
scenarios:
  sites:
    model:
      patches: 2
      growth: {law: ricker, r: 2, K: {file: data/sites.csv, column: area}}
      dispersal: {kind: matrix, matrix: {file: data/moves.csv}}
    initial: 1
    generations: 20
  posterior: {like: sites, cases: {file: data/posterior.csv}}
figures:
  census:
    panels:
      a: {kind: series, scenario: sites, data: {file: data/census.csv, x: year, y: count}}
""",
    "data/sites.csv": "site;Area\nA;1,5\nB;4\n",
    "data/moves.csv": ",A,B\nA,0.75,0.5\nB,0.25,0.5\n",
    "data/posterior.csv": '"","GROWTH.R"\n"1",1.5\n"2",2.5\n',
    "data/census.csv": "year,count\n0,2\n1,NA\n2,6.5\n",
}


@pytest.fixture
def file(tmp_path):
    (tmp_path / "data").mkdir()
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path / "own.yaml"


def test_the_numbers_become_part_of_the_scenario(file):
    posterior = load("posterior", file)
    assert (posterior["growth.K"], posterior.cases) == ([1.5, 4], {"growth.r": [1.5, 2.5]})
    assert {path.name for path in read_file(file).data_files} == {path.name for path in file.parent.glob("data/*")}


def test_a_value_out_of_range_is_traced_to_its_file(file):
    (file.parent / "data/sites.csv").write_text("area\n1\n-4\n")
    with pytest.raises(
        MetachaosError, match=r"line 6: .*-4 is out of range.*See data/sites\.csv, row 2 of its numbers"
    ):
        read_file(file)


def test_only_rounding_is_taken_out_of_a_measured_matrix(file):
    (file.parent / "data/moves.csv").write_text("0.667,0.5\n0.334,0.4\n")
    with pytest.warns(UserWarning, match=r"as much as 1\.001"):
        matrix = load("sites", file)["dispersal.matrix"]
    assert np.array(matrix) == pytest.approx(np.array([[0.667 / 1.001, 0.5], [0.334 / 1.001, 0.4]]))
    (file.parent / "data/moves.csv").write_text("0.667,0.5\n0.336,0.4\n")
    with pytest.raises(MetachaosError, match=r"adds up to 1\.003"):
        read_file(file)


def test_a_series_panel_draws_the_data(file):
    (points,) = [line for line in figure("census", file).axes[0].get_lines() if line.get_label() == "Data"]
    assert points.get_xydata().tolist() == [[0, 2], [2, 6.5]]


def test_csv_has_every_digit(file):
    out = file.parent / "out"
    assert main(["run", str(file), "--only", "posterior", "--csv", "--out", str(out)]) == 0
    for table in ("summary", "trajectory", "measurements"):
        stored = pd.read_parquet(out / f"posterior/{table}.parquet").select_dtypes(float)
        exported = pd.read_csv(out / f"posterior/{table}.csv", dtype=object)
        np.testing.assert_array_equal(exported[stored.columns].astype(float), stored)


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    columns = {"=name": ["=1+1", "@a", 'a,"b"', None], "x": [-1.5, None, 2, 3], "state": [[1, 2], [], None, [3]]}
    write_table(tmp_path / "a.b.parquet", table_of(columns))
    write_csv(tmp_path / "a.b.parquet")
    with (tmp_path / "a.b.csv").open(newline="") as file:
        assert list(csv.reader(file)) == [
            ["'=name", "x", "state"],
            ["'=1+1", "-1.5", "[1, 2]"],
            ["'@a", "", "[]"],
            ['a,"b"', "2", ""],
            ["", "3", "[3]"],
        ]
