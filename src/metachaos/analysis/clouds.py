"""Chaotic and quasiperiodic attractors, each known by a cloud of states that one long orbit leaves on it."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from metachaos.analysis.going_on import Standing, going_on
from metachaos.model.draws import Purpose
from metachaos.scenario.scenario import Scenario
from metachaos.tracer import random

IRREGULAR = ("chaos", "intermittent", "quasiperiodic")
NUDGE = 1e-9

_CLOUD_NUMBERS, _LEAST_CLOUD = 2**16, 2**11  # the densities in a cloud, and its fewest states
_ORBIT = 4  # times the states of a cloud: the generations of a long orbit
_EXPLORERS = 8
_PROBES = 16  # of each of the two kinds
_PUSH = 3e-3  # the relative distance from which an attractor must draw most states back
_SAMPLE = 128  # states by which a long orbit is told to lie on a cloud
_WELL_COVERED = 0.9  # the share of another orbit that is near a cloud which has all parts of its attractor
_MOST_ORBITS = 4  # in one cloud
_GOLDEN = (5**0.5 - 1) / 2
_CLOSEST = 1e-7  # the least reach of a cloud


class Cloud:
    """The states of a long orbit, or of a few. Another state is near it if it is about as near as its own states are."""

    def __init__(self, orbit: Standing, units: np.ndarray) -> None:
        self.orbit, self.units = orbit, units
        self.states = orbit.latest[:, :, 0]
        self._index(self.states / units)

    def _index(self, points: np.ndarray) -> None:
        held_out = np.arange(len(points)) * _GOLDEN % 1 < 1 / 16  # evenly, and in no step with any bands
        self._points, self._tree = points, KDTree(points[~held_out], balanced_tree=False)
        distances, _ = self._tree.query(points[held_out])
        self._reach = max(2 * float(np.quantile(distances, 0.99)), _CLOSEST)

    def widen(self, orbits: Standing) -> bool:
        """Take in the first of some orbits on it that has been to a seldom visited part, and say if there was one."""
        strays = self.share_near(orbits.latest[:: len(orbits.latest) // _SAMPLE]) < _WELL_COVERED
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
        return orbits.has(*IRREGULAR, "unresolved") & (self.share_near(orbits.latest[-_SAMPLE:]) >= 0.5)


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
    orbits = going_on(scenario, pushed(explorers, NUDGE), long_orbit(scenario), _cloud_size(scenario), max_period)
    promising = orbits.has(*IRREGULAR) & ~orbits.is_open
    for cloud in known:
        held = cloud.holds(orbits)
        promising &= ~held
        if held.any() and cloud.widen(orbits.some(np.flatnonzero(held))):
            yield cloud
    while promising.any():
        first = int(promising.argmax())
        cloud = Cloud(orbits.some([first]), units)
        promising &= ~cloud.holds(orbits)
        promising[first] = False
        if _attracts(scenario, cloud, max_period):
            yield cloud


def _attracts(scenario: Scenario, cloud: Cloud, max_period: int) -> bool:
    """Whether no orbit leaks out of a set, as they do from a long transient, and most that start beside it come back.

    The orbits on it differ by one factor on all densities, so that equal patches stay equal.
    """
    copies = cloud.orbit._replace(latest=cloud.orbit.latest[:0]).some([0] * _PROBES)
    on_it = copies.state * (1 + NUDGE * np.arange(1, _PROBES + 1))
    beside_it = pushed(copies, _PUSH, ways=_PROBES).state
    probes = copies.some([0] * 2 * _PROBES)._replace(state=np.hstack([on_it, beside_it]))
    held = cloud.holds(going_on(scenario, probes, long_orbit(scenario), _SAMPLE, max_period))
    return bool(held[:_PROBES].all() and held[_PROBES:].mean() >= 0.5)
