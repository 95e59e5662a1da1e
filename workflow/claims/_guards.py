"""What an edit of the config can take away from a claim. Each of these raises `NothingToMeasure` if it has."""

from collections.abc import Sized
from typing import TypeVar

import pandas as pd

from metachaos import Scenario
from metachaos.claims import NothingToMeasure

Found = TypeVar("Found", bound=Sized)


def some(found: Found, otherwise: str) -> Found:
    """A selection that is not empty."""
    if len(found) == 0:
        raise NothingToMeasure(otherwise)
    return found


def having(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """A table that has these columns."""
    for name in columns:
        if name not in table:
            raise NothingToMeasure(f"the runs have no column {name}")
    return table


def number(scenario: Scenario, name: str) -> float:
    """A parameter that is one number, and not a list of them."""
    value = scenario[name]
    if not isinstance(value, int | float):
        raise NothingToMeasure(f"{name} is not one number")
    return value


def unswept(scenario: Scenario) -> Scenario:
    """A scenario whose runs are all of one model."""
    if scenario.swept:
        raise NothingToMeasure(f"{scenario.swept[0]} is swept, so the runs are not of one model")
    return scenario


def with_mutant(scenario: Scenario) -> Scenario:
    """A scenario that must have a mutant."""
    if scenario.get("mutant") is None:
        raise NothingToMeasure("the model has no mutant")
    return scenario


def runs_with(runs: pd.DataFrame, column: str, value: str) -> pd.DataFrame:
    """The runs with some outcome or regime, of which there must be one."""
    chosen = runs[runs[column] == value]
    if chosen.empty:
        raise NothingToMeasure(f"no run in the range searched has the {column} '{value}'")
    return chosen
