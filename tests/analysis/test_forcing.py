import pytest

from metachaos import MetachaosError, Scenario, simulate
from metachaos.analysis import controlled_patches

#: Nothing grows or moves, so only a controlled patch leaves the density 1.
STILL = Scenario.from_dict(
    {
        "model": {"patches": 9, "growth": {"formula": "1"}, "control": {"kind": "pulse", "gamma": -0.5, "period": 2}},
        "initial": 1,
        "generations": 2,
    }
)


@pytest.mark.parametrize(("given", "listed"), [("all", list(range(9))), ([7, "2-4"], [2, 3, 4, 7])])
def test_a_given_set_is_listed(given, listed):
    assert controlled_patches(STILL.replace({"control.patches": given})) == listed


@pytest.mark.parametrize("kind", ["pulse", "wave"])
def test_a_drawn_set_is_where_the_densities_change(kind):
    sweep = {"control.patches.random": [0, 3, 5], "control.gamma": [-0.5, 0, 0.5]}
    drawn = STILL.replace({"control.kind": kind, "control.patches": {"random": 1}}, sweep=sweep, replicates=2, seed=4)
    result = simulate(drawn)
    for run in range(drawn.runs):
        after = result.orbit(run).loc[1]
        assert controlled_patches(drawn, run) == [patch for patch in range(9) if after[f"resident_{patch}"] != 1]


def test_other_controls_and_missing_runs_are_refused():
    with pytest.raises(MetachaosError, match="use a pulse or a wave"):
        controlled_patches(STILL.replace(control=None))
    with pytest.raises(MetachaosError, match="count from 0 to 0"):
        controlled_patches(STILL, run=1)
