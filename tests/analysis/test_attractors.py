"""The finder on models whose attractors are known, and on the sets that only look like one."""

import math

import numpy as np
import pandas as pd
import pytest
from models import RICKER, logistic, scenario, states, two_patches, variables

import metachaos
from metachaos import MetachaosError, analysis

UNIT = {"uniform": [0, 1]}


def logistic_pair(r, d):
    return two_patches(logistic(r)["growth"], d1=d, d2=d)


def found(model, initial, replicates=2000, generations=500, transient=1000, **more):
    of = scenario(model, initial, generations, transient=transient, replicates=replicates, **more)
    return analysis.find_attractors(of)


def assert_shares(table, shares):
    error = 3 * np.sqrt(0.25 / table["starts"].sum())
    assert table["share"].tolist() == pytest.approx(shares, abs=0.004 + error)


@pytest.mark.parametrize(
    ("model", "initial", "periods", "exponents", "shares", "points"),
    [
        (
            logistic_pair(3.8, 0.15),
            UNIT,
            [4, 2],
            [-0.19783, -0.59151],
            [0.722, 0.278],
            [(0.301335, 0.510132), (0.504605, 0.871335)],
        ),
        (
            two_patches(d2=0.12),
            {"uniform": [0, 60]},
            [2, 4],
            [-1.00218, -0.01616],
            [0.8837, 0.1163],
            [(7.029527, 39.199385), (2.459752, 7.555912)],
        ),
    ],
)
def test_coexisting_cycles(model, initial, periods, exponents, shares, points):
    table = found(model, initial)
    assert table["period"].tolist() == periods
    assert table["lyapunov"].tolist() == pytest.approx(exponents, abs=1e-3)
    assert_shares(table, shares)
    for state, period, point in zip(table["state"], periods, points, strict=True):
        cycle = analysis.find_cycle(scenario(model), state, period)
        assert abs(cycle.states - point).max(axis=1).min() < 1e-5


def test_bands_a_cycle_and_escape():
    model = variables(x="1 - 1.065 * x * x + y", y="0.3 * x", signed=True)
    table = found(model, {"uniform": [-2, 2]})
    assert table["regime"].tolist() == ["chaos", "cycle", "diverged"]
    assert table["attractor"].isna().tolist() == [False, False, True]
    assert table["lyapunov"][:2].tolist() == pytest.approx([0.0859, -0.49772], abs=0.005)
    assert_shares(table, [0.4836, 0.1151, 0.4013])
    assert states(scenario(model, table["state"][0], 200_000)).mean(axis=0) == pytest.approx([0.3541, 0.1062], abs=3e-4)


def test_mirror_images_with_equal_totals_are_two():
    table = found(logistic_pair(3.6, 0.004), UNIT)
    assert table["regime"].tolist() == ["chaos"] * 3
    assert table["lyapunov"].tolist() == pytest.approx([0.1803, 0.148, 0.148], abs=0.005)
    assert_shares(table, [0.5173, 0.2415, 0.2412])
    lowest = [states(scenario(logistic_pair(3.6, 0.004), state, 50_000)).min(axis=0) for state in table["state"][1:]]
    assert sorted(low[0] for low in lowest) == pytest.approx([0.3299, 0.3318], abs=5e-4)


def test_three_bands_are_one():
    table = found(logistic(3.8564), UNIT, 500)
    assert table[["regime", "share"]].values.tolist() == [["chaos", 1.0]]
    assert table["lyapunov"][0] == pytest.approx(0.206, abs=0.005)


def test_numbers_are_kept_along_a_sweep_and_equal_patches_count_only_if_they_attract():
    d = [0.09, 0.105, 0.11, 0.115, 0.14, 0.16, 0.17, 0.19]
    table = found(two_patches(), {"uniform": [0, 60]}, 1000, cases={"dispersal.d1": d, "dispersal.d2": d}).dropna(
        subset="attractor"
    )
    by_number = {
        number: (set(rows["period"].fillna(0)), rows["dispersal.d1"].tolist())
        for number, rows in table.groupby("attractor")
    }
    assert list(by_number.values()) == [({2}, d[:-1]), ({4}, d[1:4]), ({0}, d[-2:])]
    assert table["share"][table["period"] == 4].tolist() == pytest.approx([0.298, 0.333, 0.307], abs=0.05)
    assert table["lyapunov"].iloc[-1] == pytest.approx(0.3891, abs=0.005)


def test_numbers_are_not_swapped_when_the_larger_basin_changes():
    model = variables(N="N * exp(1.2 * (1 - N / 10) - p * N / (1 + N * N))")
    table = found(model, {"uniform": [0, 5]}, 200, sweep={"growth.p": np.linspace(2, 3.3, 14)})
    is_high = table["state"].map(lambda state: state["N"] > 2)
    assert table["attractor"].tolist() == (~is_high).astype(int).tolist()


def test_a_long_transient_is_no_attractor():
    model = variables(N="N * exp(r * (1 - N) * (N - 0.3))")
    table = found(model, {"uniform": [0.5, 1.2]}, 100, 200, 0, sweep={"growth.r": [4.85, 4.85148]})
    assert table[["growth.r", "regime"]].values.tolist() == [[4.85, "chaos"], [4.85148, "extinct"]]
    assert table["lyapunov"][1] == pytest.approx(-0.3 * 4.85148)


@pytest.mark.parametrize(
    ("model", "initial"),
    [
        (variables(X="X * exp(1 - X - 0.5 * Y)", Y="Y * exp(1 - Y - 0.5 * X)"), {"X": UNIT, "Y": 0}),  # a saddle
        (variables(S="S - 0.3 * S * I", I="0.9 * I + 0.3 * S * I"), UNIT),  # a line of equilibria
        (variables(x="y", y="0.4 * y - x", signed=True), UNIT),  # nested circles
        (logistic(3.2), 0),
    ],
)
def test_what_does_not_attract_is_not_placed(model, initial):
    assert found(model, initial, 20)[["regime", "share"]].values.tolist() == [["unresolved", 1.0]]


def test_an_attractor_with_a_part_that_is_seldom_visited():
    model = {"growth": RICKER, "control": {"kind": "pulse", "gamma": -0.5, "period": 3}}
    assert found(model, {"uniform": [0, 2]}, 200, 1000, 0)[["regime", "share"]].values.tolist() == [["chaos", 1.0]]


def test_a_torus_that_is_slow_to_fill():
    table = found(two_patches(d1=0.6, d2=0.94), {"uniform": [1, 30]}, 32)
    assert table[["regime", "share"]].values.tolist() == [["quasiperiodic", 1.0]]


def test_a_bifurcation_point_is_no_torus():
    assert found(logistic(3), UNIT, 8)["regime"].tolist() == ["unresolved"]


def test_a_torus_and_a_long_cycle():
    assert found(variables(N="2.1 * N * (1 - M)", M="N"), {"uniform": [0.3, 0.6]}, 50)["regime"].tolist() == [
        "quasiperiodic"
    ]
    assert found(logistic(3.5699), UNIT, 20)["period"].tolist() == [128]


@pytest.mark.parametrize(
    "model",
    [
        variables(N="N * exp(2.3 * (1 - N) + 0.1 * sin(2 * pi * t / 4))"),
        {"growth": RICKER | {"r": 2.3, "q": 2.3}, "control": {"kind": "pulse", "gamma": -0.05, "period": 2}},
    ],
)
def test_a_forced_cycle_in_each_of_two_phases_starts_where_it_says(model):
    table = found(model, {"uniform": [0.1, 2]}, 100, transient=1003)
    assert table["regime"].tolist() == ["cycle", "cycle"]
    for state in table["state"]:
        orbit = states(scenario(model, state, 5))
        assert orbit[4] == pytest.approx(orbit[0], rel=1e-6)


def test_the_order_of_the_starts_does_not_matter():
    starts = np.random.default_rng(1).uniform(size=(2, 300))

    def table(order):
        cases = {f"initial.{patch}": starts[patch, order] for patch in (0, 1)}
        return analysis.find_attractors(scenario(logistic_pair(3.6, 0.004), [0.3, 0.3], cases=cases))

    pd.testing.assert_frame_equal(table(np.arange(300)), table(np.arange(300)[::-1]), check_exact=True)
    assert table(np.arange(300))["missed_below"][0] == pytest.approx(-math.log(0.05) / 300, rel=0.01)


@pytest.mark.parametrize(
    ("model", "key"),
    [
        (logistic(3) | {"noise": {"sigma": 0.1}}, "model.noise"),
        (variables(N="N * exp(1 - N + normal())"), "model.growth"),
        (
            logistic(3)
            | {"patches": 4, "control": {"kind": "pulse", "gamma": 0.1, "period": 2, "patches": {"random": 2}}},
            "model.control.patches",
        ),
    ],
)
def test_a_model_with_chance_is_refused_by_name(model, key):
    with pytest.raises(MetachaosError, match=key):
        analysis.find_attractors(scenario(model))


GRID = {f"initial.{patch}": {"from": 0.01, "to": 0.99, "points": 30} for patch in (0, 1)}


def test_the_basins_of_two_cycles_of_one_period():
    of = scenario(logistic_pair(3.2, 0), [0.3, 0.3], 300, sweep=GRID)
    table, last = analysis.basins(of), metachaos.simulate(of).trajectory.groupby("run").last()
    pd.testing.assert_frame_equal(table.iloc[:, :-3], metachaos.summarise(of))
    in_phase = abs(last["resident_0"] - last["resident_1"]) < 0.01
    assert (table["attractor"] == table["attractor"][0]).tolist() == in_phase.tolist()


def test_the_default_figure_of_a_sweep_over_starts_marks_each_attractor():
    axes = metachaos.plot(metachaos.simulate(scenario(logistic_pair(3.2, 0), [0.3, 0.3], 300, sweep=GRID))).axes[0]
    assert [text.get_text()[:11] for text in axes.get_legend().get_texts()] == ["0: period 2", "1: period 2"]
    low, high = 0.513, 0.799
    marks = [sorted(map(tuple, line.get_xydata().round(3).tolist())) for line in axes.lines]
    assert sorted(marks) == [[(low, low), (high, high)], [(low, high), (high, low)]]
