"""Carried sweeps, branches, survival and curves, from a file to their panels."""

import numpy as np
import pytest
from models import logistic, scenario

import metachaos as mc

pytestmark = pytest.mark.filterwarnings("error")

FILE = """
scenarios:
  one:
    model: {growth: {formula: "exp(r * (1 - N / 10) - p * N / (1 + N * N))", r: 1.2, p: 2}}
    initial: 8
    generations: 300
  plane: {like: one, sweep: {growth.r: [1, 1.5, 2.5], growth.p: [0.1, 1, 3]}}
  other: {like: one, sweep: {growth.r: [1, 2], initial: [1, 2]}}
studies:
  loop: {kind: carry, scenario: one, parameter: growth.p, values: [2, 2.6, 3.2], back: true}
  lives: {kind: survival, scenario: other}
  edges: {kind: bifurcations, scenario: plane, guess: 9}
figures:
  mine: {panels: {a: PANEL}}
"""


@pytest.fixture
def drawn(tmp_path):
    def draw(panel):
        (tmp_path / "mine.yaml").write_text(FILE.replace("PANEL", panel))
        return mc.figure("mine", tmp_path / "mine.yaml").axes[0]

    return draw


def legend_of(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def test_a_loop_shows_both_ways_and_the_unstable_branch_between(drawn):
    axes = drawn("{kind: bifurcation, study: loop, branches: [1, 2]}")
    assert legend_of(axes) == ["Rising", "Falling", "Equilibrium", "Unstable"]
    rising, falling, *branches = (line.get_xydata() for line in axes.lines)
    assert rising[rising[:, 0] == 2.6, 1].min() > 6 > 1 > falling[falling[:, 0] == 2.6, 1].max()
    p, N = np.concatenate(branches).T
    assert pytest.approx(p * N / (1 + N * N)) == 1.2 * (1 - N / 10)
    dashed = np.concatenate([line.get_xdata() for line in axes.lines if line.get_linestyle() == "--"])
    assert (dashed.min(), dashed.max()) == pytest.approx((2.144676, 3.125238), abs=1e-3)
    assert "No cycle of period 2 was found" in [text.get_text() for text in axes.texts]


def test_the_branches_of_a_sweep_are_dashed_beyond_their_flips():
    result = mc.simulate(scenario(logistic(3), sweep={"growth.r": {"from": 2.5, "to": 3.9, "points": 8}}))
    lines = mc.plot(result, "bifurcation", branches=[1, 2, 3]).axes[0].lines
    onsets = np.array([line.get_xdata().min() for line in lines if line.get_linestyle() == "--"])
    gaps = abs(onsets[:, None] - [3, 1 + 6**0.5, 1 + 8**0.5, 3.8415])
    assert gaps.min(axis=0).max() < 0.006
    assert gaps.min(axis=1).max() < 0.006


@pytest.mark.parametrize("keys", ["", ", colour: lyapunov", ", x: growth.r, only: {regime: cycle}"])
def test_curves_lie_over_a_map_whichever_way_it_is_drawn(drawn, keys):
    axes = drawn(f"{{kind: map, scenario: plane, curves: edges{keys}}}")
    assert legend_of(axes)[-2:] == ["Flip", "Fold"]
    p, r = axes.lines[0].get_xydata().T[:: -1 if "x:" in keys else 1]
    assert r[p.argmin()] == pytest.approx(2, abs=0.05)  # Ricker's flip, with hardly any predation
    assert axes.get_xlim()[1] > 2.5  # to scale, though so few values are listed


@pytest.mark.parametrize("source", ["study: lives", "scenario: other", "study: lives, log: y"])
def test_a_survival_curve_for_each_value(drawn, source):
    axes = drawn(f"{{kind: survival, {source}}}")
    assert legend_of(axes) == ["1", "2"]
    assert axes.lines[0].get_ydata()[0] == 1
    assert (np.diff(axes.lines[0].get_ydata()) <= 0).all()


@pytest.mark.parametrize(
    ("panel", "fix"),
    [
        ("{kind: bifurcation, study: lives}", r"a\.study: .* name one of the kind 'carry'"),
        ("{kind: bifurcation, study: loop, variable: P}", "loop has no 'P'"),
        ("{kind: bifurcation, scenario: plane, branches: [1]}", r"a\.branches: growth.r varies too"),
        ("{kind: survival, scenario: one, time: period}", r"a\.time: 'period' is not the time of an event"),
        ("{kind: map, scenario: plane, curves: edge}", r"a\.curves: .*did you mean 'edges'"),
        ("{kind: map, scenario: plane, curves: [edges, loop]}", "name one of the kind 'bifurcations'"),
        ("{kind: map, scenario: other, curves: edges}", "not over growth.r and initial"),
    ],
)
def test_a_refusal_has_its_fix(drawn, panel, fix):
    with pytest.raises(mc.MetachaosError, match=fix):
        drawn(panel)
