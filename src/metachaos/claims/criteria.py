"""How a verdict follows from measurements."""

import operator
import re
from collections.abc import Mapping
from itertools import pairwise

from metachaos.claims.declaring import Claim, Untestable
from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS
from metachaos.errors import MetachaosError, quoted, suggest
from metachaos.reading.expression import CONSTANTS, ROUNDED, evaluate, names, parse

_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq, "<": operator.lt, ">": operator.gt}
_FORM = "write comparisons with < <= == >= or >, and join them with `and`"


def verdict(claim: Claim, measurements: Mapping[str, float]) -> str | None:
    """The verdict by the standard in `verdicts.py`. Both criteria are evaluated, so that a slip in either shows."""
    if isinstance(claim.holds, Untestable):
        return None
    weakly = claim.conditionally is not None and satisfied(claim.conditionally[0], measurements)
    if satisfied(claim.holds, measurements):
        return HOLDS
    return CONDITIONAL if weakly else FAILS


def satisfied(criterion: str, measurements: Mapping[str, float]) -> bool:
    """Whether comparisons such as `0.1 < share <= 0.3 and slope > 0` all hold. One with a NaN does not."""
    outcomes = [_compared(clause, measurements) for clause in re.split(r"\s+and\s+", criterion)]
    return all(outcomes)


def _compared(clause: str, measurements: Mapping[str, float]) -> bool:
    parts = re.split(r"(<=|>=|==|<|>)", clause)
    if len(parts) < 3 or re.search(r"\s(or|not)\s", f" {clause}"):
        raise MetachaosError(f"{quoted(clause)} is not a criterion; {_FORM}")
    trees, signs = [parse(formula) for formula in parts[::2]], parts[1::2]
    for tree in trees:
        for name in sorted(names(tree) - measurements.keys() - CONSTANTS.keys()):
            raise MetachaosError(
                f"the criterion has {quoted(name)}, which is not measured; {suggest(name, measurements)}"
            )
    try:
        sides = [evaluate(tree, measurements, ROUNDED) for tree in trees]
    except ArithmeticError:
        return False
    return all(_COMPARISONS[sign](left, right) for sign, (left, right) in zip(signs, pairwise(sides), strict=True))
