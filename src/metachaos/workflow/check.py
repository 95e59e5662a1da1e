"""Compare a build with the committed reference, or make it the reference."""

import hashlib
import io
import json
import math
import subprocess
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
from PIL import Image

from metachaos.errors import MetachaosError
from metachaos.fingerprint import data_digest
from metachaos.results.atomic import write_text
from metachaos.results.digests import table_digest
from metachaos.results.parquet import metadata, open_table
from metachaos.workflow.plan import read_reference
from metachaos.workflow.steps import Job, last_done

RELATIVE, ABSOLUTE = 1e-6, 1e-9  # the tolerances for statistics
_SECTIONS = ("settings", "trajectories", "regimes", "statistics", "verdicts", "figures")
_ACCEPT = "If the change is intended, run `snakemake --cores 8 accept`, and commit the reference with the figures."

Reference = dict[str, dict[str, Any]]


class _Build:
    """What the reference records of a build, and the faults that keep a build from being compared or accepted."""

    def __init__(self, order: dict[str, Any], root: Path) -> None:
        self.found: Reference = {section: {} for section in _SECTIONS}
        self.faults: list[str] = []
        self.unreadable: set[str] = set()
        results = root / "results"
        for name, settings in order["scenarios"].items():
            self.read(name, results / name / "trajectory.parquet", partial(self.trajectory, name, settings))
            self.read(name, results / name / "summary.parquet", partial(self.summary, name))
            self.read(name, results / name / "measurements.parquet", table_digest)
        for name in order["studies"]:
            self.read(name, results / "studies" / f"{name}.parquet", partial(self.statistics, name))
        self.read("claims", results / "claims.parquet", self.verdicts)
        self.read("panels", results / "statistics.parquet", partial(self.statistics, "panels"))
        self.read("report", results / "report.html", partial(_ends_with, b"</html>"))
        for name in order["figures"]:
            self.read(name, root / "figures" / f"{name}.png", partial(self.figure, name))
            self.read(name, root / "figures" / f"{name}.pdf", partial(_ends_with, b"%%EOF"))
        for output, current in order["orders"].items():
            if last_done(Path(current)) not in (None, Path(current).name):
                self.faults.append(f"{output} is older than its settings or its code; build again")

    def read(self, name: str, path: Path, reader: Callable[[Path], Any]) -> None:
        try:
            reader(path)
        except (MetachaosError, OSError, SyntaxError, pa.ArrowException):
            self.faults.append(
                f"{path} is damaged; delete it and build again" if path.exists() else f"{path} is missing"
            )
            self.unreadable.add(name)

    def trajectory(self, name: str, settings: dict[str, Any], path: Path) -> None:
        self.found["settings"][name] = data_digest(settings)
        if metadata(open_table(path))["scenario"] != settings:
            self.faults.append(f"{path} was built with other settings than the config has; build again")
        self.found["trajectories"][name] = table_digest(path)

    def summary(self, name: str, path: Path) -> None:
        self.found["regimes"][name] = table_digest(path, ["regime", "period"])
        self.statistics(name, path)

    def statistics(self, name: str, path: Path) -> None:
        table = open_table(path).read().to_pandas()
        numbers = table.select_dtypes(["number", "bool"]).astype(float).drop(columns="run", errors="ignore")
        means = numbers.where(numbers.abs() < math.inf).mean().dropna()
        self.found["statistics"][name] = {"rows": len(table)} | {
            key: float(f"{mean:.9g}") for key, mean in means.items()
        }

    def verdicts(self, path: Path) -> None:
        for claim in open_table(path).read().to_pylist():
            self.found["verdicts"][f"{claim['paper']}/{claim['claim']}"] = claim["verdict"]

    def figure(self, name: str, path: Path) -> None:
        self.found["figures"][name] = _pixel_digest(path.read_bytes())


def _ends_with(ending: bytes, path: Path) -> None:
    if not path.read_bytes().rstrip().endswith(ending):
        raise OSError("truncated")


def _pixel_digest(png: bytes) -> str:
    with Image.open(io.BytesIO(png)) as image:
        return hashlib.sha256(image.convert("RGB").tobytes()).hexdigest()[:16]


def _differences(expected: Reference, build: _Build) -> Iterator[str]:
    for section in _SECTIONS:
        old, new = expected[section], build.found[section]
        for name in sorted(old.keys() | new.keys()):
            if name not in old:
                yield f"{name}: is not among the reference's {section}"
            elif name not in new:
                if ("claims" if section == "verdicts" else name) not in build.unreadable:
                    yield f"{name}: is among the reference's {section}, but is no longer built"
            elif section == "statistics":
                yield from _moved(name, old[name], new[name])
            elif old[name] != new[name]:
                what = f"the verdict '{old[name]}' is now '{new[name]}'" if section == "verdicts" else None
                yield f"{name}: {what or ('the picture differs' if section == 'figures' else f'the {section} differ')}"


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
        if png is None or _pixel_digest(png) != digest:
            yield f"{name}: the committed figure is {'not current' if png else 'missing'}; commit figures/{name}.png"


def _build(job: Job) -> _Build:
    return _Build(job.order, job.outputs[0].parents[2])  # the log is results/logs/<step>.log


def _listed(problems: list[str]) -> str:
    return "".join(f"\n  - {problem}" for problem in problems)


def check_step(job: Job) -> None:
    """Fail with a list of everything that differs from the reference."""
    path, build = Path(job.order["reference"]), _build(job)
    if not (reference := read_reference(path)):
        raise MetachaosError(f"{path} is missing or damaged; write it with `snakemake --cores 8 accept`")
    differences = list(_differences(reference, build))
    if problems := [*build.faults, *differences, *_stale_commits(path)]:
        advice = f"\n{_ACCEPT}" * bool(differences)
        raise MetachaosError(f"the build fails its check in {len(problems)} place(s):{_listed(problems)}{advice}")
    counts = ", ".join(f"{len(build.found[section])} {section}" for section in ("trajectories", "verdicts", "figures"))
    print(f"The build matches the reference: {counts}.")


def accept_step(job: Job) -> None:
    """Make this build the reference."""
    build = _build(job)
    if build.faults:
        raise MetachaosError(f"this build cannot be the reference:{_listed(build.faults)}")
    # One line for each entry keeps the file's diffs readable.
    sections = (
        f' "{section}": {{\n' + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in sorted(entries.items()))
        for section, entries in build.found.items()
    )
    write_text(Path(job.order["reference"]), "{\n" + "\n },\n".join(sections) + "\n }\n}\n")
    print(f"Wrote {job.order['reference']}. Commit it with the figures.")
