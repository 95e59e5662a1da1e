"""Compiled code on disk, which processes, versions, CPUs and users can share.

An entry is one file: a checksum, then the content. What cannot be read or fails its checksum is built again, and
what cannot be written is built by each process, so the state of the cache costs time and nothing else.
"""

import hashlib
import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import platformdirs

from metachaos.fingerprint import AFTER_SIMULATION, source_changed, source_digest

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_PATIENCE = 60  # seconds to wait for another process that builds the same entry


def folder() -> Path | None:
    """Where entries are kept. A user without a home has no such place, unless a variable names one."""
    if chosen := os.environ.get("METACHAOS_CACHE"):
        return Path(chosen)
    if numbas := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(numbas) / "metachaos"
    try:
        usual = platformdirs.user_cache_path("metachaos")
    except (KeyError, RuntimeError):
        return None
    return usual if usual.is_absolute() else None  # an unknown home stays "~"


def fetch(identity: object, build: Callable[[], bytes]) -> bytes:
    """What `build` returns, from disk if it is there.

    The `repr` of `identity` must tell apart all that one version of the package's source can build. A process
    whose source has been edited may hold a mixture of versions, and so neither reads nor writes entries.
    """
    root = folder()
    if root is None or source_changed(new_files=False):  # a walk for those is left until something is written
        return build()
    source = source_digest(without=(*AFTER_SIMULATION, "results"))
    path = root / hashlib.sha256(repr((identity, source)).encode()).hexdigest()[:32]
    content = _read(path)
    if content is not None:
        return content
    with _turn(path):
        content = _read(path)  # another process may have built it meanwhile
        if content is None:
            content = build()
            if not source_changed():
                _write(path, content)
    return content


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


def _read(path: Path) -> bytes | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return content if checksum == _checksum(path, content) else None


def _write(path: Path, content: bytes) -> None:
    temporary = path.with_suffix(f".{secrets.token_hex(4)}.tmp")
    try:
        temporary.write_bytes(_checksum(path, content) + content)
        temporary.replace(path)
    except OSError:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def _turn(path: Path) -> Iterator[None]:
    """Wait for others who build this entry. The lock only saves work, so one that cannot be had is done without."""
    from filelock import FileLock

    with ExitStack() as stack:
        with suppress(OSError, NotImplementedError):
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(path.with_suffix(".lock"), timeout=_PATIENCE))
        yield
