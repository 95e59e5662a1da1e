"""All the equations of one generation, with their numbers."""

from collections.abc import Callable
from typing import Any, NamedTuple

from metachaos.model.bound import Bound
from metachaos.model.control import Control
from metachaos.model.dispersal import Dispersal
from metachaos.model.dynamics import Dynamics
from metachaos.model.noise import Noise


class Address(NamedTuple):
    """Which parameter of which equation."""

    stage: str
    number: int
    parameter: str


class Stages(NamedTuple):
    """The equations, in the order in which they act."""

    control: tuple[Bound[type[Control]], ...]  # by field
    growth: tuple[Bound[Dynamics], ...]  # by phenotype
    draws: tuple[Bound[Any], ...]  # by phenotype: `Chance`, or what stands in for it
    noise: tuple[Bound[type[Noise]], ...]  # by variable, or none at all
    dispersal: tuple[Bound[type[Dispersal]], ...]  # by field

    def parameters(self) -> dict[Address, Any]:
        """Every parameter of every equation."""
        found: dict[Address, Any] = {}
        for stage, equations in self._asdict().items():
            for number, bound in enumerate(equations):
                found |= {Address(stage, number, name): value for name, value in bound.values.items()}
        return found

    def converted(self, convert: Callable[[Address, Any], Any]) -> "Stages":
        """The same equations, each parameter of which is what a function makes of it."""

        def one(stage: str, number: int, bound: Bound[Any]) -> Bound[Any]:
            values = {name: convert(Address(stage, number, name), value) for name, value in bound.values.items()}
            return bound._replace(values=values)

        return Stages._make(
            tuple(one(stage, number, bound) for number, bound in enumerate(equations))
            for stage, equations in self._asdict().items()
        )
