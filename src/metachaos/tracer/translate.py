"""The process in which numba translates a loop: a pickled function and examples in, LLVM's intermediate code out.

numba would optimise each function, and again inside each caller. Here it optimises nothing, and `machine.py`
optimises the whole once.
"""

import gc
import os
import pickle
import sys
from collections.abc import Callable, Sequence

from llvmlite import ir

from metachaos.tracer import jit, machine, native

_OPTIONS = {
    "error_model": "numpy",  # a division by zero gives inf or NaN
    "_nrt": False,  # no allocation, and so no need of numba's run-time library
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
_IN_THE_C_LIBRARY = {"numba_ldexp": "ldexp", "numba_frexp": "frexp"}


def translate(function: Callable[..., None], examples: Sequence[object]) -> str:
    """A module that exports the function, with numba's calling convention, and nothing else."""
    import numba
    from llvmlite import binding
    from numba.extending import register_jitable

    for marked in jit.MARKED:
        register_jitable(**_OPTIONS)(marked)
    _define_call_inside()
    signature = tuple(numba.typeof(example) for example in examples)
    dispatcher = numba.njit(signature, **_OPTIONS)(function)
    module = binding.parse_assembly(dispatcher.inspect_llvm(signature))
    for symbol in [*module.functions, *module.global_variables]:
        if symbol.name in _IN_THE_C_LIBRARY:
            symbol.name = _IN_THE_C_LIBRARY[symbol.name]
        elif not symbol.is_declaration:
            symbol.linkage = "internal"
    entry = module.get_function(dispatcher.overloads[signature].fndesc.mangled_name)
    entry.name, entry.linkage = machine.ENTRY, "external"
    return str(module)


def _define_call_inside() -> None:
    from numba import types
    from numba.extending import lower_builtin, type_callable

    @type_callable(jit.call_inside)
    def result_type(_context: object) -> Callable[..., object]:
        return lambda address, arrays, integers: types.void

    @lower_builtin(jit.call_inside, types.Integer, types.Integer, types.Integer)
    def write(_context: object, builder: ir.IRBuilder, _signature: object, addresses: Sequence[ir.Value]) -> None:
        pointers = [native.SIGNATURE.as_pointer(), *native.SIGNATURE.args]
        code, *tables = map(builder.inttoptr, addresses, pointers)
        builder.call(code, tables)


def main() -> None:
    """Answer one request, and spend no time on what so short a process does not need."""
    from llvmlite import binding

    gc.disable()
    os.environ["NUMBA_OPT"] = "0"
    sys.modules["scipy"] = None  # type: ignore[assignment]  # numba would import it to look for BLAS
    binding.ExecutionEngine.finalize_object = lambda engine: None  # numba would make machine code that never runs
    function, examples = pickle.load(sys.stdin.buffer)
    print(translate(function, examples), flush=True)
    os._exit(0)


if __name__ == "__main__":
    main()
