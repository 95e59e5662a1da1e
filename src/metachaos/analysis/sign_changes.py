"""Where the selection gradient changes its sign, and what kind of place each is (Geritz et al. 1998)."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from metachaos.analysis.contests import ERRORS, FITNESS_ROUNDING, error_of, invades
from metachaos.analysis.gradients import Derivative, Estimate, Landscape, smoothed

_CELLS = 64  # of the first look at the range
_RESIDENTS_AT_ONCE = 16  # residents of each closer look
_FINEST = 1e-9  # the narrowest bracket, as a share of the range
_PRECISE = 1e-4  # a relative error that is not worth improving
_NO_FITNESS = 1e-2  # fitness that counts as none, relative to that against the resident one cell away
_CONFIRMING = 2  # standard errors of a slope, whose sign the gradients to both sides have shown already
_LONGER_RUN = 32  # times as many generations, to tell weak selection from none

# By the signs of the gradient's slope and of the curvature.
_KINDS_BY_SIGNS = {(-1, -1): "continuously stable", (-1, 1): "branching", (1, 1): "repeller", (1, -1): "garden of eden"}


class Strategy(NamedTuple):
    """A row of `singular_strategies`."""

    value: float
    value_se: float
    gradient_slope: float = math.nan
    gradient_slope_se: float = math.nan
    curvature: float = math.nan
    curvature_se: float = math.nan
    kind: str = "unresolved"
    invadable: bool = False


def scan(landscape: Landscape) -> tuple[np.ndarray, Estimate]:
    """Residents across the range, with their gradients. There are more where two zeros or an edge may be hidden."""
    residents = np.linspace(landscape.low, landscape.high, _CELLS + 1)
    if 0 < _CELLS * landscape.low < landscape.high:
        residents = np.union1d(residents, np.geomspace(landscape.low, residents[4], _RESIDENTS_AT_ONCE, endpoint=False))
    gradient = landscape.gradient(residents)
    size, sign = np.pad(abs(gradient.value), 1, "reflect"), gradient.sign
    nearer, further = np.minimum(size[:-2], size[2:]), np.maximum(size[:-2], size[2:])
    dips = (size[1:-1] <= nearer) & (2 * size[1:-1] < further) & (further > ERRORS * gradient.error)
    doubtful = (dips[:-1] | dips[1:]) & (sign[:-1] * sign[1:] >= 0) | (np.isnan(sign[:-1]) != np.isnan(sign[1:]))
    if not doubtful.any():
        return residents, gradient
    more = np.linspace(residents[:-1][doubtful], residents[1:][doubtful], _RESIDENTS_AT_ONCE + 1)[1:-1].ravel()
    residents = np.concatenate([residents, more])
    order = residents.argsort()
    return residents[order], Estimate(*np.hstack([gradient, landscape.gradient(more)])[:, order])


def strategies(landscape: Landscape, residents: np.ndarray, gradient: Estimate) -> Iterator[Strategy]:
    """A row for each change of sign in a `scan`, and for each stretch without a sign that may hold one."""
    signs = np.pad(gradient.sign, 1, constant_values=np.nan)
    signs[1:-1][(signs[:-2] == 0) & (signs[2:] == 0) & (abs(signs[1:-1]) == 1)] = 0  # one among many is chance
    for before, after in pairwise(np.flatnonzero(signs != 0)):
        between = slice(before, after - 1)  # the residents without a sign, since `signs` starts one place earlier
        sides, stretch = signs[[before, after]], residents[between]
        is_level = len(stretch) > _RESIDENTS_AT_ONCE / 4 and (abs(gradient.value[between]) < FITNESS_ROUNDING).all()
        found: Strategy | None = None
        if is_level and np.ptp(stretch) > landscape.span / _CELLS:
            found = _fitted(landscape, stretch[0], stretch[-1], np.ptp(stretch) / 4)._replace(kind="neutral")
        elif sides.prod() < 0:
            found = _crossing(landscape, residents[before - 1], residents[after - 1], sides[0])
        elif len(stretch):
            found = _without_crossing(landscape, stretch, gradient.value[between], sides)
        if found:
            yield found._replace(invadable=_is_invadable(landscape, found))


def _without_crossing(
    landscape: Landscape, stretch: np.ndarray, values: np.ndarray, sides: np.ndarray
) -> Strategy | None:
    """What there is in a stretch of gradients without a sign, which has the same sign or an end (NaN) at its sides."""
    found = _described(landscape, stretch[0], stretch[-1], reach=np.ptp(stretch) / 2)
    has_slope = abs(found.gradient_slope) > ERRORS * found.gradient_slope_se
    has_zero = has_slope and found.value_se < np.ptp(stretch) + landscape.span / _CELLS
    if (np.isnan(sides).any() and has_zero) or found.kind == "neutral":
        return found
    may_cross = np.isnan(sides).all() or (values * np.nansum(sides) < -FITNESS_ROUNDING).any()
    return found._replace(kind="unresolved") if may_cross else None


def _crossing(landscape: Landscape, left: float, right: float, left_sign: float) -> Strategy:
    """Close in on a change of sign as far as the errors allow."""
    while right - left > _FINEST * landscape.span:
        residents = np.linspace(left, right, _RESIDENTS_AT_ONCE + 1)
        signs = np.array([1, *(left_sign * landscape.gradient(residents[1:-1]).sign), -1])
        width = right - left
        left, right = residents[np.flatnonzero(signs != 1)[0] - 1], residents[np.flatnonzero(signs != -1)[-1] + 1]
        if right - left > width / 2:
            break
    middle, half = (left + right) / 2, (right - left) / 2
    jump = Strategy(middle, half, gradient_slope=-left_sign * math.inf, kind="jump")
    if _jumps(landscape, middle, half):
        return jump
    found = _described(landscape, left, right, reach=2 * half)
    if found.kind != "neutral" and found.gradient_slope * left_sign > 0:  # against the signs to both sides
        found = found._replace(kind="unresolved")
    blur = 2 * float(landscape.step(middle))  # over which the differences spread a kink of fitness itself
    if found.kind == "unresolved" and half < blur and _jumps(landscape, middle, blur):
        return jump._replace(value_se=blur)
    return found


def _jumps(landscape: Landscape, middle: float, half: float) -> bool:
    """Whether the gradient changes half as much across a narrow bracket as across one that is 16 times as wide."""
    if 4 * half > landscape.span / _CELLS:
        return False
    around = np.clip(middle + half * np.array([-1, 1, -16, 16]), landscape.low, landscape.high)
    near, far = abs(np.diff(landscape.gradient(around).value)[::2])
    return bool(near > far / 2)


def _described(landscape: Landscape, left: float, right: float, reach: float) -> Strategy:
    """The strategy between two residents, from the window that gives the most precise slope.

    The window grows from some reach for as long as its slope agrees with those of all narrower ones.
    """
    reach = max(reach, 4 * float(landscape.step((left + right) / 2)))
    fits = [_fitted(landscape, left, right, reach)]
    while (reach := 3 * reach) < landscape.span / 2:
        if fits[-1].gradient_slope_se <= _PRECISE * abs(fits[-1].gradient_slope):
            break
        wider = _fitted(landscape, left, right, reach)
        if not all(abs(wider.gradient_slope - fit.gradient_slope) < ERRORS * fit.gradient_slope_se for fit in fits):
            break
        fits.append(wider)
    best = min(fits, key=_doubt)
    if best.kind == "unresolved" and _is_neutral(landscape, best.value):
        return best._replace(kind="neutral")
    return best


def _doubt(fit: Strategy) -> float:
    """The relative error of its slope. The absolute one would favour a window so wide that the slope is lost."""
    return fit.gradient_slope_se / abs(fit.gradient_slope) if fit.gradient_slope else math.inf


def _fitted(landscape: Landscape, left: float, right: float, reach: float) -> Strategy:
    """The zero between two residents, and the derivatives there, from the residents within some reach."""
    value, half = (left + right) / 2, (right - left) / 2
    first, last = max(value - reach, landscape.low), min(value + reach, landscape.high)
    residents = np.linspace(first, last, 2 * _RESIDENTS_AT_ONCE)
    gradient, curvature = landscape.derivatives(residents)
    known = np.isfinite(gradient.numerical)
    if known.sum() < _RESIDENTS_AT_ONCE / 2:
        return Strategy(value, half)
    residents = residents[known]
    gradient, curvature = (Derivative(one.rates[known], one.numerical[known]) for one in (gradient, curvature))
    line, value_se = smoothed(gradient, residents, value), half
    direction = np.sign(line.value[1]) if abs(line.value[1]) > _CONFIRMING * line.error[1] else 0
    if direction:
        for _ in range(4):  # Newton's method
            value = float(np.clip(value - line.value[0] / line.value[1], left, right))
            line = smoothed(gradient, residents, value)
        value_se = math.hypot(line.error[0], line.value[0]) / abs(line.value[1])
    bend = smoothed(curvature, residents, value)
    bend = Estimate(bend.value[0], np.hypot(bend.error[0], bend.value[1] * value_se))
    kind = _KINDS_BY_SIGNS.get((int(direction), int(bend.sign)), "unresolved")
    return Strategy(value, value_se, line.value[1], line.error[1], float(bend.value), float(bend.error), kind)


def _mutants(landscape: Landscape, count: int) -> np.ndarray:
    return np.linspace(landscape.low, landscape.high, count)[None]


def _is_neutral(landscape: Landscape, value: float) -> bool:
    """Whether no mutant in the range gains or loses against a resident, as opposed to too little to measure.

    A neutral mutant's share may swing with the resident's density. But unlike any other it stays within bounds, so the
    error of its rate falls with the length of the run, and not just with the square root of that.
    """
    cell, mutants = landscape.span / _CELLS, _mutants(landscape, _RESIDENTS_AT_ONCE - 1)
    residents = np.array([value, value + cell if value + cell <= landscape.high else value - cell])
    here, beside = landscape.advantage(residents, mutants)
    if abs(here).max() <= FITNESS_ROUNDING + _NO_FITNESS * np.nan_to_num(np.median(abs(beside.mean(axis=-1)))):
        return True
    if not _has_no_sign(here):
        return False
    longer = landscape.longer(_LONGER_RUN).advantage(residents[:1], mutants)[0]
    return _has_no_sign(longer) and error_of(longer).max() < error_of(here).max() / _LONGER_RUN**0.75


def _has_no_sign(rates: np.ndarray) -> bool:
    return bool(np.isfinite(rates).all() and not (invades(rates) | invades(-rates)).any())


def _is_invadable(landscape: Landscape, found: Strategy) -> bool:
    """Whether mutants from outside the interval of its error invade the residents at both ends of that interval."""
    if found.kind in ("neutral", "branching", "repeller"):
        return bool(found.curvature > ERRORS * found.curvature_se)
    reach = found.value_se * (1 if found.kind == "jump" else ERRORS)
    ends = np.clip([found.value - reach, found.value + reach], landscape.low, landscape.high)
    mutants = _mutants(landscape, 4 * _CELLS + 1)
    outside = abs(mutants - found.value) > reach
    return bool((invades(landscape.advantage(ends, mutants)) & outside).any(axis=1).all())
