import math

import numpy as np
import pytest
from analysis.small_models import eq6, one_patch, two_patches
from pytest import approx

from metachaos import MetachaosError, simulate
from metachaos.analysis import lyapunov_spectrum

CHAOTIC = {"law": "logistic", "r": 3.9}


def test_each_run_has_the_exponent_of_its_own_value():
    scenario = one_patch("logistic", r=2).replace(sweep={"growth.r": [1.5, 2.8, 4]})
    found = [lyapunov_spectrum(scenario, run)[0] for run in range(3)]
    assert found[:2] == approx([math.log(0.5), math.log(0.8)])
    assert found[2] == approx(math.log(2), abs=0.01)


def test_uncoupled_patches_keep_their_own_exponents_largest_first():
    scenario = two_patches({"law": "logistic", "r": [2.5, 2.9]}, 0, 0)
    assert lyapunov_spectrum(scenario) == approx(np.log([0.9, 0.5]))


def test_the_sum_is_the_mean_log_determinant_and_the_first_is_the_summary_s():
    scenario = two_patches(CHAOTIC, 0.035, 0.035)
    result, spectrum = simulate(scenario), lyapunov_spectrum(scenario)
    slopes = 3.9 * (1 - 2 * result.trajectory[["resident_0", "resident_1"]].to_numpy())
    assert spectrum.sum() == approx(np.log(abs(0.93 * slopes.prod(axis=1))).mean(), abs=1e-10)
    assert spectrum[0] == approx(result.summary["lyapunov"][0], abs=4e-4)  # two norms differ by up to sqrt 2


def test_synchronous_patches_differ_by_the_log_of_the_coupling():
    first, second = lyapunov_spectrum(two_patches(CHAOTIC, 0.4, 0.4))
    assert second - first == approx(math.log(0.2), abs=1e-6)


@pytest.mark.parametrize(("d1", "d2"), [(0.5, 0.5), (0.3, 0.7), (0.12, 0.88)])
def test_complete_mixing_collapses_one_direction(d1, d2):
    first, second = lyapunov_spectrum(two_patches(eq6(8, 26 / 7), d1, d2))
    assert math.isfinite(first)
    assert second == -math.inf


def test_a_superstable_equilibrium_gives_minus_infinity_not_rounding_error():
    assert lyapunov_spectrum(one_patch("logistic", r=2)) == [-math.inf]
    assert lyapunov_spectrum(two_patches({"law": "logistic", "r": [2, 2.5]}, 0, 0)) == approx([math.log(0.5), -np.inf])


def test_a_truly_tiny_slope_stays_finite():
    flooded = one_patch("ricker", r=1, q=1).replace(dispersal={"kind": "immigration", "c": 50})
    assert lyapunov_spectrum(flooded) == approx([math.log(49) + 1 - 50])


def test_a_start_on_the_hump_gives_the_exponent_of_the_attractor():
    scenario = one_patch("logistic", r=2.5).replace(initial=0.5, transient=100)
    assert lyapunov_spectrum(scenario) == approx([math.log(0.5)])


def test_runs_without_exponents_are_refused():
    with pytest.raises(MetachaosError, match="diverges"):
        lyapunov_spectrum(one_patch("logistic", r=4.5))
    with pytest.raises(MetachaosError, match="no run 1"):
        lyapunov_spectrum(one_patch("logistic", r=3), 1)
