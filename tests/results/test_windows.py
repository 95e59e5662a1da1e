"""What differs on Windows, as far as another system can stand in for it."""

import io
import sys
from pathlib import Path

import pytest

from metachaos.cli import main
from metachaos.results import atomic
from metachaos.results.file_names import naming_fault

REFUSED = ["con", "AUX", "nul.2", "com1", "LPT9.a.b", "a.", "prn/fig1", "paper./fig1", "paper/con"]
ACCEPTED = ["control", "a.con", "con_", "com10", "paper/fig1.a"]


def test_names_are_refused_on_windows_only(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    assert not any(map(naming_fault, REFUSED))
    monkeypatch.setattr(sys, "platform", "win32")
    assert [name for name in REFUSED + ACCEPTED if naming_fault(name)] == REFUSED


def test_a_file_is_replaced_once_its_reader_has_gone_and_named_if_that_stays(tmp_path, monkeypatch):
    refusals, replace = [1, 2], Path.replace

    def refusing(temporary, path):
        if refusals:
            raise PermissionError(13, "Access is denied", refusals.pop())
        return replace(temporary, path)

    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(atomic, "_PAUSES", (0, 0, 0))
    (tmp_path / ".table.0123abcd.tmp").touch()
    atomic.write_text(tmp_path / "table", "first")
    refusals += [1, 2, 3]
    with pytest.raises(PermissionError, match="table is open in another program"):
        atomic.write_text(tmp_path / "table", "second")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"table": "first"}


def test_a_pipe_with_an_old_code_page_gets_utf8(tmp_path, monkeypatch):
    (tmp_path / "mine.yaml").write_text("scenarios: {γ: {like: doebeli1995_fig3a}}", encoding="utf-8")
    main(["list", str(tmp_path / "mine.yaml")])  # imports what it needs while the system is still the real one
    pipe = io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", pipe)
    monkeypatch.setattr(sys, "platform", "win32")
    assert main(["list", str(tmp_path / "mine.yaml")]) == 0
    assert "γ" in pipe.buffer.getvalue().decode()
