"""An interrupted build loses nothing, and the next one ends with the same bits."""

import resource
import signal

import pytest
from projects import Project

LONGER = ("generations: 200\n", "generations: 200\n    replicates: 300\n    transient: 20000\n")
WRITING = "results/single/.trajectory.parquet.*.tmp"


@pytest.fixture(scope="module")
def longer_build(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("longer"))
    project.edit("config/small.yaml", *LONGER)
    project.run()
    return project.outputs()


def finished(project):
    return {name: content for name, content in project.outputs().items() if not name.endswith(".tmp")}


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl-C", "kill"])
def test_a_signal_in_the_middle_of_writing(project, clean_build, longer_build, sent):
    project.run()
    project.edit("config/small.yaml", *LONGER)
    project.interrupt(WRITING, sent)
    assert finished(project) == clean_build
    if sent == signal.SIGKILL:
        project.run("--unlock")
    project.run()
    assert project.outputs() == longer_build


def test_a_disk_that_fills(project, clean_build, longer_build):
    project.run()
    project.edit("config/small.yaml", *LONGER)
    project.run(fails=True, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000, 2_000_000)))
    assert "File too large" in (project / "results/logs/simulate/single.log").read_text()
    assert project.outputs() == clean_build
    project.run()
    assert project.outputs() == longer_build
