"""Follow curves of cycles by their arc length, which goes round folds and cusps (Keller 1977).

Many walks take their steps together, since the equations cost about as much for a hundred points as for one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from metachaos.analysis.curves_equations import Attempt, Constraint, CycleEquations, Solved

EDGES = (0.0, 1.0)

# Lengths are in sides of the rectangle.
_FIRST_ARC = 0.1
_LONGEST_ARC = 0.25
_SHORTEST_ARC = 1e-4
_SPACING = 1 / 256  # of the points of a finished curve
_ROUGH = 0.01  # the last correction of a step, for its length
_ON_LINE = 1e-9
_MOST_ARCS = 500
_TURN = 0.4  # radians: the most by which a step may miss its direction
_STALLED = (
    1e-4  # a move of the parameters along the length of a longest step, as when a density tends to 0 or to infinity
)
_ON_CURVE = 3e-4


@dataclass
class Walk:
    """A curve from its first point on, in the direction of that point's tangent."""

    constraint: Constraint
    path: list[Solved]
    step: float = _FIRST_ARC
    has_landed: bool = False  # on one of the lines, with its last step
    is_closed: bool = False
    is_over: bool = False

    @classmethod
    def both_ways(cls, constraint: Constraint, start: Solved) -> list["Walk"]:
        """The two walks from a point."""
        return [cls(constraint, [start._replace(tangent=sign * start.tangent)]) for sign in (-1, 1)]

    def attempt(self, equations: CycleEquations, lines: Sequence[float]) -> Attempt | None:
        """The next step, which ends on any line that a parameter is about to reach. Beyond the last there is none."""
        here = self.path[-1]
        length, normal, reach = self.step, here.tangent, 1.3 * self.step
        for parameter in (0, 1):
            share, rate = here.point[parameter - 2], here.tangent[parameter - 2]
            if parameter == self.constraint or abs(rate) < 1e-9:
                continue
            ahead = [(line - share) / rate for line in lines if (line - share) * np.sign(rate) > _ON_LINE]
            if not ahead:
                return None
            if min(ahead) < reach:
                length = reach = min(ahead)
                normal = np.sign(rate) * equations.axis(parameter)
        self.has_landed = normal is not here.tangent
        return Attempt(here.point + length * here.tangent, normal, self.constraint, here.mode, _ROUGH * length, True)

    def take(self, attempt: Attempt, reached: Solved | None) -> None:
        """Go on to the point that was reached if it continues the curve, and choose the length of the next step."""
        here = self.path[-1]
        length = float(np.linalg.norm(attempt.point - here.point))
        turn = np.inf
        if reached is not None:
            missed = 2 * float(np.linalg.norm(reached.point - attempt.point)) / length
            turn = max(missed, float(np.linalg.norm(reached.tangent - here.tangent)))
        is_corner = length < 4 * _SHORTEST_ARC and turn < 10  # as at a threshold of the model
        if reached is None or not (turn <= _TURN or is_corner):
            self.step, self.has_landed = length / 3, False
            self.is_over = self.step < _SHORTEST_ARC
            return
        fitting = length * 0.6 * _TURN / max(turn, 1e-3)
        self.step = min(max(fitting, length / 2, _SHORTEST_ARC), 2 * self.step, _LONGEST_ARC)
        start = self.path[0]
        if len(self.path) > 2 and distances(start.point[None], np.array([here.point, reached.point])) < length / 8:
            self.is_closed = bool(start.tangent @ reached.tangent > 0)
        self.path.append(start if self.is_closed else reached)
        self.is_over = self.is_closed or self._has_stalled() or len(self.path) > _MOST_ARCS

    def _has_stalled(self) -> bool:
        for earlier in self.path[-2::-1]:
            moved = self.path[-1].point - earlier.point
            if abs(moved[-2:]).max() > _STALLED:
                break
            if np.linalg.norm(moved) > _LONGEST_ARC / 2:
                return bool(abs(self.path[-1].tangent[-2:]).max() < 100 * _STALLED)  # or it has just gone round a fold
        return False


def advance(equations: CycleEquations, walks: list[Walk], lines: Sequence[float]) -> list[Walk]:
    """Let each walk try one step, and return those that go on."""
    tried = [(walk, attempt) for walk in walks if (attempt := walk.attempt(equations, lines))]
    reached = equations.solve([attempt for _, attempt in tried])
    for (walk, attempt), point in zip(tried, reached, strict=True):
        walk.take(attempt, point)
    return [walk for walk, _ in tried if not walk.is_over]


def curves_through(
    equations: CycleEquations, starts: Sequence[tuple[Constraint, Solved]]
) -> list[tuple[Constraint, list[Solved]]]:
    """The whole curves through some points, each once, as points in close order."""
    curves: list[tuple[Constraint, list[Solved]]] = []
    while starts:
        firsts = dict(reversed(starts))  # one of each constraint, since those cannot be on the same curve
        pairs = {constraint: Walk.both_ways(constraint, start) for constraint, start in sorted(firsts.items())}
        walks = [walk for pair in pairs.values() for walk in pair]
        while walks:
            walks = advance(equations, walks, EDGES)
        starts = [(constraint, start) for constraint, start in starts if start is not firsts[constraint]]
        for constraint, (back, forth) in pairs.items():
            earlier = [point._replace(tangent=-point.tangent) for point in back.path[:0:-1]]
            path = forth.path if forth.is_closed else earlier + forth.path
            curve = _filled_in(equations, constraint, path)
            if len(curve) > 1:
                curves.append((constraint, _once(curve) if constraint >= Constraint.FLIP else curve))
                starts = _off_curve(equations, starts, constraint, curve)
    return curves


def _once(curve: list[Solved]) -> list[Solved]:
    """A curve without the stretch on which it turns back on itself, as a mirror image or another phase of its cycle."""
    places = np.array([one.point[-2:] for one in curve])
    moves = np.diff(places, axis=0)
    for turn in np.flatnonzero((moves[1:] * moves[:-1]).sum(axis=1) < 0) + 1:
        before, after = slice(turn + 1), slice(turn, None)
        for kept, dropped in ((before, after), (after, before)):
            if distances(places[dropped], places[kept]).max() < _ON_CURVE:
                return _once(curve[kept])
    return curve


def _off_curve(
    equations: CycleEquations, starts: Sequence[tuple[Constraint, Solved]], constraint: Constraint, curve: list[Solved]
) -> list[tuple[Constraint, Solved]]:
    """The starts that are not on a curve. A bifurcation counts by its parameters, so mirror images have the same."""
    points = np.array([one.point for one in (*curve, *(start for _, start in starts))])
    places = points[:, -2:] if constraint >= Constraint.FLIP else equations.in_any_phase(points)
    gaps = distances(places[len(curve) :], places[: len(curve)])
    return [start for start, gap in zip(starts, gaps, strict=True) if start[0] != constraint or gap > _ON_CURVE]


def distances(points: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """The distance of each point from the straight pieces between some corners."""
    pieces = np.diff(corners, axis=0)
    squares, gaps = (pieces**2).sum(axis=1) + np.finfo(float).tiny, []
    for point in points:
        offsets = point - corners[:-1]
        along = ((offsets * pieces).sum(axis=1) / squares).clip(0, 1)
        gaps.append(np.linalg.norm(offsets - along[:, None] * pieces, axis=1).min())
    return np.array(gaps)


def _filled_in(equations: CycleEquations, constraint: Constraint, path: list[Solved]) -> list[Solved]:
    """A path with close and exact points, which are guessed by Hermite's cubic between each two of its own."""
    attempts = []
    for before, after in pairwise(path):
        chord = after.point - before.point
        length = np.linalg.norm(chord)
        s = np.linspace(0, 1, int(length / _SPACING) + 4, endpoint=False)[:, None]
        bends = (1 - s) * (length * before.tangent - chord) - s * (length * after.tangent - chord)
        guesses = before.point + s * chord + s * (1 - s) * bends
        attempts += [Attempt(guess, chord / length, constraint, before.mode, is_close=True) for guess in guesses]
    attempts.append(Attempt(path[-1].point, path[-1].tangent, constraint, path[-1].mode, is_close=True))
    for end in (0, -1):  # one that is on an edge stays there
        for parameter in (0, 1):
            share = attempts[end].point[parameter - 2]
            if parameter != constraint and min(share, 1 - share) < _ON_LINE:
                attempts[end] = attempts[end]._replace(normal=equations.axis(parameter))
    return [point for point in equations.solve(attempts) if point is not None]
