import os

import numpy as np
import pandas as pd
import pytest
from projects import flip_a_bit

from metachaos import MetachaosError
from metachaos.results import parquet, stamps
from metachaos.results.atomic import replacing, write_text

ROWS = parquet.table_of({"run": np.arange(50), "total": np.linspace(0, 1, 50)})
STAMP = {"settings": {"title": 'Prüfung {"metachaos seal": "'}}


def test_a_stamped_table_is_ordinary_parquet_and_no_bit_of_it_can_change_unseen(tmp_path):
    path = tmp_path / "table.parquet"
    parquet.write_table(path, ROWS, STAMP["settings"], STAMP)
    assert stamps.table_stamp(path) == STAMP
    pd.testing.assert_frame_equal(pd.read_parquet(path), ROWS.to_pandas())
    content = path.read_bytes()
    for place in range(len(content)):
        path.write_bytes(content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :])
        assert stamps.table_stamp(path) is None
    for length in (0, 7, len(content) - 1):
        path.write_bytes(content[:length])
        assert stamps.table_stamp(path) is None


def test_a_damaged_page_is_reported_with_its_file(tmp_path):
    parquet.write_table(tmp_path / "table.parquet", ROWS)
    flip_a_bit(tmp_path / "table.parquet", 0.05)
    with pytest.raises(MetachaosError, match=r"table\.parquet is damaged"):
        parquet.read_table(tmp_path / "table.parquet")


def test_a_table_without_read_permission_is_not_called_damaged(tmp_path, monkeypatch):
    def refuse(path):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(parquet.pa, "OSFile", refuse)  # root may read anything
    with pytest.raises(MetachaosError, match="ask its owner"):
        parquet.read_table(tmp_path / "table.parquet")


def test_a_folder_whose_name_is_not_utf8(tmp_path):
    path = tmp_path / os.fsdecode("Prüfung".encode("latin-1")) / "table.parquet"
    parquet.write_table(path, ROWS)
    assert parquet.read_table(path).equals(ROWS)


def test_two_writers_of_one_file_leave_each_other_alone_but_remove_what_a_killed_one_left(tmp_path):
    (tmp_path / ".file.0123abcd.tmp").write_text("abandoned")
    with replacing(tmp_path / "file") as first:
        first.write_text("first")
        write_text(tmp_path / "file", "second")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"file": "first"}
