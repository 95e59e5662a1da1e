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
from typing import Any

import pandas as pd

from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS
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


@dataclass(frozen=True)
class Claim:
    """A statement of a paper. The criteria are the very text that is evaluated and that the report shows."""

    measure: Callable[[Paper], Measurements]  # its docstring is the method
    where: str
    says: str  # in our words
    uses: tuple[str, ...]  # the scenarios and studies that it reads. It is given no others, and reruns with these
    finding: str  # a format string over the measurements, worded so that it stays true whatever they are
    holds: str  # the criterion for the statement as printed
    conditionally: tuple[str, str] | None  # a weaker criterion, and the condition in words

    @property
    def id(self) -> str:
        """The name of the function, with hyphens."""
        return self.measure.__name__.replace("_", "-")

    def verdict(self, measurements: Mapping[str, float]) -> str:
        """The verdict that follows from some measurements."""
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
        try:
            paper.require(self.uses)
            numbers = {name: float(value) for name, value in self.measure(paper).items()}
        except _NOTHING_TO_MEASURE as error:
            evidence = f"Cannot be measured with the configured scenarios ({type(error).__name__}: {error})."
        else:
            verdict, evidence = self.verdict(numbers), self.finding.format(**numbers)
        weaker, condition = self.conditionally or (None, None)
        return {
            "paper": paper.name,
            "claim": self.id,
            "verdict": verdict,
            "where": self.where,
            "statement": self.says,
            "method": " ".join((inspect.getdoc(self.measure) or "").split()),
            "evidence": evidence,
            "holds_if": self.holds,
            "holds_with_conditions_if": weaker,
            "condition": condition,
            "measurements": json.dumps(
                {name: value if math.isfinite(value) else None for name, value in numbers.items()}
            ),
        }


def claim(
    where: str,
    says: str,
    *,
    uses: Sequence[str],
    finding: str,
    holds: str,
    conditionally: tuple[str, str] | None = None,
) -> Callable[[Callable[[Paper], Measurements]], Claim]:
    """Make a claim of a function that measures."""
    return lambda measure: Claim(measure, where, says, tuple(sorted(uses)), finding, holds, conditionally)


#: Keeps a result for the other claims of the same job, without holding on to those of all earlier jobs.
shared = lru_cache(maxsize=8)
