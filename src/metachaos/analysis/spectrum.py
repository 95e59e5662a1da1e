"""All the Lyapunov exponents of a run."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from metachaos.analysis.checks import require_few_densities, require_slope
from metachaos.analysis.slopes import beside_kinks, jacobians_at
from metachaos.analysis.systems import orbit_states, system_of
from metachaos.errors import MetachaosError
from metachaos.model.system import System
from metachaos.scenario.scenario import Scenario
from metachaos.tracer.number import ROUNDING

_WARM_UP = 200  # generations of the transient in which the frame aligns itself
_DOUBTFUL_SLOPE = 1e-13  # a slope below this may be rounding error
_UNDERFLOW = 1e-280  # a slope below this may have lost digits
_MILD = math.log(1e5)  # the widest range of scales that one QR decomposition is given
_DECISIVE = 60.0  # of two scales whose logarithms differ by more, the smaller has no say in the frame


class _Slopes(NamedTuple):
    """Jacobians as the signs and the logarithms of their entries, since after a crash these are beyond floats."""

    signs: np.ndarray
    logs: np.ndarray


def lyapunov_spectrum(scenario: Scenario, run: int = 0) -> np.ndarray:
    """The exponents of one run over its measured generations, largest first, by repeated QR decomposition.

    With J[t] Q[t] = Q[t + 1] R[t] for the Jacobians J, they are the means of ln |R[t]| along its diagonal. A direction
    that the map collapses, as exchange does when d1 + d2 = 1 or a superstable cycle does, has minus infinity.

    Args:
        scenario: There is an exponent for each of its phenotypes or variables in each patch, up to 4,096.
        run: The run, which must not diverge.

    Example:
        Two separate equilibria of the logistic map have the slopes 2 - r.

        >>> import numpy as np
        >>> from metachaos import Scenario, analysis
        >>> model = {"patches": 2, "growth": {"law": "logistic", "r": [2.5, 2.9]}}
        >>> two = Scenario.from_dict({"model": model, "initial": 0.3, "transient": 500, "generations": 100})
        >>> print(np.exp(analysis.lyapunov_spectrum(two)))
        [0.9 0.5]
    """
    require_few_densities(scenario)
    system = system_of(scenario, run)
    require_slope(system)
    generations = np.arange(max(scenario.transient - _WARM_UP, 0), scenario.end)
    states = orbit_states(scenario, run, first=int(generations[0]))
    if not np.isfinite(states).all():
        raise MetachaosError(f"run {run} diverges, so it has no Lyapunov exponents")
    states = beside_kinks(system, states, generations)

    measured = generations >= scenario.transient
    frames = [_Frame(slots) for slots in _groups(system, states[measured], generations[measured])]
    for part in _chunks(states):
        signs, logs = _slopes(system, states[part], generations[part])
        for frame in frames:
            frame.carry(_Slopes(frame.block(signs), frame.block(logs)), measured[part])
    return np.sort(np.concatenate([frame.sums for frame in frames]) / scenario.generations)[::-1]


def _chunks(states: np.ndarray) -> Iterator[slice]:
    """Stretches of an orbit whose Jacobians fit in memory."""
    length = max(1, 1_000_000 // states.shape[1] ** 2)
    return (slice(first, first + length) for first in range(0, len(states), length))


def _groups(system: System, states: np.ndarray, generations: np.ndarray) -> list[np.ndarray]:
    """The sets of slots that all act on each other. Each has exponents of its own, which rounding must not mix."""
    from scipy.sparse.csgraph import connected_components

    acts = np.zeros((states.shape[1],) * 2, bool)
    for part in _chunks(states):
        acts |= jacobians_at(system, states[part], generations[part]).any(axis=0)
        if acts.all():
            return [np.arange(len(acts))]
    count, labels = connected_components(acts, connection="strong")
    return [np.flatnonzero(labels == label) for label in range(count)]


def _slopes(system: System, states: np.ndarray, generations: np.ndarray) -> _Slopes:
    """The Jacobians along an orbit. A slope that is rounding error becomes 0, and one that underflows is recovered."""
    jacobians = jacobians_at(system, states, generations)
    if not np.isfinite(jacobians).all():
        raise MetachaosError("the map has no finite slope on this orbit, so it has no Lyapunov exponents")
    sizes = abs(jacobians).max(axis=1)
    flat = np.zeros(sizes.shape, bool)
    if (rows := (sizes < _DOUBTFUL_SLOPE).any(axis=1)).any():
        for step in (1, -2, 3, -5):
            nearby = jacobians_at(system, states[rows] * (1 + step * ROUNDING), generations[rows])
            blur = abs(nearby - jacobians[rows]).max(axis=1)
            flat[rows] |= (sizes[rows] < _DOUBTFUL_SLOPE) & (2 * blur > np.maximum(sizes[rows], _UNDERFLOW))
    jacobians = np.where(flat[:, None, :], 0.0, jacobians)

    with np.errstate(divide="ignore"):
        slopes = _Slopes(np.sign(jacobians), np.log(abs(jacobians)))
    by_patch = system.state.split(abs(states.T)).sum(axis=0)
    inhabited = np.tile(by_patch.T > _UNDERFLOW, system.state.fields)
    for row, slot in np.argwhere((sizes < _UNDERFLOW) & ~flat & inhabited):
        from metachaos.analysis.many_digits import log_slopes  # slow to import, and seldom needed

        signs, logs = log_slopes(system, states[row], slot, generations[row])
        if logs.max() < math.log(_UNDERFLOW):
            slopes.signs[row, :, slot], slopes.logs[row, :, slot] = signs, logs
    return slopes


class _Frame:
    """Orthogonal perturbations of some slots, with the summed logarithms of their stretches."""

    def __init__(self, slots: np.ndarray) -> None:
        self.slots = slots
        self.vectors = np.linalg.qr(np.random.default_rng(0).normal(size=(len(slots),) * 2))[0]
        self.sums = np.zeros(len(slots))

    def block(self, matrices: np.ndarray) -> np.ndarray:
        """The rows and columns of these slots."""
        return matrices[:, self.slots[:, None], self.slots]

    def carry(self, slopes: _Slopes, measured: np.ndarray) -> None:
        """Move through some generations. Each Jacobian is split into scales of columns and rows, and a tame rest."""
        if len(self.slots) == 1:
            self.sums += slopes.logs[measured].sum()
            return
        columns = slopes.logs.max(axis=1, keepdims=True)
        rest = slopes.logs - np.nan_to_num(columns, neginf=0)
        rows = rest.max(axis=2, keepdims=True)
        tame = slopes.signs * np.exp(rest - np.nan_to_num(rows, neginf=0))
        for column_logs, matrix, row_logs, counts in zip(columns[:, 0], tame, rows[:, :, 0], measured, strict=True):
            largest = column_logs.max()
            if column_logs.min() + row_logs.min() > largest - _MILD:
                logs = largest + self._multiply(np.exp(row_logs[:, None] + column_logs - largest) * matrix)
            else:
                logs = self._scale(column_logs) + self._multiply(matrix) + self._scale(row_logs)
            if counts:
                self.sums += logs

    def _multiply(self, matrix: np.ndarray) -> np.ndarray:
        """Apply a matrix whose largest entry is 1, and return the logarithms of the stretches."""
        self.vectors, triangle = np.linalg.qr(matrix @ self.vectors)
        stretches = abs(triangle.diagonal())
        return np.log(stretches, where=stretches > ROUNDING, out=np.full(len(stretches), -np.inf))

    def _scale(self, logs: np.ndarray) -> np.ndarray:
        """Apply a diagonal matrix of any range, in mild steps, and return the logarithms of the stretches."""
        order = np.argsort(-logs, kind="stable")
        with np.errstate(invalid="ignore"):
            gaps = np.minimum(np.nan_to_num(-np.diff(logs[order])), _DECISIVE)
        narrowed = -np.cumsum([0, *gaps])
        steps = math.ceil(-narrowed[-1] / _MILD)
        stretches = logs[order] - narrowed
        for _ in range(steps):
            stretches += self._multiply(np.diag(np.exp(narrowed[np.argsort(order)] / steps)))
        return stretches
