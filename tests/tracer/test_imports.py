import subprocess
import sys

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
