"""The value types of scenario files, and what the declaration of a field can say about it."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BeforeValidator, GetCoreSchemaHandler, GetJsonSchemaHandler, TypeAdapter
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, core_schema

from metachaos.errors import ScenarioError, quoted
from metachaos.reading import limits
from metachaos.reading.expression import TYPOGRAPHY, number
from metachaos.reading.kinds import Kinds
from metachaos.reading.section import Section as Section
from metachaos.reading.section import plain as plain


def between(low: float, high: float = math.inf, *, exclusive: bool = False) -> Callable[[object], float]:
    """A reader of numbers in a range. `exclusive` leaves out `low` itself."""
    wanted = f"above {low:,}" if exclusive else f"at least {low:,}"
    if high < math.inf:
        wanted += f" and at most {high:,}"

    def read(given: object) -> float:
        value = number(given)
        if not low <= value <= high or (exclusive and value == low):
            raise ScenarioError(f"{value:.12g} is out of range; it must be {wanted}")
        return value

    return read


def whole(low: int, high: int) -> Callable[[object], int]:
    """A reader of whole numbers in a range."""
    in_range = between(low, high)

    def read(given: object) -> int:
        if not (value := in_range(given)).is_integer():
            has_thousands = re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", str(given))
            fix = (
                f"write {str(given).replace('.', '')} if the point separates thousands" if has_thousands else "round it"
            )
            raise ScenarioError(f"{value:.12g} is not a whole number; {fix}")
        return int(value)

    return read


def per_patch(read: Callable[[object], float]) -> Callable[[object], float | list[float]]:
    """A reader of one number for all patches, or a list with one for each."""

    def read_all(given: object) -> float | list[float]:
        if not isinstance(given, list):
            return read(given)
        values: list[float] = []
        try:
            for item in given:
                values.append(read(item))
        except ScenarioError as error:
            raise error.under(len(values)) from None
        return values

    return read_all


@dataclass(frozen=True, eq=False)
class Reader:
    """How a field is read. Only the JSON schema looks into `typed_as`, so that validation starts quickly."""

    read: Callable[[object], object]
    typed_as: Any

    def __get_pydantic_core_schema__(self, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        typed_as = self.typed_as.union() if isinstance(self.typed_as, Kinds) else self.typed_as
        adapter: TypeAdapter[object] = TypeAdapter(typed_as)
        adapter.rebuild()
        return handler(adapter.core_schema)


def reads(read: Callable[[Any], object], typed_as: object = float | str) -> Reader:
    """Validate a field with `read`. `typed_as` is what a file may hold there, for its spelling and the JSON schema."""
    return Reader(read, typed_as)


@dataclass(frozen=True)
class NotSwept:
    """Marks a number that cannot vary between runs. Any other number can, and one of the type `int` by whole values."""

    problem: str


@dataclass(frozen=True)
class Mark:
    """Says what a field holds, where its type does not."""

    meaning: str


SAME_IN_ALL_RUNS = NotSwept("sets the size or seed of all runs; write one scenario for each value")
CHANGES_TO_NAMESAKE = Mark("changes to the part of the same name, one section further out")
PATCH_INDICES = Mark("a list of patches, which is shown as ranges")


def patch_indices(given: object) -> list[int]:
    """Sorted patch indices from a list of numbers and inclusive ranges, such as `[0, 10, 75-80]`."""
    items = given if isinstance(given, list) else str(given).split(",")
    indices: set[int] = set()
    listed = 0
    for item in items:
        text = str(item).translate(TYPOGRAPHY).strip()
        if not (match := re.fullmatch(r"([0-9]{1,9})(?:\.0)?(?: *(?:-|\.\.) *([0-9]{1,9}))?", text)):
            raise ScenarioError(f"{quoted(item)} is not a patch; write an index from 0, or a range such as 75-80")
        first, last = int(match[1]), int(match[2] or match[1])
        if last < first:
            raise ScenarioError(f"the range {text} runs backwards; write {last}-{first}")
        listed += last - first + 1
        if last >= limits.PATCHES or listed > 10 * limits.PATCHES:
            raise ScenarioError(f"{text} passes the limit of {limits.PATCHES:,} patches; list fewer")
        indices.update(range(first, last + 1))
    return sorted(indices)


def patch_ranges(indices: Iterable[int]) -> str:
    """Sorted indices as text that `patch_indices` reads back, such as `0, 10, 75-80`."""
    ranges: list[list[int]] = []
    for index in indices:
        if ranges and ranges[-1][1] == index - 1:
            ranges[-1][1] = index
        else:
            ranges.append([index, index])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in ranges)


def _text(given: object) -> object:
    return str(given) if isinstance(given, int | float) else given


NUMBERS = float | str | list[float | str]
positive = between(0, exclusive=True)

Text = Annotated[str, BeforeValidator(_text)]
Finite = Annotated[float, reads(number)]
Positive = Annotated[float, reads(positive)]
NonNegative = Annotated[float, reads(between(0))]
Fraction = Annotated[float, reads(between(0, 1))]
Numbers = Annotated[float | list[float], reads(per_patch(number), NUMBERS)]
Positives = Annotated[float | list[float], reads(per_patch(positive), NUMBERS)]
NonNegatives = Annotated[float | list[float], reads(per_patch(between(0)), NUMBERS)]
Fractions = Annotated[float | list[float], reads(per_patch(between(0, 1)), NUMBERS)]
GenerationCount = Annotated[int, reads(whole(0, limits.GENERATIONS), int | str)]
Count = Annotated[int, reads(whole(1, limits.GENERATIONS), int | str)]
PeriodLength = Annotated[int, reads(whole(1, limits.PERIOD), int | str)]
Seed = Annotated[int, reads(whole(0, 2**53 - 1), int | str), SAME_IN_ALL_RUNS]
Patches = Annotated[int, reads(whole(1, limits.PATCHES), int | str), SAME_IN_ALL_RUNS]
