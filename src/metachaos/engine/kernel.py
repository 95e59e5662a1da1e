"""The compiled loop over generations: take the census of a block of runs, then advance it.

A rare phenotype can fall far below the smallest float and still come back (Doebeli 1994, Fig 2c comes close). So
its densities are stored times 2^debt, with a debt that keeps them near 2^-400: large enough to hold, and too small
to change any sum. Powers of two are exact, so this changes no bit of a run that would not have underflowed.
"""

import math
from collections.abc import Iterable
from functools import cache, partial, reduce

from llvmlite import ir

from metachaos.engine.calling import Buffer, Instruction, Record
from metachaos.engine.layout import Name, layout_of
from metachaos.engine.signature import Signature
from metachaos.engine.spread import spread
from metachaos.model.bound import Everywhere, Field, total
from metachaos.model.dynamics import Functions
from metachaos.model.formulas import TIME
from metachaos.model.generation import Generation
from metachaos.model.stages import Address
from metachaos.model.state import RESIDENT
from metachaos.statistics.catalogue import TALLIES, all_but
from metachaos.statistics.marks import History
from metachaos.statistics.statistic import Census, Tally
from metachaos.tracer import native
from metachaos.tracer.arithmetic import FUNCTIONS, Dual, exp, floor, maximum, minimum, power, value_of, where
from metachaos.tracer.lanes import Block, Index, Lanes, Rows
from metachaos.tracer.number import Condition, Number
from metachaos.tracer.portable import LN2, LOG2_E, binary_exponent, power_of_two

DEBT_BELOW = -400  # the binary exponent at which a phenotype goes into debt
_STEEPEST = -300  # the binary exponent below which the fall in one generation is booked as debt
_LEAST_EXPONENT = -700.0  # below which exp is about to give 0
_LEAST_SHARE = 2.0**-60  # of an invader in any of its slots, so that a formula may divide by it


@cache
def kernel(signature: Signature, width: int) -> int:
    """The address of code that takes the `Buffer`s and the `Instruction`s."""

    def write(block: Block, buffers: list[ir.Value], instructions: list[Index]) -> None:
        _Kernel(signature, block, buffers, instructions).write()

    return native.traced(signature, width, write, arrays=len(Buffer), integers=len(Instruction))


class _Kernel:
    """Writes the code for one signature. It is also the `Habitat` of the equations."""

    def __init__(self, signature: Signature, block: Block, buffers: list[ir.Value], instructions: list[Index]) -> None:
        self.signature, self.layout, self.shape = signature, layout_of(signature), signature.state
        self.block, self.instructions = block, instructions
        self.buffers = {name: Rows(block, buffers[name], shared=name == Buffer.SHARED) for name in Buffer}
        self.memory, self.shared = self.buffers[Buffer.BLOCK], self.buffers[Buffer.SHARED]
        self.tally, self.debt = Tally(self.rows("tally"), TALLIES), self.rows("debt")
        self.state, self.young = self.fields("state", "tangent"), self.fields("young", "young tangent")
        self.stages = signature.stages.converted(self.parameter)
        self.dynamics = self.stages.growth[RESIDENT].equation
        # One phenotype in several patches needs no debt: if it underflows everywhere, the run is reported extinct.
        scalable = self.dynamics.is_proportional and (self.shape.patches == 1 or self.shape.phenotypes > 1)
        self.may_owe = [scalable and dispersal.equation.can_vanish() for dispersal in self.stages.dispersal]

    def rows(self, name: Name) -> Rows:
        if name in ("young", "young tangent") and self.shape.patches <= 2:
            return self.block.scratch(self.shape.slots)
        return self.memory.after(self.layout.rows[name].start)

    def by_field(self, name: str) -> list[Rows]:
        rows = self.rows(name)
        return [rows.after(self.shape.slots_of(field).start) for field in range(self.shape.fields)]

    def fields(self, values: str, tangents: str) -> list[Field]:
        if self.signature.follows != "tangent":
            return list(self.by_field(values))
        return [Dual(*pair) for pair in zip(self.by_field(values), self.by_field(tangents), strict=True)]

    def parameter(self, place: Address, size: int) -> Rows | Everywhere:
        rows = self.rows(place)
        return rows if size > 1 else Everywhere(lambda: rows[0])

    def write(self) -> None:
        for t in self.block.count(self.instructions[Instruction.FIRST], self.instructions[Instruction.STOP]):
            self.drive(t)
            self.census(t)
            Generation(self.stages, self.shape, self, t.number(), self.state, self.young).advance()

    def drive(self, t: Index) -> None:
        """Give the growth the value of each series, as `Series.at` does."""
        growths = list(self.stages.growth)
        for phenotype, name, length, repeats in self.signature.series:
            entries = self.shared.after(self.layout.shared[Address("growth", phenotype, name)].start)
            place = t % length if repeats else t.unless(t >= length, length - 1)
            growths[phenotype] = growths[phenotype].with_values(
                **{name: Everywhere(partial(entries.__getitem__, place))}
            )
        self.stages = self.stages._replace(growth=tuple(growths))

    # The habitat

    def patches(self) -> Iterable[Index | int]:
        return self.block.count(0, self.shape.patches)

    def factors(self, phenotype: int) -> Functions | None:
        def exp_on_credit(z: Number) -> Number:
            shortfall = floor(_STEEPEST - value_of(z) * LOG2_E)
            loan = where((shortfall > 0.0) & (shortfall < 1e15), shortfall, 0.0)
            self.debt[phenotype] = loan + self.debt[phenotype]
            return exp(z + loan * LN2)

        def watched_exp(z: Number) -> Number:
            underflows = (value_of(z) < _LEAST_EXPONENT) & (value_of(z) > -math.inf)
            self.tally["flushed"] = self.block.number(where(underflows, 1.0, self.tally["flushed"]))
            return exp(z)

        if self.may_owe[phenotype] and self.shape.patches == 1:
            return FUNCTIONS | {"exp": exp_on_credit, "pow": partial(power, exponential=exp_on_credit)}
        if self.signature.has_kinks:  # only then can a density also become 0 by the model's own doing
            return FUNCTIONS | {"exp": watched_exp, "pow": partial(power, exponential=watched_exp)}
        return None

    def spread(self, field: int, young: Field, settled: Field) -> None:
        if isinstance(young, Dual) and isinstance(settled, Dual):
            self.spread(field, young.value, settled.value)
            self.spread(field, young.tangent, settled.tangent)
            return
        assert isinstance(young, Rows) and isinstance(settled, Rows)
        directions = self.signature.directions[field]
        stages = [young, settled] if len(directions) == 1 else [young, self.rows("between"), settled]
        for axis, direction in enumerate(directions):
            name = ("weights", field, axis)
            table = self.shared.after(self.layout.shared[name].start) if direction.shared else self.rows(name)
            indices = self.shared.after(self.layout.shared["indices", field, axis].start)
            spread(self.block, direction.pattern, table, indices, stages[axis], stages[axis + 1])

    def note_negative(self, negative: Condition) -> None:
        self.tally["negative"] = self.block.number(where(negative, 1.0, self.tally["negative"]))

    # The census

    def census(self, t: Index) -> None:
        block, instructions = self.block, self.instructions
        if self.shape.phenotypes > 1:
            self.arrive(t)
        if self.signature.rare:
            self.keep_rare()
        sizes = [self.settle_debt(field) for field in range(self.shape.fields)]
        totals, total_mask = self.buffers[Buffer.TOTALS], instructions[Instruction.TOTALS_MASK]
        everyone = totals[t & total_mask] = self.everyone(t, sizes)
        debts = [self.debt[field] if owes else block.number(0.0) for field, owes in enumerate(self.may_owe)]
        # The ring forgets the generations before this one.
        marked_from = instructions[Instruction.STOP] - 1 - instructions[Instruction.HISTORY_MASK]
        census = Census(
            block=block,
            state=self.shape,
            follows=self.signature.follows,
            confined=self.signature.confined,
            can_revive=self.dynamics.has_own_total
            or (self.signature.is_unsteady and not self.dynamics.is_proportional),
            t=t,
            first_measured=instructions[Instruction.MEASURE_FROM],
            end=instructions[Instruction.MEASURE_STOP],
            earlier_stop=instructions[Instruction.EARLIER_STOP],
            latest_from=instructions[Instruction.LATEST_FROM],
            lag=instructions[Instruction.LAG],
            total=everyone,
            sizes=sizes,
            least_debt=reduce(minimum, debts),
            tally=self.tally,
            history=self.buffers[Buffer.HISTORY].after((t & instructions[Instruction.HISTORY_MASK]) * len(History)),
            is_marked=t >= marked_from,
            rows=self.rows,
            keeps=dict(self.signature.kept),
            earlier_total=lambda earlier: totals[earlier & total_mask],
            patch_total=partial(self.patch_total, t),
        )
        with block.only_if(census.is_marked):
            census.history[History.TOTAL] = abs(everyone)
        statistics = all_but(self.signature.left_out)
        for statistic in statistics:
            statistic.follow(census)
        with (
            block.only_if(t >= instructions[Instruction.MEASURE_FROM]),
            block.only_if(t < instructions[Instruction.MEASURE_STOP]),
        ):
            for statistic in statistics:
                statistic.accumulate(census)
        self.record(t - instructions[Instruction.RECORD_FROM], sizes)

    def record(self, row: Index, sizes: list[Lanes]) -> None:
        wanted, variables = self.instructions[Instruction.RECORD], len(self.shape.named_variables)
        with self.block.only_if(wanted >= Record.SUMS):
            for field in range(variables):
                self.buffers[Buffer.SUMS][row * variables + field] = sizes[field]
            with self.block.only_if(wanted >= Record.STATES):
                size = self.shape.slots + self.shape.fields
                for slot in self.block.count(0, size):
                    self.buffers[Buffer.STATES][row * size + slot] = self.rows("state")[slot]

    def repaid(self, field: int, stored: Lanes) -> Lanes:
        """The true size of something that is stored with the debt of a field."""
        return stored * power_of_two(maximum(-self.debt[field], -1023.0)) if self.may_owe[field] else stored

    def everyone(self, t: Index, sizes: list[Lanes]) -> Lanes:
        """The total. It is not finite once any density has not been, which is how a run is seen to diverge."""
        summed = total(self.repaid(field, size) for field, size in enumerate(sizes))
        if self.dynamics.is_proportional:
            return summed
        # A formula can make a finite number of one that is not, so the first such sum is remembered.
        lost = self.tally["lost"] = where(abs(self.tally["lost"]) < math.inf, summed, self.tally["lost"])
        if not self.dynamics.has_own_total:
            return lost
        return where(abs(lost) < math.inf, self.block.summed(self.shape.patches, partial(self.patch_total, t)), lost)

    def patch_total(self, t: Index, patch: Index | int) -> Lanes:
        densities = [self.repaid(field, rows[patch]) for field, rows in enumerate(self.by_field("state"))]
        values = {TIME: t.number(), **self.stages.growth[RESIDENT].at(patch)}
        return self.block.number(self.dynamics.total(densities, values))

    def keep_rare(self) -> None:
        """The invader is the perturbation, scaled to be rare.

        If its growth f is in proportion to its numbers x, then J x = f(x) by Euler's theorem, whether f is linear or
        not. So the perturbation is the invader itself, with the ratio of sexes or stages that it comes to have.
        """
        states, tangents = self.by_field("state"), self.by_field("tangent")
        invading = [field for field, name in enumerate(self.shape.variables) if name in self.signature.rare]
        for field in range(self.shape.fields):
            if field not in invading:
                for patch in self.patches():
                    tangents[field][patch] = 0.0
        norm = self.block.summed(self.shape.slots, lambda slot: abs(self.rows("tangent")[slot]))
        for field in invading:
            for patch in self.patches():
                share = where((norm > 0.0) & (norm < math.inf), abs(tangents[field][patch]) / norm, 1.0)
                states[field][patch] = self.rows("rarity")[0] * maximum(share, _LEAST_SHARE)

    def arrive(self, t: Index) -> None:
        mutant, now = self.rows("state").after(self.shape.mutant_slots.start), t.number() == self.rows("arrives")[0]
        for patch in self.patches():
            mutant[patch] = where(now, self.rows("density")[patch], mutant[patch])

    def settle_debt(self, field: int) -> Lanes:
        """Borrow or repay, so that a field is stored no smaller than 2^DEBT_BELOW. Returns its stored total."""
        size = self.block.summed(self.shape.patches, self.by_field("state")[field].__getitem__)
        if not self.may_owe[field]:
            return size
        debt, present, stored = self.debt[field], size > 0.0, self.block.variable(size)
        with self.block.only_if(((debt > 0.0) | (present & (size < 2.0**DEBT_BELOW))).anywhere()):
            loan = where(present, maximum(maximum(DEBT_BELOW - binary_exponent(size), -debt), -1022.0), 0.0)
            self.debt[field] = where(present, debt + loan, 0.0)
            self.tally["underflowed"] = where(self.debt[field] > 1022.0 + DEBT_BELOW, 1.0, self.tally["underflowed"])
            for patch in self.patches():
                self.state[field][patch] = self.state[field][patch] * power_of_two(loan)
            stored.value = size * power_of_two(loan)
        return stored.value
