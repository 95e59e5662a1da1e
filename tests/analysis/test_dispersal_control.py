import numpy as np
import pytest
from analysis.small_models import eq6, two_patches
from pytest import approx

from metachaos import MetachaosError, load, simulate, summarise
from metachaos.analysis import aim_at_cycle, find_cycle, generation_map, linearise_control, linearise_runs

FIG5 = two_patches(eq6(1.7, 8.5), 0.1, 0.2)
CHAOTIC = two_patches(eq6(8, 26 / 7), 0.04, 0.4)
GUESSES = {2: [4.36, 4.82], 4: [2.98, 3.46]}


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


def test_each_run_is_linearised_at_its_own_rates():
    rates = [0.1, 0.3]
    for d1, linear in zip(rates, linearise_runs(FIG5.replace(sweep={"dispersal.d1": rates})), strict=True):
        crowding = (0.1 * linear.equilibrium) ** 8.5
        moves = np.array([[1 - d1, 0.2], [d1, 0.8]])
        assert moves @ (1.7 * linear.equilibrium / (1 + crowding)) == approx(linear.equilibrium)
        np.testing.assert_allclose(linear.A, moves * 1.7 * (1 - 7.5 * crowding) / (1 + crowding) ** 2)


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


def eq20_for_a_cycle(densities, control):
    """The two rates, transcribed in plain NumPy."""
    rates, cycle = np.array([0.04, 0.4]), np.array(control["cycle"])
    nearest = np.linalg.norm(cycle - densities, axis=1).argmin()
    change = -np.array([control["k1"][nearest], control["k2"][nearest]]) * (densities - cycle[nearest])
    most = control["cap"] * rates
    return rates + (np.clip(change, -most, most) if control["rule"] == "clip" else change * (abs(change) <= most))


@pytest.mark.parametrize(("period", "rule"), [(2, "clip"), (4, "window")])
def test_a_mutant_that_aims_at_a_cycle_follows_the_transcription(period, rule):
    control = aim_at_cycle(CHAOTIC, GUESSES[period], period) | {"cap": 0.9, "rule": rule}
    scenario = CHAOTIC.replace(mutant={"density": 1, "control": control}, transient=0, generations=200)
    orbit = simulate(scenario).orbit()[["resident_0", "resident_1", "mutant_0", "mutant_1"]].to_numpy()

    def step(state):
        densities = state[:2] + state[2:]
        d1, d2 = eq20_for_a_cycle(densities, control)
        fitness = 8 / (1 + (0.1 * densities) ** (26 / 7))
        moves = np.array([[0.96, 0.4], [0.04, 0.6]]), np.array([[1 - d1, d2], [d1, 1 - d2]])
        return [*moves[0] @ (fitness * state[:2]), *moves[1] @ (fitness * state[2:])]

    expected = [step(state) for state in orbit[:-1]]
    np.testing.assert_allclose(orbit[1:], expected, rtol=1e-10)
    np.testing.assert_allclose(generation_map(scenario)(orbit[:-1].T).T, expected, rtol=1e-10)


@pytest.mark.parametrize("period", GUESSES)
def test_a_small_deviation_from_the_cycle_is_gone_in_two_steps(period):
    control = aim_at_cycle(CHAOTIC, GUESSES[period], period)
    cycle = np.transpose(control["cycle"])
    held, free = generation_map(CHAOTIC.replace(control=control | {"cap": 1})), generation_map(CHAOTIC)
    start, end = cycle + np.array([[1e-7], [-2e-7]]), np.roll(cycle, -2, axis=1)
    assert abs(held(held(start)) - end).max() < 1e-10
    assert abs(free(free(start)) - end).max() > 1e-7
    assert find_cycle(CHAOTIC.replace(control=control | {"cap": 1}), cycle.T, period).radius < 1e-4


def test_a_cycle_of_one_point_is_the_equilibrium_with_its_default_gains():
    linear = linearise_control(FIG5)
    control = aim_at_cycle(FIG5, linear.equilibrium, 1)
    assert [*control["k1"], *control["k2"]] == approx(linear.gains())
    as_target = {
        "kind": "dispersal_rate",
        "k1": control["k1"][0],
        "k2": control["k2"][0],
        "target": control["cycle"][0],
    }
    first, second = (simulate(FIG5.replace(control=keys | {"cap": 0.3})).trajectory for keys in (control, as_target))
    assert first.equals(second)


def test_the_configured_cycle_is_the_designed_one():
    scenario = load("doebeli1995_cycle_control")
    designed = aim_at_cycle(scenario, GUESSES[2], 2)
    for key in ("cycle", "k1", "k2"):
        np.testing.assert_allclose(scenario[f"control.{key}"], designed[key], rtol=1e-7)


def test_a_point_and_a_gain_of_the_cycle_can_be_swept():
    scenario = load("doebeli1995_cycle_control").replace(replicates=1, initial=[4.36, 4.82])
    x, k = scenario["control.cycle.0.0"], scenario["control.k2.0"]
    runs = summarise(scenario.replace(cases={"control.cycle.0.0": [x, 1000, x], "control.k2.0": [k, k, 0]}))
    assert list(runs["period"].fillna(0) == 2) == [True, False, False]


@pytest.mark.parametrize(
    ("changes", "fix"),
    [
        ({"control.k1": [1, 2, 3]}, "one for each point"),
        ({"control.cycle": None}, "add the cycle"),
        ({"control.target": [4, 5]}, "keep one of them"),
        ({"control.cycle": [4, 5]}, "is not a list"),
        ({"control.cycle": [[4, 5, 6], [7, 8]]}, "at most 2 items"),
        ({"control.cycle": [[4, 5]] * 65}, "at most 64 items"),
    ],
)
def test_a_mistaken_cycle_is_refused(changes, fix):
    with pytest.raises(MetachaosError, match=fix):
        load("doebeli1995_cycle_control").replace(changes)


def test_a_cycle_in_step_cannot_be_steered():
    with pytest.raises(MetachaosError, match="same slope"):
        aim_at_cycle(CHAOTIC.replace({"dispersal.d2": 0.04}), [4, 4], 2)
