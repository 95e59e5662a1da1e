"""Plain loops, written in the part of Python that numba understands, as machine code.

numba only translates them, once, in a process of its own (`translate.py`). So a run does not wait for numba to start,
and neither obeys nor disturbs the numba settings of a shell or a notebook.

The loops may not allocate. They take numbers, contiguous arrays and tuples of these, and write into the arrays.
"""

import ctypes
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

import llvmlite
import numpy as np

from metachaos.errors import MetachaosError
from metachaos.tracer import cache, machine, native

Function = TypeVar("Function", bound=Callable[..., object])
Word = ctypes.c_int64 | ctypes.c_double | ctypes.c_bool

MARKED: list[Callable[..., object]] = []
MODULE_STARTS = b"; ModuleID"


def jit(function: Function) -> Function:
    """Mark a function as one that compiled loops may call. Called from Python, it stays plain Python."""
    MARKED.append(function)
    return function


def call_inside(address: int, arrays: int, integers: int) -> None:
    """Run traced code from a loop, given the addresses of its two tables."""
    native.PROTOTYPE(address)(arrays, integers)


def compiled(function: Callable[..., None], *examples: object) -> Callable[..., None]:
    """A module's function, compiled for arguments of the same types as the examples. It releases the GIL.

    Numbers among the examples are Python's own, so 64 bits wide.
    """
    types = _type_of(examples)
    identity = (function.__module__, function.__qualname__, types)

    def translation() -> str:  # serves every CPU
        versions = (llvmlite.__version__, sys.platform)
        return cache.fetch((identity, versions), lambda: _translate(function, examples)).decode()

    code = ctypes.CFUNCTYPE(ctypes.c_int)(machine.load(identity, translation))

    def run(*arguments: object) -> None:
        if _type_of(arguments) != types:
            raise TypeError(f"{function.__name__} takes {types}, not {_type_of(arguments)}")
        returned, raised = ctypes.c_void_p(), ctypes.c_void_p()
        status = code(ctypes.byref(returned), ctypes.byref(raised), *_words(arguments))
        if status not in (0, -2):  # numba's codes for a return, with and without a value
            raise RuntimeError(f"{function.__name__} raised an exception; call it uncompiled to see which")

    return run


def _type_of(argument: object) -> str:
    match argument:
        case tuple():
            return f"{type(argument).__name__}({', '.join(map(_type_of, argument))})"
        case np.ndarray() if argument.flags.c_contiguous:
            return f"{argument.dtype}[{argument.ndim}]"
        case bool():
            return "bool"
        case int() | np.integer():
            return "int"
        case float():
            return "float"
    raise TypeError(f"compiled loops take numbers, contiguous arrays and tuples, not this {type(argument).__name__}")


def _words(argument: object) -> Iterator[Word]:
    """An argument as numba's calling convention passes it: flattened into numbers."""
    match argument:
        case tuple():
            for part in argument:
                yield from _words(part)
        case np.ndarray():
            no_owners = (0, 0)
            fields = (argument.size, argument.itemsize, argument.ctypes.data, argument.shape, argument.strides)
            yield from _words((no_owners, fields))
        case bool():
            yield ctypes.c_bool(argument)
        case int() | np.integer():
            yield ctypes.c_int64(int(argument))
        case float():
            yield ctypes.c_double(argument)


def _translate(function: Callable[..., None], examples: tuple[object, ...]) -> bytes:
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment["PYTHONPATH"] = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    done = subprocess.run(
        [sys.executable, "-P", "-W", "ignore", "-m", "metachaos.tracer.translate"],
        input=pickle.dumps((function, examples)),
        env=environment,
        cwd=Path(__file__).parent,  # numba reads settings from a file in the working directory
        capture_output=True,
        check=False,
    )
    if done.returncode < 0:
        raise MetachaosError(f"the compiler was stopped by signal {-done.returncode}; run again")
    if done.returncode > 0:
        raise RuntimeError(f"numba could not compile {function.__name__}:\n{done.stderr.decode(errors='replace')}")
    return done.stdout[done.stdout.index(MODULE_STARTS) :]
