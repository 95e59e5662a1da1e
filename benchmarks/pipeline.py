"""Time what a user waits for, in fresh clones of HEAD and of another commit, on two CPUs. Needs Linux.

Only commands are run, so any commit can be measured. Changes that are not committed are not measured.
"""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[1]
BUILD = "./run snakemake --cores 8"


@dataclass(frozen=True)
class Cost:
    """The wall time of a command, and the peak memory of its largest process."""

    seconds: float
    megabytes: float


def peak_megabytes(command: psutil.Process) -> float:
    """The most memory that any living process of a command has held."""
    peaks = [0]
    with suppress(psutil.Error):
        for process in [command, *command.children(recursive=True)]:
            with suppress(OSError):  # it has just ended
                status = Path(f"/proc/{process.pid}/status").read_text()
                peaks += map(int, re.findall(r"VmHWM:\s*(\d+) kB", status))
    return max(peaks) / 1024


class Clone:
    """A clone of one commit with a compile cache of its own. Each measurement first prepares what it needs."""

    def __init__(self, commit: str, scratch: Path) -> None:
        self.commit = commit
        self.folder, self.cache, self.log = scratch / "clone", scratch / "cache", scratch / "log"
        self.has_bytecode = self.is_built = False
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, self.folder], check=True)
        self.run(f"git checkout --quiet --detach {commit}")

    def run(self, command: str, **variables: str) -> Cost:
        """Run a shell command in the clone. A failure ends the benchmark, since its time would mean nothing."""
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        environment |= {"PYTHON": sys.executable, "METACHAOS_CACHE": str(self.cache), **variables}
        peak, started = 0.0, time.perf_counter()
        with self.log.open("w") as log:
            process = psutil.Popen(command, shell=True, cwd=self.folder, env=environment, stdout=log, stderr=log)
        while process.returncode is None:
            peak = max(peak, peak_megabytes(process))
            with suppress(psutil.TimeoutExpired):
                process.wait(timeout=0.25)
        seconds = time.perf_counter() - started
        if process.returncode:
            ending = self.log.read_text(errors="replace").splitlines()[-40:]
            sys.exit("\n".join([*ending, f"`{command}` failed at {self.commit}."]))
        return Cost(seconds, peak)

    def compile_bytecode(self) -> None:
        """Install, and compile everything. Some packages ship files that do not compile, which is no failure."""
        if not self.has_bytecode:
            self.run("./run sh -c 'python -m compileall -qq -j 2 .venv/lib src || true'")
            self.has_bytecode = True

    def make_cold(self) -> None:
        """Forget every result and all compiled models, but keep the environment and the bytecode."""
        self.compile_bytecode()
        self.run("git checkout --quiet . && git clean --quiet -dfx --exclude .venv --exclude __pycache__")
        shutil.rmtree(self.cache, ignore_errors=True)
        self.is_built = False

    def make_built(self) -> None:
        self.compile_bytecode()
        if not self.is_built:
            self.default_target()

    def first_command(self) -> Cost:
        readme = (self.folder / "README.md").read_text(encoding="utf-8")
        return self.run(readme.split("```sh\n")[1].splitlines()[0], PYTHONDONTWRITEBYTECODE="1")

    def default_target(self) -> Cost:
        self.make_cold()
        self.is_built = True
        return self.run(BUILD)

    def nothing_to_do(self) -> Cost:
        self.make_built()
        return self.run(BUILD)

    def edit(self, paper: str, panel: str, old: str, new: str) -> Cost:
        """Build after an edit of one value of one panel. The edit stays, so each row must be of another paper."""
        self.make_built()
        config, report = self.folder / f"config/{paper}.yaml", self.folder / "results/report.html"
        before = report.read_bytes()
        head, name, rest = config.read_text(encoding="utf-8").partition(f"{paper}_{panel}:")
        config.write_text(head + name + rest.replace(old, new, 1), "utf-8")
        cost = self.run(BUILD)
        if report.read_bytes() == before:
            sys.exit(f"Editing {paper}_{panel} did not change the report at {self.commit}.")
        return cost

    def cheap_edit(self) -> Cost:
        return self.edit("doebeli1995", "fig2c", "d1: 0.12", "d1: 0.13")

    def costly_edit(self) -> Cost:
        return self.edit("doebeli_ruxton1997", "fig1b", "gamma: -0.2", "gamma: -0.21")

    def figures(self) -> Cost:
        self.make_cold()
        return self.run(f"{BUILD} figures")

    def tests(self) -> Cost:
        self.make_cold()
        return self.run("./run pytest")


# In the order in which they are measured: the first needs an untouched clone, and the next four share a build.
ROWS: dict[str, tuple[str, Callable[[Clone], Cost]]] = {
    "first": ("The README's first command in a fresh clone, install included", Clone.first_command),
    "default": ("The default target from cold", Clone.default_target),
    "nothing": ("Nothing to do", Clone.nothing_to_do),
    "edit": ("One rate of 1995 Fig 2c edited, to the new report", Clone.cheap_edit),
    "gamma": ("The γ of 1997 Fig 1b edited, to the new report", Clone.costly_edit),
    "figures": ("`figures` from cold", Clone.figures),
    "tests": ("`./run pytest`", Clone.tests),
}


def short_hash(revision: str) -> str:
    command = ["git", "rev-parse", "--short", "--verify", "--quiet", f"{revision}^{{commit}}"]
    found = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if found.returncode:
        sys.exit(f"{revision} is not a commit of {ROOT}.")
    return found.stdout.strip()


def print_table(commits: list[str], costs: dict[str, list[Cost]]) -> None:
    """A Markdown table. With two commits, the ratio says how many times faster the first is."""
    header = ["Work", *(f"Seconds at {commit}" for commit in commits)]
    if len(commits) == 2:
        header.append("Faster by")
    header += [f"Largest process at {commit}, MB" for commit in commits]
    print(f"\n| {' | '.join(header)} |\n|---|{'--:|' * (len(header) - 1)}")
    for work, row in costs.items():
        cells = [work, *(f"{cost.seconds:.1f}" for cost in row)]
        if len(commits) == 2:
            cells.append(f"{row[1].seconds / row[0].seconds:.2f}x")
        cells += [f"{cost.megabytes:.0f}" for cost in row]
        print(f"| {' | '.join(cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", metavar="COMMIT", help="also measure this commit, and show the ratios")
    parser.add_argument("--only", nargs="+", action="extend", choices=ROWS, help="measure just these rows")
    given = parser.parse_args()
    commits = [short_hash("HEAD")]
    if given.against:
        commits.append(short_hash(given.against))
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])

    costs: dict[str, list[Cost]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        clones = [Clone(commit, Path(scratch, str(index))) for index, commit in enumerate(commits)]
        for row, (work, measure) in ROWS.items():
            if given.only and row not in given.only:
                continue
            # The commits take turns, so that a drift in the machine's speed affects both.
            for clone in clones:
                cost = measure(clone)
                costs.setdefault(work, []).append(cost)
                print(f"{work}, at {clone.commit}: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB", flush=True)
    print_table(commits, costs)


if __name__ == "__main__":
    main()
