"""Noise, pulses and waves beside `next`, against transcriptions and against the same model as a growth law."""

import numpy as np
import pytest
from models import COMPETITION, only_run, scenario, states

from metachaos import MetachaosError, summarise

TWO = COMPETITION | {"r1": 1.5}


def competition(X, Y):
    return np.array([X * np.exp(1.5 * (1 - X - 0.5 * Y)), Y * np.exp(2 * (1 - Y - 0.6 * X))])


@pytest.mark.parametrize(
    ("gamma", "each"), [(0.3, [0.3, 0.3]), ({"Y": -0.4}, [0, -0.4]), ({"X": 0.1, "Y": 0.2}, [0.1, 0.2])]
)
@pytest.mark.parametrize(
    ("kind", "signal"), [("pulse", lambda t: t % 3 == 0), ("wave", lambda t: np.cos(2 * np.pi * t / 3))]
)
def test_forcing_acts_on_every_variable_or_on_those_listed(kind, signal, gamma, each):
    control = {"kind": kind, "gamma": gamma, "period": 3, "starts": 4}
    orbit, t = states(scenario({"growth": TWO, "control": control}, generations=30)), np.arange(29)
    forced = orbit[:-1].T * (1 + np.outer(each, signal(t) * (t >= 4)))
    np.testing.assert_allclose(orbit[1:].T, competition(*forced), rtol=1e-12)


def test_a_pulse_gives_a_verified_cycle_and_can_be_swept_by_variable():
    model = {"growth": TWO, "control": {"kind": "pulse", "gamma": {"Y": 0.1}, "period": 3}}
    table = summarise(scenario(model, transient=1000, sweep={"control.gamma.Y": [0, 0.1]}))
    assert table["period"].tolist() == [1, 3]
    assert table["lyapunov_se"].tolist() == [0, 0]


def test_gamma_for_an_unknown_variable_is_refused():
    with pytest.raises(MetachaosError, match=r"control\.gamma\.Z.*not a variable"):
        scenario({"growth": TWO, "control": {"kind": "pulse", "gamma": {"Z": 0.1}, "period": 3}})


@pytest.mark.parametrize("shared", [False, True])
def test_each_variable_has_a_draw_of_its_own(shared):
    model = {"patches": 2, "growth": {"next": {"A": "1", "B": "1"}}, "noise": {"sigma": 0.2, "shared": shared}}
    z = np.log(states(scenario(model, generations=20_001))[1:]) / 0.2
    expected = np.kron(np.eye(2), np.ones((2, 2)) if shared else np.eye(2))
    np.testing.assert_allclose(np.cov(z.T), expected, atol=0.04)
    np.testing.assert_allclose(z.mean(axis=0), 0, atol=0.03)


def test_one_variable_meets_the_noise_and_the_wave_of_a_growth_law():
    rest = {"noise": {"sigma": 0.1}, "control": {"kind": "wave", "gamma": 0.1, "period": 4}}
    law, variable = (
        only_run({"growth": growth, **rest}, generations=200)
        for growth in ({"law": "ricker", "r": 1.5, "K": 1}, {"next": {"N": "N * exp(1.5 * (1 - N))"}})
    )
    for column in ("mean_total", "sd_total", "lyapunov"):
        assert variable[column] == pytest.approx(law[column], rel=1e-9)
    assert variable["note"] == law["note"]
