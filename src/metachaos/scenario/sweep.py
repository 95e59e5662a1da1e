"""The parameters that vary between runs, and the values that they take."""

import itertools
from collections.abc import Iterator
from decimal import Decimal, localcontext
from functools import lru_cache
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from metachaos.errors import ScenarioError
from metachaos.reading import limits
from metachaos.reading.expression import DECIMAL
from metachaos.reading.fields import Finite, Section, reads, whole
from metachaos.reading.frozen import FrozenList
from metachaos.reading.section import keys_of


class Range(Section):
    """Evenly spaced values, both ends included."""

    from_: Finite = Field(alias="from")
    to: Finite
    points: Annotated[int, reads(whole(1, limits.SWEEP_POINTS), int | str)]
    scale: Literal["linear", "log"] = "linear"

    @model_validator(mode="after")
    def _positive_for_logs(self) -> Self:
        if self.scale == "log" and min(self.from_, self.to) <= 0:
            raise ScenarioError("a log scale needs 'from' and 'to' above 0; raise them", ["scale"])
        return self

    @property
    def values(self) -> list[float]:
        """The values, in order."""
        return _spaced(self.from_, self.to, self.points, self.scale)

    @property
    def ends(self) -> list[float]:
        """The values to validate: if they are in range, all are."""
        return [self.from_, self.to][: self.points]

    def __len__(self) -> int:
        return self.points


class Listed(Section):
    """Values given one by one."""

    values: Annotated[list[Finite], Field(min_length=1, max_length=limits.SWEEP_POINTS)]

    alternatives: ClassVar = {"values": tuple(keys_of(Range).values())}

    @property
    def ends(self) -> list[float]:
        """The values to validate: if they are in range, all are."""
        return [min(self.values), max(self.values)]

    def __len__(self) -> int:
        return len(self.values)


@lru_cache(maxsize=16)
def _spaced(first: float, last: float, points: int, scale: str) -> list[float]:
    """Spaced in decimal arithmetic, so that a sweep passes through 0.12 itself, on every CPU."""
    if points == 1:
        return FrozenList([first])
    with localcontext(DECIMAL):
        low, high = Decimal(repr(first)), Decimal(repr(last))
        if scale == "log":
            ratio = ((high / low).ln() / (points - 1)).exp()
            inner = [float(low * ratio**step) for step in range(1, points - 1)]
        else:
            inner = [float(low + (high - low) * step / (points - 1)) for step in range(1, points - 1)]
    return FrozenList([first, *inner, last])


def _read_axis(given: object) -> Range | Listed:
    if isinstance(given, list):
        try:
            return Listed.read({"values": given})
        except ScenarioError as error:
            raise ScenarioError(error.problem, error.key[1:]) from None
    if not isinstance(given, dict):
        raise ScenarioError("is not a sweep; give a list of values, or {from: 0, to: 1, points: 101}")
    return (Listed if "values" in given else Range).read(given)


def _read_case_column(given: object) -> list[float]:
    return _read_axis(given).values


Axis = Annotated[Range | Listed, reads(_read_axis, Range | Listed | list[float | str])]
CaseColumn = Annotated[list[float], reads(_read_case_column, Range | Listed | list[float | str])]


class Variation(Section):
    """The sweep and the cases, which are read first because they supply values to the rest."""

    sweep: dict[str, Axis] = Field(default_factory=dict)
    cases: dict[str, CaseColumn] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        if len(self.sweep) > limits.SWEEP_AXES:
            raise ScenarioError(f"has more than the limit of {limits.SWEEP_AXES} parameters; use cases", ["sweep"])
        if len({len(values) for values in self.cases.values()}) > 1:
            raise ScenarioError("its lists differ in length; give each one value per case", ["cases"])
        return self

    def values_of(self, name: str) -> list[float]:
        """All values of a parameter that varies."""
        return self.cases[name] if name in self.cases else self.sweep[name].values

    def is_logarithmic(self, name: str) -> bool:
        """Whether a name is swept on a log scale."""
        axis = self.sweep.get(name)
        return isinstance(axis, Range) and axis.scale == "log"

    def key_of(self, name: str) -> list[str]:
        """Where a parameter's values were typed."""
        return ["sweep" if name in self.sweep else "cases", name]

    def extreme_cases(self) -> list[int]:
        """The cases that hold the least or the greatest value of some parameter."""
        extremes = {values.index(pick(values)) for values in self.cases.values() for pick in (min, max)}
        return sorted(extremes) or [0]

    def corners(self, case: int) -> Iterator[dict[str, float]]:
        """The values of a case with each extreme combination of the sweep's, which stand for all in validation."""
        values = {name: column[case] for name, column in self.cases.items()}
        for corner in itertools.product(*(axis.ends for axis in self.sweep.values())):
            yield values | dict(zip(self.sweep, corner, strict=True))
