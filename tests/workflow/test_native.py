"""The workflow does what Snakemake's users expect of any."""

import shutil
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

onsuccess:
    print("The parent is done")
"""


def test_two_modules_from_a_path_and_from_git_beside_the_parents_own_keys(project, clean_build, tmp_path):
    project.folder = project.folder.rename(tmp_path / "chaos")  # Snakemake fills in braces in a module's path
    project.commit(".")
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
    for line in ("The parent is done", "The report is one/results/report.html", "The report is two/tables/report.html"):
        assert project.output.count(line) == 1
    assert metachaos.read(tmp_path / "two/tables/pair").scenario.generations == 400
    assert (tmp_path / "two/pictures/paper/fig1.png").exists()
    (tmp_path / "parent.yaml").write_text(own)
    assert jobs("two/tables") == set()
    assert project.outputs(tmp_path / "one") == clean_build
    project.run("first_accept", cwd=tmp_path)
    assert "matches the reference" in project.run("first_check", cwd=tmp_path)


DEPLOYED = """\
configfile: "config/config.yaml"

module chaos:
    snakefile: gitfile({repository!r}, "workflow/Snakefile", ref="HEAD")
    config: config

use rule * from chaos
"""
CLAIM = """\
from metachaos.claims import claim
@claim("Eq 1", "It is short.", uses=["run"], finding="", holds="length < 350")
def short(paper):
    return {"length": paper["run"].generations}
"""


def test_a_module_that_is_deployed_with_a_copy_of_its_config_follows_that_copy(project, tmp_path):
    project.folder = project.folder.rename(tmp_path / "chaos")
    (project / "config/may.yaml").write_text("scenarios: {may_run: {like: pair}}")
    (project / "config/config.yaml").write_text("scenarios: {}")
    (project / "workflow/claims").mkdir()
    (project / "workflow/claims/may.py").write_text(CLAIM)
    project.commit(".")
    deployed = tmp_path / "deployed"
    shutil.copytree(project / "config", deployed / "config")
    (deployed / "workflow").mkdir()
    (deployed / "workflow/Snakefile").write_text(DEPLOYED.format(repository=str(project.folder)))
    (deployed / "config/config.yaml").write_text("samples: [a]\nscenarios: {single: {generations: 0100}}")

    project.run("accept", cwd=deployed)
    assert metachaos.read(deployed / "results/single").scenario.generations == 100
    (deployed / "config/may.yaml").write_text("scenarios: {may_run: {like: pair, generations: 400}}")
    assert "may/short: the verdict 'holds' is now 'fails as printed'" in project.run(cwd=deployed)


@pytest.mark.parametrize(("passed", "above"), [("config", ""), ('config["chaos"]', "chaos")])
def test_a_modules_keys_are_as_they_were_typed(project, tmp_path, passed, above):
    project.folder = project.folder.rename(tmp_path / "chaos")
    module = f"module chaos:\n    snakefile: {str(project / 'Snakefile')!r}\n    config: {passed}\n"
    (tmp_path / "Snakefile").write_text(f'configfile: "parent.yaml"\n{module}use rule * from chaos\n')
    model = "{patches: 12, growth: {formula: No * (1 - N), No: 2}}"
    entries = f"scenarios: {{1.10: {{model: {model}, initial: {{at: {{010: 0.5}}}}, generations: 3}}}}"
    (tmp_path / "parent.yaml").write_text(f"{above}: {{{entries}}}" if above else entries)
    project.run("results/1.10/summary.parquet", cwd=tmp_path)
    first = metachaos.read(tmp_path / "results/1.10").orbit().iloc[0].drop("total")
    assert first[first > 0].to_dict() == {"resident_10": 0.5}


def test_a_parent_can_change_a_rule_and_the_job_follows(project, tmp_path):
    project.folder = project.folder.rename(tmp_path / "chaos")
    (tmp_path / "Snakefile").write_text(
        f"module chaos:\n    snakefile: {str(project / 'Snakefile')!r}\nuse rule * from chaos\n"
        'use rule summarise from chaos as mine with:\n    output: summary="mine/{scenario}.parquet"\n'
        '    log: "mine/{scenario}.log"\n'
    )
    project.run("mine/pair.parquet", cwd=tmp_path)
    assert (tmp_path / "mine/pair.parquet").exists()
    assert not (tmp_path / "results/pair/summary.parquet").exists()


@pytest.mark.parametrize("line", ["order = lambda given: plan.order(step)", "unless_current = build.unless_current"])
def test_released_rules_name_the_upgrade(built, line):
    (built / "workflow/rules/common.smk").write_text(line)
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


def test_a_default_storage_provider_is_refused_in_one_line(project):
    with (project / "Snakefile").open("a") as snakefile:  # the flag itself would need a plugin
        snakefile.write("type(build.host).has_default_storage = True\n")
    assert "leave out --default-storage-provider" in project.run(fails=True)
