"""The parts of a model in the two forms that they take.

A `Kind` is a growth law, a dispersal or a control as it stands in a file. Its class has the keys, the checks and the
equation. For some runs it is bound to a `Part`, which has the numbers of that equation in each patch and run.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from operator import add
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from metachaos.errors import ScenarioError
from metachaos.reading.fields import Section
from metachaos.tracer.number import Number, Same

if TYPE_CHECKING:
    from metachaos.model.control import Control
    from metachaos.model.dispersal import Dispersal
    from metachaos.model.equations import Law

Values = Mapping[str, Number]  # the parameters of a part in one patch
Equation = TypeVar("Equation", covariant=True)


class Field(Protocol):
    """One phenotype's or variable's densities, by patch."""

    def __getitem__(self, patch: Any, /) -> Number: ...
    def __setitem__(self, patch: Any, density: Any, /) -> None: ...


class Part(NamedTuple, Generic[Equation]):
    """An equation with its parameters, each indexed by patch. A growth law's equation is its formula."""

    kind: Equation
    values: Mapping[str, Any]
    variant: str = ""  # which of several equations of the kind

    def at(self, patch: object) -> dict[str, Number]:
        """The parameters in one patch."""
        return {name: value[patch] for name, value in self.values.items()}

    def with_values(self, **values: object) -> Self:
        """A copy with some parameters added or replaced."""
        return self._replace(values={**self.values, **values})


class Phenotype(NamedTuple):
    """What one field of the state does: the resident, the mutant, or a variable.

    Variables grow together, so the first has the growth and the draws of all.
    """

    growth: "Part[Law]"
    dispersal: "Part[type[Dispersal]]"
    control: "Part[type[Control]]"
    noise: Part[bool]  # whether `noise` is set. Its values include the keys of any draws in formulas


class Everywhere:
    """A parameter that has one value for all patches."""

    def __init__(self, value: Callable[[], Number]) -> None:
        self.value = value

    def __getitem__(self, patch: object) -> Number:
        return self.value()


class Kind(Section):
    """A growth law, a dispersal or a control."""

    #: The keys whose lists are not one value for each patch.
    other_lists: ClassVar[tuple[str, ...]] = ()
    #: Whether values that are each in range always fit together. Then only the extremes of a list of cases are checked.
    independent: ClassVar[bool] = False

    def check_lengths(self, patches: int) -> None:
        """A list must have one value for each patch."""
        for key, value in self.data().items():
            if key not in self.other_lists:
                check_length(value, patches, key)

    def data(self) -> dict[str, Any]:
        """Plain data that starts with the name of the kind, also if a base class has some of its keys."""
        data = super().data()
        return {key: data[key] for key in ("law", "kind") if key in data} | data

    def grids(self, *names: str) -> dict[str, np.ndarray]:
        """The values of some keys, each as a `grid`."""
        values = {(field.alias or name): getattr(self, name) for name, field in type(self).model_fields.items()}
        values |= self.model_extra or {}
        return {name: grid(values[name]) for name in names}


AnySection = TypeVar("AnySection", bound=Section)


def holding(section: AnySection, data: Mapping[str, Any]) -> AnySection:
    """A copy of a validated section with other values, in which a swept one is an array over the runs."""
    keys = {(field.alias or name): name for name, field in type(section).model_fields.items()}
    values = dict.fromkeys(keys.values())
    for key, value in data.items():
        name = keys.get(key, key)
        own = getattr(section, name) if key in keys else None
        values[name] = holding(own, value) if isinstance(own, Section) else value
    return section.model_copy(update=values)


def grid(value: object) -> np.ndarray:
    """A number, a swept array or a list of either, as [patches or 1, runs or 1]."""
    entries: list[Any] = value if isinstance(value, list) else [value]
    return np.array(np.broadcast_arrays(*map(np.atleast_1d, entries)), float)


def check_length(value: object, patches: int, *key: str) -> None:
    """A list must have one value for each patch, also where it is one variable's."""
    if isinstance(value, dict):
        for name, item in value.items():
            check_length(item, patches, *key, name)
    if isinstance(value, list) and len(value) != patches:
        fix = "give one number, or one for each patch (decimals take a point, not a decimal comma)"
        raise ScenarioError(f"has {len(value)} values for {patches} patch(es); {fix}", key)


def total(numbers: Iterable[Same]) -> Same:
    """A sum from left to right."""
    return reduce(add, numbers)
