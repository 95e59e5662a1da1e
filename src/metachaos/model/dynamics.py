"""Local dynamics: what becomes of the adults of one patch. `per_capita.py` and `next_values.py` have the two forms."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, NamedTuple

from metachaos.model.bound import Values, total
from metachaos.model.formulas import Formulas
from metachaos.model.state import State
from metachaos.tracer.number import Number

Functions = Mapping[str, Callable[..., Number]]


class Surroundings(NamedTuple):
    """What one phenotype meets in one patch and generation."""

    values: Values  # its parameters, and the generation
    crowd: Sequence[Number]  # by variable: the adults of all phenotypes, and any visitors
    chance: Callable[[int], object]  # makes the draws of the formula with some number
    modified: Callable[[int, Number], Number]  # the growth of some variable, under control and noise
    factors: Functions | None  # stand in for those that may underflow; per capita, only for factors of the whole


class Dynamics(ABC):
    """The formulas of a growth law, without its parameters. Compiled code is keyed by their `repr`."""

    #: Whether offspring are in proportion to their adults. Then an empty state stays empty, one that is not finite
    #: stays so, and densities may be stored on any scale.
    is_proportional: ClassVar[bool]

    @property
    @abstractmethod
    def formulas(self) -> Formulas:
        """The formula of each variable, to be asked about its draws, kinks, steps and time."""

    @abstractmethod
    def state(self, patches: int, phenotypes: int) -> State:
        """The layout of a state under these dynamics."""

    @abstractmethod
    def offspring(self, adults: Sequence[Number], surroundings: Surroundings) -> list[Number]:
        """The offspring of one phenotype's adults. Both are by variable."""

    @property
    def has_own_total(self) -> bool:
        """Whether the total is anything but the sum of all densities."""
        return False

    def total(self, densities: Sequence[Number], values: Values) -> Number:
        """What a census counts in one patch, from the densities of its fields, the parameters and the generation."""
        return total(densities)
