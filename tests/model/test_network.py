"""Dispersal along the links of a network, against matrices that are worked out in NumPy."""

import numpy as np
import pytest
from models import scenario, states

from metachaos import MetachaosError, analysis, simulate
from metachaos.analysis.systems import system_of

GROWTH = {"law": "ricker", "r": 1, "K": 1}
WEIGHTS = np.array([[0, 2, 0.5], [1, 0, 5], [3, 1, 0]])
SITES = np.array([[0, 0], [3, 4], [1, 0], [2, 7]])


def network(patches=3, growth=GROWTH, **keys):
    dispersal = {"kind": "network", "d": 0.3, **keys}
    return scenario({"patches": patches, "growth": growth, "dispersal": dispersal}, {"uniform": [0.1, 1]}, 5)


def matrix(weights, d=0.3):
    return (1 - d) * np.eye(len(weights)) + d * weights / weights.sum(axis=0)


def test_a_kernel_leaves_out_the_own_place():
    distance = np.linalg.norm(SITES[:, None] - SITES, axis=2) + np.diag([np.inf] * 4)
    of = network(4, sites={"x": SITES[:, 0], "y": SITES[:, 1]}, kernel="1 / distance")
    assert analysis.dispersal_matrix(of) == pytest.approx(matrix(1 / distance))


def test_a_large_matrix_is_kept_as_its_links():
    draws = np.random.default_rng(1).random((300, 300))
    weights = np.where(draws < 0.01, draws, 0) + np.roll(np.eye(300), 1, axis=0)
    of = network(300, weights=weights)
    orbit = states(of)
    assert orbit[1:] == pytest.approx((orbit * np.exp(1 - orbit))[:-1] @ matrix(weights).T, rel=1e-12)
    assert len(of["dispersal.weights.to"]) <= np.count_nonzero(weights) + 1
    assert system_of(of).weights[0][0].indices.size == 301 + 2 * np.count_nonzero(weights)
    assert analysis.dispersal_matrix(of.replace(seed=1)) == pytest.approx(matrix(weights))


def test_links_in_any_order_give_the_bits_of_the_matrix():
    targets, sources = (indices[::-1] for indices in np.nonzero(WEIGHTS / 7))
    links = {"from": sources, "to": targets, "weight": WEIGHTS[targets, sources] / 7}
    assert (states(network(weights=links)) == states(network(weights=WEIGHTS / 7))).all()


def test_d_can_be_swept_and_given_by_variable():
    of = network(growth={"next": {"H": "H", "P": "P"}}, weights=WEIGHTS, d={"H": 0.2, "P": 0.9})
    result = simulate(of.replace(sweep={"dispersal.d.P": [0.1, 0.6]}))
    for run, rates in enumerate([(0.2, 0.1), (0.2, 0.6)]):
        for name, d in zip("HP", rates, strict=True):
            orbit = result.orbit(run)[[f"{name}_{patch}" for patch in range(3)]].to_numpy()
            assert orbit[1] == pytest.approx(matrix(WEIGHTS, d) @ orbit[0])


def test_d_falls_in_unequal_patches_at_rest():
    """Hastings 1983: where the habitat differs only in space, selection is against dispersal."""
    of = network(growth=GROWTH | {"K": [1, 5, 0.2]}, weights=WEIGHTS).replace(transient=300, generations=300)
    walk = analysis.evolve(of, ["dispersal.d"], steps=3, step_sd=0.03)["dispersal.d"]
    assert walk.is_monotonic_decreasing
    assert walk.iloc[-1] < 0.3


def test_those_with_nowhere_to_go_stay():
    with pytest.warns(UserWarning, match="no link leads from the patches '1'"):
        of = network(2, weights=[[0, 0], [1, 0]])
    assert analysis.dispersal_matrix(of) == pytest.approx(np.array([[0.7, 0], [0.3, 1]]))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"weights": -WEIGHTS}, r"weights\.0\.1: -2 is out of range"),
        ({"weights": [[0, 1], [1, 0]]}, "needs 2 patches"),
        ({"weights": {"from": [1], "to": [3], "weight": [1]}}, "count them from 0"),
        ({"weights": {"from": [1, 1], "to": [2, 2], "weight": [1, 1]}}, "from 1 to 2 is given twice"),
        ({"sites": [0, 1, 2]}, "kernel: is missing"),
        ({"sites": [0, 1, 1], "kernel": "1 / distance"}, "kernel: is inf between the sites 2 and 1"),
        ({"sites": [0, 1, 2], "kernel": "exp(-a * distance)"}, "'a' has no value"),
        ({"weights": WEIGHTS, "kernel": "distance"}, "keep one"),
    ],
)
def test_a_faulty_network_is_refused(keys, message):
    with pytest.raises(MetachaosError, match=message):
        network(**keys)
