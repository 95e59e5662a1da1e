"""An equation with its numbers in each patch and run."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial, reduce
from operator import add
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from metachaos.model.series import Series
from metachaos.tracer.number import Number, Same

Values = Mapping[str, Number]  # the parameters of an equation in one patch
Equation = TypeVar("Equation", covariant=True)


class Field(Protocol):
    """The densities of one variable of one phenotype, by patch."""

    def __getitem__(self, patch: Any, /) -> Number: ...
    def __setitem__(self, patch: Any, density: Any, /) -> None: ...


class Bound(NamedTuple, Generic[Equation]):
    """An equation with its parameters, each indexed by patch."""

    equation: Equation
    values: Mapping[str, Any]
    variant: str = ""  # which of several equations of one kind
    series: tuple[tuple[str, Series], ...] = ()  # further parameters by name, which change with the generation

    def at(self, patch: object) -> dict[str, Number]:
        """The parameters in one patch."""
        return {name: value[patch] for name, value in self.values.items()}

    def in_generation(self, t: object) -> Self:
        """A copy in which each series has become its value."""
        now = {name: Everywhere(partial(series.at, t)) for name, series in self.series}
        return self.with_values(**now) if now else self

    def with_values(self, /, **values: object) -> Self:
        """A copy with some parameters added or replaced."""
        return self._replace(values={**self.values, **values})


class Everywhere:
    """A parameter that has one value for all patches."""

    def __init__(self, value: Callable[[], Number]) -> None:
        self.value = value

    def __getitem__(self, patch: object) -> Number:
        return self.value()


class Parameters:
    """The numbers under a kind's keys in some runs. In `data`, one that is swept is an array over those runs."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self.data = data

    def __contains__(self, key: str) -> bool:
        return self.data.get(key) is not None

    def __getitem__(self, key: str) -> np.ndarray:
        """One key's numbers as a `grid`."""
        return grid(self.data[key])

    def of(self, *keys: str) -> dict[str, np.ndarray]:
        """Those of some keys."""
        return {key: self[key] for key in keys}


def grid(value: object) -> np.ndarray:
    """A number, a swept array or a list of either, as [patches or 1, runs or 1]."""
    entries: list[Any] = value if isinstance(value, list) else [value]
    return np.array(np.broadcast_arrays(*map(np.atleast_1d, entries)), float)


def total(numbers: Iterable[Same]) -> Same:
    """A sum from left to right."""
    return reduce(add, numbers)
