"""Compare a build with the committed reference, or make it the reference."""

import json
import math
import subprocess
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from metachaos.errors import MetachaosError
from metachaos.fingerprint import data_digest
from metachaos.results.digests import pixel_digest, table_digest
from metachaos.results.parquet import read_table
from metachaos.workflow.reference import SECTIONS, Reference, read_reference, write_reference

RELATIVE, ABSOLUTE = 1e-6, 1e-9  # the tolerances for statistics
_ACCEPT = "If the change is intended, run `snakemake --cores 8 accept`, and commit the reference with the figures."


class _Build:
    """What the reference records of a build. Files that are not current are faults, and are not looked into."""

    def __init__(self, settings: Mapping[str, Any], files: Mapping[str, Path]) -> None:
        self.found: Reference = {section: {} for section in SECTIONS}
        self.faults = [f"{fault}; build again" for fault in settings["faults"].values()]
        current = {name: path for name, path in files.items() if name not in settings["faults"]}
        for name, scenario in settings["scenarios"].items():
            self.found["settings"][name] = data_digest(scenario)
            if path := current.get(f"results/{name}/trajectory.parquet"):
                self.found["trajectories"][name] = table_digest(path)
            if path := current.get(f"results/{name}/summary.parquet"):
                self.found["regimes"][name] = table_digest(path, ["regime", "period"])
                self.found["statistics"][name] = _means(path)
        for name in settings["studies"]:
            if path := current.get(f"results/studies/{name}.parquet"):
                self.found["statistics"][name] = _means(path)
        if path := current.get("results/statistics.parquet"):
            self.found["statistics"]["panels"] = _means(path)
        if path := current.get("results/claims.parquet"):
            for claim in read_table(path).to_pylist():
                self.found["verdicts"][f"{claim['paper']}/{claim['claim']}"] = claim["verdict"]
        for name in settings["figures"]:
            if path := current.get(f"figures/{name}.png"):
                self.found["figures"][name] = pixel_digest(path.read_bytes())


def _means(path: Path) -> dict[str, float]:
    """The number of rows, and the mean of the finite values of each numeric column."""
    table = read_table(path).to_pandas()
    numbers = table.select_dtypes(["number", "bool"]).astype(float).drop(columns="run", errors="ignore")
    means = numbers.where(numbers.abs() < math.inf).mean().dropna()
    return {"rows": len(table)} | {key: float(f"{mean:.9g}") for key, mean in means.items()}


def _differences(expected: Reference, build: _Build) -> Iterator[str]:
    for section in SECTIONS:
        old, new = expected[section], build.found[section]
        for name in sorted(old.keys() | new.keys()):
            if name not in old:
                yield f"{name}: is not among the reference's {section}"
            elif name not in new:
                if not build.faults:
                    yield f"{name}: is among the reference's {section}, but is no longer built"
            elif section == "statistics":
                yield from _moved(name, old[name], new[name])
            elif old[name] == new[name]:
                continue
            elif section == "verdicts":
                yield f"{name}: the verdict '{old[name]}' is now '{new[name]}'"
            elif section == "figures":
                yield f"{name}: the picture differs"
            else:
                yield f"{name}: the {section} differ"


def _moved(name: str, old: dict[str, float], new: dict[str, float]) -> Iterator[str]:
    both = pd.DataFrame({"old": old, "new": new})
    moved = both[~((both["new"] - both["old"]).abs() <= ABSOLUTE + RELATIVE * both["old"].abs())]
    if len(moved):
        listed = ", ".join(f"{key} {was:.7g} -> {now:.7g}" for key, was, now in moved.head(3).itertuples())
        yield f"{name}: {len(moved)} statistic(s) moved (means over the runs: {listed})"


def _committed(path: Path) -> bytes | None:
    """A file as the last commit has it, or None outside a git checkout."""
    try:
        shown = subprocess.run(
            ["git", "show", f"HEAD:./{path.name}"], cwd=path.parent, capture_output=True, check=False
        )
    except OSError:
        return None
    return shown.stdout if shown.returncode == 0 else None


def _stale_commits(reference: Path) -> Iterator[str]:
    """A build overwrites the committed figures in the working tree, so they are read from git."""
    if (committed := _committed(reference)) is None:
        return
    for name, digest in json.loads(committed)["figures"].items():
        png = _committed(reference.parents[1] / "figures" / f"{name}.png")
        if png is None or pixel_digest(png) != digest:
            yield f"{name}: the committed figure is {'not current' if png else 'missing'}; commit figures/{name}.png"


def _listed(heading: str, problems: list[str]) -> list[str]:
    return [heading, *(f"  - {problem}" for problem in problems)]


def compare(settings: Mapping[str, Any], files: Mapping[str, Path]) -> str:
    """Say that a build matches the reference, or fail with a list of all that differs."""
    path, build = settings["reference"], _Build(settings, files)
    if not (reference := read_reference(path)):
        raise MetachaosError(f"{path} is missing or damaged; write it with `snakemake --cores 8 accept`")
    differences = list(_differences(reference, build))
    if problems := [*build.faults, *differences, *_stale_commits(path)]:
        lines = _listed(f"the build fails its check in {len(problems)} place(s):", problems)
        if differences:
            lines.append(_ACCEPT)
        raise MetachaosError("\n".join(lines))
    counts = ", ".join(f"{len(build.found[section])} {section}" for section in ("trajectories", "verdicts", "figures"))
    return f"The build matches the reference: {counts}."


def record(settings: Mapping[str, Any], files: Mapping[str, Path]) -> str:
    """Make a build the reference."""
    build = _Build(settings, files)
    if build.faults:
        raise MetachaosError("\n".join(_listed("this build cannot be the reference:", build.faults)))
    write_reference(settings["reference"], build.found)
    return f"Wrote {settings['reference']}. Commit it with the figures."
