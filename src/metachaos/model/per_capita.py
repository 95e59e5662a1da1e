"""Local dynamics as the growth per capita of one density, also where that is so low that terms cancel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, cast

import numpy as np

from metachaos.model.dynamics import Dynamics, Functions, Surroundings
from metachaos.model.formulas import Formulas
from metachaos.model.state import State
from metachaos.reading.expression import CHANCE, evaluate, names, parse
from metachaos.tracer.arithmetic import FUNCTIONS, product, where
from metachaos.tracer.number import Number, Same
from metachaos.tracer.offset import OFFSET_FUNCTIONS, Offset

DENSITY = "N"
#: Too small to change a density, but it keeps a formula with log(N) or 1 / N finite in an empty patch.
TRACE = 1e-130


@dataclass(frozen=True)
class PerCapita(Dynamics):
    """The offspring are N w(N).

    See Doebeli 1994, eq 2; Doebeli 1994, eq 3; Doebeli 1995, eq 1; Doebeli & Ruxton 1997, eq 3.
    """

    formula: str  # of the fitness w

    is_proportional = True

    @property
    def formulas(self) -> Formulas:
        return _formulas(self.formula)

    def state(self, patches: int, phenotypes: int) -> State:
        return State(patches, phenotypes, (DENSITY,))

    def offspring(self, adults: Sequence[Number], surroundings: Surroundings) -> list[Number]:
        (own,), (crowd,) = adults, surroundings.crowd
        values: dict[str, Any] = {**surroundings.values, DENSITY: crowd + TRACE, CHANCE: surroundings.chance(0)}
        w = fitness(self.formula, values, surroundings.factors)
        return [product(own, surroundings.modified(0, w))]


@lru_cache(maxsize=256)
def _formulas(formula: str) -> Formulas:
    return Formulas(((DENSITY, formula),), per_capita=True)


def fitness(formula: str, values: Mapping[str, Same], outermost: Functions | None = None) -> Same:
    """The per-capita fitness w(N), with N among the values."""
    plain = evaluate(parse(formula), values, FUNCTIONS, outermost)
    if not _can_cancel(formula):
        return plain
    careful = _from_zero(formula, values)
    return cast(Same, where(careful.cancelled, careful.whole, plain))


def _from_zero(formula: str, values: Mapping[str, Number]) -> Offset:
    """The formula's value at N = 0, and apart from that what N adds."""
    return Offset.of(evaluate(parse(formula), {**values, DENSITY: Offset(0.0, values[DENSITY])}, OFFSET_FUNCTIONS))


@cache
def _can_cancel(formula: str) -> bool:
    """Whether terms cancel as N goes to 0 whatever the parameters are, as those of 1 - exp(-a N) do."""
    if not any(sign in formula for sign in "-+"):
        return False
    parameters = sorted(names(parse(formula)) - {DENSITY})
    unrelated = {name: np.float64(0.6180339887 + 0.1414213562 * index) for index, name in enumerate(parameters)}
    values: dict[str, Any] = {**unrelated, DENSITY: np.float64(1e-30), CHANCE: lambda *draw: np.float64(0.7071067812)}
    with np.errstate(all="ignore"):
        return bool(_from_zero(formula, values).cancelled)
