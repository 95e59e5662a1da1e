"""Write a file completely or not at all."""

import glob
import os
import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

if sys.platform != "win32":
    import fcntl

_PAUSES = (0.01, 0.03, 0.1, 0.3, 1.0, 1.0, 1.0)  # seconds between attempts to replace a file that is being read


def remove_abandoned(path: Path) -> None:
    """Remove the temporary files that killed writers of a path have left. One that is in use stays."""
    for temporary in path.parent.glob(f".{glob.escape(path.name)}.????????.tmp"):
        with suppress(OSError):
            if sys.platform == "win32":
                temporary.unlink()  # which fails while its writer has it open
            else:
                with temporary.open("rb+") as file:
                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)  # which fails while its writer has the lock
                    temporary.unlink()


def _new_temporary(path: Path) -> tuple[Path, IO[bytes]]:
    while True:
        temporary = path.with_name(f".{path.name}.{secrets.token_hex(4)}.tmp")
        file = temporary.open("xb")
        if sys.platform != "win32":
            with suppress(OSError):
                fcntl.flock(file, fcntl.LOCK_EX)
        if temporary.exists():  # before it was locked, another writer may have taken it for abandoned
            return temporary, file
        file.close()


def _replace_between_readers(temporary: Path, path: Path) -> None:
    """Windows does not replace a file that is open, if only in a virus scanner."""
    for pause in _PAUSES:
        try:
            temporary.replace(path)
            return
        except PermissionError:
            with temporary.open("rb"):  # so that it is not taken for abandoned
                time.sleep(pause)
    raise PermissionError(f"{path} is open in another program, or read-only; close it there, and run again")


def _sync_folder(folder: Path) -> None:
    """Make a rename survive a power cut, on the file systems that can."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path that takes the place of `path` if the block succeeds, and is removed if it does not."""
    path.parent.mkdir(parents=True, exist_ok=True)
    remove_abandoned(path)
    temporary, held = _new_temporary(path)
    try:
        with held:
            yield temporary
            os.fsync(held.fileno())
            if sys.platform == "win32":  # which cannot rename an open file
                held.close()
                _replace_between_readers(temporary, path)
            else:
                temporary.replace(path)
        _sync_folder(path.parent)
    except OSError as error:
        if error.errno and error.filename in (None, str(temporary)):
            raise OSError(error.errno, os.strerror(error.errno), str(path)) from error
        raise
    finally:
        with suppress(OSError):  # what cannot be removed now is left to the next writer
            temporary.unlink()


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 text atomically."""
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="\n")
