"""Select runs by a rule on their summary, and say how typical a selected run is."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated, NamedTuple

from metachaos.errors import ScenarioError, quoted, suggest
from metachaos.reading.fields import Finite, Mark, Section, reads
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.catalogue import summary_columns
from metachaos.statistics.regime import REGIMES

if TYPE_CHECKING:
    import pandas as pd


class Bounds(Section):
    """A closed range. Either end may be left open."""

    min: Finite | None = None
    max: Finite | None = None


def _read_condition(given: object) -> Bounds | list[str]:
    if isinstance(given, dict):
        return Bounds.read(given)
    values = given if isinstance(given, list) else [given]
    return [str(value) for value in values]


RULE = Mark("conditions on columns of the summary")

_Requirement = Annotated[Bounds | list[str], reads(_read_condition, Bounds | list[float | str] | float | str)]
# For some columns of the summary table: the value, the values or the range that a run must have.
Rule = Annotated[dict[str, _Requirement], RULE]

_EVERY_PATCH = {"extinct_patches": ["0"]}
_LONGEST_CLAUSE = 60  # characters, of what was seen in an unresolved run


def check_rule(rule: Rule | None, scenario: Scenario, key: str) -> None:
    """Refuse a rule, given under `key`, that names a column or a regime that does not exist."""
    columns = summary_columns(scenario)
    for column, condition in (rule or {}).items():
        if column not in columns:
            raise ScenarioError(f"is not a summary column; {suggest(column, columns)}", [key, column])
        if column == "regime" and isinstance(condition, list):
            for value in condition:
                if value not in REGIMES:
                    raise ScenarioError(f"{quoted(value)} is not a regime; {suggest(value, REGIMES)}", [key, column])


def meeting(summary: pd.DataFrame, rule: Rule | None) -> pd.Series:
    """Whether each run meets every condition of a rule."""
    import pandas as pd

    meets = pd.Series(True, summary.index)
    for name, condition in (rule or {}).items():
        column = summary[name]
        if isinstance(condition, Bounds):
            low = -math.inf if condition.min is None else condition.min
            high = math.inf if condition.max is None else condition.max
            meets &= pd.to_numeric(column, errors="coerce").between(low, high)
        elif column.dtype.kind in "if":
            meets &= column.isin(pd.to_numeric(condition, errors="coerce"))
        else:
            meets &= column.astype(str).str.lower().isin([value.lower() for value in condition])
    return meets


def in_words(rule: Rule) -> str:
    """A rule as text, such as `regime cycle, period 2`."""

    def words(condition: Bounds | list[str]) -> str:
        if not isinstance(condition, Bounds):
            return " or ".join(condition)
        if condition.min is not None and condition.max is not None:
            return f"from {condition.min:g} to {condition.max:g}"
        ends = (("≥", condition.min), ("≤", condition.max))
        return " and ".join(f"{sign} {value:g}" for sign, value in ends if value is not None)

    def spoken(column: str) -> str:
        if "." in column:  # a parameter, such as growth.c_pa
            return column
        if column.startswith("mean_"):  # the rest may be a variable's name
            return f"mean {column.removeprefix('mean_')}"
        return column.replace("_", " ")

    return ", ".join(
        "no empty patch" if {name: condition} == _EVERY_PATCH else f"{spoken(name)} {words(condition)}"
        for name, condition in sorted(rule.items())
    )


def others_in_words(rule: Rule) -> str:
    """What the runs that fail a rule have in common."""
    return "in which a patch dies out" if rule == _EVERY_PATCH else f"without {in_words(rule)}"


class Pick(NamedTuple):
    """The run that a panel draws."""

    run: int
    alike: int  # how many runs behave like it; 0 if none meets the rule
    runs: int
    note: str  # for the picture, whose caption has the rule
    account: str  # in full, for the table of statistics


def pick(summary: pd.DataFrame, rule: Rule | None, ensemble: pd.DataFrame | None = None) -> Pick:
    """The first run that meets the rule, or else the first run.

    Without a rule, the runs that count as alike are those of `ensemble` with the same regime and period.
    """
    if not rule:
        return _first(summary, summary if ensemble is None else ensemble)
    meets = meeting(summary, rule)
    words = in_words(rule)
    runs = len(summary)
    if not meets.any():
        note = f"No run of {runs} meets the rule, so the first is drawn"
        return Pick(int(summary["run"].iloc[0]), 0, runs, note, note.replace(",", f" ({words}),"))
    run, alike = int(summary["run"][meets].iloc[0]), int(meets.sum())
    note = f"{alike} of {runs} runs {'is' if alike == 1 else 'are'} like this one" if runs > 1 else ""
    return Pick(run, alike, runs, note, f"Run {run}, the first of {_part(alike, runs)} with {words}")


def _first(summary: pd.DataFrame, others: pd.DataFrame) -> Pick:
    regime, period = summary["regime"].iloc[0], summary["period"].fillna(0).iloc[0]
    is_alike = (others["regime"] == regime) & (others["period"].fillna(0) == period)
    alike = int(is_alike.sum())
    note = f"Regime: cycle of period {period:.0f}" if period > 1 else f"Regime: {regime}"
    seen = str(summary["note"].iloc[0]).partition(";")[0].rstrip(".") if regime == "unresolved" else ""
    if 0 < len(seen) <= _LONGEST_CLAUSE:
        note += f" ({seen[0].lower()}{seen[1:]})"
    account = note
    if len(others) > 1:
        note, account = f"{note}, as in {alike} of {len(others)} runs", f"{note}, as in {_part(alike, len(others))}"
    return Pick(int(summary["run"].iloc[0]), alike, len(others), note, account)


def _part(count: int, runs: int) -> str:
    return f"{count} of {runs} runs ({count / runs:.0%})"
