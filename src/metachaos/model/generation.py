"""One generation: forcing, then growth, then dispersal. Each stage takes its equation from the model's kinds.

The same lines are compiled for simulation, differentiated for Lyapunov exponents, and run on NumPy arrays and in
arbitrary precision.
"""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, Protocol

from metachaos.model.dispersal import Between, Local
from metachaos.model.draws import Chance
from metachaos.model.equations import TIME, Equations
from metachaos.model.fitness import TRACE
from metachaos.model.noise import Noise
from metachaos.model.part import Field, Phenotype, Values, total
from metachaos.reading.expression import CHANCE
from metachaos.tracer.arithmetic import Dual, product, value_of, where
from metachaos.tracer.number import Condition, Number


class Habitat(Protocol):
    """What differs between compiled and interpreted runs."""

    def patches(self) -> Iterable[object]:
        """The indices to loop over."""

    def fitness(self, phenotype: int, formula: str, values: Values) -> Number:
        """The value of a growth formula."""

    def spread(self, phenotype: int, young: Field, settled: Field) -> None:
        """Multiply by the phenotype's dispersal matrix."""

    def note_negative(self, negative: Condition) -> None:
        """Hear that some offspring may be negative."""


class Generation:
    """The step from generation t to t + 1. It changes `state` in place, and `young` is room for the offspring."""

    def __init__(
        self,
        phenotypes: Sequence[Phenotype],
        habitat: Habitat,
        t: Number,
        state: Sequence[Field],
        young: Sequence[Field],
    ) -> None:
        self.habitat, self.t, self.state, self.young = habitat, t, state, young
        self.phenotypes = [phenotype.control.kind.prepare(phenotype, t, state) for phenotype in phenotypes]

    def advance(self) -> None:
        """Take the step, in the order that the dispersal sets."""
        self.phenotypes[0].dispersal.kind.advance(self)

    def grow_and_move(self) -> None:
        """The usual order: all patches grow, and then all offspring move."""
        kinds = [phenotype.dispersal.kind for phenotype in self.phenotypes]
        for patch in self.habitat.patches():
            for k, born in enumerate(self.offspring(patch)):
                destination = self.young if issubclass(kinds[k], Between) else self.state
                destination[k][patch] = born
        for k, kind in enumerate(kinds):
            if issubclass(kind, Between):
                kind.move(self, k)

    def offspring(self, patch: object, visitors: Sequence[Number] = ()) -> list[Number]:
        """Of each field in a patch. Phenotypes all feel the total density (Doebeli 1993, Fig 1; Doebeli 1994, eq 5)."""
        if isinstance(law := self.phenotypes[0].growth.kind, Equations):
            return self._next_values(law, patch)
        adults = [
            phenotype.control.kind.adults(field[patch], phenotype.control.at(patch))
            for phenotype, field in zip(self.phenotypes, self.state, strict=True)
        ]
        N = total([*adults, *visitors])
        return [self._reproduce(k, patch, adults, N) for k in range(len(adults))]

    def _next_values(self, equations: Equations, patch: object) -> list[Number]:
        """The variables of one patch after growth, and after any movement to and from the outside."""
        growth, _, _, noise = self.phenotypes[0]
        # Each is a copy, because a formula that is just a name must not see the state change under it.
        old = {name: field[patch] * 1.0 for name, field in zip(equations.variables, self.state, strict=True)}
        values = equations.step({TIME: self.t, **growth.at(patch), **old}, partial(Chance, noise.at(patch), self.t))
        if not equations.signed:
            values = [self._unless_negative(value) for value in values]
        return [self._remaining(k, patch, value, 1.0) for k, value in enumerate(values)]

    def _reproduce(self, k: int, patch: object, adults: list[Number], N: Number) -> Number:
        """The offspring of phenotype k in one patch, after any movement to and from the outside.

        They are N w(N) (Doebeli 1994, eq 2; Doebeli 1994, eq 3; Doebeli 1995, eq 1; Doebeli & Ruxton 1997, eq 3).
        """
        growth, _, control, noise = self.phenotypes[k]
        moment: dict[str, Any] = {TIME: self.t, CHANCE: Chance(noise.at(patch), self.t, phenotype=k)}
        w = self.habitat.fitness(k, str(growth.kind), {**moment, "N": N + TRACE, **growth.at(patch)})
        w = control.kind.fitness(w, N, control.at(patch), control.variant)
        if noise.kind:
            w = Noise.fitness(w, self.t, noise.at(patch))
        young = self._unless_negative(product(adults[k], w))

        present = total(adults)
        share = 1.0 if len(adults) == 1 else adults[k] / where(value_of(present) <= 0.0, 1.0, present)
        return self._remaining(k, patch, control.kind.offspring(young, share, N, control.at(patch)), share)

    def _unless_negative(self, young: Number) -> Number:
        """A negative density becomes NaN, which marks the run as diverged."""
        negative = value_of(young) < 0.0
        self.habitat.note_negative(negative)
        if isinstance(young, Dual):
            return Dual(where(negative, math.nan, young.value), young.tangent)
        return where(negative, math.nan, young)

    def _remaining(self, k: int, patch: object, young: Number, share: Number) -> Number:
        dispersal = self.phenotypes[k].dispersal
        if issubclass(dispersal.kind, Local):
            return dispersal.kind.remaining(young, share, dispersal.at(patch))
        return young
