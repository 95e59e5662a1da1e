"""Parquet files that say where they came from."""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from metachaos.errors import MetachaosError
from metachaos.fingerprint import SIMULATION, source_digest
from metachaos.results.atomic import replacing

FORMAT_VERSION = 1
_KEY = b"metachaos"
_GROUP_NUMBERS = 1_000_000  # in one row group, which is what reading and writing hold in memory


def table_of(columns: Mapping[str, Any]) -> pa.Table:
    """A table in which NaN is null."""
    return pa.table({name: pa.array(values, from_pandas=True) for name, values in columns.items()})


@contextmanager
def writing(path: Path, scenario: Mapping[str, Any] | None = None) -> Iterator[Callable[[pa.Table], None]]:
    """Write a table in pieces, atomically. The file's bytes do not depend on how the rows were divided."""
    provenance = {
        "format_version": FORMAT_VERSION,
        "scenario": scenario,
        "code": {"metachaos": version("metachaos"), "simulation_source": source_digest(*SIMULATION)},
        "libraries": {name: version(name) for name in ("numpy", "numba", "llvmlite", "pyarrow")},
    }
    waiting: list[pa.Table] = []
    writer: Any = None

    def flush(everything: bool) -> None:
        nonlocal writer
        rows = pa.concat_tables(waiting)
        if writer is None:
            schema = rows.schema.with_metadata({_KEY: json.dumps(provenance, sort_keys=True)})
            repetitive = [field.name for field in schema if not pa.types.is_floating(field.type)]
            writer = pq.ParquetWriter(temporary, schema, use_dictionary=repetitive, write_page_checksum=True)
        size = max(_GROUP_NUMBERS // rows.num_columns, 1000)
        while len(rows) >= (1 if everything else size):
            writer.write_table(rows.slice(0, size).combine_chunks())
            rows = rows.slice(min(size, len(rows)))
        waiting[:] = [rows]

    def append(piece: pa.Table) -> None:
        waiting.append(piece)
        flush(everything=False)

    with replacing(path) as temporary:
        try:
            yield append
            flush(everything=True)
        finally:
            if writer is not None:
                writer.close()


def write_table(path: Path, table: pa.Table, scenario: Mapping[str, Any] | None = None) -> None:
    """Write a whole table, atomically."""
    with writing(path, scenario) as append:
        append(table)


def open_table(path: Path) -> pq.ParquetFile:
    """Open one of our tables, or say why it cannot be."""
    try:
        file = pq.ParquetFile(path, page_checksum_verification=True)
    except (OSError, pa.ArrowException) as error:
        problem = "is damaged; delete it and run again" if path.exists() else "is missing; run its scenario first"
        raise MetachaosError(f"{path} {problem}") from error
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


def pieces(path: Path, columns: list[str] | None = None) -> Iterator[pa.Table]:
    """A table one row group at a time. An empty table yields its columns once."""
    file = open_table(path)
    if not file.num_row_groups:
        yield file.read(columns)
    for group in range(file.num_row_groups):
        yield file.read_row_group(group, columns, use_threads=False)
