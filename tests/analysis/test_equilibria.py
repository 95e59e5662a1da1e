import numpy as np
import pytest
from analysis.small_models import eq6, one_patch, own_formula, two_patches
from pytest import approx

from metachaos import MetachaosError, simulate
from metachaos.analysis import find_cycle, find_equilibria, inflection_rule


def test_ricker_equilibria_have_their_closed_form():
    r = np.array([0.5, 1.9, 2.1, 3.5])
    scenario = one_patch("ricker", r=1, q=5).replace(sweep={"growth.r": r})
    table, rule = find_equilibria(scenario), inflection_rule(scenario)
    assert table["x"].to_numpy() == approx(r / 5)
    assert table["radius"].to_numpy() == approx(abs(1 - r))
    assert list(table["stable"]) == [True, True, False, False]
    assert rule["slope"].to_numpy() == approx(1 - r)
    assert rule["curvature"].to_numpy() == approx(5 * (r - 2))
    assert list(rule["steepens"]) == [False, True, False, False]


def test_identical_patches_share_the_local_equilibrium_whatever_the_control_and_mutant():
    control = {"kind": "pulse", "gamma": 0.5, "period": 1}
    scenario = two_patches(eq6(8, 26 / 7), 0.2, 0.2).replace(control=control, mutant={"density": 1}, replicates=2)
    alone = 10 * 7 ** (7 / 26)
    assert find_equilibria(scenario)[["x", "y", "radius"]].to_numpy() == approx(np.array([[alone, alone, 2.25]] * 2))


def test_a_patch_that_cannot_grow_is_filled_by_the_other():
    scenario = two_patches(eq6([0.5, 3], 2), 0.1, 0.3)
    end = simulate(scenario).trajectory[["resident_0", "resident_1"]].iloc[-1]
    assert find_equilibria(scenario).loc[0, ["x", "y"]].to_numpy(float) == approx(end.to_numpy())


def test_a_run_without_an_equilibrium_leaves_the_others_alone():
    table = find_equilibria(one_patch("logistic", r=2).replace(sweep={"growth.r": [0.5, 2.5]}))
    assert table["radius"].to_numpy() == approx([np.nan, 0.5], nan_ok=True)
    assert list(table["stable"]) == [False, True]


def test_the_side_of_the_inflection_point_changes_where_eq_6_says():
    scenario = two_patches(eq6([2.49, 2.51], 5), 0.1, 0.1)  # lambda = 2 b / (b - 1) = 2.5
    assert [inflection_rule(scenario, patch)["steepens"][0] for patch in (0, 1)] == [True, False]


def test_bad_requests_are_explained():
    with pytest.raises(MetachaosError, match="one or two patches"):
        find_equilibria(one_patch("logistic", r=2).replace(patches=3))
    with pytest.raises(MetachaosError, match="no patch 1"):
        inflection_rule(one_patch("logistic", r=2), 1)


@pytest.mark.parametrize(("K", "threshold", "r"), [(1000, 800, 1e-3), (1000, 999.9, 1), (1e7, 0.99e7, 1e-5)])
def test_a_narrow_allee_band_has_its_upper_equilibrium(K, threshold, r):
    allee = own_formula("exp(r*(1 - N/K)*(N - A))", K=K, A=threshold, r=r)
    found = find_equilibria(allee).iloc[0]
    assert (found["x"], found["radius"]) == approx((K, abs(1 - r * (K - threshold))), abs=1e-6, rel=1e-9)
    controlled = allee.replace(control={"kind": "fecundity", "rule": "two_sided", "multiplier": 0.5})
    assert find_cycle(controlled, K).multipliers == approx([0.5])


def test_a_band_is_found_until_it_closes():
    r = np.array([1.99, 2.0001, 2.01, 3])
    table = find_equilibria(own_formula("r*(N/7)/(1 + (N/7)**2)", r=3).replace(sweep={"growth.r": r}))
    assert table["x"].to_numpy() == approx([np.nan, *(3.5 * (r[1:] + np.sqrt(r[1:] ** 2 - 4)))], nan_ok=True)
