"""What a claim is, and how its verdict follows from its measurements."""

import inspect
import json
import math
import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd

from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS, Kind
from metachaos.errors import MetachaosError
from metachaos.project.project import Project
from metachaos.reading.expression import ROUNDED, evaluate, parse
from metachaos.scenario.scenario import Scenario

Measurements = Mapping[str, Any]  # numbers, by the names that criteria and findings use

_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "==": operator.eq, "<": operator.lt, ">": operator.gt}
_NOTHING_TO_MEASURE = (ArithmeticError, IndexError, ValueError)


@dataclass(frozen=True, eq=False)
class Paper:
    """A paper's configured scenarios and studies. It hashes by identity, so that work can be `shared`."""

    name: str
    project: Project
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)

    def __getitem__(self, panel: str) -> Scenario:
        """The scenario of a panel, such as `fig2c`."""
        return self.project.scenarios[f"{self.name}_{panel}"]

    def require(self, names: Sequence[str]) -> None:
        """Refuse to measure without one of some scenarios and studies."""
        known = self.project.scenarios | self.project.studies | self.tables
        missing = [name for name in names if f"{self.name}_{name}" not in known]
        if missing:
            raise MetachaosError(f"{self.name}_{missing[0]} is not in the config")

    def study(self, name: str) -> pd.DataFrame:
        """The table of one of the paper's studies. The workflow supplies it, and otherwise it is computed."""
        name = f"{self.name}_{name}"
        if name not in self.tables:
            self.tables[name] = self.project.studies[name].table(self.project.studied(name))
        return self.tables[name]


def satisfied(criterion: str, measurements: Mapping[str, float]) -> bool:
    """Whether comparisons such as `0.1 < share <= 0.3 and slope > 0` all hold. One with a NaN does not."""
    for clause in criterion.split(" and "):
        parts = re.split(r"(<=|>=|==|<|>)", clause)
        if len(parts) < 3:
            raise ValueError(f"{clause!r} compares nothing")
        formulas, signs = parts[::2], parts[1::2]
        try:
            sides = [evaluate(parse(formula), measurements, ROUNDED) for formula in formulas]
        except ArithmeticError:
            return False
        for sign, (left, right) in zip(signs, pairwise(sides), strict=True):
            if not _COMPARISONS[sign](left, right):
                return False
    return True


class Untestable(NamedTuple):
    """Stands in place of a criterion, where the paper does not give what a test would need."""

    reason: str


class Slip(NamedTuple):
    """A slip of the pen that there is nothing to measure about."""

    where: str
    correction: str


#: Stands in place of the weaker criterion, where a statement is about one case and so either holds or fails.
ONE_CASE = None


@dataclass(frozen=True)
class Claim:
    """A statement of a paper. The criteria are the very text that is evaluated and that the report shows."""

    measure: Callable[[Paper], Measurements]  # its docstring is the method
    where: str
    says: str  # in our words
    kind: Kind
    figure: str  # the one of its paper's figures that shows it best, such as `fig2`
    uses: tuple[str, ...]  # the scenarios and studies that it reads. It is given no others, and reruns with these
    finding: str  # a format string over the measurements, worded so that it stays true whatever they are
    holds: str | Untestable  # the criterion for the statement as its authors meant it
    conditionally: tuple[str, str] | None  # a weaker criterion, and the condition as a format string
    revised: str | None  # how a criterion changed after a first result
    in_errata: bool  # whether the errata list it even if it does not fail, since a reader would stumble without it

    @property
    def id(self) -> str:
        """The name of the function, with hyphens."""
        return self.measure.__name__.replace("_", "-")

    def verdict(self, measurements: Mapping[str, float]) -> str | None:
        """The verdict that follows from some measurements, by the standard in `verdicts.py`."""
        if isinstance(self.holds, Untestable):
            return None
        if satisfied(self.holds, measurements):
            return HOLDS
        if self.conditionally and satisfied(self.conditionally[0], measurements):
            return CONDITIONAL
        return FAILS

    def judge(self, paper: Paper) -> dict[str, Any]:
        """Measure, and return the claim's row of the claims table.

        An edited scenario may leave nothing to measure, such as a cycle that is gone. Then there is no verdict.
        Any other error is a bug in the claim, and is raised.
        """
        verdict, numbers = None, {}
        weaker, condition = self.conditionally or (None, None)
        try:
            paper.require(self.uses)
            numbers = {name: float(value) for name, value in self.measure(paper).items()}
        except _NOTHING_TO_MEASURE as error:
            evidence = f"Cannot be measured with the configured scenarios ({type(error).__name__}: {error})."
            condition = None
        else:
            verdict, evidence = self.verdict(numbers), self.finding.format(**numbers)
            condition = condition and condition.format(**numbers)
        if isinstance(self.holds, Untestable):
            evidence = f"Not testable: {self.holds.reason} {evidence}"
        return {
            "paper": paper.name,
            "claim": self.id,
            "verdict": verdict,
            "where": self.where,
            "statement": self.says,
            "method": " ".join((inspect.getdoc(self.measure) or "").split()),
            "evidence": evidence,
            "holds_if": None if isinstance(self.holds, Untestable) else self.holds,
            "holds_with_conditions_if": weaker,
            "condition": condition,
            "measurements": json.dumps(
                {name: value if math.isfinite(value) else None for name, value in numbers.items()}
            ),
            "kind": self.kind,
            "revised": self.revised,
        }


def claim(
    where: str,
    says: str,
    *,
    kind: Kind,
    figure: str,
    uses: Sequence[str],
    finding: str,
    holds: str | Untestable,
    conditionally: tuple[str, str] | None,
    revised: str | None = None,
    in_errata: bool = False,
) -> Callable[[Callable[[Paper], Measurements]], Claim]:
    """Make a claim of a function that measures."""

    def of(measure: Callable[[Paper], Measurements]) -> Claim:
        used = tuple(sorted(uses))
        return Claim(measure, where, says, kind, figure, used, finding, holds, conditionally, revised, in_errata)

    return of


#: Keeps a result for the other claims of the same job, without holding on to those of all earlier jobs.
shared = lru_cache(maxsize=8)
