"""The compiled loop over generations: take the census of a block of runs, then advance it.

A rare phenotype can fall far below the smallest float and still come back (Doebeli 1994, Fig 2c comes close). So
its densities are stored times 2^debt, with a debt that keeps them near 2^-400: large enough to hold, and too small
to change any sum. Powers of two are exact, so this changes no bit of a run that would not have underflowed.
"""

import math
from collections.abc import Iterable
from functools import cache, partial, reduce
from typing import Any

from llvmlite import ir

from metachaos.engine.layout import Array, Integer, Layout, Name, Record
from metachaos.engine.spread import spread
from metachaos.model.equations import TIME, Equations
from metachaos.model.fitness import fitness
from metachaos.model.generation import Generation
from metachaos.model.part import Everywhere, Field, Part, Phenotype, Values, total
from metachaos.statistics.statistic import Census, History, Tally
from metachaos.statistics.summary import STATISTICS, TALLIES
from metachaos.tracer import native
from metachaos.tracer.arithmetic import FUNCTIONS, Dual, exp, floor, maximum, minimum, power, value_of, where
from metachaos.tracer.lanes import Block, Index, Lanes, Rows
from metachaos.tracer.number import Condition, Number
from metachaos.tracer.portable import LN2, LOG2_E, binary_exponent, power_of_two

RARE = -400  # the binary exponent at which a phenotype goes into debt
_STEEPEST = -300  # the binary exponent below which the fall in one generation is booked as debt
_SCARCE = 2.0**-330  # the density at which invading variables are held


@cache
def kernel(layout: Layout, width: int) -> int:
    """The address of code that takes the `Array`s and the `Integer`s."""

    def write(block: Block, arrays: list[ir.Value], integers: list[Index]) -> None:
        _Kernel(layout, block, arrays, integers).write()

    return native.traced(layout, width, write, arrays=len(Array), integers=len(Integer))


class _Kernel:
    """Writes the code for one layout. It is also the `Habitat` of the equations."""

    def __init__(self, layout: Layout, block: Block, arrays: list[ir.Value], integers: list[Index]) -> None:
        self.layout, self.shape, self.block, self.integers = layout, layout.state, block, integers
        self.arrays = {name: Rows(block, arrays[name], shared=name == Array.SHARED) for name in Array}
        self.memory, self.shared = self.arrays[Array.BLOCK], self.arrays[Array.SHARED]
        self.tally, self.debt = Tally(self.rows("tally"), TALLIES), self.rows("debt")
        self.state, self.young = self.fields("state", "tangent"), self.fields("young", "young tangent")
        self.phenotypes = [self.phenotype(k) for k in range(self.shape.fields)]
        # One phenotype in several patches needs no debt: if it underflows everywhere, the run is reported extinct.
        # Variables can have none, since their formulas are not proportional to them.
        scalable = not self.shape.named_variables and (self.shape.patches == 1 or self.shape.phenotypes == 2)
        self.may_owe = [scalable and phenotype.dispersal.kind.can_vanish for phenotype in self.phenotypes]

    def rows(self, name: Name) -> Rows:
        if name in ("young", "young tangent") and self.shape.patches <= 2:
            return self.block.scratch(self.shape.slots)
        return self.memory.after(self.layout.rows[name].start)

    def fields(self, values: str, tangents: str) -> list[Field]:
        starts = [self.shape.slots_of(k).start for k in range(self.shape.fields)]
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
            indices = self.shared.after(self.layout.shared[phenotype, "indices", axis].start)
            spread(self.block, direction.pattern, table, indices, stages[axis], stages[axis + 1])

    def note_negative(self, negative: Condition) -> None:
        self.tally["negative"] = self.block.number(where(negative, 1.0, self.tally["negative"]))

    # The census

    def census(self, t: Index) -> None:
        block, integers = self.block, self.integers
        if self.shape.phenotypes == 2:
            self.arrive(t)
        if self.layout.rare:
            self.keep_rare()
        sizes = [self.settle_debt(k) for k in range(self.shape.fields)]
        totals, total_mask = self.arrays[Array.TOTALS], integers[Integer.TOTALS_MASK]
        everyone = totals[t & total_mask] = self.everyone(t, sizes)
        debts = [self.debt[k] if owes else block.number(0.0) for k, owes in enumerate(self.may_owe)]
        marked_from = integers[Integer.STOP] - 1 - integers[Integer.HISTORY_MASK]  # the ring forgets earlier ones
        census = Census(
            block=block,
            state=self.shape,
            follows=self.layout.follows,
            is_unsteady=self.layout.is_unsteady,
            t=t,
            first_measured=integers[Integer.MEASURE_FROM],
            lag=integers[Integer.LAG],
            total=everyone,
            sizes=sizes,
            least_debt=reduce(minimum, debts),
            tally=self.tally,
            history=self.arrays[Array.HISTORY].after((t & integers[Integer.HISTORY_MASK]) * len(History)),
            is_marked=t >= marked_from,
            rows=self.rows,
            keeps=dict(self.layout.kept),
            earlier_total=lambda earlier: totals[earlier & total_mask],
            patch_total=partial(self.patch_total, t),
        )
        for statistic in STATISTICS:
            statistic.follow(census)
        with block.only_if(t >= integers[Integer.MEASURE_FROM]), block.only_if(t < integers[Integer.MEASURE_STOP]):
            for statistic in STATISTICS:
                statistic.accumulate(census)
        self.record(t - integers[Integer.RECORD_FROM], sizes)

    def record(self, row: Index, sizes: list[Lanes]) -> None:
        wanted, variables = self.integers[Integer.RECORD], len(self.shape.named_variables)
        with self.block.only_if(wanted >= Record.SUMS):
            for k in range(variables):
                self.arrays[Array.SUMS][row * variables + k] = sizes[k]
            with self.block.only_if(wanted >= Record.STATES):
                size = self.shape.slots + self.shape.fields
                for slot in self.block.count(0, size):
                    self.arrays[Array.STATES][row * size + slot] = self.rows("state")[slot]

    def repaid(self, k: int, stored: Lanes) -> Lanes:
        """The true size of something that is stored with the debt of field k."""
        return stored * power_of_two(maximum(-self.debt[k], -1023.0)) if self.may_owe[k] else stored

    def everyone(self, t: Index, sizes: list[Lanes]) -> Lanes:
        """The total. It is not finite once any density has not been, which is how a run is seen to diverge."""
        summed = total(self.repaid(k, size) for k, size in enumerate(sizes))
        law = self.phenotypes[0].growth.kind
        if not isinstance(law, Equations):
            return summed
        # A formula can make a finite number of one that is not, so the first such sum is remembered.
        lost = self.tally["lost"] = where(abs(self.tally["lost"]) < math.inf, summed, self.tally["lost"])
        if law.total is None:
            return lost
        return where(abs(lost) < math.inf, self.block.summed(self.shape.patches, partial(self.patch_total, t)), lost)

    def patch_total(self, t: Index, patch: Index | int) -> Lanes:
        state, growth = self.rows("state"), self.phenotypes[0].growth
        fields = [state[patch + self.shape.slots_of(k).start] for k in range(self.shape.fields)]
        if not isinstance(growth.kind, Equations) or growth.kind.total is None:
            return total(self.repaid(k, density) for k, density in enumerate(fields))
        values = {TIME: t.number(), **growth.at(patch), **dict(zip(self.shape.named_variables, fields, strict=True))}
        return self.block.number(growth.kind.total_of(values))

    def keep_rare(self) -> None:
        for k, name in enumerate(self.shape.named_variables):
            rows, value = ("state", _SCARCE) if name in self.layout.rare else ("tangent", 0.0)
            for patch in self.patches():
                self.rows(rows)[patch + self.shape.slots_of(k).start] = value

    def arrive(self, t: Index) -> None:
        mutant, now = self.rows("state").after(self.shape.slots_of(1).start), t.number() == self.rows("arrives")[0]
        for patch in self.patches():
            mutant[patch] = where(now, self.rows("density")[patch], mutant[patch])

    def settle_debt(self, k: int) -> Lanes:
        """Borrow or repay, so that field k is stored no smaller than 2^RARE. Returns its stored total."""
        field, densities = self.state[k], self.rows("state").after(self.shape.slots_of(k).start)
        size = self.block.summed(self.shape.patches, densities.__getitem__)
        if not self.may_owe[k]:
            return size
        debt, present, stored = self.debt[k], size > 0.0, self.block.variable(size)
        with self.block.only_if(((debt > 0.0) | (present & (size < 2.0**RARE))).anywhere()):
            loan = where(present, maximum(maximum(RARE - binary_exponent(size), -debt), -1022.0), 0.0)
            self.debt[k] = where(present, debt + loan, 0.0)
            self.tally["underflowed"] = where(self.debt[k] > 1022.0 + RARE, 1.0, self.tally["underflowed"])
            for patch in self.patches():
                field[patch] = field[patch] * power_of_two(loan)
            stored.value = size * power_of_two(loan)
        return stored.value
