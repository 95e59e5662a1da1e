"""Kinds that act on each variable by itself. A file may give their rates by variable, as in `d: {H: 0.2, P: 0.9}`."""

from functools import cache
from typing import Annotated, Any, ClassVar, TypeVar, get_args, get_origin

from pydantic import ConfigDict
from pydantic.json_schema import JsonSchemaValue

from metachaos.errors import ScenarioError, quoted, suggest
from metachaos.model.kind import Kind
from metachaos.reading.kinds import Kinds
from metachaos.reading.merge import Data


def _allow_rates_by_variable(schema: JsonSchemaValue, kind: type[Any]) -> None:
    for key in kind.rates():
        plain = schema["properties"][key]
        schema["properties"][key] = {"anyOf": [plain, {"type": "object", "additionalProperties": plain}]}


class ByVariable(Kind):
    """A dispersal or a control. A rate that is given by variable is a mapping in its `data`."""

    model_config = ConfigDict(json_schema_extra=_allow_rates_by_variable)

    #: Whether its equation has a meaning for any variable, and not only for the one density of a growth law.
    suits_any_variable: ClassVar[bool]

    @classmethod
    @cache
    def rates(cls) -> tuple[str, ...]:
        """The keys that may be given by variable: all that take a real number."""
        if not cls.suits_any_variable:
            return ()
        return tuple(key for key, field in cls.model_fields.items() if _takes_a_float(field.annotation))

    def check_variables(self, named: tuple[str, ...]) -> None:
        """Refuse a rate for a variable that the model does not have."""
        for key, by_variable in _mappings(self.data(), self.rates()).items():
            if not named:
                raise ScenarioError("is given by variable, but the growth has no 'next'; give one number", [key])
            for name in by_variable:
                if name not in named:
                    raise ScenarioError(f"{quoted(name)} is not a variable; {suggest(name, named)}", [key, name])

    def data_for(self, variable: str, data: Data) -> Data | None:
        """Data of this kind with just one variable's rates, or None if a rate leaves that variable alone."""
        mappings = _mappings(data, self.rates())
        if any(variable not in by_variable for by_variable in mappings.values()):
            return None
        return {**data, **{key: by_variable[variable] for key, by_variable in mappings.items()}}


def _takes_a_float(annotation: object) -> bool:
    if get_origin(annotation) is list:
        return False
    options = get_args(annotation)[:1] if get_origin(annotation) is Annotated else get_args(annotation)
    return annotation is float or any(map(_takes_a_float, options))


def _mappings(data: Data, rates: tuple[str, ...]) -> dict[str, dict[str, Any]]:
    return {key: value for key, value in data.items() if key in rates and isinstance(value, dict)}


Family = TypeVar("Family", bound=ByVariable)


class KindsByVariable(Kinds[Family]):
    """The dispersals, or the controls."""

    def read(self, given: object) -> Family:
        """One with rates by variable is checked for each of these variables."""
        kind = self.kind_of(given)
        if kind is None or not isinstance(given, dict) or not (mappings := _mappings(given, kind.rates())):
            return super().read(given)
        each = {}
        for variable in _listed_variables(mappings):
            try:
                each[variable] = kind.read(given | {key: rates[variable] for key, rates in mappings.items()})
            except ScenarioError as error:
                if error.key and error.key[0] in mappings and not error.problem.startswith("unknown key"):
                    raise ScenarioError(error.problem, [error.key[0], variable, *error.key[1:]]) from None
                raise
        checked = {key: {variable: getattr(one, key) for variable, one in each.items()} for key in mappings}
        return next(iter(each.values())).model_copy(update=checked)


def _listed_variables(mappings: dict[str, dict[str, Any]]) -> list[str]:
    listed = {key: [name for name, rate in rates.items() if rate is not None] for key, rates in mappings.items()}
    first, *others = listed
    if not listed[first]:
        raise ScenarioError("lists no variable; give one number, or write it as {H: 0.2, P: 0.9}", [first])
    for key in others:
        if set(listed[key]) != set(listed[first]):
            raise ScenarioError(f"lists other variables than {first}; list the same in both", [key])
    return listed[first]
