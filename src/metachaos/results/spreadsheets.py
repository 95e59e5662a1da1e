"""Tables as CSV, for spreadsheets."""

import codecs
import json
import re
from pathlib import Path

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from metachaos.results.atomic import replacing

_NUMBERS_AT_ONCE = 1_000_000


def _as_text(text: str) -> str:
    """Text that a spreadsheet would work out as a formula gets an apostrophe in front."""
    return f"'{text}" if re.match(r"[\t\r]|\s*[-=+@]", text) else text


def _cells(column: pa.Array) -> pa.Array:
    if pa.types.is_primitive(column.type):
        return column
    values = column.to_pylist()
    texts = [value if isinstance(value, str | None) else json.dumps(value) for value in values]
    return pa.array([text and _as_text(text) for text in texts], pa.string())


def write_csv(table: Path) -> None:
    """Write a Parquet file again beside itself, with all digits. A null is an empty cell, and a list is in brackets."""
    with pq.ParquetFile(table) as source, replacing(table.with_suffix(".csv")) as path, path.open("wb") as file:
        fields = source.schema_arrow
        schema = pa.schema([(_as_text(field.name), _cells(pa.array([], field.type)).type) for field in fields])
        if not all(name.isascii() for name in schema.names):  # Excel needs the mark, which other readers may trip over
            file.write(codecs.BOM_UTF8)
        with pyarrow.csv.CSVWriter(file, schema) as writer:
            for batch in source.iter_batches(max(_NUMBERS_AT_ONCE // len(fields), 100)):
                writer.write_batch(pa.record_batch([_cells(column) for column in batch.columns], schema=schema))
