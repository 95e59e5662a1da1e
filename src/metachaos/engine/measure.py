"""The columns of the measurement and trajectory tables, for some runs."""

import numpy as np

from metachaos.engine.batch import SimulatedBatch
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.settings import Stored
from metachaos.scenario.setup import setup
from metachaos.statistics.invasion import invasion_fitness
from metachaos.statistics.statistic import Columns, Follows, ordered_sum, whole_doublings
from metachaos.statistics.summary import STATISTICS
from metachaos.tracer.arithmetic import log
from metachaos.tracer.portable import LN2


def measure_runs(scenario: Scenario, runs: np.ndarray, monitor: np.ndarray | None = None) -> tuple[Columns, Columns]:
    """Simulate some runs, and return their measurements and their trajectories."""
    ready, stored = setup(scenario, runs), scenario.stored
    follows: Follows = "tangent" if scenario.measure.lyapunov and not ready.system.has_steps else "nothing"
    if scenario.model.state.named_variables and scenario.model.patches == 1:  # their sums are their densities
        stored = stored._replace(densities=0)
    batch = SimulatedBatch(scenario, runs, ready, follows, stored, monitor=monitor)
    measurements = {"run": runs}
    with np.errstate(all="ignore"):
        for statistic in STATISTICS:
            measurements |= statistic.measure(batch)
        return measurements, _trajectory(batch, stored)


def measure_invaders(
    scenario: Scenario, runs: np.ndarray, monitor: np.ndarray | None = None
) -> tuple[Columns, Columns]:
    """Like `measure_runs`, but the invasion fitness alone, which takes half the time."""
    rare = SimulatedBatch(scenario, runs, setup(scenario, runs), "invader", monitor=monitor)
    with np.errstate(all="ignore"):
        return invasion_fitness(rare), {}


def _trajectory(batch: SimulatedBatch, stored: Stored) -> Columns:
    scenario, state = batch.scenario, batch.scenario.model.state
    columns = {
        "run": np.repeat(batch.runs, stored.generations),
        "generation": np.tile(np.arange(scenario.end - stored.generations, scenario.end), len(batch.runs)),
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
