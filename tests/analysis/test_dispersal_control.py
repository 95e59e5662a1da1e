import numpy as np
import pytest
from analysis.small_models import eq6, two_patches
from pytest import approx

from metachaos import MetachaosError, summarise
from metachaos.analysis import find_cycle, linearise_control

FIG5 = two_patches(eq6(1.7, 8.5), 0.1, 0.2)


def controlled(k1, k2):
    return FIG5.replace(control={"kind": "dispersal_rate", "k1": k1, "k2": k2, "cap": 1})


def test_the_matrices_are_those_of_eq_19():
    linear = linearise_control(FIG5.replace(sweep={"dispersal.d1": [0.1, 0.3]}))
    crowding = (0.1 * linear.equilibrium) ** 8.5
    f, g = offspring = 1.7 * linear.equilibrium / (1 + crowding)
    moves = np.array([[0.9, 0.2], [0.1, 0.8]])
    assert moves @ offspring == approx(linear.equilibrium)
    np.testing.assert_allclose(linear.A, moves * 1.7 * (1 - 7.5 * crowding) / (1 + crowding) ** 2)
    np.testing.assert_allclose(linear.B, [[-f, g], [f, -g]])


def test_the_radius_is_that_of_the_controlled_model():
    linear, k2 = linearise_control(FIG5), [0.6874, -0.7, 0]
    expected = [find_cycle(controlled(1.3, k), linear.equilibrium).radius for k in k2]
    assert linear.radius(1.3, k2) == approx(expected)


def test_designed_gains_place_the_eigenvalues():
    linear = linearise_control(FIG5)
    assert find_cycle(controlled(*linear.gains(0.5, -0.2)), linear.equilibrium).multipliers == approx([0.5, -0.2])


def test_the_default_gains_hold_a_run_that_would_otherwise_leave():
    linear = linearise_control(FIG5)
    runs = [controlled(*gains).replace(initial=linear.equilibrium + 1e-4) for gains in (linear.gains(), (0, 0))]
    assert [summarise(run)["regime"][0] for run in runs] == ["equilibrium", "chaos"]


def test_symmetric_patches_cannot_be_controlled():
    with pytest.raises(MetachaosError, match="unequal"):
        linearise_control(FIG5.replace({"dispersal.d2": 0.1})).gains()


def test_a_population_that_cannot_grow_has_no_target():
    with pytest.raises(MetachaosError, match="no positive equilibrium"):
        linearise_control(FIG5.replace({"growth.lambda": 0.5}))
