"""Local dynamics as the next value of each of several variables."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from metachaos.model.bound import Values
from metachaos.model.cancelling import CarefulFormulas
from metachaos.model.dynamics import Dynamics, Surroundings
from metachaos.model.formulas import Formulas, Named
from metachaos.model.state import State
from metachaos.reading.expression import evaluate, parse
from metachaos.tracer.arithmetic import FUNCTIONS
from metachaos.tracer.number import Number


@dataclass(frozen=True)
class NextValues(Dynamics):
    """A formula for each variable, in the order of the state, with the named parts that they use."""

    next: Named
    let: Named  # in alphabetical order, so that the order in a file moves no draw
    counted: str | None  # the formula of the total
    signed: bool

    is_proportional = False

    @cached_property
    def formulas(self) -> Formulas:
        return Formulas(self.next, self.let, self.counted)

    def state(self, patches: int, phenotypes: int) -> State:
        return State(patches, phenotypes, self.formulas.variables, variables_are_named=True, signed=self.signed)

    @cached_property
    def _recipe(self) -> CarefulFormulas:
        return CarefulFormulas(self.formulas)

    def offspring(self, adults: Sequence[Number], surroundings: Surroundings) -> list[Number]:
        known = dict(surroundings.values)
        for name, density in zip(self.formulas.variables, adults, strict=True):
            known[name] = density * 1.0  # a copy, since a formula may be just this name, and the state changes
        values = self._recipe.next_values(known, surroundings)
        return [surroundings.modified(variable, value) for variable, value in enumerate(values)]

    @property
    def has_own_total(self) -> bool:
        return self.counted is not None

    def total(self, densities: Sequence[Number], values: Values) -> Number:
        if self.counted is None:
            return super().total(densities, values)
        known = {**values, **dict(zip(self.formulas.variables, densities, strict=True))}
        for name in self.formulas.parts_of([self.counted]):
            known[name] = evaluate(parse(self.formulas.parts[name]), known, FUNCTIONS)
        return evaluate(parse(self.counted), known, FUNCTIONS)
