import os
import shutil
from itertools import count

import pytest
import yaml

from metachaos.cli import main, upgrade
from metachaos.cli import template as template_module
from metachaos.cli.template import MANIFEST, Manifest
from metachaos.project.project import config_documents, load_project, template_folder

PAPER = "config/paper.yaml"
FOURTH = "  fourth: {like: third, generations: 400}\n\nfigures:"


@pytest.fixture
def folder(template, tmp_path):
    assert main(["init", str(tmp_path / "mine")]) == 0
    return tmp_path / "mine"


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def delete_third(path):
    text = path.read_text()
    path.write_text(text[: text.index("  # The third")] + text[text.index("figures:") :])


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def upgraded(folder):
    """The project after an upgrade, which a second upgrade must leave as it is."""
    assert main(["init", "--upgrade", str(folder)]) == 0
    once = contents(folder)
    assert main(["init", "--upgrade", str(folder)]) == 0
    assert contents(folder) == once
    return load_project(config_documents(folder / "config"))


def release(template):
    """Turn the template into a later version."""
    (template / "workflow/rules/retired.smk").unlink()
    (template / "workflow/Snakefile").write_text("rule all:\n")
    for name in ("Snakefile", "workflow/rules/draw.smk", "config/reference.json", "config/README.md"):
        edit(template / name, "\n", "\n\n")
    edit(template / PAPER, "generations: 100", "generations: 111")
    edit(template / PAPER, "figures:", FOURTH)
    edit(template / PAPER, "title: One", "title: Better")
    edit(template / "profiles/slurm/config.yaml", "jobs: 100", "jobs: 50\nretries: 2")


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_an_unedited_folder_becomes_a_new_one(template, folder, tmp_path, line_end):
    for name, content in contents(folder).items():
        (folder / name).write_bytes(content.replace(b"\n", line_end))
    release(template)
    upgraded(folder)
    main(["init", str(tmp_path / "new")])
    assert contents(folder) == contents(tmp_path / "new")


def test_a_folder_without_a_manifest_is_compared_with_the_first_release(template, folder, tmp_path, monkeypatch):
    monkeypatch.setattr(upgrade, "FIRST_RELEASE", (folder / MANIFEST).rename(tmp_path / "first.json"))
    (folder / "profiles/slurm/try-locally").chmod(0o644)
    edit(folder / PAPER, "r: 2.3", "r: 3")
    release(template)
    scenarios = upgraded(folder).scenarios
    assert (scenarios["first"].generations, scenarios["fourth"]["growth.r"]) == (111, 3)
    assert os.access(folder / "profiles/slurm/try-locally", os.X_OK)


def test_the_first_release_is_recorded_with_the_digests_of_today():
    """If digests were computed in another way, every released file and entry would pass for edited."""
    profile = b"""\
# Snakemake reads this file on every run.
rerun-incomplete: true  # go on after Ctrl-C without being asked
scheduler: greedy  # the default solver costs more time than it saves on jobs this short
show-failed-logs: true
"""
    name, first = "profiles/default/config.yaml", Manifest.read(upgrade.FIRST_RELEASE)
    assert first.shipped(name, profile)
    assert first.entries[name] == Manifest.of({name: profile}).entries[name]


def test_edited_added_and_deleted_entries_stand_beside_our_changes(template, folder, capsys):
    edit(folder / PAPER, "generations: 200", "generations: 222  # mine")
    edit(folder / PAPER, "title: One", "title: Mine")
    delete_third(folder / PAPER)
    edit(folder / PAPER, "figures:", "  # My own.\n  own: {like: first, initial: 0.9}\nfigures:")
    before = (folder / PAPER).read_bytes()
    release(template)
    edit(template / PAPER, "like: third", "like: second")
    edit(template / PAPER, "r: 2.1", "r: 2.2")
    project = upgraded(folder)
    assert {name: (one.generations, one["growth.r"]) for name, one in project.scenarios.items()} == {
        "first": (111, 2.2),
        "second": (222, 2.1),  # an edited entry keeps all its values, also those that came from an anchor
        "fourth": (400, 2.1),
        "own": (111, 2.2),
    }
    assert project.figures["one"].title == "Mine"
    assert all(comment in (folder / PAPER).read_text() for comment in ("# A paper.", "# mine", "# My own."))
    assert contents(folder / "before-upgrade") == {f"1/{PAPER}": before}
    assert "figures.one: ours has changed too, but your edit stands" in capsys.readouterr().out


def test_edits_outlast_a_second_release(template, folder):
    edit(folder / PAPER, "r: 2.3", "r: 3")
    release(template)
    upgraded(folder)
    edit(template / PAPER, "generations: 111", "generations: 112")
    edit(template / PAPER, FOURTH, "figures:")
    scenarios = upgraded(folder).scenarios
    assert (scenarios["first"].generations, scenarios["third"]["growth.r"]) == (112, 3)
    assert "fourth" not in scenarios
    assert sorted(contents(folder / "before-upgrade")) == [f"1/{PAPER}", f"2/{PAPER}"]


def test_a_profile_keeps_its_edits(template, folder):
    profile = folder / "profiles/slurm/config.yaml"
    edit(profile, "# slurm_account: x", "slurm_account: ecology")
    release(template)
    upgraded(folder)
    resources = {"mem_mb": 1000, "slurm_account": "ecology"}
    assert yaml.safe_load(profile.read_text()) == {"jobs": 50, "retries": 2, "default-resources": resources}


def test_edited_rules_and_reference_are_saved_and_replaced_and_other_files_kept(template, folder, capsys):
    replaced = ["workflow/rules/draw.smk", "config/reference.json"]
    kept = ["Snakefile", "config/README.md", "workflow/rules/retired.smk", "workflow/rules/own.smk"]
    for name in replaced + kept:
        (folder / name).write_text("mine")
    (folder / "profiles/slurm/config.yaml").unlink()
    release(template)
    upgraded(folder)
    assert all((folder / name).read_text() == (template / name).read_text() for name in replaced)
    assert all((folder / name).read_text() == "mine" for name in kept)
    assert contents(folder / "before-upgrade/1") == dict.fromkeys(replaced, b"mine")
    assert not (folder / "profiles/slurm/config.yaml").exists()
    assert f"Saved your config/reference.json as {folder}/before-upgrade/1/config" in capsys.readouterr().out


def test_a_new_entry_that_needs_a_deleted_one_is_left_out(template, folder, capsys):
    delete_third(folder / PAPER)
    release(template)
    assert list(upgraded(folder).scenarios) == ["first", "second"]
    assert "scenarios.fourth: our change is left out" in capsys.readouterr().out


def test_a_new_entry_yields_to_one_of_the_same_name_in_another_file(template, folder):
    (folder / "config/own.yaml").write_text("scenarios: {fourth: {like: first, generations: 7}}")
    release(template)
    scenarios = upgraded(folder).scenarios
    assert (scenarios["fourth"].generations, scenarios["first"].generations) == (7, 111)


def test_a_retired_entry_stays_while_it_is_used(template, folder):
    (folder / "config/own.yaml").write_text("scenarios: {own: {like: third}}")
    delete_third(template / PAPER)
    assert upgraded(folder).scenarios["own"].generations == 300


def test_an_upgrade_interrupted_at_any_write_is_finished_by_the_next(template, folder, tmp_path, monkeypatch):
    edit(folder / PAPER, "r: 2.3", "r: 3")
    (folder / "workflow/rules/draw.smk").write_text("mine")
    edits = {(folder / name).read_bytes() for name in (PAPER, "workflow/rules/draw.smk")}
    release(template)
    whole = shutil.copytree(folder, tmp_path / "whole")
    upgraded(whole)
    shutil.rmtree(whole / "before-upgrade")
    replacing = template_module.replacing
    for allowed in count():
        copy, writes = shutil.copytree(folder, tmp_path / str(allowed)), count()

        def interrupting(path, writes=writes, allowed=allowed):
            if next(writes) == allowed:
                raise KeyboardInterrupt
            return replacing(path)

        monkeypatch.setattr(template_module, "replacing", interrupting)
        if main(["init", "--upgrade", str(copy)]) == 0:
            break
        assert main(["init", "--upgrade", str(copy)]) == 0
        assert set(contents(copy / "before-upgrade").values()) == edits
        shutil.rmtree(copy / "before-upgrade")
        assert contents(copy) == contents(whole)
    assert allowed > 5


@pytest.mark.parametrize(("name", "message"), [(PAPER, "paper.yaml, line 2: is not valid YAML"), (MANIFEST, "damaged")])
def test_a_file_that_cannot_be_read_stops_the_upgrade_before_any_change(template, folder, capsys, name, message):
    (folder / name).write_text("scenarios: {\n")
    before = contents(folder)
    release(template)
    assert main(["init", "--upgrade", str(folder)]) == 1
    assert message in capsys.readouterr().err
    assert contents(folder) == before


def test_a_fault_in_an_edit_is_named_after_the_upgrade(template, folder, capsys):
    edit(folder / PAPER, "r: 2.3", "rr: 2.3")
    release(template)
    edit(template / PAPER, "like: third", "like: second")
    assert main(["init", "--upgrade", str(folder)]) == 1
    assert "will not build until this is mended" in capsys.readouterr().err
    assert (folder / "workflow/Snakefile").exists()


def test_other_folders_are_refused(tmp_path, capsys):
    (tmp_path / "Snakefile").write_text("another workflow")
    assert main(["init", "--upgrade", str(tmp_path)]) == 1
    assert "was not written by `metachaos init`" in capsys.readouterr().err
    assert list(contents(tmp_path)) == ["Snakefile"]
    assert main(["init", "--upgrade", str(template_folder())]) == 1
    assert "the package's own copy" in capsys.readouterr().err
