"""Simulate a scenario in batches, on several threads, in bounded memory."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from metachaos.engine.batch import new_monitor
from metachaos.engine.batching import BRIEF, batch_size, block_width
from metachaos.engine.calling import Monitor
from metachaos.engine.feasible import threads_that_fit
from metachaos.engine.measure import measure_runs
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import Columns
from metachaos.tracer.cpu import available_cpus


def simulate_batches(
    scenario: Scenario,
    runs: range | np.ndarray | None = None,
    threads: int | None = None,
    progress: Callable[[float], None] = lambda share: None,
    measure: Callable[[Scenario, np.ndarray, np.ndarray | None], tuple[Columns, Columns]] = measure_runs,
) -> Iterator[tuple[Columns, Columns]]:
    """The measurements and trajectories of successive batches of runs. No result depends on the batching.

    Long work goes to other threads, so that this one can report the share that is done, and answer Ctrl-C.
    """
    runs = range(scenario.runs) if runs is None else runs
    threads = max(1, min(threads or available_cpus(), available_cpus()))
    width = block_width(scenario)
    threads = threads_that_fit(scenario, len(runs), threads, width)
    size = batch_size(scenario, len(runs), threads, width)
    if size >= len(runs) and scenario.seconds < BRIEF:
        yield measure(scenario, _numbers(runs), None)
        return
    pending: deque[tuple[Future[tuple[Columns, Columns]], np.ndarray]] = deque()
    done, work = 0, len(runs) * (scenario.end + 1) * scenario.passes

    def oldest() -> tuple[Columns, Columns]:
        nonlocal done
        finished = False
        while not finished:
            finished = bool(wait([pending[0][0]], timeout=0.1).done)
            generations = done + sum(monitor[Monitor.GENERATIONS] for _, monitor in pending)
            progress(min(generations / work, 1))  # some runs take further passes
        future, monitor = pending.popleft()
        done += monitor[Monitor.GENERATIONS]
        return future.result()

    with ThreadPoolExecutor(threads) as pool:
        try:
            for first in range(0, len(runs), size):
                batch, monitor = _numbers(runs[first : first + size]), new_monitor()
                pending.append((pool.submit(measure, scenario, batch, monitor), monitor))
                if len(pending) > threads:
                    yield oldest()
            while pending:
                yield oldest()
        finally:
            for future, monitor in pending:
                future.cancel()
                monitor[Monitor.STOP] = 1


def measure_all(
    scenario: Scenario, measure: Callable[[np.ndarray, np.ndarray | None], Columns], threads: int | None = None
) -> Columns:
    """What a function finds for some runs and their monitor, for all runs. Each array has the run as its last axis."""
    batches = simulate_batches(scenario, threads=threads, measure=lambda _, runs, monitor: (measure(runs, monitor), {}))
    return joined([found for found, _ in batches])


def joined(parts: Sequence[Columns]) -> Columns:
    """Columns with the runs of several, one after the other."""
    whole = {}
    for name, first in parts[0].items():
        concatenate = np.ma.concatenate if np.ma.isMaskedArray(first) else np.concatenate
        whole[name] = concatenate([part[name] for part in parts], axis=-1)
    return whole


def _numbers(runs: range | np.ndarray) -> np.ndarray:
    return np.arange(runs.start, runs.stop) if isinstance(runs, range) else runs
