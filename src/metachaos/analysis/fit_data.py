"""From a census to the steps that a fit explains."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from metachaos.analysis.fit_model import sources
from metachaos.errors import ScenarioError, errors_under, quoted
from metachaos.reading.amounts import counted
from metachaos.scenario.scenario import Scenario

_LONGEST_CENSUS = 100_000
_STEPS_PER_PARAMETER = 10  # with fewer, a note says so
_DATE_HEADERS = ("year", "month", "week", "day", "time", "t", "generation", "x")


class CensusSteps(NamedTuple):
    """Some data, and their steps that touch no missing value and no zero."""

    counts: dict[str, np.ndarray]  # by observed variable, as given
    t: np.ndarray  # the generation that each step starts from
    before: np.ndarray  # [variable, step]: the whole state, with its delays
    after: np.ndarray  # [observed variable, step]
    slots: list[int]  # of the observed variables in the state
    left_out: int  # steps
    notes: list[str]


def census_of(scenario: Scenario, data: Any, parameters: int) -> CensusSteps:
    """The steps of a sequence, a frame or a mapping of columns, of which there must be enough for some parameters."""
    source_of = sources(scenario)
    observed = [name for name, (_, lag) in source_of.items() if lag == 0]
    with errors_under("data"):
        counts = _columns(data, observed)
    for name, series in scenario.model.growth.series.items():
        if series.then is None and (entries := len(series.by_generation)) < len(counts[observed[0]]) - 1:
            problem = f"has more steps than growth.{name} has values ({entries})"
            raise ScenarioError(f"{problem}; give that a value for each row of the census", ["data"])
    usable = {name: np.where(values > 0, values, np.nan) for name, values in counts.items()}
    t = np.arange(max(lag for _, lag in source_of.values()), len(counts[observed[0]]) - 1)
    before = np.array([usable[source][t - lag] for source, lag in source_of.values()])
    after = np.array([usable[name][t + 1] for name in observed])
    whole = ~np.isnan(before).any(axis=0) & ~np.isnan(after).any(axis=0)

    steps, notes = int(whole.sum()), []
    zeros = sum(int((values == 0).sum()) for values in counts.values())
    if steps <= parameters:
        without = " without a missing value or a zero" if steps < len(t) else ""
        problem = f"too few steps: {steps}{without}, for {counted(parameters, 'parameter')} and the noise"
        raise ScenarioError(f"{problem}; give a longer series, or fit fewer parameters", ["data"])
    if zeros:
        notes.append(
            f"The data have {counted(zeros, 'zero')}, which lognormal noise cannot give. The steps that touch a zero "
            "are left out, so the fit misses the deepest crashes."
        )
    if steps * len(observed) < _STEPS_PER_PARAMETER * parameters:
        notes.append(
            f"There are too few steps to trust the intervals, which will be too narrow: {steps} for "
            f"{counted(parameters, 'parameter')}."
        )
    slots = [list(source_of).index(name) for name in observed]
    return CensusSteps(counts, t[whole], before[:, whole], after[:, whole], slots, len(t) - steps, notes)


def _columns(data: Any, observed: Sequence[str]) -> dict[str, np.ndarray]:
    if not (isinstance(data, Mapping) or hasattr(data, "columns")):
        if len(observed) > 1:
            raise ScenarioError(f"is one series; give a column for each of {', '.join(observed)}")
        data = {observed[0]: data}
    headers = list(data.keys())
    times = [header for header in headers if str(header).lower() in _DATE_HEADERS and header not in observed]
    others = [header for header in headers if header not in times]
    counts = {}
    for name in observed:
        alike = [name] if name in others else [header for header in others if str(header).lower() == name.lower()]
        if not alike and len(observed) == 1:
            alike = others
        if len(alike) != 1:
            fix = f"name one of {quoted(others)} so, or in a file choose it with columns: {{{name}: HEADER}}"
            raise ScenarioError(f"has no column for the variable {name}; {fix}")
        counts[name] = _densities(data[alike[0]], name)
    if len({len(values) for values in counts.values()}) > 1:
        raise ScenarioError("has columns of different lengths; fill the shorter up with missing values")
    for header in times[:1] if len(times) == 1 else ():
        _require_even(np.asarray(data[header]), header)
    return counts


def _densities(column: Any, name: str) -> np.ndarray:
    try:
        values = np.asarray(column.to_numpy(float, na_value=np.nan) if hasattr(column, "isna") else column, float)
    except (TypeError, ValueError):
        values = np.empty(())
    if values.ndim != 1:
        raise ScenarioError(
            f"{name} is not a series of numbers; give one for each generation, or None if it is missing"
        )
    if len(values) > _LONGEST_CENSUS:
        raise ScenarioError(f"{len(values):,} generations pass the limit of {_LONGEST_CENSUS:,}; fit a part")
    for at in np.flatnonzero((values < 0) | np.isinf(values))[:1]:
        fix = "give densities and not their logarithms, and leave a missing value empty"
        raise ScenarioError(f"{name} is {values[at]:g} in generation {at}, counted from 0; {fix}")
    return values


def _require_even(times: np.ndarray, header: str) -> None:
    """A row that is absent or out of order would join two generations that do not follow each other."""
    if times.dtype.kind not in "iuf" or len(times) < 2:
        return
    gaps = np.diff(times.astype(float))
    for at in np.flatnonzero((gaps <= 0) | (gaps > 1.5 * np.min(gaps, where=gaps > 0, initial=np.inf)))[:1]:
        fix = "give a row for each generation, in order, with an empty count where none was made"
        raise ScenarioError(f"{quoted(header)} goes from {times[at]:g} to {times[at + 1]:g}; {fix}")
