"""Whatever a user did in between, a build that exits 0 equals a clean build of the same config."""

import os
import random
import resource
import shutil

import pytest
from projects import CONFIG, SMALL, Project, flip_a_bit

from metachaos.cli import main

pytestmark = pytest.mark.slow

EDITED = CONFIG.replace("d1: 0.04", "d1: 0.05").replace("points: 101", "points: 90")
SHARDS = "generations: 200\n"


def some_output(project, chance):
    return project / chance.choice(sorted(project.outputs()))


def edit(project, chance):
    project.config = EDITED if project.config == CONFIG else CONFIG
    (project / SMALL).write_text(project.config.replace(SHARDS, f"{SHARDS}    shards: {chance.randint(1, 3)}\n"))


def build_a_part(project, chance):
    project.run(chance.choice(["figures", "results/pair/summary.parquet", "figures/paper/fig2.png"]))


def build_with_an_override(project, chance):
    project.run("--config", "scenarios={pair: {generations: 70}, single: {seed: 9, shards: 2}}")


def leave_a_shard_of_other_settings(project, chance):
    project.run("results/single/shards/0/trajectory.parquet", "--config", "scenarios={single: {seed: 5, shards: 2}}")


def fail(project, chance):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    project.run("--forceall", "--keep-going", fails=True, preexec_fn=limit)


def lose_the_records(project, chance):
    shutil.rmtree(project / ".snakemake", ignore_errors=True)


def run_over_the_results(project, chance):
    (project / "mine.yaml").write_text(chance.choice([CONFIG, EDITED]))
    main(["run", str(project / "mine.yaml"), "--only", "pair", "--out", str(project / "results")])
    for picture in project.folder.glob("results/pair/figure.*"):  # not an output of the workflow
        picture.unlink()


def damage(project, chance):
    flip_a_bit(some_output(project, chance), chance.random())


def delete(project, chance):
    some_output(project, chance).unlink()


def touch(project, chance):
    project.run("--touch", "--forceall")


def mix_up_the_dates(project, chance):
    for name in project.outputs():
        os.utime(project / name, (0, chance.uniform(1e9, 1.5e9)))


ACTIONS = [edit, edit, build_a_part, build_with_an_override, leave_a_shard_of_other_settings, fail, lose_the_records]
ACTIONS += [run_over_the_results, damage, damage, delete, touch, mix_up_the_dates]


@pytest.fixture(scope="module")
def clean_builds(clean_build, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("edited"))
    (project / SMALL).write_text(EDITED)
    project.run()
    return {CONFIG: clean_build, EDITED: project.outputs()}


@pytest.mark.parametrize("seed", range(int(os.environ.get("METACHAOS_SEQUENCES", "8"))))
def test_a_build_after_some_actions(built, clean_builds, seed):
    chance, built.config = random.Random(seed), CONFIG
    for action in chance.sample(ACTIONS, 5):
        print(action.__name__)
        action(built, chance)
    (built / SMALL).write_text(built.config)
    built.run()
    assert built.outputs() == clean_builds[built.config]
