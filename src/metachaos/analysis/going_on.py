"""Where runs stand after a stretch of generations, in a form from which they can go on."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from metachaos.engine.batch import Request, SimulatedBatch, simulate_batch
from metachaos.engine.measure import followed, measured_of
from metachaos.engine.threads import joined, measure_all, simulate_batches
from metachaos.results.parquet import table_of
from metachaos.results.summary import summary_table
from metachaos.scenario.problem import Problem, problem_of
from metachaos.scenario.runs import as_replicates
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.settings import Store, Stored
from metachaos.statistics.regime import PERIODIC, REGIMES, regimes
from metachaos.statistics.statistic import Columns, whole_doublings


class Standing(NamedTuple):
    """Some runs at the end of a stretch. Each array has the run as its last axis."""

    runs: np.ndarray  # their numbers in the scenario
    generation: np.ndarray  # of the state and the point
    state: np.ndarray  # [slot], times 2^debt
    debt: np.ndarray  # [field]
    point: np.ndarray  # [slot]: that of its cycle which is next to the state, or else the state, at its true size
    latest: np.ndarray  # [generation, slot]: the last measured states
    regime: np.ndarray  # as its place in `REGIMES`
    period: np.ndarray
    lyapunov: np.ndarray
    is_open: np.ndarray  # whether a slight change of the state would have led away, or at least not back
    is_stuck: np.ndarray  # whether it lies on a set that repels, and that no nudge of its densities leaves

    def some(self, places: np.ndarray | Sequence[int]) -> "Standing":
        """Those at some places among these."""
        return Standing._make(values[..., places] for values in self)

    def has(self, *names: str) -> np.ndarray:
        """Whether each has one of some regimes."""
        return np.isin(self.regime, [REGIMES.index(name) for name in names])


def from_the_start(scenario: Scenario, latest: int, with_summary: bool) -> tuple[Standing, pa.Table | None]:
    """All runs at the end of a scenario, with so many of their last states, and perhaps its summary."""

    def measure(scenario: Scenario, runs: np.ndarray, monitor: np.ndarray | None) -> tuple[Columns, Columns]:
        return _measured(scenario, problem_of(scenario, runs), Request("tangent", scenario.stored, monitor=monitor))

    standings, summaries = [], []
    for measured, standing in simulate_batches(storing_latest(scenario, latest), measure=measure):
        standings.append(standing)
        if with_summary:
            summaries.append(summary_table(scenario, table_of(measured)))
    return Standing(**joined(standings)), pa.concat_tables(summaries) if with_summary else None


def going_on(scenario: Scenario, before: Standing, generations: int, latest: int, max_period: int) -> Standing:
    """Some runs that stand in one generation, so many later. The second half of these is measured."""
    changes: dict[str, object] = {"transient": generations // 2, "generations": generations - generations // 2}
    changes["measure"] = scenario.measure.model_copy(update={"max_period": max_period})
    further = storing_latest(as_replicates(scenario, len(before.runs)).model_copy(update=changes), latest)

    def measure(places: np.ndarray, monitor: np.ndarray | None) -> Columns:
        some = before.some(places)
        problem = problem_of(scenario, some.runs).before(scenario.end).starting(some.state)
        request = Request("tangent", further.stored, int(some.generation[0]), debt=some.debt, monitor=monitor)
        _, standing = _measured(further, problem, request)
        return standing

    return Standing(**measure_all(further, measure))


def storing_latest(scenario: Scenario, latest: int) -> Scenario:
    """The scenario that keeps so many of the last states of each run."""
    return scenario.model_copy(update={"store": Store.read(Stored(latest, latest)._asdict())})


def _measured(scenario: Scenario, problem: Problem, request: Request) -> tuple[Columns, Columns]:
    """The measurements of some runs, and the arrays of their `Standing`."""
    batch = simulate_batch(scenario, problem, request._replace(follows=followed(scenario, problem)))
    measured = measured_of(batch)
    with np.errstate(all="ignore"):
        return measured, _standing(batch, measured)._asdict()


def _standing(batch: SimulatedBatch, measured: Mapping[str, np.ndarray]) -> Standing:
    layout, regime = batch.scenario.model.state, regimes(batch.scenario, measured)
    periodic, extinct = np.isin(regime, PERIODIC), regime == "extinct"
    exact = periodic & ~np.isnan(measured["cycle_exponent"])
    lyapunov = np.where(exact, measured["cycle_exponent"], measured["lyapunov"])
    recorded = batch.out.states.transpose(1, 2, 0)
    owed = np.repeat(recorded[:, layout.slots :], layout.patches, axis=1)

    # A cut in the model empties a whole range of states, even if the few animals of a fresh start would multiply.
    was_cut = batch.problem.system.has_kinks & batch.problem.initial.any(axis=0)
    empty_by_chance = extinct & ~batch.state.any(axis=0) & (lyapunov > 0) & ~was_cut
    on_edge = (measured["edge_rate"] > 0) & ~extinct
    return Standing(
        runs=batch.problem.runs,
        generation=np.full(len(regime), batch.end + 1),
        state=batch.state,
        debt=batch.debt,
        point=batch.repaid(np.where(periodic, batch.cycles.point, batch.state)),
        latest=np.ldexp(recorded[:, : layout.slots], -whole_doublings(owed)),
        regime=np.select([regime == name for name in REGIMES], range(len(REGIMES))),
        period=np.where(periodic, measured["repeats"], 0),
        lyapunov=lyapunov,
        is_open=on_edge | empty_by_chance | (periodic & (lyapunov >= 0)),
        is_stuck=(on_edge & ~measured["edge_equal"]) | empty_by_chance | measured["rounded_away"],
    )
