"""Cycles exist and attract, exponents follow their closed forms, and what cannot be settled says why."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from models import CHAIN, RICKER, SMITH, logistic, only_run, scenario, states, two_patches

from metachaos import MetachaosError, analysis, load, simulate, summarise
from metachaos.statistics.matrices import log_radius, solve

USUAL = {"transient": 1000, "generations": 500}
PERIODIC = ["equilibrium", "cycle"]


def formula(text, **values):
    return {"growth": {"formula": text, **values}}


def run(model, initial=0.3, **changes):
    return only_run(model, initial, **(USUAL | changes))


def test_every_equilibrium_of_1995_fig_1_has_the_exponent_of_alternating_slopes():
    runs = summarise(load("doebeli1995_fig1"))
    exponents = runs.loc[runs["regime"] == "equilibrium", "lyapunov"]
    assert len(exponents) > 190
    np.testing.assert_allclose(exponents, math.log(1.9 * 0.52) / 2, atol=1e-7)


@pytest.mark.parametrize(
    ("slopes", "exponent"),
    [((-1.5, -0.5), math.log(0.75) / 2), ((0.3, 0.8), math.log(0.8)), ((0.5, -3), math.log(0.5)), ((0, -3), -math.inf)],
)
def test_an_equilibrium_on_a_kink_of_a_formula(slopes, exponent):
    model = formula("(1 + below * min(N - 1, 0) + above * max(N - 1, 0)) / N", below=slopes[0], above=slopes[1])
    found = run(model, 1.1)
    assert (found["regime"], found["lyapunov"]) == ("equilibrium", pytest.approx(exponent, abs=1e-7))


@pytest.mark.parametrize(
    ("model", "initial", "changes", "regimes"),
    [
        (logistic(3.7173), 0.3, {}, ["chaos"]),
        (formula("max(exp(3*(1-N)), 0.4)"), 0.3, {"generations": 5000}, ["chaos"]),
        (logistic(3.82842), 0.4, {}, ["intermittent", "unresolved"]),
        (logistic(3.743), 0.3, {"generations": 1000}, ["unresolved"]),
        ({"patches": 2} | logistic(3.743), 0.3, {"generations": 1000}, ["unresolved"]),
    ],
)
def test_what_only_looks_like_a_cycle_or_a_torus(model, initial, changes, regimes):
    assert run(model, initial, **changes)["regime"] in regimes


@pytest.mark.parametrize("height", [0.997, 0.99, 0.97, 0.9])
def test_a_flat_top_erases_perturbations(height):
    found = run(formula("min(4*(1-N), top/N)", top=height), generations=1000)
    assert found["lyapunov"] == -math.inf
    assert found["regime"] in ("cycle", "unresolved")


@pytest.mark.parametrize("transient", [0, 1000])
def test_a_lost_component_does_not_hide_the_largest_exponent(transient):
    assert run({"patches": 2} | logistic([2.9, 2.5]), [0.5, 0.3])["lyapunov"] == pytest.approx(math.log(0.9))
    chaotic = run({"patches": 2} | logistic([3.9, 2.5]), [0.5, 0.3], transient=transient, generations=20_000)
    assert chaotic["lyapunov"] == pytest.approx(0.495, abs=0.02)


@pytest.mark.parametrize(
    "text",
    [
        "(1 - exp(-a*N))/N",
        "log(1 + a*N)/N",
        "(1 - (1 + a*N/2.5)**-2.5)/N",
        "2*(sqrt(1 + a*N) - 1)/N",
        "(1 - 1/(1 + a*N))/N",
    ],
)
def test_terms_that_cancel_at_low_density(text):
    dying, growing = run(formula(text, a=0.5)), run(formula(text, a=2), 1e-17)
    assert (dying["regime"], dying["lyapunov"]) == ("extinct", pytest.approx(math.log(0.5), abs=1e-6))
    assert growing["regime"] == "equilibrium"
    assert growing["mean_total"] == pytest.approx(run(formula(text, a=2))["mean_total"])
    assert states(scenario(formula(text, a=2), 1e-17, 3))[:, 0] == pytest.approx([1e-17, 2e-17, 4e-17], rel=1e-9, abs=0)


@pytest.mark.parametrize("noise", [None, {"sigma": 0.01}])
@pytest.mark.parametrize("text", ["2.5*N/(1 + N**2)", "N**0.2 / (1 + N)"])
def test_no_internal_constant_shows_at_zero(text, noise):
    assert run(formula(text) | {"noise": noise}, 0.1)["lyapunov"] == -math.inf


@pytest.mark.parametrize(
    ("model", "initial", "changes", "words"),
    [
        (formula("2*min(N, 1 - N)/N"), 0.2345, {}, "rounding"),
        (logistic(4), 0.75, {}, "rounding"),
        (logistic(3.743), 0.3, {"transient": 50_000, "generations": 5000}, "max_period"),
        (logistic(2.9999), 0.3, {}, "transient"),
        (logistic(3.9), 0.3, {"measure": {"lyapunov": False}}, "measure.lyapunov"),
        (logistic(2.5) | {"noise": {"sigma": 0.01}}, 0.3, {}, "noise"),
        (logistic(2.5) | {"noise": {"sigma": 1e-6}}, 0.3, {}, "noise"),
    ],
)
def test_the_note_says_why(model, initial, changes, words):
    assert words in run(model, initial, **changes)["note"]


@pytest.mark.parametrize(
    ("model", "initial", "when", "why"),
    [
        (logistic(4.2), 0.5, 2, "negative"),
        (formula("2 + 0 * N"), 1, 1024, "largest float"),
        (formula("2 + 0 * sqrt(5 - N)"), 1, 4, "undefined"),
    ],
)
def test_a_diverged_run_says_when_and_why(model, initial, when, why):
    found = run(model, initial)
    assert (found["regime"], found["diverged_at"]) == ("diverged", when)
    assert why in found["note"]
    assert run(logistic(3.9))[["note", "diverged_at"]].isna().all()


@pytest.mark.parametrize("patches", [2, 3, 10])
def test_a_uniform_ring_stays_uniform(patches):
    ring = {"kind": "neighbours", "left": 0.1, "right": 0.13, "boundary": "periodic"}
    of = scenario({"patches": patches, "dispersal": ring} | logistic(3.9), 0.3, 5000)
    assert np.ptp(states(of), axis=1).max() == 0
    assert summarise(of)["lyapunov"][0] == pytest.approx(0.495, abs=0.03)


@pytest.mark.parametrize("resident", [0.5, 0.97, 0.9995])
def test_a_mutant_against_a_dying_resident(resident):
    found = run(logistic(resident) | {"mutant": {"density": 0, "growth": {"r": 0.99}}}, 1e-6)
    assert found["invasion_fitness"] == pytest.approx(math.log(0.99), abs=1e-5)


def test_a_mutant_against_a_resident_that_crashes_deeply():
    model = {"growth": {"law": "ricker", "r": 6.5, "q": 1}, "mutant": {"density": 0}}
    runs = summarise(scenario(model, sweep={"mutant.growth.q": [1, 0.999]}, transient=1000, generations=20_000))
    assert runs["invasion_fitness"].tolist() == pytest.approx([0, 0.0065], abs=2e-5)


@pytest.mark.parametrize(
    ("model", "initial", "rate"),
    [
        (logistic(0.995) | {"mutant": {"density": 0, "growth": {"r": 0.999}}}, 1e-3, 0.999),
        (formula("a + 0 * N", a=1.02) | {"mutant": {"density": 0, "growth": {"a": 1.01}}}, 0.3, 1.01),
    ],
)
def test_a_mutant_against_a_noisy_resident_that_does_not_persist(model, initial, rate):
    found = run(model | {"noise": {"sigma": 0.02}}, initial)
    assert found["invasion_fitness"] == pytest.approx(math.log(rate), abs=3 * found["invasion_fitness_se"])
    assert found["invasion_fitness_se"] == pytest.approx(0.02 / math.sqrt(500), rel=0.5)


def test_deep_crashes_are_chaos():
    of = scenario({"growth": RICKER | {"q": 1}}, cases={"growth.r": [6, 6.5, 7, 9]}, transient=1000, generations=20_000)
    result = simulate(of)
    assert (result.summary["regime"] == "chaos").all()
    slopes = np.log(abs(1 - result.trajectory["total"]))  # of the map in logarithms
    np.testing.assert_allclose(result.summary["lyapunov"], slopes.groupby(result.trajectory["run"]).mean(), atol=1e-3)


def test_growth_from_a_density_that_is_stored_scaled():
    assert run(logistic(2.5), 1e-200, transient=0, generations=100)["lyapunov"] == pytest.approx(math.log(2.5))


def test_a_patch_that_rests_on_a_kink_does_not_add_its_two_slopes():
    text = "k * (1 + 0.7 * min(N - 1, 0) + 0.8 * max(N - 1, 0)) / N + (1 - k) * 3.6 * (1 - N)"
    found = run({"patches": 2} | formula(text, k=[1, 0]), [1, 0.3], generations=5000)
    assert found["lyapunov"] == pytest.approx(0.18, abs=0.01)


@pytest.mark.parametrize(("r", "regime"), [(1.99, "equilibrium"), (2.01, "unresolved")])
def test_a_ring_whose_multipliers_all_have_one_modulus(r, regime):
    drift = {"kind": "neighbours", "left": 0, "right": 1, "boundary": "periodic"}
    found = run({"patches": 50, "growth": RICKER | {"r": r, "q": 1}, "dispersal": drift}, r)
    assert (found["regime"], found["lyapunov"]) == (regime, pytest.approx(math.log(r - 1)))


def test_an_event_after_the_last_measured_generation_changes_nothing():
    wave = {"kind": "wave", "gamma": 0.3, "period": 3, "starts": 1500}
    assert run({"growth": RICKER | {"r": 1.5}, "control": wave})["regime"] == "equilibrium"
    assert run({"growth": RICKER | {"r": 2.3}, "mutant": {"density": 0.1, "arrives": 1500}})["period"] == 2


def test_a_tiny_spread_has_its_closed_form():
    found = run({"growth": RICKER | {"r": 1.3, "q": 1}, "noise": {"sigma": 1e-7}}, generations=100_000)
    assert found["sd_total"] == pytest.approx(1.3e-7 / math.sqrt(1 - 0.3**2), rel=0.01)


@pytest.mark.parametrize("patches", [5, 12, 13, 40])
def test_the_exponent_of_a_lattices_cycle_is_that_of_its_dominant_multiplier(patches):
    model = {"patches": patches, "growth": CHAIN, "dispersal": {"kind": "gaussian", "D": 0.3}}
    of = scenario(model, {"uniform": [0.1, 1]}, 3000, sweep={"growth.b": [1.5, 2.1, 2.5, 2.8, 3]})
    runs = summarise(of)
    runs = runs[runs["regime"].isin(PERIODIC)]
    assert len(runs) >= 3
    for number, b, period, exponent in runs[["run", "growth.b", "period", "lyapunov"]].itertuples(index=False):
        cycle = analysis.find_cycle(of.replace({"growth.b": b}), states(of, number)[-1], period)
        assert exponent == pytest.approx(math.log(cycle.radius) / period, abs=1e-9 if patches <= 12 else 1e-3)


@pytest.mark.parametrize("size", [1, 2, 3, 7])
def test_the_portable_linear_algebra_agrees_with_lapack(size):
    chance = np.random.default_rng(size)
    matrices, right = chance.normal(size=(size, size, 50)), chance.normal(size=(size, 50))
    stacked = matrices.transpose(2, 0, 1)
    with np.errstate(invalid="ignore"):
        np.testing.assert_allclose(
            log_radius(matrices), np.log(abs(np.linalg.eigvals(stacked)).max(axis=1)), atol=1e-10
        )
    np.testing.assert_allclose(
        solve(matrices, right).T, np.linalg.solve(stacked, right.T[..., None])[..., 0], atol=1e-8
    )


# One question, one answer


def test_a_run_does_not_depend_on_the_other_periods_or_starts_in_its_sweep():
    model = {"growth": RICKER | {"r": 1.5}, "control": {"kind": "pulse", "gamma": -0.5}}
    together = summarise(scenario(model, cases={"control.period": [2, 501], "control.starts": [0, 1400]}, **USUAL))
    alone = summarise(scenario(model, cases={"control.period": [2], "control.starts": [0]}, **USUAL))
    assert together["period"][0] == 2
    assert together.iloc[0].dropna().to_dict() == alone.iloc[0].dropna().to_dict()


NOISY = scenario({"growth": RICKER, "noise": {"sigma": 0.1}}, {"uniform": [0.1, 1]}, 200, replicates=50, seed=3)


def test_one_run_of_an_ensemble_can_be_repeated_alone():
    whole, one = simulate(NOISY), simulate(NOISY, runs=[37])
    pd.testing.assert_frame_equal(one.orbit(37), whole.orbit(37), check_exact=True)
    pd.testing.assert_frame_equal(one.summary, summarise(whole, runs=37.0), check_exact=True)
    assert len(simulate(NOISY.replace(replicates=10**7), runs=[37]).orbit()) == 200


@pytest.mark.parametrize("runs", [[], [50], [-1], [0.5], "all", [True]])
def test_runs_that_do_not_exist_are_refused(runs):
    with pytest.raises(MetachaosError):
        simulate(NOISY, runs=runs)


def test_a_changed_frame_changes_no_later_answer():
    result = simulate(NOISY)
    for frame in (result.summary, summarise(result), result.trajectory):
        frame.loc[0, "run"] = 99
    assert result.summary["run"][0] == result.trajectory["run"][0] == 0


# Properties

RATES = st.floats(0, 1)
SWEEP = {"growth.b": {"from": 1.5, "to": 4.5, "points": 40}}
QUICK = settings(max_examples=15)


@QUICK
@given(RATES, RATES, st.floats(1e-4, 1e6))
def test_a_change_of_unit_changes_no_stable_cycle(d1, d2, unit):
    def measured(unit):
        growth = SMITH | {"a": 0.1 / unit}
        of = scenario(two_patches(growth, d1=d1, d2=d2), [10 * unit, 20 * unit], sweep=SWEEP, **USUAL)
        return summarise(of.replace({"measure.extinct_below": 1e-8 * unit}))

    first, second = measured(1), measured(unit)
    # After a chaotic transient, rounding decides between attractors.
    early = (first["capture_time"] < 30) & (first["lyapunov"] < -0.02)
    assert first["period"][early].tolist() == second["period"][early].tolist()
    np.testing.assert_allclose(first["lyapunov"][early].clip(-5), second["lyapunov"][early].clip(-5), atol=1e-6)


@QUICK
@given(RATES, RATES)
def test_relabelled_patches_give_the_relabelled_cycle(d1, d2):
    first = simulate(scenario(two_patches(d1=d1, d2=d2), [10, 20], sweep=SWEEP, **USUAL))
    second = simulate(scenario(two_patches(d1=d2, d2=d1), [20, 10], sweep=SWEEP, **USUAL))
    assert first.trajectory["resident_0"].tolist() == second.trajectory["resident_1"].tolist()
    periodic = first.summary["regime"].isin(PERIODIC)
    assert first.summary["period"].equals(second.summary["period"])
    np.testing.assert_allclose(first.summary["lyapunov"][periodic], second.summary["lyapunov"][periodic], atol=1e-7)


@QUICK
@given(RATES, st.sets(st.integers(0, 39), min_size=1, max_size=5))
def test_a_run_does_not_depend_on_its_batch_and_no_cycle_has_a_positive_exponent(d2, runs):
    of = scenario(two_patches(d2=d2), {"uniform": [1, 30]}, sweep=SWEEP, **USUAL)
    whole = summarise(of)
    expected = whole.iloc[sorted(runs)].reset_index(drop=True)
    pd.testing.assert_frame_equal(summarise(of, runs=runs), expected, check_exact=True, check_dtype=False)
    assert (whole["lyapunov"][whole["regime"].isin(PERIODIC)] <= 0).all()
