"""The one-step lognormal likelihood, its maximum and its profiles."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, least_squares

from metachaos.analysis.fit_data import CensusSteps
from metachaos.errors import MetachaosError, ScenarioError
from metachaos.model.draws import Purpose
from metachaos.model.system import System
from metachaos.scenario.problem import problem_of
from metachaos.scenario.scenario import Scenario
from metachaos.tracer import random
from metachaos.tracer.arithmetic import exp, log

DROP = 1.920729410347062  # of the log likelihood at the ends of a 95% interval: half of chi-square with 1 degree
LEAST_SIGMA = 1e-12  # below this, residuals are rounding

_WALL = 1e4  # the residual of a step for which the model predicts no positive density
_CANDIDATES = 400  # starting points that are looked at
_STEPS_AT_ONCE = 200_000  # steps that are predicted in one call
_FELT = 1e-9  # the least change of a predicted logarithm from which a slope is taken
_PROFILE_STEPS = 30  # after which an interval is open


class Peak(NamedTuple):
    """Where one search ended."""

    point: np.ndarray
    height: float  # the log likelihood
    converged: bool


@dataclass(frozen=True)
class Likelihood:
    """ln N[t+1] is normal around the logarithm of the skeleton's step, with a sigma for each observed variable.

    The optimiser moves a *point*, which has no bounds: it holds the logarithm of a positive parameter, and the logit
    of a fraction. Several points are the columns of an array.
    """

    skeleton: Scenario
    names: Sequence[str]
    ranges: Sequence[tuple[float, float]]
    census: CensusSteps
    logs: np.ndarray  # [observed variable, step]: what is to be explained

    def values(self, points: np.ndarray) -> np.ndarray:
        """The parameters at some points."""
        values = np.array(points, float)
        for k, (low, high) in enumerate(self.ranges):
            if low == 0:
                odds = exp(np.clip(values[k : k + 1], -600, 600))
                values[k : k + 1] = odds / (1 + odds) if high == 1 else odds
        return values

    def points(self, values: np.ndarray) -> np.ndarray:
        """The points of some parameters. One that is on a bound, or past it, moves just inside."""
        points = np.array(values, float)
        for k, (low, high) in enumerate(self.ranges):
            if low == 0:
                own = np.where(points[k : k + 1] == 0, 1e-3, abs(points[k : k + 1]))
                points[k : k + 1] = log(own / np.maximum(1 - own, 1e-3) if high == 1 else own)
        return points

    def system(self, values: np.ndarray) -> System:
        """The map with some parameters [parameter, run]."""
        return problem_of(self.skeleton, np.arange(values.shape[1]), dict(zip(self.names, values, strict=True))).system

    def predicted(self, points: np.ndarray) -> np.ndarray:
        """The logarithms [point, observed variable, step] that the model predicts, or NaN where it has none."""
        census, count = self.census, points.shape[1]
        if count == 1 or count * len(census.t) <= _STEPS_AT_ONCE:
            try:
                system = self.system(np.repeat(self.values(points), len(census.t) if count > 1 else 1, axis=1))
            except ScenarioError:  # some parameters do not fit together, such as a control without an equilibrium
                if count == 1:
                    return np.full((1, *self.logs.shape), np.nan)
            else:
                following = system.step(np.tile(census.before, count), np.tile(census.t, count))[census.slots]
                with np.errstate(all="ignore"):
                    logs = np.where((following > 0) & (following < np.inf), log(following), np.nan)
                return logs.reshape(len(census.slots), count, -1).swapaxes(0, 1)
        return np.concatenate([self.predicted(half) for half in np.array_split(points, 2, axis=1)])

    def sigma(self, point: np.ndarray) -> np.ndarray:
        """The estimate of each variable's noise: the root of its mean squared residual."""
        return _sigma(self.logs - self.predicted(point[:, None]))[0]

    def _residuals(self, points: np.ndarray) -> np.ndarray:
        """As [point, residual], weighted so that their root mean square is the geometric mean of the sigmas.

        Least squares then maximises the likelihood, with each sigma at its own best value.
        """
        residuals = np.nan_to_num(self.logs - self.predicted(points), nan=_WALL)
        if len(self.logs) > 1:
            sigma = _sigma(residuals)
            residuals = residuals * (exp(log(sigma).mean(axis=1, keepdims=True)) / sigma)[:, :, None]
        return residuals.reshape(len(residuals), -1)

    def _height(self, residuals: np.ndarray) -> np.ndarray:
        return -self.logs.size * (np.log(_sigma(residuals)) + (1 + math.log(2 * math.pi)) / 2)

    def heights(self, points: np.ndarray) -> np.ndarray:
        """The log likelihood at some points."""
        count = points.shape[1]
        groups = np.array_split(points, min(count, count * self.logs.size // _STEPS_AT_ONCE + 1), axis=1)
        return np.concatenate([self._height(self._residuals(group)) for group in groups])

    def slopes(self, point: np.ndarray) -> np.ndarray:
        """Of the residuals, as [residual, parameter], by central differences. One too small to measure is 0.

        A parameter has its own units, and may be near 0, so a step that is not felt is made longer.
        """
        size = np.where([low == 0 for low, _ in self.ranges], 1.0, abs(point))
        steps, longest = 1e-6 * np.where(size > 0, size, 1e-12), 1e-3 * np.maximum(size, 1)
        while True:
            ahead, behind = np.split(self._residuals(point[:, None] + np.hstack([np.diag(steps), -np.diag(steps)])), 2)
            felt = abs(ahead - behind).max(axis=1) > _FELT
            if not (longer := ~felt & (steps < longest)).any():
                return np.where(felt, (ahead - behind).T / (2 * steps), 0.0)
            steps = np.where(longer, np.minimum(1e3 * steps, longest), steps)

    def climb(self, start: np.ndarray, held: int | None = None) -> Peak:
        """The nearest maximum, by Levenberg and Marquardt's method, perhaps with one coordinate held."""
        free = np.arange(len(start)) != held
        if not free.any():
            return Peak(start, float(self.heights(start[:, None])[0]), True)

        def whole(moved: np.ndarray) -> np.ndarray:
            point = start.copy()
            point[free] = moved
            return point

        with np.errstate(all="ignore"):
            found = least_squares(
                lambda moved: self._residuals(whole(moved)[:, None])[0],
                start[free],
                lambda moved: self.slopes(whole(moved))[:, free],
                method="lm",
                x_scale="jac",
                ftol=1e-12,
                xtol=1e-12,
            )
        return Peak(whole(found.x), float(self._height(found.fun[None])[0]), found.success)

    def peaks(self, starts: int) -> list[Peak]:
        """The ends of some searches, the best first. One starts at the scenario's values, and wins a tie."""
        given = np.array([self.skeleton[name] for name in self.names])
        candidates = self.points(self._candidates(given))
        best = np.argsort(-self.heights(candidates), kind="stable")[: starts - 1]
        own, *others = (self.climb(start) for start in (self.points(given), *candidates.T[best]))
        peaks = sorted([own, *others], key=lambda peak: -peak.height - (1e-6 if peak is own else 0))
        if not np.isfinite(self.sigma(peaks[0].point)).all():
            problem = (
                "the fit has not converged: at all values tried, the model predicts no positive density for a step"
            )
            raise MetachaosError(f"{problem}; check the formula, or start from values that suit the data")
        return peaks

    def _candidates(self, given: np.ndarray) -> np.ndarray:
        """Values within a factor of 10 of the given one, of 1, of a typical density, or of its inverse."""
        keys = random.keys(0, Purpose.STARTS_OF_A_FIT, np.arange(_CANDIDATES), 3 * len(given))
        which, factor, sign = np.split(random.uniform(keys), 3)
        density = np.median(self.census.before)
        scales = np.array(np.broadcast_arrays(given, 1.0, density, 1 / density))
        chosen = scales[(4 * which).astype(int), np.arange(len(given))[:, None]]
        return chosen * exp(2.3 * (2 * factor - 1)) * np.where(sign < 0.2, -1, 1)

    def unidentified(self, point: np.ndarray) -> list[str]:
        """The parameters that can change, alone or together, with no effect on any prediction."""
        slopes = self.slopes(point)
        lengths = np.linalg.norm(slopes, axis=0)
        _, sizes, directions = np.linalg.svd(slopes / np.where(lengths > 0, lengths, 1), full_matrices=False)
        involved = np.linalg.norm(directions[sizes < 1e-6], axis=0) > 0.01
        return [name for name, is_involved in zip(self.names, involved, strict=True) if is_involved]

    def profile_end(self, top: Peak, k: int, side: int) -> tuple[float, float]:
        """The end of one parameter's interval, below (-1) or above (1), and the greatest height seen on the way.

        The others are fitted again at each value. An open end is that of the parameter's range, or else 0.
        """
        path, heights = [top.point], [top.height]

        @cache  # so that a bracket holds, wherever a second search would end
        def excess(at: float) -> float:
            starts = [top.point, path[-1]]
            if len(path) > 1 and (last := path[-1][k] - path[-2][k]):
                starts.append(path[-1] + (path[-1] - path[-2]) * (at - path[-1][k]) / last)
            points = np.array(starts).T
            points[k] = at
            peak = self.climb(points[:, self.heights(points).argmax()], held=k)
            heights.append(peak.height)
            if peak.height > top.height - DROP:
                path.append(peak.point)
            return peak.height - (top.height - DROP)

        is_bounded, inside = self.ranges[k][0] == 0, top.point[k]
        longest = 2.0 if is_bounded else math.inf
        with np.errstate(divide="ignore"):  # the error that it would have if the others were known
            error = _sigma(self._residuals(top.point[:, None]))[0] / np.linalg.norm(self.slopes(top.point)[:, k])
        step = min(3 * error, 1.0 if is_bounded else 0.7 * abs(inside) or 1.0)
        if not is_bounded and abs(inside) < error < math.inf:
            step = error
        near_zero = 1e-6 * inside  # where a parameter that divides has a pole, which a step must not jump
        for _ in range(_PROFILE_STEPS):
            outside = inside + side * step
            if not is_bounded and outside * inside <= 0 < abs(near_zero) < abs(inside):
                outside = near_zero
            else:
                step = min(2 * step, longest)
            if excess(outside) < 0:
                break
            inside = outside
        else:
            return self.ranges[k][side > 0], max(heights)
        if not is_bounded and inside == near_zero != 0:
            return 0.0, max(heights)
        end = brentq(excess, inside, outside, xtol=1e-6 * abs(outside - inside))
        return float(self.values(np.full(len(top.point), end))[k]), max(heights)


def _sigma(residuals: np.ndarray) -> np.ndarray:
    return np.maximum(np.sqrt(np.mean(residuals**2, axis=-1)), LEAST_SIGMA)
