"""`./run`, in a copy whose pip has nowhere to install from."""

import fcntl
import os
import shutil
import subprocess
import sys

import pytest
from projects import ROOT


@pytest.fixture
def start(tmp_path):
    for name in ("run", "scripts/install.py", "requirements.lock", "pyproject.toml"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    (tmp_path / ".venv").mkdir()
    offline = {"PATH": os.defpath, "PYTHON": sys.executable, "PIP_CONFIG_FILE": os.devnull, "PIP_NO_INDEX": "1"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return lambda: subprocess.Popen([tmp_path / "run", "echo", "ran"], env=offline, **pipes)


def test_a_failed_install_runs_nothing_and_leaves_no_stamp(start, tmp_path):
    (tmp_path / ".venv/installed").write_text("of an earlier lock")
    process = start()
    output, errors = process.communicate()
    assert (process.returncode, output) == (1, "")
    assert "The install failed" in errors
    assert not (tmp_path / ".venv/installed").exists()


def test_a_second_run_waits_for_the_first_and_uses_its_install(start, tmp_path):
    pins = (tmp_path / "requirements.lock").read_bytes() + (tmp_path / "pyproject.toml").read_bytes()
    checksum = subprocess.check_output(["cksum"], input=pins).decode().strip()
    with (tmp_path / ".venv/lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        process = start()
        assert "Waiting for another ./run" in process.stderr.readline()
        (tmp_path / ".venv/installed").write_text(f"{tmp_path} {checksum}")
    assert process.communicate() == ("ran\n", "")
