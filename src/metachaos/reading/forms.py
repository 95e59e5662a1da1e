"""What may stand at each place in a file, as the classes declare it."""

from functools import cached_property
from typing import Annotated, Any, Literal, get_args, get_origin

from metachaos.reading.fields import Mark, NotSwept, Reader
from metachaos.reading.kinds import Kinds
from metachaos.reading.section import Section, keys_of


class Form:
    """All that some types allow at one place, whichever kind is there. The items of a list count as the list."""

    def __init__(self, *annotations: object) -> None:
        self.sections: list[type[Section]] = []
        self.kinds: Kinds[Any] | None = None
        self.words: list[str] = []
        self.scalars: set[object] = set()  # the types of its values once they are read, such as float
        self.marks: list[Mark | NotSwept] = []
        self.takes_list = False
        self.takes_anything = False
        self._entries: list[object] = []
        for annotation in annotations:
            self._admit(annotation)
            self.scalars |= _scalars(annotation)

    def _admit(self, annotation: object) -> None:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if origin is Annotated:
            self.marks += [note for note in arguments[1:] if isinstance(note, Mark | NotSwept)]
            readers = [note for note in arguments[1:] if isinstance(note, Reader)]
            self._admit(readers[0].typed_as if readers else arguments[0])
        elif origin is Literal:
            self.words += arguments
        elif origin is dict:
            self._entries.append(arguments[1])
        elif origin is not None:
            self.takes_list |= origin is list
            for argument in arguments:
                self._admit(argument)
        elif annotation is Any:
            self.takes_anything = True
        elif isinstance(annotation, Kinds):
            self.kinds = annotation
            self.sections += annotation.classes()
        elif isinstance(annotation, type) and issubclass(annotation, Section):
            self.sections.append(annotation)

    @cached_property
    def keys(self) -> dict[str, "Form"]:
        """What may stand under each key of its sections."""
        declared: dict[str, list[object]] = {}
        for section in self.sections:
            for name, key in keys_of(section).items():
                declared.setdefault(key, []).append(section.model_fields[name].rebuild_annotation())
        return {key: Form(*annotations) for key, annotations in declared.items()}

    @cached_property
    def entries(self) -> "Form | None":
        """What may stand under the keys that the user chooses."""
        return Form(*self._entries) if self._entries else None

    @cached_property
    def all_keys(self) -> set[str]:
        """The keys at this place and below it."""
        return set(self.keys).union(*(form.all_keys for form in self.keys.values()))

    @cached_property
    def declaring(self) -> list[type[Section]]:
        """Those of its sections that have alternatives or shorthands."""
        return [section for section in self.sections if section.alternatives or section.shorthands]

    @cached_property
    def _of_section(self) -> dict[type[Section], "Form"]:
        return {section: Form(section) for section in self.sections}

    @property
    def is_one_value(self) -> bool:
        """Whether a mapping here is only another way to write a list, as `{from, to, points}` is."""
        return bool(self.sections) and self.takes_list

    def below(self, key: str, kind: type[Section] | None = None) -> "Form":
        """What may stand under a key. If the kind is known, its own declaration counts."""
        if self.takes_anything:
            return self
        if kind is not None:
            if key in (own := self._of_section[kind].keys):
                return own[key]
            if kind.model_config["extra"] == "allow":
                return UNDECLARED
        return self.keys.get(key) or self.entries or UNDECLARED


def _scalars(annotation: object) -> set[object]:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _scalars(arguments[0])
    if origin is None:
        return {annotation} & {float, int, bool, str}
    return set() if origin in (Literal, dict) else set().union(*map(_scalars, arguments))


UNDECLARED = Form()
ANYTHING = Form(Any)
