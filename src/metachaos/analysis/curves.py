"""The curves in a plane of two parameters on which a cycle flips, folds or gives birth to a torus."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from metachaos.analysis.checks import require_plane
from metachaos.analysis.curves_equations import Attempt, Constraint, CycleEquations, Side, Solved
from metachaos.analysis.curves_walking import EDGES, Walk, advance, curves_through
from metachaos.analysis.cycles import CycleSearch, Guess
from metachaos.analysis.multipliers import REAL
from metachaos.analysis.shooting import iterated
from metachaos.analysis.slopes import on_kink
from metachaos.errors import MetachaosError
from metachaos.model.system import System
from metachaos.scenario.problem import problem_of
from metachaos.scenario.runs import from_initial, swept_values
from metachaos.scenario.scenario import Scenario

_LINES = np.linspace(0.002, 0.998, 9).tolist()  # just inside the edges, where models are often degenerate
_MOST_CROSSINGS = 16 * len(_LINES) ** 2
_SAME_CROSSING = 1e-4  # the distance within which two cycles at a crossing are one
_TRIES = ((1, 0), (12, 0), (48, 0), (48, 256))  # values of each parameter, and generations for the guess to settle


def bifurcation_curves(scenario: Scenario, guess: Guess, period: float = 1) -> pd.DataFrame:
    """The curves on which a cycle flips, folds or gives birth to a torus, within a sweep of two parameters.

    The cycle is followed, stable or not and round its folds, along nine lines each way across the sweep. From wherever
    a multiplier crosses the unit circle, the curve is followed to its ends. One that meets no line is missed.

    One row per point, in order along each curve: both parameters, `kind` (`flip`, `fold` or `torus`, as in
    `Bifurcation`) and the number of the `curve`. The flip in which a cycle is born is a curve of half its period.

    Args:
        scenario: One without noise that sweeps two parameters. Only the ends and the scale of each matter.
        guess: As for `find_cycle`. It is tried at the first run, and then at others until a cycle is found. Whoever is
            in the guess is in the cycle, so give 0 for a species that is to be absent.
        period: As for `find_cycle`.

    Example:
        The equilibrium of Hassell's map flips at λ = (b / (b - 2))^b.

        >>> from metachaos import Scenario, analysis
        >>> model = {"growth": {"formula": "R * (1 + N)**-b", "R": 20, "b": 5}}
        >>> sweep = {"growth.b": [1, 4], "growth.R": [2, 100]}
        >>> hassell = Scenario.from_dict({"model": model, "initial": 1, "generations": 100, "sweep": sweep})
        >>> curves = analysis.bifurcation_curves(hassell, guess=1)
        >>> print(curves.nlargest(1, "growth.b").round(6).to_string(index=False))
         growth.R  growth.b kind  curve
             16.0       4.0 flip      0
    """
    require_plane(scenario)
    equations, first = _first_cycle(scenario, guess, period)
    walks = _survey(equations, first)
    for inside in filter(None, equations.solve([equations.fixing(walks[len(walks) // 2].path[0].point, 0)])):
        require_true_cycle(equations, inside)
    seeds = [seed for walk in walks for seed in _seeds(equations, walk)]
    solved = zip(seeds, equations.solve(seeds), strict=True)
    starts = [(seed.constraint, point) for seed, point in solved if point and _is_near(seed, point)]
    curves = sorted(curves_through(equations, starts), key=lambda curve: curve[0])
    points = np.array([one.point[-2:] for _, curve in curves for one in curve]).reshape(-1, 2)
    lengths = np.array([len(curve) for _, curve in curves], int)
    kinds = np.array([constraint.name.lower() for constraint, _ in curves], str)
    labels = {"kind": np.repeat(kinds, lengths), "curve": np.repeat(np.arange(len(curves)), lengths)}
    return pd.DataFrame(equations.values(points) | labels)


def _side_of(scenario: Scenario, name: str) -> Side:
    """The range of a swept parameter."""
    values = scenario.variation.values_of(name)
    return Side(min(values), max(values), scenario.variation.is_logarithmic(name))


def _first_cycle(scenario: Scenario, guess: Guess, period: float) -> tuple[CycleEquations, Solved]:
    """The cycle near the guess in the first run that has one, of ever more runs."""
    scenario = from_initial(scenario).model_copy(update={"replicates": 1})
    sides = {name: _side_of(scenario, name) for name in scenario.sweep}
    search = CycleSearch(scenario.replace({name: side.inside for name, side in sides.items()}), period)
    densities = search.densities(guess)
    example = _example(search, densities)
    equations = CycleEquations(scenario, search, sides, example)
    for count, settling in _TRIES:
        rows, columns = (
            np.unique(np.linspace(0, len(axis) - 1, count).astype(int)) for axis in scenario.sweep.values()
        )
        runs = np.add.outer(rows * (columns[-1] + 1), columns).ravel()
        values, orbits = swept_values(scenario, runs), np.tile(example, (len(runs), 1, 1))
        if settling or densities.size <= search.slots:
            orbits = _settled(problem_of(scenario, runs).system, orbits[:, 0].T, search.generations, settling)
        attempts = [equations.fixing(point, 0) for point in equations.points(orbits, values)]
        for found in filter(None, equations.solve(attempts)):
            if equations.is_isolated(found):
                return equations, found
    problem = f"no cycle of period {search.period} was found near the guess, anywhere in the sweep"
    raise MetachaosError(f"{problem}; start from a simulated state, with 0 for whoever is absent")


def _example(search: CycleSearch, densities: np.ndarray) -> np.ndarray:
    """States [generation, slot] like the guess, which are 0 only where nobody ever arrives."""
    if densities.size > search.slots:
        return densities.reshape(search.period, search.slots)
    state = np.full(search.slots, densities.ravel())
    example = np.tile(state, (search.period, 1))
    if state.all() or search.system.state.signed:
        return example
    example[1:] = 0
    for t in range(search.period * search.slots):
        image = search.system.step(example[t % search.period], search.generations[t % search.period])
        following = example[(t + 1) % search.period]
        following[:] = np.where(following == 0, image, following)
    return example


def _settled(system: System, states: np.ndarray, generations: np.ndarray, settling: int) -> np.ndarray:
    """One period of each run, about so many generations after some states [slot, run], as [run, generation, slot]."""
    for generation in np.tile(generations, settling // len(generations)):
        states = system.step(states, generation)
    return iterated(system, states, generations).transpose(2, 0, 1)


def require_true_cycle(equations: CycleEquations, found: Solved) -> None:
    """Refuse a closed orbit that has no multipliers: one on a kink, or one that formulas with t do not keep up."""
    search, (states,) = equations.search, equations.states(found.point[None])
    system = equations.system(found.point[None])
    if system.has_kinks and on_kink(system, states, search.generations).any():
        problem = "the cycle lies on a threshold, where its multipliers depend on the side"
        raise MetachaosError(f"{problem}; follow it along one parameter with find_bifurcations")
    if system.has_time and not search.lasts(system, states):
        problem = f"the formulas do not repeat after {search.period} generation(s)"
        raise MetachaosError(f"{problem}; give a multiple of the period of the formulas' t")


def _survey(equations: CycleEquations, first: Solved) -> list[Walk]:
    """Walks along all the lines, on every sheet of cycles that can be reached from the first."""
    walks = [*Walk.both_ways(Constraint.FIRST_FIXED, first), *_turning_off(Constraint.FIRST_FIXED, first)]
    going, crossings = list(walks), equations.in_any_phase(first.point[None])
    while going and len(crossings) < _MOST_CROSSINGS:
        arrived, going = advance(equations, going, _LINES), []
        for walk in arrived:
            if walk.has_landed:
                crossing = equations.in_any_phase(walk.path[-1].point[None])
                if abs(crossings - crossing).max(axis=1).min() < _SAME_CROSSING:
                    continue
                crossings = np.vstack([crossings, crossing])
                branches = _turning_off(walk.constraint, walk.path[-1])
                walks += branches
                going += branches
            going.append(walk)
    return walks


def _turning_off(constraint: Constraint, here: Solved) -> list[Walk]:
    """The walks along the other parameter."""
    return Walk.both_ways(Constraint(1 - constraint), here._replace(tangent=here.across))


def _seeds(equations: CycleEquations, walk: Walk) -> Iterator[Attempt]:
    """Guesses at the bifurcations that a walk has passed, unless it is on an edge. One too many does no harm."""
    line = walk.path[0].point[walk.constraint - 2]
    if len(walk.path) < 2 or min(abs(line - edge) for edge in EDGES) < _SAME_CROSSING:
        return
    multipliers, vectors = np.linalg.eig([one.monodromy for one in walk.path])
    outside, real = abs(multipliers) > 1, abs(multipliers.imag) <= REAL
    beyond = {
        Constraint.FLIP: outside & real & (multipliers.real < 0),
        Constraint.FOLD: outside & real & (multipliers.real > 0),
        Constraint.TORUS: outside & (multipliers.imag > REAL),
    }
    for constraint, has_crossed in beyond.items():
        for step, (before, after) in enumerate(pairwise(has_crossed.sum(axis=1).tolist())):
            start, end, outer = walk.path[step], walk.path[step + 1], step + (after > before)
            turns = start.tangent[-1 - walk.constraint] * end.tangent[-1 - walk.constraint] < 0
            if before == after or (constraint == Constraint.FOLD and not turns):  # at a branching it goes straight on
                continue
            for which in np.flatnonzero(has_crossed[outer]):
                for share in (0.1, 0.5, 0.9):
                    guess = start.point + share * (end.point - start.point)
                    yield Attempt(guess, equations.axis(walk.constraint), constraint, vectors[outer, :, which])


def _is_near(seed: Attempt, found: Solved) -> bool:
    """Whether Newton's method has stayed on the cycle that it was given."""
    return bool(np.linalg.norm(found.point - seed.point) < 0.15)
