"""Simulate a scenario in batches, on several threads, in bounded memory."""

import math
from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor

import numba
import numpy as np

from metachaos.engine.batch import block_width
from metachaos.engine.measure import Columns, measure_runs
from metachaos.scenario.scenario import Scenario

_BATCH_NUMBERS = 4_000_000  # about what one batch may hold
_BATCH_SECONDS = 1.0  # about how long it may take, which keeps progress and Ctrl-C prompt


def available_cpus() -> int:
    """The CPUs that this process may use, or fewer if NUMBA_NUM_THREADS says so."""
    return max(1, min(numba.config.NUMBA_NUM_THREADS, numba.config.NUMBA_DEFAULT_NUM_THREADS))


def simulate_batches(
    scenario: Scenario, runs: range | None = None, threads: int | None = None
) -> Iterator[tuple[Columns, Columns]]:
    """The measurements and trajectories of successive batches of runs. No result depends on the batching."""
    runs = range(scenario.runs) if runs is None else runs
    threads = max(1, min(threads or available_cpus(), available_cpus()))
    size = _batch_size(scenario, len(runs), threads)
    batches = (np.arange(first, min(first + size, runs.stop)) for first in runs[::size])
    if threads == 1 or size >= len(runs):
        yield from (measure_runs(scenario, batch) for batch in batches)
        return
    pending: deque[Future[tuple[Columns, Columns]]] = deque()
    pool = ThreadPoolExecutor(threads)
    try:
        for batch in batches:
            pending.append(pool.submit(measure_runs, scenario, batch))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _batch_size(scenario: Scenario, runs: int, threads: int) -> int:
    """Whole blocks, in as few equal batches as memory and time allow, and as many for each thread."""
    stored, width = scenario.stored, block_width(scenario)
    numbers = 300 + 20 * scenario.slots + stored.generations * (3 + 3 * scenario.slots * (stored.densities > 0))
    if any(".dispersal." in f".{name}" for name in scenario.swept) and scenario["dispersal.kind"] != "gaussian":
        numbers += 3 * min(scenario.model.patches, 500) ** 2
    blocks, seconds = math.ceil(runs / width), scenario.seconds / scenario.runs
    most = max(1, int(min(_BATCH_NUMBERS / numbers, _BATCH_SECONDS / seconds) / width))
    batches = math.ceil(blocks / most)
    if runs * seconds > 0.02:
        batches = threads * math.ceil(batches / threads)
    return width * math.ceil(blocks / batches)
