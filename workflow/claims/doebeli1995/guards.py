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


def two_stages(scenario: Scenario) -> Scenario:
    """A scenario whose generation is nothing but growth and dispersal in two patches, so that it can be taken apart."""
    extras = scenario["control.kind"] != "none" or scenario.get("mutant") or scenario.get("noise")
    if extras or scenario.slots != 2 or scenario.get("growth.next"):
        raise NothingToMeasure("a generation is no longer just growth and dispersal in two patches")
    return scenario
