"""The language of `next`: its functions, draws, totals, starts, tables and refusals."""

import itertools
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from models import (
    COMPETITION,
    DELAYED,
    FLOUR_BEETLE,
    RICKER,
    host_and_parasitoid,
    only_run,
    same_bits,
    scenario,
    states,
)
from scipy import stats

from metachaos import MetachaosError, Scenario, analysis, cli, read, simulate, summarise
from metachaos.errors import ScenarioError
from metachaos.fingerprint import data_digest
from metachaos.reading.document import parse_document


def of_next(formulas, initial=0.3, generations=1000, patches=1, settings=None, **growth):
    model = {"patches": patches, "growth": {"next": formulas, **growth}}
    return scenario(model, initial, generations, **(settings or {}))


def run_of(*arguments, **options):
    return summarise(of_next(*arguments, **options)).iloc[0]


def test_every_formula_sees_the_old_state():
    swap = of_next({"a": "b", "b": "a", "c": 7}, {"a": 1, "b": -2, "c": 0}, 3, signed=True)
    assert states(swap).tolist() == [[1, -2, 0], [-2, 1, 7], [1, -2, 7]]
    assert analysis.generation_map(swap)(np.array([1.0, -2, 0])).tolist() == [-2, 1, 7]
    assert list(itertools.islice(analysis.precise_totals(swap, 30), 2)) == [-1, 6]


FUNCTIONS = {
    "x < 0.5": lambda x: x < 0.5,
    "(x <= 0.5) + 2 * (x == 0.5) + 4 * (x != 1.5) + 8 * (x ≥ 1.5)": lambda x: (
        (x <= 0.5) + 2 * (x == 0.5) + 4 * (x != 1.5) + 8 * (x >= 1.5)
    ),
    "0 < x <= 1.5": lambda x: (x > 0) & (x <= 1.5),
    "where(x > 1, log(x - 1), 3*x)": lambda x: np.where(x > 1, np.log(abs(x - 1)), 3 * x),
    "round(x) + 10 * floor(x)": lambda x: np.round(x) + 10 * np.floor(x),
    "expm1(x * 1e-20) * 1e20 + log1p(x * x)": lambda x: x + np.log1p(x * x),
    "sin(x) * cos(x) + tanh(x) + t": lambda x: np.sin(x) * np.cos(x) + np.tanh(x),
}


def test_functions_compiled_and_on_numpy():
    x = np.array([-1.5, -0.2, 0, 0.5, 0.7, 1.5, 2.5])
    formulas = {f"f{number}": formula for number, formula in enumerate(FUNCTIONS)}
    of = of_next({"x": "x", **formulas}, dict.fromkeys(formulas, 0) | {"x": x}, 2, len(x), signed=True)
    before, after = states(of)
    np.testing.assert_allclose(after.reshape(-1, len(x))[1:], [each(x) for each in FUNCTIONS.values()], rtol=1e-14)
    assert same_bits(analysis.generation_map(of)(before), after)


def test_a_formula_for_the_fitness_has_the_same_functions():
    fitness = "where(N < 2, 3 * (1 - exp(-N)) / N, 0.1) * exp(0.1 * sin(t) + 0.2 * normal())"
    own = states(scenario({"growth": {"formula": fitness}}, 0.3, 12))
    np.testing.assert_allclose(own, states(of_next({"N": f"N * {fitness}"}, 0.3, 12)), rtol=1e-9)


def test_released_names_stay_parameters():
    growth = {"formula": "t * next * let + signed * total * floor * normal", "t": 2, "next": 1, "let": 1}
    growth |= {"signed": 1, "total": 1, "floor": 1, "normal": 1}
    assert states(scenario({"growth": growth}, 1, 3)).ravel().tolist() == [1, 3, 9]
    assert states(of_next({"N": "t * N"}, 1, 3, t=2)).ravel().tolist() == [1, 2, 4]


def test_draws_have_their_distributions_and_are_independent():
    formulas = {"a": "normal()", "b": "normal()", "u": "uniform()", "s": "shared_normal()", "k": "poisson(3)"}
    formulas |= {"twice": "normal() - normal()", "once": "z - z"}
    of = of_next(formulas, 0, 10_000, 2, {"transient": 1, "replicates": 2}, signed=True, let={"z": "normal()"})
    result = simulate(of)
    first, second = result.orbit(0), result.orbit(1)
    assert stats.kstest(first["a_0"], "norm").pvalue > 0.001 and stats.kstest(first["u_1"], "uniform").pvalue > 0.001
    assert first[["k_0", "twice_0", "s_0"]].var().tolist() == pytest.approx([3, 2, 1], rel=0.06)
    assert first["s_0"].equals(first["s_1"]) and not first["once"].any()
    separate = first[["a_0", "a_1", "b_0", "u_0", "s_0", "k_0", "k_1"]]
    separate = separate.assign(other_run=second["a_0"], other_shared=second["s_0"], earlier=first["a_0"].shift())
    assert abs(separate.corr() - np.eye(10)).max(axis=None) < 4 / math.sqrt(10_000)
    np.testing.assert_array_equal(analysis.generation_map(of.replace(replicates=1))(states(of)[4], 5), states(of)[5])


def test_the_order_of_let_moves_no_draw():
    parts = {"y": "normal()", "z": "uniform() * y"}
    one, other = (of_next({"x": "z"}, 0, 9, signed=True, let=let) for let in (parts, dict(reversed(parts.items()))))
    assert same_bits(states(one), states(other))


def test_draws_that_are_multiplied_by_zero_leave_the_cycle():
    runs = summarise(
        of_next({"N": "N * exp(2.2 * (1 - N) + s * normal())"}, settings={"sweep": {"growth.s": [0, 1e-9]}})
    )
    assert runs["regime"].tolist() == ["cycle", "unresolved"] and "noise" in runs["note"][1]


def test_the_tables():
    growth = COMPETITION | {"r1": 3.2}
    of = scenario({"patches": 2, "growth": growth}, {"X": [0.3, 0.4], "Y": {"at": {1: 0.6}}}, 300, transient=5)
    result = simulate(of)
    orbit = result.orbit()
    assert list(orbit) == ["total", "X", "Y", "X_0", "X_1", "Y_0", "Y_1"]
    assert orbit["X"].equals(orbit["X_0"] + orbit["X_1"]) and orbit["total"].equals(orbit["X"] + orbit["Y"])
    assert not orbit["Y_0"].any()
    assert result.summary.loc[0, ["mean_X", "mean_Y"]].tolist() == pytest.approx(orbit[["X", "Y"]].mean().tolist())
    pd.testing.assert_frame_equal(simulate(of.replace({"store.densities": 0})).orbit(), orbit[["total", "X", "Y"]])
    assert list(simulate(of.replace(patches=1, initial=0.3)).orbit()) == ["total", "X", "Y"]


def test_a_total_of_ones_own():
    of = of_next(DELAYED["next"], [0.3, 0.5], 500, 2, r=1.9, total="weight * heads", let={"heads": "N"}, weight=[1, 2])
    orbit = simulate(of).orbit()
    assert orbit["total"].equals(orbit["N_0"] + 2 * orbit["N_1"])
    assert analysis.follow_cycle(of, "growth.r", [1.5], 0.3)["total"][0] == pytest.approx(1)
    assert next(analysis.precise_totals(of, 30)) == 1.3


def test_the_order_of_next_is_stored_and_digested(tmp_path):
    one, other = (of_next(dict(pairs), 0.3) for pairs in itertools.permutations([("Z", "A / 2"), ("A", "Z")]))
    assert one != other and data_digest(one.settings()) != data_digest(other.settings())
    assert Scenario.from_dict(one.data()) == pickle.loads(pickle.dumps(one)) == one
    (tmp_path / "s.yaml").write_text(
        "scenarios: {s: {model: {growth: {Next: {Z: A / 2, A: Z}}}, initial: 0.3, generations: 1000}}"
    )
    assert cli.main(["run", str(tmp_path / "s.yaml"), "--out", str(tmp_path)]) == 0
    assert read(tmp_path / "s").scenario == one


def test_names_of_the_users_have_no_meaning_of_ours():
    of = of_next({"a": "a", "K": "K", "q": "q"}, {"a": 1, "K": 2, "q": 3}, 1)
    changed = of.replace({"initial.K": 5, "growth.next.K": "r * K + lambda", "growth.r": 1, "growth.lambda": 2})
    assert changed["initial"] == {"a": 1, "K": 5, "q": 3} and list(changed["growth.next"]) == ["a", "K", "q"]


def test_starts():
    initial = {"a": {"uniform": [-1, 1]}, "b": {"uniform": [-1, 1]}, "c": {"at": {"0-1": 2, 3: 5}}}
    of = of_next({"a": "a", "b": "b", "c": "c"}, initial, 1, 4, {"sweep": {"initial.c.at.3": [6, 7]}}, signed=True)
    a, b, c = states(of, 1)[0].reshape(3, 4)
    assert len({*a, *b}) == 8 and abs(np.r_[a, b]).max() < 1 and c.tolist() == [2, 2, 0, 7]
    assert states(scenario({"patches": 3, "growth": RICKER}, {"at": {1: 0.2}}, 1)).tolist() == [[0, 0.2, 0]]


@pytest.mark.parametrize(
    ("formulas", "growth", "at", "note"),
    [
        ({"N": "N - 0.1 * t"}, {}, 4, "negative"),
        ({"x": "-1e100 * x"}, {"signed": True}, 4, "largest float"),
        ({"N": "1", "M": "max(0, log(t - 1))", "K": "sqrt(t - 1)"}, {"total": "N"}, 1, "undefined"),
        ({"N": "1 / 0"}, {}, 1, "largest float"),
        ({"N": "poisson(N - 1)"}, {}, 1, "undefined"),
    ],
)
def test_divergence(formulas, growth, at, note):
    run = run_of(formulas, 0.35, **growth)
    assert (run["regime"], run["diverged_at"]) == ("diverged", at) and note in run["note"]


@pytest.mark.parametrize("generations", [400, 5000])
def test_signed_values_settle_on_zero_and_are_not_extinct(generations):
    run = run_of({"x": "-0.5 * y", "y": "x"}, {"x": 1, "y": -1}, generations, signed=True)
    assert (run["regime"], run["extinct_patches"]) == ("equilibrium", 0) and pd.isna(run["extinction_time"])
    assert run["lyapunov"] == pytest.approx(math.log(0.5) / 2) and run["capture_time"] < 50


def test_extinction_time_counts_from_the_last_fall():
    assert only_run({"growth": {"formula": "0.1"}}, 3, transient=500)["extinction_time"] == 9
    assert run_of({"N": "(t == 40) + (t == 7)"}, 1)["extinction_time"] == 42
    assert run_of({"N": "max(N - 1, 0)"}, 999, settings={"measure": {"extinct_below": 0}})["extinction_time"] == 999
    assert pd.isna(only_run({"growth": RICKER})["extinction_time"])


def test_a_patch_that_immigrants_refill_is_not_extinct_whenever_it_is_empty():
    assert "extinct" not in set(summarise(of_next({"N": "poisson(0.3)"}, 1, settings={"replicates": 50}))["regime"])


def test_synchrony():
    of = scenario(host_and_parasitoid(3), {"uniform": [0.5, 1]}, 15, transient=3, measure={"synchrony": True})
    by_patch = states(of).reshape(15, 2, 9).sum(axis=1)
    assert summarise(of)["synchrony"][0] == pytest.approx(by_patch.sum(axis=1).var() / by_patch.std(axis=0).sum() ** 2)
    pair = scenario(
        {"patches": 2, "growth": RICKER | {"r": 2.2}}, [0.2, 0.6], transient=900, measure={"synchrony": True}
    )
    assert summarise(pair)["synchrony"][0] < 1e-9
    assert summarise(pair.replace({"growth.r": 1.9}))["synchrony"].isna().all()


@pytest.mark.parametrize(
    ("rate", "regime", "period"),
    [
        ("1 + 0.3 * cos(2 * pi * t / 12)", "cycle", 12),
        ("where(t < 50, 3, 1)", "equilibrium", 1),
        ("1 + 0.3 * cos(t)", "unresolved", None),
        ("1 + 1e-6 * t", "unresolved", None),
        ("1 - (t == 300 * floor(t / 300))", "unresolved", None),  # the last generations are calm
        ("3 + 0.1 * cos(2 * pi * t / 12)", "chaos", None),
    ],
)
def test_with_t_a_cycle_is_a_repeat_of_the_measured_states(rate, regime, period):
    run = run_of({"N": f"N * exp({rate} - N)"}, 0.3, 2090, settings={"transient": 99_900})
    assert run["regime"] == regime and (run["period"] == period or period is None)


def test_a_seasonal_cycle_is_found_with_its_period_only():
    of = of_next({"N": "N * exp(1 + 0.3 * cos(2 * pi * t / 4) - N)"}, settings={"transient": 100})
    np.testing.assert_allclose(analysis.find_cycle(of, 1, 4).states, states(of)[-4:], rtol=1e-9)
    with pytest.raises(MetachaosError, match="no cycle of period 3"):
        analysis.find_cycle(of, 1, 3)


SIMPLE = {"next": {"N": "N"}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"growth": {"next": {"t": "1"}}}, "next.t: 't' is also the name of the generation"),
        ({"growth": {"next": {"total": "1"}}}, "next.total: .* a column"),
        ({"growth": {"next": {"r": "r"}, "r": 1}}, "next.r: .* a parameter"),
        ({"growth": {"next": {"H": "H", "H_1": "H"}}}, "next.H_1: .* the column of H in patch 1"),
        ({"growth": {"next": {"two words": "1"}}}, "is not a name"),
        ({"growth": {"next": "N / 2"}}, "next: needs a formula for each variable"),
        ({"growth": {"next": {"N": "rr * N"}, "r": 1}}, "r: is not a parameter .* did you mean 'rr'"),
        ({"growth": {"next": {"N": "M"}}}, "next.N: 'M' has no value"),
        ({"growth": {"next": {"N": "N(t - 1)"}}}, "next.N: .* one of them for the past"),
        ({"growth": {"next": {"N": "__import__('os').getcwd()"}}}, "next.N: .* is not arithmetic"),
        ({"growth": {"next": {"N": "N if N else 1"}}}, "is not arithmetic; write a choice as where"),
        ({"growth": {"next": {"N": "N > 1 and N < 2"}}}, "write 'and' as"),
        ({"growth": {"next": {"N": "N + normal"}}}, r"as in normal\(\)"),
        ({"growth": {"next": {"N": "lamda * N"}, "lambda": 2}}, "correct 'lamda' in the formula"),
        ({"growth": {"next": {"N": "normal(0, 1.5)"}}}, "normal takes 0 argument"),
        ({"growth": {"next": {"N": "a"}, "let": {"a": "b", "b": "a"}}}, "let.[ab]: uses itself"),
        ({"growth": SIMPLE | {"let": {"N": "1"}}}, "let.N: .* a variable"),
        ({"growth": SIMPLE | {"total": "poisson(N)"}}, "total: has a random draw"),
        ({"growth": SIMPLE | {"formula": "N"}}, "next: cannot stand beside 'formula'"),
        ({"growth": {"next": {"N": "r"}, "r": "normal()"}}, "r: a random draw is not a fixed number"),
        ({"growth": {"next": {f"x{i}": "1" for i in range(65)}}}, "past the limit of 64"),
        ({"growth": {"next": {f"x{i}": "1" for i in range(41)}}, "patches": 100_000}, "limit of 4,000,000 densities"),
        ({"control": {"kind": "emigration", "gain": 1, "d": 0.5}}, "control: emigration control is written for one"),
        ({"mutant": {"density": 1}}, "mutant: .* measure.invader"),
        ({"dispersal": {"kind": "staggered", "d": 0.1}}, "dispersal: staggered dispersal is written for one"),
        ({"start_at_stable_equilibrium": True}, "works for one density"),
        ({"initial": {"M": 1}}, "initial.M: 'M' is not a variable"),
        ({"initial": {"N": -1}}, "initial.N: -1 is negative; .* 'signed: true'"),
        ({"initial": {"N": {"at": {2: 1}}}}, "initial.N.at.2: patch 2 is past the end"),
        ({"growth": FLOUR_BEETLE | {"c_pa": 1}, "initial": {"L": 1, "A": 1}}, "initial.P: is missing"),
        ({"growth": FLOUR_BEETLE | {"c_pa": 1}, "initial": [1, 2, 3]}, "give the variables by name"),
        ({"initial.N": 1}, "first write that value by variable"),
        ({"sweep": {"growth.next.N": [1, 2]}}, "sweep.growth.next.N: is not a number"),
        ({"sweep": {"growth.signed": [0, 1]}}, "sweep.growth.signed: is not a number"),
        ({"measure.invader": ["M"]}, "invader: 'M' is not a variable"),
        ({"growth": RICKER, "measure.invader": ["N"]}, "add a mutant instead"),
        ({"growth": RICKER, "dispersal": {"kind": "global", "d": {"N": 0.1}}}, "d: is given by variable"),
        (
            {"growth": {"formula": "2 - N * t"}, "control": {"kind": "emigration", "gain": 1, "d": 1}},
            "control: aims at",
        ),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(ScenarioError, match=message):
        scenario({"patches": 2, "growth": SIMPLE}).replace(changes)


def test_an_invader_that_is_never_rare_is_refused():
    with pytest.raises(ScenarioError, match=r"measure\.invader: P arises even if the invader is absent"):
        only_run({"growth": FLOUR_BEETLE | {"c_pa": 1}}, measure={"invader": ["P"]})


@pytest.mark.parametrize(
    ("analyse", "model", "message"),
    [
        (analysis.lyapunov_spectrum, host_and_parasitoid(300), "limit of 4,096 densities"),
        (lambda of: analysis.find_cycle(of, 1), host_and_parasitoid(300), "limit of 4,096 densities"),
        (analysis.lyapunov_spectrum, {"growth": {"next": {"N": "round(N)"}}}, "no slope"),
        (lambda of: analysis.find_cycle(of, 1), {"growth": {"next": {"N": "uniform()"}}}, "random draws"),
        (lambda of: analysis.find_cycle(of, {"M": 1}), {"growth": SIMPLE}, "'M' is not a variable"),
        (lambda of: analysis.precise_totals(of, 30), {"growth": {"next": {"N": "uniform()"}}}, "drawn in float64"),
        (analysis.find_equilibria, {"growth": SIMPLE}, "written for one density"),
        (analysis.control_band, {"growth": SIMPLE}, "written for one density"),
        (analysis.inflection_rule, {"growth": {"formula": "t"}}, "has no equilibrium"),
        (analysis.dispersal_matrix, host_and_parasitoid(3), "given by variable"),
    ],
)
def test_analyses_refuse_what_has_no_meaning(analyse, model, message):
    with pytest.raises(MetachaosError, match=message):
        analyse(scenario(model))


def test_a_misspelt_or_empty_next_is_named():
    with pytest.raises(ScenarioError, match=r"nxt: unknown key; did you mean 'next'"):
        scenario({"growth": {"nxt": {"N": "N"}}})
    with pytest.raises(ScenarioError, match=r"next\.N: has no formula"):
        scenario({"growth": {"next": {"N": None, "M": "N"}}})


def test_commas_in_a_formula_need_no_quotes_inside_braces():
    typed = parse_document("next: {H: where(H > 1, H, min(2,P)), P: max(H, 0.5)}", "typed").data
    assert typed == {"next": {"H": "where(H > 1, H, min(2, P))", "P": "max(H, 0.5)"}}
    with pytest.raises(ScenarioError, match=r"next\.H: '0,5\*H' has a decimal comma"):
        parse_document("next: {H: 0,5*H, P: H}", "typed")


def test_an_invader_may_meet_whole_animals_but_not_be_them():
    formulas = {"N": "round(N * exp(1 - N / 100 - Y / 100))", "Y": "2 * Y * exp(-N / 200 - Y / 100)"}
    among = scenario({"growth": {"next": formulas}}, 50, transient=100, measure={"invader": ["Y"]})
    assert summarise(among)["invasion_fitness"][0] == pytest.approx(np.log(2) - 0.5)
    with pytest.raises(ScenarioError, match="whole animals cannot be held rare"):
        summarise(among.replace({"measure.invader": ["N"]}))


@pytest.mark.parametrize(
    ("formulas", "size", "regime"),
    [({"N": "2.1 * N * (1 - Q)", "Q": "N"}, 100, "quasiperiodic"), ({"P": "P * exp(3 * (1 - P))"}, 1e5, "chaos")],
)
def test_a_large_variable_does_not_hide_the_motion_of_a_small_one(formulas, size, regime):
    beside = scenario({"growth": {"next": formulas | {"H": "K"}, "K": size}}, 0.3, 3000, transient=2000)
    assert summarise(beside)["regime"][0] == regime


def test_one_state_serves_every_run_of_a_generation_map():
    swept = scenario({"growth": {"next": {"x": "a * y", "y": "x"}}}, sweep={"growth.a": [1, 2, 3]})
    step = analysis.generation_map(swept)
    assert step({"y": 2, "x": 5}).tolist() == step([5, 2]).tolist() == [[2, 4, 6], [5, 5, 5]]
    with pytest.raises(MetachaosError, match="needs 2 row"):
        step([1, 2, 3])


@pytest.mark.parametrize(
    "analyse",
    [
        analysis.source_sink,
        lambda of: analysis.invasion_fitness(of, {}, {"growth.c_pa": [0, 1]}),
    ],
)
def test_analyses_of_one_density_say_so_first(analyse):
    with pytest.raises(MetachaosError, match="written for one density"):
        analyse(scenario({"growth": FLOUR_BEETLE | {"c_pa": 1}}))
