"""What `metachaos run` says of each scenario."""

import math
import re

import pandas as pd

from metachaos.cli.browse import print_table
from metachaos.figures.quantities import own_formulas
from metachaos.results.result import Result

_MOST_VARIABLES = 4
_MOST_NOTES = 4  # of one scenario
_FURTHER = "Also measured"
_PRINTED_NUMBER = re.compile(r"((?<![\w.])-?\d+\.?\d*(?:e[-+]?\d+)?)")


def outcome(result: Result) -> dict[str, str]:
    """The cells of a scenario's row, by heading."""
    scenario = result.scenario
    further = []
    if scenario.runs == 1:
        further += [f"mean_{name}" for name in scenario.model.state.named_variables[:_MOST_VARIABLES]]
    if scenario.measure.invader:
        further.append("invasion_fitness")
    if scenario.measure.synchrony:
        further.append("synchrony")
    summary = result._columns(["regime", "period", "lyapunov", "lyapunov_se", "extinction_time", *further])
    measured = {name.replace("_", " ", 1): summary[name].dropna() for name in further}
    return {
        "Runs": f"{scenario.runs:,}",
        "Found": _regimes(summary),
        "Lyapunov exponent": "none (whole numbers)" if own_formulas(scenario).has_steps else _exponents(summary),
        _FURTHER: ", ".join(f"{name} {_span(values)}" for name, values in measured.items() if len(values)),
    }


def remarks(name: str, result: Result) -> list[str]:
    """The commonest notes of a scenario's runs. Those that differ only in numbers are one, with their ranges."""
    summary = result._columns(["regime", "note"]).dropna()
    if summary.empty:
        return []
    wordings = summary["note"].str.replace(_PRINTED_NUMBER, "", regex=True)
    groups = sorted(summary.groupby(["regime", wordings], observed=True)["note"], key=lambda group: -len(group[1]))
    lines = []
    for (regime, _), notes in groups[:_MOST_NOTES]:
        pieces = pd.DataFrame(map(_PRINTED_NUMBER.split, notes.unique()))  # words and numbers in turn
        text = "".join(_span(pieces[k].astype(float)) if k % 2 else pieces[k][0] for k in pieces)
        runs = "" if result.scenario.runs == 1 else f", {len(notes):,} {regime}"
        lines.append(f"{name}{runs}: {text}.")
    if others := sum(len(notes) for _, notes in groups[_MOST_NOTES:]):
        lines.append(f"{name}: {others:,} more have a note in the summary.")
    return lines


def print_outcomes(rows: list[dict[str, str]]) -> None:
    """A table of the rows, without the column of further measurements if there are none."""
    headings = [heading for heading in rows[0] if heading != _FURTHER or any(row[heading] for row in rows)]
    print_table(headings, [[row[heading] for heading in headings] for row in rows])


def _regimes(summary: pd.DataFrame) -> str:
    if len(summary) > 1:
        return ", ".join(f"{count:,} {regime}" for regime, count in summary["regime"].value_counts().items())
    regime, period, gone = summary.loc[0, ["regime", "period", "extinction_time"]]
    if pd.notna(gone):
        return f"{regime} from generation {gone:.0f}"
    return f"cycle of period {period:.0f}" if regime == "cycle" else regime


def _exponents(summary: pd.DataFrame) -> str:
    exponents = summary["lyapunov"].dropna()
    if exponents.empty:
        return ""
    if len(exponents) > 1:
        return f"{exponents.min():.3f} to {exponents.max():.3f}"
    exponent, error = exponents.iloc[0], summary["lyapunov_se"].max()
    if pd.isna(error) or math.isinf(exponent):
        return f"{exponent:.4f}"
    return f"{exponent:.4f} ± {error:.4f}"


def _span(values: pd.Series) -> str:
    low, high = f"{values.min():z.4g}", f"{values.max():z.4g}"
    return low if low == high else f"{low} to {high}"
