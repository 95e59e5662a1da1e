"""Chaotic and quasiperiodic attractors, each known by a cloud of states that one long orbit leaves on it."""

from collections.abc import Iterator

import numpy as np
import scipy

from metachaos.analysis.going_on import Standing, going_on
from metachaos.model.draws import Purpose
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.regime import BOUNDED, REGIMES
from metachaos.tracer import random

IRREGULAR = ("chaos", "intermittent", "quasiperiodic")
START_NUDGE = 1e-9

_CLOUD_NUMBERS, _LEAST_CLOUD = 2**16, 2**11  # the densities in a cloud, and its fewest states
_ORBIT = 4  # times the states of a cloud: the generations of a long orbit
_EXPLORERS = 8
_PROBING_ORBITS = 16  # of each of the two kinds
_PUSH = 3e-3  # the relative distance from which an attractor must draw most states back
_PUSH_OFF_A_TORUS = 3e-2  # further, or else its neighbours in a nest of tori would pass for it
_SAMPLED_STATES = 128  # states by which a long orbit is told to lie on a cloud
_WELL_COVERED = 0.9  # the share of any orbit on an attractor that is near its cloud
_MOST_ORBITS = 4  # in one cloud
_SLOW_TURN = 16  # times the states of a cloud: those that it is picked from on a slowly filling torus
_CLOSEST = 1e-7  # the least reach of a cloud


class Cloud:
    """The states of one long orbit or a few. Another state is near it if it is about as near as its own are."""

    def __init__(self, orbit: Standing, units: np.ndarray, size: int) -> None:
        """Of an orbit that has more states than `size`, so many are taken from all over."""
        states = orbit.latest[:, :, 0]
        self.orbit, self.units, self.states = (
            orbit._replace(latest=orbit.latest[:0].copy()),
            units,
            states[-size:].copy(),
        )
        self._index(states[_scattered(len(states)) < size / len(states)] / units)

    def _index(self, points: np.ndarray) -> None:
        held_out = _scattered(len(points)) < 1 / 16
        self._points, self._tree = points, scipy.spatial.KDTree(points[~held_out], balanced_tree=False)
        distances, _ = self._tree.query(points[held_out])
        self._reach = max(2 * float(np.quantile(distances, 0.99)), _CLOSEST)

    def widen(self, orbits: Standing) -> bool:
        """Take in the first of some orbits on it that has been to a seldom visited part, and say if there was one."""
        strays = self.share_near(orbits.latest[:: len(orbits.latest) // _SAMPLED_STATES]) < _WELL_COVERED
        if not strays.any() or len(self._points) >= _MOST_ORBITS * len(self.states):
            return False
        self._index(np.vstack([self._points, orbits.latest[:, :, strays.argmax()] / self.units]))
        return True

    def share_near(self, states: np.ndarray) -> np.ndarray:
        """For each run, the share of its states [generation, slot, run] that are near."""
        points = np.nan_to_num(states.transpose(2, 0, 1) / self.units, nan=1e100, posinf=1e100, neginf=1e100)
        distances, _ = self._tree.query(points.clip(-1e100, 1e100), distance_upper_bound=self._reach)
        return np.isfinite(distances).mean(axis=1)

    def holds(self, orbits: Standing) -> np.ndarray:
        """Whether each of some long orbits has ended on it."""
        return orbits.has(*IRREGULAR, "unresolved") & (self.share_near(orbits.latest[-_SAMPLED_STATES:]) >= 0.5)


def _scattered(count: int) -> np.ndarray:
    """Numbers in [0, 1) that are in step with no bands and no rotation."""
    return random.uniform(random.keys(0, Purpose.TANGENT, np.arange(count), 1))[0]


def long_orbit(scenario: Scenario) -> int:
    """The generations for which a set must keep its orbits, to count as an attractor."""
    return max(_ORBIT * _cloud_size(scenario), scenario.end)


def _cloud_size(scenario: Scenario) -> int:
    return max(_CLOUD_NUMBERS // max(scenario.slots, 2), _LEAST_CLOUD)


def pushed(standing: Standing, size: float, ways: int = 1) -> Standing:
    """Each density changed by up to a share of itself. One run is pushed in several ways, or all in the same way."""
    shares = 2 * random.uniform(random.keys(0, Purpose.TANGENT, np.arange(ways), len(standing.state))) - 1
    return standing._replace(state=standing.state * (1 + size * shares))


def new_clouds(
    scenario: Scenario, unplaced: Standing, known: list[Cloud], units: np.ndarray, max_period: int
) -> Iterator[Cloud]:
    """The clouds that are new or wider after following a few of some runs. The order of the runs does not matter."""
    in_order = np.lexsort(unplaced.state)
    explorers = unplaced.some(in_order[np.unique(np.arange(_EXPLORERS) * len(in_order) // _EXPLORERS)])
    orbits = going_on(scenario, pushed(explorers, START_NUDGE), long_orbit(scenario), _cloud_size(scenario), max_period)
    # The tests of a cloud are stricter than those of one run, so a neutral orbit may stand as a torus.
    is_neutral = orbits.has("unresolved") & (abs(orbits.lyapunov) * long_orbit(scenario) / 2 < BOUNDED)
    orbits = orbits._replace(regime=np.where(is_neutral, REGIMES.index("quasiperiodic"), orbits.regime))
    promising = orbits.has(*IRREGULAR) & ~orbits.is_open
    for cloud in known:
        held = cloud.holds(orbits)
        promising &= ~held
        if held.any() and cloud.widen(orbits.some(np.flatnonzero(held))):
            yield cloud
    while promising.any():
        first = int(promising.argmax())
        orbit, size = orbits.some([first]), _cloud_size(scenario)
        if orbit.has("quasiperiodic").all():
            longer = going_on(scenario, orbit, 2 * _SLOW_TURN * size, _SLOW_TURN * size, max_period)
            orbit = longer._replace(regime=orbit.regime)
        cloud = Cloud(orbit, units, size)
        promising &= ~cloud.holds(orbits)
        promising[first] = False
        if _attracts(scenario, cloud, max_period):
            yield cloud


def _attracts(scenario: Scenario, cloud: Cloud, max_period: int) -> bool:
    """Whether no orbit leaks out of a set, as they do from a long transient, and most that start beside it come back.

    The orbits on it differ by one factor on all densities, so that equal patches stay equal.
    """
    copies = cloud.orbit.some([0] * _PROBING_ORBITS)
    on_it = copies.state * (1 + START_NUDGE * np.arange(1, _PROBING_ORBITS + 1))
    beside_it = pushed(
        copies, _PUSH_OFF_A_TORUS if cloud.orbit.has("quasiperiodic").all() else _PUSH, ways=_PROBING_ORBITS
    ).state
    probes = copies.some([0] * 2 * _PROBING_ORBITS)._replace(state=np.hstack([on_it, beside_it]))
    held = cloud.holds(going_on(scenario, probes, long_orbit(scenario), _SAMPLED_STATES, max_period))
    return bool(held[:_PROBING_ORBITS].all() and held[_PROBING_ORBITS:].mean() >= 0.5)
