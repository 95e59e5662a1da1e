"""Growth laws. Each is a formula for the per-capita fitness w(N), and takes the same path as a user's own."""

from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator

from metachaos.errors import ScenarioError, close_match, quoted, suggest
from metachaos.model import roots
from metachaos.model.equations import TIME, Law, equations_of
from metachaos.model.part import Kind, Part, grid
from metachaos.reading.document import Key
from metachaos.reading.expression import CONSTANTS, ROUNDED, missing_value_advice, names, parse
from metachaos.reading.fields import NUMBERS, NonNegatives, Numbers, Positives, Text, between, per_patch, reads, within
from metachaos.reading.kinds import Kinds
from metachaos.tracer.arithmetic import power


class Growth(Kind):
    """A growth law."""

    @abstractmethod
    def bind(self, resident: Part[Law] | None) -> Part[Law]:
        """The formula with its parameters. A mutant's may refer to the resident's."""

    def can_grow(self) -> bool:
        """False if it is known without computing that the population has no positive equilibrium."""
        return True

    def check_as_resident(self) -> None:
        """Refuse keys that only a mutant may have."""

    @property
    def is_steady(self) -> bool:
        """Whether it is the same in every generation, with neither `t` nor draws."""
        return True

    @property
    def nanoseconds(self) -> float:
        """About how long it takes in one patch and generation, for estimates of time. This suits a short law."""
        return 2


def _above(values: float | list[float] | None, bound: float) -> bool:
    return values is None or bool(np.min(values) > bound)


def _rounded(function: Callable[[float], float], values: np.ndarray) -> np.ndarray:
    """A function as it is rounded in a file, so that `r: 3` and `lambda: exp(3)` agree to the last bit."""
    distinct, places = np.unique(values, return_inverse=True)
    return np.array([function(value) for value in distinct])[places].reshape(values.shape)


class Ricker(Growth):
    """w = lambda exp(-q N) (Doebeli 1993, eq 1; Doebeli 1995, eq 5), or exp(r (1 - N / K)). r is ln lambda."""

    law: Literal["ricker"]
    lambda_: Positives | None = Field(None, alias="lambda")
    r: Annotated[float | list[float], reads(per_patch(between(-700, 700)), NUMBERS)] | None = None
    q: Positives | None = None
    K: Positives | None = None

    alternatives: ClassVar = {"lambda": ("r",), "q": ("K",)}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.one_of("lambda", "r")
        self.one_of("q", "K")
        return self

    def can_grow(self) -> bool:
        return _above(self.lambda_, 1) and _above(self.r, 0)

    def bind(self, resident: Part[Law] | None) -> Part[Law]:
        if self.K is not None:
            r = _rounded(ROUNDED["log"], grid(self.lambda_)) if self.r is None else grid(self.r)
            return Part("exp(r * (1 - N / K))", {"K": grid(self.K), "r": r})
        fecundity = grid(self.lambda_) if self.r is None else _rounded(ROUNDED["exp"], grid(self.r))
        return Part("lambda * exp(-q * N)", {"lambda": fecundity, "q": grid(self.q)})


class Hassell(Growth):
    """w = lambda (1 + a N)^-b (Doebeli 1994, eq 1). b_tilde can stand for lambda, and a mutant's ratio for a."""

    law: Literal["hassell"]
    lambda_: Positives | None = Field(None, alias="lambda")
    b_tilde: Positives | None = None
    a: Positives | None = None
    ratio: Positives | None = None
    b: Positives

    alternatives: ClassVar = {"lambda": ("b_tilde",), "a": ("ratio",)}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.one_of("lambda", "b_tilde")
        self.one_of("a", "ratio")
        if self.b_tilde is not None:
            b, b_tilde = np.atleast_1d(self.b), np.atleast_1d(self.b_tilde)
            comparable = len(b) == len(b_tilde) or 1 in (len(b), len(b_tilde))
            if comparable and (b_tilde >= b).any():
                raise ScenarioError("must be less than b; lower it or raise b", ["b_tilde"])
        return self

    def can_grow(self) -> bool:
        return _above(self.lambda_, 1)

    def check_as_resident(self) -> None:
        if self.ratio is not None:
            raise ScenarioError("is for mutants; give the resident's a", ["ratio"])

    def bind(self, resident: Part[Law] | None) -> Part[Law]:
        b = grid(self.b)
        # Doebeli 1994, section 1
        fecundity = grid(self.lambda_) if self.b_tilde is None else power(1 - grid(self.b_tilde) / b, -b)
        if resident is None or self.ratio is None:
            a = grid(self.a)
        else:
            equilibrium = grid(self.ratio) * roots.equilibrium(resident)
            a = (power(fecundity, 1 / b) - 1) / equilibrium
            a = np.where(a > 0, a, np.nan)
        return Part("lambda * (1 + a * N) ** -b", {"a": a, "b": b, "lambda": fecundity})


class MaynardSmithSlatkin(Growth):
    """w = lambda / (1 + (a N)^b) (Doebeli 1995, eq 6; Doebeli & Ruxton 1997, eq 1)."""

    law: Literal["maynard_smith_slatkin"]
    lambda_: Positives = Field(alias="lambda")
    a: Positives
    b: Positives

    def can_grow(self) -> bool:
        return _above(self.lambda_, 1)

    def bind(self, resident: Part[Law] | None) -> Part[Law]:
        return Part("lambda / (1 + (a * N) ** b)", self.grids("a", "b", "lambda"))


class BevertonHolt(Growth):
    """w = lambda / (1 + (lambda - 1) N / K). a can stand for (lambda - 1) / K."""

    law: Literal["beverton_holt"]
    lambda_: Positives = Field(alias="lambda")
    K: Positives | None = None
    a: Positives | None = None

    alternatives: ClassVar = {"K": ("a",)}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.one_of("K", "a")
        return self

    def can_grow(self) -> bool:
        return _above(self.lambda_, 1)

    def bind(self, resident: Part[Law] | None) -> Part[Law]:
        if self.K is None:
            return Part("lambda / (1 + a * N)", self.grids("a", "lambda"))
        return Part("lambda / (1 + (lambda - 1) * N / K)", self.grids("K", "lambda"))


class Logistic(Growth):
    """w = r (1 - N) (Doebeli 1995, section 3)."""

    law: Literal["logistic"]
    r: NonNegatives

    @model_validator(mode="before")
    @classmethod
    def _without_capacity(cls, given: object) -> object:
        if isinstance(given, dict) and "K" in given:
            forms = "formula: 'r * (1 - N / K)' or formula: '1 + r * (1 - N / K)'"
            raise ScenarioError(f"textbooks mean two different maps by this; in place of the law, give {forms}", ["K"])
        return given

    def can_grow(self) -> bool:
        return _above(self.r, 1)

    def bind(self, resident: Part[Law] | None) -> Part[Law]:
        return Part("r * (1 - N)", self.grids("r"))


LAWS = Kinds(Growth, "law", otherwise=" (or give a 'formula', or 'next' for several variables)")


class OwnLaw(Growth):
    """Formulas of the user's, beside a value for each of their parameters."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, Numbers]

    @property
    @abstractmethod
    def equation(self) -> Law:
        """The formulas without their parameters."""

    @property
    def is_steady(self) -> bool:
        equations = equations_of(self.equation)
        return not (equations.has_draws or equations.has_time(self.__pydantic_extra__))

    @property
    def nanoseconds(self) -> float:
        return equations_of(self.equation).nanoseconds

    def bind(self, resident: Part[Law] | None) -> Part[Law]:
        return Part(self.equation, self.grids(*sorted(self.__pydantic_extra__)))

    def _match_names(self, formulas: Mapping[Key, str], defined: set[str], advice: Callable[[str], str]) -> None:
        """Every parameter must be used, and every name in a formula must have a meaning."""
        used = {key: names(within(*key, read=parse, given=text)) - defined for key, text in formulas.items()}
        given, anywhere = set(self.__pydantic_extra__), set().union(*used.values())
        if unused := sorted(given - anywhere):
            fix = suggest(unused[0], sorted(anywhere))
            if spelt := close_match(unused[0], sorted(anywhere - given)):
                fix += f" Or else correct '{spelt}' in the formula"
            raise ScenarioError(f"is not a parameter of the formula; {fix}", unused[:1])
        for key, own in used.items():
            if missing := sorted(own - given - {*CONSTANTS, TIME}):
                raise ScenarioError(f"{quoted(missing[0])} has no value; {advice(missing[0])}", key)


class Formula(OwnLaw):
    """Your own per-capita fitness as a formula in N, with a value for each other name in it."""

    formula: Text

    @model_validator(mode="after")
    def _names_match(self) -> Self:
        self._match_names({("formula",): self.formula}, {"N"}, missing_value_advice)
        return self

    @property
    def equation(self) -> Law:
        return self.formula
