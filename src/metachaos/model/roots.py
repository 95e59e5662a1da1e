"""The equilibria that controls aim at. An orbit depends on them to the last bit, so LAPACK is not used here."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

import numpy as np

from metachaos.errors import MetachaosError
from metachaos.model.bound import Bound
from metachaos.model.dynamics import Dynamics
from metachaos.model.per_capita import DENSITY, PerCapita, fitness
from metachaos.tracer.arithmetic import FUNCTIONS, Dual, Number, exp, maximum, tangent_of

_RELAXATION = 0.15  # damps eigenvalues down to 1 - 2 / 0.15, about -12
_PROBES = np.outer(np.ldexp(1.0, np.arange(-60, 60)), [1.0, 1.5]).ravel()
_TAIL = 30.0


def steady_formula(growth: Bound[Dynamics]) -> str:
    """The formula of a fitness that depends on one density alone. No other law has an equilibrium to look for here."""
    if not isinstance(growth.equation, PerCapita):
        raise MetachaosError("this is written for one density, and not for a model with 'next'; use find_cycle")
    formulas = growth.equation.formulas
    if formulas.has_draws or growth.series or formulas.has_time(growth.values):
        raise MetachaosError(
            "a formula with t, a series or a random draw has no equilibrium; put a number in their place"
        )
    return growth.equation.formula


def offspring(growth: Bound[Dynamics], N: np.ndarray) -> Dual:
    """f(N) = N w(N), with its slope."""
    density = Dual(N, np.ones_like(N))
    return density * fitness(steady_formula(growth), {DENSITY: density, **growth.values})


def _shape(growth: Bound[Dynamics]) -> tuple[int, ...]:
    return np.broadcast_shapes((1, 1), *(value.shape for value in growth.values.values()))


def _first_failure(holds: Callable[[np.ndarray], np.ndarray], high: np.ndarray) -> np.ndarray:
    """The float between 0 and `high` at which a condition stops holding, by bisecting the bit patterns."""
    below, above = np.zeros(high.shape, np.int64), high.view(np.int64)
    for _ in range(63):
        middle = below + (above - below) // 2
        inside = holds(middle.view(float))
        below, above = np.where(inside, middle, below), np.where(inside, above, middle)
    return above.view(float)


def _narrow_band(growth: Bound[Dynamics]) -> np.ndarray:
    """The density of the last peak of w that is above 1, or NaN. However narrow a band of growth is, it has a peak."""
    shape = _shape(growth)

    def rises(N: np.ndarray) -> np.ndarray:
        w = fitness(steady_formula(growth), {DENSITY: Dual(N, np.ones_like(N)), **growth.values}, _LONG_TAILED)
        return np.broadcast_to(tangent_of(w) > 0, N.shape)

    found = np.full(shape, np.nan)
    low = np.full(shape, _PROBES[0])
    rose = rises(low)
    for probe in _PROBES[1:]:
        high = np.full(shape, probe)
        rising = rises(high)
        if (passed := rose & ~rising).any():
            peak = _first_failure(partial(_from, low, rises), high)
            grows = fitness(steady_formula(growth), {DENSITY: peak, **growth.values}) > 1
            found = np.where(passed & grows, peak, found)
        low, rose = high, rising
    return found


def _from(low: np.ndarray, holds: Callable[[np.ndarray], np.ndarray], N: np.ndarray) -> np.ndarray:
    return holds(np.maximum(N, low))


def _long_tailed_exp(x: Number) -> Number:
    """exp, but with a tail that never underflows, so that far from a peak the slope still points to it."""
    return exp(maximum(x, -_TAIL)) * _TAIL / maximum(-x, _TAIL)


_LONG_TAILED = FUNCTIONS | {"exp": _long_tailed_exp}


def equilibrium(growth: Bound[Dynamics]) -> np.ndarray:
    """The density at which w(N) falls to 1, or NaN. With an Allee effect this is the upper one."""

    def grows(N: np.ndarray) -> np.ndarray:
        w = np.asarray(fitness(steady_formula(growth), {DENSITY: N, **growth.values}))
        return np.broadcast_to(w > 1, N.shape)

    start = np.full(_shape(growth), 1e-100)
    if not grows(start).all():
        for density in _PROBES:
            probe = np.full(start.shape, density)
            start = np.where(grows(start) | ~grows(probe), start, probe)
    if not (growing := grows(start)).all():
        start = np.where(growing, start, _narrow_band(growth))
    root = _first_failure(lambda N: grows(np.maximum(N, start)), np.full(start.shape, 1e100))
    return np.where(grows(start) & (root < 1e100), root, np.nan)


def lowest_density(growth: Bound[Dynamics]) -> np.ndarray:
    """x_min of Doebeli 1995, eq 7: f of the largest value of f."""
    hump = _first_failure(lambda N: tangent_of(offspring(growth, N)) > 0, np.full(_shape(growth), 1e100))
    return np.maximum(offspring(growth, offspring(growth, hump).value).value, 0)


class Steppable(Protocol):
    """A map of states [slot, run]."""

    def step(self, state: np.ndarray) -> np.ndarray: ...
    def jacobian(self, state: np.ndarray) -> np.ndarray: ...


def fixed_point(system: Steppable, guess: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A fixed point of one phenotype in one or two patches (NaN if none is found), and whether it is stable.

    Averaging each step with the last brings the guess near, and Newton's method finishes.
    """
    state = np.array(guess, float)
    for _ in range(200):
        state = state + _RELAXATION * (system.step(state) - state)
    for _ in range(12):
        (a, b), (c, d) = _two_by_two(system.jacobian(state))
        x, y = np.pad(system.step(state) - state, ((0, 2 - len(state)), (0, 0)))
        correction = np.array([(d - 1) * x - b * y, (a - 1) * y - c * x]) / ((a - 1) * (d - 1) - b * c)
        state = state - correction[: len(state)]
    found = (abs(system.step(state) - state) < 1e-9 * state).all(axis=0) & (state > 1e-9 * guess).all(axis=0)
    trace, determinant = a + d, a * d - b * c
    return np.where(found, state, np.nan), found & (abs(trace) < 1 + determinant) & (determinant < 1)


def _two_by_two(jacobian: np.ndarray) -> np.ndarray:
    missing = (0, 2 - jacobian.shape[1])
    return np.pad(jacobian.transpose(1, 2, 0), (missing, missing, (0, 0)))
