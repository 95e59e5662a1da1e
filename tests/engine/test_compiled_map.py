"""Starts and parameters in, end states and verified cycles out."""

import numpy as np
import pytest
from models import HENON, RICKER, logistic, same_bits, scenario, states, two_patches

from metachaos.engine.compiled_map import run_map


def test_the_cycles_of_the_logistic_map_have_their_closed_forms():
    r = np.array([0.5, 2.5, 3.2, 3.4, 3.9, 5.0])
    ends = run_map(scenario(logistic(3), generations=2000), np.full((1, 6), 0.3), {"growth.r": r})
    assert ends.period.tolist() == [0, 1, 2, 2, 0, 0]
    assert ends.extinct.tolist() == [True, False, False, False, False, False]
    assert np.isnan(ends.state[0]).tolist() == [False, False, False, False, False, True]
    assert ends.point[0, 1] == pytest.approx(1 - 1 / 2.5, rel=1e-13)
    two, x = r[2:4], ends.point[0, 2:4]
    np.testing.assert_allclose(abs(2 * two * x - two - 1), np.sqrt((two - 3) * (two + 1)), rtol=1e-12)
    np.testing.assert_allclose(ends.exponent[1:4], [np.log(0.5), *np.log(abs(4 + 2 * two - two**2)) / 2], rtol=1e-9)


def test_a_point_is_on_its_cycle_although_the_run_has_not_quite_arrived():
    of = scenario(logistic(2.99), generations=1200, measure={"period_tolerance": 1e-3})
    ends = run_map(of, np.array([[0.3]]))
    assert abs(ends.point[0, 0] - (1 - 1 / 2.99)) < 1e-13 < 1e-9 < abs(ends.state[0, 0] - (1 - 1 / 2.99))


@pytest.mark.parametrize(
    "model",
    [
        two_patches(),
        {"growth": HENON | {"a": 1.4}},
        {
            "growth": RICKER,
            "noise": {"sigma": 0.1},
            "control": {"kind": "pulse", "gamma": 0.1, "period": 7, "starts": 70},
        },
        {"growth": RICKER, "mutant": {"arrives": 20, "density": 0.01, "growth": {"q": 5.1}}},
    ],
)
def test_going_on_from_the_ends_continues_the_orbit_bit_for_bit(model):
    orbit, half = states(scenario(model, generations=103)), scenario(model, generations=50)
    first = run_map(half, orbit[:1].T)
    second = run_map(half, first.state, generation=first.generation)
    assert same_bits(first.state[:, 0], orbit[first.generation])
    assert same_bits(second.state[:, 0], orbit[second.generation])


def test_the_ends_depend_on_neither_the_order_of_the_starts_nor_the_threads():
    of, draws = scenario(two_patches(), generations=3000), np.random.default_rng(0)
    starts, d2 = draws.uniform(1, 40, (2, 3000)), draws.uniform(0, 1, 3000)
    forward = run_map(of, starts, {"dispersal.d2": d2}, threads=1)
    backward = run_map(of, starts[:, ::-1], {"dispersal.d2": d2[::-1]}, threads=2)
    assert len(set(forward.period)) > 3
    for name in ("state", "period", "point", "exponent"):
        assert same_bits(getattr(forward, name), getattr(backward, name)[..., ::-1])
