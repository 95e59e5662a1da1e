"""Numbers that write machine code.

A `Lanes` stands for one number in each run of a block. Arithmetic on it emits an LLVM vector instruction, so running
a plain Python equation on `Lanes` compiles that equation. Every instruction here is exactly rounded by IEEE 754, and
none may be reordered or fused, so the width of a block and the CPU's instruction set cannot change a result.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import Any

from llvmlite import ir

DOUBLE, INDEX, WORD = ir.DoubleType(), ir.IntType(64), ir.IntType(32)


class Block:
    """The function being written, and the number of runs that it handles at once."""

    def __init__(self, builder: Any, width: int) -> None:
        self.builder, self.width = builder, width
        self.floats, self.integers = ir.VectorType(DOUBLE, width), ir.VectorType(INDEX, width)

    def everywhere(self, scalar: Any) -> "Lanes":
        """An LLVM scalar, repeated in every lane."""
        vector = ir.VectorType(scalar.type, self.width)(ir.Undefined)
        first = self.builder.insert_element(vector, scalar, WORD(0))
        return Lanes(self, self.builder.shuffle_vector(first, vector, ir.VectorType(WORD, self.width)(None)))

    def number(self, value: "Lanes | float") -> "Lanes":
        """A constant as lanes."""
        return value if isinstance(value, Lanes) else self.everywhere(DOUBLE(float(value)))

    def index(self, value: "Index | int") -> "Index":
        """A constant as an index."""
        return value if isinstance(value, Index) else Index(self, INDEX(value))

    def count(self, start: "Index | int", stop: "Index | int", step: int = 1) -> Iterator[Any]:
        """Like `range`, but the body of the loop runs once and is compiled into a loop."""
        if isinstance(start, int) and isinstance(stop, int) and len(range(start, stop, step)) <= 2:
            yield from range(start, stop, step)
            return
        builder, before = self.builder, self.builder.block
        test, body, after = (builder.append_basic_block(name) for name in ("test", "body", "after"))
        builder.branch(test)
        builder.position_at_end(test)
        counter = Index(self, builder.phi(INDEX))
        counter.value.add_incoming(self.index(start).value, before)
        builder.cbranch(counter < stop, body, after)
        builder.position_at_end(body)
        yield counter
        counter.value.add_incoming((counter + step).value, builder.block)
        builder.branch(test)
        builder.position_at_end(after)

    def only_if(self, condition: Any) -> AbstractContextManager[Any]:
        """Compile the body of a `with` to run only if a condition on indices, or on all lanes together, holds."""
        return self.builder.if_then(condition)

    def _allocate(self, kind: ir.Type, count: int) -> ir.Value:
        with self.builder.goto_entry_block():
            return self.builder.alloca(kind, count)

    def scratch(self, rows: int) -> "Rows":
        """A little memory that nothing else sees, so that LLVM can keep it in registers."""
        return Rows(self, self._allocate(DOUBLE, rows * self.width))

    def variable(self, value: "Lanes | float") -> "Variable":
        """A number that can change inside a compiled loop."""
        variable = Variable(self, self._allocate(self.floats, 1))
        variable.value = value
        return variable


def _binary(instruction: Callable[..., Any]) -> tuple[Callable[..., Any], Callable[..., Any]]:
    """An operator method and its mirror image, for a class whose `_operand` converts the other side."""

    def method(self: Any, other: Any, mirrored: bool = False) -> Any:
        if not isinstance(other, type(self) | int | float):
            return NotImplemented
        left, right = self.value, self._operand(other)
        operands = (right, left) if mirrored else (left, right)
        return type(self)(self.block, instruction(self.block.builder, *operands))

    return method, lambda self, other: method(self, other, mirrored=True)


def _comparison(symbol: str) -> Callable[..., "Lanes"]:
    return _binary(lambda builder, left, right: builder.fcmp_ordered(symbol, left, right))[0]


class Lanes:
    """One float, one 64-bit pattern or one truth value for each run of a block."""

    def __init__(self, block: Block, value: Any) -> None:
        self.block, self.value = block, value

    def _operand(self, other: "Lanes | float") -> Any:
        if isinstance(other, int) and self.value.type == self.block.integers:
            return self.block.everywhere(INDEX(other)).value
        return self.block.number(other).value

    __add__, __radd__ = _binary(lambda b, x, y: b.fadd(x, y) if x.type.element == DOUBLE else b.add(x, y))
    __sub__, __rsub__ = _binary(lambda b, x, y: b.fsub(x, y) if x.type.element == DOUBLE else b.sub(x, y))
    __mul__, __rmul__ = _binary(lambda b, x, y: b.fmul(x, y) if x.type.element == DOUBLE else b.mul(x, y))
    __truediv__, __rtruediv__ = _binary(ir.IRBuilder.fdiv)
    __and__, __or__, __xor__ = (_binary(op)[0] for op in (ir.IRBuilder.and_, ir.IRBuilder.or_, ir.IRBuilder.xor))
    __lshift__, __rshift__ = (_binary(op)[0] for op in (ir.IRBuilder.shl, ir.IRBuilder.lshr))
    __lt__, __le__, __gt__, __ge__ = map(_comparison, ("<", "<=", ">", ">="))
    __eq__ = _comparison("==")  # type: ignore[assignment]

    def __bool__(self) -> bool:
        raise TypeError("lanes differ between runs, so they cannot steer an `if`; use where()")

    def __neg__(self) -> "Lanes":
        return Lanes(self.block, self.block.builder.fneg(self.value))

    def __abs__(self) -> "Lanes":
        return self.call("fabs")

    def call(self, name: str, *others: "Lanes | float") -> "Lanes":
        """One of LLVM's exactly rounded functions: fabs, floor, sqrt or fma."""
        block, operands = self.block, [self.value, *map(self._operand, others)]
        signature = ir.FunctionType(block.floats, [block.floats] * len(operands))
        function = block.builder.module.declare_intrinsic(f"llvm.{name}.v{block.width}f64", fnty=signature)
        return Lanes(block, block.builder.call(function, operands))

    def select(self, yes: "Lanes | float", no: "Lanes | float") -> "Lanes":
        """`yes` in the lanes where this is true, and `no` in the others."""
        block = self.block
        return Lanes(block, block.builder.select(self.value, block.number(yes).value, block.number(no).value))

    def anywhere(self) -> Any:
        """The condition that this is true in some lane."""
        builder, mask = self.block.builder, ir.IntType(self.block.width)
        return builder.icmp_unsigned("!=", builder.bitcast(self.value, mask), mask(0))

    def bits(self) -> "Lanes":
        """The bit patterns of floats."""
        return Lanes(self.block, self.block.builder.bitcast(self.value, self.block.integers))

    def floats(self) -> "Lanes":
        """The floats with these bit patterns."""
        return Lanes(self.block, self.block.builder.bitcast(self.value, self.block.floats))


class Index:
    """An integer that all runs share, such as the counter of a loop."""

    def __init__(self, block: Block, value: Any) -> None:
        self.block, self.value = block, value

    def _operand(self, other: "Index | int") -> Any:
        return self.block.index(other).value

    __add__, __radd__ = _binary(ir.IRBuilder.add)
    __sub__, __rsub__ = _binary(ir.IRBuilder.sub)
    __mul__, __rmul__ = _binary(ir.IRBuilder.mul)
    __and__ = _binary(ir.IRBuilder.and_)[0]

    def __ge__(self, other: "Index | int") -> Any:
        return self.block.builder.icmp_signed(">=", self.value, self._operand(other))

    def __lt__(self, other: "Index | int") -> Any:
        return self.block.builder.icmp_signed("<", self.value, self._operand(other))

    def unless(self, condition: Any, other: "Index | int") -> "Index":
        """This index, or `other` if the condition holds."""
        return Index(self.block, self.block.builder.select(condition, self._operand(other), self.value))

    def number(self) -> Lanes:
        """This integer as a float in every lane."""
        return self.block.everywhere(self.block.builder.sitofp(self.value, DOUBLE))


class Rows:
    """Memory that reads like a list of `Lanes`. With `shared`, each entry is one float for all runs."""

    def __init__(self, block: Block, pointer: Any, *, shared: bool = False) -> None:
        self.block, self.pointer, self.shared = block, pointer, shared

    def _address(self, row: Index | int) -> Any:
        offset = self.block.index(row) * (1 if self.shared else self.block.width)
        return self.block.builder.gep(self.pointer, [offset.value], inbounds=True)

    def _vector(self, row: Index | int) -> Any:
        return self.block.builder.bitcast(self._address(row), self.block.floats.as_pointer())

    def __getitem__(self, row: Index | int) -> Lanes:
        if self.shared:
            return self.block.everywhere(self.block.builder.load(self._address(row)))
        return Lanes(self.block, self.block.builder.load(self._vector(row), align=8))

    def __setitem__(self, row: Index | int, value: Lanes | float) -> None:
        self.block.builder.store(self.block.number(value).value, self._vector(row), align=8)

    def after(self, rows: Index | int) -> "Rows":
        """The memory that starts this many rows further on."""
        return Rows(self.block, self._address(rows), shared=self.shared)

    def integer(self, row: int) -> Index:
        """An entry of shared memory as an index."""
        builder = self.block.builder
        return Index(self.block, builder.fptosi(builder.load(self._address(row)), INDEX))


class Variable:
    """Lanes that can be assigned inside a compiled loop. LLVM keeps them in registers."""

    def __init__(self, block: Block, pointer: Any) -> None:
        self.block, self.pointer = block, pointer

    @property
    def value(self) -> Lanes:
        """The current content."""
        return Lanes(self.block, self.block.builder.load(self.pointer))

    @value.setter
    def value(self, value: Lanes | float) -> None:
        self.block.builder.store(self.block.number(value).value, self.pointer)
