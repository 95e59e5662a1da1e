"""How a cycle changes along a parameter: where its multipliers cross the unit circle, and where it ends."""

import warnings
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from metachaos.analysis.continuation import Branch, BranchPoint
from metachaos.analysis.cycles import Cycle, CycleSearch, Guess
from metachaos.analysis.multipliers import REAL
from metachaos.analysis.shooting import iterated
from metachaos.analysis.slopes import jacobians_at
from metachaos.errors import MetachaosError
from metachaos.scenario.scenario import Scenario

_AT_PLUS_ONE = ("transcritical", "pitchfork")
_TOLERANCE = 1e-8
_JUMP = 0.01  # a modulus that changes by more in the shortest step is not continuous
_SHOWN = 6  # densities in a message
_PROBE = 1e-4  # the relative step of a difference along an eigenvector


class _KindAndValue(NamedTuple):
    kind: str
    value: float


class Bifurcation(_KindAndValue):
    """A change of a cycle. It unpacks as `(kind, value)`.

    Attributes:
        kind: One of these:
            `flip`: a multiplier crosses -1. A cycle that shrinks on to one of half its period ends in that one's flip.
            `torus`: a complex pair crosses the unit circle.
            `fold`: at the multiplier +1 the cycle meets another, and both end.
            `transcritical`: at +1 it crosses another, as when a population or a mutant becomes able to grow.
            `pitchfork`: at +1 a symmetric cycle meets two that are mirror images.
            `border`: a multiplier jumps across the unit circle, at a threshold of the model.
            `lost`: the cycle ends with no multiplier at +1, as it can at a threshold.
        value: The value of the parameter.
        state: The cycle's first state there, which serves as a `guess`.

    Example:
        >>> from metachaos import Scenario, analysis
        >>> model = {"growth": {"law": "ricker", "r": 1, "q": 1}}
        >>> ricker = Scenario.from_dict({"model": model, "initial": 0.3, "generations": 100})
        >>> [(kind, value)] = analysis.find_bifurcations(ricker, "growth.r", [1, 2.5], guess=1)
        >>> kind, round(value, 6)
        ('flip', 2.0)
    """

    state: np.ndarray | None = None

    def __new__(cls, kind: str, value: float, state: np.ndarray | None = None) -> Self:
        bifurcation = super().__new__(cls, kind, value)
        bifurcation.state = state
        return bifurcation


def follow_cycle(
    scenario: Scenario, parameter: str, values: Iterable[float], guess: Guess, period: float = 1
) -> pd.DataFrame:
    """Follow a cycle through values of a parameter, for as long as its branch lasts.

    Between the values each step is predicted from the last, and is shortened until Newton's method confirms it.
    One row per value: the parameter, `total` (the mean over the cycle), `radius`, `stable` and the `cycle` itself.
    If the branch ends on the way, `table.attrs["end"]` is the `Bifurcation` in which it does.

    Args:
        scenario: One without noise, and without a sweep of another parameter.
        parameter: A dotted name such as `growth.r`.
        values: Its values, in the order in which to visit them.
        guess: As for `find_cycle`, at the first value. The table is empty if there is no cycle near it.
        period: As for `find_cycle`.

    Example:
        >>> from metachaos import Scenario, analysis
        >>> model = {"growth": {"law": "logistic", "r": 3.2}}
        >>> logistic = Scenario.from_dict({"model": model, "initial": 0.3, "generations": 100})
        >>> table = analysis.follow_cycle(logistic, "growth.r", [3.5, 3.2, 2.9], guess=0.43, period=2)
        >>> table[["growth.r", "radius", "stable"]]
           growth.r  radius  stable
        0       3.5    1.25   False
        1       3.2    0.16    True
        >>> table.attrs["end"].kind
        'flip'
    """
    values = list(values)
    points, end = _follow(scenario, parameter, values, guess, period) if values else ([], None)
    rows = [(value, total, cycle.radius, cycle.stable, cycle) for value, cycle, total in points]
    table = pd.DataFrame(rows, columns=[parameter, "total", "radius", "stable", "cycle"])
    if end is not None:
        table.attrs["end"] = end
    return table


def _follow(
    scenario: Scenario, parameter: str, values: list[float], guess: Guess, period: float
) -> tuple[list[BranchPoint], Bifurcation | None]:
    """The point at each value that the branch reaches, and its end if that comes first."""
    branch = Branch(scenario, parameter, values, period, _TOLERANCE)
    search = branch.search(values[0])
    cycle = search.from_guess(guess)
    if cycle is None:
        return [], None
    _warn_if_lost(search, guess, cycle, stacklevel=4)
    branch.start(search, cycle)
    points: list[BranchPoint] = []
    for value in values:
        if not branch.advance(value):
            return points, _end(branch)
        points.append(branch.points[-1])
    return points, None


def find_bifurcations(
    scenario: Scenario,
    parameter: str,
    values: Iterable[float],
    guess: Guess,
    period: float = 1,
    tolerance: float = _TOLERANCE,
) -> list[Bifurcation]:
    """Where each multiplier of a followed cycle crosses the unit circle, and where the cycle ends, in order.

    The cycle is followed as by `follow_cycle`. A complex pair counts once, and a double multiplier twice. A crossing
    that is undone before the next value, and within a sixteenth of the range, may go unseen.

    Args:
        scenario: One without noise, and without a sweep of another parameter.
        parameter: A dotted name such as `growth.r`.
        values: Its values, in the order in which to visit them. The two ends of a range are enough.
        guess: As for `find_cycle`. The cycle must exist at the first value.
        period: As for `find_cycle`.
        tolerance: The largest error of a bifurcation's value.

    Example:
        The 3-cycle of the logistic map is born at 1 + sqrt(8).

        >>> from metachaos import Scenario, analysis
        >>> model = {"growth": {"law": "logistic", "r": 3.85}}
        >>> logistic = Scenario.from_dict({"model": model, "initial": 0.3, "generations": 100})
        >>> for change in analysis.find_bifurcations(logistic, "growth.r", [3.85, 3.8], guess=0.149, period=3):
        ...     print(change.kind, round(change.value, 5))
        flip 3.8415
        fold 3.82843
    """
    values = list(values)
    if not values:
        raise MetachaosError(f"there are no values of {parameter}; give at least the two ends of a range")
    if not tolerance >= 0:
        raise MetachaosError(f"the tolerance cannot be {tolerance}; give a small positive number")
    branch = Branch(scenario, parameter, values, period, tolerance)
    search = branch.search(values[0])
    cycle = search.require(guess)
    _warn_if_lost(search, guess, cycle, stacklevel=3)
    branch.start(search, cycle)
    lasts = all(branch.advance(value) for value in values)
    found = [change for before, after in pairwise(branch.points) for change in _crossings(branch, before, after)]
    if not lasts:
        end = _end(branch)
        # The last steps may be so near the end that its multiplier has crossed by rounding.
        while found and found[-1].kind in _AT_PLUS_ONE and abs(found[-1].value - end.value) < 10 * branch.resolution:
            found.pop()
        found.append(end)
    return found


def _warn_if_lost(search: CycleSearch, guess: Guess, cycle: Cycle, stacklevel: int) -> None:
    """Say if someone who is in the guess is not in the cycle, whose bifurcations are then hardly the ones wanted."""
    state, guessed = search.system.state, search.densities(guess).ravel()
    present = np.any(np.resize(guessed, (search.period, state.slots)), axis=0)
    lost = state.split(present).any(axis=1) & ~state.split(np.any(cycle.states, axis=0)).any(axis=1)
    if lost.any() and not state.signed:
        reached = ", ".join(f"{density:.4g}" for density in cycle.states[0, :_SHOWN]) + ", ..." * (state.slots > _SHOWN)
        problem = f"the guess went to ({reached}), where {state.names[lost.argmax()]} is absent"
        warnings.warn(f"{problem}; to follow another cycle, start from a simulated state", stacklevel=stacklevel)


def _signature(point: BranchPoint) -> tuple[int, int]:
    """What changes when a multiplier crosses the unit circle, but not when two meet and become complex."""
    return len(point.outside), int((point.outside.real > 0).sum()) % 2


def _crossings(branch: Branch, before: BranchPoint, after: BranchPoint) -> Iterator[Bifurcation]:
    """The crossings between two neighbouring points, by bisection."""
    if _signature(before) == _signature(after):
        return
    value = float(before.value + after.value) / 2
    if abs(after.value - before.value) > branch.resolution:
        middle = branch.near(value, (before.cycle.states + after.cycle.states) / 2)
        if middle is not None:
            yield from _crossings(branch, before, middle)
            yield from _crossings(branch, middle, after)
            return

    inner, outer = sorted((before, after), key=_signature)
    state = outer.cycle.states[0]
    ranks = range(len(inner.outside), len(outer.outside))
    if not ranks:
        yield Bifurcation("border", value, state)
    for rank in ranks:
        multiplier = outer.cycle.multipliers[rank]
        if multiplier.imag < -REAL:
            continue  # its conjugate stands for the pair
        if abs(multiplier) - abs(inner.cycle.multipliers[rank]) > _JUMP:
            yield Bifurcation("border", value, state)
        elif multiplier.imag > REAL:
            yield Bifurcation("torus", value, state)
        elif multiplier.real < 0:
            yield Bifurcation("flip", value, state)
        else:
            yield Bifurcation(_crossing_at_plus_one(branch.search(outer.value), state), value, state)


def _crossing_at_plus_one(search: CycleSearch, state: np.ndarray) -> str:
    """Along its eigenvector, the multiplier has a slope at a transcritical crossing, and an extremum at a pitchfork."""

    def critical(start: np.ndarray) -> tuple[float, np.ndarray]:
        product = np.eye(len(start))
        orbit = iterated(search.system, start, search.generations)
        for jacobian in jacobians_at(search.system, orbit, search.generations):
            product = jacobian @ product
        multipliers, vectors = np.linalg.eig(product)
        nearest = abs(multipliers - 1).argmin()
        return multipliers[nearest].real, vectors[:, nearest].real

    multiplier, vector = critical(state)
    moved = abs(vector) > REAL
    if search.system.state.signed:
        step = vector * _PROBE * max(abs(state).max(), 1.0)
    elif (state[moved] == 0).any():  # something invades
        return "transcritical"
    else:
        step = np.where(moved, vector, 0) * _PROBE * (state[moved] / abs(vector[moved])).min()
    above, below = critical(state + step)[0], critical(state - step)[0]
    return "transcritical" if abs(above - below) > abs(above + below - 2 * multiplier) else "pitchfork"


def _end(branch: Branch) -> Bifurcation:
    last = branch.points[-1]
    value = float(last.value + branch.heading * branch.resolution / 4)
    return Bifurcation(_kind_of_end(branch), value, last.cycle.states[0])


def _kind_of_end(branch: Branch) -> str:
    """Why a branch ends: beyond a fold nothing is near, and otherwise the cycle that the branch ran into is."""
    last = branch.points[-1]
    if not last.near_plus_one:
        return "lost"
    beyond = 100 * branch.resolution
    earlier = next(
        (point for point in branch.points[::-1] if abs(point.value - last.value) >= beyond), branch.points[0]
    )
    reach = 3 * branch.distance(earlier.cycle.states, last.cycle.states)
    try:
        search = branch.search(last.value + branch.heading * beyond)
    except MetachaosError:  # the parameter's own range ends here too
        return "lost"
    met = search.solve(last.cycle.states)
    if met is None or branch.distance(met.states, last.cycle.states) > max(reach, _PROBE):
        return "fold"
    if not search.system.state.signed and (met.states == 0).sum() > (last.cycle.states == 0).sum():
        return "transcritical"
    return "flip" if search.is_shorter(met) else "pitchfork"
