"""What a panel can show of a run, and what to call it: the total, a phenotype, a variable, or one in a patch."""

from metachaos.figures import style
from metachaos.model.equations import Equations, equations_of
from metachaos.model.growth import OwnLaw
from metachaos.scenario.scenario import Scenario


def equations(scenario: Scenario) -> Equations:
    """The formulas that the user wrote. A built-in law has none."""
    growth = scenario.model.growth
    return equations_of(growth.equation) if isinstance(growth, OwnLaw) else Equations(())


def counts_by_chance(scenario: Scenario) -> bool:
    """Whether a model has both whole numbers and draws, and so neither an exponent nor a period."""
    formulas = equations(scenario)
    return formulas.has_steps and formulas.has_draws


def sums(scenario: Scenario) -> list[str]:
    """The columns of the trajectory that are summed over the patches."""
    state = scenario.model.state
    return ["total", *state.names] if state.named_variables or scenario.model.mutant else ["total"]


def columns(scenario: Scenario) -> list[str]:
    """Those, and the columns by patch."""
    return list(dict.fromkeys([*sums(scenario), *scenario.model.state.columns]))


def column_of(name: str, scenario: Scenario) -> str:
    """The column that holds what a user names. Without a mutant, the resident is the total."""
    is_alone = not (scenario.model.mutant or scenario.model.state.named_variables)
    return "total" if name == "resident" and is_alone else name


def needs_densities(name: str, scenario: Scenario) -> bool:
    """Whether a column is only filled in the generations that are stored by patch."""
    return name != "total" and name not in scenario.model.state.named_variables


def foremost(scenario: Scenario) -> str:
    """What a panel shows unless it is told. A sum of variables may mean nothing, unless `total` says how to take it."""
    variables = scenario.model.state.named_variables
    return variables[0] if variables and equations(scenario).total is None else "total"


def noun(scenario: Scenario) -> str:
    """What the numbers of the state are."""
    return "Value" if scenario.model.state.signed else "Density"


def floor(scenario: Scenario) -> float | None:
    """Where a scale of colours starts, unless the values decide."""
    return None if scenario.model.state.signed else 0


def name_of(column: str, scenario: Scenario) -> str:
    """A column in a legend. A variable keeps its case."""
    state = scenario.model.state
    if column in state.named_variables:
        return f" {column}" if column.startswith("_") else column  # or else matplotlib would leave it out
    if column in style.ROLES:
        return column.capitalize()
    field, _, patch = column.rpartition("_")
    if state.named_variables or scenario.model.mutant:
        return f"{name_of(field, scenario)} in patch {patch_number(int(patch), scenario)}"
    return f"Density in patch {patch_number(int(patch), scenario)}"


def patch_number(patch: int, scenario: Scenario) -> int:
    """Two patches of one density are numbered from 1, as d1 and d2 are."""
    return patch + 1 if scenario.model.patches == 2 and not scenario.model.state.named_variables else patch


def label(column: str, scenario: Scenario) -> str:
    """A column on an axis."""
    state, name = scenario.model.state, name_of(column, scenario)
    if column in state.named_variables:
        return name if state.patches == 1 else f"{name} in all patches"
    if column == "total" and (formula := equations(scenario).total) is not None:
        return style.literal(f"Total, {formula}") if len(formula) <= 24 else name
    return f"{name} density" if column in style.ROLES and not state.signed else name


def label_by_patch(column: str, scenario: Scenario) -> str:
    """One of the `sums` on an axis or a colour bar, where it is shown patch by patch."""
    if column in scenario.model.state.named_variables:
        return name_of(column, scenario)
    if column == "total" and not scenario.model.state.named_variables:
        return "Density"
    return label(column, scenario)


def colour(column: str, scenario: Scenario, place: int) -> str:
    """A phenotype's colour, or a variable's if there are enough for all. Others go by their place in the panel."""
    variables = scenario.model.state.named_variables
    if column in variables and len(variables) <= len(style.VARIABLES):
        return style.VARIABLES[variables.index(column)]
    if column in variables:
        return style.VARIABLES[place % len(style.VARIABLES)]
    return style.ROLES.get(column, style.SERIES[place % len(style.SERIES)])
