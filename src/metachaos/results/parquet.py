"""Parquet files that say where they came from."""

import json
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import IO, Any

import pyarrow as pa
import pyarrow.parquet as pq
from numpy.typing import ArrayLike

from metachaos.engine.exhaustion import is_out_of_memory
from metachaos.errors import MetachaosError
from metachaos.fingerprint import AFTER_SIMULATION, canonical_json, source_digest
from metachaos.results.atomic import replacing
from metachaos.results.stamps import Stamp, seal_table, unsealed

FORMAT_VERSION = 1
_KEY = b"metachaos"
_GROUP_NUMBERS = 1_000_000  # in one row group, which is what reading and writing hold in memory
_GROUP_ROWS_WITH_BOOLEANS = 20_000  # R's nanoparquet 0.4.3 misreads the booleans of a longer row group
_MOST_CHUNKS = 4  # each takes room in every column, which adds up when a wide table arrives a row at a time


def table_of(columns: Mapping[str, ArrayLike]) -> pa.Table:
    """A table in which NaN, None and masked values are null. A column of nothing but None is one of text."""
    arrays = {name: pa.array(values, from_pandas=True) for name, values in columns.items()}
    return pa.table(
        {name: array.cast(pa.string()) if array.type == pa.null() else array for name, array in arrays.items()}
    )


@cache
def _made_with() -> dict[str, dict[str, str]]:
    return {
        "code": {"metachaos": version("metachaos"), "simulation_source": source_digest(without=AFTER_SIMULATION)},
        "libraries": {name: version(name) for name in ("numpy", "numba", "llvmlite", "pyarrow")},
    }


def _group_rows(schema: pa.Schema) -> int:
    rows = max(_GROUP_NUMBERS // len(schema), 1000)
    return min(rows, _GROUP_ROWS_WITH_BOOLEANS) if pa.bool_() in schema.types else rows


class _RowGroupWriter:
    """Writes row groups of a fixed size, so that a file's bytes do not depend on how its rows arrived."""

    def __init__(self, file: IO[bytes], provenance: Mapping[str, object]) -> None:
        self.file, self.provenance = file, provenance
        self.waiting: pa.Table | None = None
        self.parquet: pq.ParquetWriter = None
        self.group_rows = 0

    def append(self, piece: pa.Table) -> None:
        if self.parquet is None:
            schema = piece.schema.with_metadata({_KEY: canonical_json(self.provenance)})
            repetitive = [field.name for field in schema if not pa.types.is_floating(field.type)]
            self.parquet = pq.ParquetWriter(self.file, schema, use_dictionary=repetitive, write_page_checksum=True)
            self.group_rows = _group_rows(schema)
        rows = piece if self.waiting is None else pa.concat_tables([self.waiting, piece])
        while len(rows) >= self.group_rows:
            self.parquet.write_table(rows.slice(0, self.group_rows).combine_chunks())
            rows = rows.slice(self.group_rows)
        self.waiting = rows.combine_chunks() if rows.column(0).num_chunks > _MOST_CHUNKS else rows

    def finish(self, stamp: Stamp | None) -> None:
        if self.waiting:
            self.parquet.write_table(self.waiting.combine_chunks())
        if stamp is not None:
            self.parquet.add_key_value_metadata({"metachaos_stamp": unsealed(stamp)})


@contextmanager
def writing(
    path: Path, scenario: Mapping[str, object] | None = None, stamp: Stamp | None = None
) -> Iterator[Callable[[pa.Table], None]]:
    """Write a table in pieces, atomically."""
    with replacing(path) as temporary:
        with temporary.open("wb") as file:
            writer = _RowGroupWriter(file, {"format_version": FORMAT_VERSION, "scenario": scenario, **_made_with()})
            try:
                yield writer.append
                writer.finish(stamp)
            finally:
                if writer.parquet is not None:
                    writer.parquet.close()
        if stamp is not None:
            seal_table(temporary)


def write_table(
    path: Path, table: pa.Table, scenario: Mapping[str, object] | None = None, stamp: Stamp | None = None
) -> None:
    """Write a whole table, atomically."""
    with writing(path, scenario, stamp) as append:
        append(table)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Give the file's name and a remedy to whatever goes wrong in reading it."""
    try:
        yield
    except FileNotFoundError as error:
        raise MetachaosError(f"{path} is missing; run its scenario first") from error
    except PermissionError as error:
        raise MetachaosError(f"{path} cannot be read; ask its owner for permission") from error
    except (OSError, pa.ArrowException) as error:
        if is_out_of_memory(error):
            raise MemoryError(f"there is not enough memory to read {path}") from error
        if isinstance(error, OSError) and error.errno:  # the system's trouble, such as too many open files
            raise MetachaosError(f"{path} cannot be read ({os.strerror(error.errno)}); try again") from error
        raise MetachaosError(f"{path} is damaged; delete it and run again") from error


def open_table(path: Path) -> pq.ParquetFile:
    """Open one of our tables, or say why it cannot be."""
    with _reading(path):
        # Given as text, a path is taken for UTF-8 whatever the locale. Buffering would start threads.
        file = pq.ParquetFile(pa.OSFile(os.fsencode(path)), page_checksum_verification=True, pre_buffer=False)
    if _KEY not in (file.schema_arrow.metadata or {}):
        raise MetachaosError(f"{path} has no metachaos metadata; delete it and run again")
    if (found := metadata(file)["format_version"]) > FORMAT_VERSION:
        raise MetachaosError(
            f"{path} has format version {found}, which is newer than {FORMAT_VERSION}; upgrade metachaos"
        )
    return file


def metadata(file: pq.ParquetFile) -> dict[str, Any]:
    """The format version, the resolved scenario, and the versions of the code and libraries."""
    return json.loads(file.schema_arrow.metadata[_KEY])


def pieces(
    path: Path, columns: list[str] | None = None, build: Mapping[str, object] | None = None
) -> Iterator[pa.Table]:
    """A table one row group at a time. An empty table yields its columns once.

    `build` is the `metadata` that it must have, to belong with another table.
    """
    file = open_table(path)
    if build is not None and metadata(file) != build:
        raise MetachaosError(f"{path} is from another build than the summary that was opened; read its folder again")
    if absent := [name for name in columns or () if name not in file.schema_arrow.names]:
        raise MetachaosError(f"{path} has no column '{absent[0]}'; run its scenario again")
    with _reading(path):
        if not file.num_row_groups:
            yield file.read(columns, use_threads=False)
        for group in range(file.num_row_groups):
            yield file.read_row_group(group, columns, use_threads=False)


def read_table(path: Path) -> pa.Table:
    """A whole table."""
    return pa.concat_tables(pieces(path))
