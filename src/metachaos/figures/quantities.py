"""What a panel can show of a run, and what to call it: the total, a phenotype, a variable, or one in a patch.

That depends on whether the model has one density, a mutant too, or `next`. The panels ask `quantities_of`, and not the
model.
"""

from metachaos.figures import style
from metachaos.model.formulas import Formulas
from metachaos.model.own_growth import OwnLaw
from metachaos.scenario.scenario import Scenario

LABELS = {
    "dispersal.d": "Dispersal rate d",
    "dispersal.d1": "Dispersal rate d₁",
    "dispersal.d2": "Dispersal rate d₂",
    "mutant.growth.r": "Mutant's growth rate r",
    "mutant.dispersal.d": "Mutant's dispersal rate d",
    "mutant.dispersal.d2": "Mutant's dispersal rate d₂",
    "dispersal.D": "Dispersal parameter D",
    "mutant.growth.ratio": "Ratio of equilibria",
    "control.gamma": "Control strength γ",
    "control.patches.random": "Controlled patches",
    "mutant.control.c": "Control constant c",
    "control.cap": "Cap of the control",
    "control.gain": "Gain of the control",
    "noise.sigma": "Noise σ",
    "lyapunov": "Lyapunov exponent",
}


def own_formulas(scenario: Scenario) -> Formulas:
    """The formulas that the user wrote. A built-in law has none."""
    growth = scenario.model.growth
    return growth.dynamics.formulas if isinstance(growth, OwnLaw) else Formulas(())


def counts_by_chance(scenario: Scenario) -> bool:
    """Whether a model has both whole numbers and draws, and so neither an exponent nor a period."""
    formulas = own_formulas(scenario)
    return formulas.has_steps and formulas.has_draws


class Quantities:
    """Those of a model of one density. The other kinds of model override what differs."""

    start = "initial"  # the name under which `symbols.py` has the phrase for the first state

    def __init__(self, scenario: Scenario, first_patch: int | None) -> None:
        self._scenario = scenario
        self._state = scenario.model.state
        self.variables = self._state.named_variables
        self.first_patch = first_patch or 0
        self.noun = "Value" if self._state.signed else "Density"
        self.floor = None if self._state.signed else 0  # where a scale of colours starts, unless the values decide

    # Which there are.

    def sums(self) -> list[str]:
        """The columns of the trajectory that are summed over the patches."""
        return ["total"]

    def columns(self) -> list[str]:
        """Those, and the columns by patch."""
        return list(dict.fromkeys([*self.sums(), *self._state.columns]))

    def column_of(self, name: str) -> str:
        """The column that holds what a user names. A resident on its own is the total."""
        return "total" if name == "resident" else name

    def could_add(self, name: str) -> bool:
        """Whether a name is that of a phenotype which the model lacks, and might have."""
        return name == "mutant"

    def needs_densities(self, column: str) -> bool:
        """Whether a column is only filled in the generations that are stored by patch."""
        return column != "total" and column not in self.variables

    # Which are drawn, unless a panel is told.

    def foremost(self) -> str:
        """In a panel with room for one."""
        return "total"

    def lines(self) -> list[str]:
        """In a time series."""
        return ["total"]

    def parts(self) -> list[str]:
        """Beside the total in a default figure, if densities are stored."""
        return ["patches"] if self._state.patches == 2 else []

    def pair(self) -> list[str]:
        """Against each other: the two patches, phenotypes or first variables, if the model has and stores such."""
        return self._state.columns if self._state.patches == 2 and self._scenario.stored.densities else []

    def detailed(self, chosen: str) -> str:
        """In the inset of a series and in its lines by patch, if the series itself begins with `chosen`."""
        return "total"

    def borrowed(self, show: list[str]) -> list[str]:
        """What a panel takes from a `show` that may be meant for a series with the same anchor."""
        return []

    # What they are called, and their colours.

    def name_of(self, column: str) -> str:
        """A column in a legend."""
        if column in style.ROLES:
            return column.capitalize()
        field, _, patch = column.rpartition("_")
        return f"{self._name_in_patch(field)} in patch {self.first_patch + int(patch)}"

    def _name_in_patch(self, field: str) -> str:
        return "Density"

    def label(self, column: str) -> str:
        """A column on an axis."""
        name = self.name_of(column)
        return f"{name} density" if column in style.ROLES and not self._state.signed else name

    def label_by_patch(self, column: str) -> str:
        """One of the `sums` on an axis or a colour bar, where it is shown patch by patch."""
        return "Density" if column == "total" else self.label(column)

    def label_of_patch_lines(self, column: str) -> str:
        """The axis of a series that has a line of one of the `sums` for each patch."""
        return self.noun

    def own_label(self, column: str) -> str | None:
        """A column of the summary on an axis, if the user's own names are part of it."""
        return None

    def colour(self, column: str, place: int) -> str:
        """A phenotype has its own. Others go by their place in the panel."""
        return style.ROLES.get(column, style.SERIES[place % len(style.SERIES)])


class _OfSeveral(Quantities):
    """Those of a model with more in a patch than one nameless density."""

    def sums(self) -> list[str]:
        return ["total", *self._state.names]

    def column_of(self, name: str) -> str:
        return name

    def could_add(self, name: str) -> bool:
        return False

    def _name_in_patch(self, field: str) -> str:
        return self.name_of(field)


class _WithMutant(_OfSeveral):
    def parts(self) -> list[str]:
        return list(self._state.names)

    def pair(self) -> list[str]:
        return self.parts() if self._scenario.stored.densities else []


class _WithNext(_OfSeveral):
    """Variables and parameters keep the names and the case that the user gave them."""

    start = "start"  # since it need not be a density

    def foremost(self) -> str:
        """A sum of variables may mean nothing, unless `total` says how to take it."""
        return self.variables[0] if own_formulas(self._scenario).total is None else "total"

    def lines(self) -> list[str]:
        return list(self.variables[: len(style.VARIABLE_COLOURS)])

    def pair(self) -> list[str]:
        return list(self.variables[:2]) if len(self.variables) > 1 else super().pair()

    def detailed(self, chosen: str) -> str:
        return chosen

    def borrowed(self, show: list[str]) -> list[str]:
        return show

    def name_of(self, column: str) -> str:
        return column if column in self.variables else super().name_of(column)

    def label(self, column: str) -> str:
        name = self.name_of(column)
        if column in self.variables:
            return name if self._state.patches == 1 else f"{name} in all patches"
        if column == "total" and (formula := own_formulas(self._scenario).total) is not None:
            return style.literal(f"Total, {formula}") if len(formula) <= 24 else name
        return super().label(column)

    def label_by_patch(self, column: str) -> str:
        return self.name_of(column) if column in self.variables else self.label(column)

    def label_of_patch_lines(self, column: str) -> str:
        return self.label_by_patch(column)

    def own_label(self, column: str) -> str | None:
        above, _, last = column.rpartition(".")
        if column.startswith("mean_") and column.removeprefix("mean_") in self.variables:
            return f"Mean {column.removeprefix('mean_')}"
        if above == "growth":
            return style.literal(last)
        if above == "initial" and last in self.variables:
            return f"Initial {last}"
        if above in LABELS and last in self.variables:
            return f"{LABELS[above]} of {last}"
        return None

    def colour(self, column: str, place: int) -> str:
        """A variable has its own, if there are enough for all."""
        if column not in self.variables:
            return super().colour(column, place)
        if len(self.variables) <= len(style.VARIABLE_COLOURS):
            place = self.variables.index(column)
        return style.VARIABLE_COLOURS[place % len(style.VARIABLE_COLOURS)]


def quantities_of(scenario: Scenario, first_patch: int | None = None) -> Quantities:
    """Those of a scenario. `first_patch` is the number by which labels call the patch 0."""
    if scenario.model.state.named_variables:
        return _WithNext(scenario, first_patch)
    if scenario.model.mutant:
        return _WithMutant(scenario, first_patch)
    return Quantities(scenario, first_patch)


def table_label(column: str, scenario: Scenario | None = None) -> str:
    """A column of a summary or a study on an axis."""
    if scenario is not None and (own := quantities_of(scenario).own_label(column)):
        return own
    return LABELS.get(column) or style.literal(column if "." in column else column.replace("_", " ").capitalize())
