"""Exactly what depends on an edit reruns, and the outcome is that of a clean build."""

import io
import os
import re
import shutil

import pandas as pd
import pytest
from PIL import Image
from projects import PAGES, PAIR, SMALL, Project, dates, flip_a_bit

from metachaos import load, read, simulate
from metachaos.cli import main


def test_a_build_is_brief_names_the_report_and_keeps_logs(original):
    lines = original.output.splitlines()
    assert lines[-1] == "The report is results/report.html"
    assert len(lines) < 30
    assert "simulate took" in (original / "results/logs/simulate/pair.log").read_text()


def test_a_copy_with_any_dates_and_the_same_values_has_nothing_to_do(built):
    built.edit(SMALL, "d1: 0.04, d2: 0.3}", "d2: 3e-1, d1: '0.04'}  # the same values")
    shutil.rmtree(built / ".snakemake")
    for path in built.folder.rglob("measurements.parquet"):
        os.utime(path, (2e9, 2e9))
    assert built.jobs() == set()
    assert built.output.strip().endswith("The report is results/report.html")


def test_a_dry_run_shows_the_new_value_and_writes_nothing_and_the_build_reruns_what_depends_on_it(built):
    built.edit(SMALL, "d1: 0.04, d2: 0.3", "d1: 0.3, d2: 0.04")  # two values swap
    before = dates(built.folder)
    assert "pair: dispersal.d1 changed from 0.04 to 0.3" in built.run("--dry-run")
    assert {name for name, _ in dates(built.folder).items() - before.items()} <= {".snakemake/iocache/latest.pkl"}
    assert built.jobs() == PAIR | PAGES


@pytest.mark.slow
def test_editing_a_data_file_reruns_what_uses_the_numbers_that_changed(built):
    growth = "{formula: exp(2 - N + T), T: {by_generation: {file: climate.csv, column: temp}, then: repeat}}"
    network = "{kind: network, weights: [[0, 2], [1, 1]]}"
    (built / "config/driven.yaml").write_text(
        f"scenarios:\n  driven:\n    model: {{patches: 2, growth: {growth}, dispersal: {network}}}\n"
        "    initial: [1, 2]\n    generations: 50\n    sweep: {dispersal.d: [0.1, 0.2, 0.3]}\n    shards: 2\n"
    )
    (built / "config/climate.csv").write_text("temp,rain\n0.5,1\n-0.25,2\n")
    built.run()
    (built / "config/climate.csv").write_text("Temp;rain\r\n0,5;7\r\n-0,25;2\r\n")
    assert built.jobs() == set()
    (built / "config/climate.csv").write_text("temp,rain\n0.5,1\n-0.75,2\n")
    jobs = built.jobs() - PAGES
    assert jobs and all("driven" in job for job in jobs)
    in_one_piece = simulate(load("driven", built / "config/driven.yaml"))
    assert read(built / "results/driven").trajectory.equals(in_one_piece.trajectory)


def test_what_was_overwritten_or_damaged_is_rebuilt(built, clean_build):
    (built / "mine.yaml").write_text("scenarios:\n  single: {like: doebeli1995_fig3a}\n")
    main(["run", str(built / "mine.yaml"), "--out", str(built / "results")])
    flip_a_bit(built / "results/studies/starts.parquet")
    assert built.jobs() >= {"simulate/single", "study/starts"}
    assert built.outputs() == clean_build


@pytest.mark.slow
def test_labels_and_captions(built, clean_build):
    built.edit(SMALL, "A label", "Another label")
    assert built.jobs("figures") == {"draw/paper/fig1"}
    assert built.outputs()["figures/paper/fig1.png"] != clean_build["figures/paper/fig1.png"]
    built.edit(SMALL, "Another label", "A label")
    assert built.jobs() == {"draw/paper/fig1", "report", "changes"}
    assert built.outputs() == clean_build
    built.edit(SMALL, "A caption", "Another caption")
    assert built.jobs() == {"report"}
    assert built.jobs("all", "--forcerun", "study") == {"study/starts", "draw/paper/fig1"} | PAGES


@pytest.mark.slow
def test_a_fresh_clone_does_not_hide_an_edit_and_keeps_a_picture_with_the_same_pixels(built, clean_build):
    built.edit(SMALL, "d1: 0.04", "d1: 0.05")
    built.run()
    built.edit(SMALL, "d1: 0.05", "d1: 0.04")
    for folder in (".snakemake", "results"):  # what git does not track
        shutil.rmtree(built / folder)
    Image.open(io.BytesIO(clean_build["figures/paper/fig2.png"])).save(
        built / "figures/paper/fig2.png", compress_level=1
    )
    recompressed = (built / "figures/paper/fig2.png").read_bytes()
    built.run()
    assert built.outputs()["figures/paper/fig1.png"] == clean_build["figures/paper/fig1.png"]
    assert built.outputs()["figures/paper/fig2.png"] == recompressed != clean_build["figures/paper/fig2.png"]


@pytest.mark.slow
def test_tables_from_elsewhere_are_adopted_and_touch_cannot_hide_an_edit(built, tmp_path):
    built.edit(SMALL, "points: 101", "points: 51")
    built.run("--touch")
    assert "sweep.growth.r.points changed from 101 to 51" in built.run("--dry-run")
    main(["run", str(built / SMALL), "--only", "single", "--out", str(tmp_path / "cluster")])
    for table in ("summary", "trajectory", "measurements"):
        shutil.copy(tmp_path / f"cluster/single/{table}.parquet", built / "results/single")
    assert built.jobs() == {"draw/paper/fig2"} | PAGES


@pytest.mark.slow
def test_a_default_figure_goes_with_the_tables_that_it_showed(built):
    (built / "config/own.yaml").write_text("scenarios: {own: {like: single}}")
    built.run()
    folder = built / "results/own"
    assert (folder / "figure.png").exists()
    built.edit("config/own.yaml", "single}}", "single, seed: 3}}\nfigures: {own: {panels: {a: PANEL}}}")
    built.edit("config/own.yaml", "PANEL", f"{{kind: exponent, scenario: {folder.name}}}")
    built.run()
    assert {path.suffix for path in folder.iterdir()} == {".parquet"}


@pytest.mark.slow
def test_edits_to_the_code(built):
    built.use_own_source()
    before = pd.read_parquet(built / "results/pair/trajectory.parquet")
    portable = "src/metachaos/tracer/portable.py"

    built.edit(portable, "\ndef exp(", "\n# A comment\ndef exp(")
    built.edit("src/metachaos/model/growth.py", ':\n    """', ':\n    """Reworded. ')
    built.edit("src/metachaos/workflow/console.py", "_PAUSE = 3.0", "_PAUSE = 4.0")
    assert built.jobs("figures") == set()

    built.edit("src/metachaos/figures/style.py", "#222222", "#000000")
    assert built.jobs("figures") == {"draw/paper/fig1", "draw/paper/fig2"}

    # A callee of the compiled code, in another file, with a date that looks older.
    built.environment["METACHAOS_CACHE"] = str(built / "cache")
    built.edit(portable, "fma(rest, scale, scale)", "fma(rest, scale, scale) * 1.01")
    os.utime(built / portable, (0, 0))
    assert built.jobs("figures") >= PAIR | {"simulate/single"}
    assert pd.read_parquet(built / "results/pair/trajectory.parquet")["total"][1] < 0.999 * before["total"][1]

    (built / "src/metachaos/forgotten.py").write_text("LIMIT = 1\n")
    assert "rule simulate:" in built.run("figures", "--dry-run")


@pytest.mark.slow
def test_the_order_of_a_formulas_parameters_reaches_no_output(built, tmp_path):
    own = "scenarios: {own: {model: {growth: {formula: r * (1 - N / K), %s}}, initial: 0.3, generations: 50}}"
    other = Project(tmp_path / "other", like=built)
    for project, parameters in ((built, "r: 3, K: 2"), (other, "K: 2, r: 3")):
        (project / "config/own.yaml").write_text(own % parameters)
        project.run()
    assert built.outputs() == other.outputs()


@pytest.mark.slow
def test_a_build_that_stops_early_names_no_stale_page(built):
    built.edit(SMALL, "d1: 0.04", "d1: 0.05")
    assert not re.search("report.html|changes.html", built.run("--until", "summarise"))


@pytest.mark.slow
def test_what_snakemake_cannot_do_is_refused_in_one_line(built):
    (built / "config/own.yaml").write_text("scenarios: {N0_100000000000000000000000: {like: single}}")
    assert "ends in 20 repeats" in built.run(fails=True)
