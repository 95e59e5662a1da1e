"""The starts that are written as a mapping. No variable may be named like their keys."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from metachaos.errors import ScenarioError
from metachaos.reading.fields import Finite, Section


class Uniform(Section):
    """Each patch of each run starts at its own random density between two bounds."""

    uniform: Annotated[list[Finite], Field(min_length=2, max_length=2)]

    indivisible: ClassVar[bool] = True

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.uniform[0] > self.uniform[1]:
            raise ScenarioError("runs backwards; put the lower bound first", ["uniform"])
        return self


class At(Section):
    """The densities of some patches, by index or range. The others are empty."""

    at: dict[str, Finite]

    indivisible: ClassVar[bool] = True


START_FORMS = (*Uniform.model_fields, *At.model_fields)
