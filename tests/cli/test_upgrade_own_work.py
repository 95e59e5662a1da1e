"""What an upgrade does with claims, articles and references."""

import os
import shutil
import subprocess
import sys

import pytest
from projects import ROOT

from metachaos.changes.reference import REQUIRED, write_reference
from metachaos.cli import main

CLAIMS, ARTICLE, REFERENCE = "workflow/claims", "workflow/article/article.md", "config/reference.json"


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)


def accept(root, *scenarios, digest):
    settings = dict.fromkeys(scenarios, digest)
    write_reference(root / REFERENCE, {section: {} for section in REQUIRED} | {"settings": settings})


def texts(folder):
    return {path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("*") if path.is_file()}


def upgrade(folder):
    assert main(["init", "--upgrade", str(folder)]) == 0
    once = texts(folder)
    assert main(["init", "--upgrade", str(folder)]) == 0
    assert texts(folder) == once


def ship_claims(template, text, names=("a.py", "b.py", "c.py")):
    write(template, {ARTICLE: text, **{f"{CLAIMS}/ours/{name}": text for name in names}})


@pytest.fixture
def folder(template, tmp_path):
    """A project of a version that shipped the paper `ours`, but no claims."""
    write(template, {"config/ours.yaml": "papers: {ours: {cited: Ours}}"})
    accept(template, "first", digest="old")
    assert main(["init", str(tmp_path / "mine")]) == 0
    accept(template, "first", digest="new")
    ship_claims(template, "one")
    return tmp_path / "mine"


def test_edited_deleted_and_own_claims_stand(template, folder):
    upgrade(folder)
    write(folder, {f"{CLAIMS}/ours/a.py": "mine", f"{CLAIMS}/ours/d.py": "mine", ARTICLE: "mine"})
    (folder / CLAIMS / "ours/b.py").unlink()
    ship_claims(template, "two", ["a.py", "b.py", "c.py", "d.py", "e.py"])
    upgrade(folder)
    assert texts(folder / CLAIMS / "ours") == {"a.py": "mine", "c.py": "two", "d.py": "mine", "e.py": "two"}
    assert (folder / ARTICLE).read_text() == "mine"


@pytest.mark.parametrize("own", ["ours.py", "ours/a.py", "ours/other.py"])
def test_own_claims_for_our_paper_get_none_of_ours_beside_them(template, folder, capsys, own):
    write(folder, {f"{CLAIMS}/{own}": "mine", ARTICLE: "mine"})
    upgrade(folder)
    ship_claims(template, "two", ["later.py"])
    upgrade(folder)
    assert (texts(folder / CLAIMS), (folder / ARTICLE).read_text()) == ({own: "mine"}, "mine")
    assert f"Left out new claims of ours, since you have {CLAIMS}/{own}" in capsys.readouterr().out


@pytest.mark.parametrize("own", [{}, {"ours.py": "mine"}])
def test_deleted_claims_get_no_new_file(template, folder, own):
    upgrade(folder)
    shutil.rmtree(folder / CLAIMS / "ours")
    (folder / ARTICLE).unlink()
    write(folder / CLAIMS, own)
    ship_claims(template, "two", ["later.py"])
    upgrade(folder)
    assert texts(folder / CLAIMS) == own
    assert not (folder / ARTICLE).exists()


def test_an_own_file_with_the_name_of_a_new_one_is_not_merged(template, folder):
    write(folder, {"examples/new.YAML": "scenarios: {mine: {}}"})
    write(template, {"examples/new.YAML": "scenarios: {ours: {}}"})
    upgrade(folder)
    assert (folder / "examples/new.YAML").read_text() == "scenarios: {mine: {}}"


def test_a_project_without_our_papers_gets_nothing_of_them(folder):
    (folder / "config/ours.yaml").unlink()
    (folder / REFERENCE).unlink()
    upgrade(folder)
    assert [name for name in (CLAIMS, ARTICLE, REFERENCE) if (folder / name).exists()] == []


@pytest.mark.parametrize(
    ("scenarios", "deletes_paper", "is_kept"),
    [(["first"], False, False), (["first", "own"], False, True), (["first"], True, True)],
)
def test_a_reference_is_kept_if_ours_cannot_stand_for_it(folder, scenarios, deletes_paper, is_kept):
    accept(folder, *scenarios, digest="mine")
    if deletes_paper:
        (folder / "config/ours.yaml").unlink()
    upgrade(folder)
    assert ("mine" in (folder / REFERENCE).read_text()) == is_kept


def test_an_empty_project_gets_only_the_rules(template, tmp_path):
    folder = tmp_path / "empty"
    assert main(["init", "--empty", str(folder)]) == 0
    for name in ("config/example.yaml", f"{CLAIMS}/example.py", "README.md"):
        (folder / name).unlink()
    write(folder, {REFERENCE: "mine"})
    before = texts(folder)
    ship_claims(template, "one")
    write(template, {"workflow/rules/draw.smk": "new"})
    upgrade(folder)
    changed = {name for name, _ in texts(folder).items() ^ before.items()}
    assert changed == {"workflow/rules/draw.smk", ".metachaos-manifest.json"}


def test_an_upgrade_does_not_make_a_project_empty(folder, capsys):
    assert main(["init", "--upgrade", "--empty", str(folder)]) == 1
    assert "drop --empty" in capsys.readouterr().err


@pytest.mark.parametrize("release", ["538ae77", "a73e82c"])
def test_a_folder_of_a_release_builds_after_its_upgrade(tmp_path, release):
    archive = subprocess.run(["git", "archive", release], cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("the release is not in this copy's history")
    subprocess.run(["tar", "-x"], cwd=tmp_path, input=archive.stdout, check=True)
    folder, old = tmp_path / "mine", os.environ | {"PYTHONPATH": str(tmp_path / "src")}
    subprocess.run([sys.executable, "-m", "metachaos", "init", folder], env=old, check=True)
    for name in ("doebeli1994", "doebeli1995", "doebeli_ruxton1997", "extensions"):
        (folder / f"config/{name}.yaml").unlink()
    snakefile = (folder / "Snakefile").read_text() + "# Mine.\n"
    (folder / "Snakefile").write_text(snakefile)

    def dry_run():
        command = [sys.executable, "-m", "snakemake", "--cores", "1", "--dry-run"]
        return subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)

    assert "metachaos init --upgrade" in dry_run().stdout
    upgrade(folder)
    assert (folder / "Snakefile").read_text() == snakefile
    assert [path.name for path in (folder / CLAIMS).glob("[!_]*")] == ["doebeli1993"]
    assert (folder / ARTICLE).exists()
    done = dry_run()
    assert done.returncode == 0, done.stdout
    assert "results/claims/doebeli1993.parquet" in done.stdout
