"""The workflow does what Snakemake's users expect of any."""

import subprocess
import tarfile

import pytest
from projects import PAGES, PAIR, ROOT, SMALL

import metachaos

pytestmark = pytest.mark.slow


def test_lint_and_the_catalogs_layout(project):
    assert "in a good condition" in project.run("--lint")
    assert "in a good condition" in project.run("--lint", "-s", "workflow/Snakefile")
    assert (ROOT / ".snakemake-workflow-catalog.yml").exists()


def test_snakemakes_own_report_and_archive(built):
    built.run("--report", "snakemake.html")
    assert "fig1.png" in (built / "snakemake.html").read_text()
    built.run("--archive", "all.tar")
    with tarfile.open(built / "all.tar") as archive:
        assert {SMALL, "Snakefile", "workflow/rules/draw.smk"} <= set(archive.getnames())


def test_another_working_directory(project, clean_build, tmp_path):
    other = tmp_path / "else where"
    arguments = ("--snakefile", project / "Snakefile", "--directory", other)
    project.run(*arguments, cwd=tmp_path)
    assert project.outputs(other) == clean_build
    project.edit(SMALL, "d1: 0.04", "d1: 0.05")
    assert project.jobs(*arguments, cwd=tmp_path, results=other / "results") == PAIR | PAGES


PARENT = """\
configfile: "parent.yaml"

module first:
    snakefile: {first}
    prefix: "one"
    config: config

module second:
    snakefile: {second}
    replace_prefix: {{"results/": "two/tables/", "figures/": "two/pictures/"}}
    config: config["other"]

use rule * from first as first_*
use rule * from second as second_*
"""


def test_two_modules_from_a_path_and_from_git_beside_the_parents_own_keys(project, clean_build, tmp_path):
    project.folder = project.folder.rename(tmp_path / "chaos")  # Snakemake fills in braces in a module's path
    for command in (["init", "-q"], ["add", "."], ["-c", "user.name=t", "-c", "user.email=t@t", "commit", "-qm", "t"]):
        subprocess.run(["git", *command], cwd=project.folder, check=True)
    sources = {
        "first": repr(str(project / "Snakefile")),
        "second": f"gitfile({str(project.folder)!r}, 'Snakefile', ref='HEAD')",
    }
    (tmp_path / "Snakefile").write_text(PARENT.format(**sources))
    own = "samples: [a]\nfigures: plots\nother: {scenarios: {pair: {generations: 0400}}}\n"
    (tmp_path / "parent.yaml").write_text(own + "scenarios: {pair: {model: {dispersal: {d1: 0.05}}}}\n")

    def jobs(results):
        return project.jobs("first_all", "second_all", cwd=tmp_path, results=tmp_path / results)

    assert jobs("one/results") > PAIR
    assert metachaos.read(tmp_path / "two/tables/pair").scenario.generations == 400
    assert (tmp_path / "two/pictures/paper/fig1.png").exists()
    (tmp_path / "parent.yaml").write_text(own)
    assert jobs("two/tables") == set()
    assert project.outputs(tmp_path / "one") == clean_build
    project.run("first_accept", cwd=tmp_path)
    assert "matches the reference" in project.run("first_check", cwd=tmp_path)


def test_released_rules_name_the_upgrade(built):
    (built / "workflow/rules/common.smk").write_text("order = lambda given: plan.order(step)\n")
    assert "metachaos init --upgrade" in built.run(fails=True)


def test_a_fifth_paper_is_one_file(built):
    (built / "config/may1976.yaml").write_text(
        "papers: {may1976: {cited: May 1976, title: Simple mathematical models, doi: 10.1038/261459a0}}\n"
        "scenarios: {may1976_fig4: {like: single}}\n"
        "figures: {may1976/fig4: {role: published, panels: {a: {kind: bifurcation, scenario: may1976_fig4}}}}\n"
    )
    built.run()
    section = (built / "results/report.html").read_text().split('<h2 id="may1976">')[1].split("<h2")[0]
    assert all(part in section for part in ("May 1976", "10.1038/261459a0", '<figure id="may1976/fig4">'))
