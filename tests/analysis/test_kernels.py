import numpy as np
import pytest

from metachaos import MetachaosError, Scenario, load, simulate
from metachaos.analysis import dispersal_matrix


def chain(patches, dispersal, **settings):
    model = {"patches": patches, "growth": {"law": "ricker", "r": 2, "q": 1}, "dispersal": dispersal}
    return Scenario.from_dict({"model": model, "initial": 0.5, "generations": 2, **settings})


def gaussian(patches, D):
    target, source = np.indices((patches, patches))
    bell = np.exp(-D * (target - source) ** 2)
    return bell / bell[patches // 2].sum()


def test_published_chain_is_eq_4_over_the_central_sum_whatever_the_control():
    scenario = load("doebeli_ruxton1997_fig1b").replace({"control.starts": 0})
    assert dispersal_matrix(scenario) == pytest.approx(gaussian(81, 0.0111), rel=1e-12)


def test_lattice_is_a_product_of_two_chains():
    matrix = dispersal_matrix(chain(15, {"kind": "gaussian", "D": 0.3, "shape": [3, 5]}))
    assert matrix == pytest.approx(np.kron(gaussian(3, 0.3), gaussian(5, 0.3)))


def test_ring_loses_no_one():
    matrix = dispersal_matrix(chain(8, {"kind": "gaussian", "D": 0.05, "boundary": "periodic"}))
    assert matrix.sum(axis=0) == pytest.approx(np.ones(8))


@pytest.mark.parametrize(
    ("dispersal", "expected"),
    [
        ({"kind": "none"}, [[1, 0], [0, 1]]),
        ({"kind": "emigration", "d": [0.1, 0.3]}, [[0.9, 0], [0, 0.7]]),
        ({"kind": "exchange", "d1": 0.1, "d2": 0.3}, [[0.9, 0.3], [0.1, 0.7]]),
        ({"kind": "neighbours", "left": 0.3, "right": 0.1}, [[0.9, 0.3], [0.1, 0.7]]),
        ({"kind": "matrix", "matrix": [[0.5, 0.2], [0.1, 0.6]]}, [[0.5, 0.2], [0.1, 0.6]]),
    ],
)
def test_columns_are_sources(dispersal, expected):
    assert dispersal_matrix(chain(2, dispersal)) == pytest.approx(np.array(expected))


def test_matrix_moves_offspring_as_a_simulation_does():
    start = np.array([0.1, 0.9, 2.0, 0.4])
    scenario = chain(4, {"kind": "neighbours", "left": 0.3, "right": 0.1}, initial=start)
    after = simulate(scenario).orbit().filter(like="resident_").loc[1]
    assert after.to_numpy() == pytest.approx(dispersal_matrix(scenario) @ (start * np.exp(2 - start)))


def test_each_run_of_a_sweep_has_its_own_matrix():
    scenario = chain(5, {"kind": "gaussian"}, sweep={"dispersal.D": [0.1, 0.7]})
    assert dispersal_matrix(scenario, run=1) == pytest.approx(gaussian(5, 0.7))
    for run in (-1, 2):
        with pytest.raises(MetachaosError, match="from 0 to 1"):
            dispersal_matrix(scenario, run)


def test_mutant_does_not_change_the_residents_matrix():
    scenario = chain(2, {"kind": "exchange", "d": 0.1})
    invaded = scenario.replace(mutant={"arrives": 0, "density": 0.01, "dispersal": {"d": 0.4}})
    assert dispersal_matrix(invaded) == pytest.approx(np.array([[0.9, 0.1], [0.1, 0.9]]))


@pytest.mark.parametrize(
    "dispersal",
    [{"kind": "immigration", "c": 0.1}, {"kind": "constant_emigration", "c": 0.1}, {"kind": "staggered", "d": 0.1}],
)
def test_dispersal_without_a_matrix_is_refused(dispersal):
    with pytest.raises(MetachaosError, match="has no matrix"):
        dispersal_matrix(chain(2, dispersal))
