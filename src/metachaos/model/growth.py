"""Growth laws. Each is a formula for the per-capita fitness w(N), and takes the same path as a user's own."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from metachaos.errors import ScenarioError
from metachaos.model import roots
from metachaos.model.bound import Bound, Parameters
from metachaos.model.dynamics import Dynamics
from metachaos.model.kind import Kind
from metachaos.model.per_capita import DENSITY, PerCapita
from metachaos.model.series import ByGeneration
from metachaos.model.state import State
from metachaos.reading.expression import ROUNDED
from metachaos.reading.fields import NUMBERS, NonNegatives, Positives, between, per_patch, reads
from metachaos.reading.kinds import Kinds
from metachaos.tracer.arithmetic import power


class Growth(Kind):
    """A growth law."""

    @abstractmethod
    def bind(self, given: Parameters, resident: Bound[Dynamics] | None) -> Bound[Dynamics]:
        """The formula with its parameters. A mutant's may refer to the resident's."""

    def state(self, patches: int, phenotypes: int) -> State:
        """The layout of a state under this law."""
        return State(patches, phenotypes, (DENSITY,))

    @property
    def named_variables(self) -> tuple[str, ...]:
        """The variables that the user has named."""
        return self.state(1, 1).named_variables

    def can_grow(self) -> bool:
        """False if it is known without computing that the population has no positive equilibrium."""
        return True

    def check_as_resident(self) -> None:
        """Refuse keys that only a mutant may have."""

    @property
    def is_steady(self) -> bool:
        """Whether it is the same in every generation, without `t`, series or draws."""
        return True

    @property
    def series(self) -> dict[str, ByGeneration]:
        """The parameters that are given by generation."""
        return {}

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

    def can_grow(self) -> bool:
        return _above(self.lambda_, 1) and _above(self.r, 0)

    def bind(self, given: Parameters, resident: Bound[Dynamics] | None) -> Bound[Dynamics]:
        if "K" in given:
            r = given["r"] if "r" in given else _rounded(ROUNDED["log"], given["lambda"])
            return Bound(PerCapita("exp(r * (1 - N / K))"), {"K": given["K"], "r": r})
        fecundity = given["lambda"] if "lambda" in given else _rounded(ROUNDED["exp"], given["r"])
        return Bound(PerCapita("lambda * exp(-q * N)"), {"lambda": fecundity, "q": given["q"]})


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
    def _is_below_b(self) -> Self:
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

    def bind(self, given: Parameters, resident: Bound[Dynamics] | None) -> Bound[Dynamics]:
        b = given["b"]
        # Doebeli 1994, section 1
        fecundity = given["lambda"] if "lambda" in given else power(1 - given["b_tilde"] / b, -b)
        if resident is None or "ratio" not in given:
            a = given["a"]
        else:
            equilibrium = given["ratio"] * roots.equilibrium(resident)
            a = (power(fecundity, 1 / b) - 1) / equilibrium
            a = np.where(a > 0, a, np.nan)
        return Bound(PerCapita("lambda * (1 + a * N) ** -b"), {"a": a, "b": b, "lambda": fecundity})


class MaynardSmithSlatkin(Growth):
    """w = lambda / (1 + (a N)^b) (Doebeli 1995, eq 6; Doebeli & Ruxton 1997, eq 1)."""

    law: Literal["maynard_smith_slatkin"]
    lambda_: Positives = Field(alias="lambda")
    a: Positives
    b: Positives

    def can_grow(self) -> bool:
        return _above(self.lambda_, 1)

    def bind(self, given: Parameters, resident: Bound[Dynamics] | None) -> Bound[Dynamics]:
        return Bound(PerCapita("lambda / (1 + (a * N) ** b)"), given.of("a", "b", "lambda"))


class BevertonHolt(Growth):
    """w = lambda / (1 + (lambda - 1) N / K). a can stand for (lambda - 1) / K."""

    law: Literal["beverton_holt"]
    lambda_: Positives = Field(alias="lambda")
    K: Positives | None = None
    a: Positives | None = None

    alternatives: ClassVar = {"K": ("a",)}

    def can_grow(self) -> bool:
        return _above(self.lambda_, 1)

    def bind(self, given: Parameters, resident: Bound[Dynamics] | None) -> Bound[Dynamics]:
        if "a" in given:
            return Bound(PerCapita("lambda / (1 + a * N)"), given.of("a", "lambda"))
        return Bound(PerCapita("lambda / (1 + (lambda - 1) * N / K)"), given.of("K", "lambda"))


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

    def bind(self, given: Parameters, resident: Bound[Dynamics] | None) -> Bound[Dynamics]:
        return Bound(PerCapita("r * (1 - N)"), given.of("r"))


LAWS = Kinds(Growth, "law", otherwise=" (or give a 'formula', or 'next' for several variables)")
