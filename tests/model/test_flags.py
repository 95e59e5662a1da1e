"""What each kind says of itself, against what its equation does. A new kind needs a row in `transcriptions.py`."""

import itertools

import numpy as np
import pytest
from models import scenario
from transcriptions import SYSTEMS

from metachaos import MetachaosError
from metachaos.analysis.systems import dispersal_system, system_of
from metachaos.model.control import CONTROLS
from metachaos.model.dispersal import DISPERSALS
from metachaos.model.growth import LAWS

SCENARIOS = {name: scenario(model, initial, 8) for name, (model, initial, _) in SYSTEMS.items()}
EVERY_SCENARIO = pytest.mark.parametrize("of", SCENARIOS.values(), ids=SCENARIOS)


def test_every_kind_has_a_transcription():
    used = {type(kind) for of in SCENARIOS.values() for traits in of.model.traits for kind in traits}
    named = {*LAWS.values(), *DISPERSALS.values(), *CONTROLS.values()}
    assert {kind.__name__ for kind in named - used if kind.__module__.startswith("metachaos")} == set()


def slope_jumps(system, scale):
    """Whether the Jacobian jumps along a ray. Halving an interval keeps a jump, and shrinks any other difference."""
    direction = scale * np.linspace(1, 0.6, system.state.slots)[:, None]
    low = np.geomspace(1e-4, 4, 3000)
    low, high = low[:-1], low[1:]

    def slopes(sizes):
        return system.jacobian(direction * sizes, t=6).reshape(len(sizes), -1)

    for _ in range(30):
        middle = (low + high) / 2
        left, right = (abs(slopes(middle) - slopes(end)).max(axis=1) for end in (low, high))
        low, high = np.where(left > right, low, middle), np.where(left > right, middle, high)
    return bool((abs(slopes(high) - slopes(low)) > 1e-4).any())


@pytest.mark.parametrize("name", [name for name, of in SCENARIOS.items() if of.slots <= 6])
def test_a_system_has_kinks_if_and_only_if_it_says_so(name):
    system, initial = system_of(SCENARIOS[name]), SYSTEMS[name][1]
    assert slope_jumps(system, 1.0 if isinstance(initial, dict) else np.max(initial)) == system.has_kinks


@EVERY_SCENARIO
def test_a_dispersal_has_a_matrix_if_it_is_linear_and_follows_growth(of):
    moving = dispersal_system(of, 0)
    x, y = np.random.default_rng(1).uniform(0.001, 0.2, (2, of.model.patches))
    linear = np.allclose(moving.step(x + 3 * y), moving.step(x) + 3 * moving.step(y), rtol=1e-12)
    assert of.model.dispersal.has_matrix == (linear and not of.model.dispersal.in_turns())


@EVERY_SCENARIO
def test_a_population_can_vanish_if_an_empty_state_stays_empty(of):
    assert of.model.dispersal.can_vanish() == (not dispersal_system(of, 0).step(np.zeros(of.model.patches)).any())


@EVERY_SCENARIO
def test_patches_grow_in_turns_if_moving_after_growth_gives_another_map(of):
    system, state = system_of(of).free_resident(), np.linspace(0.3, 0.6, of.model.patches)
    alone = system_of(of.replace({"dispersal": {"kind": "none"}, "control": {"kind": "none"}, "mutant": None}))
    grown_and_moved = dispersal_system(of, 0).step(alone.step(state))
    assert of.model.dispersal.in_turns() != np.allclose(system.step(state), grown_and_moved, rtol=1e-12)


@EVERY_SCENARIO
def test_the_values_of_an_independent_kind_fit_together_if_each_fits(of):
    tried = (0.001, 0.6, 0.99, 1.5, 40.0)
    for kind in of.model.resident:
        keys = [key for key, value in kind.data().items() if isinstance(value, float)]

        def is_valid(changes, kind=kind):
            try:
                kind.read(kind.data() | changes)
            except MetachaosError:
                return False
            return True

        allowed = [[value for value in tried if is_valid({key: value})] for key in keys]
        together = (is_valid(dict(zip(keys, values, strict=True))) for values in itertools.product(*allowed))
        assert not kind.independent or all(together)
