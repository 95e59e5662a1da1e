"""Growth laws. Each is a formula for the per-capita fitness w(N), and takes the same path as a user's own."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from metachaos.errors import ScenarioError, quoted, suggest
from metachaos.reading.expression import CONSTANTS, names, parse
from metachaos.reading.fields import (
    NUMBERS,
    NonNegatives,
    Numbers,
    Positives,
    Section,
    Text,
    between,
    per_patch,
    reads,
    tagged,
)

FITNESS = {
    "ricker": "lambda * exp(-q * N)",  # Doebeli 1993, eq 1; Doebeli 1995, eq 5
    "hassell": "lambda * (1 + a * N) ** -b",  # Doebeli 1994, eq 1
    "maynard_smith_slatkin": "lambda / (1 + (a * N) ** b)",  # Doebeli 1995, eq 6; Doebeli & Ruxton 1997, eq 1
    "logistic": "r * (1 - N)",  # Doebeli 1995, section 3
}


class Ricker(Section):
    """w = lambda exp(-q N). Give lambda, or r = ln lambda."""

    law: Literal["ricker"]
    lambda_: Positives | None = Field(None, alias="lambda")
    r: Annotated[float | list[float], reads(per_patch(between(-700, 700)), NUMBERS)] | None = None
    q: Positives

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.one_of("lambda", "r")
        return self


class Hassell(Section):
    """w = lambda (1 + a N)^-b. b_tilde can stand for lambda, and a mutant's equilibrium ratio for a."""

    law: Literal["hassell"]
    lambda_: Positives | None = Field(None, alias="lambda")
    b_tilde: Positives | None = None
    a: Positives | None = None
    ratio: Positives | None = None
    b: Positives

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.one_of("lambda", "b_tilde")
        self.one_of("a", "ratio")
        if self.b_tilde is not None:
            b, b_tilde = (value if isinstance(value, list) else [value] for value in (self.b, self.b_tilde))
            if any(small >= large for small, large in zip(b_tilde * len(b), b * len(b_tilde), strict=True)):
                raise ScenarioError("must be less than b; lower it or raise b", ["b_tilde"])
        return self


class MaynardSmithSlatkin(Section):
    """w = lambda / (1 + (a N)^b)."""

    law: Literal["maynard_smith_slatkin"]
    lambda_: Positives = Field(alias="lambda")
    a: Positives
    b: Positives


class Logistic(Section):
    """w = r (1 - N)."""

    law: Literal["logistic"]
    r: NonNegatives


class Formula(Section):
    """Your own per-capita fitness as a formula in N, with a value for each other name in it."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Numbers]

    formula: Text

    @model_validator(mode="after")
    def _names_match(self) -> Self:
        try:
            used = names(parse(self.formula)) - {"N"}
        except ScenarioError as error:
            raise error.under("formula") from None
        given = set(self.__pydantic_extra__)
        for name in sorted(given - used):
            raise ScenarioError(f"is not a parameter of the formula; {suggest(name, sorted(used))}", [name])
        for name in sorted(used - given - set(CONSTANTS)):
            fix = f"add '{name}: ...' beside it (the density is N)"
            raise ScenarioError(f"{quoted(name)} has no value; {fix}", ["formula"])
        return self


_read_law = tagged(
    "law",
    {"ricker": Ricker, "hassell": Hassell, "maynard_smith_slatkin": MaynardSmithSlatkin, "logistic": Logistic},
    otherwise=" (or give a 'formula')",
)


def read_growth(given: Any) -> Section:
    """A built-in law or a formula."""
    if not (isinstance(given, dict) and "formula" in given):
        return _read_law(given)
    if "law" in given:
        raise ScenarioError("cannot stand beside a formula; keep one of them", ["law"])
    return Formula.read(given)


Growth = Annotated[Section, reads(read_growth, Ricker | Hassell | MaynardSmithSlatkin | Logistic | Formula)]
