"""A few warm processes, because starting a fresh one takes longer than most jobs do."""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import psutil

from metachaos.fingerprint import source_dates
from metachaos.tracer.cpu import available_cpus
from metachaos.workflow.job import Job
from metachaos.workflow.worker import Answer, end_children

_RETIRE_BYTES = 600 * 2**20  # a worker that still holds this much after a job is replaced

_ENVIRONMENT = {
    "MPLBACKEND": "agg",
    "PYTHONUNBUFFERED": "1",
    "PYTHONIOENCODING": "utf-8:backslashreplace",
    # Jobs share the CPUs between them, and a job's own threads go to the engine.
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"),
}


class _Worker:
    def __init__(self) -> None:
        environment = os.environ | _ENVIRONMENT
        # The worker inherits this thread's mask, so Ctrl-C reaches Snakemake alone, which then stops it.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            command = [sys.executable, "-P", "-m", "metachaos.workflow.worker"]
            self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def ask(self, request: bytes) -> Answer:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            return Answer(*pickle.load(self.process.stdout))
        except (EOFError, OSError):
            status = self.process.wait()
        if status == -signal.SIGKILL:
            return Answer("its worker was killed, perhaps for lack of memory; run again, with fewer --cores", True)
        how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        return Answer(f"its worker died ({how}); run again", True)

    @property
    def fit(self) -> bool:
        return self.process.poll() is None and psutil.Process(self.process.pid).memory_info().rss < _RETIRE_BYTES

    def stop(self) -> None:
        if self.process.poll() is None:
            worker = psutil.Process(self.process.pid)
            worker.suspend()
            end_children(worker)
        self.process.kill()
        self.process.wait()


class Workers:
    """At most one process for each CPU, started as they are needed."""

    def __init__(self) -> None:
        self.size = available_cpus()
        self.stopped = False
        self._source = source_dates()  # before any worker has imported it
        self._places = threading.Semaphore(self.size)
        self._lock = threading.RLock()
        self._all: list[_Worker] = []
        self._idle: list[_Worker] = []

    @property
    def source_changed(self) -> bool:
        """Whether the package has been edited, so that a worker may hold other code than the stamps name."""
        try:
            return source_dates() != self._source
        except FileNotFoundError:
            return True

    def warm_up(self, count: int) -> None:
        """Have this many workers, ready or on their way."""
        with self._lock:
            while len(self._all) < min(count, self.size):
                self._all.append(_Worker())
                self._idle.insert(0, self._all[-1])

    def run(self, step: Callable[[Job], str | None], job: Job, log: Path) -> Answer:
        """Wait for a free worker, and have it carry out a step."""
        with self._places:
            with self._lock:
                if self.stopped:
                    return Answer("the build was interrupted", True)
                if not self._idle:
                    self.warm_up(len(self._all) + 1)
                worker = self._idle.pop()
            answer = worker.ask(pickle.dumps((Path.cwd(), step, job, log)))
            with self._lock:
                if not answer.failed and worker.fit:
                    self._idle.append(worker)
                else:
                    worker.stop()
                    self._all.remove(worker)
            return answer

    def stop(self) -> None:
        """End all workers now. Files are replaced atomically, so one that is in a job damages nothing."""
        with self._lock:
            self.stopped = True
            for worker in self._all:
                with suppress(OSError, psutil.Error):
                    worker.stop()


WORKERS = Workers()  # one pool, however often the workflow is loaded as a module
atexit.register(WORKERS.stop)
