"""A scenario in shards, on an executor that runs each job as a cluster would."""

import signal
import sys

SHARDED = ("generations: 200\n", "generations: 200\n    shards: 3\n")
SUMMARY = "results/single/summary.parquet"

# Notes what each job declares, and runs it. Snakemake leaves the interpreter's path unquoted in a job script, which
# would fail this test in a checkout with a space in its path.
SUBMIT = """\
echo "$1 $2 $3 $4" >>"{log}"
sed "s| {python} -m snakemake| '{python}' -m snakemake|" "$5" | bash >&2
echo 1
"""


def assert_same_tables(project, clean_build):
    tables = {name: content for name, content in project.outputs().items() if name.startswith("results/single/")}
    assert len(tables) == 3
    assert tables.items() <= clean_build.items()


def test_cluster_jobs_merge_to_the_unsplit_tables(project, clean_build, tmp_path):
    project.edit("config/small.yaml", *SHARDED)
    (tmp_path / "submit").write_text(SUBMIT.format(log=tmp_path / "submitted", python=sys.executable))
    submit = f"bash {tmp_path}/submit {{rule}} {{threads}} {{resources.mem_mb}} {{resources.runtime}}"
    project.run(
        *(SUMMARY, "--executor", "cluster-generic", "--cluster-generic-submit-cmd", submit, "--jobs", 3),
        *("--default-resources", "mem_mb=500", "runtime=5", "--seconds-between-status-checks", 1),
    )
    assert (tmp_path / "submitted").read_text().splitlines().count("simulate_shard 1 1000 11") == 3
    assert_same_tables(project, clean_build)


def test_a_killed_sweep_resumes_from_its_finished_shards(project, clean_build):
    project.edit("config/small.yaml", *SHARDED)
    project.run("results/single/shards/1/measurements.parquet")
    project.interrupt("results/logs/simulate/single/[02].log", signal.SIGKILL, SUMMARY, "--cores", 1)
    project.run("--unlock")
    assert project.jobs(SUMMARY) == {"simulate/single/0", "simulate/single/2", "merge/single", "summarise/single"}
    assert_same_tables(project, clean_build)
