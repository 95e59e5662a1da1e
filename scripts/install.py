"""Build .venv from requirements.lock, with bytecode. `./run` calls this with the stamp of a finished install."""

import compileall
import fcntl
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from py_compile import PycInvalidationMode
from typing import IO

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / "bin/python"
STAMP = VENV / "installed"
LOCK = VENV / "lock"

# The pip that comes with Python 3.11 takes twice as long, most of it to choose among a package's files.
PIP = "pip==26.3.1"

# Builds and tests import a small part of what is installed. Importing that part compiles it, in a fraction of the
# time that compiling everything takes. A module that is missing here only loads more slowly.
WARM_UPS = (
    """
import numba; numba.njit(lambda: 0)()
import scipy.stats
""",
    """
import pandas, pandas.io.formats.string, pyarrow.compute, pyarrow.dataset, pyarrow.pandas_compat, pyarrow.parquet
import matplotlib.figure, matplotlib.backends.backend_agg, matplotlib.backends.backend_pdf, matplotlib.style
import fontTools.subset, PIL.Image; PIL.Image.preinit()
""",
    """
import snakemake.cli, snakemake.workflow, snakemake.executors.local; snakemake.cli.get_argument_parser()
import filelock, jinja2, lazy_loader, platformdirs, rich.progress, rich.table
import latex2mathml.converter, mdit_py_plugins.anchors, mdit_py_plugins.dollarmath
import pydantic; pydantic.create_model("Model", value=(int, pydantic.Field(0))).model_json_schema()
""",
    """
import sympy
import pytest; pytest.main(["--help", "--noconftest", "-p", "hypothesis.strategies"])
""",
)


def run_together(commands: Sequence[Sequence[str | Path]], lock: IO[str], output: int | IO[str] = sys.stderr) -> bool:
    """Run the new interpreter on each list of arguments at once, and say whether all succeeded."""
    environment = os.environ.copy()
    for name in ("PYTHONDONTWRITEBYTECODE", "PYTHONPATH"):
        environment.pop(name, None)
    # Each holds the lock too, so that none can outlive this process and write into the next install.
    processes = [
        subprocess.Popen(
            [PYTHON, "-P", *arguments], env=environment, stdout=output, stderr=output, pass_fds=[lock.fileno()]
        )
        for arguments in commands
    ]
    statuses = [process.wait() for process in processes]
    return not any(statuses)


def create_empty_environment(lock: IO[str]) -> None:
    """Remove what an earlier install left, starting with its stamp."""
    python = Path(sys.executable)
    if python.parent.resolve() == PYTHON.parent.resolve():  # .venv is active, and its link is about to go
        python = python.resolve()
    STAMP.unlink(missing_ok=True)
    for path in VENV.iterdir():
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        elif path != LOCK:
            path.unlink()
    subprocess.run([python, "-m", "venv", VENV], check=True, stdout=sys.stderr, pass_fds=[lock.fileno()])


def install_packages(lock: IO[str]) -> bool:
    """Install pip, and then the pins and this package. The pins are complete, so nothing needs resolving."""
    install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps", "--no-compile"]
    packages = ["--no-warn-script-location", "--requirement", ROOT / "requirements.lock", "--editable", ROOT]
    return run_together([[*install, PIP]], lock) and run_together([[*install, *packages]], lock)


def write_bytecode(lock: IO[str]) -> None:
    """Without bytecode, and with PYTHONDONTWRITEBYTECODE set, every process would compile its imports again."""
    # Checked against the source's hash, so that a copy stays valid and an edit within the same second does not.
    compileall.compile_dir(ROOT / "src", quiet=2, force=True, invalidation_mode=PycInvalidationMode.CHECKED_HASH)
    run_together([["-c", code] for code in WARM_UPS], lock, subprocess.DEVNULL)


def main(stamp: str) -> None:
    VENV.mkdir(exist_ok=True)
    with LOCK.open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print("Waiting for another ./run to finish installing", file=sys.stderr)
            fcntl.flock(lock, fcntl.LOCK_EX)
        if STAMP.exists() and STAMP.read_bytes() == os.fsencode(stamp):  # another ./run got here first
            return
        print("Installing the pinned dependencies into .venv", file=sys.stderr)
        create_empty_environment(lock)
        if not install_packages(lock):
            sys.exit("The install failed, and the next ./run starts it again. See docs/installing.md.")
        write_bytecode(lock)
        STAMP.write_bytes(os.fsencode(stamp))


if __name__ == "__main__":
    try:
        main(sys.argv[1])
    except KeyboardInterrupt:
        print("Interrupted. The next ./run starts the install again.", file=sys.stderr)
        sys.exit(130)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Cannot install into {VENV}: {error}")
