"""Digests of content, which do not depend on how a file stores it."""

import hashlib
import io
from pathlib import Path

import pyarrow as pa
from PIL import Image

from metachaos.results.parquet import pieces


def table_digest(path: Path, columns: list[str] | None = None) -> str:
    """A digest of some columns, with their names. A number counts as its float64, and a null as -1.

    So a null and a -1, which a `signed` variable can be, have the same digest.
    """
    digests: dict[str, hashlib._Hash] = {}
    for piece in pieces(path, columns):
        for name, column in zip(piece.column_names, piece.columns, strict=True):
            if pa.types.is_string(column.type):
                content = "".join(f"{text}\n" for text in column.to_pylist()).encode()
            else:
                content = column.cast(pa.float64()).fill_null(-1).to_numpy().astype("<f8").tobytes()
            digests.setdefault(name, hashlib.sha256(name.encode())).update(content)
    return hashlib.sha256(b"".join(digest.digest() for digest in digests.values())).hexdigest()[:16]


def pixel_digest(png: bytes) -> str:
    """A digest of a picture's pixels."""
    with Image.open(io.BytesIO(png)) as image:
        image.verify()
    with Image.open(io.BytesIO(png)) as image:
        return hashlib.sha256(image.convert("RGB").tobytes()).hexdigest()[:16]
