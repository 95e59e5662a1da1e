"""Respell the columns that a panel names. Which there are depends on its scenario."""

from copy import copy

from metachaos.errors import errors_under
from metachaos.figures.panels.panel import COLUMN, PANEL_KINDS, QUANTITY
from metachaos.figures.rules import RULE
from metachaos.model.state import PHENOTYPES
from metachaos.reading.forms import Form
from metachaos.reading.merge import Data
from metachaos.reading.spelling import renamed
from metachaos.reading.words import spelt_as
from metachaos.scenario.respelling import respelt_name
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.catalogue import summary_columns
from metachaos.statistics.regime import REGIMES

_WORDS = ("total", "patches", *PHENOTYPES)  # what a panel can show, besides the variables


def with_columns_respelt(panel: Data, scenario: Scenario) -> Data:
    """A panel's data, with the names of columns and regimes as the tables have them."""
    columns = summary_columns(scenario)

    def column(name: str) -> str:
        if name not in columns and "." in name:
            return respelt_name(name, scenario.data())
        return spelt_as(name, [known for known in columns if _may_spell(name, known, scenario)])

    def quantity(given: object) -> object:
        if isinstance(given, list):
            return [quantity(item) for item in given]
        if not isinstance(given, str) or given in scenario.model.state.named_variables:
            return given
        return spelt_as(given, _WORDS)

    result, form = copy(panel), Form(PANEL_KINDS.kind_of(panel))
    for key, value in panel.items():
        marks = form.below(key).marks
        if QUANTITY in marks:
            result[key] = quantity(value)
        elif COLUMN in marks and isinstance(value, str):
            result[key] = column(value)
        elif RULE in marks and isinstance(value, dict):
            with errors_under(key):
                rule = result[key] = renamed(value, column)
            if "regime" in rule:
                rule["regime"] = _regimes(rule["regime"])
    return result


def _may_spell(name: str, column: str, scenario: Scenario) -> bool:
    """A variable keeps its case in the column of its mean, so `Mean H` is `mean_H` and `mean_h` is not."""
    variable = column.removeprefix("mean_")
    return variable == column or variable not in scenario.model.state.named_variables or name.endswith(variable)


def _regimes(given: object) -> object:
    if isinstance(given, list):
        return [_regimes(item) for item in given]
    return spelt_as(given, REGIMES) if isinstance(given, str) else given
