"""All the Lyapunov exponents of a run."""

import numpy as np

from metachaos.analysis.systems import system_of
from metachaos.engine.measure import PHENOTYPES, measure_runs
from metachaos.errors import MetachaosError
from metachaos.model.system import System
from metachaos.scenario.scenario import Scenario

_WARM_UP = 200  # generations of the transient in which the frame aligns itself
_SINGULAR = 1e-14  # a stretch this much smaller than the Jacobian is rounding error
_FLAT = 1e-13  # a slope below this may be rounding error


def lyapunov_spectrum(scenario: Scenario, run: int = 0) -> np.ndarray:
    """The exponents of one run over its measured generations, largest first, by repeated QR decomposition.

    A direction that the map collapses, as exchange does when d1 + d2 = 1 or a superstable cycle does, has the
    exponent minus infinity.
    """
    system = system_of(scenario, run)
    warm_up, slots = min(scenario.transient, _WARM_UP), scenario.slots
    length = scenario.generations + warm_up
    store = {"generations": length, "densities": length}
    longer = scenario.model_copy(update={"transient": scenario.transient - warm_up, "generations": length})
    measured, orbit = measure_runs(longer.model_copy(update={"store": scenario.store.read(store)}), np.array([run]))
    if not measured["finite"][0]:
        raise MetachaosError(f"run {run} diverges, so it has no Lyapunov exponents")
    patches = scenario.model.patches
    states = np.array([orbit[f"{PHENOTYPES[slot // patches]}_{slot % patches}"] for slot in range(slots)])
    sums = np.zeros(slots)
    frame = np.linalg.qr(np.random.default_rng(0).normal(size=(slots, slots)))[0]
    chunk = max(1, 1_000_000 // slots**2)
    for first in range(0, length, chunk):
        part = slice(first, first + chunk)
        for step, jacobian in enumerate(_jacobians(system, states[:, part], orbit["generation"][part]), first):
            frame, triangle = np.linalg.qr(jacobian @ frame)
            stretches = abs(triangle.diagonal())
            if step >= warm_up:
                collapsed = (stretches <= _SINGULAR * abs(jacobian).max()) & _singular(jacobian, stretches)
                sums += np.log(stretches, where=~collapsed, out=np.full(slots, -np.inf))
    return np.sort(sums / scenario.generations)[::-1]


def _jacobians(system: System, states: np.ndarray, generations: np.ndarray) -> np.ndarray:
    """The Jacobians along an orbit. On the hump of a map a slope is rounding error, and becomes exactly 0."""
    jacobians = system.jacobian(states, generations)
    sizes = abs(jacobians).max(axis=1, keepdims=True)
    if (tiny := sizes < _FLAT).any():
        blur = abs(system.jacobian(states * (1 + _SINGULAR), generations) - jacobians).max(axis=1, keepdims=True)
        return np.where(tiny & (sizes < blur), 0.0, jacobians)
    return jacobians


def _singular(jacobian: np.ndarray, stretches: np.ndarray) -> bool:
    """Whether a tiny stretch is a loss of rank, and not one patch's truly tiny slope."""
    if stretches.min() > _SINGULAR * stretches.max():
        return False
    sizes = abs(jacobian).max(axis=0)
    return not (sizes.all() and stretches.all()) or np.linalg.matrix_rank(jacobian / sizes) < len(jacobian)
