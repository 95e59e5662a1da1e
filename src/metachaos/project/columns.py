"""Respell the summary columns that a panel names. Which there are depends on its scenario."""

from functools import partial

from metachaos.reading.fields import within
from metachaos.reading.merge import Data
from metachaos.reading.spelling import renamed
from metachaos.reading.words import spelt_as
from metachaos.scenario.scenario import SPELLING, Scenario
from metachaos.statistics.regime import REGIMES
from metachaos.statistics.summary import summary_columns

_COLUMN_KEYS = ("x", "y", "by", "colour", "mark")
_RULE_KEYS = ("pick", "only")


def with_columns_respelt(panel: Data, scenario: Scenario) -> Data:
    """A panel's data, with the names of columns and regimes as the summary has them."""
    columns = summary_columns(scenario)

    def column(name: str) -> str:
        if name not in columns and "." in name:
            return SPELLING.name(name, scenario.data())
        return spelt_as(name, columns)

    result = dict(panel)
    for key, value in panel.items():
        if key in _COLUMN_KEYS and isinstance(value, str):
            result[key] = column(value)
        elif key in _RULE_KEYS and isinstance(value, dict):
            rule = result[key] = within(key, read=partial(renamed, rename=column), given=value)
            if "regime" in rule:
                rule["regime"] = _regimes(rule["regime"])
    return result


def _regimes(given: object) -> object:
    if isinstance(given, list):
        return [_regimes(item) for item in given]
    return spelt_as(given, REGIMES) if isinstance(given, str) else given
