"""What growth laws, dispersals and controls have in common.

A kind is one of these as it stands in a file. Its class has the keys, the checks and the equation. For some runs it is
`Bound` to the numbers of that equation.
"""

from typing import Any, ClassVar, Self

from pydantic import model_validator

from metachaos.errors import ScenarioError
from metachaos.reading.fields import Section


class Kind(Section):
    """A growth law, a dispersal or a control."""

    #: The keys whose lists are not one value for each patch.
    other_lists: ClassVar[tuple[str, ...]] = ()
    #: Whether values that are each in range always fit together. Then only the extremes of a list of cases are checked.
    independent: ClassVar[bool] = False

    @model_validator(mode="after")
    def _says_each_thing_once(self) -> Self:
        """Of two alternatives exactly one must be given, and likewise of a shorthand and each key that it sets."""
        for key, others in self.alternatives.items():
            for other in others:
                self.one_of(key, other)
        for shorthand, keys in self.shorthands.items():
            for key in keys:
                self.one_of(key, shorthand)
        return self

    def check_lengths(self, patches: int) -> None:
        """A list must have one value for each patch."""
        for key, value in self.data().items():
            if key not in self.other_lists:
                check_length(value, patches, key)

    def data(self) -> dict[str, Any]:
        """Plain data that starts with the name of the kind, also if a base class has some of its keys."""
        data = super().data()
        return {key: data[key] for key in ("law", "kind") if key in data} | data


def check_length(value: object, patches: int, *key: str) -> None:
    """A list must have one value for each patch, also where it is one variable's."""
    if isinstance(value, dict):
        for name, item in value.items():
            check_length(item, patches, *key, name)
    if isinstance(value, list) and len(value) != patches:
        fix = "give one number, or one for each patch (decimals take a point, not a decimal comma)"
        raise ScenarioError(f"has {len(value)} values for {patches} patch(es); {fix}", key)
