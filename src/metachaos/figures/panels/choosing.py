"""What the panels that choose among a model's variables have in common."""

from collections.abc import Collection
from typing import Annotated, ClassVar

from metachaos.errors import ScenarioError, quoted, suggest
from metachaos.figures.panels.panel import QUANTITY, Panel, Quantity
from metachaos.reading.fields import reads
from metachaos.scenario.scenario import Scenario


def _read_names(given: object) -> list[str]:
    """Names from a list, or from text with commas."""
    listed = given if isinstance(given, list) else str(given).split(",")
    if not listed or isinstance(given, dict):
        raise ScenarioError("needs a name or a list of names; write it as [total]")
    return [str(name).strip() for name in listed]


class Choosing(Panel):
    """A panel that shows its `variable`, or else what it has under `show`."""

    #: Whether `show` counts in a model without `next`. If not, it is meant for a series with the same anchor.
    shows_phenotypes: ClassVar[bool] = False

    variable: Quantity | None = None
    show: Annotated[list[str], reads(_read_names, list[str] | str), QUANTITY] | None = None

    def _named(self, scenario: Scenario) -> list[str]:
        """The columns that the user asks for, which may be none."""
        if self.variable is not None:
            return [self.variable]
        show = [name for name in self.show or () if name != "patches"]
        return show if self.shows_phenotypes else self._quantities(scenario).borrowed(show)

    def _chosen(self, scenario: Scenario) -> str:
        """The column of a panel that has room for one."""
        quantities, named = self._quantities(scenario), self._named(scenario)
        return quantities.column_of(named[0]) if named else quantities.foremost()

    def _check_named(self, scenario: Scenario, known: Collection[str]) -> None:
        for name in self._named(scenario):
            self._require_known(scenario, name, known, "show" if self.variable is None else "variable")
        if self.colours:
            quantities = self._quantities(scenario)
            patches = [f"patch {quantities.first_patch + patch}" for patch in range(min(scenario.model.patches, 8))]
            self._require_series([*quantities.columns(), "resident", *patches])

    def _require_known(self, scenario: Scenario, name: str, known: Collection[str], key: str) -> None:
        quantities = self._quantities(scenario)
        source = self.scenario or self.study
        if quantities.could_add(name):
            raise ScenarioError(f"{source} has no {name}; add one, or remove it here", [key])
        if quantities.column_of(name) not in known:
            raise ScenarioError(f"{source} has no {quoted(name)} to show here; {suggest(name, known)}", [key])

    def _require_filled(self, scenario: Scenario, *columns: str) -> None:
        by_patch = any(map(self._quantities(scenario).needs_densities, columns))
        self._require_stored(scenario, "densities" if by_patch else "generations")
