"""The columns of the measurement and trajectory tables, for some runs."""

import numpy as np

from metachaos.engine.batch import Request, SimulatedBatch, simulate_batch
from metachaos.scenario.problem import Problem, problem_of
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.settings import Stored
from metachaos.statistics.catalogue import STATISTICS
from metachaos.statistics.statistic import Columns, Follows, ordered_sum, whole_doublings
from metachaos.tracer.arithmetic import log
from metachaos.tracer.portable import LN2


def followed(scenario: Scenario, problem: Problem) -> Follows:
    """A perturbation, if the exponent is wanted and the map has a slope."""
    return "tangent" if scenario.measure.lyapunov and not problem.system.has_steps else "nothing"


def measure_runs(scenario: Scenario, runs: np.ndarray, monitor: np.ndarray | None = None) -> tuple[Columns, Columns]:
    """Simulate some runs, and return their measurements and their trajectories."""
    problem, stored = problem_of(scenario, runs), scenario.stored
    if scenario.model.state.sums_are_densities:
        stored = stored._replace(densities=0)
    batch = simulate_batch(scenario, problem, Request(followed(scenario, problem), stored, monitor=monitor))
    measurements = {"run": runs}
    with np.errstate(all="ignore"):
        for statistic in STATISTICS:
            measurements |= statistic.measure(batch)
        return measurements, _trajectory(batch, stored)


def _trajectory(batch: SimulatedBatch, stored: Stored) -> Columns:
    scenario, state, runs = batch.scenario, batch.scenario.model.state, batch.problem.runs
    columns = {
        "run": np.repeat(runs, stored.generations),
        "generation": np.tile(np.arange(scenario.end - stored.generations, scenario.end), len(runs)),
        "total": batch.out.totals.ravel(),
    }
    columns |= {name: batch.out.sums[:, :, k].ravel() for k, name in enumerate(state.named_variables)}
    if not stored.densities:
        return columns
    recorded = batch.out.states
    if earlier := stored.generations - stored.densities:
        recorded = np.pad(recorded, ((0, 0), (earlier, 0), (0, 0)), constant_values=np.nan)
    rows = np.ascontiguousarray(recorded.reshape(-1, recorded.shape[2]).T)
    names = state.columns
    for k, name in enumerate(state.names):
        field, debt = rows[state.slots_of(k)], rows[state.slots + k]
        if scenario.model.mutant:
            size = ordered_sum(field)
            columns[name] = np.ldexp(size, -whole_doublings(debt))
            columns[f"log_{name}"] = log(size) - debt * LN2
        densities = np.ldexp(field, -whole_doublings(debt)) if debt.any() else field
        columns |= zip(names[state.slots_of(k)], densities, strict=True)
    return columns
