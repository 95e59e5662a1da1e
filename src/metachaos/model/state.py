"""Where each density is kept in a state, and what its column is called."""

from dataclasses import dataclass

import numpy as np

PHENOTYPES = ("resident", "mutant")


@dataclass(frozen=True)
class State:
    """A state is made of fields, each with one slot for every patch.

    The fields are the resident and perhaps a mutant, or else the variables of a model with `next`.
    """

    patches: int
    phenotypes: int
    named_variables: tuple[str, ...] = ()
    signed: bool = False  # whether values may be negative

    @property
    def names(self) -> tuple[str, ...]:
        """The fields' names, as they appear in columns."""
        return self.named_variables or PHENOTYPES[: self.phenotypes]

    @property
    def fields(self) -> int:
        """The number of fields."""
        return len(self.names)

    @property
    def slots(self) -> int:
        """The number of densities."""
        return self.patches * self.fields

    @property
    def resident_slots(self) -> slice:
        """All slots but a mutant's."""
        return slice(0, self.slots // self.phenotypes)

    @property
    def columns(self) -> list[str]:
        """The trajectory's column for each slot."""
        if self.named_variables and self.patches == 1:
            return list(self.named_variables)
        return [f"{name}_{patch}" for name in self.names for patch in range(self.patches)]

    def slots_of(self, field: int) -> slice:
        """The slots of one field."""
        return slice(field * self.patches, (field + 1) * self.patches)

    def split(self, by_slot: np.ndarray) -> np.ndarray:
        """An array [slot, ...] as [field, patch, ...]."""
        return by_slot.reshape(self.fields, self.patches, *by_slot.shape[1:])

    def spread(self, by_field: np.ndarray) -> np.ndarray:
        """An array [field, ...] as [slot, ...]."""
        return np.repeat(by_field, self.patches, axis=0)

    def allowed(self, values: np.ndarray) -> np.ndarray:
        """The nearest values that a state may have."""
        return values if self.signed else np.maximum(values, 0)
