"""All that one phenotype does."""

from collections.abc import Callable
from typing import Any, NamedTuple

from metachaos.errors import ScenarioError, errors_under
from metachaos.model.control import CONTROLS, Control
from metachaos.model.dispersal import DISPERSALS, Dispersal
from metachaos.model.growth import Growth
from metachaos.model.network import Network as Network  # a kind is known once it is defined
from metachaos.model.own_growth import read_growth

#: How each trait is read, by its key.
READERS: dict[str, Callable[[object], Any]] = {
    "growth": read_growth,
    "dispersal": DISPERSALS.read,
    "control": CONTROLS.read,
}


class Traits(NamedTuple):
    """A phenotype's growth, dispersal and control."""

    growth: Growth
    dispersal: Dispersal
    control: Control

    def check(self, patches: int) -> None:
        """Refuse the combinations that have no meaning."""
        named = self.growth.named_variables
        for name, kind in self._asdict().items():
            with errors_under(name):
                kind.check_lengths(patches)
        with errors_under("dispersal"):
            self.dispersal.check(patches)
            self.dispersal.check_variables(named)
        with errors_under("control"):
            self.control.check_variables(named)
            if self.control.has_target and not self.growth.is_steady:
                problem = "aims at an equilibrium, which a formula with t or a random draw does not have"
                raise ScenarioError(f"{problem}; write the control into the formula")
            self.control.check(self.growth, self.dispersal, patches)
