"""Respell the words of plain data as the schema has them, so that merging and validation see one spelling.

What is not a word of the schema stays as it is: a name that the user chose, or a mistake for validation to report.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal, TypeVar, get_args, get_origin

from metachaos.errors import ScenarioError, quoted
from metachaos.reading.document import Inheriting
from metachaos.reading.expression import names, parse
from metachaos.reading.fields import Reader, Section
from metachaos.reading.words import spelt_as, symbol

T = TypeVar("T")


@dataclass
class Form:
    """The words that may stand at one place in a file, whichever kind is there."""

    keys: dict[str, "Form"] = field(default_factory=dict)
    values: list[str] = field(default_factory=list)
    entries: "Form | None" = None  # of a mapping whose keys the user chooses
    #: The keys that hold formulas, each with the words that go with it. Other keys there are the user's parameters.
    formulas: dict[str, list[str]] = field(default_factory=dict)

    def admit(self, annotation: object) -> "Form":
        """Add the words of a type."""
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            readers = [note for note in arguments[1:] if isinstance(note, Reader)]
            self.admit(readers[0].typed_as if readers else arguments[0])
        elif origin is Literal:
            self.values += arguments
        elif origin is dict:
            self.entries = (self.entries or Form()).admit(arguments[1])
        elif origin is not None:
            for argument in arguments:
                self.admit(argument)
        elif isinstance(annotation, type) and issubclass(annotation, Section):
            for name, declared in annotation.model_fields.items():
                self.keys.setdefault(declared.alias or name, Form()).admit(declared.rebuild_annotation())
            if annotation.model_config["extra"] == "allow":
                formula = next(name for name, known in annotation.model_fields.items() if known.is_required())
                self.formulas[formula] = list(annotation.model_fields)
        return self

    def all_keys(self) -> set[str]:
        """The keys at this place and below it."""
        return set(self.keys).union(*(form.all_keys() for form in self.keys.values()))

    def respelt(self, given: object, beneath: object = None) -> object:
        """`given` in the schema's spelling. `beneath` is what it will be laid over, which may hold its formula."""
        if isinstance(given, str):
            return spelt_as(given, self.values)
        if isinstance(given, list) and self.values:
            return [self.respelt(item) for item in given]
        if not isinstance(given, dict):
            return given
        return self.respelt_mapping(given, beneath if isinstance(beneath, dict) else {})

    def respelt_mapping(self, given: Mapping[str, object], beneath: Mapping[str, object]) -> dict[str, object]:
        """Like `respelt`, for what is known to be a mapping."""
        if self.formulas and (formula := self._formula_key(given, beneath)) is not None:
            return _parameters(self.formulas[formula], given, beneath)
        result = renamed(given, lambda key: spelt_as(key, self.keys))
        for key, value in result.items():
            if (form := self.keys.get(key, self.entries)) is not None:
                try:
                    result[key] = form.respelt(value, beneath.get(key))
                except ScenarioError as error:
                    raise error.under(key) from None
        return result

    def _formula_key(self, given: Mapping[str, object], beneath: Mapping[str, object]) -> str | None:
        """The key that holds the formulas of a mapping. None if the mapping is of another kind."""
        new = {spelt_as(str(key), self.keys): value for key, value in given.items() if key not in beneath}
        layers = [given, new]
        if not any(self.keys[key].values for key in new if key in self.keys):  # or else it names another kind
            layers.append(beneath)
        for layer in layers:
            for key in self.formulas:
                takes_mapping = self.keys[key].entries is not None  # then a number there is a parameter
                if key in layer and (isinstance(layer[key], dict) or not takes_mapping):
                    return key
        return None


def _parameters(words: list[str], given: Mapping[str, object], beneath: Mapping[str, object]) -> dict[str, object]:
    """A mapping of formulas with their parameters, which keep their case."""
    typed = {spelt_as(str(key), words): key for key in given if key not in beneath}
    typed |= {word: word for word in words if word in given}
    used = set().union(*(_names_in(given.get(typed.get(word, word))) for word in words))
    used |= set().union(*(_names_in(beneath.get(word)) for word in words if _is_kept(word, typed, beneath)))
    by_symbol = {symbol(name): name for name in sorted(used)}

    def rename(key: str) -> str:
        if key in used and key != typed.get(words[0]):
            return key
        word = spelt_as(key, words)
        return word if word in words and typed.get(word) == key else by_symbol.get(symbol(key), key)

    return renamed(given, rename)


def _is_kept(word: str, typed: Mapping[str, str], beneath: Mapping[str, object]) -> bool:
    """Whether what lies beneath a word outlasts a change. Mappings merge, and a single formula is replaced."""
    return word not in typed or isinstance(beneath.get(word), dict)


def _names_in(formulas: object) -> set[str]:
    if isinstance(formulas, dict):
        return set().union(*map(_names_in, formulas.values()))
    try:
        return names(parse(formulas)) if isinstance(formulas, str) else set()
    except ScenarioError:  # validation reports it
        return set()


def renamed(given: Mapping[str, T], rename: Callable[[str], str]) -> dict[str, T]:
    """A mapping with its keys respelt."""
    typed = chosen_keys(given, rename)
    result = {name: given[key] for name, key in typed.items()}
    if isinstance(given, Inheriting):  # the keys may be respelt again, as dotted names
        respelt = {key: name for name, key in typed.items()}
        return Inheriting(result, [respelt[key] for key in given.inherited if key in respelt])
    return result


def chosen_keys(given: Mapping[str, object], rename: Callable[[str], str]) -> dict[str, str]:
    """For each respelt key, the one that was typed. Two spellings are refused, unless `<<` brought one of them."""
    inherited = given.inherited if isinstance(given, Inheriting) else []
    typed: dict[str, str] = {}
    for key in given:
        name = rename(key) if isinstance(key, str) else key
        if name in typed and key not in inherited and typed[name] not in inherited:
            raise ScenarioError(f"is given twice, also as {quoted(typed[name])}; keep one", [key])
        if name not in typed or _rank(key, inherited) < _rank(typed[name], inherited):
            typed[name] = key
    return typed


def _rank(key: str, inherited: list[str]) -> int:
    return inherited.index(key) if key in inherited else -1
