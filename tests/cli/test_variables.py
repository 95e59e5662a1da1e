"""`metachaos run` on models with `next`."""

import pandas as pd
import pytest

from metachaos.cli import main

LATTICE = """\
scenarios:
  grid:
    model:
      patches: 9
      growth:
        next: {H: H * exp(r * (1 - H) - P), P: 3 * H * (1 - exp(-P))}
        r: 1
      dispersal: {kind: neighbours, shape: [3, 3], d: 0.1}
    initial: {uniform: [0.1, 1]}
    generations: 50
    SETTING
figures:
  mine:
    panels:
      a: {scenario: grid, PANEL}
"""


def run(folder, setting="", panel="kind: phase"):
    (folder / "mine.yaml").write_text(LATTICE.replace("SETTING", setting).replace("PANEL", panel))
    return main(["run", str(folder / "mine.yaml"), "--out", str(folder)])


def test_a_snapshot_has_its_generation_stored(tmp_path, monkeypatch):
    monkeypatch.setattr("metachaos.scenario.definition.DEFAULT_DENSITIES", 0)  # as if the lattice were large
    assert run(tmp_path, panel="kind: snapshot, generation: 10") == 0
    stored = pd.read_parquet(tmp_path / "grid/trajectory.parquet").dropna()
    assert stored["generation"].min() == 10
    assert (tmp_path / "figures/mine.png").exists()


def test_run_says_what_else_it_measured(tmp_path, capsys):
    assert run(tmp_path, "measure: {synchrony: true, invader: [P]}") == 0
    said = " ".join(capsys.readouterr().out.split())
    for measured in ("mean H", "mean P", "invasion fitness", "synchrony"):
        assert measured in said


@pytest.mark.parametrize(
    ("setting", "panel", "key", "fix"),
    [
        ("", "kind: phase, y: p", "y", "did you mean 'P'"),
        ("", "kind: cobweb", "kind", "use a 'phase' panel"),
        ("", "kind: snapshot, generation: 50", "generation", "raise its generations to 51"),
        ("store: {densities: 5}", "kind: snapshot, generation: 10", "generation", "raise it to 40"),
    ],
)
def test_a_bad_panel_is_refused_with_its_file_key_and_fix(setting, panel, key, fix, tmp_path, capsys):
    assert run(tmp_path, setting, panel) == 1
    said = " ".join(capsys.readouterr().err.split())
    for part in ("mine.yaml", f"figures.mine.panels.a.{key}:", fix):
        assert part in said
    assert not (tmp_path / "grid").exists()
