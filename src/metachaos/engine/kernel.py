"""The compiled loop over generations: take the census of a block of runs, then advance it.

A rare phenotype can fall far below the smallest float and still come back (Doebeli 1994, Fig 2c comes close). So
its densities are stored times 2^debt, with a debt that keeps them near 2^-400: large enough to hold, and too small
to change any sum. Powers of two are exact, so this changes no bit of a run that would not have underflowed.
"""

import math
from collections.abc import Iterable, Mapping
from functools import cache, partial
from typing import Any

from metachaos.engine.layout import History, Integer, Layout, Tally
from metachaos.engine.spread import spread
from metachaos.model import generation as equations
from metachaos.model.generation import Field, Part, Phenotype, total
from metachaos.tracer import native
from metachaos.tracer.arithmetic import (
    FUNCTIONS,
    Dual,
    Number,
    exp,
    floor,
    maximum,
    minimum,
    power,
    value_of,
    where,
)
from metachaos.tracer.lanes import Block, Index, Lanes, Rows
from metachaos.tracer.portable import LN2, LOG2_E, binary_exponent, power_of_two

RARE = -400  # the binary exponent at which a phenotype goes into debt
_STEEPEST = -300  # the binary exponent below which the fall in one generation is booked as debt


@cache
def kernel(layout: Layout, width: int) -> int:
    """The address of code that takes the arrays (memory, shared, history, states) and the `Integer`s."""

    def write(block: Block, arrays: list[Any], integers: list[Index]) -> None:
        _Kernel(layout, block, arrays, integers).write()

    return native.traced(layout, width, write, arrays=4, integers=len(Integer))


class _Repeated:
    """A parameter that has one value for all patches."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows

    def __getitem__(self, patch: Any) -> Lanes:
        return self.rows[0]


class _Kernel:
    """Writes the code for one layout. It is also the `Habitat` of the equations."""

    def __init__(self, layout: Layout, block: Block, arrays: list[Any], integers: list[Index]) -> None:
        self.layout, self.block, self.integers = layout, block, integers
        self.memory, self.shared = Rows(block, arrays[0]), Rows(block, arrays[1], shared=True)
        self.history, self.states = Rows(block, arrays[2]), Rows(block, arrays[3])
        self.tally, self.debt = self.rows("tally"), self.rows("debt")
        self.state, self.young = self.fields("state", "tangent"), self.fields("young", "young tangent")
        self.phenotypes = [self.phenotype(k) for k in range(layout.phenotypes)]
        # One phenotype in several patches needs no debt: if it underflows everywhere, the run is reported extinct.
        self.may_owe = [
            phenotype.dispersal.kind != "immigration" and (layout.patches == 1 or layout.phenotypes == 2)
            for phenotype in self.phenotypes
        ]

    def rows(self, name: object) -> Rows:
        if name in ("young", "young tangent") and self.layout.patches <= 2:
            return self.block.scratch(self.layout.slots)
        return self.memory.after(self.layout.rows[name].start)

    def fields(self, values: str, tangents: str) -> list[Field]:
        starts = range(0, self.layout.slots, self.layout.patches)
        if self.layout.follows != "tangent":
            return [self.rows(values).after(start) for start in starts]
        return [Dual(self.rows(values).after(start), self.rows(tangents).after(start)) for start in starts]

    def phenotype(self, k: int) -> Phenotype:
        parts = []
        for role, (kind, values) in zip(Phenotype._fields, self.layout.parts[k], strict=True):
            rows = {name: (self.rows((k, role, name)), size) for name, size in values}
            parts.append(Part(kind, {name: row if size > 1 else _Repeated(row) for name, (row, size) in rows.items()}))
        return Phenotype(*parts)

    def write(self) -> None:
        for t in self.block.count(self.integers[Integer.FIRST], self.integers[Integer.STOP]):
            self.census(t)
            equations.generation(self.phenotypes, self, t.number(), self.state, self.young)

    # The habitat

    def patches(self) -> Iterable[Any]:
        return self.block.count(0, self.layout.patches)

    def fitness(self, phenotype: int, formula: str, values: Mapping[str, Number]) -> Number:
        def exp_on_credit(z: Number) -> Number:
            shortfall = floor(_STEEPEST - value_of(z) * LOG2_E)
            loan = where((shortfall > 0.0) & (shortfall < 1e15), shortfall, 0.0)
            self.debt[phenotype] = self.debt[phenotype] + loan
            return exp(z + loan * LN2)

        if not (self.may_owe[phenotype] and self.layout.patches == 1):
            return equations.fitness(formula, values)
        on_credit = FUNCTIONS | {"exp": exp_on_credit, "pow": partial(power, exponential=exp_on_credit)}
        return equations.fitness(formula, values, on_credit)

    def spread(self, phenotype: int, young: Field, settled: Field) -> None:
        if isinstance(young, Dual):
            self.spread(phenotype, young.value, settled.value)
            self.spread(phenotype, young.tangent, settled.tangent)
            return
        directions = self.layout.directions[phenotype]
        stages = [young, *[self.rows("between")] * (len(directions) - 1), settled]
        for axis, (geometry, _, shared) in enumerate(directions):
            name = (phenotype, "weights", axis)
            table = self.shared.after(self.layout.shared[name].start) if shared else self.rows(name)
            reach = self.shared.integer(self.layout.shared[phenotype, "reach", axis].start)
            spread(self.block, geometry, table, reach, stages[axis], stages[axis + 1])

    # The census

    def census(self, t: Index) -> None:
        if self.layout.phenotypes == 2:
            self.arrive(t)
        stored = [self.settle_debt(k) for k in range(self.layout.phenotypes)]
        totals = [
            size * power_of_two(maximum(-self.debt[k], -1023.0)) if self.may_owe[k] else size
            for k, size in enumerate(stored)
        ]
        row, everyone = self.history_row(t), total(totals)
        row[History.TOTAL] = everyone
        if self.layout.follows == "tangent":
            row[History.DOUBLINGS] = self.tally[Tally.DOUBLINGS]
            row[History.NORM] = self.renormalise()
        elif self.layout.follows == "invader":
            # Dividing by the resident, whose long-run growth is nil, removes the noise that the two have in common.
            row[History.NORM], row[History.DOUBLINGS] = stored[1] / maximum(totals[0], 1e-30), -self.debt[1]
        with (
            self.block.only_if(t >= self.integers[Integer.MEASURE_FROM]),
            self.block.only_if(t < self.integers[Integer.MEASURE_STOP]),
        ):
            self.measure(t, everyone)
        with self.block.only_if(self.integers[Integer.RECORD] >= 1):
            size = self.layout.slots + self.layout.phenotypes
            record = self.states.after((t - self.integers[Integer.FIRST]) * size)
            for slot in self.block.count(0, size):
                record[slot] = self.rows("state")[slot]

    def history_row(self, t: Index) -> Rows:
        return self.history.after((t & self.integers[Integer.RING_MASK]) * len(History))

    def summed(self, count: int, term: Any) -> Lanes:
        running = self.block.variable(term(0))
        for index in self.block.count(1, count):
            running.value = running.value + term(index)
        return running.value

    def arrive(self, t: Index) -> None:
        mutant, now = self.rows("state").after(self.layout.patches), t.number() == self.rows("arrives")[0]
        for patch in self.patches():
            mutant[patch] = where(now, self.rows("density")[patch], mutant[patch])

    def settle_debt(self, k: int) -> Lanes:
        """Borrow or repay, so that phenotype k is stored no smaller than 2^RARE. Returns its stored total."""
        field = self.state[k]
        size = self.summed(self.layout.patches, lambda patch: value_of(field[patch]))
        if not self.may_owe[k]:
            return size
        debt, present = self.debt[k], size > 0.0
        loan = where(present, maximum(maximum(RARE - binary_exponent(size), -debt), -1022.0), 0.0)
        self.debt[k] = where(present, debt + loan, 0.0)
        self.tally[Tally.UNDERFLOWED] = where(self.debt[k] > 1022.0 + RARE, 1.0, self.tally[Tally.UNDERFLOWED])
        for patch in self.patches():
            field[patch] = field[patch] * power_of_two(loan)
        return size * power_of_two(loan)

    def renormalise(self) -> Lanes:
        """Scale the tangent by a power of two to a norm in [1, 2), or restart it if it vanished. Returns the norm."""
        tangent, seed = self.rows("tangent"), self.rows("seed")
        norm = self.summed(self.layout.slots, lambda slot: abs(tangent[slot]))
        alive, doublings = (norm > 1e-300) & (norm < 1e300), binary_exponent(norm)
        self.tally[Tally.DOUBLINGS] = self.tally[Tally.DOUBLINGS] + where(alive, doublings, 0.0)
        for slot in self.block.count(0, self.layout.slots):
            tangent[slot] = where(alive, tangent[slot] * power_of_two(-doublings), seed[slot])
        return where(alive, norm, 0.0)

    def measure(self, t: Index, now: Lanes) -> None:
        tally, lag = self.tally, self.integers[Integer.LAG]
        tally[Tally.SUM] += now
        tally[Tally.SQUARES] += now * now
        tally[Tally.LOWEST] = minimum(now, tally[Tally.LOWEST])
        tally[Tally.HIGHEST] = maximum(now, tally[Tally.HIGHEST])
        with self.block.only_if(t >= lag):
            tolerance, min_length, burst = (self.rows("laminar")[row] for row in range(3))
            change, stretch = abs(now - self.history_row(t - lag)[History.TOTAL]), tally[Tally.QUIET]
            quiet = change <= tolerance * now
            ends = (change > tolerance * now) & (stretch >= min_length)
            tally[Tally.QUIET] = where(quiet, stretch + 1.0, 0.0)
            with self.block.only_if(ends.anywhere()):
                finished = where(ends, stretch, 0.0)
                tally[Tally.PHASES] += minimum(finished, 1.0)
                tally[Tally.LAMINAR] += finished
                tally[Tally.LAMINAR_SQUARES] += finished * finished
                tally[Tally.LONGEST] = maximum(finished, tally[Tally.LONGEST])
            tally[Tally.BURSTS] += where(change > burst * now, tally[Tally.PHASES], 0.0)


def fresh_tally() -> list[float]:
    """The tally before the first generation."""
    return [math.inf if row == Tally.LOWEST else 0.0 for row in Tally]
