"""The ways in which offspring move."""

import fractions
import math
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
import pydantic
from pydantic import model_validator

from metachaos.errors import ScenarioError
from metachaos.model.bound import Bound, Field, Parameters, Values, grid
from metachaos.model.by_variable import ByVariable, KindsByVariable
from metachaos.model.lattice import Boundary, chain, lattice
from metachaos.model.weights import Geometry, Pool, Weights, banded, dense, offsets_of
from metachaos.reading import limits
from metachaos.reading.fields import Fraction, Fractions, NonNegatives, Patches, Positive, reads
from metachaos.tracer.arithmetic import exp, minimum
from metachaos.tracer.number import Number

_EXCESS_ALLOWED = 1e-9  # by which fractions may add up to more than 1
NEGLIGIBLE = 1e-100  # smaller weights are dropped, which also keeps slow subnormal numbers out

Shape = Annotated[list[Patches], pydantic.Field(min_length=2, max_length=2)]


Spread = Callable[[Field, Field], None]  # multiplies the young by a dispersal matrix, into the settled


class Dispersal(ByVariable):
    """A way of moving. A new one is `Local`, `TwoRates` or `Linear`. At a stage that it leaves out, nothing happens."""

    suits_any_variable: ClassVar[bool] = True
    #: Whether fixed fractions move after growth, so that a matrix describes it.
    has_matrix: ClassVar[bool] = False
    #: Whether the slope of its equation can jump. Saying no saves a little time.
    has_kinks: ClassVar[bool] = True

    def check(self, patches: int) -> None:
        """Refuse a number of patches that this cannot serve."""

    def check_as_mutant(self) -> None:
        """Refuse what has no meaning for a mutant."""

    def check_variables(self, named: tuple[str, ...]) -> None:
        if named and self.in_turns():
            fix = "use exchange, or write the timing into the formulas"
            raise ScenarioError(f"{self.data()['kind']} dispersal is written for one density, not for 'next'; {fix}")
        super().check_variables(named)

    def of_variable(self, variable: str) -> "Dispersal":
        """How one variable moves. One that a rate leaves out stays."""
        data = self.data()
        own = self.data_for(variable, data)
        if own is None:
            return NoDispersal()
        return self if own == data else self.read(own)

    def bind(self, given: Parameters) -> Bound[type["Dispersal"]]:
        """The equation with its parameters."""
        return Bound(type(self), given.of(*sorted(given.data.keys() - {"kind"})))

    def weights(self, given: Parameters, patches: int) -> list[Weights]:
        """The factors of the matrix of a `Linear` dispersal."""
        return []

    def sources(self, patches: int) -> float:
        """About how many patches each receives from, for estimates of time."""
        return 0

    def numbers_per_run(self, patches: int) -> int:
        """About how many numbers a run needs if this dispersal is swept, for estimates of memory."""
        return 0

    # The stages of a generation, in order

    @staticmethod
    def turns(all_at_once: Iterable[object]) -> Iterable[object]:
        """The patches in the order in which they grow."""
        return all_at_once

    @staticmethod
    def visitors(young: Field, values: Mapping[str, Any], patch: object) -> list[Number]:
        """Those who compete in a patch although they were born in one whose turn was earlier."""
        return []

    @staticmethod
    def remaining(young: Number, share: Number, at: Values) -> Number:
        """The offspring of a patch after any movement to and from the outside."""
        return young

    @staticmethod
    def nursery(young: Field, settled: Field) -> Field:
        """Where the offspring are put. If they move on from there, it cannot be where they settle."""
        return young

    @staticmethod
    @abstractmethod
    def move(young: Field, settled: Field, values: Mapping[str, Any], spread: Spread) -> None:
        """Settle the offspring of all patches."""

    # What follows from these

    @classmethod
    def in_turns(cls) -> bool:
        """Whether the patches grow one after the other. That belongs to the patches, so all phenotypes must agree."""
        return cls.turns is not Dispersal.turns

    @classmethod
    def can_vanish(cls) -> bool:
        """Whether a population can become arbitrarily rare under it, which it cannot if some arrive from outside."""
        any_values: Values = defaultdict(lambda: np.float64(0.5))
        return bool(cls.remaining(np.float64(0), np.float64(1), any_values) <= 0)

    def _require(self, needed: int, patches: int) -> None:
        if needed != patches:
            fix = f"set 'patches: {needed}' or change the dispersal"
            raise ScenarioError(f"this {self.data()['kind']} dispersal needs {needed} patches, not {patches}; {fix}")


# Movement into and out of a single patch


class Local(Dispersal):
    """Movement between each patch and the outside."""

    @staticmethod
    @abstractmethod
    def remaining(young: Number, share: Number, at: Values) -> Number:
        """The offspring afterwards. Where a number leaves, a phenotype gives its `share` of that number."""

    @staticmethod
    def nursery(young: Field, settled: Field) -> Field:
        return settled

    @staticmethod
    def move(young: Field, settled: Field, values: Mapping[str, Any], spread: Spread) -> None:
        """They are where they stay."""


class NoDispersal(Local):
    """All stay."""

    kind: Literal["none"] = "none"

    has_matrix: ClassVar[bool] = True
    has_kinks: ClassVar[bool] = False

    @staticmethod
    def remaining(young: Number, share: Number, at: Values) -> Number:
        return young


STAYING: Bound[type[Dispersal]] = Bound(NoDispersal, {})


class Emigration(Local):
    """A fraction d of the offspring leaves for good (Doebeli 1995, eq 2)."""

    kind: Literal["emigration"]
    d: Fractions

    has_matrix: ClassVar[bool] = True
    has_kinks: ClassVar[bool] = False

    @staticmethod
    def remaining(young: Number, share: Number, at: Values) -> Number:
        return (1.0 - at["d"]) * young


class Immigration(Local):
    """A constant number c arrives from outside (Doebeli 1995, eq 3)."""

    kind: Literal["immigration"]
    c: NonNegatives

    has_kinks: ClassVar[bool] = False

    def check_as_mutant(self) -> None:
        fix = "give it 'dispersal: {kind: none}', so that only residents immigrate"
        raise ScenarioError(f"a mutant with constant immigration is never rare; {fix}")

    @staticmethod
    def remaining(young: Number, share: Number, at: Values) -> Number:
        return young + at["c"]


class ConstantEmigration(Local):
    """A constant number c leaves, but at most the fraction cap of the offspring (Doebeli 1995, section 2)."""

    kind: Literal["constant_emigration"]
    c: NonNegatives
    cap: Fractions = 0.5

    @staticmethod
    def remaining(young: Number, share: Number, at: Values) -> Number:
        return young - minimum(at["cap"] * young, share * at["c"])


# Movement between patches


class TwoRates(Dispersal):
    """The fractions d1 and d2 leave the first and the second of two patches. d is both."""

    d1: Fraction | None = None
    d2: Fraction | None = None
    d: Fraction | None = None

    shorthands: ClassVar = {"d": ("d1", "d2")}
    independent: ClassVar[bool] = True

    def check(self, patches: int) -> None:
        self._require(2, patches)

    def bind(self, given: Parameters) -> Bound[type[Dispersal]]:
        """Its parameter `d` is by patch, and a control may change it in each generation."""
        return Bound(type(self), {"d": given["d"] if "d" in given else grid([given.data["d1"], given.data["d2"]])})


def exchange(f: Number, g: Number, d1: Number, d2: Number) -> tuple[Number, Number]:
    """Doebeli 1995, eq 8, from the offspring f(x) and g(y)."""
    return (1.0 - d1) * f + d2 * g, (1.0 - d2) * g + d1 * f


class Exchange(TwoRates):
    """Two patches swap the fractions d1 and d2, or d both ways (Doebeli 1995, eq 8)."""

    kind: Literal["exchange"]

    has_matrix: ClassVar[bool] = True
    has_kinks: ClassVar[bool] = False

    @staticmethod
    def move(young: Field, settled: Field, values: Mapping[str, Any], spread: Spread) -> None:
        settled[0], settled[1] = exchange(young[0], young[1], values["d"][0], values["d"][1])


class Staggered(TwoRates):
    """The two patches grow in turn, and migrants into the second compete but do not breed (Doebeli 1995, eq 17)."""

    kind: Literal["staggered"]

    has_kinks: ClassVar[bool] = False

    @staticmethod
    def turns(all_at_once: Iterable[object]) -> Iterable[object]:
        return (0, 1)

    @staticmethod
    def visitors(young: Field, values: Mapping[str, Any], patch: object) -> list[Number]:
        return [values["d"][0] * young[0]] if patch == 1 else []

    @staticmethod
    def move(young: Field, settled: Field, values: Mapping[str, Any], spread: Spread) -> None:
        d1, d2 = values["d"][0], values["d"][1]
        settled[0], settled[1] = (1.0 - d1) * young[0] + d2 * young[1], (1.0 - d2) * young[1]


class Linear(Dispersal):
    """The offspring are multiplied by a matrix (Doebeli & Ruxton 1997, eq 5)."""

    has_matrix: ClassVar[bool] = True
    has_kinks: ClassVar[bool] = False

    def bind(self, given: Parameters) -> Bound[type[Dispersal]]:
        return Bound(Linear, {})  # all such kinds share their compiled code

    @abstractmethod
    def weights(self, given: Parameters, patches: int) -> list[Weights]:
        """The factors of the matrix."""

    @staticmethod
    def move(young: Field, settled: Field, values: Mapping[str, Any], spread: Spread) -> None:
        spread(young, settled)

    def check(self, patches: int) -> None:
        if patches < 2:
            raise ScenarioError(f"{self.data()['kind']} dispersal needs at least 2 patches; set 'patches'")


class Gaussian(Linear):
    """A kernel exp(-D distance^2) on a chain, or on a lattice of a given shape (Doebeli & Ruxton 1997, eq 4)."""

    kind: Literal["gaussian"]
    D: Positive
    boundary: Literal["open", "periodic"] = "open"
    shape: Shape | None = None

    other_lists: ClassVar[tuple[str, ...]] = ("shape",)

    def check(self, patches: int) -> None:
        self._require(math.prod(self.shape or [patches]), patches)
        super().check(patches)

    def sources(self, patches: int) -> float:
        return sum(min(side, 30 / math.sqrt(self.D)) for side in self.shape or [patches])

    def weights(self, given: Parameters, patches: int) -> list[Weights]:
        """On a lattice the kernel is one along the rows times one along the columns."""
        rows, columns = self.shape or (1, patches)
        periodic = self.boundary == "periodic"
        directions = [Geometry(columns, rows, 1, periodic), Geometry(rows, columns, columns, periodic)]
        return [self._along(geometry, given["D"][0]) for geometry in directions if geometry.length > 1]

    @staticmethod
    def _along(geometry: Geometry, D: np.ndarray) -> Weights:
        """The kernel over its sum for the central patch (their section 2.1), so open edges leak."""
        length = geometry.length

        def bell(distances: np.ndarray) -> np.ndarray:
            return exp(-D * (distances * distances)[:, None])

        # An even chain has no central patch. Of the two nearest readings, the larger sum never creates individuals.
        centres = [length // 2] if geometry.periodic else [length // 2, (length - 1) / 2]
        divisor = np.max([np.cumsum(bell(np.arange(length) - centre), axis=0)[-1] for centre in centres], axis=0)
        table = bell(offsets_of(geometry)) / divisor
        return banded(geometry, np.where(table < NEGLIGIBLE, 0, table))


def _require_conserving(fractions: np.ndarray) -> None:
    if (fractions > 1 + _EXCESS_ALLOWED).any():
        raise ScenarioError("in some case more than all offspring of a patch move; lower the fractions", ["cases"])


class Neighbours(Linear):
    """A fraction d is shared among the neighbours on a chain or lattice (Doebeli 1995, eq 8, for more patches).

    On a chain, `left` and `right` can give the fractions that move to the next lower and higher patch.
    """

    kind: Literal["neighbours"]
    left: Fraction | None = None
    right: Fraction | None = None
    d: Fraction | None = None
    boundary: Boundary = "closed"
    shape: Shape | None = None
    diagonal: bool | None = None

    alternatives: ClassVar = {"left": ("d",), "right": ("d",)}
    other_lists: ClassVar[tuple[str, ...]] = ("shape",)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.left or 0) + (self.right or 0) > 1 + _EXCESS_ALLOWED:
            raise ScenarioError("left and right add up to more than 1; lower one of them", ["right"])
        if self.shape and self.d is None:
            raise ScenarioError("is for a chain; on a lattice give d, the fraction that leaves", ["left"])
        if self.diagonal and not self.shape:
            raise ScenarioError("needs a lattice; add 'shape: [rows, columns]'", ["diagonal"])
        return self

    def check(self, patches: int) -> None:
        self._require(math.prod(self.shape or [patches]), patches)
        super().check(patches)

    def sources(self, patches: int) -> float:
        return 9 if self.shape else 3

    def weights(self, given: Parameters, patches: int) -> list[Weights]:
        if self.shape:
            rows, columns = self.shape
            return [lattice(rows, columns, given["d"][0], bool(self.diagonal), self.boundary)]
        if "d" in given:
            left = right = given["d"][0] / 2
        else:
            left, right = given["left"][0], given["right"][0]
        _require_conserving(left + right)
        return [chain(patches, left, right, self.boundary)]


class Global(Linear):
    """A fraction d leaves each patch, and is shared equally among all patches, its own included."""

    kind: Literal["global"]
    d: Fraction

    def weights(self, given: Parameters, patches: int) -> list[Weights]:
        d = given["d"][0]
        return [Weights(Pool(patches), grid([1 - d, d / patches]), np.zeros(0, int))]


class Matrix(Linear):
    """matrix[i][j] is the fraction of the offspring of patch j that ends up in patch i."""

    kind: Literal["matrix"]
    matrix: list[list[Fraction]]

    other_lists: ClassVar[tuple[str, ...]] = ("matrix",)

    @model_validator(mode="after")
    def _conserves(self) -> Self:
        for index, row in enumerate(self.matrix):
            if len(row) != len(self.matrix):
                raise ScenarioError(f"has {len(row)} values; give {len(self.matrix)}", ["matrix", index])
        for index, column in enumerate(zip(*self.matrix, strict=True)):
            if (leaving := math.fsum(column)) > 1 + _EXCESS_ALLOWED:
                raise ScenarioError(
                    f"column {index} adds up to {leaving:.10g}, more than 1; {_fix(column)}", ["matrix"]
                )
        return self

    def check(self, patches: int) -> None:
        self._require(len(self.matrix), patches)
        if patches > limits.MATRIX_PATCHES:
            problem = f"matrix dispersal has a limit of {limits.MATRIX_PATCHES} patches"
            raise ScenarioError(f"{problem}; use a network, neighbours or a gaussian kernel for more")

    def sources(self, patches: int) -> float:
        return patches

    def numbers_per_run(self, patches: int) -> int:
        return 3 * patches**2

    def weights(self, given: Parameters, patches: int) -> list[Weights]:
        entries = np.broadcast_arrays(*(np.atleast_1d(entry) for row in given.data["matrix"] for entry in row))
        matrix = np.reshape(entries, (patches, patches, -1))
        _require_conserving(matrix.sum(axis=0))
        return [dense(matrix)]


def _fix(column: tuple[float, ...]) -> str:
    """What to do about a column that adds up to more than 1."""
    if math.fsum(column) > 1.01:
        return "column j holds the fractions that leave patch j, so transpose the matrix or lower them"
    rounded = max(column, key=lambda entry: len(repr(entry)))
    exact = fractions.Fraction(rounded).limit_denominator(max(100, len(column)))
    return f"if {rounded} is rounded, write it as a fraction such as {exact}, or use the kind 'network'"


DISPERSALS = KindsByVariable(Dispersal, "kind")
AnyDispersal = Annotated[Dispersal, reads(DISPERSALS.read, DISPERSALS)]
