"""The compiled loop over generations: take the census of a block of runs, then advance it.

A rare phenotype can fall far below the smallest float and still come back (Doebeli 1994, Fig 2c comes close). So
its densities are stored times 2^debt, with a debt that keeps them near 2^-400: large enough to hold, and too small
to change any sum. Powers of two are exact, so this changes no bit of a run that would not have underflowed.
"""

from collections.abc import Iterable
from functools import cache, partial
from typing import Any

from llvmlite import ir

from metachaos.engine.layout import Integer, Layout, Name
from metachaos.engine.spread import spread
from metachaos.model.fitness import fitness
from metachaos.model.generation import Generation
from metachaos.model.part import Everywhere, Field, Part, Phenotype, Values, total
from metachaos.statistics.statistic import Census, History, Tally
from metachaos.statistics.summary import STATISTICS, TALLIES
from metachaos.tracer import native
from metachaos.tracer.arithmetic import FUNCTIONS, Dual, exp, floor, maximum, power, value_of, where
from metachaos.tracer.lanes import Block, Index, Lanes, Rows
from metachaos.tracer.number import Condition, Number
from metachaos.tracer.portable import LN2, LOG2_E, binary_exponent, power_of_two

RARE = -400  # the binary exponent at which a phenotype goes into debt
_STEEPEST = -300  # the binary exponent below which the fall in one generation is booked as debt


@cache
def kernel(layout: Layout, width: int) -> int:
    """The address of code that takes the arrays (memory, shared, history, states) and the `Integer`s."""

    def write(block: Block, arrays: list[ir.Value], integers: list[Index]) -> None:
        _Kernel(layout, block, arrays, integers).write()

    return native.traced(layout, width, write, arrays=4, integers=len(Integer))


class _Kernel:
    """Writes the code for one layout. It is also the `Habitat` of the equations."""

    def __init__(self, layout: Layout, block: Block, arrays: list[ir.Value], integers: list[Index]) -> None:
        self.layout, self.shape, self.block, self.integers = layout, layout.state, block, integers
        self.memory, self.shared = Rows(block, arrays[0]), Rows(block, arrays[1], shared=True)
        self.history, self.states = Rows(block, arrays[2]), Rows(block, arrays[3])
        self.tally, self.debt = Tally(self.rows("tally"), TALLIES), self.rows("debt")
        self.state, self.young = self.fields("state", "tangent"), self.fields("young", "young tangent")
        self.phenotypes = [self.phenotype(k) for k in range(self.shape.phenotypes)]
        # One phenotype in several patches needs no debt: if it underflows everywhere, the run is reported extinct.
        self.may_owe = [
            phenotype.dispersal.kind.can_vanish and (self.shape.patches == 1 or self.shape.phenotypes == 2)
            for phenotype in self.phenotypes
        ]

    def rows(self, name: Name) -> Rows:
        if name in ("young", "young tangent") and self.shape.patches <= 2:
            return self.block.scratch(self.shape.slots)
        return self.memory.after(self.layout.rows[name].start)

    def fields(self, values: str, tangents: str) -> list[Field]:
        starts = [self.shape.slots_of(k).start for k in range(self.shape.phenotypes)]
        if self.layout.follows != "tangent":
            return [self.rows(values).after(start) for start in starts]
        return [Dual(self.rows(values).after(start), self.rows(tangents).after(start)) for start in starts]

    def phenotype(self, k: int) -> Phenotype:
        parts: list[Part[Any]] = []
        for role, shape in zip(Phenotype._fields, self.layout.parts[k], strict=True):
            values: dict[str, Rows | Everywhere] = {}
            for name, size in shape.rows:
                rows = self.rows((k, role, name))
                values[name] = rows if size > 1 else Everywhere(partial(rows.__getitem__, 0))
            parts.append(Part(shape.kind, values, shape.variant))
        return Phenotype(*parts)

    def write(self) -> None:
        for t in self.block.count(self.integers[Integer.FIRST], self.integers[Integer.STOP]):
            self.census(t)
            Generation(self.phenotypes, self, t.number(), self.state, self.young).advance()

    # The habitat

    def patches(self) -> Iterable[Index | int]:
        return self.block.count(0, self.shape.patches)

    def fitness(self, phenotype: int, formula: str, values: Values) -> Number:
        def exp_on_credit(z: Number) -> Number:
            shortfall = floor(_STEEPEST - value_of(z) * LOG2_E)
            loan = where((shortfall > 0.0) & (shortfall < 1e15), shortfall, 0.0)
            self.debt[phenotype] = loan + self.debt[phenotype]
            return exp(z + loan * LN2)

        if not (self.may_owe[phenotype] and self.shape.patches == 1):
            return fitness(formula, values)
        on_credit = dict(FUNCTIONS)
        on_credit["exp"], on_credit["pow"] = exp_on_credit, partial(power, exponential=exp_on_credit)
        return fitness(formula, values, on_credit)

    def spread(self, phenotype: int, young: Field, settled: Field) -> None:
        if isinstance(young, Dual) and isinstance(settled, Dual):
            self.spread(phenotype, young.value, settled.value)
            self.spread(phenotype, young.tangent, settled.tangent)
            return
        assert isinstance(young, Rows) and isinstance(settled, Rows)
        directions = self.layout.directions[phenotype]
        stages = [young, settled] if len(directions) == 1 else [young, self.rows("between"), settled]
        for axis, direction in enumerate(directions):
            name = (phenotype, "weights", axis)
            table = self.shared.after(self.layout.shared[name].start) if direction.shared else self.rows(name)
            reach = self.shared.integer(self.layout.shared[phenotype, "reach", axis].start)
            spread(self.block, direction.geometry, table, reach, stages[axis], stages[axis + 1])

    def note_negative(self, negative: Condition) -> None:
        self.tally["negative"] = self.block.number(where(negative, 1.0, self.tally["negative"]))

    # The census

    def census(self, t: Index) -> None:
        block, integers = self.block, self.integers
        if self.shape.phenotypes == 2:
            self.arrive(t)
        sizes = [self.settle_debt(k) for k in range(self.shape.phenotypes)]
        everyone = total(
            size * power_of_two(maximum(-self.debt[k], -1023.0)) if self.may_owe[k] else size
            for k, size in enumerate(sizes)
        )
        self.history_row(t)[History.TOTAL] = everyone
        follows, lag = self.layout.follows, integers[Integer.LAG]
        census = Census(block, self.shape, follows, t, lag, everyone, sizes, self.tally, self.rows, self.history_row)
        for statistic in STATISTICS:
            statistic.follow(census)
        with block.only_if(t >= integers[Integer.MEASURE_FROM]), block.only_if(t < integers[Integer.MEASURE_STOP]):
            for statistic in STATISTICS:
                statistic.accumulate(census)
        with block.only_if(integers[Integer.RECORD] >= 1):
            size = self.shape.slots + self.shape.phenotypes
            record = self.states.after((t - integers[Integer.FIRST]) * size)
            for slot in block.count(0, size):
                record[slot] = self.rows("state")[slot]

    def history_row(self, t: Index) -> Rows:
        return self.history.after((t & self.integers[Integer.RING_MASK]) * self.layout.remembered)

    def arrive(self, t: Index) -> None:
        mutant, now = self.rows("state").after(self.shape.slots_of(1).start), t.number() == self.rows("arrives")[0]
        for patch in self.patches():
            mutant[patch] = where(now, self.rows("density")[patch], mutant[patch])

    def settle_debt(self, k: int) -> Lanes:
        """Borrow or repay, so that phenotype k is stored no smaller than 2^RARE. Returns its stored total."""
        field, densities = self.state[k], self.rows("state").after(self.shape.slots_of(k).start)
        size = self.block.summed(self.shape.patches, densities.__getitem__)
        if not self.may_owe[k]:
            return size
        debt, present = self.debt[k], size > 0.0
        loan = where(present, maximum(maximum(RARE - binary_exponent(size), -debt), -1022.0), 0.0)
        self.debt[k] = where(present, debt + loan, 0.0)
        self.tally["underflowed"] = where(self.debt[k] > 1022.0 + RARE, 1.0, self.tally["underflowed"])
        for patch in self.patches():
            field[patch] = field[patch] * power_of_two(loan)
        return size * power_of_two(loan)
