"""Work that is too large for the machine gets one line with a fix."""

import pickle
import subprocess
import sys

import pytest

from metachaos.cli import main, run
from metachaos.workflow import worker

FILE = """\
scenarios:
  a_small_one: {like: doebeli1995_fig3a}
  large:
    model: {patches: 100000, growth: {law: ricker, r: 3, q: 1}}
    initial: 0.3
    store: {generations: 0}
"""
EXHAUSTED = [MemoryError(), RuntimeError("can't start new thread"), OSError(12, "Cannot allocate memory")]


def test_endless_work_is_valid_but_is_not_begun(tmp_path, capsys):
    file = tmp_path / "mine.yaml"
    file.write_text(FILE + "    generations: 1e9\n    replicates: 1e6\n")
    assert main(["validate", str(file)]) == 0
    _, cost, obstacle = capsys.readouterr().out.splitlines()
    assert "years" in cost and "MB" in cost
    assert obstacle.startswith("  It cannot be run here")
    assert main(["run", str(file), "--out", str(tmp_path / "out")]) == 1
    (error,) = capsys.readouterr().err.splitlines()
    assert "mine.yaml, line 8: scenarios.large.replicates: " in error and "shards on a cluster" in error
    assert not (tmp_path / "out").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_a_run_is_refused_under_a_limit_on_the_address_space(tmp_path):
    (tmp_path / "mine.yaml").write_text(FILE + "    generations: 4000\n    measure: {max_period: 1024}\n")
    command = ["sh", "-c", 'ulimit -v 2000000 && exec "$0" -m metachaos validate mine.yaml', sys.executable]
    shown = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    assert "mine.yaml, line 8: scenarios.large.measure.max_period: simulating needs about 2.5 GB" in shown


def raising(error):
    def fail(*given):
        raise error

    return fail


@pytest.mark.parametrize("error", EXHAUSTED, ids=repr)
def test_the_command_says_that_memory_ran_out(error, monkeypatch, capsys):
    monkeypatch.setattr(run, "run_file", raising(error))
    assert main(["run", "mine.yaml"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("Error: memory ran out; run again with fewer --threads")


@pytest.mark.parametrize("error", [*EXHAUSTED, RuntimeError("something else")], ids=repr)
def test_a_job_that_runs_out_of_memory_is_no_bug(error, tmp_path, monkeypatch):
    monkeypatch.setattr(worker.os, "chdir", raising(error))
    answer = worker._carry_out(pickle.dumps((tmp_path, None, None, tmp_path / "log")))
    assert answer.failed
    assert answer.message.startswith("memory ran out") == ("bug" not in answer.message) == (error in EXHAUSTED)
