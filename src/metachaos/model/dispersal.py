"""The ways in which offspring move."""

import fractions
import math
from abc import abstractmethod
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from metachaos.errors import ScenarioError
from metachaos.model.part import Kind, Part, Values, grid, kinds_of, total
from metachaos.model.weights import Geometry, Weights, banded, dense, offsets_of
from metachaos.reading import limits
from metachaos.reading.fields import Fraction, Fractions, NonNegatives, Patches, Positive, reads
from metachaos.tracer.arithmetic import exp, minimum
from metachaos.tracer.number import Number

if TYPE_CHECKING:
    from metachaos.model.generation import Generation

_ROUNDING = 1e-9  # by which fractions may add up to more than 1
_NEGLIGIBLE = 1e-100  # smaller weights are dropped, which also keeps slow subnormal numbers out


class Dispersal(Kind):
    """A way of moving. A new one is `Local`, `Between` two patches, or `Linear`."""

    #: Whether fixed fractions move after growth, so that a matrix describes it.
    has_matrix: ClassVar[bool] = False
    #: Whether the slope of its equation can jump.
    has_kinks: ClassVar[bool] = False
    #: Whether a population can become arbitrarily rare under it.
    can_vanish: ClassVar[bool] = True
    #: Whether the patches grow one after the other. That belongs to the patches, so all phenotypes must agree.
    in_turns: ClassVar[bool] = False

    def check(self, patches: int) -> None:
        """Refuse a number of patches that this cannot serve."""

    def check_as_mutant(self) -> None:
        """Refuse what has no meaning for a mutant."""

    def bind(self) -> Part[type["Dispersal"]]:
        """The equation with its parameters."""
        return Part(type(self), self.grids(*sorted(self.data().keys() - {"kind"})))

    def weights(self, patches: int) -> list[Weights]:
        """The factors of the matrix of a `Linear` dispersal."""
        return []

    def sources(self, patches: int) -> float:
        """About how many patches each receives from, for estimates of time."""
        return 0

    def numbers_per_run(self, patches: int) -> int:
        """About how many numbers a run needs if this dispersal is swept, for estimates of memory."""
        return 0

    @classmethod
    def advance(cls, generation: "Generation") -> None:
        """All patches grow, and then all offspring move."""
        generation.grow_and_move()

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


class NoDispersal(Local):
    """All stay."""

    kind: Literal["none"] = "none"

    has_matrix: ClassVar[bool] = True

    @staticmethod
    def remaining(young: Number, share: Number, at: Values) -> Number:
        return young


class Emigration(Local):
    """A fraction d of the offspring leaves for good (Doebeli 1995, eq 2)."""

    kind: Literal["emigration"]
    d: Fractions

    has_matrix: ClassVar[bool] = True

    @staticmethod
    def remaining(young: Number, share: Number, at: Values) -> Number:
        return (1.0 - at["d"]) * young


class Immigration(Local):
    """A constant number c arrives from outside (Doebeli 1995, eq 3)."""

    kind: Literal["immigration"]
    c: NonNegatives

    can_vanish: ClassVar[bool] = False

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

    has_kinks: ClassVar[bool] = True

    @staticmethod
    def remaining(young: Number, share: Number, at: Values) -> Number:
        return young - minimum(at["cap"] * young, share * at["c"])


# Movement between patches


class Between(Dispersal):
    """Movement between patches."""

    @classmethod
    @abstractmethod
    def move(cls, generation: "Generation", k: int) -> None:
        """Settle the offspring of phenotype k."""


class TwoRates(Between):
    """The fractions d1 and d2 leave the first and the second of two patches. d is both."""

    d1: Fraction | None = None
    d2: Fraction | None = None
    d: Fraction | None = None

    shorthands: ClassVar = {"d": ("d1", "d2")}
    independent: ClassVar[bool] = True

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.one_of("d1", "d")
        self.one_of("d2", "d")
        return self

    def check(self, patches: int) -> None:
        self._require(2, patches)

    def bind(self) -> Part[type[Dispersal]]:
        return Part(type(self), {"d": grid([self.d1, self.d2] if self.d is None else self.d)})

    @staticmethod
    def rates(generation: "Generation", k: int) -> tuple[Number, Number]:
        """d1 and d2 of phenotype k, as any control has left them."""
        d = generation.phenotypes[k].dispersal.values["d"]
        return d[0], d[1]


def exchange(f: Number, g: Number, d1: Number, d2: Number) -> tuple[Number, Number]:
    """Doebeli 1995, eq 8, from the offspring f(x) and g(y)."""
    return (1.0 - d1) * f + d2 * g, (1.0 - d2) * g + d1 * f


class Exchange(TwoRates):
    """Two patches swap the fractions d1 and d2, or d both ways (Doebeli 1995, eq 8)."""

    kind: Literal["exchange"]

    has_matrix: ClassVar[bool] = True

    @classmethod
    def move(cls, generation: "Generation", k: int) -> None:
        young, settled = generation.young[k], generation.state[k]
        settled[0], settled[1] = exchange(young[0], young[1], *cls.rates(generation, k))


class Staggered(TwoRates):
    """The two patches grow in turn, and migrants into the second compete but do not breed (Doebeli 1995, eq 17)."""

    kind: Literal["staggered"]

    in_turns: ClassVar[bool] = True

    @classmethod
    def advance(cls, generation: "Generation") -> None:
        phenotypes = range(len(generation.phenotypes))
        first = generation.offspring(0)
        second = generation.offspring(1, visitors=[cls.rates(generation, k)[0] * first[k] for k in phenotypes])
        for k in phenotypes:
            generation.young[k][0], generation.young[k][1] = first[k], second[k]
            cls.move(generation, k)

    @classmethod
    def move(cls, generation: "Generation", k: int) -> None:
        young, settled, (d1, d2) = generation.young[k], generation.state[k], cls.rates(generation, k)
        settled[0], settled[1] = (1.0 - d1) * young[0] + d2 * young[1], (1.0 - d2) * young[1]


class Linear(Between):
    """The offspring are multiplied by a matrix (Doebeli & Ruxton 1997, eq 5)."""

    has_matrix: ClassVar[bool] = True

    def bind(self) -> Part[type[Dispersal]]:
        return Part(Linear, {})  # all such kinds share their compiled code

    @abstractmethod
    def weights(self, patches: int) -> list[Weights]:
        """The factors of the matrix."""

    @classmethod
    def move(cls, generation: "Generation", k: int) -> None:
        generation.habitat.spread(k, generation.young[k], generation.state[k])

    def _require_several(self, patches: int) -> None:
        if patches < 2:
            raise ScenarioError(f"{self.data()['kind']} dispersal needs at least 2 patches; set 'patches'")


class Gaussian(Linear):
    """A kernel exp(-D distance^2) on a chain, or on a lattice of a given shape (Doebeli & Ruxton 1997, eq 4)."""

    kind: Literal["gaussian"]
    D: Positive
    boundary: Literal["open", "periodic"] = "open"
    shape: Annotated[list[Patches], Field(min_length=2, max_length=2)] | None = None

    other_lists: ClassVar[tuple[str, ...]] = ("shape",)

    def check(self, patches: int) -> None:
        self._require(math.prod(self.shape or [patches]), patches)
        self._require_several(patches)

    def sources(self, patches: int) -> float:
        return sum(min(side, 30 / math.sqrt(self.D)) for side in self.shape or [patches])

    def weights(self, patches: int) -> list[Weights]:
        """On a lattice the kernel is one along the rows times one along the columns."""
        rows, columns = self.shape or (1, patches)
        periodic = self.boundary == "periodic"
        directions = [Geometry(columns, rows, 1, periodic), Geometry(rows, columns, columns, periodic)]
        return [self._along(geometry) for geometry in directions if geometry.length > 1]

    def _along(self, geometry: Geometry) -> Weights:
        """The kernel over its sum for the central patch (their section 2.1), so open edges leak."""
        length = geometry.length

        def bell(distances: np.ndarray) -> np.ndarray:
            return exp(-np.atleast_1d(self.D) * (distances * distances)[:, None])

        # An even chain has no central patch. Of the two nearest readings, the larger sum never creates individuals.
        centres = [length // 2] if geometry.periodic else [length // 2, (length - 1) / 2]
        divisor = np.max([np.cumsum(bell(np.arange(length) - centre), axis=0)[-1] for centre in centres], axis=0)
        table = bell(offsets_of(geometry)) / divisor
        return banded(geometry, np.where(table < _NEGLIGIBLE, 0, table))


class Tabulated(Linear):
    """A matrix that is stored entry by entry, and so has a limit of its own."""

    def check(self, patches: int) -> None:
        if patches > limits.MATRIX_PATCHES:
            problem = f"{self.data()['kind']} dispersal has a limit of {limits.MATRIX_PATCHES} patches"
            raise ScenarioError(f"{problem}; use a gaussian kernel for more")

    def sources(self, patches: int) -> float:
        return patches

    def numbers_per_run(self, patches: int) -> int:
        return 3 * patches**2

    @staticmethod
    def _conserving(fractions: np.ndarray) -> None:
        if (fractions > 1 + _ROUNDING).any():
            raise ScenarioError("in some case more than all offspring of a patch move; lower the fractions", ["cases"])


class Neighbours(Tabulated):
    """Fractions move to the next lower (left) and next higher (right) patch: eq 8 for more than two patches."""

    kind: Literal["neighbours"]
    left: Fraction
    right: Fraction
    boundary: Literal["closed", "periodic"] = "closed"

    @model_validator(mode="after")
    def _conserves(self) -> Self:
        if self.left + self.right > 1 + _ROUNDING:
            raise ScenarioError("left and right add up to more than 1; lower one of them", ["right"])
        return self

    def check(self, patches: int) -> None:
        self._require_several(patches)
        super().check(patches)

    def weights(self, patches: int) -> list[Weights]:
        left, right = np.broadcast_arrays(np.atleast_1d(self.left), self.right)
        self._conserving(left + right)
        moves = {-1: left, 0: np.maximum(1 - left - right, 0), 1: right}
        if self.boundary == "periodic":  # every patch then adds up its arrivals in the same order
            ring = Geometry(patches, periodic=True)
            steps = offsets_of(ring)[:, None] % patches
            tables = [np.where(steps == move % patches, fraction, 0.0) for move, fraction in moves.items()]
            return [banded(ring, total(tables))]
        matrix, sources = np.zeros((patches, patches, len(left))), np.arange(patches)
        for move, fraction in moves.items():  # at a closed end, those who would leave stay
            matrix[np.clip(sources + move, 0, patches - 1), sources] += fraction
        return [dense(matrix)]


class Matrix(Tabulated):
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
            if (leaving := math.fsum(column)) > 1 + _ROUNDING:
                raise ScenarioError(
                    f"column {index} adds up to {leaving:.10g}, more than 1; {_fix(column)}", ["matrix"]
                )
        return self

    def check(self, patches: int) -> None:
        self._require(len(self.matrix), patches)
        super().check(patches)

    def weights(self, patches: int) -> list[Weights]:
        entries = np.broadcast_arrays(*(np.atleast_1d(entry) for row in self.matrix for entry in row))
        matrix = np.reshape(entries, (patches, patches, -1))
        self._conserving(matrix.sum(axis=0))
        return [dense(matrix)]


def _fix(column: tuple[float, ...]) -> str:
    """What to do about a column that adds up to more than 1."""
    if math.fsum(column) > 1.01:
        return "column j holds the fractions that leave patch j, so transpose the matrix or lower them"
    rounded = max(column, key=lambda entry: len(repr(entry)))
    exact = fractions.Fraction(rounded).limit_denominator(max(100, len(column)))
    return f"if {rounded} is rounded, write it as a fraction such as {exact}"


read_dispersal, _KINDS = kinds_of(Dispersal, "kind")
AnyDispersal = Annotated[Dispersal, reads(read_dispersal, _KINDS)]
