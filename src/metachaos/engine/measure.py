"""The columns of the measurement and trajectory tables, for some runs."""

from collections.abc import Collection

import numpy as np

from metachaos.engine.batch import Request, SimulatedBatch, simulate_batch
from metachaos.scenario.problem import Problem, problem_of
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.settings import Stored
from metachaos.statistics.catalogue import all_but, needless_for
from metachaos.statistics.edges import are_equal
from metachaos.statistics.statistic import Columns, Follows, ordered_sum, whole_doublings
from metachaos.statistics.verification import DIRECTIONS
from metachaos.tracer.arithmetic import log
from metachaos.tracer.portable import LN2

_GIVEN_BY_THE_CYCLE = {"period", "lyapunov", "lyapunov_se"}


def followed(scenario: Scenario, problem: Problem) -> Follows:
    """A perturbation, if the exponent is wanted and the map has a slope."""
    return "tangent" if scenario.measure.lyapunov and not problem.system.has_steps else "nothing"


def measure_runs(scenario: Scenario, runs: np.ndarray, monitor: np.ndarray | None = None) -> tuple[Columns, Columns]:
    """Simulate some runs, and return their measurements and their trajectories."""
    problem, stored = problem_of(scenario, runs), scenario.stored
    if scenario.model.state.sums_are_densities:
        stored = stored._replace(densities=0)
    batch = simulate_batch(scenario, problem, Request(followed(scenario, problem), stored, monitor=monitor))
    with np.errstate(all="ignore"):
        return measured_of(batch), _trajectory(batch, stored)


def measure_columns(
    columns: Collection[str], scenario: Scenario, runs: np.ndarray, monitor: np.ndarray | None = None
) -> tuple[Columns, Columns]:
    """Like `measure_runs`, but only what some columns of the summary need, and no trajectory."""
    problem, left_out = problem_of(scenario, runs), needless_for(scenario, columns)
    follows = "nothing" if "Exponent" in left_out else followed(scenario, problem)
    request = Request(follows, left_out=left_out, monitor=monitor)
    batch = simulate_batch(scenario, problem, request._replace(may_leap=_may_leap(problem, columns)))
    measurements = measured_of(batch)
    if (again := np.flatnonzero((batch.out.leapt > 0) & batch.finite & ~_is_plain_cycle(batch))).size:
        for name, values in measured_of(simulate_batch(scenario, problem.of_runs(again), request)).items():
            measurements[name] = measurements[name].copy()
            measurements[name][again] = values
    return measurements, {}


def _may_leap(problem: Problem, columns: Collection[str]) -> bool:
    """Whether a state that repeats must go on doing so, and its cycle alone then gives the columns."""
    is_steady = not (
        problem.system.has_time or problem.noisy.any() or problem.forcing.any() or problem.last_event.any()
    )
    return is_steady and problem.system.state.slots <= DIRECTIONS and {*columns} <= _GIVEN_BY_THE_CYCLE


def _is_plain_cycle(batch: SimulatedBatch) -> np.ndarray:
    """Whether each run is on a verified cycle, off every edge. Then what was left out of it changes no column."""
    with np.errstate(all="ignore"):
        verified = batch.cycles.exists & ~np.isnan(batch.cycles.exponent) & batch.cycles.exact
    return verified & batch.state.all(axis=0) & ~are_equal(batch.scenario.model.state, batch.state)


def measured_of(batch: SimulatedBatch) -> Columns:
    """The measurements of all statistics."""
    measurements = {"run": batch.problem.runs}
    with np.errstate(all="ignore"):
        for statistic in all_but(batch.request.left_out):
            measurements |= statistic.measure(batch)
    return measurements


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
