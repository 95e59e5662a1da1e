"""Stamps, which say what a file was made from, each under a seal that shows whether the file has changed since.

A table holds its stamp in its footer, so it can be copied on its own. Any other file has it in a second file. Reading
a stamp needs no Parquet library, because Snakemake checks them all whenever it starts.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

from metachaos.fingerprint import canonical_json
from metachaos.results.atomic import write_text

Stamp = dict[str, Any]

_OPENING = b'{"metachaos seal": "'
_SEAL_LENGTH = 64


def _text(stamp: Stamp, seal: object) -> str:
    return canonical_json({"metachaos seal": seal, "stamp": stamp})


def unsealed(stamp: Stamp) -> str:
    """A stamp as text for a table's footer, with room for the seal."""
    return _text(stamp, "0" * _SEAL_LENGTH)


def _find_stamp(table: IO[bytes]) -> tuple[int, dict[str, Any]]:
    """Where the seal is in a table, and the seal with its stamp. A Parquet file ends with its footer's length."""
    end = table.seek(-8, os.SEEK_END)
    start = table.seek(end - int.from_bytes(table.read(4), "little"))
    footer = table.read()
    opening = footer.index(_OPENING)
    sealed, _ = json.JSONDecoder().raw_decode(footer[opening:].decode("latin-1"))
    return start + opening + len(_OPENING), sealed


def _digest_around(table: IO[bytes], seal_at: int) -> str:
    """The digest of every byte of a table but those of its seal."""
    digest = hashlib.sha256()
    table.seek(0)
    for first in range(0, seal_at, 2**20):
        digest.update(table.read(min(2**20, seal_at - first)))
    table.seek(seal_at + _SEAL_LENGTH)
    digest.update(table.read())
    return digest.hexdigest()


def seal_table(path: Path) -> None:
    """Fill in the seal of a finished table, whose footer has an `unsealed` stamp."""
    with path.open("rb+") as table:
        seal_at, _ = _find_stamp(table)
        seal = _digest_around(table, seal_at)
        table.seek(seal_at)
        table.write(seal.encode())


def table_stamp(path: Path) -> Stamp | None:
    """The stamp of a table, or None if it has none or has changed since."""
    try:
        with path.open("rb") as table:
            seal_at, sealed = _find_stamp(table)
            return sealed["stamp"] if sealed["metachaos seal"] == _digest_around(table, seal_at) else None
    except (OSError, ValueError, KeyError):
        return None


def _file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_stamp(paths: Iterable[Path], stamp_file: Path, stamp: Stamp) -> None:
    """Stamp the finished files of one job, which are not tables."""
    write_text(stamp_file, _text(stamp, {path.name: _file_digest(path) for path in paths}) + "\n")


def file_stamp(path: Path, stamp_file: Path) -> Stamp | None:
    """The stamp of a file that is not a table, or None if it has none or has changed since."""
    try:
        sealed = json.loads(stamp_file.read_bytes())
        return sealed["stamp"] if sealed["metachaos seal"][path.name] == _file_digest(path) else None
    except (OSError, ValueError, KeyError, TypeError):
        return None


def identity(path: Path) -> list[int]:
    """Numbers that change whenever a file is written or replaced, even if its date is then set back."""
    status = path.stat()
    return [status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns]
