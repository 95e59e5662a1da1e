"""The summary table against closed forms, and on the inputs that tools of this kind tend to get wrong."""

import math

import numpy as np
import pandas as pd
import pytest
from models import HASSELL, ONE_SIDED, RICKER, SMITH, logistic, only_run, scenario, states, two_patches

from metachaos import simulate, summarise
from metachaos.engine.batch import RING

RARE_PULSE = {"kind": "pulse", "gamma": -0.5, "period": 100}


def swept(model, name, values, **settings):
    return summarise(scenario(model, sweep={name: list(values)}, **settings))


def test_the_exponent_of_the_full_logistic_map_is_ln_2():
    run = only_run(logistic(4), generations=100_000)
    assert run["regime"] == "chaos"
    assert run["lyapunov"] == pytest.approx(math.log(2), abs=1e-3)


def test_each_run_of_a_sweep_has_the_exponent_of_its_own_equilibrium():
    r = np.array([1.2, 1.7, 2.3, 2.9])
    runs = swept(logistic(2), "growth.r", r, transient=1000)
    assert (runs["regime"] == "equilibrium").all()
    np.testing.assert_allclose(runs["lyapunov"], np.log(abs(2 - r)), atol=1e-9)


@pytest.mark.parametrize(
    ("model", "doublings"),
    [
        (logistic(3), [3, 1 + math.sqrt(6), 3.5440903, 3.5644073, 3.5687594]),
        ({"growth": RICKER}, [2, 2.5264677, 2.6563533, 2.6846234]),
    ],
)
def test_periods_double_where_they_should(model, doublings):
    runs = swept(model, "growth.r", [r + side for r in doublings for side in (-1e-4, 1e-4)], transient=300_000)
    assert runs["period"].tolist() == [2 ** (n + side) for n in range(len(doublings)) for side in (0, 1)]


@pytest.mark.parametrize(
    ("model", "limit", "window"), [(logistic(3), 3.5699456, 1 + math.sqrt(8)), ({"growth": RICKER}, 2.69237, 3.10244)]
)
def test_chaos_and_period_three_begin_where_they_should(model, limit, window):
    runs = swept(
        model,
        "growth.r",
        [limit - 1e-4, limit + 1e-4, window - 2e-5, window + 2e-5],
        transient=50_000,
        generations=100_000,
    )
    assert runs["lyapunov"][0] < 0 < runs["lyapunov"][1]
    assert runs["regime"][2:].tolist() == ["intermittent", "cycle"]
    assert runs["period"][3] == 3


def test_the_mean_of_a_ricker_population_is_its_equilibrium():
    runs = swept({"growth": RICKER}, "growth.r", [1.5, 2.6, 3.1, 4], generations=100_000)
    np.testing.assert_allclose(runs["mean_total"], runs["growth.r"] / 5, rtol=1e-4)


def test_the_period_is_that_of_the_whole_state_even_if_the_total_is_constant():
    of = scenario(two_patches(logistic(3.8)["growth"], d1=0.15, d2=0.15), [0.87, 0.5], transient=2000)
    run = summarise(of).iloc[0]
    assert (run["period"], run["sd_total"]) == (2, pytest.approx(0, abs=1e-12))
    assert sorted(states(of)[-1]) == pytest.approx([0.504605, 0.871335], abs=1e-6)


def test_a_diverging_run_leaves_its_neighbours_untouched():
    with_it, without = (swept(logistic(3), "growth.r", [3.2, r, 3.9]) for r in (4.5, 3.5))
    assert with_it["regime"][1] == "diverged"
    assert with_it.loc[1, ["period", "lyapunov", "mean_total"]].isna().all()
    pd.testing.assert_frame_equal(with_it.drop(1), without.drop(1), check_exact=True)


@pytest.mark.parametrize(
    ("model", "initial", "settings", "regime", "period"),
    [
        (logistic(2.997), 0.3, {"transient": 5000}, "equilibrium", 1),
        (logistic(2.997), 0.3, {"transient": 2000, "generations": 200}, "equilibrium", 1),
        (logistic(2.9999), 0.3, {}, "unresolved", None),
        (logistic(3), 0.3, {"generations": 1_000_000}, "unresolved", None),
        (logistic(3.2), 0.3, {"generations": 100}, "cycle", 2),
        (logistic(4), 0.5, {}, "extinct", None),
        (logistic(4), 0.75, {}, "unresolved", None),  # exactly on an unstable equilibrium
        (logistic(3.01), 1 - 1 / 3.01 + 1e-13, {"generations": 400}, "unresolved", None),  # slowly leaving one
        (two_patches(SMITH | {"b": 2.6}, d1=0, d2=0), [10, 20], {}, "cycle", 2),
        ({"growth": RICKER | {"r": 1.5}, "noise": {"sigma": 0.006}}, 0.03, {"generations": 2000}, "unresolved", None),
        (logistic(2.5) | {"control": RARE_PULSE}, 0.3, {"generations": 195}, "unresolved", None),
        (logistic(2.5) | {"control": RARE_PULSE}, 0.3, {}, "cycle", 100),
        (two_patches({"formula": "exp(-1.5 * log(N))"}), [0.3, 0], {}, "equilibrium", 1),  # w(0) is infinite
        (logistic(3.9), 0.3, {"generations": 10}, "unresolved", None),
        (logistic(4.2), 0.5, {"generations": 3}, "diverged", None),
        ({"growth": {"formula": "1.01 + 0 * N"}}, 1, {}, "unresolved", None),
        ({"growth": {"formula": "3 + 0 * N"}}, 1, {}, "diverged", None),
        (
            {"growth": HASSELL, "mutant": {"density": 10, "growth": {"b_tilde": 3.1, "b": 500, "ratio": 1.02}}},
            2000,
            {"transient": 20_000, "generations": 20_000},
            "quasiperiodic",
            None,
        ),
    ],
)
def test_regimes(model, initial, settings, regime, period):
    run = only_run(model, initial, **settings)
    assert (run["regime"], None if pd.isna(run["period"]) else run["period"]) == (regime, period)


@pytest.mark.parametrize("initial", [0.3, 0.5, 0.71])
def test_a_superstable_exponent_is_minus_infinity(initial):
    assert only_run(logistic(2), initial, transient=100)["lyapunov"] == -math.inf


def test_extinction_under_a_strong_allee_effect_is_superstable():
    run = only_run({"growth": {"formula": "3 * N / (1 + N**2)"}})
    assert (run["regime"], run["lyapunov"]) == ("extinct", -math.inf)


def test_a_mutant_that_has_not_arrived_is_not_extinct():
    runs = swept({"growth": RICKER, "mutant": {"density": 0.1, "growth": {"q": 9}}}, "mutant.arrives", [10, 5000])
    assert runs["mutant_extinct"].tolist() == [True, False]


def test_the_tangent_starts_off_the_axes():
    run = only_run({"patches": 2, "growth": {"law": "logistic", "r": [1.5, 2.9]}}, transient=500)
    assert run["lyapunov"] == pytest.approx(math.log(0.9))


@pytest.mark.parametrize("transient", [0, 100])
def test_a_start_on_the_hump_does_not_kill_the_tangent(transient):
    on, off = (only_run(logistic(3.9), x, 50_000, transient=transient)["lyapunov"] for x in (0.5, 0.3))
    assert on == pytest.approx(off, abs=0.01)


def test_an_empty_patch_has_a_finite_slope():
    note = only_run(two_patches(d1=0, d2=0), [0, 10], transient=200)["note"]
    assert note.startswith("Some patches are empty")
    assert note.endswith(f"at the rate {math.log(8):.3g}")


def test_a_run_of_three_generations_has_their_exponent():
    x = np.array([0.3, 0.819, 3.9 * 0.819 * 0.181])
    assert only_run(logistic(3.9), generations=3)["lyapunov"] == pytest.approx(np.log(abs(3.9 * (1 - 2 * x))).mean())


def test_whole_numbers_mean_what_floats_mean():
    runs = [summarise(scenario({"growth": RICKER | {"r": r, "q": q}}, x)) for r, q, x in [(3, 5, 1), (3.0, 5.0, 1.0)]]
    pd.testing.assert_frame_equal(*runs, check_exact=True)


def test_the_standard_error_matches_the_scatter_between_runs():
    runs = summarise(
        scenario({"growth": RICKER | {"r": 2.9}}, {"uniform": [0.1, 1]}, 8000, transient=100, replicates=256)
    )
    assert runs["lyapunov_se"].mean() == pytest.approx(runs["lyapunov"].std(), rel=0.25)


def test_the_exponent_on_a_kink_is_that_of_a_real_perturbation():
    model = {"growth": RICKER | {"r": 2.9}, "control": {"kind": "emigration", "gain": 1.38, "d": 0.6}}
    assert only_run(model, 0.58, 5000)["lyapunov"] == pytest.approx(math.log(1.9 * 0.52) / 2, abs=2e-4)
    assert only_run({"growth": RICKER, "control": ONE_SIDED}, generations=5000)["lyapunov"] == pytest.approx(
        math.log(0.5)
    )


@pytest.mark.parametrize("generations", [3000, 3 * RING + 17])
@pytest.mark.parametrize(
    "model",
    [
        {"growth": RICKER, "control": ONE_SIDED},
        logistic(3.84),
        logistic(3.2) | {"control": {"kind": "pulse", "gamma": -0.1, "period": 2, "starts": 700}},
    ],
)
def test_capture_time_is_the_last_escape_from_the_final_cycle(model, generations):
    result = simulate(scenario(model, {"uniform": [0.1, 0.9]}, generations, replicates=40))
    for run, period, capture in result.summary[["run", "period", "capture_time"]].itertuples(index=False):
        totals = result.orbit(run)["total"].to_numpy()
        cycle = np.resize(totals[: -int(period) - 1 : -1], generations)[::-1]
        assert capture == np.flatnonzero(abs(totals - cycle) > 0.01 * cycle).max(initial=-1) + 1


def test_streamed_statistics_equal_those_of_the_stored_orbit():
    result = simulate(scenario(logistic(3.8283), generations=20_000))
    totals, run = result.orbit()["total"], result.summary.iloc[0]
    quiet = "".join(np.where(totals.diff(12).abs() <= 0.02 * totals, "q", " ")[12:])
    lengths = pd.Series([len(stretch) for stretch in quiet.rstrip("q").split() if len(stretch) >= 20])
    assert run["laminar_phases"] == len(lengths) > 20
    assert run[["laminar_mean_length", "laminar_sd_length", "laminar_max_length"]].tolist() == pytest.approx(
        [lengths.mean(), lengths.std(), lengths.max()]
    )
    assert run["laminar_share"] == pytest.approx(sum(len(s) for s in quiet.split() if len(s) >= 20) / len(quiet))
    assert run[["mean_total", "sd_total", "min_total", "max_total"]].tolist() == pytest.approx(
        [totals.mean(), totals.std(ddof=0), totals.min(), totals.max()]
    )


def test_a_resident_has_no_fitness_against_itself():
    assert only_run(two_patches() | {"mutant": {"density": 0.1}}, [10, 20])["invasion_fitness"] == pytest.approx(
        0, abs=1e-12
    )


def test_the_invasion_fitness_of_a_ricker_mutant_has_its_closed_form():
    runs = swept(
        {"growth": RICKER, "mutant": {"density": 0.1}}, "mutant.growth.q", [4, 4.9, 5.1, 400], generations=100_000
    )
    np.testing.assert_allclose(runs["invasion_fitness"], 3.1 - runs["mutant.growth.q"] * 0.62, rtol=1e-3)


def test_invasion_fitness_is_the_growth_of_the_matrix_product_on_the_residents_own_orbit():
    resident = scenario(two_patches(), [10, 20], 20_000)
    vector, growth = np.array([0.5, 0.5]), []
    for state in states(resident):
        vector = np.array([[0.6, 0.1], [0.4, 0.9]]) @ (8 / (1 + (0.1 * state) ** (26 / 7)) * vector)
        growth.append(np.log(vector.sum()))
        vector /= vector.sum()
    run = summarise(resident.replace(mutant={"density": 5, "dispersal": {"d1": 0.4, "d2": 0.1}})).iloc[0]
    assert run["invasion_fitness"] == pytest.approx(np.mean(growth), abs=3e-4)
    assert 0 < run["invasion_fitness_se"] < 0.01


def test_a_stable_equilibrium_can_be_preferred_to_a_coexisting_attractor():
    of = scenario(two_patches(d1=0.6), [10, 20], sweep={"dispersal.d2": [0.6, 0.81, 0.93]})
    assert summarise(of.replace(start_at_stable_equilibrium=True))["regime"].tolist() == [
        "chaos",
        "equilibrium",
        "equilibrium",
    ]
    assert summarise(of)["regime"].tolist() != ["chaos", "equilibrium", "equilibrium"]
