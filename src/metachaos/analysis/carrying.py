"""Carry a population along a parameter, which shows hysteresis."""

from collections.abc import Iterable
from functools import partial

import numpy as np
import pandas as pd

from metachaos.analysis.checks import require_carried
from metachaos.engine.batch import Request, simulate_batch
from metachaos.engine.measure import followed, measured_of
from metachaos.engine.threads import joined, measure_all
from metachaos.errors import MetachaosError
from metachaos.model.draws import Purpose
from metachaos.reading.fields import plain
from metachaos.results.parquet import table_of
from metachaos.results.summary import summary_table
from metachaos.scenario.problem import Problem, problem_of
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import Columns
from metachaos.tracer import random

_FROM_OWN_START = ("captured", "absent_from", "diverged_at")  # the measurements that count from a run's own start


def carry(scenario: Scenario, parameter: str, values: Iterable[float], *, nudge: float = 1e-9) -> pd.DataFrame:
    """The summary at each value of a parameter in turn, each run starting where the last ended.

    Rounding makes patches exactly equal and small densities exactly 0, and they would stay so even where that state
    repels. So between values each density is lowered by a seeded share of its own, of up to `nudge`, and one that has
    died out comes back at about `nudge` times the most that it has been. Whoever was never there stays absent, and
    whole animals are left alone. A run that has diverged starts afresh from `initial`.

    Time goes on from value to value, so a control starts and a mutant arrives only once. Times in the table count
    from each value's own start.

    The rows are in the order of the values, with one for each `run` of the scenario. Beside the summary's columns are
    the parameter, the `step` (the value's place, from 0) and the `state` in which the run ended.

    Args:
        scenario: What to run at each value. Its replicates and any other swept parameters are carried side by side.
        parameter: A dotted name such as `growth.r`.
        values: Its values, in the order in which to visit them. For a loop, go there and back.
        nudge: With 0, each run starts exactly where the last ended.

    Example:
        A population under predation collapses at p = 3.13, and does not recover above p = 2.14.

        >>> from metachaos import Scenario, analysis
        >>> model = {"growth": {"formula": "exp(1.2 * (1 - N / 10) - p * N / (1 + N * N))", "p": 2}}
        >>> prey = Scenario.from_dict({"model": model, "initial": 8, "transient": 500, "generations": 100})
        >>> analysis.carry(prey, "growth.p", [2, 2.6, 3.2, 2.6, 2])["mean_total"].round(1).tolist()
        [7.9, 6.9, 0.4, 0.6, 7.9]
    """
    if not 0 <= nudge <= 1:
        raise MetachaosError(f"the nudge cannot be {nudge}; give a small share, such as 1e-9")
    listed = plain(list(values))
    scenario = require_carried(scenario, parameter, listed)
    visited = np.array(listed, float)
    # To the threads, each run is as long as all its values.
    whole = scenario.model_copy(update={"transient": len(visited) * scenario.end - scenario.generations})
    measured = measure_all(whole, partial(_carried, scenario, parameter, visited, nudge))
    steps, states = measured.pop("step"), measured.pop("state")
    table = summary_table(scenario, table_of(measured)).to_pandas()
    table.insert(1, parameter, visited[steps])
    table = table.assign(step=steps, state=list(states.T))
    return table.sort_values(["step", "run"], ignore_index=True)


def first_generation(scenario: Scenario, step: int | np.ndarray) -> int | np.ndarray:
    """The generation in which a step of `carry` starts. The engine leaves a run one generation after its end."""
    return step * (scenario.end + 1)


def _carried(
    scenario: Scenario, parameter: str, values: np.ndarray, nudge: float, runs: np.ndarray, monitor: np.ndarray | None
) -> Columns:
    """The measurements of some runs at all values, with their `step` and last `state`."""
    swept, steps = swept_values(scenario, runs), []
    keys = random.keys(scenario.seed, Purpose.NUDGE, runs, scenario.slots)
    state = np.full((scenario.slots, len(runs)), np.nan)
    gone, peaks = np.zeros(state.shape, bool), np.zeros(state.shape)
    for step, value in enumerate(values):
        problem = problem_of(scenario, runs, swept | {parameter: np.full(len(runs), value)})
        start = int(first_generation(scenario, step))
        goes_on = np.isfinite(state).all(axis=0)
        peaks = np.where(goes_on, np.maximum(peaks, abs(state)), _first_sizes(problem, start + scenario.end))
        if nudge and not problem.system.has_steps:
            if problem.system.state.signed:
                gone = abs(state) < nudge * peaks
            shares = random.uniform(random.branch(keys, float(step)))
            revived = np.copysign(nudge * peaks * (1 - shares / 2), state)
            state = np.where(gone & (abs(state) < abs(revived)), revived, state * (1 - nudge * shares))
        problem = problem.starting(np.where(goes_on, state, problem.initial))
        batch = simulate_batch(scenario, problem, Request(followed(scenario, problem), start=start, monitor=monitor))
        measured = measured_of(batch) | {"step": np.full(len(runs), step)}
        with np.errstate(all="ignore"):
            state, gone = batch.repaid(batch.state), batch.extinct
        for name in _FROM_OWN_START:
            measured[name] = np.maximum(measured[name] - start, 0)
        steps.append(measured | {"state": state})
    return joined(steps)


def _first_sizes(problem: Problem, end: int) -> np.ndarray:
    """The size of each slot when it first appears, before some generation."""
    sizes = abs(problem.initial)
    if problem.arrival:
        sizes[problem.system.state.mutant_slots] = problem.arrival.density * (problem.arrival.generation <= end)
    return sizes
