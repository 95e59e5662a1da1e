"""Workers of one build simulate an ensemble once between them, and leave nothing behind."""

import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from pandas.testing import assert_frame_equal

from metachaos import Scenario, summarise
from metachaos.claims import SHARED_FOLDER, ensembles
from metachaos.workflow.workers import Workers

LOGISTIC = Scenario.from_dict(
    {"model": {"growth": {"law": "logistic"}}, "initial": 0.3, "generations": 300, "sweep": {"growth.r": [2.5, 3.2, 4]}}
)


@pytest.fixture
def simulated(monkeypatch, tmp_path):
    calls = []

    def counted(scenario, runs):
        calls.append(runs)
        return summarise(scenario, runs=runs)

    monkeypatch.setenv(SHARED_FOLDER, str(tmp_path / "shared"))
    monkeypatch.setattr(ensembles, "summarise", counted)
    return calls


def in_a_new_worker(scenario, runs=None):
    ensembles._summary.cache_clear()
    return ensembles.remembered_summary(scenario, runs)


def test_a_second_worker_reads_what_the_first_simulated(simulated):
    in_a_new_worker(LOGISTIC)
    assert_frame_equal(in_a_new_worker(LOGISTIC), summarise(LOGISTIC), check_exact=True)
    assert len(simulated) == 1


def test_other_settings_and_other_runs_are_simulated(simulated):
    in_a_new_worker(LOGISTIC)
    other = LOGISTIC.replace(initial=0.4)
    assert_frame_equal(in_a_new_worker(other), summarise(other), check_exact=True)
    assert in_a_new_worker(LOGISTIC, [1])["period"].tolist() == [2]
    assert len(simulated) == 3


def test_a_folder_that_cannot_be_made_costs_only_time(simulated, monkeypatch, tmp_path):
    monkeypatch.setenv(SHARED_FOLDER, str(tmp_path / "missing" / "shared"))
    in_a_new_worker(LOGISTIC)
    assert_frame_equal(in_a_new_worker(LOGISTIC), summarise(LOGISTIC), check_exact=True)
    assert len(simulated) == 2


def test_the_folder_is_private_and_ends_with_the_build(monkeypatch, tmp_path):
    (tmp_path / "step.py").write_text(
        "import os\n"
        "from metachaos import load\n"
        "from metachaos.claims.ensembles import remembered_summary\n"
        "def step(job):\n"
        "    remembered_summary(load('doebeli1995_fig1'), [0])\n"
        f"    return os.environ['{SHARED_FOLDER}']\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    from step import step

    workers = Workers()
    try:
        folder = Path(workers.run(step, SimpleNamespace(threads=1), tmp_path / "log").message)
        assert folder.stat().st_mode & 0o077 == 0
        assert any(folder.iterdir())
    finally:
        workers.stop()
    assert not folder.exists()
