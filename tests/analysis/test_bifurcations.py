import numpy as np
import pytest
from analysis.small_models import one_patch, own_formula, two_patches
from models import scenario
from pytest import approx

from metachaos import analysis
from metachaos.analysis import find_bifurcations, follow_cycle

R = "growth.r"
BUDWORM = own_formula("exp(r*(1 - N/K) - N/(1 + N**2))", r=0.7, K=10)
LOGISTIC = one_patch("logistic", r=2)


def at(kind, value):
    return kind, approx(value, abs=1e-8)


def folds(K):
    """The r of the budworm's lower and upper fold. There 2 N^3 = K (N^2 - 1)."""
    N = np.sort(np.roots([2, -K, 0, K]).real)[1:]
    return 2 * N**3 / (1 + N**2) ** 2


@pytest.mark.parametrize(("K", "points"), [(10, 2), (10, 11), (5.5, 2), (5.22, 3)])
def test_a_fold_ends_the_branch_though_another_lies_beyond(K, points):
    budworm, (lower, upper) = BUDWORM.replace({"growth.K": K}), folds(K)
    assert find_bifurcations(budworm, R, np.linspace(0.7, 0.2, points), 0.8 * K) == [at("fold", upper)]
    assert find_bifurcations(budworm, R, np.linspace(0.2, 0.7, points), 0.2) == [at("fold", lower)]


def test_following_stops_at_a_fold_and_names_it():
    table = follow_cycle(BUDWORM, R, [0.7, 0.5, 0.4, 0.3, 0.2], 8)
    assert list(table[R]) == [0.7, 0.5, 0.4]
    assert table.attrs["end"] == ("fold", approx(0.3839707, abs=1e-7))


def test_an_allee_fold_is_not_taken_for_a_crossing_with_zero():
    allee = own_formula("r*N/(1 + N**2)", r=3)
    assert find_bifurcations(allee, R, [500, 1], 500) == [at("fold", 2)]


@pytest.mark.parametrize(("values", "guess"), [([2, 0.5], 0.5), ([2, 1.5, 1, 0.5], 0.5), ([0.5, 2], 0), ([2, 0.5], 0)])
def test_the_logistic_equilibria_cross_at_one(values, guess):
    assert find_bifurcations(LOGISTIC, R, values, guess) == [at("transcritical", 1)]


def test_a_branch_goes_straight_through_a_crossing():
    crossing = own_formula("exp((N - 1)*(r - N)/4)", r=0.5)
    assert follow_cycle(crossing, R, [0.5, 0.9, 1.3, 2], 0.5)["total"].to_numpy() == approx([0.5, 0.9, 1.3, 2])
    assert find_bifurcations(crossing, R, [0.5, 2], 0.5) == [at("transcritical", 1)]


def test_a_mutant_begins_to_invade_in_a_transcritical_crossing():
    both = one_patch("ricker", r=2.3, q=1).replace(mutant={"density": 0, "growth": {"r": 2}})
    assert find_bifurcations(both, "mutant.growth.r", [2, 2.7], [0.4, 0], 2) == [at("transcritical", 2.3)]


def test_each_mode_of_coupled_patches_flips():
    coupled = two_patches({"law": "ricker", "r": 1.5, "q": 1}, 0.1, 0.1)
    assert find_bifurcations(coupled, R, [1.5, 2.6], 1.5) == [at("flip", 2), at("flip", 2.25)]
    ring = {"kind": "neighbours", "left": 0.1, "right": 0.1, "boundary": "periodic"}
    modes = 1 - 0.2 * (1 - np.cos(np.pi / 2 * np.array([0, 1, 3, 2])))
    found = find_bifurcations(coupled.replace(patches=4, initial=1, dispersal=ring), R, [1.5, 3], 1.5)
    assert found == [at("flip", 1 + 1 / mode) for mode in modes]


def test_a_symmetric_equilibrium_meets_two_mirror_images_in_a_pitchfork():
    swapping = two_patches({"law": "ricker", "r": 1.5, "q": 1}, 0.9, 0.9)
    assert find_bifurcations(swapping, R, [1.5, 2.4], 1.5) == [at("flip", 2), at("pitchfork", 2.25)]
    assert find_bifurcations(swapping, R, [2.35, 2.1], [3.3, 1.5]) == [at("pitchfork", 2.25)]


def test_a_branch_is_followed_round_a_corner():
    table = follow_cycle(own_formula("min(r*(1 - N), 0.5/N)", r=1.2), R, [1.2, 1.8, 2.5, 3], 0.2)
    assert table["total"].to_numpy() == approx([1 / 6, 4 / 9, 0.5, 0.5])


def test_a_multiplier_that_jumps_at_a_threshold_is_no_flip():
    steep = own_formula("min(r*(1 - N), (2 - 3*N)/N)", r=1.5)
    assert find_bifurcations(steep, R, [1.5, 2.4], 0.3) == [at("border", 2)]


def test_a_line_of_equilibria_has_no_crossings():
    twins = one_patch("ricker", r=1, q=1).replace(mutant={"density": 0.5})
    assert find_bifurcations(twins, R, [1, 2.5], [0.5, 0.5]) == [at("flip", 2)]


def test_a_parameter_of_whole_numbers_has_no_values_in_between():
    pulsed = LOGISTIC.replace(control={"kind": "pulse", "gamma": -0.2, "period": 2})
    table = follow_cycle(pulsed, "control.starts", [0, 7], 0.5, 2)
    assert table["total"][0] == approx(table["total"][1])


def host_and_parasitoid(r):
    growth = {"next": {"H": "H * exp(r * (1 - H) - a * P)", "P": "H * (1 - exp(-a * P))"}, "r": r, "a": 2}
    return scenario({"growth": growth})


@pytest.mark.parametrize("r", [0.3, 0.8, 1.1, 1.7])
def test_a_parasitoid_is_lost_in_a_transcritical_bifurcation(r):
    [end] = analysis.find_bifurcations(host_and_parasitoid(r), "growth.a", [2, 0.5], {"H": 0.6, "P": 0.2})
    kind, value = end
    assert (kind, value) == ("transcritical", pytest.approx(1, abs=1e-7))
    assert end.state == pytest.approx([1, 0], abs=1e-6)


def test_a_guess_that_loses_a_species_is_warned_of():
    with pytest.warns(UserWarning, match=r"went to \(1, 0\), where P is absent"):
        assert analysis.find_bifurcations(host_and_parasitoid(3.2), "growth.a", [2, 6], {"H": 0.9, "P": 0.05}) == []
    [torus] = analysis.find_bifurcations(host_and_parasitoid(3.2), "growth.a", [2, 6], {"H": 0.7, "P": 0.4})
    assert torus == ("torus", pytest.approx(3.2427, abs=1e-4))
    there = analysis.find_cycle(host_and_parasitoid(3.2).replace({"growth.a": torus.value}), torus.state)
    assert there.radius == pytest.approx(1, abs=1e-6)
