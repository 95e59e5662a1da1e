import json
import os
import pty
import subprocess
import sys

import pandas as pd
import pyarrow.parquet as pq
import pytest
from PIL import Image

import metachaos
from metachaos.cli import main

OWN = """\
scenarios:
  theta:
    model:
      growth: {formula: "exp(r * (1 - (N / K)**theta))", r: 1.5, K: 3, theta: 1.2}
    initial: 0.3
    transient: 500
    generations: 100
  doebeli1995_fig3a: {model: {dispersal: {d2: 0.85}}}
"""


@pytest.fixture
def own(tmp_path):
    (tmp_path / "own.yaml").write_text(OWN)
    return str(tmp_path / "own.yaml")


def test_run_writes_tables_and_figures_and_says_what_it_found(own, tmp_path, capsys):
    assert main(["run", own, "--out", str(tmp_path / "[bold]out")]) == 0
    folder = tmp_path / "[bold]out/theta"
    assert pd.read_parquet(folder / "trajectory.parquet").iloc[-1].tolist() == pytest.approx([0, 599, 3, 3])
    assert Image.open(folder / "figure.png").width > 1000
    row = next(line for line in capsys.readouterr().out.splitlines() if line.startswith("theta"))
    assert row.split()[2:4] == ["equilibrium", "-0.2231"]  # ln |1 - r theta|
    assert str(folder) in row
    stamp = json.loads(pq.read_schema(folder / "summary.parquet").metadata[b"metachaos"])
    assert (stamp["format_version"], stamp["scenario"]["model"]["growth"]["K"]) == (1, 3)
    assert metachaos.read(tmp_path / "[bold]out/doebeli1995_fig3a").scenario["dispersal"]["d1"] == 0.4


def test_a_terminal_gets_a_progress_bar_and_a_pipe_does_not(own, tmp_path):
    command = [sys.executable, "-m", "metachaos", "run", own, "--only", "theta", "--out", tmp_path]
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""
    reader, terminal = pty.openpty()
    with subprocess.Popen(
        command, stdout=subprocess.DEVNULL, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ) as process:
        shown = b""
        while b"%" not in shown and process.poll() is None:
            shown += os.read(reader, 4096)
        process.kill()
    assert b"theta" in shown


def test_show_prints_a_file_that_means_the_same(tmp_path, capsys):
    for name in ("doebeli1995_fig5", "doebeli_ruxton1997_fig3b"):
        main(["show", name])
        (tmp_path / "shown.yaml").write_text(capsys.readouterr().out)
        assert metachaos.load(name, tmp_path / "shown.yaml").data() == metachaos.load(name).data()


def test_list_and_validate(own, capsys):
    assert main(["list"]) == main(["validate", own]) == 0
    output = capsys.readouterr().out
    assert "doebeli1994_fig2c" in output
    assert "is valid: 2 scenario(s)" in output


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["show", "doebeli1995_fig2"], "did you mean"), (["validate", "absent.yaml"], "absent.yaml: cannot be read")],
)
def test_errors_are_one_line(arguments, message, capsys):
    assert main(arguments) == 1
    assert message in capsys.readouterr().err


def test_a_control_with_no_equilibrium_to_aim_at_is_blamed_on_its_line(tmp_path, capsys):
    control = "      control: {kind: fecundity, rule: two_sided, multiplier: 0}\n    initial"
    (tmp_path / "own.yaml").write_text(OWN.replace("exp(r * ", "0.01 * exp(r * ").replace("    initial", control))
    assert main(["run", str(tmp_path / "own.yaml"), "--only", "theta", "--out", str(tmp_path)]) == 1
    assert "own.yaml, line 5: scenarios.theta.model.control: needs a positive equilibrium" in capsys.readouterr().err


def test_validate_reports_every_bad_file(own, tmp_path, capsys):
    (tmp_path / "typo.yaml").write_text(OWN.replace("transient", "transeint"))
    assert main(["validate", str(tmp_path / "typo.yaml"), own, "absent.yaml"]) == 1
    output, errors = capsys.readouterr()
    assert "own.yaml is valid" in output
    heading, typo, absent = errors.splitlines()
    assert heading == "Error: 2 of 3 files are not valid"
    assert "typo.yaml, line 6" in typo
    assert absent.startswith("absent.yaml: cannot be read")
