"""Loops compile whatever the numba settings are, and run without numba."""

import os
import subprocess
import sys

import numpy as np
import pytest

from metachaos.errors import MetachaosError
from metachaos.tracer import cpu
from metachaos.tracer.jit import compiled

LOOP = """
import math
from metachaos.tracer.jit import jit

@jit
def scaled(x, doublings):
    return math.ldexp(x, doublings)

def fill(settings, table):
    start, doublings, negate = settings
    if doublings < 0:
        raise ValueError
    for row in range(table.shape[0]):
        for column in range(table.shape[1]):
            table[row, column] = scaled(start + 10 * row + column, doublings) * (-1 if negate else 1)
"""
USE = """
import sys
import numpy as np
import loop
from metachaos.tracer.arithmetic import exp
from metachaos.tracer.jit import compiled

fill, table = compiled(loop.fill, (0.0, 0, False), np.empty((0, 0))), np.zeros((2, 3))
fill((0.5, 1, True), table)
assert table.tolist() == [[-1, -3, -5], [-21, -23, -25]]
for settings, array, error in [
    ((0.5, -1, True), table, RuntimeError),
    ((1, 1, True), table, TypeError),
    ((0.5, 1, True), table.T, TypeError),
]:
    try:
        fill(settings, array)
    except error:
        continue
    sys.exit(f"no {error}")
assert abs(exp(1.0) - np.e) < 1e-15
assert "numba" not in sys.modules
"""
SETTINGS = {"DISABLE_JIT": "1", "BOUNDSCHECK": "1", "DUMP_IR": "1", "NUM_THREADS": "0", "OPT": "x", "CPU_NAME": "x"}


def test_numba_settings_and_a_damaged_cache_break_nothing(tmp_path):
    (tmp_path / "loop.py").write_text(LOOP)
    (tmp_path / ".numba_config.yaml").write_text("disable_jit: 1")
    environment = os.environ | {f"NUMBA_{name}": value for name, value in SETTINGS.items()}
    environment["METACHAOS_CACHE"] = str(tmp_path / "cache")

    def use():
        subprocess.run([sys.executable, "-c", USE], cwd=tmp_path, env=environment, check=True)

    use()
    objects = {path: path.read_bytes() for path in (tmp_path / "cache").iterdir() if not path.suffix}
    objects = {path: stored for path, stored in objects.items() if b"ModuleID" not in stored}
    assert len(objects) == 2
    for path, stored in objects.items():
        path.write_bytes(stored[:100] + bytes(len(stored) - 100))
    use()
    assert {path: path.read_bytes() for path in objects} == objects


def test_a_loop_takes_no_list():
    with pytest.raises(TypeError, match="not this list"):
        compiled(print, [np.zeros(1)])


def test_the_variables_choose_the_cpu(monkeypatch):
    from llvmlite import binding

    monkeypatch.setattr(binding, "get_host_cpu_features", lambda: binding.FeatureMap(avx2=True, avx512f=False))
    monkeypatch.delenv("NUMBA_CPU_FEATURES", raising=False)
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    target = cpu.target.__wrapped__
    assert target() == ("generic", "")
    monkeypatch.setenv("NUMBA_CPU_NAME", "haswell")
    monkeypatch.setenv("NUMBA_CPU_FEATURES", "+avx2")
    assert target() == ("haswell", "+avx2")
    monkeypatch.setenv("NUMBA_CPU_FEATURES", "+avx2,+avx512f")
    with pytest.raises(MetachaosError, match="NUMBA_CPU_FEATURES asks for avx512f"):
        target()


@pytest.mark.parametrize("asked", ["", "many", "100000"])
def test_the_threads_are_limited_by_a_sensible_number_only(monkeypatch, asked):
    monkeypatch.setattr(os, "sched_getaffinity", lambda process: {0, 1, 2}, raising=False)
    monkeypatch.setenv("NUMBA_NUM_THREADS", asked)
    assert cpu.available_cpus() == 3
    monkeypatch.setenv("NUMBA_NUM_THREADS", "2")
    assert cpu.available_cpus() == 2
