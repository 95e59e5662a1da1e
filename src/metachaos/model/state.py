"""Where each density is kept in a state, and what its column is called."""

from dataclasses import dataclass

import numpy as np

PHENOTYPES = ("resident", "mutant")
RESIDENT, MUTANT = range(len(PHENOTYPES))

#: A density that changes no ordinary sum, but is far above the trace that is left in an empty patch.
RARE = 2.0**-330


@dataclass(frozen=True)
class State:
    """A state is phenotype × variable × patch. One density is the case of one variable.

    One variable of one phenotype is a *field*, and its density in one patch is a *slot*.
    """

    patches: int
    phenotypes: int
    variables: tuple[str, ...]
    variables_are_named: bool = False  # by the user, so that they name the columns in place of the phenotypes
    signed: bool = False  # whether values may be negative

    @property
    def named_variables(self) -> tuple[str, ...]:
        """The variables that have columns of their own."""
        return self.variables if self.variables_are_named else ()

    @property
    def names(self) -> tuple[str, ...]:
        """The fields' names, as they appear in columns."""
        return self.named_variables or PHENOTYPES[: self.phenotypes]

    @property
    def fields(self) -> int:
        """The number of fields."""
        return self.phenotypes * len(self.variables)

    @property
    def slots(self) -> int:
        """The number of densities."""
        return self.patches * self.fields

    @property
    def resident_slots(self) -> slice:
        """The slots of the resident."""
        return slice(0, self.slots // self.phenotypes)

    @property
    def mutant_slots(self) -> slice:
        """The others, if there are any."""
        return slice(self.resident_slots.stop, self.slots)

    @property
    def sums_are_densities(self) -> bool:
        """Whether the columns of the variables, which are sums over the patches, hold the whole state."""
        return self.variables_are_named and self.patches == 1

    @property
    def columns(self) -> list[str]:
        """The trajectory's column for each slot."""
        if self.sums_are_densities:
            return list(self.variables)
        return [f"{name}_{patch}" for name in self.names for patch in range(self.patches)]

    def fields_of(self, phenotype: int) -> range:
        """The fields of one phenotype, by variable."""
        return range(phenotype * len(self.variables), (phenotype + 1) * len(self.variables))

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
