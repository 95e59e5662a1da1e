"""Simulate a scenario in batches, on several threads, in bounded memory."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait

import numpy as np

from metachaos.engine.batch import block_width, new_monitor
from metachaos.engine.driver import Monitor
from metachaos.engine.measure import measure_runs
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import Columns
from metachaos.tracer.cpu import available_cpus

_BATCH_NUMBERS = 4_000_000  # about what one batch may hold
_BATCH_SECONDS = 1.0  # about how long it may take, so that threads finish together
_BRIEF = 0.02  # seconds of work that are not worth a thread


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
    size = _batch_size(scenario, len(runs), threads)
    if size >= len(runs) and scenario.seconds < _BRIEF:
        yield measure(scenario, _numbers(runs), None)
        return
    pending: deque[tuple[Future[tuple[Columns, Columns]], np.ndarray]] = deque()
    done, work = 0, len(runs) * (scenario.end + 1) * scenario.passes

    def oldest() -> tuple[Columns, Columns]:
        nonlocal done
        finished = False
        while not finished:
            finished = bool(wait([pending[0][0]], timeout=0.1).done)
            progress((done + sum(monitor[Monitor.GENERATIONS] for _, monitor in pending)) / work)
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


def _numbers(runs: range | np.ndarray) -> np.ndarray:
    return np.arange(runs.start, runs.stop) if isinstance(runs, range) else runs


def _batch_size(scenario: Scenario, runs: int, threads: int) -> int:
    """Whole blocks, in as few equal batches as memory and time allow, and as many for each thread."""
    stored, width = scenario.stored, block_width(scenario)
    per_generation = 3 + 3 * (scenario.slots if stored.densities else len(scenario.model.state.variables))
    numbers = 600 + 50 * scenario.slots + stored.generations * per_generation
    if any(".dispersal." in f".{name}" for name in scenario.swept):
        numbers += sum(dispersal.numbers_per_run(scenario.model.patches) for dispersal in scenario.model.dispersals)
    blocks, seconds = math.ceil(runs / width), scenario.seconds / scenario.runs
    most = max(1, int(min(_BATCH_NUMBERS / numbers, _BATCH_SECONDS / seconds) / width))
    batches = math.ceil(blocks / most)
    if runs * seconds > _BRIEF:
        batches = threads * math.ceil(batches / threads)
    return width * math.ceil(blocks / batches)
