import math

import numpy as np
import pytest
from analysis.small_models import eq6, one_patch, own_formula, two_patches
from pytest import approx

from metachaos import MetachaosError, load, simulate, summarise
from metachaos.analysis import find_bifurcations, find_cycle, find_equilibria, follow_cycle, generation_map

R = "growth.r"
LOGISTIC = one_patch("logistic", r=3.2)
COUPLED = two_patches({"law": "logistic", "r": 3.8}, 0.15, 0.15)


def doublings(scenario, inside):
    """The flips of the cycles of period 1, 2, 4, ..., given a value of r at which each is stable."""
    found = []
    for n, r in enumerate(inside):
        state = simulate(scenario.replace({R: r}, transient=5000)).trajectory["total"].iloc[-1]
        flip, *_ = find_bifurcations(scenario, R, [r, r + 0.7 / 3**n], state, 2**n, tolerance=1e-9)
        assert flip.kind == "flip"
        found.append(flip.value)
    return found


def test_logistic_doublings_and_feigenbaum_ratio():
    r = doublings(LOGISTIC, [2.8, 3.3, 3.5, 3.555, 3.5667])
    assert r == approx([3, 1 + math.sqrt(6), 3.5440903, 3.5644073, 3.5687594], abs=1e-7)
    ratio = (r[3] - r[2]) / (r[4] - r[3])
    assert ratio == approx(4.6692016, abs=0.002)
    assert r[4] + (r[4] - r[3]) / (ratio - 1) == approx(3.5699456, abs=1e-6)


def test_ricker_doublings():
    r = doublings(one_patch("ricker", r=2, q=1), [1.8, 2.3, 2.6, 2.67])
    assert r == approx([2, 2.5264677, 2.6563533, 2.6846234], abs=1e-7)
    assert r[3] + (r[3] - r[2]) / 3.6692016 == approx(2.69237, abs=1e-4)


def test_logistic_two_cycle_has_its_closed_form():
    cycle, root = find_cycle(LOGISTIC, 0.5, 2), math.sqrt(0.2 * 4.2)
    assert cycle.states[:, 0] == approx([(4.2 - root) / 6.4, (4.2 + root) / 6.4])
    assert cycle.multipliers == approx([4 + 2 * 3.2 - 3.2**2])


def test_three_cycle_at_its_birth():
    cycle = find_cycle(LOGISTIC.replace({R: 1 + math.sqrt(8)}), 0.158, 3)
    assert cycle.states[:, 0] == approx([0.1599288, 0.5143553, 0.9563178], abs=1e-6)


@pytest.mark.parametrize("points", [2, 7, 40])
def test_flip_and_fold_are_both_found_however_coarse_the_values(points):
    found = find_bifurcations(LOGISTIC, R, np.linspace(3.85, 3.8, points), 0.149, 3)
    assert [change.kind for change in found] == ["flip", "fold"]
    assert [change.value for change in found] == approx([3.8414990, 1 + math.sqrt(8)], abs=1e-7)


def test_ricker_three_cycle_is_born_in_a_fold():
    ricker = one_patch("ricker", r=3.12, q=1)
    state = simulate(ricker).trajectory["total"].iloc[-1]
    assert find_bifurcations(ricker, R, [3.12, 3.0], state, 3) == [("fold", approx(3.10244, abs=1e-5))]


def test_a_cycle_followed_backwards_ends_in_the_flip_that_made_it():
    assert find_bifurcations(LOGISTIC, R, [3.2, 2.9], 0.5, 2) == [("flip", approx(3, abs=1e-6))]


@pytest.mark.parametrize("r", [2.9, 2.997, 3])
def test_an_equilibrium_is_not_taken_for_a_two_cycle(r):
    with pytest.raises(MetachaosError, match="no cycle of period 2"):
        find_cycle(LOGISTIC.replace({R: r}), 0.6, 2)


def test_out_of_phase_cycle_and_its_stable_range():
    cycle = find_cycle(COUPLED, [0.87, 0.5], 2)
    assert cycle.states == approx(np.array([[0.871335, 0.504605], [0.504605, 0.871335]]), abs=1e-6)
    low, high = (find_bifurcations(COUPLED, "dispersal.d", [0.15, end], cycle.states[0], 2)[0] for end in (0.08, 0.18))
    assert (low.kind, low.value, high.value) == ("torus", approx(0.09859, abs=1e-5), approx(0.16887, abs=1e-5))


def test_following_uses_each_value_and_stops_where_the_cycle_ends():
    table = follow_cycle(LOGISTIC, R, [3.5, 3.3, 3.1, 2.9, 3.2], 0.43, 2)
    r = np.array([3.5, 3.3, 3.1])
    assert table["radius"].to_numpy() == approx(abs(4 + 2 * r - r**2))
    assert table["total"].to_numpy() == approx((r + 1) / (2 * r))
    assert list(table["stable"]) == [False, True, True]


def test_empty_patches_have_a_finite_multiplier():
    assert find_cycle(two_patches(eq6(8, 26 / 7), 0.1, 0.3), 0).multipliers == approx([8, 8 * 0.6])


def test_a_forced_cycle_needs_a_multiple_of_the_forcing_period():
    forced = LOGISTIC.replace({R: 2.5}, control={"kind": "pulse", "gamma": -0.2, "period": 3})
    totals = simulate(forced).trajectory["total"].to_numpy()[-3:]
    assert find_cycle(forced, 0.6, 3).states[:, 0] == approx(totals)
    with pytest.raises(MetachaosError, match="every 3 generations"):
        find_cycle(forced, 0.6, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: find_cycle(COUPLED, [1, 2, 3]), "has 3 densities"),
        (lambda: find_cycle(LOGISTIC, 0.5, 0), "1 or more"),
        (lambda: find_cycle(LOGISTIC, 0.5, 2.5), "whole number"),
        (lambda: find_cycle(LOGISTIC, 0.5, math.nan), "whole number"),
        (lambda: find_cycle(LOGISTIC, math.nan), "not finite"),
        (lambda: find_bifurcations(LOGISTIC, R, [], 0.5), "no values"),
        (lambda: find_bifurcations(LOGISTIC, R, [3, math.nan], 0.5), "finite numbers"),
        (lambda: find_cycle(LOGISTIC.replace(noise={"sigma": 0.1}), 0.5), "noise"),
        (lambda: find_bifurcations(LOGISTIC, R, [2.5, 3.2], 0.5, 2), "no cycle"),
    ],
)
def test_bad_requests_are_explained(call, message):
    with pytest.raises(MetachaosError, match=message):
        call()


def test_generation_map_uses_the_values_of_each_run():
    step = generation_map(LOGISTIC.replace(sweep={R: [2, 3]}))
    assert step(np.array([[0.5, 0.1]])) == approx(np.array([[0.5, 0.27]]))


def test_a_cycle_that_comes_near_zero_is_found_from_each_of_its_states():
    ricker, period = one_patch("ricker", r=4.18, q=1), 6
    orbit = simulate(ricker).trajectory["total"].to_numpy()[-period:]
    for shift, state in enumerate(orbit):
        cycle = find_cycle(ricker, float(f"{state:.8e}"), period)
        assert cycle.states[:, 0] == approx(np.roll(orbit, -shift), rel=1e-8, abs=0)
        assert cycle.multipliers == approx([np.prod(1 - orbit)])


def periodic_points(k, period):
    """A cycle of the logistic map with r = 4, which doubles an angle."""
    return np.sin(np.pi * np.array([k * 2**t % (2**period - 1) / (2**period - 1) for t in range(period)])) ** 2


@pytest.mark.parametrize(("k", "period"), [(12345677, 25), (1, 20), (987654321987, 40)])
def test_a_long_unstable_cycle_is_found_from_one_state(k, period):
    points = periodic_points(k, period)
    cycle = find_cycle(LOGISTIC.replace({R: 4}), points[0], period)
    assert cycle.states[:, 0] == approx(points, abs=1e-9)
    assert cycle.radius == approx(2**period, rel=1e-4)


def test_a_very_long_cycle_is_found_from_all_its_states():
    points = periodic_points(3**180, 300)
    cycle = find_cycle(LOGISTIC.replace({R: 4}), points.round(6), 300)
    assert cycle.states[:, 0] == approx(points, abs=1e-11)
    assert cycle.radius == approx(2.0**300)


def test_a_small_multiplier_is_not_drowned_by_a_large_one():
    points = periodic_points(3**37, 61)
    cycle = find_cycle(two_patches({"law": "logistic", "r": 4}, 0.25, 0.25), np.column_stack([points, points]), 61)
    assert abs(cycle.multipliers) == approx([2.0**61, 1])


@pytest.mark.parametrize(
    ("scenario", "guess", "state", "multipliers"),
    [
        (LOGISTIC.replace({R: 0.5}), 0.1, [0], [0.5]),
        (one_patch("ricker", r=-0.1, q=1), 0.5, [0], [math.exp(-0.1)]),
        (own_formula("2.5*N/(1 + N**2)"), 0.1, [0], [0]),
        (own_formula("(1 - exp(-a*N))/N", a=0.5), 0, [0], [0.5]),
        (two_patches({"law": "logistic", "r": [2.5, 0.9]}, 0, 0), [0.5, 0.1], [0.6, 0], [0.9, -0.5]),
        (one_patch("logistic", r=0.5).replace(dispersal={"kind": "immigration", "c": 1e-20}), 0.1, [2e-20], [0.5]),
    ],
)
def test_equilibria_at_and_near_zero(scenario, guess, state, multipliers):
    cycle = find_cycle(scenario, guess)
    assert cycle.states[0] == approx(state, rel=1e-9, abs=0)
    assert cycle.multipliers == approx(multipliers, rel=1e-9, abs=0)


def test_an_equilibrium_on_a_kink_has_the_mean_of_its_alternating_slopes():
    scenario = load("doebeli1995_fig1").replace(sweep=None, cases=None, replicates=1)
    cycle = find_cycle(scenario, find_equilibria(scenario)["x"])
    assert cycle.radius == approx(math.sqrt(1.9 * 0.52))


def test_a_row_of_a_summary_can_be_handed_back():
    row = summarise(LOGISTIC)[["period", "max_total"]].astype(float).iloc[0]
    assert find_cycle(LOGISTIC, row["max_total"], row["period"]).multipliers == approx([0.16])
