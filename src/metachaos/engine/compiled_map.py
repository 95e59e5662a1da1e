"""The compiled map: starts and parameters go in as arrays, and the end states and verified cycles come out."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from metachaos.engine.batch import Request, simulate_batch
from metachaos.engine.measure import followed
from metachaos.engine.threads import measure_all
from metachaos.scenario.problem import problem_of
from metachaos.scenario.runs import as_replicates, from_initial
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import Columns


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
    scenario = from_initial(as_replicates(scenario, starts.shape[1]))

    def measure(runs: np.ndarray, monitor: np.ndarray | None) -> Columns:
        problem = problem_of(scenario, runs, {name: values[runs] for name, values in varied.items()})
        problem = problem.starting(np.array(starts[:, runs], float))
        request = Request(followed(scenario, problem), start=generation, monitor=monitor)
        batch = simulate_batch(scenario, problem, request)
        with np.errstate(all="ignore"):
            cycles, extinct = batch.cycles, np.asarray(batch.extinct.all(axis=0))
        on_cycle = cycles.exists & ~extinct
        return {
            "state": batch.repaid(batch.state),
            "extinct": extinct,
            "period": np.where(on_cycle, cycles.period, 0),
            "point": np.where(on_cycle, batch.repaid(cycles.point), np.nan),
            "exponent": cycles.exponent,
        }

    return Ends(generation + scenario.end + 1, **measure_all(scenario, measure, threads))
