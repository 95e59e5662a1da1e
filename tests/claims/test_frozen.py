"""No paraphrase or criterion of ours changes without a recorded revision."""

import json
import runpy
import sys

import pytest
from projects import ROOT

REVISED, NEVER_REVISED = "doebeli1993/exclusion", "doebeli1993/chaos-onset"


@pytest.fixture
def freeze(monkeypatch):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["freeze_criteria.py", *map(str, arguments)])
        runpy.run_path(str(ROOT / "scripts/freeze_criteria.py"), run_name="__main__")

    return run


def record_with(folder, name, **once):
    """The record, if a claim had once been otherwise."""
    frozen = json.loads((ROOT / "tests/claims/frozen.json").read_text(encoding="utf-8"))
    frozen[name] = frozen.get(name, {}) | once
    (folder / "frozen.json").write_text(json.dumps(frozen), encoding="utf-8")
    return folder / "frozen.json"


def test_the_claims_are_as_frozen(freeze):
    freeze("--check")


@pytest.mark.parametrize("name", [REVISED, NEVER_REVISED, "doebeli1993/gone"])
@pytest.mark.parametrize("field", ["says", "holds", "conditionally"])
def test_a_change_without_a_new_note_cannot_be_recorded(freeze, tmp_path, name, field):
    with pytest.raises(SystemExit, match=f"changed or gone: {name};"):
        freeze("--record", record_with(tmp_path, name, **{field: "share > 0.99"}))


def test_a_change_with_a_new_note_must_be_recorded_so_that_the_next_one_shows(freeze, tmp_path):
    record = record_with(tmp_path, REVISED, holds="share > 0.99", revised=None)
    with pytest.raises(SystemExit, match="is not current"):
        freeze("--check", "--record", record)
    freeze("--record", record)
    freeze("--check", "--record", record)
