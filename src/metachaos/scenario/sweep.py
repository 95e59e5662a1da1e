"""The values that a swept parameter takes."""

from decimal import Decimal, localcontext
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from metachaos.errors import ScenarioError
from metachaos.scenario import limits
from metachaos.scenario.expression import DECIMAL
from metachaos.scenario.fields import Number, Section, reads, whole

Values = Annotated[list[Number], Field(min_length=1, max_length=limits.SWEEP_POINTS)]


class Range(Section):
    """Evenly spaced values, both ends included."""

    from_: Number = Field(alias="from")
    to: Number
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

    values: Values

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
        return [first]
    with localcontext(DECIMAL):
        low, high = Decimal(repr(first)), Decimal(repr(last))
        if scale == "log":
            ratio = ((high / low).ln() / (points - 1)).exp()
            inner = [float(low * ratio**step) for step in range(1, points - 1)]
        else:
            inner = [float(low + (high - low) * step / (points - 1)) for step in range(1, points - 1)]
    return [first, *inner, last]


def _read_axis(given: Any) -> Range | Listed:
    if isinstance(given, list):
        return Listed.read({"values": given})
    if not isinstance(given, dict):
        raise ScenarioError("is not a sweep; give a list of values, or {from: 0, to: 1, points: 101}")
    return (Listed if "values" in given else Range).read(given)


Axis = Annotated[Range | Listed, reads(_read_axis, Range | Listed | list[float | str])]
