"""`snakemake check` passes on the reference, and says what differs otherwise."""

import base64
import hashlib
import os
import re
import shutil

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
    assert accepted.jobs() == {"draw/paper/fig1", "report", "changes"}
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
    accepted.commit("config", "figures")
    accepted.edit("config/small.yaml", "A label", "Another label")
    accepted.run("accept")
    accepted.commit("config")
    assert "paper/fig1: the committed figure is not current" in accepted.run("check", fails=True)
    accepted.commit("figures")
    accepted.run("check")


def test_the_check_fails_if_git_cannot_look(accepted):
    accepted.commit("config", "figures")
    accepted.environment["GIT_TEST_ASSUME_DIFFERENT_OWNER"] = "1"
    accepted.environment["GIT_CONFIG_GLOBAL"] = accepted.environment["GIT_CONFIG_SYSTEM"] = os.devnull
    assert "cannot be looked at, since git failed (fatal: detected dubious ownership" in accepted.run(
        "check", fails=True
    )
    (accepted / "bin").mkdir()
    for program in ("bash", "which"):  # Snakemake and its Slurm plugin need these
        (accepted / "bin" / program).symlink_to(shutil.which(program))
    accepted.environment = {"PATH": str(accepted / "bin")}
    assert "git cannot be run" in accepted.run("check", fails=True)


def test_a_committed_lfs_pointer_passes_if_it_points_to_the_picture_and_is_named_if_not(accepted):
    figure = accepted / "figures/paper/fig1.png"
    png = figure.read_bytes()
    for checksum, fails in ((hashlib.sha256(png).hexdigest(), False), ("0" * 64, True)):
        figure.write_text(f"version https://git-lfs.github.com/spec/v1\noid sha256:{checksum}\nsize {len(png)}\n")
        accepted.commit("config", "figures")
        figure.write_bytes(png)
        assert ("figures/paper/fig1.png is a Git LFS pointer" in accepted.run("check", fails=fails)) == fails


def test_a_damaged_reference_stops_the_build_until_it_is_accepted_anew(accepted):
    intact = (accepted / "config/reference.json").read_bytes()
    accepted.edit("config/reference.json", ' "trajectories"', '<<<<<<< HEAD\n "trajectories"')
    for target in ("all", "check"):
        assert "reference.json, line 6: is damaged by a merge conflict" in accepted.run(target, fails=True)
    accepted.run("accept")
    assert (accepted / "config/reference.json").read_bytes() == intact


def pictures(project):
    page = (project / "results/changes.html").read_text(encoding="utf-8")
    return [base64.b64decode(data) for data in re.findall(r'src="data:image/png;base64,([^"]*)"', page)]


def test_a_build_says_what_changed_and_shows_the_accepted_figure_while_anything_has_it(accepted):
    assert "Nothing: this build matches" in (accepted / "results/changes.html").read_text(encoding="utf-8")
    old = (accepted / "figures/paper/fig2.png").read_bytes()
    shutil.rmtree(accepted / ".snakemake")
    accepted.commit("config", "figures")
    (accepted / ".git").rename(accepted / "hidden")

    # With half the growth, the logistic map's r runs from 1.25 to 2.25, where it has an equilibrium.
    accepted.edit("config/small.yaml", "{law: logistic}", "{formula: r * (1 - N) / 2}")
    assert "paper/fig2: its image will note the edit of single" in accepted.run("-n")
    for _ in ("built", "nothing to do"):
        *_, heading, setting, figure, see, report = accepted.run().splitlines()
        assert heading == "This build differs from the reference:"
        assert re.match(r"  single: growth.formula nothing → .*\(equilibrium 2\d\.\d% → 100.0%", setting)
        assert (figure, see) == ("  1 figure changed: paper/fig2", "See results/changes.html")
        assert report == "The report is results/report.html"
    assert pictures(accepted) == [old, (accepted / "figures/paper/fig2.png").read_bytes()]
    assert "4.02 to 4.5 (diverged → equilibrium)" in accepted.run("check", fails=True)
    assert "WorkflowError" not in accepted.output

    shutil.rmtree(accepted / ".snakemake")
    accepted.run("all", "--forcerun", "changes")
    assert len(pictures(accepted)) == 1
    (accepted / "hidden").rename(accepted / ".git")
    accepted.commit("figures")
    accepted.run("all", "--forcerun", "changes")
    assert pictures(accepted)[0] == old
