"""A process that runs one job after another: `python -m metachaos.workflow.worker`.

Jobs arrive on standard input and answers leave on standard output, both pickled. When the input closes, because
Snakemake has ended in whatever way, the worker ends at once.
"""

import gc
import os
import pickle
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any, NamedTuple

import psutil

from metachaos.engine.exhaustion import is_out_of_memory
from metachaos.errors import MetachaosError
from metachaos.workflow.garbage import collect_rarely


class Answer(NamedTuple):
    """How a job went."""

    message: str  # for the user; may be empty if it went well
    failed: bool = False
    held_bytes: int = 0  # the memory that the worker still has


def children_of(pid: int) -> list[psutil.Process]:
    """Those that a claim has started. In a virtual environment on Windows, Python itself is a launcher's child."""
    try:
        return psutil.Process(pid).children(recursive=True)
    except psutil.Error:
        return []


def end(processes: list[psutil.Process]) -> None:
    """Kill those of some processes that are still there."""
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def _listen(requests: IO[bytes], queue: SimpleQueue[bytes]) -> None:
    try:
        while True:
            queue.put(pickle.load(requests))
    finally:
        end(children_of(os.getpid()))
        os._exit(0)


def _carry_out(request: bytes) -> Answer:
    step: Callable[[Any], str | None]
    log: Path
    folder, step, job, log = pickle.loads(request)
    started = time.perf_counter()
    try:
        os.chdir(folder)  # a Snakefile may have changed it since this process started
        with log.open("ab") as file:
            for stream in (sys.stdout, sys.stderr):
                os.dup2(file.fileno(), stream.fileno())
        os.environ["NUMBA_NUM_THREADS"] = str(job.threads)
        message = step(job) or ""
        print(message or f"{step.__name__} took {time.perf_counter() - started:.2f} s")
    except MetachaosError as error:
        if error.__cause__:
            traceback.print_exception(error.__cause__)
        return Answer(str(error), failed=True)
    except Exception as error:
        if is_out_of_memory(error):
            fix = "run again with fewer --cores or more memory, or make the scenario smaller"
            return Answer(f"memory ran out; {fix}", failed=True)
        if isinstance(error, OSError):
            return Answer(f"{error.filename}: {error.strerror}" if error.filename else str(error), failed=True)
        traceback.print_exc()
        return Answer(f"{type(error).__name__}: {error}. This is a bug; the traceback is in {log}", failed=True)
    return Answer(message, held_bytes=psutil.Process().memory_info().rss)


def _warm_up(queue: SimpleQueue[bytes]) -> None:
    """Load what nearly every build needs, while Snakemake is still working out what to do."""
    gc.disable()
    import metachaos.figures.page
    import metachaos.workflow.steps  # noqa: F401

    if queue.empty():  # a job that is waiting may not simulate
        with suppress(ValueError):  # a bad setting, which the first job that needs numba reports
            import numba  # noqa: F401
    collect_rarely(10_000)  # a figure's large arrays are freed only by the collector
    gc.enable()


def main() -> None:
    """Answer requests until there are no more."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    with Path(os.devnull).open("rb") as nothing:
        os.dup2(nothing.fileno(), 0)  # on Windows, a library that looks at a pipe would wait for `_listen`
    queue: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, queue), daemon=True).start()
    _warm_up(queue)
    while True:
        answer = _carry_out(queue.get())
        pickle.dump(tuple(answer), answers)
        answers.flush()


if __name__ == "__main__":
    main()
