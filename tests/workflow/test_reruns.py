"""Exactly what depends on an edit reruns, and the outcome is that of a clean build."""

import os
import shutil

import pandas as pd

SMALL = "config/small.yaml"
PAIR = {"simulate/pair", "summarise/pair", "draw/paper/fig1"}
PAGES = {"statistics", "report"}


def test_edits_to_the_config(project, clean_build):
    project.run()
    assert "Nothing to be done" in project.run()

    project.edit(SMALL, "d1: 0.04, d2: 0.3}", "d2: 3e-1, d1: '0.04'}  # the same values")
    for path in project.folder.rglob("*.*ml"):
        path.touch()
    (project / "Snakefile").touch()
    assert project.jobs() == set()

    project.edit(SMALL, "d2: 3e-1, d1: '0.04'", "d1: 0.3, d2: 0.04")  # two values swap
    assert project.jobs() == PAIR | PAGES
    assert project.outputs()["figures/paper/fig1.png"] != clean_build["figures/paper/fig1.png"]

    project.edit(SMALL, "A label", "Another label")
    assert project.jobs("figures") == {"draw/paper/fig1"}

    project.edit(SMALL, "d1: 0.3, d2: 0.04", "d1: 0.04, d2: 0.3")
    project.edit(SMALL, "Another label", "A label")
    assert project.jobs() == PAIR | PAGES
    assert project.outputs() == clean_build

    project.edit(SMALL, "A caption", "Another caption")
    assert project.jobs() == {"report"}


def test_a_configfile_overrides_and_adds(project, clean_build):
    project.run()
    (project / "mine.yaml").write_text(
        "scenarios:\n  pair: {model: {dispersal: {d1: 1e-3}}}\n  own: {like: single, seed: 7, title: '$a$ <i> $(b)'}\n",
        encoding="utf-8-sig",
        newline="\r\n",
    )
    own = {"simulate/own", "summarise/own", "draw_default/own"}
    assert project.jobs("--configfile", "mine.yaml") == PAIR | own | PAGES
    assert (project / "results/own/figure.png").exists()
    assert project.jobs("--configfile", "mine.yaml") == set()
    assert project.jobs() == PAIR | PAGES
    assert project.outputs().items() >= clean_build.items()


def test_lost_records_and_a_fresh_clone_do_not_hide_an_edit(project, clean_build):
    project.edit(SMALL, "d1: 0.04", "d1: 0.05")
    project.run()
    project.edit(SMALL, "d1: 0.05", "d1: 0.04")
    for folder in (".snakemake", "results"):  # what git does not track
        shutil.rmtree(project / folder)
    project.run()
    assert project.outputs() == clean_build

    for d1 in ("0.05", "0.04"):  # back to settings that were built before
        project.edit(SMALL, "d1: 0.04" if d1 == "0.05" else "d1: 0.05", f"d1: {d1}")
        shutil.rmtree(project / ".snakemake/metadata")
        assert project.jobs() >= PAIR
    assert project.outputs() == clean_build


def test_edits_to_the_code(project):
    project.use_own_source()
    project.environment["METACHAOS_CACHE"] = str(project / "cache")
    project.run("figures")
    before = pd.read_parquet(project / "results/pair/trajectory.parquet")

    project.edit("src/metachaos/tracer/portable.py", "\ndef exp(", "\n# A comment\ndef exp(")
    assert project.jobs("figures") == set()

    project.edit("src/metachaos/figures/style.py", "#222222", "#000000")
    assert project.jobs("figures") == {"draw/paper/fig1", "draw/paper/fig2"}

    # A callee of the compiled code, in another file, with a date that looks older.
    project.edit("src/metachaos/tracer/portable.py", "first, first) * second", "first, first) * second * 1.01")
    os.utime(project / "src/metachaos/tracer/portable.py", (0, 0))
    assert project.jobs("figures") >= PAIR | {"compile", "simulate/single"}
    assert pd.read_parquet(project / "results/pair/trajectory.parquet")["total"][1] < 0.999 * before["total"][1]


def test_another_working_directory(project, clean_build, tmp_path):
    arguments = ("--snakefile", project / "Snakefile", "--directory", tmp_path / "else where")
    project.run(*arguments, cwd=tmp_path)
    assert project.outputs(tmp_path / "else where") == clean_build
    assert project.jobs(*arguments, cwd=tmp_path) == set()
    project.edit(SMALL, "d1: 0.04", "d1: 0.05")
    assert project.jobs(*arguments, cwd=tmp_path) == PAIR | PAGES


def test_use_as_a_module(project, clean_build, tmp_path):
    def importing(d1):
        (tmp_path / "Snakefile").write_text(
            f"module chaos:\n    snakefile: {str(project / 'Snakefile')!r}\n    prefix: 'sub'\n"
            f"    config: { ({'scenarios': {'pair': {'model': {'dispersal': {'d1': d1}}}}}) }\n"
            "use rule * from chaos as chaos_*\n"
        )
        return project.jobs("chaos_all", cwd=tmp_path)

    assert importing(0.05) > PAIR
    assert importing(0.05) == set()
    assert importing(0.04) == PAIR | PAGES
    assert project.outputs(tmp_path / "sub") == clean_build


def test_bad_input_stops_before_any_job(project):
    (project / "mine.yaml").write_text("scenarios:\n  pair:\n    seed: 1\n    seed: 2\n")
    output = project.run("--configfile", "mine.yaml", fails=True)
    assert "mine.yaml, line 4: scenarios.pair.seed: is given twice" in output
    assert "Traceback" not in output

    project.edit(SMALL, "d1: 0.04", "dl: 0.04")
    output = project.run(fails=True)
    assert "small.yaml, line 6: scenarios.pair.model.dispersal.dl: unknown key; did you mean" in output
    assert "Traceback" not in output
    assert not (project / "results").exists()


def test_snakemakes_own_report(project):
    project.run()
    project.run("--report", "snakemake.html")
    assert "fig1.png" in (project / "snakemake.html").read_text()
