import math

import mpmath
import numpy as np
import pytest
from analysis.small_models import eq6, one_patch, own_formula, two_patches
from pytest import approx

from metachaos import MetachaosError, load, simulate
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


def ricker_log_slopes(scenario, r):
    """ln |f'| along the stored orbit, as [generation, patch]."""
    N = simulate(scenario).trajectory.filter(regex=r"^resident_\d").to_numpy()
    return r - N + np.log(abs(1 - N))


@pytest.mark.parametrize("r", [5, 8, 9])
def test_a_crash_beyond_the_range_of_floats_keeps_its_slope(r):
    scenario = one_patch("ricker", r=r, q=1).replace(generations=2000)
    assert lyapunov_spectrum(scenario) == approx(ricker_log_slopes(scenario, r).mean(axis=0))


def test_crashes_in_separate_patches_do_not_mix():
    scenario = two_patches({"law": "ricker", "r": [7, 5], "q": 1}, 0, 0)
    expected = ricker_log_slopes(scenario, np.array([7, 5])).mean(axis=0)
    assert lyapunov_spectrum(scenario) == approx(np.sort(expected)[::-1])


@pytest.mark.parametrize("r", [[5, 5], [9, 2]])
def test_crashes_in_coupled_patches_match_a_product_in_mpmath(r):
    scenario = two_patches({"law": "ricker", "r": r, "q": 1}, 0.01, 0.02).replace(generations=400, transient=0)
    orbit = simulate(scenario).trajectory[["resident_0", "resident_1"]].to_numpy()
    vector = mpmath.matrix(np.linalg.qr(np.random.default_rng(0).normal(size=(2, 2)))[0][:, 0])
    assert orbit.all()
    with mpmath.workdps(50):
        for state in orbit:
            slopes = mpmath.diag([mpmath.exp(r[i] - N) * (1 - N) for i, N in enumerate(map(mpmath.mpf, state))])
            vector = mpmath.matrix([[0.99, 0.02], [0.01, 0.98]]) * (slopes * vector)
        first = float(mpmath.log(mpmath.norm(vector))) / 400
    both = ricker_log_slopes(scenario, np.array(r)).sum(axis=1).mean() + math.log(0.97)
    assert lyapunov_spectrum(scenario) == approx(sorted([first, both - first], reverse=True), abs=1e-6)


def test_a_crash_under_noise_keeps_its_draw():
    scenario = one_patch("ricker", r=8, q=1).replace(noise={"sigma": 0.3}, mutant={"density": 0})
    orbit = simulate(scenario.replace(generations=1001)).trajectory
    growth = (orbit["log_resident"].iloc[-1] - orbit["log_resident"].iloc[0]) / 1000
    expected = [growth + np.log(abs(1 - orbit["total"][:1000])).mean(), growth]
    assert lyapunov_spectrum(scenario) == approx(sorted(expected, reverse=True))


@pytest.mark.parametrize("formula", ["2.5*N/(1 + N**2)", "N**0.1/(1 + N)", "N**3", "N**2/(1 + N**2)/N"])
def test_extinction_under_an_allee_effect_is_superstable(formula):
    assert lyapunov_spectrum(own_formula(formula).replace(initial=0.1)) == [-math.inf]


def test_a_formula_that_cancels_near_zero_has_its_limit():
    assert lyapunov_spectrum(own_formula("(1 - exp(-a*N))/N", a=0.5)) == approx([math.log(0.5)])


@pytest.mark.parametrize("top", [0.997, 0.9, 0.83, 0.7])
def test_a_flat_top_erases_every_perturbation(top):
    assert lyapunov_spectrum(own_formula("min(4*(1 - N), top/N)", top=top)) == [-math.inf]


def test_slopes_alternate_on_a_kink():
    scenario = load("doebeli1995_fig1").replace(sweep=None, cases=None, replicates=1, transient=8000, generations=200)
    assert lyapunov_spectrum(scenario) == approx([math.log(1.9 * 0.52) / 2], abs=1e-6)
