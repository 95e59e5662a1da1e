import numpy as np
import pytest
from models import same_bits, scenario, states
from scipy import stats

from metachaos import simulate

CONSTANT = {"formula": "1 + 0 * N"}


def shocks(sigma=0.1, shared=False, seed=0):
    model = {"patches": 3, "growth": CONSTANT, "noise": {"sigma": sigma, "shared": shared}}
    return np.diff(np.log(states(scenario(model, 1, 20_000, seed=seed))), axis=0)


def test_noise_is_lognormal_and_independent_between_patches_generations_and_seeds():
    z = shocks() / 0.1
    assert stats.kstest(z.ravel(), "norm").pvalue > 0.001
    series = np.c_[z[1:], z[:-1, 0], shocks(seed=1)[1:, 0]]
    assert np.corrcoef(series.T) == pytest.approx(np.eye(5), abs=0.03)


def test_shared_noise_is_the_same_in_all_patches_and_no_noise_is_none():
    z = shocks(shared=True)
    assert same_bits(z[:, 0], z[:, 2])
    assert z.std() == pytest.approx(0.1, rel=0.03)
    assert not shocks(sigma=0).any()


def test_random_starts_are_uniform_and_do_not_move_when_replicates_are_added():
    few = scenario({"patches": 3, "growth": CONSTANT}, {"uniform": [2, 5]}, 1, replicates=5)
    many = simulate(few.replace(replicates=3000)).trajectory
    assert same_bits(simulate(few).trajectory, many[:5])
    assert stats.kstest(many.filter(like="resident").to_numpy().ravel(), "uniform", (2, 3)).pvalue > 0.001


def test_random_sets_have_the_right_size_and_favour_no_patch():
    control = {"kind": "pulse", "gamma": 1, "period": 1, "patches": {"random": 3}}
    after = simulate(
        scenario({"patches": 10, "growth": CONSTANT, "control": control}, 1, 1, transient=1, replicates=2000)
    )
    controlled = after.trajectory.filter(like="resident") == 2
    assert (controlled.sum(axis=1) == 3).all()
    assert stats.chisquare(controlled.sum()).pvalue > 0.001
