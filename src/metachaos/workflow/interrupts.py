"""End a build cleanly on Ctrl-C, or when its terminal is closed."""

import signal
import threading
from types import FrameType

from metachaos.workflow.console import logger
from metachaos.workflow.workers import WORKERS


def stop_workers_on_interrupt() -> None:
    """Snakemake answers Ctrl-C by waiting for its threads, which would wait for the workers.

    A closed terminal would kill it, and leave the folder locked. Under `nohup` that signal stays ignored.
    """
    if threading.current_thread() is not threading.main_thread():
        return
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is signal.SIG_DFL:
        signal.signal(signal.SIGHUP, _interrupt)


def _interrupt(number: int, frame: FrameType | None) -> None:
    if not WORKERS.stopped:
        WORKERS.stop()
        logger.error("Interrupted. Finished files are intact; run again to go on.")
    raise KeyboardInterrupt
