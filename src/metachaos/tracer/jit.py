"""Plain loops as machine code, by numba.

numba is imported by the first call of `compiled`, so a command that simulates nothing does not wait for it.
The loops may not allocate. They take numbers, arrays and tuples of these, and write into the arrays.
"""

import functools
import inspect
import pickle
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from llvmlite import ir

from metachaos.errors import MetachaosError
from metachaos.tracer import cache, cpu, native

Function = TypeVar("Function", bound=Callable[..., object])

_OPTIONS = {
    "error_model": "numpy",  # a division by zero gives inf or NaN
    "_nrt": False,  # no allocation, and so no counting of references to each slice of an array
    "no_cfunc_wrapper": True,
}
_unregistered: list[Callable[..., object]] = []
_COMPILING = threading.Lock()


def jit(function: Function) -> Function:
    """Mark a function or a closure as one that compiled loops may call. Called from Python, it stays plain Python."""
    _unregistered.append(function)
    return function


def call_inside(address: int, arrays: int, integers: int) -> None:
    """Run traced code from a loop, given the addresses of its two tables."""
    native.PROTOTYPE(address)(arrays, integers)


def compiled(function: Callable[..., None], *examples: object) -> Callable[..., None]:
    """A function of this package, compiled for arguments of the same types as the examples. It releases the GIL."""
    processor = cpu.target()  # refuses features that this CPU lacks, before numba can use them
    try:
        import numba
    except ValueError as error:
        raise MetachaosError(f"numba cannot start ({error}); mend or unset your NUMBA_ variables") from None
    with _COMPILING:
        return _dispatcher(function, tuple(map(numba.typeof, examples)), processor)


@functools.cache
def _dispatcher(function: Callable[..., None], signature: tuple[object, ...], processor: cpu.Cpu) -> Any:
    """numba's own cache would miss an edit of a callee in another file, so what it would store goes into ours."""
    import llvmlite
    import numba
    from numba.core import compiler, compiler_lock, serialize

    with _jit_enabled():
        dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)

    def build() -> bytes:
        with _jit_enabled():
            _register_callees()
            dispatcher.compile(signature)
        return serialize.dumps(dispatcher.overloads[signature]._reduce())

    versions = (numba.__version__, llvmlite.__version__)
    machine = (processor, dispatcher.targetctx.codegen().magic_tuple())
    stored = cache.fetch((_identity(function), signature, versions, machine, _numba_settings()), build)
    if not dispatcher.overloads:
        with compiler_lock.global_compiler_lock:
            dispatcher.add_overload(compiler.CompileResult._rebuild(dispatcher.targetctx, *pickle.loads(stored)))
    dispatcher.disable_compile()
    return dispatcher


def _identity(value: object) -> object:
    """What a function is called and what it closes over, which tells apart the closures of one definition."""
    if isinstance(value, tuple):
        return [_identity(part) for part in value]
    if not inspect.isfunction(value):
        return value
    enclosed = [_identity(cell.cell_contents) for cell in value.__closure__ or ()]
    return value.__module__, value.__qualname__, value.__code__.co_firstlineno, enclosed


def _numba_settings() -> dict[str, object]:
    """Code that was compiled for debugging is slow, and must not reach a process with other settings."""
    from numba import config

    harmless = ("THREAD", "CACHE", "DISABLE_JIT", "GDB")
    names = [name for name in dir(config) if name.isupper() and not any(word in name for word in harmless)]
    return {name: getattr(config, name) for name in names}


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """Lift NUMBA_DISABLE_JIT for a while. It is meant for the user's own functions."""
    from numba import config

    config.reload_config()  # or else the compiler would, and undo this
    disabled = config.DISABLE_JIT
    config.DISABLE_JIT = False
    try:
        yield
    finally:
        config.DISABLE_JIT = disabled


def _register_callees() -> None:
    from numba.extending import register_jitable

    _define_call_inside()
    while _unregistered:
        register_jitable(**_OPTIONS)(_unregistered.pop())


@functools.cache
def _define_call_inside() -> None:
    from numba import types
    from numba.extending import lower_builtin, type_callable

    @type_callable(call_inside)
    def result_type(_context: object) -> Callable[..., object]:
        return lambda address, arrays, integers: types.void

    @lower_builtin(call_inside, types.Integer, types.Integer, types.Integer)
    def write(_context: object, builder: ir.IRBuilder, _signature: object, addresses: Sequence[ir.Value]) -> None:
        pointers = [native.SIGNATURE.as_pointer(), *native.SIGNATURE.args]
        code, *tables = map(builder.inttoptr, addresses, pointers)
        builder.call(code, tables)
