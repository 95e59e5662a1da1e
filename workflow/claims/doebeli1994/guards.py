"""What the claims of Doebeli 1994 rely on, and an edit of the config may take away."""

import pandas as pd

from metachaos import Scenario
from metachaos.claims import NothingToMeasure


def number(scenario: Scenario, name: str) -> float:
    """A setting that must be the same in all patches."""
    value = scenario[name]
    if not isinstance(value, int | float):
        raise NothingToMeasure(f"{name} is not one number")
    return value


def with_mutant(scenario: Scenario) -> Scenario:
    """A scenario that must have a mutant."""
    if scenario.get("mutant") is None:
        raise NothingToMeasure("the model has no mutant")
    return scenario


def with_columns(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """A table that must have some columns."""
    for column in columns:
        if column not in table:
            raise NothingToMeasure(f"the runs have no column {column}")
    return table


def runs_with(runs: pd.DataFrame, column: str, value: str) -> pd.DataFrame:
    """The runs with some outcome or regime, of which there must be one."""
    chosen = runs[runs[column] == value]
    if chosen.empty:
        raise NothingToMeasure(f"no run in the range searched has the {column} '{value}'")
    return chosen
