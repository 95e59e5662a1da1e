"""Dispersal on chains, lattices and through a pool, against a loop over the patches."""

import itertools

import numpy as np
import pytest
from models import SMITH, host_and_parasitoid, same_bits, scenario, states

from metachaos import analysis, summarise
from metachaos.errors import ScenarioError

STILL = {"next": {"N": "N"}}
RANDOM = {"uniform": [0.1, 1]}


def lattice_matrix(rows, columns, d, diagonal, boundary):
    steps = [(-1, 0), (1, 0), (0, -1), (0, 1)] + diagonal * [(-1, -1), (-1, 1), (1, -1), (1, 1)]
    matrix = (1 - d) * np.eye(rows * columns)
    for row, column, (down, across) in itertools.product(range(rows), range(columns), steps):
        source, to_row, to_column = row * columns + column, row + down, column + across
        if boundary == "periodic" or (0 <= to_row < rows and 0 <= to_column < columns):
            matrix[to_row % rows * columns + to_column % columns, source] += d / len(steps)
        elif boundary == "closed":
            matrix[source, source] += d / len(steps)
    return matrix


def assert_moves_by(matrix, dispersal):
    """Both on NumPy and compiled."""
    of = scenario({"patches": len(matrix), "growth": STILL, "dispersal": dispersal}, RANDOM, 2)
    np.testing.assert_allclose(analysis.dispersal_matrix(of), matrix, atol=1e-15)
    before, after = states(of)
    np.testing.assert_allclose(after, matrix @ before, rtol=1e-14)


@pytest.mark.parametrize("boundary", ["closed", "open", "periodic"])
@pytest.mark.parametrize(("shape", "diagonal"), [((4, 5), False), ((4, 5), True), ((2, 2), True), ((1, 4), False)])
def test_a_lattice(shape, diagonal, boundary):
    dispersal = {"kind": "neighbours", "d": 0.6, "shape": shape, "diagonal": diagonal, "boundary": boundary}
    assert_moves_by(lattice_matrix(*shape, 0.6, diagonal, boundary), dispersal)


def test_an_open_chain_loses_what_crosses_its_ends():
    matrix = 0.6 * np.eye(5) + 0.1 * np.eye(5, k=1) + 0.3 * np.eye(5, k=-1)
    assert_moves_by(matrix, {"kind": "neighbours", "left": 0.1, "right": 0.3, "boundary": "open"})


def test_a_pool_gives_each_patch_its_share():
    assert_moves_by(0.7 * np.eye(6) + 0.3 / 6, {"kind": "global", "d": 0.3})


def test_d_on_a_chain_is_half_to_each_side_and_has_no_limit_of_500():
    def chain(**rates):
        return scenario({"patches": 600, "growth": SMITH, "dispersal": {"kind": "neighbours", **rates}}, RANDOM, 60)

    assert same_bits(states(chain(d=0.2)), states(chain(left=0.1, right=0.1)))
    assert chain(left=0.1, right=0.3).replace({"dispersal.d": 0.2}) == chain(d=0.2)


@pytest.mark.parametrize(
    "dispersal",
    [
        {"kind": "neighbours", "d": 0.3, "shape": [3, 4], "diagonal": True},
        {"kind": "neighbours", "d": 0.3, "shape": [3, 4], "boundary": "periodic"},
        {"kind": "global", "d": 0.1},
    ],
)
def test_rounding_does_not_part_equal_patches(dispersal):
    orbit = states(scenario({"patches": 12, "growth": SMITH, "dispersal": dispersal}, 3, 300))
    assert np.ptp(orbit, axis=1).max() == 0 < orbit.std()


@pytest.mark.parametrize(
    ("kind", "key", "others"),
    [
        ("emigration", "d", {}),
        ("immigration", "c", {}),
        ("constant_emigration", "c", {}),
        ("exchange", "d1", {"d2": 0.1}),
        ("gaussian", "D", {}),
        ("neighbours", "left", {"right": 0.1}),
        ("global", "d", {}),
    ],
)
def test_a_rate_by_variable_moves_only_those_listed(kind, key, others):
    def moved(rate):
        growth = {"next": {"A": "A", "B": "B", "C": "C"}}
        model = {"patches": 2, "growth": growth, "dispersal": {"kind": kind, key: rate, **others}}
        return states(scenario(model, [1, 3], 2))[1].reshape(3, 2).tolist()

    slow, fast = moved(0.2), moved(0.4)
    assert slow[0] == slow[1] == slow[2] != fast[0] != [1, 3]
    assert moved({"C": 0.4, "A": 0.2}) == [slow[0], [1, 3], fast[0]]


def test_a_rate_of_one_variable_is_swept():
    small = scenario(host_and_parasitoid(3), RANDOM, 20)
    swept = small.replace(initial=0.5, sweep={"dispersal.d.H": [0.1, 0.7]})
    assert same_bits(states(swept, 1), states(scenario(host_and_parasitoid(3, 0.7), 0.5, 20)))


def test_the_tangent_on_a_lattice_is_the_finite_difference():
    of = scenario(host_and_parasitoid(3), RANDOM, 2)
    step, state = analysis.generation_map(of), states(of)[0]
    system = analysis.cycles.system_of(of)
    differences = (step(state[:, None] + 1e-6 * np.eye(18)) - step(state[:, None] - 1e-6 * np.eye(18))) / 2e-6
    np.testing.assert_allclose(system.jacobian(state[:, None])[0], differences, atol=1e-8)


@pytest.mark.slow
def test_a_lattice_of_300_by_300_follows_plain_numpy():
    of = scenario(host_and_parasitoid(300), RANDOM, 30)
    H, P = states(of.replace(generations=1))[0].reshape(2, 300, 300)

    def dispersed(young, d):
        padded = np.pad(young, 1)
        around = [padded[i : i + 300, j : j + 300] for i, j in np.ndindex(3, 3) if (i, j) != (1, 1)]
        return (1 - d) * young + d / 8 * sum(around)

    hosts = []
    for _ in range(30):
        hosts.append(H.sum())
        H, P = dispersed(2 * H * np.exp(-P), 0.2), dispersed(H * (1 - np.exp(-P)), 0.89)
    assert summarise(of)["mean_H"][0] == pytest.approx(np.mean(hosts), rel=1e-9)


@pytest.mark.parametrize(
    ("dispersal", "message"),
    [
        ({"d": 0.1, "left": 0.1}, "d: says the same as left"),
        ({"left": 0.1}, "right: is missing"),
        ({"left": 0.1, "right": 0.1, "shape": [2, 3]}, "left: is for a chain"),
        ({"d": 0.1, "diagonal": True}, "diagonal: needs a lattice"),
        ({"d": 0.1, "shape": [3, 3]}, "needs 9 patches, not 6"),
        ({"d": {"M": 0.1}}, "d.M: 'M' is not a variable; choose from N"),
        ({"d": {"N": 2}}, "d.N: 2 is out of range"),
        ({"d": {}}, "d: lists no variable"),
        ({"left": {"N": 0.1}, "right": {"M": 0.1}}, "right: lists other variables than left"),
    ],
)
def test_refusals(dispersal, message):
    with pytest.raises(ScenarioError, match=message):
        scenario({"patches": 6, "growth": STILL, "dispersal": {"kind": "neighbours", **dispersal}})
