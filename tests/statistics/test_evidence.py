"""Models that people bring, on which a label is easily wrong. Each answer has a closed form or is well known."""

import math
import re

import numpy as np
import pandas as pd
import pytest
from models import logistic, only_run, scenario, states, two_patches, variables

from metachaos import analysis, summarise

HOST = "H * exp(0.5 * (1 - H) - 20 * P + 0.02 * normal())"
SIR = {"S": "S - 0.3 * S * I", "I": "I + 0.3 * S * I - 0.1 * I", "R": "R + 0.1 * I"}
OUTBREAK = {"S": 0.99, "I": 0.01, "R": 0}
COMPETITOR = "Y * exp(0.5 * (1 - Y - 0.5 * X))"


def rate_in(note):
    return float(re.findall(r"rate (-?\d+\.?\d*)", note)[-1])


def regimes(*arguments, **settings):
    return set(summarise(scenario(*arguments, **settings))["regime"])


# Growth, decline and fronts


def test_noisy_exponential_growth_grows():
    runs = summarise(scenario(variables(N="N * exp(0.02 + 0.18 * normal())"), 100, replicates=500))
    assert set(runs["regime"]) == {"unresolved"}
    growing = runs["note"][runs["note"].str.startswith("It grows")]
    assert len(growing) > 450
    assert growing.map(rate_in).mean() == pytest.approx(0.02, abs=0.001)


@pytest.mark.parametrize(
    ("fecundities", "seen", "rate"),
    [("8 * c", "It grows", math.log(2) / 3), ("1.2 * b + 0.8 * c", "It declines", math.log(0.9076))],
)
def test_a_leslie_model_has_the_rate_of_its_dominant_eigenvalue(fecundities, seen, rate):
    run = only_run(variables(a=fecundities, b="0.5 * a", c="0.5 * b"), {"a": 1e30, "b": 0, "c": 0}, 600)
    assert (run["regime"], run["note"][: len(seen)]) == ("unresolved", seen)
    assert rate_in(run["note"]) == pytest.approx(rate, abs=0.003)


@pytest.mark.parametrize("rates", [(1.1, 0.8), (0.8, 1.1), (1.1, 1.02), (1.02, 1.1)])
def test_the_exponent_of_a_short_run_does_not_depend_on_the_order_of_its_variables(rates):
    run = only_run(variables(x=f"{rates[0]} * x", y=f"{rates[1]} * y"), 1, 100)
    assert run["lyapunov"] == pytest.approx(math.log(1.1), abs=0.001)


@pytest.mark.parametrize("growth", ["exp(0.5 * (1 - N) + 0.1 * shared_normal())", "exp(3 * (1 - N))"])
def test_a_front_that_is_still_spreading(growth):
    model = {"patches": 400, "growth": {"formula": growth}, "dispersal": {"kind": "neighbours", "d": 0.3}}
    run = only_run(model, {"at": {0: 1}}, 300)
    assert (run["regime"], run["note"][:7]) == ("unresolved", "A front")


def test_chaos_that_swells_for_ever_is_not_chaos():
    run = only_run(variables(N="N * exp(3 * (1 - N / K))", K="1.02 * K"), {"N": 0.3, "K": 1})
    assert (run["regime"], rate_in(run["note"])) == ("unresolved", pytest.approx(0.02, abs=0.003))


def test_a_linear_map_that_is_balanced_on_its_repelling_point():
    assert regimes(variables(x="2 * x - 1", y="0.5 * y + normal()", signed=True), 1) == {"unresolved"}


def test_noise_about_0_fluctuates():
    assert only_run(variables(x="0.5 * x + normal()", signed=True), 0)["note"].startswith("It fluctuates")


def test_a_rotation_of_one_angle():
    assert regimes(variables(x="mod(x + 0.6180339887, 1)"), 0.1, 2000) == {"quasiperiodic"}


def test_chaos_from_a_start_at_0():
    assert regimes(variables(x="1 - 1.4 * x**2 + y", y="0.3 * x", signed=True), 0) == {"chaos"}


# Sets that repel


@pytest.mark.parametrize(("noise", "regime"), [(0.05, "unresolved"), (0, "equilibrium")])
def test_a_calm_population_whose_competitor_is_absent(noise, regime):
    model = variables(X=f"X * exp(0.5 * (1 - X - 0.5 * Y) + {noise} * normal())", Y=COMPETITOR)
    run = only_run(model, {"X": 1, "Y": 0})
    assert (run["regime"], run["lyapunov"]) == (regime, pytest.approx(math.log(0.5), abs=0.01))
    assert "Absent: Y" in run["note"]
    assert rate_in(run["note"]) == pytest.approx(0.25, abs=0.005)


def test_a_competitor_that_is_removed_is_absent_too():
    model = variables(X="X * exp(0.5 * (1 - X - 0.5 * Y))", Y=f"where(n > 50, 0, {COMPETITOR})", n="min(n + 1, 60)")
    assert pd.isna(only_run(model, {"X": 1, "Y": 1, "n": 0})["note"])  # and cannot invade
    once = variables(X="X * exp(0.5 * (1 - X - 0.5 * Y))", Y=f"(t != 50) * {COMPETITOR}")
    run = only_run(once, 1, transient=500)
    assert (run["regime"], rate_in(run["note"])) == ("equilibrium", 0.25)


def test_a_chaotic_host_without_its_parasitoid():
    run = only_run(variables(H="H * exp(3 * (1 - H) - 4 * P)", P="H * (1 - exp(-4 * P))"), {"H": 0.3, "P": 0}, 50_000)
    assert (run["regime"], run["lyapunov"]) == ("chaos", pytest.approx(0.387, abs=0.01))
    assert rate_in(run["note"]) == pytest.approx(0.75, abs=0.02)


@pytest.mark.parametrize("d", [0.12, 0.174, 0.3])
def test_equal_patches_say_how_fast_a_difference_would_grow(d):
    run = only_run(two_patches(logistic(3.8)["growth"], d1=d, d2=d), 0.3, 10_000)
    assert (run["regime"], run["lyapunov"]) == ("chaos", pytest.approx(0.432, abs=0.01))
    if d == 0.3:
        assert pd.isna(run["note"])
    else:
        assert "exactly equal" in run["note"]
        assert rate_in(run["note"]) == pytest.approx(0.432 + math.log(1 - 2 * d), abs=0.01)


def test_equal_patches_that_only_dispersal_would_upset():
    local = np.array([[1.2, -0.8], [0.8, -0.3]])
    model = variables(x="1 + 1.2 * (x - 1) - 0.8 * (y - 1)", y="1 + 0.8 * (x - 1) - 0.3 * (y - 1)")
    ring = {"kind": "neighbours", "boundary": "periodic", "d": {"x": 0, "y": 0.5}}
    run = only_run(model | {"patches": 4, "dispersal": ring}, 1.01, transient=200)
    assert (run["regime"], run["lyapunov"]) == (
        "equilibrium",
        pytest.approx(np.log(abs(np.linalg.eigvals(local)).max())),
    )
    assert rate_in(run["note"]) == pytest.approx(math.log(1.2), abs=0.001)


# Noise and the clock


@pytest.mark.parametrize(
    "model",
    [
        variables(N="N * exp(0.5 * (1 - N / 100)) * where(uniform() < 0.01, 0.4, 1)"),
        variables(N="N * exp(0.5 * (1 - N / 100))")
        | {"noise": {"sigma": 0.001}, "control": {"kind": "pulse", "gamma": -0.6, "period": 150}},
    ],
)
def test_an_equilibrium_that_is_knocked_is_not_intermittent(model):
    runs = summarise(scenario(model, 100, 2000, replicates=100))
    assert set(runs["regime"]) == {"unresolved"}
    assert runs["note"].str.startswith("It fluctuates about 9").all()


def test_a_clock_that_is_a_variable_makes_no_intermittency():
    model = variables(
        N="N * exp(0.5 * (1 - N / 100)) * where(k >= 136, 0.4, 1)", k="where(k >= 136, 0, k + 1)", total="N"
    )
    assert regimes(model, {"N": 100, "k": 0}, 2000) == {"unresolved"}


def test_a_short_stretch_of_chaos_in_bands_is_not_intermittent():
    assert regimes(logistic(3.626131), 0.3, 100) <= {"chaos", "unresolved"}


def test_chaos_that_needs_its_noise_says_so():
    model = {"growth": {"formula": "exp(r * (1 - N))", "r": 2.6}, "noise": {"sigma": 0.1}}
    runs = summarise(scenario(model, 0.3, 20_000, sweep={"growth.r": [2.6, 3]}))
    assert runs["regime"].tolist() == ["chaos", "chaos"]
    assert "not chaotic" in runs["note"][0]
    assert pd.isna(runs["note"][1])


@pytest.mark.parametrize(
    "factor",
    ["where(uniform() < p, 0.4, 1)", "where(1 - p > uniform(), 1, normal())", "(1 + poisson(p) + binomial(3, p))"],
)
def test_a_draw_that_cannot_matter_leaves_the_cycle(factor):
    model = {"growth": {"next": {"N": f"N * exp(2.3 * (1 - N)) * {factor}"}, "p": 0}}
    assert only_run(model)["period"] == 2


@pytest.mark.parametrize("formula", ["Y * exp(1 - Y + 0.3 * sin(2 * pi * t / 4))", "Y * exp(2.6 * (1 - Y))"])
def test_a_small_variable_has_its_period_beside_a_large_one(formula):
    run = only_run(variables(X="X * exp(0.5 * (1 - X / 1e9))", Y=formula), {"X": 1e5, "Y": 0.3}, transient=1000)
    assert (run["regime"], run["period"]) == ("cycle", 4)


# Extinction and rounding


@pytest.mark.parametrize(
    ("typed", "exact"),
    [
        ({"P": "H * (1 - exp(-20 * P))"}, "-H * expm1(-20 * P)"),
        ({"P": "H - H * exp(-20 * P)"}, "-H * expm1(-20 * P)"),
        ({"P": "H * (1 - escape)", "let": {"escape": "exp(-20 * P)"}}, "-H * expm1(-20 * P)"),
        ({"P": "H * (1 - (1 + 2 * P) ** -10.5)"}, "-H * expm1(-10.5 * log1p(2 * P))"),
        ({"P": "H * (1 - 0.2 ** P)"}, "-H * expm1(log(0.2) * P)"),
        ({"P": "H * log(1 + 3 * P)"}, "H * log1p(3 * P)"),
    ],
)
def test_a_difference_keeps_its_digits(typed, exact):
    models = [
        scenario(variables(H=HOST, **parasitoid), {"H": 0.3, "P": 1e-40}, 30) for parasitoid in (typed, {"P": exact})
    ]
    np.testing.assert_allclose(*map(states, models), rtol=1e-6)


def test_two_rare_parasitoids_keep_their_digits_together():
    model = variables(H="H", P="H - H * exp(-P - Q)", Q="Q")
    assert states(scenario(model, {"H": 2, "P": 1e-30, "Q": 2e-30}, 2))[1, 1] == pytest.approx(6e-30, rel=1e-12, abs=0)


def test_a_parasitoid_that_crashes_deeply_persists():
    of = scenario(variables(H=HOST, P="H * (1 - exp(-20 * P))"), 0.3, 20_000)
    run = summarise(of).iloc[0]
    assert states(of)[:, 1].min() > 0
    assert (run["regime"], run["lyapunov"]) == ("unresolved", pytest.approx(0, abs=0.02))


@pytest.mark.parametrize("lyapunov", [True, False])
@pytest.mark.parametrize(
    ("model", "initial"),
    [
        (variables(N="N * exp(9 * (1 - N))"), 0.9),
        (variables(N="min(N * exp(9 * (1 - N)), 1e6)"), 0.9),
        ({"patches": 3, "growth": {"formula": "exp(9 * (1 - N))"}}, 0.9),
    ],
)
def test_underflow_is_no_extinction(model, initial, lyapunov):
    run = only_run(model, initial, measure={"lyapunov": lyapunov})
    assert (run["regime"], run["resident_extinct"], rate_in(run["note"])) == ("unresolved", False, 9)
    assert "underflow" in run["note"]


def test_one_of_two_species_that_underflows_is_flagged():
    run = only_run(variables(X="X * exp(1 - X)", Y="Y * exp(9 * (1 - Y))"), 0.9)
    assert (run["regime"], run["note"][:6]) == ("unresolved", "Y fell")


def test_the_doubling_map_runs_out_of_digits():
    run = only_run(variables(x="2 * x - floor(2 * x)"), 0.601)
    assert (run["regime"], "rounding" in run["note"]) == ("unresolved", True)


def test_a_population_that_its_model_cuts_to_0_is_extinct():
    assert regimes(variables(N="max(0, 4.5 * N * (1 - N))"), 0.1234) == {"extinct"}


def test_extinction_follows_the_total_of_an_epidemic_of_whole_hosts():
    model = variables(let={"new": "binomial(S, 1 - exp(-0.002 * I))"}, S="S - new", I="new", R="R + I", total="I")
    of = scenario(model, {"S": 999, "I": 1, "R": 0}, 100, replicates=20)
    runs = summarise(of)
    assert set(runs["regime"]) == {"extinct"}
    assert runs["extinction_time"].tolist() == [np.count_nonzero(states(of, run)[:, 1]) for run in range(20)]


@pytest.mark.parametrize("generations", [100, 150, 200, 250])
def test_an_epidemic_that_is_dying_out_declines(generations):
    run = only_run(variables(**SIR, total="I"), OUTBREAK, generations)
    assert (run["regime"], run["note"][:11]) == ("unresolved", "It declines")


def test_and_is_then_extinct():
    of = scenario(variables(**SIR, total="I"), OUTBREAK, 1000)
    assert summarise(of)["extinction_time"][0] == np.count_nonzero(states(of)[:, 1] >= 1e-8)


def test_noise_does_not_hide_an_extinction_or_feign_one():
    assert regimes(variables(N="N * exp(-0.035 + 0.18 * normal())"), 120, 2000, replicates=1000) == {"extinct"}
    assert regimes(variables(N="N * exp(0.035 + 0.18 * normal())"), 1e-60, 1000, replicates=200) == {"unresolved"}


def test_a_short_run_is_extinct_if_its_last_third_is_below_the_threshold():
    model = variables(N="N * exp(-0.035 + 0.18 * normal())")
    of = scenario(model, 120, 50, replicates=100, measure={"extinct_below": 25})
    longer = of.replace(generations=51)
    low = [states(longer, run)[-17:].max() <= 25 for run in range(100)]
    assert (summarise(of)["regime"] == "extinct").tolist() == low


# Slopes


@pytest.mark.parametrize(
    "growth",
    [
        {"next": {"x": "3 * x - floor(3 * x)"}},
        {"next": {"x": "mod(3 * x, 1)"}},
        {"formula": "(3 * N - floor(3 * N)) / N"},
    ],
)
def test_a_remainder_has_a_slope(growth):
    run = only_run({"growth": growth}, 0.1234)
    assert (run["regime"], run["lyapunov"]) == ("chaos", pytest.approx(math.log(3)))


def test_the_standard_map_has_its_fixed_point():
    model = variables(
        let={"kicked": "p + 0.5 * sin(2 * pi * x) / (2 * pi)"},
        p="kicked",
        x="x + kicked - floor(x + kicked)",
        signed=True,
    )
    cycle = analysis.find_cycle(scenario(model), {"x": 0.45, "p": 0.01})
    assert (cycle.states[0, 1], cycle.multipliers.sum().real) == pytest.approx((0.5, 1.5))


def test_a_count_that_feeds_nothing_back_leaves_the_exponent():
    alone = {"N": "N * exp(3 * (1 - N / 100))"}
    seen, unseen = (only_run(variables(**formulas), 30) for formulas in (alone | {"C": "poisson(0.3 * N)"}, alone))
    assert (seen["regime"], seen["lyapunov"]) == ("chaos", pytest.approx(unseen["lyapunov"], abs=0.01))


@pytest.mark.parametrize(("loss", "regime"), [("round(N * N / 30)", "cycle"), ("poisson(N * N / 3000)", "unresolved")])
def test_whole_animals_have_no_exponent_although_their_formula_has_a_slope(loss, regime):
    run = only_run(variables(N=f"3 * N - {loss}"), 7)
    assert pd.isna(run["lyapunov"])
    assert run["regime"] == regime


@pytest.mark.parametrize(
    ("model", "initial", "word"),
    [
        (variables(x="1 - 1.4 * x**2 + y", y="0.3 * x"), 0.1, "signed"),
        (variables(N="poisson(4 * N * (1 - N / 50))"), 20, "mean"),
    ],
)
def test_a_diverged_run_names_the_likely_cause(model, initial, word):
    assert word in only_run(model, initial)["note"]


# Invaders


@pytest.mark.parametrize("transient", [0, 500])
def test_an_invader_with_two_sexes_finds_its_own_sex_ratio(transient):
    model = variables(let={"B": "0.8 * 2 * F * M / (F + M) / (1 + F + M)"}, F="0.8 * F + B / 2", M="0.2 * M + B / 2")
    run = only_run(model, 1, transient=transient, measure={"invader": ["F", "M"]})
    assert run["invasion_fitness"] == pytest.approx(math.log(0.9))


def test_an_invader_that_is_part_of_a_fixed_number_of_hosts():
    model = variables(S="S - 0.3 * S * I + 0.25 * I", I="I + 0.3 * S * I - 0.25 * I")
    present, absent = (only_run(model, {"S": 1 - i, "I": i}, measure={"invader": ["I"]}) for i in (0.3, 1e-6))
    assert "depends on where the others start" in present["note"]
    assert (absent["invasion_fitness"], pd.isna(absent["note"])) == (pytest.approx(math.log(1.05), abs=1e-6), True)


@pytest.mark.parametrize(
    ("formula", "fitness"),
    [
        ("0.8 * S * I**0.97", math.inf),
        ("I * exp(-0.1 * log(I))", math.inf),
        ("3 * S * I**2 / (1 + I**2)", -math.inf),
        ("0.5 * I + 3 * S * I**2 / (1 + I**2)", math.log(0.5)),
    ],
)
def test_an_invader_whose_growth_is_not_in_proportion_to_its_numbers(formula, fitness):
    run = only_run(variables(S="S * exp(1 - S)", I=formula), 0.3, measure={"invader": ["I"]})
    assert run["invasion_fitness"] == pytest.approx(fitness)
    assert ("no finite growth rate" in str(run["note"])) == math.isinf(fitness)
