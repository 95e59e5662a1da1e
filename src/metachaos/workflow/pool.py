"""A few warm processes, because starting a fresh one takes longer than most jobs do."""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from subprocess import PIPE

from metachaos.tracer.cpu import available_cpus
from metachaos.workflow.job import Job
from metachaos.workflow.worker import Answer, children_of, end

_RETIRE_BYTES = 600 * 2**20  # a worker that still holds this much after a job is replaced

_ENVIRONMENT = {
    "MPLBACKEND": "agg",
    "PYTHONUNBUFFERED": "1",
    "PYTHONIOENCODING": "utf-8:backslashreplace",
    "PYTHONLEGACYWINDOWSSTDIO": "1",  # or else a stream that began as the console cannot be sent to a log
    # Jobs share the CPUs between them, and a job's own threads go to the engine.
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"),
}


def _start_worker() -> subprocess.Popen[bytes]:
    """A worker that is deaf to Ctrl-C, which reaches Snakemake alone. That then stops it."""
    command = [sys.executable, "-P", "-m", "metachaos.workflow.worker"]
    environment = os.environ | _ENVIRONMENT
    if sys.platform == "win32":
        own_group = subprocess.CREATE_NEW_PROCESS_GROUP
        return subprocess.Popen(command, stdin=PIPE, stdout=PIPE, env=environment, creationflags=own_group)
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])  # which the worker inherits
    try:
        return subprocess.Popen(command, stdin=PIPE, stdout=PIPE, env=environment)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class _Worker:
    def __init__(self) -> None:
        self.process = _start_worker()

    def ask(self, request: bytes) -> Answer:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            return Answer(*pickle.load(self.process.stdout))
        except (EOFError, OSError):
            status = self.process.wait()
        if sys.platform != "win32" and status == -signal.SIGKILL:
            return Answer("its worker was killed, perhaps for lack of memory; run again, with fewer --cores", True)
        how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        return Answer(f"its worker died ({how}); run again", True)

    def stop(self) -> None:
        children = children_of(self.process.pid) if self.process.poll() is None else []
        self.process.kill()
        end(children)
        self.process.wait()


class Workers:
    """At most one process for each CPU, started as they are needed."""

    def __init__(self) -> None:
        self.size = available_cpus()
        self.stopped = False
        self._places = threading.Semaphore(self.size)
        self._lock = threading.RLock()
        self._all: list[_Worker] = []
        self._idle: list[_Worker] = []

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
                if not answer.failed and answer.held_bytes < _RETIRE_BYTES and worker.process.poll() is None:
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
                worker.stop()


WORKERS = Workers()  # one pool, however often the workflow is loaded as a module
atexit.register(WORKERS.stop)
