"""The value types of scenario files, and the base class that turns pydantic's errors into ours."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from numbers import Integral
from typing import Annotated, Any, ClassVar, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    TypeAdapter,
    ValidationError,
    model_validator,
)
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema, ErrorDetails, core_schema

from metachaos.errors import ScenarioError, quoted, suggest
from metachaos.reading import limits
from metachaos.reading.expression import TYPOGRAPHY, number
from metachaos.reading.merge import declare_alternatives, declare_shorthand
from metachaos.reading.words import spelt_as

Given = TypeVar("Given")
Read = TypeVar("Read")


class Section(BaseModel):
    """A mapping in a scenario file. Unknown keys are errors, and an empty value is an absent one."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    #: For some keys, the others that say the same in another way. An override of one withdraws the other.
    alternatives: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    #: For some keys, the others that they set all at once.
    shorthands: ClassVar[Mapping[str, tuple[str, ...]]] = {}

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        for key, others in cls.alternatives.items():
            declare_alternatives(key, others)
        for key, others in cls.shorthands.items():
            declare_shorthand(key, others)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        known = _keys_of(cls).values()
        if cls.model_config["extra"] == "forbid":
            for key in given:
                if key not in known:
                    raise ScenarioError(f"unknown key; {cls._advice(str(key), list(known))}", [key])
        return {key: value for key, value in given.items() if value is not None}

    @classmethod
    def _advice(cls, key: str, known: list[str]) -> str:
        if ":" in key:
            return "put a space after the colon"
        if len(key) == 1 and (twin := key.swapcase()) in known:
            meaning = (cls.__doc__ or "").partition("\n")[0]
            return f"symbols keep their case, since '{key}' may mean something else than '{twin}'. {meaning}"
        return suggest(key, known)

    @classmethod
    def read(cls, given: object) -> Self:
        """Validate plain data, raising a ScenarioError for the first fault."""
        try:
            return cls.model_validate(given)
        except ValidationError as errors:
            raise _translated(errors.errors()[0]) from None

    def data(self) -> dict[str, Any]:
        """Plain data that `read` turns back into this section."""
        keys = _keys_of(type(self))
        return {keys.get(name, name): plain(value) for name, value in self if value is not None}

    def one_of(self, *keys: str) -> None:
        """Require exactly one of some keys that say the same thing in different ways."""
        present = [key for name, key in _keys_of(type(self)).items() if getattr(self, name) is not None]
        given = [key for key in keys if key in present]
        if not given:
            raise ScenarioError(f"is missing; give {' or '.join(keys)}", keys[:1])
        if len(given) > 1:
            raise ScenarioError(f"says the same as {given[0]}; keep one of them", given[1:2])


@cache
def _keys_of(section: type[Section]) -> dict[str, str]:
    """The key in a file of each attribute of a section."""
    return {name: field.alias or name for name, field in section.model_fields.items()}


def plain(value: object) -> Any:
    """A copy made of dicts, lists and scalars."""
    if type(value) in (float, int, str):
        return value
    if isinstance(value, Section):
        return value.data()
    if isinstance(value, Mapping):
        return {str(key) if isinstance(key, Integral) else key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def _translated(error: ErrorDetails) -> ScenarioError:
    key = [part for part in error["loc"] if part != "[key]"]
    context, given = error.get("ctx", {}), error["input"]
    if isinstance(cause := context.get("error"), ScenarioError):
        return cause.under(*key)
    match error["type"]:
        case "missing":
            return ScenarioError("is missing; add it", key)
        case "literal_error":
            choices = re.findall(r"'(\w+)'", context["expected"])
            return ScenarioError(f"{quoted(given)} is not known; {suggest(given, choices)}", key)
        case "model_type" | "dict_type":
            return ScenarioError(f"{quoted(given)} is not a mapping; write it as {{key: value, ...}}", key)
        case "list_type":
            return ScenarioError(f"{quoted(given)} is not a list; write it as [a, b, ...]", key)
    return ScenarioError(f"{quoted(given)} does not fit; {error['msg'][0].lower()}{error['msg'][1:]}", key)


def within(*key: str | int, read: Callable[[Given], Read], given: Given) -> Read:
    """Read a nested value, so that an error names its whole key."""
    try:
        return read(given)
    except ScenarioError as error:
        raise error.under(*key) from None


def each(read: Callable[[Given], Read], given: Iterable[Given]) -> list[Read]:
    """Read the items of a list."""
    return [within(index, read=read, given=item) for index, item in enumerate(given)]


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
            raise ScenarioError(f"{value:.12g} is not a whole number; round it")
        return int(value)

    return read


def per_patch(read: Callable[[object], float]) -> Callable[[object], float | list[float]]:
    """A reader of one number for all patches, or a list with one for each."""
    return lambda given: each(read, given) if isinstance(given, list) else read(given)


@dataclass(frozen=True, eq=False)
class Reader:
    """How a field is read. Only the JSON schema looks into `typed_as`, so that validation starts quickly."""

    read: Callable[[object], object]
    typed_as: Any

    def __get_pydantic_core_schema__(self, source: object, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        adapter: TypeAdapter[object] = TypeAdapter(self.typed_as)
        adapter.rebuild()
        return handler(adapter.core_schema)


def reads(read: Callable[[Any], object], typed_as: object = float | str) -> Reader:
    """Validate a field with `read`. `typed_as` is what a file may hold there, for its spelling and the JSON schema."""
    return Reader(read, typed_as)


def tagged(tag: str, sections: Mapping[str, type[Section]], otherwise: str = "") -> Callable[[Any], Any]:
    """A reader of mappings whose `tag` says which section they are."""

    def read(given: object) -> Section:
        given = {tag: spelt_as(given, sections)} if isinstance(given, str) else given
        if not isinstance(given, dict):
            raise ScenarioError(f"{quoted(given)} is not a mapping; write it as {{{tag}: ..., ...}}")
        if tag not in given:
            raise ScenarioError(f"is missing; choose from {', '.join(sections)}{otherwise}", [tag])
        if not isinstance(given[tag], str) or given[tag] not in sections:
            raise ScenarioError(f"{quoted(given[tag])} is not known; {suggest(given[tag], sections)}{otherwise}", [tag])
        return sections[given[tag]].read(given)

    return read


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
Number = Annotated[float, reads(number)]
Positive = Annotated[float, reads(positive)]
NonNegative = Annotated[float, reads(between(0))]
Fraction = Annotated[float, reads(between(0, 1))]
Numbers = Annotated[float | list[float], reads(per_patch(number), NUMBERS)]
Positives = Annotated[float | list[float], reads(per_patch(positive), NUMBERS)]
NonNegatives = Annotated[float | list[float], reads(per_patch(between(0)), NUMBERS)]
Fractions = Annotated[float | list[float], reads(per_patch(between(0, 1)), NUMBERS)]
Generation = Annotated[int, reads(whole(0, limits.GENERATIONS), int | str)]
Count = Annotated[int, reads(whole(1, limits.GENERATIONS), int | str)]
Period = Annotated[int, reads(whole(1, limits.PERIOD), int | str)]
Seed = Annotated[int, reads(whole(0, 2**53 - 1), int | str)]
Patches = Annotated[int, reads(whole(1, limits.PATCHES), int | str)]


class Provenance(Section):
    """Where each value comes from, by dotted name. A choice or a correction comes with its reason."""

    published: list[Text] = Field(default_factory=list)
    corrected: dict[str, Text] = Field(default_factory=dict)
    chosen: dict[str, Text] = Field(default_factory=dict)
    edited: list[Text] = Field(default_factory=list)  # filled in when another file overrides a value

    def of(self, name: str) -> tuple[str, str] | None:
        """The mark and the reason of a value. An entry such as `growth` covers the names below it."""
        keys = name.split(".")
        for prefix in (".".join(keys[:size]) for size in range(len(keys), 0, -1)):
            for mark in ("edited", "corrected", "chosen", "published"):
                if prefix in (entries := getattr(self, mark)):
                    return mark, entries[prefix] if isinstance(entries, dict) else ""
        return None
