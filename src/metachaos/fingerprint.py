"""Digests of settings and of the package's own source, which decide when cached code and finished results are stale."""

import hashlib
import json
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent

# The source that can change a simulated number.
SIMULATION = ("reading", "tracer", "model", "scenario", "statistics", "engine", "results/parquet.py")


def data_digest(data: object) -> str:
    """A digest of plain data, blind to the order of keys."""
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:16]


@cache
def source_digest(*parts: str) -> str:
    """A digest of some files and folders of the package, blind to blank lines and lines of comment."""
    digest = hashlib.sha256()
    for part in parts:
        root = PACKAGE / part
        for path in sorted(root.rglob("*")) if root.is_dir() else [root]:
            if path.suffix in (".py", ".html", ".css"):
                lines = path.read_bytes().splitlines()
                if path.suffix == ".py":
                    lines = [line for line in lines if line.strip() and not line.lstrip().startswith(b"#")]
                digest.update(b"\n".join([path.relative_to(PACKAGE).as_posix().encode(), *lines, b""]))
    return digest.hexdigest()[:16]
