"""A place in some data that is not validated yet, and what its keys mean there."""

from collections.abc import Container, Iterable
from typing import Any

from metachaos.reading.expression import names_in
from metachaos.reading.fields import CHANGES_TO_NAMESAKE
from metachaos.reading.forms import Form
from metachaos.reading.kinds import Kinds
from metachaos.reading.section import Section, keys_of


class Place:
    """Some data with its form, and any changes that are about to be laid over it.

    A part that names no kind, as a mutant's may, has that of its `namesake`.
    """

    def __init__(
        self,
        form: Form,
        node: object,
        changes: object = None,
        parent: "Place | None" = None,
        namesake: "Place | None" = None,
    ) -> None:
        self.form, self.node, self.changes, self.parent, self.namesake = form, node, changes, parent, namesake
        self.kinds = _family_of(node) if form.takes_anything else form.kinds
        self.kind: type[Section] | None = None  # once it is changed
        self.has_parameters = False  # whether the user has named the keys that are here now
        if self.kinds is not None:
            own = self.kinds.kind_of(node)
            self.kind = self.kinds.kind_of(changes) or own
            self.has_parameters = own is not None and own.model_config["extra"] == "allow"
            if own is None and namesake is not None:
                self.kind = self.kind or namesake.kind
                self.has_parameters = namesake.has_parameters

    def below(self, key: str) -> "Place":
        """The place under a key, whether or not it holds anything."""
        node = self.node.get(key) if isinstance(self.node, dict) else None
        changes = self.changes.get(key) if isinstance(self.changes, dict) else None
        form = self.form.below(key, self.kind)
        if CHANGES_TO_NAMESAKE in form.marks and self.parent is not None:
            namesake = self.parent.below(key)
            return Place(namesake.form, node, changes, self, namesake)
        return Place(form, node, changes, self)

    def at(self, keys: Iterable[str]) -> "Place":
        """The place that some keys lead to."""
        place = self
        for key in keys:
            place = place.below(key)
        return place

    @property
    def is_in_one_value(self) -> bool:
        """Whether it is a value that may be written as a mapping, such as a start, or is a piece of one."""
        return self.form.is_one_value or (self.parent is not None and self.parent.is_in_one_value)

    @property
    def is_in_a_kind(self) -> bool:
        """Whether it lies below a part that has a kind."""
        return self.parent is not None and (self.parent.kind is not None or self.parent.is_in_a_kind)

    @property
    def is_replaced(self) -> bool:
        """Whether the changes take the place of all that is here, and are not merged into it."""
        if not (isinstance(self.node, dict) and isinstance(self.changes, dict)):
            return True
        if self.kinds is not None:
            return self.kinds.differ(self.node, self.changes)
        indivisible = [section for section in self.form.sections if section.indivisible]
        return any(key in self.node or key in self.changes for one in indivisible for key in keys_of(one).values())

    def withdrawn_by(self, key: str, among: Container[str]) -> set[str]:
        """Those of some keys that say the same as `key` in another way."""
        return {
            other
            for section in self._declaring
            for other in section.withdrawn_by(key)
            if other in among and self._follows(section, key, other)
        }

    def shorthands_among(self, keys: Container[str]) -> set[str]:
        """Those of some keys that may set several others."""
        return {key for section in self._declaring for key in section.shorthands if key in keys}

    def spelt_out(self, key: str) -> tuple[str, ...]:
        """The keys that `key` sets all at once, if it is a shorthand."""
        for section in self._declaring:
            if key in section.shorthands and all(self._follows(section, key, one) for one in section.shorthands[key]):
                return section.shorthands[key]
        return ()

    @property
    def _declaring(self) -> list[type[Section]]:
        return self.form.declaring or ([] if self.kind is None else [self.kind])

    def _follows(self, section: type[Section], key: str, other: str) -> bool:
        """Whether what a section says of two keys holds here.

        Between two of its own keys, the kind alone decides. Any other key was written for another kind, before an
        override changed that, and goes as it would there.
        """
        if self.has_parameters:
            return False
        return section is self.kind or not self._own_keys().issuperset((key, other))

    def _own_keys(self) -> set[str]:
        if self.kind is None:
            return set()
        keys = set(keys_of(self.kind).values())
        if self.kind.model_config["extra"] == "allow":
            keys |= names_in(self.changes) | names_in(self.namesake and self.namesake.changes)
        return keys


def _family_of(node: object) -> Kinds[Any] | None:
    """The kinds among which a part of unknown form belongs. If two have its name, its keys decide."""
    if not isinstance(node, dict):
        return None
    unknown_keys = {}
    for family in Kinds.families:
        kind: type[Section] | None = family.kind_of(node)
        if kind is not None:
            unknown_keys[family] = 0 if family.formula_key(node) else len(node.keys() - keys_of(kind).values())
    return min(unknown_keys, key=unknown_keys.__getitem__, default=None)
