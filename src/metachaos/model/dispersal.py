"""The ways in which offspring move."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from metachaos.errors import ScenarioError
from metachaos.reading.fields import (
    Fraction,
    Fractions,
    NonNegatives,
    Patches,
    Positive,
    Section,
    reads,
    tagged,
)

ROUNDING = 1e-9  # by which fractions may add up to more than 1


class Nothing(Section):
    """No dispersal, or no control."""

    kind: Literal["none"] = "none"


class Emigration(Section):
    """A fraction d of the offspring leaves for good (Doebeli 1995, eq 2)."""

    kind: Literal["emigration"]
    d: Fractions


class Immigration(Section):
    """A constant number c arrives from outside (Doebeli 1995, eq 3)."""

    kind: Literal["immigration"]
    c: NonNegatives


class ConstantEmigration(Section):
    """A constant number c leaves, but at most the fraction cap of the offspring (Doebeli 1995, section 2)."""

    kind: Literal["constant_emigration"]
    c: NonNegatives
    cap: Fractions = 0.5


class Exchange(Section):
    """Two patches swap the fractions d1 and d2, or d both ways (Doebeli 1995, eq 8; staggered, eq 17)."""

    kind: Literal["exchange", "staggered"]
    d1: Fraction | None = None
    d2: Fraction | None = None
    d: Fraction | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.one_of("d1", "d")
        self.one_of("d2", "d")
        return self


class Gaussian(Section):
    """A kernel exp(-D distance^2) on a chain, or on a lattice of a given shape (Doebeli & Ruxton 1997, eq 4)."""

    kind: Literal["gaussian"]
    D: Positive
    boundary: Literal["open", "periodic"] = "open"
    shape: Annotated[list[Patches], Field(min_length=2, max_length=2)] | None = None


class Neighbours(Section):
    """Fractions move to the next lower (left) and next higher (right) patch: eq 8 for more than two patches."""

    kind: Literal["neighbours"]
    left: Fraction
    right: Fraction
    boundary: Literal["closed", "periodic"] = "closed"

    @model_validator(mode="after")
    def _conserves(self) -> Self:
        if self.left + self.right > 1 + ROUNDING:
            raise ScenarioError("left and right add up to more than 1; lower one of them", ["right"])
        return self


class Matrix(Section):
    """matrix[i][j] is the fraction of the offspring of patch j that ends up in patch i."""

    kind: Literal["matrix"]
    matrix: list[list[Fraction]]

    @model_validator(mode="after")
    def _conserves(self) -> Self:
        for index, row in enumerate(self.matrix):
            if len(row) != len(self.matrix):
                raise ScenarioError(f"has {len(row)} values; give {len(self.matrix)}", ["matrix", index])
        for index, column in enumerate(zip(*self.matrix, strict=True)):
            if (total := math.fsum(column)) > 1 + ROUNDING:
                fix = "column j holds the fractions that leave patch j, so transpose the matrix or lower them"
                raise ScenarioError(f"column {index} adds up to {total:g}, more than 1; {fix}", ["matrix"])
        return self


read_dispersal = tagged(
    "kind",
    {
        "none": Nothing,
        "emigration": Emigration,
        "immigration": Immigration,
        "constant_emigration": ConstantEmigration,
        "exchange": Exchange,
        "staggered": Exchange,
        "gaussian": Gaussian,
        "neighbours": Neighbours,
        "matrix": Matrix,
    },
)
Dispersal = Annotated[
    Section,
    reads(
        read_dispersal,
        Nothing | Emigration | Immigration | ConstantEmigration | Exchange | Gaussian | Neighbours | Matrix,
    ),
]
