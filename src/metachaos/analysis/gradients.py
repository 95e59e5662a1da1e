"""Invasion fitness as a function of one trait, and its derivatives with their errors."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from metachaos.analysis.contests import ERRORS, by_segment, contest, error_of
from metachaos.scenario.scenario import Scenario

_MUTANT_STEP = 1e-3  # between the mutants of a difference, relative to the size of the trait
_RATE_ERROR = 4e-15  # by rounding, of a growth rate
_NOT_ITSELF = 1e-3  # the fitness of a resident's own copy, beyond its errors, that shows that something is amiss


class Estimate(NamedTuple):
    """Some numbers with their errors."""

    value: np.ndarray
    error: np.ndarray

    @property
    def sign(self) -> np.ndarray:
        """1 or -1, or 0 if the error leaves it open, or NaN."""
        return np.sign(self.value) * (abs(self.value) > ERRORS * self.error)


class Derivative(NamedTuple):
    """A derivative of fitness by the mutant's trait, at some residents."""

    rates: np.ndarray  # [resident, segment]; NaN where the resident does not persist
    numerical: np.ndarray  # the error that is not by chance: of rounding, and of taking a finite step

    @property
    def estimate(self) -> Estimate:
        """Over all segments."""
        return Estimate(self.rates.mean(axis=-1), np.hypot(error_of(self.rates), self.numerical))


@dataclass(frozen=True)
class Landscape:
    """The fitness of any mutant against any resident within a range. All have the start and the draws of run 0."""

    pairs: Scenario
    trait: str
    mutant_trait: str
    low: float
    high: float

    @property
    def span(self) -> float:
        """The length of the range."""
        return self.high - self.low

    def longer(self, times: int) -> "Landscape":
        """The same, measured over more generations."""
        return replace(self, pairs=self.pairs.model_copy(update={"generations": times * self.pairs.generations}))

    def step(self, residents: np.ndarray | float) -> np.ndarray:
        """A change of the trait that is small, but far above rounding."""
        least = np.clip(self.low, self.span * 1e-5, self.span / 64) if self.low > 0 else self.span / 64
        return _MUTANT_STEP * np.minimum(self.span, np.abs(residents) + least)

    def advantage(self, residents: np.ndarray, mutants: np.ndarray) -> np.ndarray:
        """The growth [resident, mutant, segment] of mutants [resident or 1, mutant], less that of a resident's copy.

        It is NaN for a resident that diverges or dies out, or whose copy is not neutral.
        """
        others = np.broadcast_to(mutants, (len(residents), mutants.shape[-1]))
        tried = np.column_stack([residents, others])
        values = {self.trait: np.repeat(residents, tried.shape[1]), self.mutant_trait: tried.ravel()}
        found = contest(self.pairs, values, np.zeros(tried.size, np.int64), by_segment)
        rates = found["rates"].reshape(*tried.shape, -1)
        own = rates[:, 0]
        is_itself = abs(own.mean(axis=-1)) <= 2 * ERRORS * error_of(own) + _NOT_ITSELF
        persists = found["lives"].reshape(tried.shape)[:, 0] & is_itself
        return rates[:, 1:] - np.where(persists[:, None], own, np.nan)[:, None]

    def derivatives(self, residents: np.ndarray) -> tuple[Derivative, Derivative]:
        """The selection gradient and the curvature, from four mutants beside each resident, all within the range.

        The polynomial through all four gives them. That through the nearest two shows what the step's size does.
        """
        step = self.step(residents)[:, None]
        below, above = residents[:, None] - 2 * step < self.low, residents[:, None] + 2 * step > self.high
        offsets = np.select([below, above], [[1, 2, 3, 4], [-1, -2, -3, -4]], [-1, 1, -2, 2])
        rates = self.advantage(residents, residents[:, None] + step * offsets)
        rates[~np.isfinite(rates)] = np.nan
        powers = offsets[:, :, None] ** np.arange(1.0, 5.0)
        fine, coarse = (np.linalg.inv(powers[:, :count, :count]) @ rates[:, :count] for count in (4, 2))
        numerical = abs((fine[:, :2] - coarse).mean(axis=-1)) + _RATE_ERROR
        gradient = Derivative(fine[:, 0] / step, numerical[:, 0] / step[:, 0])
        curvature = Derivative(2 * fine[:, 1] / step**2, 2 * numerical[:, 1] / step[:, 0] ** 2)
        return gradient, curvature

    def gradient(self, residents: np.ndarray) -> Estimate:
        """The selection gradient."""
        return self.derivatives(residents)[0].estimate


def smoothed(derivative: Derivative, residents: np.ndarray, at: float) -> Estimate:
    """The value and the slope at one place of the cubic through a derivative at some residents.

    The error is the largest of those by chance, by the scatter about the cubic, and by the choice of its degree.
    """
    width, means = np.ptp(residents), derivative.rates.mean(axis=-1)
    powers = ((residents - at) / width)[:, None] ** np.arange(6)
    cubic, quintic = np.linalg.pinv(powers[:, :4]), np.linalg.pinv(powers)
    scatter = np.linalg.norm(means - powers[:, :4] @ cubic @ means) / np.sqrt(len(means) - 4)
    weights = cubic[:2]
    errors = [
        error_of(weights @ derivative.rates),
        np.linalg.norm(weights, axis=1) * scatter,
        abs((quintic[:2] - weights) @ means),
        np.linalg.norm(weights * derivative.numerical, axis=1),
    ]
    return Estimate(weights @ means / [1, width], np.max(errors, axis=0) / [1, width])
