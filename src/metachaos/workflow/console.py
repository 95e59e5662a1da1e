"""What a build prints. Snakemake's full account still goes to its log file, and `--verbose` shows it."""

import io
import logging
import sys
import time
from collections.abc import Callable, Collection

logger = logging.getLogger("snakemake.logging")

_PAUSE = 3.0  # seconds between two lines of progress
_ROUTINE_EVENTS = ("job_info", "job_started", "job_finished", "shellcmd", "resources_info", "run_info")
_ROUTINE_TEXTS = (
    *("Select jobs", "Using shell", "Complete log", "Elapsed time", "Restored previous version"),
    *("Shutting down", "Terminating processes", "Exiting because a job"),
)


def print_any_letter() -> None:
    """On Windows a pipe or a log has an old code page, without letters such as γ and →, so make it UTF-8."""
    if sys.platform == "win32":
        logs = [handler.stream for handler in logger.handlers if isinstance(handler, logging.StreamHandler)]
        for stream in (sys.stdout, sys.stderr, *logs):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")


class JobFailed(Exception):
    """Tells Snakemake of a failure that the user has already been told about."""


class Brief(logging.Filter):
    """Lets through a line of progress now and then, and anything out of the ordinary."""

    def __init__(self, rules: Collection[str], farewell: Callable[[], str]) -> None:
        super().__init__()
        self.rules, self.farewell = rules, farewell  # these rules report their own failures
        self.shown_at = time.monotonic()
        self.has_failed = False

    def install(self) -> None:
        """Filter what goes to the terminal."""
        for handler in logger.handlers:
            if not isinstance(handler, logging.FileHandler) and isinstance(handler, logging.StreamHandler):
                handler.addFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        event, text = str(getattr(record, "event", "")), str(record.msg)
        if event == "progress":
            if time.monotonic() < self.shown_at + _PAUSE and vars(record)["done"] < vars(record)["total"]:
                return False
            self.shown_at = time.monotonic()
        if event == "job_error":
            self.has_failed = True
            return vars(record).get("rule_name") not in self.rules
        if self.has_failed and "At least one job did not complete" in text:
            return False
        if text.startswith("Nothing to be done"):
            record.msg = f"{text}\n{self.farewell()}".strip()
        return not (event in _ROUTINE_EVENTS or text.startswith(_ROUTINE_TEXTS) or JobFailed.__name__ in text)
