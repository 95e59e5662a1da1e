"""Verify the cycles that runs seem to end on: that each exists, and how fast it attracts.

Newton's method finds the cycle, and its dominant multiplier gives the exponent. Up to a few densities both use the
whole Jacobian over one period. With more they use its projection on a few directions (Arnoldi 1951), so that the cost
stays linear in the patches.
"""

from typing import NamedTuple

import numpy as np

from metachaos.model.state import State
from metachaos.statistics.edges import present_slots
from metachaos.statistics.matrices import dot, log_radius, normalised, solve, times
from metachaos.statistics.perturbation import first_perturbation
from metachaos.statistics.statistic import Batch, Cycles, Image, ordered_sum, whole_doublings
from metachaos.statistics.tail import EXACT
from metachaos.tracer.arithmetic import log
from metachaos.tracer.number import ROUNDING
from metachaos.tracer.portable import LN2

DIRECTIONS = 12
_ALIGNING = 256  # generations in which a perturbation of many densities turns to its slowest directions
_EXHAUSTED = 1e-9  # the share of a perturbation below which a further direction would be rounding error
_NEWTON_STEPS = 10
_CLOSED = 1e-10  # the relative gap after one period at which a cycle exists
_NEAR = 0.05  # how far from the end of a run its cycle may lie, relative to the largest density
NUDGE = 1e-10  # a relative step that leaves a kink, and hardly changes a slope
_SIMILAR = 1e3  # the ratio up to which two variables are measured in one unit
_LEAST_UNIT = -100  # a binary exponent
_TURNS = (12, 12, 24, 60, 120, 420, 840)  # over which growth beside a kink is averaged; any short pattern of sides fits
_FEW_TURNS = (36, 12)  # the same with many densities, where each turn is costly
_NEUTRAL = 1e-8  # an exponent that is rounding error


class _Linearised(NamedTuple):
    """The Jacobian over one period, as `matrix` times 2^doublings in an orthonormal `basis` [slot, direction, run]."""

    basis: np.ndarray
    matrix: np.ndarray
    doublings: np.ndarray
    unexplained: np.ndarray | float = 0.0  # the share of the first direction's images that the basis does not hold


def verify(batch: Batch, runs: np.ndarray, periods: np.ndarray) -> Cycles:
    """Look for a cycle of each period near the end of each of some runs."""
    search = _Search(batch, runs, periods)
    everyone = np.arange(len(runs))
    exact = search.gaps <= EXACT
    search.refine()
    near = abs(search.state - search.start).max(axis=0) <= max(_NEAR, 10 * search.tolerance) * search.scale
    exists = near & (search.gaps <= _CLOSED)
    exponent = np.full(len(runs), np.nan)
    if exists.any():
        exponent[exists] = search.exponents(everyone[exists])
        search.shorten(everyone[exists & ~exact])
    return Cycles(exists, exact, search.periods, exponent, search.state * search.units)


def _units(layout: State, state: np.ndarray, least_scale: np.ndarray) -> np.ndarray:
    """Powers of two [slot, run] that bring each variable to within a thousandth of the largest."""
    sizes = np.maximum(abs(layout.split(state)).max(axis=1), least_scale)
    _, exponents = np.frexp(_SIMILAR * sizes / sizes.max(axis=0))
    return layout.spread(np.ldexp(1.0, exponents.clip(_LEAST_UNIT, 0) * layout.variables_are_named))


def _log_length(tangent: np.ndarray, doublings: np.ndarray) -> np.ndarray:
    return log(np.sqrt(dot(tangent, tangent))) + doublings * LN2


class _Search:
    """The map over one period of some runs. Its methods take indices into those."""

    def __init__(self, batch: Batch, runs: np.ndarray, periods: np.ndarray) -> None:
        layout = batch.scenario.model.state
        self.runs, self.periods, self.tolerance = runs, periods.copy(), batch.scenario.measure.period_tolerance
        self.has_kinks, self.allowed = batch.problem.system.has_kinks, layout.allowed
        lost = (batch.debt > 0) & layout.split(batch.extinct).all(axis=1)
        self.stepper = batch.stepper(np.where(lost, 0, batch.debt))
        self.start = np.where(layout.spread(lost), 0, batch.state)[:, runs]
        self.units = _units(layout, self.start, batch.problem.least_scale[runs])
        self.start /= self.units
        self.state = self.start.copy()
        self.scale = np.maximum(abs(self.start).max(axis=0), batch.problem.least_scale[runs])
        self.layout, self.present, self.equal = (
            layout,
            present_slots(batch)[:, runs],
            (batch.edge.equal & batch.edge.repels)[runs],
        )
        self.seed = first_perturbation(np.ones((layout.slots, 1))) * self.present
        self.slowest = normalised(batch.kept("tangent")[:, runs] * self.present + 1e-3 * self.seed)
        self.residual = self.image(np.arange(len(runs)), self.state, self.seed).state - self.state

    @property
    def gaps(self) -> np.ndarray:
        """How far each state is from itself one period later, relative to its largest density."""
        return abs(self.residual).max(axis=0) / self.scale

    def image(self, some: np.ndarray, state: np.ndarray, tangent: np.ndarray, turns: int | np.ndarray = 1) -> Image:
        return self._advanced(some, self.periods[some] * turns, state, tangent)

    def _advanced(self, some: np.ndarray, generations: np.ndarray, state: np.ndarray, tangent: np.ndarray) -> Image:
        """In the search's own units. On an edge that repels, perturbations stay within the edge."""
        units, equal = self.units[:, some], self.equal[some]
        if equal.any():
            tangent = np.where(equal, self.layout.spread(self.layout.split(tangent)[:, 0]), tangent)
        image = self.stepper(self.runs[some], generations, state * units, tangent * units)
        return Image(image.state / units, image.tangent / units, image.doublings)

    def refine(self) -> None:
        """Newton's method, until the gap is rounding error, or is closed and shrinks no further."""
        enough = ROUNDING if len(self.state) <= DIRECTIONS else EXACT
        some = np.flatnonzero(self.gaps > enough)
        for _ in range(_NEWTON_STEPS):
            if not some.size:
                return
            before, residual = self.gaps[some], self.residual[:, some]
            basis, matrix, doublings, _ = self.linearised(some, residual)
            slope = np.eye(len(matrix))[:, :, None] - np.ldexp(matrix, whole_doublings(doublings))
            step = times(basis, solve(slope, times(basis.swapaxes(0, 1), residual)))
            state = self.allowed(self.state[:, some] + step)
            residual = self.image(some, state, self.seed[:, some]).state - state
            after = abs(residual).max(axis=0) / self.scale[some]
            taken = (after < before) | (before > _CLOSED)
            self.state[:, some[taken]], self.residual[:, some[taken]] = state[:, taken], residual[:, taken]
            some = some[(after > _CLOSED) | ((after > enough) & (after < before / 2))]

    def linearised(self, some: np.ndarray, first: np.ndarray) -> _Linearised:
        """With many densities, the directions are `first` and its images."""
        state, slots = self.state[:, some], len(self.state)
        if slots > DIRECTIONS:
            return self._projected(some, first)
        basis = np.eye(slots)[:, :, None] * self.present[:, some]
        images = [self.image(some, state, axis) for axis in basis]
        doublings = np.max([np.where(one.tangent.any(axis=0), one.doublings, -1e9) for one in images], axis=0)
        columns = [np.ldexp(one.tangent, whole_doublings(one.doublings - doublings)) for one in images]
        return _Linearised(basis, np.stack(columns, axis=1), doublings)

    def _projected(self, some: np.ndarray, first: np.ndarray) -> _Linearised:
        directions, unexplained = [normalised(first)], np.ones(len(some))
        matrix = np.zeros((DIRECTIONS + 1, DIRECTIONS, len(some)))
        for column in range(DIRECTIONS):
            image = self.image(some, self.state[:, some], directions[column])
            if column == 0:
                doublings, size = image.doublings, np.sqrt(dot(image.tangent, image.tangent))
            rest = np.ldexp(image.tangent, whole_doublings(image.doublings - doublings))
            for _ in range(2):  # the second pass removes the rounding error of the first
                for row, direction in enumerate(directions):
                    overlap = dot(direction, rest)
                    matrix[row, column] += overlap
                    rest = rest - overlap * direction
            length = np.sqrt(dot(rest, rest))
            unexplained *= np.minimum(length / size, 1)
            goes_on = unexplained > _EXHAUSTED
            matrix[column + 1, column] = np.where(goes_on, length, 0)
            directions.append(np.where(goes_on, normalised(rest), 0))
            if not goes_on.any():
                break
        basis = np.zeros((len(first), DIRECTIONS + 1, len(some)))
        basis[:, : len(directions)] = np.stack(directions, axis=1)
        return _Linearised(basis[:, :-1], matrix[:-1], doublings, unexplained)

    def exponents(self, some: np.ndarray) -> np.ndarray:
        """The logarithm of the dominant multiplier, per generation."""
        slowest, periods, average = self.slowest[:, some], self.periods[some], np.zeros(len(some))
        if len(self.state) > DIRECTIONS:
            turns = np.ceil(_ALIGNING / periods).astype(int)
            _, slowest, doublings = self.image(some, self.state[:, some], slowest, turns)
            average = _log_length(slowest, doublings) / (turns * periods)
        _, matrix, doublings, unexplained = self.linearised(some, slowest)
        # Where more directions are equally slow than the basis holds, as under a steady drift, the average does better.
        exponents = np.where(unexplained > 0.01, average, (log_radius(matrix) + doublings * LN2) / periods)
        if self.has_kinks and (kinked := self._on_kink(some)).any():
            sides = [self._beside_kink(some[kinked], side) for side in (1, -1)]
            exponents[kinked] = np.maximum(*sides)
        return np.where(abs(exponents) <= _NEUTRAL, 0, exponents)

    def _nudged(self, some: np.ndarray, direction: np.ndarray) -> Image:
        """The image of a perturbation, with the slopes that a real one would meet."""
        state = self.allowed(self.state[:, some] + NUDGE * self.scale[some] * direction)
        return self.image(some, state, direction)

    def _on_kink(self, some: np.ndarray) -> np.ndarray:
        above, below = (self._nudged(some, side * self.seed[:, some]) for side in (1, -1))
        mirrored = np.ldexp(below.tangent, whole_doublings(below.doublings - above.doublings))
        return ordered_sum(abs(above.tangent + mirrored)) > 1e-3 * ordered_sum(abs(above.tangent))

    def _beside_kink(self, some: np.ndarray, side: int) -> np.ndarray:
        """The growth rate of a perturbation that changes sides as it likes, averaged until it settles."""
        direction, rates = normalised(side * self.seed[:, some]), np.full(len(some), np.inf)
        unsettled = np.arange(len(some))
        for turns in _TURNS if len(self.state) <= DIRECTIONS else _FEW_TURNS:
            growth = np.zeros(len(unsettled))
            for _ in range(turns):
                image = self._nudged(some[unsettled], direction[:, unsettled])
                growth += _log_length(image.tangent, image.doublings)
                direction[:, unsettled] = normalised(image.tangent)
            rate = growth / (turns * self.periods[some[unsettled]])
            change = abs(rate - rates[unsettled])
            rates[unsettled] = np.where((rate > 0) & (rate < change) & (change < np.inf), 0, rate)
            unsettled = unsettled[change > _NEUTRAL / 10]
            if not unsettled.size:
                break
        return rates

    def shorten(self, some: np.ndarray) -> None:
        """A slowly damped oscillation can pass for a longer cycle than the one that it leads to."""
        periods = self.periods[some, None]
        shorter = np.arange(1, periods.max(initial=0))
        rows, columns = np.nonzero((periods % shorter == 0) & (periods > shorter))
        tried, divisors = some[rows], shorter[columns]
        if tried.size:
            state = self.state[:, tried]
            image = self._advanced(tried, divisors, state, self.seed[:, tried])
            closes = abs(image.state - state).max(axis=0) <= 100 * _CLOSED * self.scale[tried]
            np.minimum.at(self.periods, tried[closes], divisors[closes])
