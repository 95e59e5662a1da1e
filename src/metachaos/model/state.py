"""Where each density is kept in a state, and what its column is called."""

from dataclasses import dataclass

import numpy as np

PHENOTYPES = ("resident", "mutant")


@dataclass(frozen=True)
class State:
    """A state has one slot for each phenotype in each patch: the resident's patches, and then the mutant's."""

    patches: int
    phenotypes: int

    @property
    def slots(self) -> int:
        """The number of densities."""
        return self.patches * self.phenotypes

    @property
    def names(self) -> tuple[str, ...]:
        """The phenotypes' names, as they appear in columns."""
        return PHENOTYPES[: self.phenotypes]

    @property
    def columns(self) -> list[str]:
        """The trajectory's column for each slot."""
        return [f"{name}_{patch}" for name in self.names for patch in range(self.patches)]

    def slots_of(self, phenotype: int) -> slice:
        """The slots of one phenotype."""
        return slice(phenotype * self.patches, (phenotype + 1) * self.patches)

    def split(self, by_slot: np.ndarray) -> np.ndarray:
        """An array [slot, ...] as [phenotype, patch, ...]."""
        return by_slot.reshape(self.phenotypes, self.patches, *by_slot.shape[1:])

    def spread(self, by_phenotype: np.ndarray) -> np.ndarray:
        """An array [phenotype, ...] as [slot, ...]."""
        return np.repeat(by_phenotype, self.patches, axis=0)
