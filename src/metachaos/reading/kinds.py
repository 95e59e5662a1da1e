"""How kinds are found. To add one, it is enough to define its class."""

import importlib
import pkgutil
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, reduce
from inspect import isabstract
from operator import or_
from types import ModuleType
from typing import Any, ClassVar, TypeVar, get_args, get_origin

from metachaos.errors import ScenarioError, quoted, suggest
from metachaos.reading.section import DEFINED, Section, keys_of
from metachaos.reading.words import spelt_as

T = TypeVar("T")
Base = TypeVar("Base", bound=Section)


def modules_of(package_name: str) -> list[ModuleType]:
    """Import every module of a package, in the order of their names, so that the classes in them are defined."""
    folders = importlib.import_module(package_name).__path__
    names = sorted(module.name for module in pkgutil.iter_modules(folders) if module.name.isidentifier())
    return [importlib.import_module(f"{package_name}.{name}") for name in names]


def subclasses_of(base: type[T]) -> list[type[T]]:
    """All classes below a base class, abstract or not. Each comes once, and is followed by those below it."""
    found = []
    for child in base.__subclasses__():
        found += [child, *subclasses_of(child)]
    return list(dict.fromkeys(found))


class Kinds(Mapping[str, type[Base]]):
    """The kinds below a base class by name, in the order of their definitions, also those that are defined later.

    A kind has its names as the `Literal` of the key `tag`. `otherwise` ends the advice on a name that is not known.
    With `keep_values`, an override that names another kind with the very same keys keeps their values.
    """

    families: ClassVar[list["Kinds[Any]"]] = []

    __eq__, __hash__ = object.__eq__, object.__hash__  # so that it can be a key

    def __init__(self, base: Callable[..., Base], tag: str, otherwise: str = "", keep_values: bool = True) -> None:
        self.base = base  # typed as a callable, since mypy takes no abstract class for a type
        self.tag, self.otherwise, self.keep_values = tag, otherwise, keep_values
        self.families.append(self)

    def __getitem__(self, name: str) -> type[Base]:
        return self._named[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._named)

    def __len__(self) -> int:
        return len(self._named)

    @property
    def _named(self) -> dict[str, type[Base]]:
        return _kinds_below(self.base, self.tag, DEFINED[-1])[0]

    @property
    def by_formula(self) -> dict[str, type[Base]]:
        """The kinds without a name, by the key that holds their formulas. Their other keys are the user's own."""
        return _kinds_below(self.base, self.tag, DEFINED[-1])[1]

    def classes(self) -> list[type[Base]]:
        """Each kind once."""
        return list(dict.fromkeys([*self.values(), *self.by_formula.values()]))

    def union(self) -> Any:
        """The type of any kind, for the JSON schema."""
        return reduce(or_, self.classes())

    def read(self, given: object) -> Base:
        """Validate a mapping as the kind that it names. A name alone stands for a mapping."""
        tag, named = self.tag, self._named
        if isinstance(given, str):
            given = {tag: spelt_as(given, named)}
        if not isinstance(given, dict):
            raise ScenarioError(f"{quoted(given)} is not a mapping; write it as {{{tag}: ..., ...}}")
        if tag not in given:
            raise ScenarioError(f"is missing; choose from {', '.join(named)}{self.otherwise}", [tag])
        name = given[tag]
        if not isinstance(name, str) or name not in named:
            raise ScenarioError(f"{quoted(name)} is not known; {suggest(name, named)}{self.otherwise}", [tag])
        return named[name].read(given)

    def formula_key(self, part: Mapping[str, object]) -> str | None:
        """The key that holds a mapping's formulas, if any. Where several formulas belong, a number is a parameter."""
        for key, kind in self.by_formula.items():
            if key not in part:
                continue
            if isinstance(part[key], dict) or get_origin(kind.model_fields[key].annotation) is not dict:
                return key
        return None

    def kind_of(self, part: object) -> type[Base] | None:
        """The kind that some data says it is, valid or not."""
        if not isinstance(part, dict):
            return None
        if (key := self.formula_key(part)) is not None:
            return self.by_formula[key]
        return self._named.get(str(part.get(self.tag)))

    def differ(self, part: Mapping[str, object], changes: Mapping[str, object]) -> bool:
        """Whether some changes name another kind, to which the values of a part mean nothing."""
        new = self._identity(changes)
        return new is not None and self._identity(part) not in (None, new)

    def _identity(self, part: Mapping[str, object]) -> object:
        kind = self.kind_of(part)
        if kind is None or not self.keep_values:
            return part.get(self.tag)
        return {key: kind.model_fields[name].annotation for name, key in keys_of(kind).items() if key != self.tag}


@lru_cache(maxsize=32)
def _kinds_below(base: Any, tag: str, newest: type[Section]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The kinds by name and by the key of their formulas. They are found anew once another class is the `newest`."""
    named: dict[str, type[Section]] = {}
    by_formula: dict[str, type[Section]] = {}
    for kind in (section for section in DEFINED if issubclass(section, base) and section is not base):
        fields = kind.model_fields
        if tag in fields and (names := get_args(fields[tag].annotation)):
            if isabstract(kind):
                raise TypeError(f"{kind.__name__} lacks {', '.join(sorted(kind.__abstractmethods__))}")
            named |= dict.fromkeys(names, kind)
        elif kind.model_config["extra"] == "allow" and not isabstract(kind):
            by_formula[next(name for name, field in fields.items() if field.is_required())] = kind
    return named, by_formula
