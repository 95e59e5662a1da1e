"""A second phenotype, which arrives in some generation."""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from metachaos.errors import ScenarioError, errors_under
from metachaos.model.kind import check_length
from metachaos.model.traits import READERS, Traits
from metachaos.reading.fields import CHANGES_TO_NAMESAKE, GenerationCount, NonNegatives, Section
from metachaos.reading.merge import merged


class Arrival(NamedTuple):
    """When the mutant appears, and at which density in each patch. Both are [patches or 1, runs or 1]."""

    generation: np.ndarray
    density: np.ndarray


class Mutant(Section):
    """A second phenotype, like the resident except for what is listed."""

    arrives: GenerationCount = 0
    density: NonNegatives
    growth: Annotated[dict[str, Any], CHANGES_TO_NAMESAKE] = Field(default_factory=dict)
    dispersal: Annotated[dict[str, Any], CHANGES_TO_NAMESAKE] = Field(default_factory=dict)
    control: Annotated[dict[str, Any], CHANGES_TO_NAMESAKE] = Field(default_factory=dict)

    def traits(self, resident: Traits) -> Traits:
        """The resident's traits, with what is listed laid over them."""
        kinds = []
        for (name, read), inherited in zip(READERS.items(), resident, strict=True):
            with errors_under(name):
                kinds.append(read(merged(inherited.data(), getattr(self, name))))
        return Traits(*kinds)

    def complete(self, resident: Traits, patches: int) -> None:
        """Validate the mutant as a whole phenotype, and keep what is listed in its validated form."""
        traits = self.traits(resident)
        if traits.growth.named_variables:
            raise ScenarioError("a mutant has one density; give it a law or a formula", ["growth", "next"])
        for name, theirs, whole in zip(READERS, resident, traits, strict=True):
            listed = getattr(self, name)
            inherited = merged(theirs.data(), listed).keys() - listed.keys()
            own = {key: value for key, value in whole.data().items() if key not in inherited}
            own |= {key: None for key, value in listed.items() if value is None and key not in own}
            listed.clear()
            listed.update(own)
        traits.check(patches)
        check_length(self.density, patches, "density")
        with errors_under("dispersal"):
            traits.dispersal.check_as_mutant()
            if traits.dispersal.in_turns() != resident.dispersal.in_turns():
                problem = "staggered timing belongs to the patches, not to a phenotype"
                raise ScenarioError(f"{problem}; make both staggered or neither")


def data_by_phenotype(model: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The growth, dispersal and control of the resident and then of any mutant, from a model's data."""
    resident = {name: model[name] for name in READERS}
    if "mutant" not in model:
        return [resident]
    return [resident, {name: merged(resident[name], model["mutant"].get(name, {})) for name in READERS}]
