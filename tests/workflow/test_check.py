"""`snakemake check` passes on the reference, and says what differs otherwise."""

import subprocess

import numpy as np
import pytest
from PIL import Image
from projects import Project

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def with_reference(original, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("accepted"), like=original)
    project.run("accept")
    return project


@pytest.fixture
def accepted(with_reference, tmp_path):
    return Project(tmp_path, like=with_reference)


def test_a_changed_parameter_is_caught_before_and_after_the_rebuild_and_can_be_accepted(accepted):
    assert "The build matches the reference" in accepted.run("check")
    accepted.edit("config/small.yaml", "d1: 0.04", "d1: 0.05")
    assert "results/pair/trajectory.parquet was built with other settings" in accepted.run("check", fails=True)

    output = accepted.run("all", "check", fails=True)
    for line in (
        "pair: the settings differ",
        "pair: the trajectories differ",
        "paper/fig1: the picture differs",
        "moved",
    ):
        assert line in output
    assert "- single" not in output
    assert "differs from the reference in the settings of pair" in (accepted / "results/report.html").read_text()

    accepted.run("accept")
    accepted.run("check")
    assert "differs from the reference" not in (accepted / "results/report.html").read_text()


def test_a_figure_says_when_it_is_edited_until_one_accept(accepted):
    def picture(name="figures/paper/fig1.png"):
        with Image.open(accepted / name) as image:
            return np.asarray(image.convert("RGB"))

    def is_marked(*name):
        return bool((picture(*name)[-40:] == (0xD5, 0x5E, 0)).all(axis=-1).any())

    assert not is_marked()
    accepted.run("--config", "scenarios={pair: {model: {dispersal: {d1: 0.05}}}}")
    assert is_marked()
    assert not is_marked("figures/paper/fig2.png")

    accepted.edit("config/small.yaml", "d1: 0.04", "d1: 0.05")
    accepted.edit("config/small.yaml", "  single:\n", "  mine: {like: pair}\n  single:\n")
    extension = "  more/fig: {role: extension, panels: {a: {scenario: pair, kind: series}}}\n"
    accepted.edit("config/small.yaml", "figures:\n", f"figures:\n{extension}")
    accepted.run("all", "extensions")
    assert is_marked()
    assert is_marked("figures/more/fig.png")
    assert not is_marked("results/mine/figure.png")

    old_reference = (accepted / "config/reference.json").read_bytes()
    accepted.run("accept", "extensions")
    assert not is_marked()
    assert not is_marked("figures/more/fig.png")
    accepted.run("check")
    assert accepted.jobs("all", "extensions") == set()

    (accepted / "config/reference.json").write_bytes(old_reference)
    assert accepted.jobs() == {"draw/paper/fig1", "report"}
    assert is_marked()


def test_a_changed_equation_is_caught(accepted):
    accepted.use_own_source()
    accepted.edit("src/metachaos/model/dispersal.py", "(1.0 - d2) * g + d1 * f", "g - d2 * g + d1 * f")  # only rounding
    accepted.environment["METACHAOS_CACHE"] = str(accepted / "cache")
    assert "results/pair/summary.parquet is older than its code" in accepted.run("check", fails=True)
    output = accepted.run("all", "check", fails=True)
    assert "pair: the trajectories differ" in output
    assert "settings differ" not in output


def test_damaged_and_missing_files_are_listed(accepted):
    table = accepted / "results/single/trajectory.parquet"
    table.write_bytes(table.read_bytes()[:5000])
    (accepted / "figures/paper/fig1.png").unlink()
    output = accepted.run("check", fails=True)
    assert "results/single/trajectory.parquet is damaged" in output
    assert "figures/paper/fig1.png is missing" in output
    assert "Traceback" not in output


def test_a_committed_figure_must_be_current(accepted):
    def commit(*paths):
        for command in (
            ["init", "-q"],
            ["add", *paths],
            ["-c", "user.name=t", "-c", "user.email=t@t", "commit", "-qm", "t"],
        ):
            subprocess.run(["git", *command], cwd=accepted.folder, check=True)

    commit("config", "figures")
    accepted.edit("config/small.yaml", "A label", "Another label")
    accepted.run("accept")
    commit("config")
    assert "paper/fig1: the committed figure is not current" in accepted.run("check", fails=True)
    commit("figures")
    accepted.run("check")
