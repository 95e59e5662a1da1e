"""Select runs by a rule on their summary, and say how typical a selected run is."""

from typing import NamedTuple

import pandas as pd

from metachaos.figures.figure import Bounds, Rule


def meeting(summary: pd.DataFrame, rule: Rule | None) -> pd.Series:
    """Whether each run meets every condition of a rule."""
    meets = pd.Series(True, summary.index)
    for name, condition in (rule or {}).items():
        column = summary[name]
        if isinstance(condition, Bounds):
            numbers = pd.to_numeric(column, errors="coerce")
            meets &= numbers.ge(float("-inf") if condition.min is None else condition.min)
            meets &= numbers.le(float("inf") if condition.max is None else condition.max)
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
        ends = (("≥", condition.min), ("≤", condition.max))
        return " and ".join(f"{sign} {value:g}" for sign, value in ends if value is not None)

    return ", ".join(f"{name.replace('_', ' ')} {words(condition)}" for name, condition in sorted(rule.items()))


class Pick(NamedTuple):
    """The run that a panel draws."""

    run: int
    alike: int  # how many runs behave like it; 0 if none meets the rule
    runs: int
    note: str


def pick(summary: pd.DataFrame, rule: Rule | None, ensemble: pd.DataFrame | None = None) -> Pick:
    """The first run that meets the rule, or else the first run.

    Without a rule, the runs that count as alike are those of `ensemble` with the same regime and period.
    """
    if rule:
        meets, words = meeting(summary, rule), in_words(rule)
        if not meets.any():
            return Pick(
                0,
                0,
                len(summary),
                f"No run of {len(summary)} meets the rule ({words}), so the first is drawn",
            )
        run, alike = int(summary["run"][meets].iloc[0]), int(meets.sum())
        return Pick(run, alike, len(summary), f"Run {run}, the first of {_part(alike, len(summary))} with {words}")
    first, others = summary.iloc[0], summary if ensemble is None else ensemble
    period = 0 if pd.isna(first["period"]) else first["period"]
    alike = int(((others["regime"] == first["regime"]) & (others["period"].fillna(0) == period)).sum())
    regime = f"cycle of period {period:.0f}" if period > 1 else first["regime"]
    note = f"Regime: {regime}" + (f", as in {_part(alike, len(others))}" if len(others) > 1 else "")
    return Pick(0, alike, len(others), note)


def _part(count: int, runs: int) -> str:
    return f"{count} of {runs} runs ({count / runs:.0%})"
