"""Every system against a plain NumPy transcription, and every stage's tangent against finite differences."""

import numpy as np
import pytest
from models import scenario, states
from transcriptions import SYSTEMS, alone

from metachaos import summarise
from metachaos.analysis.cycles import system_of
from metachaos.model.draws import Purpose
from metachaos.tracer import random

EVERY_SYSTEM = pytest.mark.parametrize(("model", "initial", "step"), SYSTEMS.values(), ids=SYSTEMS)


@EVERY_SYSTEM
def test_each_generation_follows_the_transcription(model, initial, step):
    of = scenario(model, initial, 60)
    orbit = states(of)
    expected = [step(state, t) for t, state in enumerate(orbit[:-1])]
    np.testing.assert_allclose(orbit[1:], expected, rtol=1e-10)
    np.testing.assert_allclose(system_of(of).step(orbit[:-1].T, np.arange(59)).T, expected, rtol=1e-10)


def finite_differences(step, state, t):
    shifts = np.diag(1e-6 * np.maximum(state, 1e-3))
    return np.transpose([(np.array(step(state + h, t)) - step(state - h, t)) / (2 * h.sum()) for h in shifts])


@EVERY_SYSTEM
def test_the_jacobian_matches_finite_differences(model, initial, step):
    of = scenario(model, initial, 8)
    for t, state in enumerate(states(of)):
        expected = finite_differences(step, state, t)
        np.testing.assert_allclose(
            system_of(of).jacobian(state[:, None], t)[0], expected, atol=1e-5 * abs(expected).max()
        )


@EVERY_SYSTEM
def test_the_compiled_tangent_grows_as_finite_differences_do(model, initial, step):
    of = scenario(model, initial, 8)
    tangent = random.keys(0, Purpose.TANGENT, np.zeros(1), of.slots)[:, 0] - 1.25
    tangent[of.model.patches :] = 0
    before = abs(tangent).sum()
    for t, state in enumerate(states(of)):
        tangent = finite_differences(step, state, t) @ tangent
    assert summarise(of)["lyapunov"][0] == pytest.approx(np.log(abs(tangent).sum() / before) / 8, abs=1e-4)


def test_an_even_chain_never_creates_individuals():
    for D in (0.01, 0.5, 5):
        flat = {"patches": 10, "growth": {"formula": "1 + 0 * N"}, "dispersal": {"kind": "gaussian", "D": D}}
        assert system_of(scenario(flat)).step(np.eye(10)).sum(axis=0).max() <= 1 + 1e-15


def test_a_mutant_is_absent_until_it_arrives():
    orbit = states(scenario(alone(mutant={"arrives": 5, "density": 0.01}), generations=7))
    assert orbit[:6, 1].tolist() == [0, 0, 0, 0, 0, 0.01]
