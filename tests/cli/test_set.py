"""`metachaos run --set`."""

import pytest

from metachaos import read
from metachaos.cli import main

FILE = """
scenarios:
  swept:
    model: {growth: {law: logistic, r: 2}}
    initial: 0.3
    transient: 500
    generations: 50
    sweep: {growth.r: [2, 3.5]}
  single: {like: swept, sweep: null}
studies:
  starts: {kind: ensemble, scenario: single, changes: {replicates: 2}}
figures:
  cascade: {panels: {a: {scenario: swept, kind: bifurcation}}}
  time: {panels: {a: {scenario: single, kind: series}}}
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "mine.yaml").write_text(FILE)
    return lambda *options: main(["run", str(tmp_path / "mine.yaml"), "--out", str(tmp_path / "out"), *options])


def test_it_changes_every_scenario_and_study_and_skips_a_figure_that_has_lost_its_sweep(run, tmp_path, capsys):
    import pandas as pd

    assert run("--set", "growth.r=3.2", "--set", "initial = {uniform: [0.1, 0.9]}") == 0
    for name in ("swept", "single"):
        result = read(tmp_path / "out" / name)
        assert result.summary["period"].tolist() == [2]
        assert result.scenario["initial"] == {"uniform": [0.1, 0.9]}
    assert pd.read_parquet(tmp_path / "out/studies/starts.parquet")["period"].tolist() == [2, 2]
    assert [path.name for path in (tmp_path / "out/figures").glob("*.png")] == ["time.png"]
    assert "cascade is not drawn" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("growth.r", "write it as --set growth.r=3"),
        ("growth.rr=3", "--set: scenarios.single.model.growth.rr: unknown key; did you mean 'r'"),
        ("r=3", "did you mean 'growth.r'"),
        ("growth.r=[3", "is not valid YAML"),
        ("generations=many", "generations:"),
    ],
)
def test_a_mistake_stops_it_before_anything_is_written(run, setting, message, tmp_path, capsys):
    assert run("--set", setting) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()
