"""The base class of the mappings in a scenario file, which turns pydantic's errors into ours."""

import re
from collections.abc import Mapping
from functools import cache
from numbers import Integral
from typing import Any, ClassVar, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from metachaos.errors import ScenarioError, quoted, suggest

#: Every subclass of `Section`, in the order of their definitions.
DEFINED: list[type["Section"]] = []


class Section(BaseModel):
    """A mapping in a scenario file. Unknown keys are errors, and an empty value is an absent one."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    #: For some keys, the others that say the same in another way. An override of one withdraws the other.
    alternatives: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    #: For some keys, the others that they set all at once.
    shorthands: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    #: Whether an override replaces it as a whole, and is not merged into it.
    indivisible: ClassVar[bool] = False

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        DEFINED.append(cls)

    @classmethod
    @cache
    def withdrawn_by(cls, key: str) -> frozenset[str]:
        """The keys of this section that a value for `key` takes the place of."""
        others = {other for other, its_alternatives in cls.alternatives.items() if key in its_alternatives}
        return frozenset(others).union(cls.alternatives.get(key, ()), cls.shorthands.get(key, ()))

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        known = keys_of(cls).values()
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
        keys = keys_of(type(self))
        return {keys.get(name, name): plain(value) for name, value in self if value is not None}

    def one_of(self, *keys: str) -> None:
        """Require exactly one of some keys that say the same thing in different ways."""
        present = [key for name, key in keys_of(type(self)).items() if getattr(self, name) is not None]
        given = [key for key in keys if key in present]
        if not given:
            raise ScenarioError(f"is missing; give {' or '.join(keys)}", keys[:1])
        if len(given) > 1:
            raise ScenarioError(f"says the same as {given[0]}; keep one of them", given[1:2])


@cache
def keys_of(section: type[Section]) -> dict[str, str]:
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
