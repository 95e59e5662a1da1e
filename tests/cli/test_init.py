import subprocess
import tomllib

from projects import ROOT

from metachaos.cli import main
from metachaos.cli.template import PARTS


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
