"""A system's map in arbitrary precision, for its first run."""

import itertools
from collections.abc import Iterator
from typing import Any

import gmpy2
import numpy as np

from metachaos.model.stages import Address, Stages
from metachaos.model.system import System
from metachaos.scenario.problem import Problem
from metachaos.tracer.arithmetic import Dual, tangent_of
from metachaos.tracer.precise import Tape


def precise_orbit(problem: Problem, digits: int) -> Iterator[list[gmpy2.mpfr]]:
    """The states from generation 0 on, computed with this many decimal digits."""
    system, arrival, tape = problem.system, problem.arrival, Tape(digits)
    stages = _on_tape(system, tape)
    densities = [tape.rounded(density) for density in problem.initial[:, 0]]
    time, before = tape.variable(), [tape.variable() for _ in densities]
    fields = system.interpret(stages, range(system.patches), time, before, room=before)
    after = [tape.number(field[patch]) for field in fields for patch in range(system.patches)]

    for t in itertools.count():
        if arrival and t == arrival.generation[0, 0]:
            densities[system.state.mutant_slots] = map(tape.rounded, np.resize(arrival.density, system.patches))
        yield densities
        tape.repeat([time, *before], [tape.rounded(t), *densities])
        densities = [density.value for density in after]


def log_slopes(system: System, state: np.ndarray, slot: int, t: int) -> np.ndarray:
    """The signs and logarithms of one column of the Jacobian, however far it is beyond floats."""
    tape = Tape(20)
    direction = np.eye(len(state))[slot]
    seeded = Dual([tape.constant(value) for value in state], [tape.constant(value) for value in direction])
    fields = system.interpret(_on_tape(system, tape), range(system.patches), float(t), seeded, room=seeded)
    tangents: list[Any] = [tangent_of(field[patch]) for field in fields for patch in range(system.patches)]
    slopes = [tape.record(gmpy2.mpfr, tangent).value for tangent in tangents]
    return np.array([(gmpy2.sign(slope), gmpy2.log(abs(slope))) for slope in slopes], float).T


def _on_tape(system: System, tape: Tape) -> Stages:
    def convert(place: Address, value: np.ndarray) -> object:
        if place.stage in ("noise", "draws"):  # random numbers are drawn in floats
            return value
        return [tape.constant(entry) for entry in value[:, 0]]

    return system.by_patch(convert)
