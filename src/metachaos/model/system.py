"""The equations without compilation: on NumPy arrays for analysis, and in arbitrary precision."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from metachaos.model.equations import TIME, Equations, equations_of
from metachaos.model.fitness import fitness
from metachaos.model.generation import Generation
from metachaos.model.part import Field, Part, Phenotype, Values
from metachaos.model.state import State
from metachaos.model.weights import Weights
from metachaos.tracer.arithmetic import Dual
from metachaos.tracer.number import Condition, Number

if TYPE_CHECKING:
    from gmpy2 import mpfr


class Arrival(NamedTuple):
    """When the mutant appears, and at which density in each patch."""

    generation: np.ndarray
    density: np.ndarray


@dataclass(frozen=True)
class System:
    """The map of one generation, for many runs at once.

    Parameters are arrays [patches or 1, runs or 1]. A state is an array [slots, runs].
    """

    patches: int
    phenotypes: list[Phenotype]
    weights: list[list[Weights]]

    @property
    def state(self) -> State:
        """The layout of its states."""
        if isinstance(law := self.phenotypes[0].growth.kind, Equations):
            return State(self.patches, 1, law.variables, law.signed)
        return State(self.patches, len(self.phenotypes))

    @property
    def has_kinks(self) -> bool:
        """Whether a slope can jump."""
        moves = any(dispersal.kind.has_kinks or control.kind.has_kinks for _, dispersal, control, _ in self.phenotypes)
        return moves or any(equations.has_kinks for equations, _ in self._laws())

    @property
    def has_steps(self) -> bool:
        """Whether the state is rounded or counted, so that there is no slope."""
        return any(equations.has_steps for equations, _ in self._laws())

    @property
    def has_draws(self) -> bool:
        """Whether a formula has a random draw."""
        return any(equations.has_draws for equations, _ in self._laws())

    @property
    def has_time(self) -> bool:
        """Whether a formula depends on the generation."""
        return any(equations.has_time(parameters) for equations, parameters in self._laws())

    @property
    def is_random(self) -> np.ndarray:
        """Whether noise or a draw matters, in each run or in all."""
        noise = self.phenotypes[0].noise
        random = noise.values["sigma"][0] > 0 if noise.kind else np.array(False)
        for equations, parameters in self._laws():
            if equations.has_draws:
                random = random | equations.is_random(parameters)
        return random

    def _laws(self) -> list[tuple[Equations, Mapping[str, np.ndarray]]]:
        return [(equations_of(growth.kind), growth.values) for growth, *_ in self.phenotypes[: self.state.phenotypes]]

    def totals(self, states: np.ndarray, t: float | np.ndarray = 0) -> np.ndarray:
        """The total of each of some states."""
        growth = self.phenotypes[0].growth
        if not isinstance(growth.kind, Equations) or growth.kind.total is None:
            return states.sum(axis=0)
        fields = self.state.split(states)
        with np.errstate(all="ignore"):
            values = {TIME: t, **growth.values, **dict(zip(self.state.names, fields, strict=True))}
            return np.broadcast_to(np.asarray(growth.kind.total_of(values)), fields.shape[1:]).sum(axis=0)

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

    def precise_orbit(self, start: Iterable[float], arrival: Arrival | None, digits: int) -> Iterator[list["mpfr"]]:
        """The states of the first run from generation 0 on, computed with this many decimal digits."""
        from metachaos.tracer.precise import Tape

        tape = Tape(digits)
        phenotypes = self._with_values(lambda value: [tape.constant(entry) for entry in value[:, 0]])
        densities = [tape.rounded(density) for density in start]
        time, before = tape.variable(), [tape.variable() for _ in densities]
        state, young = ([before[rows] for rows in self._rows()] for _ in range(2))
        Generation(phenotypes, _Interpreted(self, range(self.patches)), time, state, young).advance()
        after = [tape.number(density) for field in state for density in field]

        for t in itertools.count():
            if arrival and t == arrival.generation[0, 0]:
                densities[self.state.slots_of(1)] = map(tape.rounded, np.resize(arrival.density, self.patches))
            yield densities
            tape.repeat([time, *before], [tape.rounded(t), *densities])
            densities = [density.value for density in after]

    def log_slopes(self, state: np.ndarray, slot: int, t: int) -> np.ndarray:
        """The signs and logarithms of one column of the first run's Jacobian, however far it is beyond floats."""
        import gmpy2

        from metachaos.tracer.precise import Tape

        tape = Tape(20)
        precise = self._with_values(lambda value: [tape.constant(entry) for entry in value[:, 0]])
        plain = self._with_values(np.asarray)  # noise is drawn in floats
        phenotypes = [mine._replace(noise=other.noise) for mine, other in zip(precise, plain, strict=True)]
        seeded = Dual(*([tape.constant(x) for x in numbers] for numbers in (state, np.eye(len(state))[slot])))
        fields, young = ([seeded[rows] for rows in self._rows()] for _ in range(2))
        Generation(phenotypes, _Interpreted(self, range(self.patches)), float(t), fields, young).advance()
        slopes = [tape.record(gmpy2.mpfr, slope).value for field in fields for slope in field.tangent]
        return np.array([(gmpy2.sign(slope), gmpy2.log(abs(slope))) for slope in slopes], float).T

    def _rows(self) -> list[slice]:
        return [self.state.slots_of(k) for k in range(len(self.phenotypes))]

    def _with_values(self, convert: Callable[[np.ndarray], object]) -> list[Phenotype]:
        def converted(part: Part[Any]) -> Part[Any]:
            values = {name: np.broadcast_to(v, (self.patches, v.shape[1])) for name, v in part.values.items()}
            return part._replace(values={name: convert(value) for name, value in values.items()})

        return [Phenotype(*map(converted, phenotype)) for phenotype in self.phenotypes]

    def _advanced(self, state: Any, t: float | np.ndarray) -> Any:
        with np.errstate(all="ignore"):
            young = state * 1.0
            fields = ([array[rows] for rows in self._rows()] for array in (state, young))
            habitat = _Interpreted(self, [slice(None)])
            Generation(self._with_values(np.asarray), habitat, np.asarray(t, float)[()], *fields).advance()
        return state


@dataclass(frozen=True)
class _Interpreted:
    system: System
    indices: Iterable[object]

    def patches(self) -> Iterable[object]:
        return self.indices

    def fitness(self, phenotype: int, formula: str, values: Values) -> Number:
        return fitness(formula, values)

    def spread(self, phenotype: int, young: Field, settled: Field) -> None:
        if isinstance(young, Dual) and isinstance(settled, Dual):
            self.spread(phenotype, young.value, settled.value)
            self.spread(phenotype, young.tangent, settled.tangent)
            return
        field = np.asarray(young).reshape(self.system.patches, -1)
        for weights in self.system.weights[phenotype]:
            field = weights.times(field)
        settled[:] = field.reshape(np.asarray(young).shape)

    def note_negative(self, negative: Condition) -> None:
        pass
