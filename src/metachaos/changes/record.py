"""What a reference records of a build."""

import json
import math
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from metachaos.changes import regimes
from metachaos.changes.reference import PANELS, REFERENCE_SECTIONS, Reference
from metachaos.fingerprint import data_digest
from metachaos.results.atomic import write_text
from metachaos.results.digests import pixel_digest, table_digest
from metachaos.results.parquet import read_table
from metachaos.results.stamps import identity

PartOfRecord = Callable[[Path], Reference]  # gives one file's part of the record


class Recorder:
    """Reads a build. `configured` has its settings, and `files` its files, as the rule `changes` names them."""

    def __init__(self, configured: Mapping[str, Any], files: Mapping[str, Any]) -> None:
        self._configured, self._files = configured, files

    def record(self, leaving_out: Collection[str] = ()) -> Reference:
        """The record, without looking into some files."""
        return self._joined([read(path) for path, read in self._readers() if str(path) not in leaving_out])

    def remembering(self, folder: Path, code: object) -> Reference:
        """The same record, for which only the files that are new since the last call are read."""
        memory = folder / f"{data_digest([str(self._files['claims']), code])}.json"
        known = {}
        with suppress(OSError, ValueError):
            known = json.loads(memory.read_bytes())
        parts = {}
        for path, read in self._readers():
            key = data_digest([str(path), identity(path)])
            parts[key] = known.get(key) or read(path)
        with suppress(OSError):
            write_text(memory, json.dumps(parts))
        return self._joined(list(parts.values()))

    def _readers(self) -> Iterator[tuple[Path, PartOfRecord]]:
        configured, files = self._configured, self._files
        for section, kind, read in (
            ("scenarios", "trajectories", _of_trajectory),
            ("scenarios", "summaries", _of_summary),
            ("studies", "studies", _of_table),
            ("figures", "figures", _of_figure),
        ):
            for name, path in zip(configured[section], files[kind], strict=True):
                yield path, partial(read, name)
        yield files["statistics"], partial(_of_table, PANELS)
        yield files["claims"], _of_claims

    def _joined(self, parts: list[Reference]) -> Reference:
        configured = self._configured
        record: Reference = {section: {} for section in REFERENCE_SECTIONS}
        record["settings"] = {name: data_digest(settings) for name, settings in configured["scenarios"].items()}
        record["scenario_settings"], record["study_settings"] = configured["scenarios"], configured["studies"]
        record["figure_settings"] = configured["figures"]
        record["seeds"] = {name: paper["seed"] for name, paper in configured["papers"].items()}
        for part in parts:
            for section, entries in part.items():
                record[section] |= entries
        return record


def _of_trajectory(name: str, path: Path) -> Reference:
    return {"trajectories": {name: table_digest(path)}}


def _of_summary(name: str, path: Path) -> Reference:
    part = {"regimes": {name: table_digest(path, ["regime", "period"])}, **_of_table(name, path)}
    if part["statistics"][name]["rows"] <= regimes.MOST_RUNS:
        part["regime_of_each_run"] = {name: regimes.packed(read_table(path)["regime"].to_pylist())}
    return part


def _of_table(name: str, path: Path) -> Reference:
    """The number of rows, and the mean of the finite values of each numeric column."""
    table = read_table(path).to_pandas()
    numbers = table.select_dtypes(["number", "bool"]).astype(float).drop(columns="run", errors="ignore")
    means = numbers.where(numbers.abs() < math.inf).mean().dropna()
    return {"statistics": {name: {"rows": len(table)} | {key: _rounded(mean) for key, mean in means.items()}}}


def _of_figure(name: str, path: Path) -> Reference:
    return {"figures": {name: pixel_digest(path.read_bytes())}}


def _of_claims(path: Path) -> Reference:
    verdicts, measurements = {}, {}
    for row in read_table(path).to_pylist():
        name = f"{row['paper']}/{row['claim']}"
        verdicts[name] = row["verdict"]
        measurements[name] = {key: _rounded(value) for key, value in json.loads(row["measurements"]).items()}
    return {"verdicts": verdicts, "measurements": measurements}


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.9g}")
