"""The branches of cycles along one parameter, stable or not, for a bifurcation diagram."""

from typing import NamedTuple

import numpy as np

from metachaos.analysis.curves import require_true_cycle
from metachaos.analysis.curves_equations import Constraint, CycleEquations, Side
from metachaos.analysis.curves_walking import curves_through
from metachaos.analysis.cycles import CycleSearch
from metachaos.analysis.shooting import iterated
from metachaos.engine.compiled_map import run_map
from metachaos.model.system import System
from metachaos.scenario.problem import problem_of
from metachaos.scenario.runs import from_initial
from metachaos.scenario.scenario import Scenario

_VALUES_TRIED = 48  # of the parameter, at which cycles are sought
_LAPS = 4  # of each orbit, which serve as guesses
_LONGEST_RUN = 2000
_MOST_COMMUNITIES = 4  # sets of slots that are occupied


class CycleBranch(NamedTuple):
    """Cycles in order along a branch."""

    values: np.ndarray
    states: np.ndarray  # [cycle, generation, slot]
    stable: np.ndarray
    system: System  # with a run for each cycle


def cycle_branches(scenario: Scenario, parameter: str, side: Side, period: int) -> list[CycleBranch]:
    """Those that Newton's method finds from the first and last states of some runs, each followed round its folds."""
    scenario = from_initial(scenario.replace({parameter: side.inside}))
    search = CycleSearch(scenario, period)
    values, runs = side.value(np.linspace(0.01, 0.99, _VALUES_TRIED)), np.zeros(_VALUES_TRIED, np.int64)
    problem = problem_of(scenario, runs, {parameter: values})
    short = scenario.model_copy(update={"transient": 0, "generations": min(scenario.end, _LONGEST_RUN)})
    ends = run_map(short, problem.initial, {parameter: values}, threads=1)
    guesses = []
    for state in (ends.state, problem.initial):
        for _ in range(_LAPS):
            guesses.append(iterated(problem.system, state, search.generations).transpose(2, 0, 1))
            state = problem.system.step(guesses[-1][:, -1].T, search.generations[-1])
    orbits, values = np.concatenate(guesses), np.tile(values, len(guesses))

    present = (orbits.max(axis=1) > scenario.measure.extinct_below) | search.system.state.signed
    communities, counts = np.unique(present[present.any(axis=1)], axis=0, return_counts=True)
    branches = []
    for community in communities[np.argsort(-counts, kind="stable")[:_MOST_COMMUNITIES]]:
        own = (present == community).all(axis=1) & np.isfinite(orbits).all(axis=(1, 2))
        if own.any():
            equations = CycleEquations(scenario, search, {parameter: side}, community * np.median(orbits[own], axis=0))
            branches += _through(equations, equations.points(orbits[own], {parameter: values[own]}))
    return branches


def _through(equations: CycleEquations, guesses: np.ndarray) -> list[CycleBranch]:
    found = filter(None, equations.solve([equations.fixing(guess, 1) for guess in guesses]))
    branches = []
    for _, curve in curves_through(equations, [(Constraint.SECOND_FIXED, start) for start in found]):
        require_true_cycle(equations, curve[len(curve) // 2])
        points = np.array([one.point for one in curve])
        (values,) = equations.values(points).values()
        radii = abs(np.linalg.eigvals([one.monodromy for one in curve])).max(axis=1)
        branches.append(CycleBranch(values, equations.states(points), radii < 1, equations.system(points)))
    return branches
