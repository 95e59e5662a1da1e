import numpy as np
import pytest
from analysis.small_models import eq6, two_patches
from pytest import approx

from metachaos import MetachaosError
from metachaos.analysis import selection_gradient, source_sink

D2 = "dispersal.d2"


def test_source_sink_is_eq_12_13_15_and_16_for_the_second_patch():
    d2 = np.array([0.7, 0.758, 0.76, 0.85])
    table = source_sink(two_patches(eq6([9, 7], [6, 4.9]), 0.4, 0).replace(sweep={D2: d2}))
    y = (7 * (1 - d2) - 1) ** (1 / 4.9) / 0.1
    assert table["approximate_y"].to_numpy() == approx(y)
    assert table["approximate_x"].to_numpy() == approx(y * d2 / (1 - d2))
    assert table["approximate_eigenvalue"].to_numpy() == approx(1 - 4.9 * (1 - 1 / (7 * (1 - d2))))
    assert list(table["approximate_stable"]) == list(d2 > 1 - 4.9 / (7 * 2.9))


def test_the_approximation_is_exact_if_the_sink_cannot_reproduce():
    row = source_sink(two_patches({"law": "ricker", "r": [-60, 3], "q": 1}, 0.4, 0.8)).iloc[0]
    assert [row["approximate_x"], row["approximate_y"]] == approx([row["x"], row["y"]])
    assert abs(row["approximate_eigenvalue"]) == approx(row["radius"])


def test_the_exact_equilibrium_outlasts_the_approximation():
    row = source_sink(two_patches(eq6(7, 4.9), 0.4, 0.88)).iloc[0]
    assert np.isnan(row["approximate_x"])
    assert (row["stable"], row["approximate_stable"]) == (True, False)


def test_the_gradient_is_the_derivative_of_the_dominant_eigenvalue():
    row = selection_gradient(two_patches(eq6(2, 2, [0.1, 0.05]), 0.2, 0.4)).iloc[0]
    fitness = 2 / (1 + np.array([0.1 * row["x"], 0.05 * row["y"]]) ** 2)

    def zeta(d1, d2):
        return np.linalg.eigvals(np.array([[1 - d1, d2], [d1, 1 - d2]]) * fitness).max()

    assert [row["w"], row["v"], zeta(0.2, 0.4)] == approx([*fitness, 1])
    assert row["gradient_d1"] == approx((zeta(0.20001, 0.4) - zeta(0.19999, 0.4)) / 2e-5)
    assert row["gradient_d2"] == approx((zeta(0.2, 0.40001) - zeta(0.2, 0.39999)) / 2e-5)


def test_selection_points_to_the_line_and_vanishes_on_it():
    table = selection_gradient(two_patches(eq6(2, 2, [0.1, 0.05]), 0.4, 0).replace(sweep={D2: [0.1, 0.2, 0.3]}))
    assert table["ess_d2"].to_numpy() == approx(0.2)
    assert list(np.sign(table["gradient_d2"].round(12))) == [1, 0, -1]


@pytest.mark.parametrize("analysis", [source_sink, selection_gradient])
def test_other_dispersal_is_refused(analysis):
    with pytest.raises(MetachaosError, match="not staggered"):
        analysis(two_patches(eq6(2, 2), 0.2, 0.4).replace({"dispersal.kind": "staggered"}))


@pytest.mark.parametrize("analysis", [source_sink, selection_gradient])
def test_one_rate_d_stands_for_both(analysis):
    both = two_patches(eq6(7, 4.9), 0.8, 0.8)
    assert analysis(both.replace(dispersal={"kind": "exchange", "d": 0.8})).equals(analysis(both))
