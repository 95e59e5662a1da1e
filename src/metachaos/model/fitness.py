"""The value of a growth formula, also at densities so low that its terms cancel."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, cast

import numpy as np

from metachaos.reading.expression import CHANCE, evaluate, names, parse
from metachaos.tracer.arithmetic import FUNCTIONS, where
from metachaos.tracer.number import Number, Same
from metachaos.tracer.offset import OFFSET_FUNCTIONS, Offset

#: Too small to change a density, but it keeps a formula with log(N) or 1 / N finite in an empty patch.
TRACE = 1e-130


def fitness(
    formula: str, values: Mapping[str, Same], outermost: Mapping[str, Callable[..., Number]] | None = None
) -> Same:
    """The per-capita fitness w(N), with N among the values."""
    plain = evaluate(parse(formula), values, FUNCTIONS, outermost)
    if not _can_cancel(formula):
        return plain
    careful = _from_zero(formula, values)
    return cast(Same, where(careful.cancelled, careful.whole, plain))


def _from_zero(formula: str, values: Mapping[str, Number]) -> Offset:
    """The formula's value at N = 0, and apart from that what N adds."""
    return Offset.of(evaluate(parse(formula), {**values, "N": Offset(0.0, values["N"])}, OFFSET_FUNCTIONS))


@cache
def _can_cancel(formula: str) -> bool:
    """Whether terms cancel as N goes to 0 whatever the parameters are, as those of 1 - exp(-a N) do."""
    if not any(sign in formula for sign in "-+"):
        return False
    parameters = sorted(names(parse(formula)) - {"N"})
    unrelated = {name: np.float64(0.6180339887 + 0.1414213562 * index) for index, name in enumerate(parameters)}
    values: dict[str, Any] = {**unrelated, "N": np.float64(1e-30), CHANCE: lambda *draw: np.float64(0.7071067812)}
    with np.errstate(all="ignore"):
        return bool(_from_zero(formula, values).cancelled)
