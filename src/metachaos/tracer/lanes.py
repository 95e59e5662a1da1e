"""Numbers that write machine code.

A `Lanes` stands for one number in each run of a block. Arithmetic on it emits an LLVM vector instruction, so running
a plain Python equation on `Lanes` compiles that equation. Every instruction here is exactly rounded by IEEE 754, and
none may be reordered or fused, so the width of a block and the CPU's instruction set cannot change a result.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import SupportsFloat, overload

from llvmlite import ir
from llvmlite.ir import IRBuilder

from metachaos.tracer.number import Number, Recorded

DOUBLE, INDEX, INT32 = ir.DoubleType(), ir.IntType(64), ir.IntType(32)

Operation = Callable[[IRBuilder, ir.Value, ir.Value], ir.Value]


class Block:
    """The function being written, and the number of runs that it handles at once."""

    def __init__(self, builder: IRBuilder, width: int) -> None:
        self.builder, self.width = builder, width
        self.floats, self.integers = ir.VectorType(DOUBLE, width), ir.VectorType(INDEX, width)

    def everywhere(self, scalar: ir.Value) -> "Lanes":
        """An LLVM scalar, repeated in every lane."""
        vector = ir.VectorType(scalar.type, self.width)(ir.Undefined)
        first = self.builder.insert_element(vector, scalar, INT32(0))
        return Lanes(self, self.builder.shuffle_vector(first, vector, ir.VectorType(INT32, self.width)(None)))

    def number(self, value: Number) -> "Lanes":
        """Lanes as they are, or a constant as lanes."""
        if isinstance(value, Lanes):
            return value
        if not isinstance(value, SupportsFloat):
            raise TypeError(f"lanes cannot hold a {type(value).__name__}")
        return self.everywhere(DOUBLE(float(value)))

    def index(self, value: "Index | int") -> "Index":
        """A constant as an index."""
        return value if isinstance(value, Index) else Index(self, INDEX(value))

    @overload
    def count(self, start: "Index", stop: "Index", step: int = 1) -> Iterator["Index"]: ...
    @overload
    def count(self, start: "Index | int", stop: "Index | int", step: int = 1) -> Iterator["Index | int"]: ...
    def count(self, start: "Index | int", stop: "Index | int", step: int = 1) -> Iterator["Index | int"]:
        """Like `range`, but the body of the loop runs once and is compiled into a loop. A short one is unrolled."""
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

    @contextmanager
    def while_any(self, condition: Callable[[], "Lanes"]) -> Iterator["Lanes"]:
        """Compile the body of a `with` into a loop that lasts while a condition holds in some lane, and give that."""
        builder = self.builder
        test, body, after = (builder.append_basic_block(name) for name in ("test", "body", "after"))
        builder.branch(test)
        builder.position_at_end(test)
        holds = condition()
        builder.cbranch(holds.anywhere(), body, after)
        builder.position_at_end(body)
        yield holds
        builder.branch(test)
        builder.position_at_end(after)

    def only_if(self, condition: ir.Value) -> AbstractContextManager[object]:
        """Compile the body of a `with` to run only if a condition on indices, or on all lanes together, holds."""
        return self.builder.if_then(condition)

    def usually(self, ordinary: "Lanes", quick: Callable[[], "Lanes"], general: Callable[[], "Lanes"]) -> "Lanes":
        """`general()`, or `quick()` if all lanes are ordinary. In an ordinary lane the two must give the same bits."""
        result = self.variable(0.0)
        with self.builder.if_else((~ordinary).anywhere(), likely=False) as (unusual, usual):
            with unusual:
                result.value = general()
            with usual:
                result.value = quick()
        return result.value

    def summed(self, count: int, term: Callable[["Index | int"], "Lanes"]) -> "Lanes":
        """The sum of some terms from first to last, as a compiled loop."""
        running = self.variable(term(0))
        for index in self.count(1, count):
            running.value = running.value + term(index)
        return running.value

    def subroutine(self, function: Callable[..., "Lanes"], *arguments: "Lanes") -> "Lanes":
        """`function(*arguments)` of floats, compiled once however often it is used. This is for long functions."""
        module, name = self.builder.module, function.__qualname__
        if name not in module.globals:
            routine = ir.Function(module, ir.FunctionType(self.floats, [self.floats] * len(arguments)), name)
            routine.linkage = "internal"
            inside = Block(IRBuilder(routine.append_basic_block()), self.width)
            inside.builder.ret(function(*(Lanes(inside, given) for given in routine.args)).value)
        return Lanes(self, self.builder.call(module.globals[name], [given.value for given in arguments]))

    def _allocate(self, kind: ir.Type, count: int) -> ir.Value:
        with self.builder.goto_entry_block():
            return self.builder.alloca(kind, count)

    def scratch(self, rows: int) -> "Rows":
        """A little memory that nothing else sees, so that LLVM can keep it in registers."""
        return Rows(self, self._allocate(DOUBLE, rows * self.width))

    def variable(self, value: Number) -> "Variable":
        """A number that can change inside a compiled loop."""
        variable = Variable(self, self._allocate(self.floats, 1))
        variable.value = value
        return variable


class Lanes(Recorded):
    """One float, one 64-bit pattern or one truth value for each run of a block."""

    def __init__(self, block: Block, value: ir.Value) -> None:
        self.block, self.value = block, value

    def _operand(self, other: "Lanes | float") -> ir.Value:
        if isinstance(other, int) and self.value.type == self.block.integers:
            return self.block.everywhere(INDEX(other)).value
        return self.block.number(other).value

    @property
    def _is_float(self) -> bool:
        return self.value.type == self.block.floats

    def _binary(self, instruction: Operation, left: object, right: object) -> "Lanes":
        """An instruction on this number and another. Anything else, such as a `Dual`, is left to its own methods."""
        if not (isinstance(left, Lanes | int | float) and isinstance(right, Lanes | int | float)):
            return NotImplemented
        return Lanes(self.block, instruction(self.block.builder, self._operand(left), self._operand(right)))

    def _compare(self, symbol: str, other: object) -> "Lanes":
        if not isinstance(other, Lanes | int | float):
            return NotImplemented
        return Lanes(self.block, self.block.builder.fcmp_ordered(symbol, self.value, self._operand(other)))

    def __add__(self, other: "Lanes | float") -> "Lanes":
        return self._binary(IRBuilder.fadd if self._is_float else IRBuilder.add, self, other)

    def __radd__(self, other: "Lanes | float") -> "Lanes":
        return self._binary(IRBuilder.fadd if self._is_float else IRBuilder.add, other, self)

    def __sub__(self, other: "Lanes | float") -> "Lanes":
        return self._binary(IRBuilder.fsub if self._is_float else IRBuilder.sub, self, other)

    def __rsub__(self, other: "Lanes | float") -> "Lanes":
        return self._binary(IRBuilder.fsub if self._is_float else IRBuilder.sub, other, self)

    def __mul__(self, other: "Lanes | float") -> "Lanes":
        return self._binary(IRBuilder.fmul if self._is_float else IRBuilder.mul, self, other)

    def __rmul__(self, other: "Lanes | float") -> "Lanes":
        return self._binary(IRBuilder.fmul if self._is_float else IRBuilder.mul, other, self)

    def __truediv__(self, other: "Lanes | float") -> "Lanes":
        return self._binary(IRBuilder.fdiv, self, other)

    def __rtruediv__(self, other: "Lanes | float") -> "Lanes":
        return self._binary(IRBuilder.fdiv, other, self)

    def __and__(self, other: "Lanes | int") -> "Lanes":
        return self._binary(IRBuilder.and_, self, other)

    def __or__(self, other: "Lanes | int") -> "Lanes":
        return self._binary(IRBuilder.or_, self, other)

    def __xor__(self, other: "Lanes | int") -> "Lanes":
        return self._binary(IRBuilder.xor, self, other)

    def __lshift__(self, other: "Lanes | int") -> "Lanes":
        return self._binary(IRBuilder.shl, self, other)

    def __rshift__(self, other: "Lanes | int") -> "Lanes":
        return self._binary(IRBuilder.lshr, self, other)

    def __lt__(self, other: "Lanes | float") -> "Lanes":
        return self._compare("<", other)

    def __le__(self, other: "Lanes | float") -> "Lanes":
        return self._compare("<=", other)

    def __gt__(self, other: "Lanes | float") -> "Lanes":
        return self._compare(">", other)

    def __ge__(self, other: "Lanes | float") -> "Lanes":
        return self._compare(">=", other)

    def __eq__(self, other: object) -> "Lanes":  # type: ignore[override]
        return self._compare("==", other)

    def __invert__(self) -> "Lanes":
        return Lanes(self.block, self.block.builder.not_(self.value))

    def __neg__(self) -> "Lanes":
        return Lanes(self.block, self.block.builder.fneg(self.value))

    def __abs__(self) -> "Lanes":
        return self.call("fabs")

    def call(self, name: str, *others: "Lanes | float") -> "Lanes":
        """One of LLVM's exactly rounded functions: fabs, floor, ceil, rint, sqrt or fma, or its arithmetic.fence."""
        block, operands = self.block, [self.value, *map(self._operand, others)]
        signature = ir.FunctionType(block.floats, [block.floats] * len(operands))
        function = block.builder.module.declare_intrinsic(f"llvm.{name}.v{block.width}f64", fnty=signature)
        return Lanes(block, block.builder.call(function, operands))

    def select(self, yes: Number, no: Number) -> "Lanes":
        """`yes` in the lanes where this is true, and `no` in the others."""
        block = self.block
        return Lanes(block, block.builder.select(self.value, block.number(yes).value, block.number(no).value))

    def anywhere(self) -> ir.Value:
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

    def __init__(self, block: Block, value: ir.Value) -> None:
        self.block, self.value = block, value

    def _operand(self, other: "Index | int") -> ir.Value:
        return self.block.index(other).value

    def __add__(self, other: "Index | int") -> "Index":
        return Index(self.block, self.block.builder.add(self.value, self._operand(other)))

    def __sub__(self, other: "Index | int") -> "Index":
        return Index(self.block, self.block.builder.sub(self.value, self._operand(other)))

    def __rsub__(self, other: "Index | int") -> "Index":
        return Index(self.block, self.block.builder.sub(self._operand(other), self.value))

    def __mul__(self, other: "Index | int") -> "Index":
        return Index(self.block, self.block.builder.mul(self.value, self._operand(other)))

    def __mod__(self, other: "Index | int") -> "Index":
        return Index(self.block, self.block.builder.urem(self.value, self._operand(other)))

    def __and__(self, other: "Index | int") -> "Index":
        return Index(self.block, self.block.builder.and_(self.value, self._operand(other)))

    __radd__ = __add__
    __rmul__ = __mul__

    def __ge__(self, other: "Index | int") -> ir.Value:
        return self.block.builder.icmp_signed(">=", self.value, self._operand(other))

    def __lt__(self, other: "Index | int") -> ir.Value:
        return self.block.builder.icmp_signed("<", self.value, self._operand(other))

    def unless(self, condition: ir.Value, other: "Index | int") -> "Index":
        """This index, or `other` if the condition holds."""
        return Index(self.block, self.block.builder.select(condition, self._operand(other), self.value))

    def number(self) -> Lanes:
        """This integer as a float in every lane."""
        return self.block.everywhere(self.block.builder.sitofp(self.value, DOUBLE))


class Rows:
    """Memory that reads like a list of `Lanes`. With `shared`, each entry is one float for all runs."""

    def __init__(self, block: Block, pointer: ir.Value, *, shared: bool = False) -> None:
        self.block, self.pointer, self.shared = block, pointer, shared

    def _address(self, row: Index | int) -> ir.Value:
        offset = self.block.index(row) * (1 if self.shared else self.block.width)
        return self.block.builder.gep(self.pointer, [offset.value], inbounds=True)

    def _vector(self, row: Index | int) -> ir.Value:
        return self.block.builder.bitcast(self._address(row), self.block.floats.as_pointer())

    def __getitem__(self, row: Index | int) -> Lanes:
        if self.shared:
            return self.block.everywhere(self.block.builder.load(self._address(row)))
        return Lanes(self.block, self.block.builder.load(self._vector(row), align=8))

    def __setitem__(self, row: Index | int, value: Number) -> None:
        # Without the fence, LLVM makes `x = where(condition, y, x)` a masked store, which is very slow on AMD's AVX2.
        fenced = self.block.number(value).call("arithmetic.fence")
        self.block.builder.store(fenced.value, self._vector(row), align=8)

    def after(self, rows: Index | int) -> "Rows":
        """The memory that starts this many rows further on."""
        return Rows(self.block, self._address(rows), shared=self.shared)

    def integer(self, row: Index | int) -> Index:
        """An entry of shared memory as an index."""
        builder = self.block.builder
        return Index(self.block, builder.fptosi(builder.load(self._address(row)), INDEX))


class Variable:
    """Lanes that can be assigned inside a compiled loop. LLVM keeps them in registers."""

    def __init__(self, block: Block, pointer: ir.Value) -> None:
        self.block, self.pointer = block, pointer

    @property
    def value(self) -> Lanes:
        """The current content."""
        return Lanes(self.block, self.block.builder.load(self.pointer))

    @value.setter
    def value(self, value: Number) -> None:
        self.block.builder.store(self.block.number(value).value, self.pointer)
