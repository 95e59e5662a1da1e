"""One generation of any model: control, then growth, then dispersal. Each stage takes its equation from a kind.

The same lines are compiled for simulation, differentiated for Lyapunov exponents, and run on NumPy arrays and in
arbitrary precision.
"""

import math
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Protocol

from metachaos.model.bound import Field, total
from metachaos.model.dynamics import Functions, Surroundings
from metachaos.model.formulas import TIME
from metachaos.model.stages import Stages
from metachaos.model.state import State
from metachaos.tracer.arithmetic import Dual, value_of, where
from metachaos.tracer.number import Condition, Number


class Habitat(Protocol):
    """What differs between compiled and interpreted runs."""

    def patches(self) -> Iterable[object]:
        """The indices to loop over."""

    def factors(self, phenotype: int) -> Functions | None:
        """Any functions that keep a phenotype's growth from underflowing. See `Surroundings`."""

    def spread(self, field: int, young: Field, settled: Field) -> None:
        """Multiply by a field's dispersal matrix."""

    def note_negative(self, negative: Condition) -> None:
        """Hear that some offspring may be negative."""


class Generation:
    """The step from generation t to t + 1. It changes `fields` in place, and `young` is room for the offspring."""

    def __init__(
        self, stages: Stages, state: State, habitat: Habitat, t: Number, fields: Sequence[Field], young: Sequence[Field]
    ) -> None:
        self.stages, self.state, self.habitat, self.t = stages, state, habitat, t
        self.fields, self.young = fields, young
        self.controls, self.dispersals = list(stages.control), list(stages.dispersal)

    def advance(self) -> None:
        """Take the step."""
        for field, control in enumerate(self.controls):
            prepared = control.equation.prepare(control, self.dispersals[field], self.t, self._patch_total)
            self.controls[field], self.dispersals[field] = prepared
        for patch in self.dispersals[0].equation.turns(self.habitat.patches()):
            for field, born in enumerate(self._offspring(patch)):
                self.dispersals[field].equation.nursery(self.young[field], self.fields[field])[patch] = born
        for field, dispersal in enumerate(self.dispersals):
            spread = partial(self.habitat.spread, field)
            dispersal.equation.move(self.young[field], self.fields[field], dispersal.values, spread)

    def _patch_total(self, patch: int) -> Number:
        return total(field[patch] for field in self.fields)

    def _offspring(self, patch: object) -> list[Number]:
        """The offspring of each field in one patch, after any movement to and from the outside."""
        adults = [
            control.equation.adults(field[patch], control.at(patch))
            for control, field in zip(self.controls, self.fields, strict=True)
        ]
        crowd = [self._crowd(variable, patch, adults) for variable in range(len(self.state.variables))]
        offspring = []
        for phenotype, growth in enumerate(self.stages.growth):
            own = self.state.fields_of(phenotype)
            born = growth.equation.offspring([adults[field] for field in own], self._around(phenotype, patch, crowd))
            for variable, field in enumerate(own):
                control, dispersal = self.controls[field], self.dispersals[field]
                share = self._share(field, variable, adults)
                young = self._checked(born[variable])
                young = control.equation.offspring(young, share, crowd[variable], control.at(patch))
                offspring.append(dispersal.equation.remaining(young, share, dispersal.at(patch)))
        return offspring

    def _rivals(self, variable: int) -> range:
        """The fields of one variable, by phenotype."""
        return range(variable, self.state.fields, len(self.state.variables))

    def _crowd(self, variable: int, patch: object, adults: list[Number]) -> Number:
        """Phenotypes all feel the total density (Doebeli 1993, Fig 1; Doebeli 1994, eq 5)."""
        present = [adults[field] for field in self._rivals(variable)]
        for field in self._rivals(variable):
            dispersal = self.dispersals[field]
            present += dispersal.equation.visitors(self.young[field], dispersal.values, patch)
        return total(present)

    def _share(self, field: int, variable: int, adults: list[Number]) -> Number:
        """A phenotype's share of the adults."""
        if self.state.phenotypes == 1:
            return 1.0
        present = total(adults[rival] for rival in self._rivals(variable))
        return adults[field] / where(value_of(present) <= 0.0, 1.0, present)

    def _around(self, phenotype: int, patch: object, crowd: list[Number]) -> Surroundings:
        def modified(variable: int, growth: Number) -> Number:
            control = self.controls[self.state.fields_of(phenotype)[variable]]
            growth = control.equation.fitness(growth, crowd[variable], control.at(patch), control.variant)
            if self.stages.noise:
                noise = self.stages.noise[variable]
                growth = noise.equation.disturbed(growth, self.t, noise.at(patch))
            return growth

        draws = self.stages.draws[phenotype]
        return Surroundings(
            values={TIME: self.t, **self.stages.growth[phenotype].at(patch)},
            crowd=crowd,
            chance=partial(draws.equation, draws.at(patch), self.t, phenotype),
            modified=modified,
            factors=self.habitat.factors(phenotype),
        )

    def _checked(self, young: Number) -> Number:
        """A density that may not be negative becomes NaN if it is, which marks the run as diverged."""
        if self.state.signed:
            return young
        negative = value_of(young) < 0.0
        self.habitat.note_negative(negative)
        if isinstance(young, Dual):
            return Dual(where(negative, math.nan, young.value), young.tangent)
        return where(negative, math.nan, young)
