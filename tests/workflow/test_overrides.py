"""Every way of passing settings through Snakemake is applied or refused."""

import json

import pytest
from projects import PAGES, PAIR, SMALL

pytestmark = pytest.mark.slow

LONGER = "scenarios:\n  pair: {generations: 0400}\n"
SHOWN = "pair: generations changed from 300 to 400"


def test_a_configfile_overrides_and_adds(built, clean_build):
    (built / "mine.yaml").write_text(
        "scenarios:\n  pair: {model: {dispersal: {d1: 1e-3}}}\n  own: {like: single, seed: 7, title: '$a$ <i> $(b)'}\n",
        encoding="utf-8-sig",
        newline="\r\n",
    )
    own = {"simulate/own", "summarise/own", "draw_default/own"}
    assert built.jobs("--configfile", "mine.yaml") == PAIR | own | PAGES
    assert (built / "results/own/figure.png").exists()
    assert built.jobs("--configfile", "mine.yaml") == set()
    assert built.jobs() == PAIR | PAGES
    assert built.outputs().items() >= clean_build.items()


def test_the_customary_file(built):
    (built / "config/config.yaml").write_text(LONGER)
    assert SHOWN in built.run("-n")


def test_a_pipe(built):
    given = json.dumps({"scenarios": {"pair": {"generations": 400}}})
    assert SHOWN in built.run("-n", "--configfile", "/dev/stdin", given=given)


def test_null_on_the_command_line(built):
    output = built.run("-n", "--config", "scenarios={pair: {generations: 0400, model: {dispersal: null}}}")
    assert SHOWN in output
    assert "dispersal.kind changed from 'exchange' to 'none'" in output


def test_the_configfile_of_a_snakefile_that_includes_ours(built):
    (built / "mine.yaml").write_text(f"{LONGER}samples: [a, b]\n")
    (built / "outer.smk").write_text('configfile: "mine.yaml"\ninclude: "Snakefile"\n')
    assert SHOWN in built.run("-n", "all", "-s", "outer.smk")
    (built / "outer.smk").write_text('include: "Snakefile"\nconfigfile: "mine.yaml"\n')
    assert "put `configfile:` first" in built.run("-n", "all", "-s", "outer.smk", fails=True)


def test_bad_input_stops_before_any_job(project):
    (project / "mine.yaml").write_text("scenarios:\n  pair:\n    seed: 1\n    seed: 2\n")
    output = project.run("--configfile", "mine.yaml", fails=True)
    assert "mine.yaml, line 4: scenarios.pair.seed: is given twice" in output
    assert "Traceback" not in output

    assert "senarios: unknown key; did you mean 'scenarios'" in project.run("--config", "senarios={}", fails=True)

    project.edit(SMALL, "d1: 0.04", "dl: 0.04")
    output = project.run(fails=True)
    assert "small.yaml, line 6: scenarios.pair.model.dispersal.dl: unknown key; did you mean" in output
    assert "Traceback" not in output
    assert not (project / "results").exists()
