"""The map of one generation without compilation, on NumPy arrays."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from metachaos.model.bound import Bound, Field
from metachaos.model.control import UNCONTROLLED
from metachaos.model.dispersal import STAYING, Dispersal
from metachaos.model.draws import NO_DRAWS
from metachaos.model.dynamics import Dynamics
from metachaos.model.formulas import TIME, Formulas
from metachaos.model.generation import Generation
from metachaos.model.randomness import AtTheMean, draws_matter
from metachaos.model.stages import Address, Stages
from metachaos.model.state import RESIDENT, State
from metachaos.model.weights import Weights
from metachaos.tracer.arithmetic import Dual
from metachaos.tracer.number import Condition, Number


@dataclass(frozen=True)
class System:
    """The map of one generation, for many runs at once.

    Parameters are arrays [patches or 1, runs or 1]. A state is an array [slots, runs].
    """

    patches: int
    stages: Stages
    weights: tuple[list[Weights], ...]  # by field: the factors of its dispersal matrix

    @classmethod
    def free(
        cls, patches: int, growth: Bound[Dynamics], dispersal: Bound[type[Dispersal]], weights: list[Weights]
    ) -> "System":
        """One density that grows and disperses, without control or chance."""
        return cls(patches, Stages((UNCONTROLLED,), (growth,), (NO_DRAWS,), (), (dispersal,)), (weights,))

    def free_resident(self) -> "System":
        """That of the resident's first variable."""
        return System.free(self.patches, self.growth, self.dispersal, self.weights[RESIDENT])

    def of_runs(self, runs: np.ndarray) -> "System":
        """The map of some of the runs."""
        weights = tuple([one._replace(table=of_runs(one.table, runs)) for one in factors] for factors in self.weights)
        return replace(self, stages=self.stages.converted(lambda _, value: of_runs(value, runs)), weights=weights)

    def without_chance(self) -> "System":
        """The skeleton: the same map without noise, and with each draw at its mean."""
        draws = tuple(Bound(AtTheMean, {}) for _ in self.stages.draws)
        return replace(self, stages=self.stages._replace(draws=draws, noise=()))

    @property
    def growth(self) -> Bound[Dynamics]:
        """The resident's growth."""
        return self.stages.growth[RESIDENT]

    @property
    def dispersal(self) -> Bound[type[Dispersal]]:
        """The dispersal of the resident's first variable."""
        return self.stages.dispersal[RESIDENT]

    @cached_property
    def state(self) -> State:
        """The layout of its states."""
        return self.growth.equation.state(self.patches, len(self.stages.growth))

    # What can be told from its equations

    @property
    def _formulas(self) -> list[Formulas]:
        return [growth.equation.formulas for growth in self.stages.growth]

    @property
    def has_kinks(self) -> bool:
        """Whether a slope can jump."""
        controls = any(control.equation.has_kinks for control in self.stages.control)
        dispersals = any(dispersal.equation.has_kinks for dispersal in self.stages.dispersal)
        return controls or dispersals or any(formulas.has_kinks for formulas in self._formulas)

    @property
    def is_closed(self) -> bool:
        """Whether nothing but growth changes a density."""
        is_free = all(control.equation is UNCONTROLLED.equation for control in self.stages.control)
        return is_free and all(dispersal.equation is STAYING.equation for dispersal in self.stages.dispersal)

    @property
    def has_steps(self) -> bool:
        """Whether the state is rounded or counted in such a way that there is no slope."""
        return any(formulas.has_steps for formulas in self._formulas)

    @property
    def has_counts(self) -> bool:
        """Whether a formula draws whole numbers."""
        return any(formulas.has_counts for formulas in self._formulas)

    @property
    def has_draws(self) -> bool:
        """Whether a formula has a random draw."""
        return any(formulas.has_draws for formulas in self._formulas)

    @property
    def has_time(self) -> bool:
        """Whether a formula depends on the generation, through t or a series."""
        return any(growth.series or growth.equation.formulas.has_time(growth.values) for growth in self.stages.growth)

    @property
    def series_periods(self) -> list[int]:
        """Those of the series that repeat."""
        return [len(one.entries) for growth in self.stages.growth for _, one in growth.series if one.repeats]

    @property
    def is_random(self) -> np.ndarray:
        """Whether noise or a draw matters, in each run or in all."""
        random = np.array(False)
        for noise in self.stages.noise:
            random = random | (noise.values["sigma"][0] > 0)
        for growth in self.stages.growth:
            if growth.equation.formulas.has_draws:
                random = random | draws_matter(growth.equation.formulas, growth.values)
        return random

    # The map

    def patch_totals(self, states: np.ndarray, t: float | np.ndarray = 0) -> np.ndarray:
        """The total in each patch of some states, as [patch, state]."""
        fields = self.state.split(states)
        with np.errstate(all="ignore"):
            driven = {name: series.at(t) for name, series in self.growth.series}
            totals = self.growth.equation.total(list(fields), {TIME: t, **self.growth.values, **driven})
        return np.broadcast_to(np.asarray(totals), fields.shape[1:])

    def totals(self, states: np.ndarray, t: float | np.ndarray = 0) -> np.ndarray:
        """The total of each of some states."""
        return (self.patch_totals(states, t) if self.growth.equation.has_own_total else states).sum(axis=0)

    def step(self, state: np.ndarray, t: float | np.ndarray = 0) -> np.ndarray:
        """The state one generation after generation t."""
        return self._advanced(np.array(state, float).reshape(len(state), -1), t).reshape(np.shape(state))

    def stretch(self, state: np.ndarray, direction: np.ndarray, t: float | np.ndarray = 0) -> Dual:
        """The next state, with the Jacobian times a direction as its tangent."""
        state, direction = np.broadcast_arrays(state, direction)
        return self._advanced(Dual(np.array(state, float), np.array(direction, float)), t)

    def jacobian(self, state: np.ndarray, t: float | np.ndarray = 0) -> np.ndarray:
        """The Jacobian, as [runs, slots, slots]."""
        columns = [self.stretch(state, axis[:, None], t).tangent for axis in np.eye(len(state))]
        return np.transpose(columns, (2, 1, 0))

    def by_patch(self, convert: Callable[[Address, np.ndarray], object]) -> Stages:
        """The equations, with what a function makes of each parameter once that has a row for every patch."""
        shape = (self.patches, 1)
        return self.stages.converted(
            lambda place, value: convert(place, np.broadcast_to(value, np.broadcast_shapes(value.shape, shape)))
        )

    def interpret(self, stages: Stages, patches: Iterable[object], t: Number, state: Any, room: Any) -> list[Any]:
        """The fields after one generation of a state [slot] of any kind of number. `room` is like that state."""
        fields = [state[self.state.slots_of(field)] for field in range(self.state.fields)]
        young = [room[self.state.slots_of(field)] for field in range(self.state.fields)]
        stages = stages._replace(growth=tuple(growth.in_generation(t) for growth in stages.growth))
        Generation(stages, self.state, _Interpreted(self, patches), t, fields, young).advance()
        return fields

    @cached_property
    def _on_arrays(self) -> Stages:
        return self.by_patch(lambda _, value: value)

    def _advanced(self, state: Any, t: float | np.ndarray) -> Any:
        with np.errstate(all="ignore"):  # the fields are views, so the state changes with them
            self.interpret(self._on_arrays, [slice(None)], np.asarray(t, float)[()], state, room=state * 1.0)
        return state


def of_runs(values: np.ndarray, runs: np.ndarray) -> np.ndarray:
    """Some runs' columns of an array [rows, runs or 1]."""
    return values if values.shape[1] == 1 else values[:, runs]


@dataclass(frozen=True)
class _Interpreted:
    """The `Habitat` of a system that is not compiled."""

    system: System
    indices: Iterable[object]

    def patches(self) -> Iterable[object]:
        return self.indices

    def factors(self, phenotype: int) -> None:
        return None

    def spread(self, field: int, young: Field, settled: Field) -> None:
        if isinstance(young, Dual) and isinstance(settled, Dual):
            self.spread(field, young.value, settled.value)
            self.spread(field, young.tangent, settled.tangent)
            return
        moved = np.asarray(young).reshape(self.system.patches, -1)
        for weights in self.system.weights[field]:
            moved = weights.times(moved)
        settled[:] = moved.reshape(np.asarray(young).shape)

    def note_negative(self, negative: Condition) -> None:
        pass
