"""The equations without compilation: on NumPy arrays for analysis, and in arbitrary precision."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import gmpy2
import numpy as np

from metachaos.model import generation as equations
from metachaos.model.generation import Field, Part, Phenotype
from metachaos.model.weights import Weights
from metachaos.tracer.arithmetic import Dual, Number
from metachaos.tracer.precise import Tape


@dataclass(frozen=True)
class System:
    """The map of one generation, for many runs at once.

    Parameters are arrays [patches or 1, runs or 1]. A state is an array [slots, runs]: the resident's patches,
    then the mutant's.
    """

    patches: int
    phenotypes: list[Phenotype]
    weights: list[list[Weights]]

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

    def precise_orbit(self, start: Iterable[float], arrival: Part, digits: int) -> Iterator[list[Any]]:
        """The states of the first run from generation 0 on, computed with this many decimal digits."""
        tape = Tape(digits)
        phenotypes = self._with_values(lambda value: [tape.constant(entry) for entry in value[:, 0]])
        densities = [tape.rounded(density) for density in start]
        time, before = tape.variable(), [tape.variable() for _ in densities]
        state, young = ([before[rows] for rows in self._rows()] for _ in range(2))
        equations.generation(phenotypes, _Interpreted(self, range(self.patches)), time, state, young)
        after = [density for field in state for density in field]

        arrives = int(arrival.values["arrives"][0, 0]) if arrival.values else None
        for t in itertools.count():
            if t == arrives:
                densities[self.patches :] = map(tape.rounded, np.resize(arrival.values["density"], self.patches))
            yield densities
            tape.repeat([time, *before], [tape.rounded(t), *densities])
            densities = [density.value for density in after]

    def log_slopes(self, state: np.ndarray, slot: int, t: int) -> np.ndarray:
        """The signs and logarithms of one column of the first run's Jacobian, however far it is beyond floats."""
        tape = Tape(20)
        precise = self._with_values(lambda value: [tape.constant(entry) for entry in value[:, 0]])
        plain = self._with_values(np.asarray)  # noise is drawn in floats
        phenotypes = [mine._replace(noise=other.noise) for mine, other in zip(precise, plain, strict=True)]
        seeded = Dual(*([tape.constant(x) for x in numbers] for numbers in (state, np.eye(len(state))[slot])))
        fields, young = ([seeded[rows] for rows in self._rows()] for _ in range(2))
        equations.generation(phenotypes, _Interpreted(self, range(self.patches)), float(t), fields, young)
        slopes = [tape.record(gmpy2.mpfr, slope).value for field in fields for slope in field.tangent]
        return np.array([(gmpy2.sign(slope), gmpy2.log(abs(slope))) for slope in slopes], float).T

    def _rows(self) -> list[slice]:
        return [slice(k * self.patches, (k + 1) * self.patches) for k in range(len(self.phenotypes))]

    def _with_values(self, convert: Any) -> list[Phenotype]:
        def converted(part: Part) -> Part:
            values = {name: np.broadcast_to(v, (self.patches, v.shape[1])) for name, v in part.values.items()}
            return Part(part.kind, {name: convert(value) for name, value in values.items()})

        return [Phenotype(*map(converted, phenotype)) for phenotype in self.phenotypes]

    def _advanced(self, state: Any, t: float | np.ndarray) -> Any:
        with np.errstate(all="ignore"):
            young = state * 1.0
            fields = ([array[rows] for rows in self._rows()] for array in (state, young))
            habitat = _Interpreted(self, [slice(None)])
            equations.generation(self._with_values(np.asarray), habitat, np.asarray(t, float)[()], *fields)
        return state


@dataclass(frozen=True)
class _Interpreted:
    system: System
    indices: Iterable[Any]

    def patches(self) -> Iterable[Any]:
        return self.indices

    def fitness(self, phenotype: int, formula: str, values: Mapping[str, Number]) -> Number:
        return equations.fitness(formula, values)

    def spread(self, phenotype: int, young: Field, settled: Field) -> None:
        if isinstance(young, Dual):
            self.spread(phenotype, young.value, settled.value)
            self.spread(phenotype, young.tangent, settled.tangent)
            return
        field = np.reshape(young, (self.system.patches, -1))
        for weights in self.system.weights[phenotype]:
            geometry, matrix = weights.geometry, weights.matrix()
            patch = geometry.patch(*np.indices((geometry.lines, geometry.length)))
            moved = np.empty_like(field)
            moved[patch] = equations.total(matrix[:, j] * field[patch[:, j, None]] for j in range(geometry.length))
            field = moved
        settled[:] = field.reshape(np.shape(young))
