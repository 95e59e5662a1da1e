"""Loops compile whatever the numba settings are, are never stale, and leave a user's own numba alone."""

import os
import shutil
import subprocess
import sys

import numpy as np
import pytest

import metachaos as mc
from metachaos.engine import driver
from metachaos.errors import MetachaosError
from metachaos.fingerprint import PACKAGE
from metachaos.tracer import cpu

CALLEE = """
import math
from metachaos.tracer.jit import jit

@jit
def scaled(x, doublings):
    return math.ldexp(x, doublings)
"""
LOOP = """
from metachaos.tracer.callee import scaled
from metachaos.tracer.jit import jit

def adding(amount, before):
    @jit
    def step(x, doublings):
        return before(x, doublings) + amount
    return step

def filling(step):
    def fill(settings, table):
        start, doublings = settings
        if doublings < 0:
            raise ValueError
        for row in range(len(table)):
            table[row] = step(start + row, doublings)
    return fill

FILLS = filling(adding(10.0, scaled)), filling(adding(100.0, adding(10.0, scaled)))
"""
USE = """
import numpy as np
from metachaos.tracer import jit, loop
{before}
table = np.zeros(2)
for function in loop.FILLS:
    fill = jit.compiled(function, (0.0, 0), table)
    fill((0.5, 1), table)
    print("gives", *table)
for arguments, error in [(((0.5, -1), table), ValueError), (((0.5, 1), np.zeros((2, 2))), TypeError)]:
    try:
        fill(*arguments)
    except error:
        continue
    raise SystemExit(f"no {{error}}")
print("compiled" if not jit._unregistered else "loaded")
{after}
"""
GIVES = ["gives 11.0 13.0", "gives 111.0 113.0"]


@pytest.fixture
def use(tmp_path):
    """Run the loops, from a copy of the package that has them, and give the lines that are printed."""
    package = tmp_path / "metachaos"
    shutil.copytree(PACKAGE, package)
    (package / "tracer/callee.py").write_text(CALLEE)
    (package / "tracer/loop.py").write_text(LOOP)

    def run(before="", after="", **variables):
        environment = os.environ | {"METACHAOS_CACHE": str(tmp_path / "cache"), "PYTHONPATH": str(tmp_path)}
        command = [sys.executable, "-B", "-c", USE.format(before=before, after=after)]
        return subprocess.check_output(command, cwd=tmp_path, env=environment | variables, text=True).splitlines()

    return run


def test_closures_are_cached_apart_and_a_damaged_entry_is_mended(use, tmp_path):
    assert use() == [*GIVES, "compiled"]
    assert use() == [*GIVES, "loaded"]
    for path in (tmp_path / "cache").iterdir():
        path.write_bytes(path.read_bytes()[:-1])
    assert use() == [*GIVES, "compiled"]
    assert not list(tmp_path.rglob("*.nb[ic]"))


def test_an_edit_of_a_callee_leaves_no_stale_code_even_under_a_running_process(use, tmp_path):
    edited = CALLEE.replace("ldexp(x,", "ldexp(2 * x,")
    assert use() == [*GIVES, "compiled"]
    (tmp_path / "metachaos/tracer/callee.py").write_text(CALLEE + "UNUSED = 1")
    assert use(before=f"open('metachaos/tracer/callee.py', 'w').write({edited!r})") == [*GIVES, "compiled"]
    assert use() == ["gives 12.0 16.0", "gives 112.0 116.0", "compiled"]


def test_numba_settings_change_no_result_and_still_hold_for_the_user(use, tmp_path):
    (tmp_path / ".numba_config.yaml").write_text("disable_jit: 1")
    settings = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_NUM_THREADS": "many", "NUMBA_OPT": "0", "NUMBA_CPU_NAME": "x"}
    own = "import numba; assert numba.njit(loop.adding) is loop.adding; assert fill.signatures"
    assert use(after=own, **settings) == [*GIVES, "compiled"]
    assert use(after=own, NUMBA_DISABLE_JIT="1") == [*GIVES, "compiled"]  # and not the slow code of the last run


def test_a_setting_that_numba_refuses_is_named():
    code = "from metachaos.engine.driver import compiled_driver; compiled_driver()"
    environment = os.environ | {"NUMBA_NUM_THREADS": "0"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=False)
    assert "mend or unset your NUMBA_ variables" in done.stderr


def test_the_driver_gives_the_same_table_as_plain_python(monkeypatch):
    scenario = mc.load("doebeli1995_fig3a").replace(generations=300)
    expected = mc.summarise(scenario)
    monkeypatch.setattr(driver, "compiled", lambda function, *examples: function)
    driver.compiled_driver.cache_clear()
    try:
        with np.errstate(all="ignore"):
            assert mc.summarise(scenario).equals(expected)
    finally:
        driver.compiled_driver.cache_clear()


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
