"""End a build cleanly on Ctrl-C, or when its terminal is closed."""

import _thread
import ctypes
import signal
import sys
import threading
from types import FrameType

from metachaos.workflow.console import logger
from metachaos.workflow.pool import WORKERS

_FIRST_INTERRUPT = threading.Lock()  # taken once, and kept


def stop_workers_on_interrupt() -> None:
    """Snakemake answers Ctrl-C by waiting for its threads, which would wait for the workers.

    A closed terminal would kill it, and leave the folder locked. Under `nohup` that signal stays ignored.
    """
    if threading.current_thread() is not threading.main_thread():
        return
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
        if sys.platform == "win32":
            ctypes.windll.kernel32.SetConsoleCtrlHandler(_on_console_event, True)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is signal.SIG_DFL:
        signal.signal(signal.SIGHUP, _interrupt)


def _stop_workers() -> None:
    if _FIRST_INTERRUPT.acquire(blocking=False):
        WORKERS.stop()
        logger.error("Interrupted. Finished files are intact; run again to go on.")


def _interrupt(number: int, frame: FrameType | None) -> None:
    _stop_workers()
    raise KeyboardInterrupt


if sys.platform == "win32":

    @ctypes.WINFUNCTYPE(ctypes.c_int, ctypes.c_ulong)
    def _on_console_event(event: int) -> bool:
        """Windows calls this in a new thread. No signal wakes the main one, which sleeps until some job ends."""
        if event not in (signal.CTRL_C_EVENT, signal.CTRL_BREAK_EVENT):
            return False
        _thread.interrupt_main()
        _stop_workers()
        return True
