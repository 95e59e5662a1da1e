"""Run some published scenarios and the examples here and on an emulated ARM processor, and compare their bits.

It needs Debian or Ubuntu on x86-64, with the package qemu-user-static, and no root. The first run downloads an ARM
Python and the locked libraries into the folder that is given.
"""

import argparse
import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import metachaos
from metachaos.project.project import read_file

ROOT = Path(__file__).resolve().parents[1]
EMULATOR, CPU = "qemu-aarch64-static", "neoverse-n1"
PUBLISHED = (
    "doebeli1993_fig2",
    "doebeli1994_fig1b",
    "doebeli1994_fig2c",
    "doebeli1995_fig2c",
    "doebeli1995_fig4b",
    "doebeli1995_fig5",
    "doebeli_ruxton1997_fig1b",
    "doebeli_ruxton1997_fig3a",
)
RUNS = 8  # of each sweep or ensemble, evenly spaced
# The examples use few of the functions and draws. Here a chaotic x feeds them all, and each is a column of the tables.
OF_EVERY_FUNCTION = [
    *(f"{name}(x)" for name in ("exp", "expm1", "log", "log1p", "log10", "sqrt", "tanh")),
    *(f"{name}(1000 * x - 500)" for name in ("sin", "cos", "tan", "atan", "abs", "sign", "round", "floor", "ceil")),
    *("x ** (9 * x)", "mod(1000 * x, 0.3)", "where(x < 0.5, min(x, 0.3), max(x, 0.7))"),
    *("normal()", "shared_normal()", "uniform()", "poisson(9 * x)", "poisson(1e6 * x)"),
    *("binomial(12, x)", "binomial(1e6, x)"),
]


def scenarios() -> Iterator[tuple[str, metachaos.Scenario]]:
    for name in PUBLISHED:
        yield name, metachaos.load(name)
    for file in sorted((ROOT / "examples").glob("*.yaml")):
        yield from read_file(file).scenarios.items()
    formulas = {"x": "3.9 * x * (1 - x)"} | {f"y{k}": formula for k, formula in enumerate(OF_EVERY_FUNCTION)}
    model = {"growth": {"next": formulas, "signed": True}}
    runs = {"initial": {"uniform": [0.1, 0.9]}, "generations": 5000, "replicates": RUNS}
    yield "every_function", metachaos.Scenario.from_dict({"model": model, **runs})


def print_digests() -> None:
    """A line for each scenario, with a digest of its trajectory and one of its summary."""
    print(platform.machine())
    for name, scenario in scenarios():
        runs = np.unique(np.arange(RUNS) * (scenario.runs - 1) // (RUNS - 1))
        result = metachaos.simulate(scenario, runs=runs.tolist())
        # Text keeps every digit, and leaves out the sign of a NaN, on which processors differ.
        texts = [table.to_csv().encode() for table in (result.trajectory, result.summary)]
        print(name, *(hashlib.sha256(text).hexdigest()[:16] for text in texts), flush=True)


def unpack_python(folder: Path, system: Path) -> None:
    """The distribution's ARM Python, fetched with a package list of its own so that this machine's stays as it is."""
    for name in ("lists", "archives"):
        (folder / "apt" / name / "partial").mkdir(parents=True, exist_ok=True)
    (folder / "apt/status").touch()
    options = {
        "APT::Architecture": "arm64",
        "APT::Architectures": "arm64",
        "Dir::State::lists": folder / "apt/lists",
        "Dir::State::status": folder / "apt/status",
        "Dir::Cache": folder / "apt",
        "Dir::Cache::archives": folder / "apt/archives",
        "Debug::NoLocking": "true",
    }
    apt = ["apt-get", "-qq", *(f"--option={key}={value}" for key, value in options.items())]
    subprocess.run([*apt, "update"], check=True)
    wanted = ["python3", "libstdc++6"]
    subprocess.run([*apt, "install", "--download-only", "--no-install-recommends", *wanted], check=True)
    for package in (folder / "apt/archives").glob("*.deb"):
        subprocess.run(["dpkg", "-x", package, system], check=True)


def install_libraries(system: Path, libraries: Path) -> None:
    """The locked versions of all that a simulation imports."""
    version = (system / "usr/bin/python3").readlink().name.removeprefix("python")
    tags = [f"--platform=manylinux{tag}_aarch64" for tag in ("_2_28", "_2_27", "_2_26", "_2_24", "2014")]
    wanted = "filelock gmpy2 lazy-loader mpmath numba pandas platformdirs psutil pyarrow pydantic pyyaml rich scipy"
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--only-binary=:all:", f"--python-version={version}"]
    locked = ["--constraint", ROOT / "requirements.lock", "--upgrade", "--target", libraries]
    subprocess.run([*pip, *tags, *locked, *wanted.split()], check=True)


def arm_python(folder: Path) -> Path:
    """A script that stands for the emulated interpreter, also in `sys.executable`."""
    system, libraries, script = folder / "system", folder / "libraries", folder / "python"
    if not script.exists():
        unpack_python(folder, system)
        install_libraries(system, libraries)
    settings = [f"PYTHONHOME={system / 'usr'}", f"PYTHONPATH={ROOT / 'src'}{os.pathsep}{libraries}"]
    command = ["env", *settings, EMULATOR, "-cpu", CPU, "-L", system, "-0", script, system / "usr/bin/python3"]
    script.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n', encoding="utf-8")
    script.chmod(0o755)
    return script


def digests(python: Path | str) -> list[str]:
    command = [python, __file__, "--digests"]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.splitlines()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=ROOT / ".arm", help="by default .arm")
    parser.add_argument("--digests", action="store_true", help="only print this processor's digests")
    arguments = parser.parse_args()
    if arguments.digests:
        print_digests()
        return
    if missing := [tool for tool in (EMULATOR, "apt-get", "dpkg") if not shutil.which(tool)]:
        sys.exit(f"Error: {missing[0]} is missing; use Debian or Ubuntu, and install qemu-user-static")
    native, *here = digests(sys.executable)
    emulated, *there = digests(arm_python(arguments.folder.resolve()))
    for ours, theirs in zip(here, there, strict=True):
        print(f"same       {ours}" if ours == theirs else f"DIFFERENT  {ours}\n           {theirs}")
    if here != there:
        sys.exit(f"Error: {native} and {emulated} differ")
    print(f"{len(here)} scenarios have the same bits on {native} and {emulated}.")


if __name__ == "__main__":
    main()
