"""The ways in which offspring move."""

import fractions
import math
from abc import abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import ConfigDict, Field, model_validator
from pydantic.json_schema import JsonSchemaValue

from metachaos.errors import ScenarioError, quoted, suggest
from metachaos.model.lattice import Boundary, chain, lattice
from metachaos.model.part import Kind, Part, Values, grid, holding
from metachaos.model.weights import Geometry, Pool, Weights, banded, dense, offsets_of
from metachaos.reading import limits
from metachaos.reading.fields import Fraction, Fractions, NonNegatives, Patches, Positive, reads
from metachaos.reading.kinds import Kinds
from metachaos.tracer.arithmetic import exp, minimum
from metachaos.tracer.number import Number

if TYPE_CHECKING:
    from metachaos.model.generation import Generation

_ROUNDING = 1e-9  # by which fractions may add up to more than 1
_NEGLIGIBLE = 1e-100  # smaller weights are dropped, which also keeps slow subnormal numbers out
_RATES = ("d", "d1", "d2", "D", "c", "cap", "left", "right")  # the keys that may be given by variable

Shape = Annotated[list[Patches], Field(min_length=2, max_length=2)]


def _allow_rates_by_variable(schema: JsonSchemaValue) -> None:
    for key in schema["properties"].keys() & set(_RATES):
        plain = schema["properties"][key]
        schema["properties"][key] = {"anyOf": [plain, {"type": "object", "additionalProperties": plain}]}


def _by_variable(data: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """The rates that are given by variable."""
    return {key: value for key, value in data.items() if key in _RATES and isinstance(value, dict)}


class Dispersal(Kind):
    """A way of moving. A new one is `Local`, `Between` two patches, or `Linear`.

    A rate that a file gives by variable is a mapping here. `of_variable` gives the plain dispersal of each.
    """

    model_config = ConfigDict(json_schema_extra=_allow_rates_by_variable)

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

    def check_variables(self, variables: tuple[str, ...]) -> None:
        """Refuse what has no meaning for the variables of a model, or for a model without any."""
        if variables and self.in_turns:
            fix = "use exchange, or write the timing into the formulas"
            raise ScenarioError(f"{self.data()['kind']} dispersal is written for one density, not for 'next'; {fix}")
        for key, rates in _by_variable(self.data()).items():
            if not variables:
                raise ScenarioError("is given by variable, but the growth has no 'next'; give one number", [key])
            if unknown := [name for name in rates if name not in variables]:
                fix = suggest(unknown[0], variables)
                raise ScenarioError(f"{quoted(unknown[0])} is not a variable; {fix}", [key, unknown[0]])

    def of_variable(self, name: str, data: Mapping[str, Any]) -> "Dispersal":
        """How one field moves, with the values in `data`, as for `holding`. One that a rate leaves out stays."""
        rates = _by_variable(data)
        if any(name not in rate for rate in rates.values()):
            return NoDispersal()
        return holding(self, {**data, **{key: rate[name] for key, rate in rates.items()}})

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
    shape: Shape | None = None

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


def _require_conserving(fractions: np.ndarray) -> None:
    if (fractions > 1 + _ROUNDING).any():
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

    alternatives: ClassVar = {"d": ("left", "right")}
    other_lists: ClassVar[tuple[str, ...]] = ("shape",)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.one_of("left", "d")
        self.one_of("right", "d")
        if (self.left or 0) + (self.right or 0) > 1 + _ROUNDING:
            raise ScenarioError("left and right add up to more than 1; lower one of them", ["right"])
        if self.shape and self.d is None:
            raise ScenarioError("is for a chain; on a lattice give d, the fraction that leaves", ["left"])
        if self.diagonal and not self.shape:
            raise ScenarioError("needs a lattice; add 'shape: [rows, columns]'", ["diagonal"])
        return self

    def check(self, patches: int) -> None:
        self._require(math.prod(self.shape or [patches]), patches)
        self._require_several(patches)

    def sources(self, patches: int) -> float:
        return 9 if self.shape else 3

    def weights(self, patches: int) -> list[Weights]:
        if self.shape:
            rows, columns = self.shape
            return [lattice(rows, columns, grid(self.d)[0], bool(self.diagonal), self.boundary)]
        left, right = grid([self.left, self.right] if self.d is None else [self.d / 2, self.d / 2])
        _require_conserving(left + right)
        return [chain(patches, left, right, self.boundary)]


class Global(Linear):
    """A fraction d leaves each patch, and is shared equally among all patches, its own included."""

    kind: Literal["global"]
    d: Fraction

    def check(self, patches: int) -> None:
        self._require_several(patches)

    def weights(self, patches: int) -> list[Weights]:
        return [Weights(Pool(patches), grid([1 - self.d, self.d / patches]), np.zeros(0, int))]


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
            if (leaving := math.fsum(column)) > 1 + _ROUNDING:
                raise ScenarioError(
                    f"column {index} adds up to {leaving:.10g}, more than 1; {_fix(column)}", ["matrix"]
                )
        return self

    def check(self, patches: int) -> None:
        self._require(len(self.matrix), patches)
        if patches > limits.MATRIX_PATCHES:
            problem = f"matrix dispersal has a limit of {limits.MATRIX_PATCHES} patches"
            raise ScenarioError(f"{problem}; use neighbours or a gaussian kernel for more")

    def sources(self, patches: int) -> float:
        return patches

    def numbers_per_run(self, patches: int) -> int:
        return 3 * patches**2

    def weights(self, patches: int) -> list[Weights]:
        entries = np.broadcast_arrays(*(np.atleast_1d(entry) for row in self.matrix for entry in row))
        matrix = np.reshape(entries, (patches, patches, -1))
        _require_conserving(matrix.sum(axis=0))
        return [dense(matrix)]


def _fix(column: tuple[float, ...]) -> str:
    """What to do about a column that adds up to more than 1."""
    if math.fsum(column) > 1.01:
        return "column j holds the fractions that leave patch j, so transpose the matrix or lower them"
    rounded = max(column, key=lambda entry: len(repr(entry)))
    exact = fractions.Fraction(rounded).limit_denominator(max(100, len(column)))
    return f"if {rounded} is rounded, write it as a fraction such as {exact}"


DISPERSALS = Kinds(Dispersal, "kind")


def read_dispersal(given: object) -> Dispersal:
    """Any kind of dispersal. One with rates by variable is checked for each of them."""
    if not (isinstance(given, dict) and (rates := _by_variable(given))):
        return DISPERSALS.read(given)
    first, *_ = rates
    moving = [name for name, rate in rates[first].items() if rate is not None]
    if not moving:
        raise ScenarioError("lists no variable; give one number, or write it as {H: 0.2, P: 0.9}", [first])
    for key, rate in rates.items():
        if {name for name, value in rate.items() if value is not None} != set(moving):
            raise ScenarioError(f"lists other variables than {first}; list the same in both", [key])
    each = {}
    for name in moving:
        try:
            each[name] = DISPERSALS.read(given | {key: rate[name] for key, rate in rates.items()})
        except ScenarioError as error:
            if error.key and error.key[0] in rates and not error.problem.startswith("unknown key"):
                raise ScenarioError(error.problem, [error.key[0], name, *error.key[1:]]) from None
            raise
    checked = {key: {name: getattr(one, key) for name, one in each.items()} for key in rates}
    return each[moving[0]].model_copy(update=checked)


AnyDispersal = Annotated[Dispersal, reads(read_dispersal, DISPERSALS)]
