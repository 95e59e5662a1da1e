"""A model as it stands in a file: what one or two phenotypes do, in one or more patches."""

from typing import Self

from pydantic import Field, model_validator

from metachaos.errors import ScenarioError, errors_under
from metachaos.model.control import AnyControl, NoControl
from metachaos.model.dispersal import AnyDispersal, Dispersal, NoDispersal
from metachaos.model.mutant import Mutant
from metachaos.model.noise import Noise
from metachaos.model.own_growth import AnyGrowth
from metachaos.model.state import State
from metachaos.model.traits import Traits
from metachaos.reading.fields import Patches, Section


class Model(Section):
    """What happens in one generation."""

    patches: Patches = 1
    growth: AnyGrowth
    dispersal: AnyDispersal = Field(default_factory=NoDispersal)
    control: AnyControl = Field(default_factory=NoControl)
    mutant: Mutant | None = None
    noise: Noise | None = None

    @model_validator(mode="after")
    def _meaningful(self) -> Self:
        self.resident.check(self.patches)
        with errors_under("growth"):
            self.growth.check_as_resident()
        if self.mutant:
            with errors_under("mutant"):
                if self.growth.named_variables:
                    problem = "a mutant is written for one density, and not for a model with 'next'"
                    raise ScenarioError(f"{problem}; make it another variable, and name that in measure.invader")
                self.mutant.complete(self.resident, self.patches)
        return self

    @property
    def state(self) -> State:
        """The layout of its densities."""
        return self.growth.state(self.patches, 2 if self.mutant else 1)

    @property
    def resident(self) -> Traits:
        """The resident's growth, dispersal and control."""
        return Traits(self.growth, self.dispersal, self.control)

    @property
    def traits(self) -> list[Traits]:
        """Those of the resident, and then of any mutant."""
        return [self.resident, self.mutant.traits(self.resident)] if self.mutant else [self.resident]

    @property
    def dispersals(self) -> list[Dispersal]:
        """How each field of the state moves."""
        return [traits.dispersal.of_variable(variable) for traits in self.traits for variable in self.state.variables]
