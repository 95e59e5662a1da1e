import re
import subprocess
import sys
import tomllib

import pytest
import yaml
from projects import ROOT

from metachaos.changes.reference import REQUIRED, write_reference
from metachaos.cli import main
from metachaos.cli.template import CI, PARTS, STARTER
from metachaos.fingerprint import data_digest
from metachaos.project.project import read_file

OUR_PAPERS = re.compile(rb"doebeli|ruxton|four papers|its control and its evolution|transcription|language model", re.I)


def test_init_never_overwrites_an_edit(tmp_path, capsys):
    assert main(["init", str(tmp_path)]) == main(["init", str(tmp_path)]) == 0
    (tmp_path / "config/doebeli1993.yaml").write_text("mine")
    assert main(["init", str(tmp_path)]) == 1
    assert "metachaos init --upgrade" in capsys.readouterr().err
    assert (tmp_path / "config/doebeli1993.yaml").read_text() == "mine"


def test_litter_is_left_behind_but_the_catalog_file_is_not(template, tmp_path):
    (template / "workflow/__pycache__").mkdir()
    litter = ["config/.DS_Store", "config/._paper.yaml", "workflow/__pycache__/x.pyc"]
    for name in litter:
        (template / name).write_bytes(b"\0\xff\xfe")
    (template / ".snakemake-workflow-catalog.yml").write_text("report: true\n")
    assert main(["init", str(tmp_path / "mine")]) == 0
    assert [name for name in litter if (tmp_path / "mine" / name).exists()] == []
    assert (tmp_path / "mine/.snakemake-workflow-catalog.yml").read_text() == "report: true\n"


def test_a_script_can_be_run(template, tmp_path):
    main(["init", str(tmp_path / "mine")])
    assert subprocess.run([tmp_path / "mine/profiles/slurm/try-locally"]).returncode == 0
    assert not (tmp_path / "mine/Snakefile").stat().st_mode & 0o111


def test_the_wheel_holds_every_part_of_the_template():
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["hatch"]["build"]["targets"]["wheel"]
    assert wheel["force-include"] == {part: f"metachaos/template/{part}" for part in PARTS if (ROOT / part).exists()}


def test_the_claims_and_the_article_are_written(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    assert (tmp_path / "workflow/claims/doebeli1993/__init__.py").exists()
    assert (tmp_path / "workflow/article/article.md").exists()


def test_an_empty_project_builds_and_checks_without_a_word_of_our_papers(tmp_path):
    assert main(["init", "--empty", str(tmp_path)]) == 0
    for target in ("all", "accept", "check"):
        command = [sys.executable, "-m", "snakemake", "--cores", "1", target]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stderr
        assert not OUR_PAPERS.search(done.stdout + done.stderr)
    assert '"example/first-cycle": "holds"' in (tmp_path / "config/reference.json").read_text()
    assert [path for path in tmp_path.rglob("*") if path.is_file() and OUR_PAPERS.search(path.read_bytes())] == []


def test_the_reference_of_the_keys_is_printed(capsysbinary):
    assert main(["keys"]) == 0
    assert capsysbinary.readouterr().out == (ROOT / "config/README.md").read_bytes()


@pytest.mark.parametrize("flags", [[], ["--empty"]])
def test_the_files_of_a_repository_are_kept(template, tmp_path, flags):
    own = [".gitignore", "README.md", "requirements.txt", "requirements.lock", CI]
    for name in own:
        (tmp_path / "mine" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "mine" / name).write_text("mine: {")
    for command in (["init", *flags], ["init", "--upgrade", *flags]):
        assert main([*command, str(tmp_path / "mine")]) == 0
        assert {(tmp_path / "mine" / name).read_text() for name in own} == {"mine: {"}


@pytest.mark.parametrize(
    ("flags", "name"), [(["--empty"], "workflow/article/article.md"), ([], "workflow/claims/doebeli1993.py")]
)
def test_nothing_is_written_over_or_beside_own_work(tmp_path, capsys, flags, name):
    (tmp_path / name).parent.mkdir(parents=True)
    (tmp_path / name).write_text("mine")
    assert main(["init", *flags, str(tmp_path)]) == 1
    assert name in capsys.readouterr().err
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == [tmp_path / name]


@pytest.mark.parametrize("name", ["config.yaml", "Config.YAML", "config.yml"])
def test_the_overrides_of_a_checkout_are_left_behind(template, tmp_path, name):
    (template / "config" / name).write_text("scenarios: {first: {generations: 7}}")
    assert main(["init", str(tmp_path / "mine")]) == 0
    (written,) = [path for path in (tmp_path / "mine/config").iterdir() if path.stem.lower() == "config"]
    assert (written.name, yaml.safe_load(written.read_text())) == ("config.yaml", {"scenarios": {}})


def test_a_checkout_that_differs_from_its_reference_is_named(template, tmp_path, capsys):
    paper = template / "config/paper.yaml"
    settings = {name: data_digest(one.settings()) for name, one in read_file(paper).scenarios.items()}
    write_reference(template / "config/reference.json", {section: {} for section in REQUIRED} | {"settings": settings})
    main(["init", str(tmp_path / "clean")])
    assert "reference" not in capsys.readouterr().out.replace(str(tmp_path), "")
    paper.write_text(paper.read_text().replace("r: 2.3", "r: 3"))
    main(["init", str(tmp_path / "edited")])
    assert "differs from its config/reference.json in the settings of third.\n" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("line", "passes"),
    [
        ("", False),
        ("metachaos==0.2.0", False),
        ("metachaos @ git+URL@COMMIT", False),
        ("metachaos @ git+https://example.org/lab/metachaos@0a1b2c", True),
        ("./wheels/metachaos-0.2.0-py3-none-any.whl", True),
    ],
)
def test_ci_stops_unless_the_source_of_metachaos_is_named(tmp_path, line, passes):
    steps = yaml.safe_load((STARTER / "common" / CI).read_text())["jobs"]["check"]["steps"]
    guard = next(step["run"] for step in steps if "run" in step)
    (tmp_path / "requirements.txt").write_text(f"# metachaos @ git+https://example.org/old\n{line}\n")
    done = subprocess.run(["bash", "-ec", guard], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode == 0, "::error" not in done.stdout) == (passes, passes)
