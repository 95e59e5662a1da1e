"""Trace a Python function on lanes into machine code, and call it."""

import ctypes
from collections.abc import Callable, Sequence

import numpy as np
from llvmlite import ir

from metachaos.tracer import machine
from metachaos.tracer.lanes import DOUBLE, INDEX, Block, Index

Writer = Callable[[Block, list[ir.Value], list[Index]], None]

# All traced code has one signature: a table of arrays and a table of integers.
SIGNATURE = ir.FunctionType(ir.VoidType(), [DOUBLE.as_pointer().as_pointer(), INDEX.as_pointer()])
PROTOTYPE = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)


def traced(identity: object, width: int, write: Writer, arrays: int, integers: int) -> int:
    """Compile what `write(block, pointers, indices)` does to lanes, and return the address of the code.

    The `repr` of `identity` must tell it from everything else that is traced.
    """

    def trace() -> str:
        function = ir.Function(ir.Module(), SIGNATURE, machine.ENTRY)
        function.attributes.add("nounwind")
        function.attributes.alignstack = 64  # or else spilled vectors straddle cache lines, which costs up to a fifth
        builder = ir.IRBuilder(function.append_basic_block())
        block = Block(builder, width)

        def entries(table: ir.Value, count: int) -> list[ir.Value]:
            return [builder.load(builder.gep(table, [INDEX(i)])) for i in range(count)]

        array_table, integer_table = function.args
        indices = [Index(block, value) for value in entries(integer_table, integers)]
        write(block, entries(array_table, arrays), indices)
        builder.ret_void()
        return str(function.module)

    return machine.load((identity, width), trace)


class Call:
    """Traced code with its contiguous float arrays, ready to be run with changing `integers` and `pointers`."""

    def __init__(self, address: int, arrays: Sequence[np.ndarray], integers: int) -> None:
        self._code = PROTOTYPE(address)
        self._arrays = arrays  # keeps alive what the pointers point to
        self.pointers = (ctypes.c_void_p * len(arrays))(*(array.ctypes.data for array in arrays))
        self.integers = (ctypes.c_int64 * integers)()

    def __call__(self) -> None:
        self._code(self.pointers, self.integers)


def call(address: int, arrays: Sequence[np.ndarray], integers: Sequence[int]) -> None:
    """Run traced code once."""
    prepared = Call(address, arrays, len(integers))
    prepared.integers[:] = list(integers)
    prepared()
