"""A build that is disturbed says so in one line and loses nothing, and the next one ends with the same bits."""

import os
import resource
import signal

import pytest
from projects import SMALL, Project, flip_a_bit, members

pytestmark = pytest.mark.slow

LONGER = (SMALL, "generations: 200\n", "generations: 200\n    replicates: 300\n    transient: 20000\n")
WRITING = "results/single/.trajectory.parquet.*.tmp"


@pytest.fixture(scope="module")
def longer_build(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("longer"))
    project.edit(*LONGER)
    project.run()
    return project.outputs()


def kill_workers(process):
    for worker in members(process):
        worker.kill()


@pytest.mark.parametrize(
    ("action", "line"),
    [
        (lambda process: os.killpg(process.pid, signal.SIGINT), "Interrupted. Finished files are intact"),
        (lambda process: process.send_signal(signal.SIGINT), "Interrupted. Finished files are intact"),
        (lambda process: process.send_signal(signal.SIGHUP), "Interrupted. Finished files are intact"),
        (kill_workers, "its worker was killed"),
    ],
    ids=["Ctrl-C", "SIGINT", "closed terminal", "dead worker"],
)
def test_a_signal_in_the_middle_of_writing(built, clean_build, longer_build, action, line):
    built.edit(*LONGER)
    assert built.disturb(WRITING, action) != 0
    assert built.output.count(line) == 1
    assert "Traceback" not in built.output
    assert built.outputs() == clean_build
    built.run()
    assert built.outputs() == longer_build


def test_sigterm_says_that_it_waits(built):
    built.edit(*LONGER)
    built.disturb(WRITING, lambda process: process.terminate())
    assert "Will exit after finishing currently running jobs" in built.output


def test_workers_end_with_a_killed_snakemake(built, clean_build, longer_build):
    built.edit(*LONGER)
    built.disturb(WRITING, lambda process: process.kill())
    assert built.outputs().items() >= clean_build.items()
    built.run("--unlock")
    built.run()
    assert built.outputs() == longer_build


def test_a_disk_that_fills(built, clean_build, longer_build):
    built.edit(*LONGER)
    built.run(fails=True, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000, 2_000_000)))
    assert built.output.count("File too large") == 1
    assert "File too large" in (built / "results/logs/simulate/single.log").read_text()
    assert built.outputs() == clean_build
    assert not (built / ".snakemake/backups").exists()
    built.run()
    assert built.outputs() == longer_build


def test_an_edit_to_the_source_stops_a_running_build(built):
    built.use_own_source()
    built.edit(*LONGER)
    assert built.disturb(WRITING, lambda _: built.edit("src/metachaos/figures/style.py", "#222222", "#000000")) != 0
    assert "source of metachaos changed during the build" in built.output


def test_a_step_checks_what_it_reads(built):
    built.edit(*LONGER)
    assert built.disturb(WRITING, lambda _: flip_a_bit(built / "results/studies/starts.parquet")) != 0
    assert "results/studies/starts.parquet is damaged" in built.output


def test_the_settings_of_a_notebook_or_a_shell_change_nothing(project, clean_build):
    project.environment = {
        "MPLBACKEND": "module://no_such_backend",
        "NUMBA_DISABLE_JIT": "1",
        "NUMBA_NUM_THREADS": "many",
        "LC_ALL": "C",
    }
    project.run()
    assert project.outputs() == clean_build
