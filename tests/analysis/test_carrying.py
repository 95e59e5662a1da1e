import numpy as np
import pandas as pd
import pytest
from models import COMPETITION, logistic, scenario, states

from metachaos import MetachaosError, summarise
from metachaos.analysis import carry

GRAZED = {"growth": {"next": {"N": "N*exp(r*(1 - N/K) - p*N/(1 + N*N))"}, "r": 1.2, "K": 10, "p": 2}}
PAIR = logistic(3) | {"patches": 2, "dispersal": {"kind": "exchange", "d": 0.4}}


@pytest.mark.slow
def test_the_prey_jumps_at_its_two_folds():
    """They are at p = 3.125238 and 2.144676."""
    up = np.arange(150, 361) / 100
    table = carry(scenario(GRAZED, 8, 200, transient=1800), "growth.p", [*up, *up[::-1]])
    assert table["growth.p"].tolist() == [*up, *up[::-1]]
    jumps = table[table["mean_total"].diff().abs() > 2]
    assert jumps["growth.p"].tolist() == [3.13, 2.14]
    assert jumps["mean_total"].tolist() == pytest.approx([0.437432, 7.72439], rel=0.005)


def test_one_value_gives_the_summary():
    swept = scenario(PAIR, {"uniform": [0, 1]}, replicates=2, sweep={"growth.r": [3.2, 3.9]})
    table = carry(swept, "dispersal.d", [0.4]).drop(columns=["dispersal.d", "step", "state"])
    pd.testing.assert_frame_equal(table, summarise(swept))


def test_patches_that_have_become_equal_make_no_loop():
    """Chaotic patches stay in step at d = 0.4, but not at d = 0.02."""
    pair = scenario(PAIR | logistic(3.9), [0.3, 0.6], transient=1000, measure={"synchrony": True}, replicates=2)
    values = [0.02, 0.4, 0.02]
    assert carry(pair, "dispersal.d", values, nudge=0)["synchrony"].iloc[-1] == pytest.approx(1)
    table = carry(pair, "dispersal.d", values)
    assert (table["synchrony"] > 0.9).tolist() == [False, False, True, True, False, False]
    assert table["mean_total"].equals(carry(pair, "dispersal.d", values)["mean_total"])
    assert table["mean_total"].iloc[-1] != table["mean_total"].iloc[-2]
    assert table["mean_total"].iloc[-1] != carry(pair.replace(seed=1), "dispersal.d", values)["mean_total"].iloc[-1]


def test_a_density_that_has_underflowed_makes_no_loop_but_an_allee_effect_does():
    ordinary = scenario(logistic(2), transient=2000)
    assert carry(ordinary, "growth.r", [2, 0.1, 0.1, 2])["mean_total"].tolist() == pytest.approx([0.5, 0, 0, 0.5])
    assert carry(ordinary, "growth.r", [2, 0.1, 2], nudge=0)["regime"].iloc[-1] == "extinct"
    allee = scenario({"growth": {"formula": "exp((1 - N) * (N - 0.3) - h)", "h": 0}}, 0.9, transient=2000)
    table = carry(allee, "growth.h", [0, 0.5, 0])
    assert table["regime"].tolist() == ["equilibrium", "extinct", "extinct"]
    assert table["extinction_time"].iloc[1:].between(0, 100).all()


def test_a_signed_state_leaves_zero_after_a_pitchfork():
    cubic = scenario({"growth": {"next": {"x": "a * x - x**3"}, "signed": True, "a": 1}}, transient=2000)
    assert abs(carry(cubic, "growth.a", [0.1, 1.25])["mean_total"].iloc[-1]) == pytest.approx(0.5)


def test_a_species_that_was_never_there_stays_absent():
    model = {"growth": COMPETITION | {"r1": 1.5}}
    assert carry(scenario(model, {"X": 0.5, "Y": 0}), "growth.a21", [0.6, 0.5])["mean_Y"].tolist() == [0, 0]
    assert carry(scenario(model, transient=2000), "growth.a21", [3, 0.5])["mean_Y"].tolist() == pytest.approx(
        [0, 2 / 3]
    )


def test_a_mutant_arrives_once_and_can_come_back():
    model = {
        "growth": {"law": "ricker", "r": 1.5, "q": 1},
        "mutant": {"growth": {"q": 1}, "arrives": 50, "density": 0.01},
    }
    table = carry(scenario(model, transient=3000), "mutant.growth.q", [2, 0.5, 2])
    assert table["mutant_extinct"].tolist() == [True, False, True]


@pytest.mark.parametrize("generations", [100, 101])
def test_time_goes_on_so_that_a_control_starts_once_and_keeps_its_phase(generations):
    model = logistic(3.9) | {"control": {"kind": "pulse", "gamma": -0.01, "period": 3, "starts": 40}}
    table = carry(scenario(model, generations=generations), "growth.r", [3.9, 3.9], nudge=0)
    assert table["state"].iloc[-1] == states(scenario(model, generations=2 * generations + 3))[-1]


def test_times_count_from_each_start_and_a_diverged_run_starts_afresh():
    table = carry(scenario({"growth": {"next": {"N": "a * N + 1"}, "a": 0.5}}), "growth.a", [0.5, 0.5, 1e10, 0.5])
    assert table["capture_time"].fillna(-1).tolist() == [7, 0, -1, 7]
    assert table["diverged_at"].fillna(-1).tolist() == [-1, -1, 31, -1]


def test_a_series_must_last_through_all_the_values():
    def driven(**then):
        growth = {"formula": "exp(r * (1 - N) + T)", "r": 1, "T": {"by_generation": [0.1, -0.1] * 60, **then}}
        return scenario({"growth": growth}, generations=100)

    assert carry(driven(then="hold"), "growth.r", [1, 1, 1])["mean_total"].iloc[-1] == pytest.approx(0.9)
    with pytest.raises(MetachaosError, match=r"time goes on .*then"):
        carry(driven(), "growth.r", [1, 1])


def test_whole_animals_are_not_nudged():
    counted = scenario({"growth": {"next": {"N": "floor(a * N)"}, "a": 1}}, 5, 50)
    assert carry(counted, "growth.a", [1, 1])["mean_total"].tolist() == [5, 5]


@pytest.mark.parametrize(
    ("parameter", "values", "nudge", "fix"),
    [
        ("growth.r", [], 0, "is empty"),
        ("growth.rr", [1], 0, "did you mean 'r'"),
        ("dispersal.d", [0.1, 7], 0, "out of range"),
        ("initial", [1], 0, "name a parameter"),
        ("growth.r", [3], -1, "small share"),
    ],
)
def test_a_refusal_has_its_fix(parameter, values, nudge, fix):
    with pytest.raises(MetachaosError, match=fix):
        carry(scenario(PAIR), parameter, values, nudge=nudge)
