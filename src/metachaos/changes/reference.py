"""The file that a build is checked against."""

import json
from pathlib import Path
from typing import Any

from metachaos.errors import MetachaosError
from metachaos.fingerprint import canonical_json, data_digest
from metachaos.results.atomic import write_text

#: Every reference has these: digests, the means of each table's columns, and the verdicts.
REQUIRED = ("settings", "trajectories", "regimes", "statistics", "verdicts", "figures")
#: These tell how something differs. A reference from version 0.1 may lack them.
DETAILS = ("measurements", "regime_of_each_run", "scenario_settings", "study_settings", "figure_settings", "seeds")
REFERENCE_SECTIONS = (*REQUIRED, *DETAILS)
#: Stands for `results/statistics.parquet` among the statistics.
PANELS = "panels"

_DIGESTS = ("settings", "trajectories", "regimes", "figures", "regime_of_each_run")
_ENTRIES: dict[str, Any] = {"verdicts": str | None, "seeds": int, **dict.fromkeys(_DIGESTS, str)}  # others are mappings

#: By section, and then by the name of a scenario, study, claim, figure or paper.
Reference = dict[str, dict[str, Any]]


def read_reference(path: Path) -> Reference:
    """The reference, or nothing if there is none yet."""
    try:
        return parse_reference(path.read_bytes(), str(path))
    except FileNotFoundError:
        return {}
    except OSError as error:
        raise MetachaosError(f"{path} cannot be read ({error.strerror}); make it readable") from None


def parse_reference(content: bytes, name: str) -> Reference:
    """The reference in a file's content. One that is damaged is refused, since no edit could be told from it."""
    fix = "restore it, or replace it by the present build with `snakemake --cores 8 accept`"
    if content.startswith(b"<<<<<<<") or b"\n<<<<<<<" in content:
        line = content[: content.index(b"<<<<<<<")].count(b"\n") + 1
        raise MetachaosError(f"{name}, line {line}: is damaged by a merge conflict; resolve it, {fix}")
    try:
        stored = json.loads(content)
    except ValueError as error:
        raise MetachaosError(f"{name} is damaged ({error}); {fix}") from None
    sections = stored if isinstance(stored, dict) else {}
    reference = {
        section: sections.get(section) for section in REFERENCE_SECTIONS if section in REQUIRED or section in sections
    }
    for section, entries in reference.items():
        kind = _ENTRIES.get(section, dict)
        if not isinstance(entries, dict) or not all(isinstance(entry, kind) for entry in entries.values()):
            raise MetachaosError(f"{name} is damaged in its '{section}'; {fix}")
    return {section: entries or {} for section, entries in reference.items()}


def reference_digest(reference: Reference) -> str | None:
    """A digest of a reference, if there is one."""
    return data_digest(reference) if reference else None


def write_reference(path: Path, reference: Reference) -> None:
    """Write one line for each entry, which keeps the file's diffs readable."""
    sections = []
    for section, entries in reference.items():
        lines = [f"  {json.dumps(name)}: {canonical_json(entries[name])}" for name in sorted(entries)]
        sections.append(f' "{section}": {{\n' + ",\n".join(lines) + "\n }")
    write_text(path, "{\n" + ",\n".join(sections) + "\n}\n")
