import numpy as np
import pytest
from analysis.small_models import eq6, two_patches
from models import scenario
from pytest import approx

from metachaos import MetachaosError, simulate
from metachaos.analysis import dispersal_matrix, evolve, find_equilibria, invasibility, invasion_fitness

D1, D2 = "dispersal.d1", "dispersal.d2"
STABLE = two_patches(eq6(2, 2, [0.1, 0.05]), 0.5, 0.6).replace(generations=100)
CHAOTIC = two_patches(eq6(8, 26 / 7), 0.3, 0.45)


@pytest.mark.parametrize("scenario", [STABLE, CHAOTIC])
def test_a_resident_is_neutral_against_itself(scenario):
    table = invasibility(scenario, D2, [0.1, 0.45, 0.6])
    same = table[D2] == table[f"mutant.{D2}"]
    assert table.loc[same, "invasion_fitness"].to_numpy() == approx([0, 0, 0], abs=1e-12)
    assert table.loc[~same, "invasion_fitness"].abs().min() > 1e-3


def test_invasion_fitness_is_the_growth_of_the_matrix_product_less_the_resident_s():
    orbit = simulate(CHAOTIC.replace(transient=0, generations=1501)).trajectory[["resident_0", "resident_1"]]
    mutant, logs = orbit.to_numpy()[0], []
    for fitness in 8 / (1 + (0.1 * orbit.to_numpy()) ** (26 / 7)):
        mutant = np.array([[0.8, 0.6], [0.2, 0.4]]) @ (fitness * mutant / mutant.sum())
        logs.append(np.log(mutant.sum()))
    resident = np.log(orbit.loc[1500].sum() / orbit.loc[500].sum())
    found = invasion_fitness(CHAOTIC, {}, {D1: [0.2], D2: [0.6]})
    assert found["invasion_fitness"][0] == approx((sum(logs[500:1500]) - resident) / 1000, abs=1e-9)


def test_a_trait_of_one_patch_can_vary():
    table = invasibility(STABLE, "growth.a.1", [0.05, 0.08])
    assert list(np.sign(table["invasion_fitness"].round(9))) == [0, -1, 1, 0]


def test_a_mutant_inherits_the_other_patch_from_its_own_resident():
    table = invasion_fitness(STABLE, {"growth.a.0": [0.07, 0.2]}, {"growth.a.1": [0.05, 0.05]})
    assert table["invasion_fitness"].to_numpy() == approx([0, 0], abs=1e-12)


def test_walks_reach_the_line_of_eq_28_from_both_sides():
    walks = evolve(STABLE.replace(sweep={D2: [0.05, 0.5]}), [D2], steps=25, step_sd=0.03)
    assert list(walks.groupby("walk")[D2].first()) == [0.05, 0.5]
    assert walks[walks["step"] > 20].groupby("walk")[D2].mean().to_numpy() == approx([0.25, 0.25], abs=0.03)


def test_neutral_mutants_do_not_replace_the_resident():
    walks = evolve(STABLE.replace({D2: 0.25}), [D1, D2], steps=3, step_sd=0.1)
    assert walks[[D1, D2]].drop_duplicates().to_numpy().tolist() == [[0.5, 0.25]]


def test_walks_follow_their_seed_and_stay_rates():
    first, again, other = (evolve(STABLE, [D1, D2], steps=3, step_sd=0.8, seed=seed) for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)
    assert first[[D1, D2]].stack().between(0, 1).all()


@pytest.mark.parametrize("trait", ["growth.lambda", "dispersal.d", "dispersal.d3"])
def test_only_rates_of_the_scenario_evolve(trait):
    with pytest.raises(MetachaosError, match="not a rate"):
        evolve(STABLE, [trait], steps=1, step_sd=0.1)


def test_an_entry_of_a_matrix_can_vary():
    leaky = STABLE.replace(dispersal={"kind": "matrix", "matrix": [[0.5, 0.2], [0.3, 0.6]]})
    table = invasibility(leaky, "dispersal.matrix.0.1", [0.1, 0.3])
    expected = []
    for resident, mutant in table.to_numpy()[:, :2]:
        alone = leaky.replace({"dispersal.matrix.0.1": resident})
        state = find_equilibria(alone)[["x", "y"]].to_numpy()[0]
        fitness = 2 / (1 + (np.array([0.1, 0.05]) * state) ** 2)
        moves = dispersal_matrix(leaky.replace({"dispersal.matrix.0.1": mutant}))
        expected.append(np.log(abs(np.linalg.eigvals(moves * fitness)).max()))
    assert table["invasion_fitness"].to_numpy() == approx(expected, abs=1e-9)


def test_the_value_taken_of_another_sweep_is_named():
    with pytest.warns(UserWarning, match=r"dispersal\.d1 is swept, but only 0.5 is taken"):
        table = invasibility(STABLE.replace(sweep={D1: [0.1, 0.2]}), D2, [0.1, 0.6])
    assert table.equals(invasibility(STABLE, D2, [0.1, 0.6]))


def test_a_walk_that_stops_at_1_warns_unless_its_trait_is_a_rate():
    crowded = scenario({"growth": {"formula": "exp(1 - N / K)", "K": 0.95}}, generations=200, transient=100)
    with pytest.warns(UserWarning, match=r"stopped at growth\.K = 1"):
        evolve(crowded, ["growth.K"], steps=10, step_sd=0.05)
