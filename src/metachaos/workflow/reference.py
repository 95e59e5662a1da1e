"""The file that a build is checked against."""

import json
from pathlib import Path
from typing import Any

from metachaos.results.atomic import write_text

SECTIONS = ("settings", "trajectories", "regimes", "statistics", "verdicts", "figures")

Reference = dict[str, dict[str, Any]]


def read_reference(path: Path) -> Reference:
    """The reference, or nothing if it is missing or damaged."""
    try:
        reference = json.loads(path.read_bytes())
        return {section: dict(reference[section]) for section in SECTIONS}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def write_reference(path: Path, reference: Reference) -> None:
    """Write one line for each entry, which keeps the file's diffs readable."""
    sections = []
    for section, entries in reference.items():
        lines = [f"  {json.dumps(name)}: {json.dumps(value)}" for name, value in sorted(entries.items())]
        sections.append(f' "{section}": {{\n' + ",\n".join(lines) + "\n }")
    write_text(path, "{\n" + ",\n".join(sections) + "\n}\n")
