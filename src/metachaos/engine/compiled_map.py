"""The compiled map: starts and parameters go in as arrays, and the end states and verified cycles come out."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from metachaos.engine.batch import Request, simulate_batch
from metachaos.engine.measure import followed
from metachaos.engine.threads import simulate_batches
from metachaos.scenario.problem import problem_of
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import Columns, whole_doublings


class Ends(NamedTuple):
    """Where some runs ended. Each array has the run as its last axis."""

    generation: int  # of the states and points
    state: np.ndarray  # [slot]; not finite if the run diverged
    extinct: np.ndarray
    period: np.ndarray  # of the cycle at which a living run ended, whether that attracts or not, or else 0
    point: np.ndarray  # [slot]: that of the cycle which is next to the state, or else NaN
    exponent: np.ndarray  # of the cycle. It is NaN where the map has no slope, or has t, and so cannot be verified


def run_map(
    scenario: Scenario,
    starts: np.ndarray,
    parameters: Mapping[str, np.ndarray] | None = None,
    generation: int = 0,
    threads: int | None = None,
) -> Ends:
    """Follow some states [slot, run] from a generation on, for the length of a scenario and with its tolerances.

    `parameters` has an array over the runs under each key that differs from the scenario's, as a sweep would. They
    take the place of its sweep, and are not validated.
    """
    varied = {name: np.asarray(values, float) for name, values in (parameters or {}).items()}
    plain = {"sweep": {}, "cases": {}, "replicates": starts.shape[1], "start_at_stable_equilibrium": False}
    scenario = scenario.model_copy(update=plain)

    def measure(scenario: Scenario, runs: np.ndarray, monitor: np.ndarray | None) -> tuple[Columns, Columns]:
        problem = problem_of(scenario, runs, {name: values[runs] for name, values in varied.items()})
        problem = replace(problem, initial=np.array(starts[:, runs], float))
        batch = simulate_batch(
            scenario, problem, Request(followed(scenario, problem), start=generation, monitor=monitor)
        )
        with np.errstate(all="ignore"):
            cycles, owed = batch.cycles, whole_doublings(problem.system.state.spread(batch.debt))
            extinct = batch.extinct.all(axis=0)
            on_cycle = cycles.exists & ~extinct
            ends = {
                "state": np.ldexp(batch.state, -owed),
                "extinct": extinct,
                "period": np.where(on_cycle, cycles.period, 0),
                "point": np.where(on_cycle, np.ldexp(cycles.point, -owed), np.nan),
                "exponent": cycles.exponent,
            }
        return ends, {}

    batches = [ends for ends, _ in simulate_batches(scenario, threads=threads, measure=measure)]
    joined = {name: np.concatenate([ends[name] for ends in batches], axis=-1) for name in batches[0]}
    return Ends(generation + scenario.end + 1, **joined)
