"""A phenotype that falls below the smallest float is kept, and the table says that it fell."""

import numpy as np
import pytest
from models import HASSELL, RICKER, SMITH, only_run, scenario, two_patches

from metachaos import simulate


def test_a_crashing_mutant_follows_the_equation_in_logarithms_and_returns():
    mutant = {"density": 10, "growth": {"b_tilde": 20, "b": 500, "ratio": 1.02}}
    result = simulate(scenario({"growth": HASSELL, "mutant": mutant}, 2000, 100_000))
    orbit = result.orbit()
    gain = -500 * np.log(1 - 20 / 500) - 500 * np.log1p(20 / (480 * 1.02 * 2000) * orbit["total"])
    np.testing.assert_allclose(orbit["log_mutant"].diff()[1:], gain[:-1], atol=1e-9)
    deepest = orbit["log_mutant"][:90_000].idxmin()
    assert orbit["log_mutant"][deepest] < -800
    assert orbit["mutant"][deepest] == 0
    assert orbit["mutant"][deepest:].max() > 100
    assert result.summary["underflowed"][0]


def test_a_single_population_survives_a_fitness_that_underflows():
    result = simulate(scenario({"growth": RICKER | {"r": 9}}, generations=200_000))
    assert result.summary["underflowed"][0]
    assert result.summary["mean_total"][0] == pytest.approx(9 / 5, rel=0.01)  # Doebeli 1993, eq 8


def test_an_excluded_mutant_leaves_the_residents_exponent():
    model = {"growth": HASSELL, "mutant": {"density": 10, "growth": {"b_tilde": 5, "b": 500, "ratio": 0.9}}}
    run = only_run(model, 2000, 5000)
    assert (run["regime"], run["mutant_extinct"], run["resident_extinct"]) == ("equilibrium", True, False)
    assert run["lyapunov"] == pytest.approx(np.log(0.8))


def test_a_rare_mutant_on_its_way_up_is_neither_extinct_nor_part_of_an_equilibrium():
    run = only_run({"growth": RICKER | {"r": 1.5}, "mutant": {"density": 1e-200, "growth": {"q": 4.9}}})
    assert (run["regime"], run["mutant_extinct"]) == ("unresolved", False)


def test_extinction_is_told_by_patch():
    run = only_run(two_patches(kind="staggered", d1=0.45, d2=0.95), [10, 20], 2000)
    assert (run["extinct_patches"], run["resident_extinct_in"], run["resident_extinct"]) == (1, "1", False)
    run = only_run(two_patches(SMITH | {"lambda": 0.5}), [10, 20], 5000)
    assert (run["regime"], run["resident_extinct_in"], run["resident_extinct"]) == ("extinct", "0-1", True)
