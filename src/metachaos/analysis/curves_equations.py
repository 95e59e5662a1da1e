"""The equations of a cycle over a rectangle of parameters, solved by Newton's method for many points at once.

A *point* holds all states of the cycle and then the two parameters. These are scaled to [0, 1], and the densities are
logarithms, so that no step leads to extinction. The cycles form a surface, on which a `Constraint` picks a curve.
"""

import math
from collections.abc import Mapping
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from metachaos.analysis.cycles import CycleSearch
from metachaos.analysis.multipliers import REAL
from metachaos.errors import MetachaosError
from metachaos.model.system import System
from metachaos.scenario.problem import problem_of
from metachaos.scenario.runs import from_initial
from metachaos.scenario.scenario import Scenario

_MOST_UNKNOWNS = 256
_ENTRIES_AT_ONCE = 2**20  # numbers in the tables of a batch
_FOLDS_OF_E = 4.0  # a change of all densities by the factor e to this power is as long as a side of the rectangle
_LONGEST_CORRECTION = 0.25
_MOST_CORRECTIONS = 20
_DIFFERENCE = 1e-7
_EMPTY_SLOT = 1e-110  # the density at which the slopes of an empty slot are taken
_DISTINCT_HALVES = 1e-4  # the least relative difference between the halves of a doubled cycle
_UNFOLDED = 1e-4  # the least effect of the parameters along a fold's eigenvector. At a branching they have none


class Constraint(IntEnum):
    """What stays so along a curve."""

    FIRST_FIXED = 0  # the first parameter
    SECOND_FIXED = 1
    FLIP = 2
    FOLD = 3
    TORUS = 4


class Side(NamedTuple):
    """The range of one parameter."""

    low: float
    high: float
    logarithmic: bool = False

    @property
    def inside(self) -> float:
        """A value that is unlikely to be a special one, as an end or the middle may be."""
        return float(self.value(np.array(0.618)))

    def value(self, share: np.ndarray) -> np.ndarray:
        """The value at some share of the way."""
        if self.logarithmic:
            return self.low ** (1 - share) * self.high**share
        return self.low * (1 - share) + self.high * share

    def share(self, value: np.ndarray) -> np.ndarray:
        """The inverse of `value`."""
        if self.logarithmic:
            return np.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


class Solved(NamedTuple):
    """A point on a curve."""

    point: np.ndarray
    tangent: np.ndarray  # of length 1
    across: np.ndarray  # the direction on the surface in which the constraint changes, of length 1
    monodromy: np.ndarray  # the Jacobian over one period, whose eigenvalues are the multipliers
    mode: np.ndarray  # the eigenvector of the multiplier that is on the unit circle, if the constraint has one


class Attempt(NamedTuple):
    """A guess at a point, which is to be corrected within the plane that has some normal."""

    point: np.ndarray
    normal: np.ndarray
    constraint: Constraint
    mode: np.ndarray
    tolerance: float = 1e-8  # of the last correction. The error that is left is about its square
    is_close: bool = False  # whether to give up as soon as a correction fails to halve


class CycleEquations:
    """Those of the cycles that have someone in the same slots as an `example` [generation, slot]."""

    def __init__(self, scenario: Scenario, search: CycleSearch, sides: Mapping[str, Side], example: np.ndarray) -> None:
        if example.size > _MOST_UNKNOWNS:
            problem = f"the cycle has {example.size:,} densities in all, which passes the limit of {_MOST_UNKNOWNS}"
            raise MetachaosError(f"{problem}; use fewer patches, or follow it along one line with find_bifurcations")
        self.scenario = from_initial(scenario)
        self.search, self.sides = search, sides
        self.period, self.slots = example.shape
        self._signed = search.system.state.signed
        self._present = (example != 0) | self._signed
        self._size = max(abs(example).max(), 0.1)  # beyond which a signed value is measured like a density
        self._unit = _FOLDS_OF_E * math.sqrt(example.size)

    # Between points and the model's own numbers

    def points(self, states: np.ndarray, values: Mapping[str, np.ndarray]) -> np.ndarray:
        """The points of states [point, generation, slot] at some values. A missing second parameter is 0."""
        shares = np.zeros((len(states), 2))
        for column, (name, side) in enumerate(self.sides.items()):
            shares[:, column] = side.share(values[name])
        with np.errstate(all="ignore"):
            return np.hstack([self._coordinates(states, self._present).reshape(len(states), -1) / self._unit, shares])

    def states(self, points: np.ndarray) -> np.ndarray:
        """The states of some points, as [point, generation, slot]."""
        return np.where(self._present, self._densities(self._orbits(points)), 0.0)

    def values(self, points: np.ndarray) -> dict[str, np.ndarray]:
        """The parameters of some points."""
        return {name: side.value(points[:, column - 2]) for column, (name, side) in enumerate(self.sides.items())}

    def system(self, points: np.ndarray) -> System:
        """The map with one run for each point."""
        return problem_of(self.scenario, np.zeros(len(points), np.int64), self.values(points)).system

    def is_isolated(self, found: Solved) -> bool:
        """Whether no multiplier of those who are present is +1, as it is where nothing grows."""
        own = np.ix_(self._present[0], self._present[0])
        return bool((abs(np.linalg.eigvals(found.monodromy[own]) - 1) > REAL).all())

    def in_any_phase(self, points: np.ndarray) -> np.ndarray:
        """Some points, changed so that those of one cycle are the same in whichever generation it begins."""
        states = np.sort(points[:, :-2].reshape(-1, self.period, self.slots), axis=1)
        return np.hstack([states.reshape(len(points), -1), points[:, -2:]])

    def fixing(self, point: np.ndarray, parameter: int) -> Attempt:
        """The attempt to find a cycle at the point's own parameters, and the curve on which one of them is fixed."""
        return Attempt(point, self.axis(1 - parameter), Constraint(parameter), np.zeros(self.slots))

    def axis(self, parameter: int) -> np.ndarray:
        """The direction in which the parameter 0 or 1 rises."""
        direction = np.zeros(self._present.size + 2)
        direction[parameter - 2] = 1
        return direction

    def _orbits(self, points: np.ndarray) -> np.ndarray:
        return points[:, :-2].reshape(-1, self.period, self.slots) * self._unit

    def _coordinates(self, states: np.ndarray, present: np.ndarray) -> np.ndarray:
        return np.arcsinh(states / self._size) if self._signed else np.log(np.where(present, states, 1.0))

    def _densities(self, orbits: np.ndarray) -> np.ndarray:
        return self._size * np.sinh(orbits) if self._signed else np.where(self._present, np.exp(orbits), _EMPTY_SLOT)

    def _slopes(self, states: np.ndarray, present: np.ndarray) -> np.ndarray:
        """Of densities by their coordinates."""
        return np.hypot(self._size, states) if self._signed else np.where(present, states, 1.0)

    # Newton's method

    def solve(self, attempts: list[Attempt]) -> list[Solved | None]:
        """The point near each guess, or None."""
        size = max(1, _ENTRIES_AT_ONCE // (self._present.size * max(self.period * self.slots, self.slots**2)))
        solved: list[Solved | None] = []
        with np.errstate(all="ignore"):
            for first in range(0, len(attempts), size):
                solved += self._solve(attempts[first : first + size])
        return solved

    def _solve(self, attempts: list[Attempt]) -> list[Solved | None]:
        points, normals, constraints, modes, tolerances, are_close = map(np.array, zip(*attempts, strict=True))
        points[:, -2:] = points[:, -2:].clip(0, 1)
        modes, left = modes.astype(complex), np.arange(len(attempts))
        solved: list[Solved | None] = [None] * len(attempts)
        last = np.full(len(attempts), np.inf)
        for _ in range(_MOST_CORRECTIONS):
            residuals, rows, monodromy, modes[left], valid = self._linearised(
                points[left], constraints[left], modes[left]
            )
            matrices = np.concatenate([rows, normals[left, None]], axis=1)
            valid &= np.isfinite(np.linalg.slogdet(matrices)[1]) & np.isfinite(residuals).all(axis=1)
            left, monodromy = left[valid], monodromy[valid]
            targets = np.zeros((len(left), points.shape[1], 3))  # of the correction, the tangent and the way across
            targets[:, :-1, 0], targets[:, -1, 1], targets[:, -2, 2] = -residuals[valid], 1, 1
            directions = np.linalg.solve(matrices[valid], targets)
            lengths = np.linalg.norm(directions, axis=1)
            points[left] += directions[:, :, 0] * np.minimum(1, _LONGEST_CORRECTION / lengths[:, :1])
            points[:, -2:] = points[:, -2:].clip(0, 1)  # the model may make no sense beyond
            directions /= lengths[:, None]
            converged = lengths[:, 0] < tolerances[left]
            for row in np.flatnonzero(converged & ~self._is_shorter(points[left])):
                tangent, across = directions[row, :, 1], directions[row, :, 2]
                solved[left[row]] = Solved(points[left[row]], tangent, across, monodromy[row], modes[left[row]])
            is_lost = are_close[left] & (lengths[:, 0] > np.minimum(last[left] / 2, _LONGEST_CORRECTION))
            last[left] = lengths[:, 0]
            left = left[~converged & ~is_lost]
            if not left.size:
                break
        return solved

    def _is_shorter(self, points: np.ndarray) -> np.ndarray:
        orbits, shorter = self._orbits(points), np.zeros(len(points), bool)
        for period in self.search.shorter_periods:
            shorter |= abs(np.roll(orbits, period, axis=1) - orbits).max(axis=(1, 2)) < _DISTINCT_HALVES
        return shorter

    def _linearised(self, points: np.ndarray, constraints: np.ndarray, modes: np.ndarray) -> tuple[np.ndarray, ...]:
        """The residuals of the cycle and the constraint, their gradients, the monodromy, the mode, and validity."""
        count, period, slots = len(points), self.period, self.slots
        inward = np.where(points[:, -2:] < 0.5, _DIFFERENCE, -_DIFFERENCE)
        moved = np.array([points, points, points])
        moved[1, :, -2] += inward[:, 0]
        moved[2, :, -1] += inward[:, 1]
        system = self.system(moved.reshape(3 * count, -1))
        orbits = self._orbits(points)
        images, jacobians = self._advanced(system, np.arange(3 * count), np.concatenate([orbits] * 3))
        images, jacobians = images.reshape(3, *orbits.shape), jacobians.reshape(3, *orbits.shape, slots)
        by_parameter = (images[1:] - images[0]) / inward.T[:, :, None, None]

        residuals = np.zeros((count, period * slots + 1))
        residuals[:, :-1] = (images[0] - np.roll(orbits, -1, axis=1)).reshape(count, -1)
        rows = np.zeros((count, period * slots + 1, period * slots + 2))
        rows[:, :-1, -2:] = by_parameter.reshape(2, count, -1).transpose(1, 2, 0)
        monodromy = np.eye(slots)
        for t in range(period):
            now, following = (slice(k * slots, (k + 1) * slots) for k in (t, (t + 1) % period))
            rows[:, now, now] += jacobians[0, :, t] * self._present[t] * self._unit
            rows[:, now, following] -= np.eye(slots) * self._unit
            monodromy = jacobians[0, :, t] @ monodromy
        valid = np.asarray(np.isfinite(monodromy).all(axis=(1, 2)))
        for fixed in (Constraint.FIRST_FIXED, Constraint.SECOND_FIXED):
            rows[constraints == fixed, -1, fixed - 2] = 1

        some = np.flatnonzero(valid & (constraints >= Constraint.FLIP))
        if some.size:
            residuals[some, -1], left, modes[some] = _criticality(monodromy[some], constraints[some], modes[some])
            lefts, rights = _carried_round(jacobians[0, some], left, modes[some])
            rows[some, -1, :-2] = self._by_state(system, some, orbits[some], jacobians[0, some], lefts, rights)
            changes = (jacobians[1:, some] - jacobians[0, some]) / inward[some].T[:, :, None, None, None]
            rows[some, -1, -2:] = np.einsum("kti,pktij,ktj->kp", lefts, changes, rights).real
            unfolding = abs(np.einsum("kti,pkti->kp", lefts, by_parameter[:, some])).max(axis=1)
            valid[some] = (constraints[some] != Constraint.FOLD) | (unfolding > _UNFOLDED)
        return residuals, rows, monodromy, modes, valid

    def _advanced(self, system: System, runs: np.ndarray, orbits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The image of each state of some orbits [run, generation, slot], and the Jacobian there, in coordinates."""
        count, period, slots = orbits.shape
        states, following = self._densities(orbits), np.roll(self._present, -1, axis=0)
        stretched = system.of_runs(np.repeat(runs, period * slots)).stretch(
            np.repeat(states.reshape(-1, slots).T, slots, axis=1),
            np.tile(np.eye(slots), count * period),
            np.tile(np.repeat(self.search.generations, slots), count),
        )
        images = stretched.value[:, ::slots].T.reshape(orbits.shape)
        jacobians = stretched.tangent.reshape(slots, count, period, slots).transpose(1, 2, 0, 3)
        scales = self._slopes(states, self._present)[:, :, None, :] / self._slopes(images, following)[:, :, :, None]
        arises = ~following & (images > math.sqrt(_EMPTY_SLOT))  # so there is no cycle without it
        return np.where(arises, np.nan, self._coordinates(images, following)), jacobians * scales

    def _by_state(
        self,
        system: System,
        runs: np.ndarray,
        orbits: np.ndarray,
        jacobians: np.ndarray,
        lefts: np.ndarray,
        rights: np.ndarray,
    ) -> np.ndarray:
        """The gradient of the real part of w J v. Second derivatives commute, so J need only be varied along v."""
        sizes = np.linalg.norm(rights, axis=2, keepdims=True) / _DIFFERENCE + np.finfo(float).tiny
        moved = np.concatenate([orbits + rights.real / sizes, orbits + rights.imag / sizes])
        real, imaginary = np.split(self._advanced(system, np.tile(runs, 2), moved)[1], 2)
        changes = real - jacobians + 1j * (imaginary - jacobians)
        gradient = np.einsum("kti,ktij->ktj", lefts * sizes, changes).real * self._present
        return gradient.reshape(len(runs), -1) * self._unit


def _criticality(monodromy: np.ndarray, constraints: np.ndarray, modes: np.ndarray) -> tuple[np.ndarray, ...]:
    """A number that is 0 at the bifurcation, and vectors w and v such that it changes by the real part of w dM v.

    For a flip or fold it is a singular value of M + I or M - I, which stays smooth where two multipliers meet. For a
    torus it is |λ| - 1 of a multiplier that is not real, so a neutral saddle, with real λ and 1 / λ, is never one.
    Of several, the one is taken that is small and has a vector like the last `mode`.
    """
    shifts = np.where(constraints == Constraint.FLIP, 1, -1)[:, None, None] * np.eye(monodromy.shape[1])
    columns, numbers, rows = np.linalg.svd(monodromy + shifts)
    lefts, rights = columns.transpose(0, 2, 1).astype(complex), rows.astype(complex)  # each as [point, which, slot]
    if (tori := constraints == Constraint.TORUS).any():
        multipliers, vectors = np.linalg.eig(monodromy[tori])
        numbers[tori] = np.where(multipliers.imag > REAL, abs(multipliers) - 1, np.inf)
        lefts[tori] = np.linalg.pinv(vectors) * np.exp(-1j * np.angle(multipliers))[:, :, None]
        rights[tori] = vectors.transpose(0, 2, 1)
    likeness = abs(np.einsum("kwi,ki->kw", rights, modes.conj())) ** 2
    chosen = np.arange(len(modes)), ((abs(numbers) + REAL) / (likeness + REAL)).argmin(axis=1)
    return numbers[chosen], lefts[chosen], rights[chosen]


def _carried_round(jacobians: np.ndarray, left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The vectors that stand on either side of each generation's Jacobian in w M v, as [point, generation, slot]."""
    lefts, rights = [left], [right]
    for t in range(1, jacobians.shape[1]):
        lefts.insert(0, np.einsum("ki,kij->kj", lefts[0], jacobians[:, -t]))
        rights.append(np.einsum("kij,kj->ki", jacobians[:, t - 1], rights[-1]))
    return np.stack(lefts, axis=1), np.stack(rights, axis=1)
