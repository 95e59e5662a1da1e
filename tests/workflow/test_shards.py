"""A scenario in shards, on an executor that runs each job as a cluster would."""

import os
import signal
import sys

import pytest
from projects import SMALL

pytestmark = pytest.mark.slow

SHARDED = (SMALL, "generations: 200\n", "generations: 200\n    shards: 3\n")
SUMMARY = "results/single/summary.parquet"

# Notes what each job declares, and runs it. Snakemake leaves the interpreter's path unquoted in a job script, which
# would fail this test in a checkout with a space in its path.
SUBMIT = """\
echo "$1 $2 $3 $4" >>"{log}"
sed "s| {python} -m snakemake| '{python}' -m snakemake|" "$5" | bash >&2
{afterwards}
echo 1
"""


def on_a_cluster(project, tmp_path, afterwards="", **options):
    project.folder = project.folder.rename(tmp_path / "on a cluster")  # a job script cannot have braces in its path
    script = SUBMIT.format(log=tmp_path / "submitted", python=sys.executable, afterwards=afterwards)
    (tmp_path / "submit").write_text(script)
    submit = f"bash {tmp_path}/submit {{rule}} {{threads}} {{resources.mem_mb}} {{resources.runtime}}"
    project.run(
        *(SUMMARY, "--executor", "cluster-generic", "--cluster-generic-submit-cmd", submit, "--jobs", 3),
        *("--default-resources", "mem_mb=500", "runtime=5", "--seconds-between-status-checks", 1),
        **options,
    )
    return (tmp_path / "submitted").read_text().splitlines()


def assert_same_tables(project, clean_build):
    tables = {name: content for name, content in project.outputs().items() if name.startswith("results/single/")}
    assert len(tables) == 3
    assert tables.items() <= clean_build.items()


def test_cluster_jobs_merge_to_the_unsplit_tables(project, clean_build, tmp_path):
    project.edit(*SHARDED)
    assert on_a_cluster(project, tmp_path).count("simulate_shard 1 1000 11") == 3
    assert_same_tables(project, clean_build)


def test_an_edit_while_shards_are_queued_is_refused_and_a_retry_asks_for_more(project, clean_build, tmp_path):
    project.edit(*SHARDED)
    project.edit("profiles/default/config.yaml", "scheduler:", "retries: 1\nscheduler:")
    submitted = on_a_cluster(project, tmp_path, f"sed -i 's/to: 4.5/to: 4.4/' {SMALL}", fails=True)
    assert "changed while it was queued" in project.output
    assert "simulate_shard 1 2000 22" in submitted
    assert not (project / "results/single/measurements.parquet").exists()


def test_a_killed_sweep_resumes_from_its_finished_shards_and_fewer_shards_leave_none_behind(project, clean_build):
    project.edit(*SHARDED)
    project.run("results/single/shards/1/measurements.parquet")
    project.disturb("results/single/shards/[02]", lambda process: os.killpg(process.pid, signal.SIGKILL), SUMMARY)
    project.run("--unlock")
    assert project.jobs(SUMMARY) == {"simulate/single/0", "simulate/single/2", "merge/single", "summarise/single"}
    assert_same_tables(project, clean_build)

    project.edit(SMALL, "shards: 3", "shards: 2")
    project.run(SUMMARY)
    assert {path.name for path in (project / "results/single/shards").iterdir()} == {"0", "1"}
    assert_same_tables(project, clean_build)
