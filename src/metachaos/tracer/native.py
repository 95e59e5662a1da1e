"""Compile with numba, once, into a cache that is safe to share between processes, versions and CPUs."""

import ctypes
import hashlib
import os
import sys
import tempfile
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any, TypeVar

import platformdirs
from filelock import FileLock
from llvmlite import ir

from metachaos.fingerprint import source_digest
from metachaos.tracer.lanes import DOUBLE, INDEX, Block, Index

# All traced code has one signature: a table of arrays and a table of integers.
_PROTOTYPE = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)
_ONE_AT_A_TIME = threading.RLock()
_loaded: dict[str, Any] = {}
_marked: list[Callable[..., object]] = []

Function = TypeVar("Function", bound=Callable[..., object])


def _digest(*things: object) -> str:
    return hashlib.sha256(repr(things).encode()).hexdigest()[:16]


@cache
def cache_folder() -> Path:
    """Where compiled code is kept.

    numba notices neither an edit to a callee in another file nor two processes that save one function for
    different CPUs. A folder for each version of the source and each CPU rules out both.
    """
    import numba
    from llvmlite import binding

    cpu = (numba.config.CPU_NAME or binding.get_host_cpu_name(), numba.config.CPU_FEATURES)
    machine = _digest(cpu, binding.get_host_cpu_features().flatten(), sys.version, numba.__version__)
    root = os.environ.get("METACHAOS_CACHE") or numba.config.CACHE_DIR or platformdirs.user_cache_dir("metachaos")
    folder = Path(root) / f"{source_digest('reading', 'tracer', 'model', 'statistics', 'engine')}-{machine}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:  # a read-only home costs a compilation in each process, and nothing else
        _loaded["scratch"] = tempfile.TemporaryDirectory(prefix="metachaos-")
        return Path(_loaded["scratch"].name)
    return folder


def compiled(name: str, build: Callable[[], Any]) -> Any:
    """The result of `build`, which applies a caching numba decorator, with our cache folder in force."""
    import numba

    if name not in _loaded:
        with _ONE_AT_A_TIME, FileLock(cache_folder() / f"{name}.lock"):
            theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
            try:
                if name not in _loaded:
                    _loaded[name] = build()
            finally:
                numba.config.CACHE_DIR = theirs
    return _loaded[name]


def _entry(arrays: Any, integers: Any) -> None:
    emit(arrays, integers)  # type: ignore[name-defined]  # noqa: F821  # `traced` supplies it


def traced(identity: object, width: int, write: Callable[..., None], arrays: int, integers: int) -> int:
    """Compile what `write(block, pointers, indices)` does to lanes, and return the address of the code.

    The `repr` of `identity` must tell it from everything else that is traced.
    """

    import numba
    from numba import types
    from numba.extending import intrinsic

    signature = types.void(types.CPointer(types.intp), types.CPointer(types.int64))

    def codegen(_context: Any, builder: Any, _signature: Any, tables: Any) -> None:
        block = Block(builder, width)
        addresses = [builder.load(builder.gep(tables[0], [INDEX(i)])) for i in range(arrays)]
        indices = [Index(block, builder.load(builder.gep(tables[1], [INDEX(i)]))) for i in range(integers)]
        write(block, [builder.inttoptr(address, DOUBLE.as_pointer()) for address in addresses], indices)

    def build() -> Any:
        # A function of its own name gets a cache file of its own.
        emit = intrinsic(lambda _context, _arrays, _integers: (signature, codegen))
        function = FunctionType(_entry.__code__, {"emit": emit, "__name__": __name__}, name)
        function.__qualname__ = name
        return numba.cfunc(signature, cache=True, error_model="numpy")(function)

    name = f"traced_{_digest(identity, width)}"
    return int(compiled(name, build).address)


def call(address: int, arrays: list[Any], integers: list[int]) -> None:
    """Run traced code on contiguous float arrays."""
    pointers = (ctypes.c_void_p * len(arrays))(*(array.ctypes.data for array in arrays))
    _PROTOTYPE(address)(pointers, (ctypes.c_int64 * len(integers))(*integers))


def jit(function: Function) -> Function:
    """Mark a function as one that numba code may call."""
    _marked.append(function)
    return function


def register() -> None:
    """Tell numba about the marked functions."""
    from numba.extending import intrinsic, overload, register_jitable

    for function in _marked:
        register_jitable(error_model="numpy", _nrt=False)(function)
    call = intrinsic(_call_inside)
    overload(call_inside)(
        lambda address, arrays, integers: lambda address, arrays, integers: call(address, arrays, integers)
    )


def call_inside(address: int, arrays: int, integers: int) -> None:
    """Run traced code from numba code, given the addresses of its two tables."""
    _PROTOTYPE(address)(arrays, integers)


def _call_inside(_context: Any, address: Any, arrays: Any, integers: Any) -> Any:
    from numba import types

    def codegen(_context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        table = INDEX.as_pointer()
        function = builder.inttoptr(arguments[0], ir.FunctionType(ir.VoidType(), [table, table]).as_pointer())
        builder.call(function, [builder.inttoptr(argument, table) for argument in arguments[1:]])

    return types.void(address, arrays, integers), codegen
