from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from models import RICKER, scenario

from metachaos import MetachaosError, plot, read, simulate
from metachaos.results import parquet
from metachaos.results.digests import table_digest
from metachaos.results.writers import write_simulation, write_summary

ROWS = parquet.table_of({"run": np.arange(600_000), "total": np.random.default_rng(0).random(600_000)})


def test_stored_tables_read_back_as_the_simulated_result(tmp_path):
    of = scenario(
        {"growth": RICKER, "mutant": {"density": 0.1}}, sweep={"growth.r": [1, 2.2, 3.1]}, store={"densities": 5}
    )
    write_simulation(of, range(3), tmp_path / "measurements.parquet", tmp_path / "trajectory.parquet")
    write_summary(tmp_path / "measurements.parquet", tmp_path / "summary.parquet")
    stored, fresh = read(tmp_path), simulate(of)
    assert stored.scenario.settings() == of.settings()
    pd.testing.assert_frame_equal(stored.summary, fresh.summary, check_exact=True)
    pd.testing.assert_frame_equal(stored.trajectory, fresh.trajectory, check_exact=True)
    assert stored.orbit(2)["mutant_0"].notna().tolist() == [False] * 995 + [True] * 5


def test_a_result_never_mixes_two_builds(tmp_path):
    def build(r):
        of = scenario({"growth": RICKER | {"r": r}})
        write_simulation(of, range(1), tmp_path / "measurements.parquet", tmp_path / "trajectory.parquet")
        write_summary(tmp_path / "measurements.parquet", tmp_path / "summary.parquet")

    build(1.5)
    old = read(tmp_path)
    build(3.1)
    for table in ("summary", "trajectory"):
        with pytest.raises(MetachaosError, match="another build"):
            getattr(old, table)


def test_tables_of_format_1_open_whole():
    stored = read(Path(__file__).parent / "format1")
    fresh = simulate(stored.scenario)
    assert stored.summary["period"].tolist() == [1, 2]
    pd.testing.assert_frame_equal(
        stored.summary, fresh.summary.drop(columns=["extinction_time", "diverged_at", "note"])
    )
    assert plot(stored).axes
    pd.testing.assert_frame_equal(stored.trajectory, fresh.trajectory)


def test_the_bytes_do_not_depend_on_the_pieces_and_the_digest_sees_one_bit(tmp_path):
    parquet.write_table(tmp_path / "whole", ROWS)
    with parquet.writing(tmp_path / "pieces") as append:
        for first in range(0, len(ROWS), 70_001):
            append(ROWS.slice(first, 70_001))
    assert (tmp_path / "whole").read_bytes() == (tmp_path / "pieces").read_bytes()
    total = ROWS["total"].to_numpy().copy()
    total[-1] = np.nextafter(total[-1], 2)
    parquet.write_table(tmp_path / "nudged", ROWS.set_column(1, "total", [total]))
    assert table_digest(tmp_path / "nudged") != table_digest(tmp_path / "whole")


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "table").write_text("old")
    with pytest.raises(KeyboardInterrupt), parquet.writing(tmp_path / "table") as append:
        append(ROWS)
        raise KeyboardInterrupt
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"table": "old"}


def test_a_table_from_a_later_format_is_refused(tmp_path, monkeypatch):
    with monkeypatch.context() as later:
        later.setattr(parquet, "FORMAT_VERSION", 2)
        parquet.write_table(tmp_path / "summary.parquet", ROWS.slice(0, 1))
    with pytest.raises(MetachaosError, match=r"format version 2.*upgrade"):
        read(tmp_path)


def test_a_table_with_booleans_has_short_row_groups_however_it_arrives(tmp_path):
    rows = parquet.table_of({"run": np.arange(50_000), "extinct": np.arange(50_000) % 3 == 0})
    parquet.write_table(tmp_path / "whole", rows)
    with parquet.writing(tmp_path / "pieces") as append:
        for first in range(0, len(rows), 1501):
            append(rows.slice(first, 1501))
    assert [len(piece) for piece in parquet.pieces(tmp_path / "whole")] == [20_000, 20_000, 10_000]
    assert (tmp_path / "whole").read_bytes() == (tmp_path / "pieces").read_bytes()


@pytest.mark.parametrize(
    ("error", "raised", "message"),
    [
        (pa.ArrowMemoryError("malloc of size 64 failed"), MemoryError, "not enough memory"),
        (pa.ArrowException("Unknown error: Failed to launch worker thread"), MemoryError, "not enough memory"),
        (OSError("Couldn't deserialize thrift: std::bad_alloc"), MemoryError, "not enough memory"),
        (OSError(24, "Too many open files"), MetachaosError, "cannot be read"),
        (OSError("could not verify page integrity"), MetachaosError, "is damaged"),
    ],
)
def test_only_a_damaged_table_is_called_so(error, raised, message, tmp_path, monkeypatch):
    def fail(*given, **options):
        raise error

    parquet.write_table(tmp_path / "table", ROWS.slice(0, 1))
    monkeypatch.setattr(parquet.pq.ParquetFile, "read_row_group", fail)
    with pytest.raises(raised, match=message):
        parquet.read_table(tmp_path / "table")
