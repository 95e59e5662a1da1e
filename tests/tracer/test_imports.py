import subprocess
import sys
from pathlib import Path

IMPORT_ALL = """
import importlib, pkgutil, sys
import metachaos.model, metachaos.results.simulate, metachaos.tracer
for package in (metachaos.model, metachaos.tracer):
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        importlib.import_module(module.name)
print(*sys.modules)
"""


def test_the_equations_import_without_a_compiler():
    modules = subprocess.check_output([sys.executable, "-c", IMPORT_ALL], text=True).split()
    assert "metachaos.tracer.portable" in modules
    assert not {"numba", "llvmlite.binding"} & set(modules)


def test_commands_that_simulate_nothing_import_no_compiler():
    code = """
import sys, metachaos.cli, metachaos.workflow.build, metachaos.workflow.plan
assert metachaos.cli.main(["validate", sys.argv[1]]) == 0
print(*sys.modules)
"""
    example = Path(__file__).parents[2] / "examples/limiter.yaml"
    modules = subprocess.check_output([sys.executable, "-c", code, example], text=True).split()
    assert "numba" not in modules
