"""Run a claim, or the function of some evidence, on what it uses."""

import inspect
import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from metachaos.claims.criteria import verdict
from metachaos.claims.declaring import Claim, Untestable
from metachaos.claims.paper import NothingToMeasure, Paper
from metachaos.claims.source import FaultyClaim, Source
from metachaos.claims.verdicts import TEXT_COLUMNS
from metachaos.errors import MetachaosError, MissingSetting, ScenarioError, quoted, suggest
from metachaos.results.parquet import table_of
from metachaos.scenario.names import AXIS_KEYS, scenario_form
from metachaos.scenario.scenario import Scenario

_REASON = "nothing_to_measure"  # the one column of evidence that could not be made

#: Of the claims table.
SCHEMA = pa.schema(
    [
        *((name, pa.string()) for name in TEXT_COLUMNS),
        ("tables", pa.list_(pa.string())),
        ("earlier_verdicts", pa.list_(pa.string())),
        ("in_errata", pa.bool_()),
    ]
)


@dataclass(frozen=True)
class Supply:
    """What the config and the build have for some claims, by the names that these use. What is gone is left out."""

    seed: int
    scenarios: Mapping[str, Scenario]
    tables: Mapping[str, Path]
    read: Callable[[Path], pa.Table]


class _Reading:
    """The tables that one function reads."""

    def __init__(self, supply: Supply) -> None:
        self.supply, self.paths = supply, set[str]()

    def paper(self, name: str, uses: tuple[str, ...], scenarios: Mapping[str, Scenario]) -> Paper:
        for used in uses:
            if used not in scenarios and used not in self.supply.tables:
                raise NothingToMeasure(f"{name}_{used} is not in the config")
        return Paper(name, self.supply.seed, uses, scenarios, self.table)

    def table(self, name: str) -> pd.DataFrame:
        if name not in self.supply.tables:
            raise LookupError(f"{quoted(name)} has changes, and so no stored table; summarise paper[{quoted(name)}]")
        path = self.supply.tables[name]
        self.paths.add(path.as_posix())
        table = self.supply.read(path)
        if table.column_names == [_REASON]:
            raise NothingToMeasure(table[_REASON][0].as_py())
        return table.to_pandas().copy()


def make_evidence(source: Source, name: str, supply: Supply) -> pa.Table:
    """A table of evidence. If there is nothing to measure it holds the reason, which its readers pass on."""
    table = source.evidence[name]
    try:
        with _running(source, table.function, supply):
            scenarios = dict(supply.scenarios)
            for used in table.changes.keys() & scenarios.keys():
                scenarios[used] = scenarios[used].replace(table.changes[used])
            frame = table.function(_Reading(supply).paper(source.paper, table.uses, scenarios), *table.arguments)
            if not isinstance(frame, pd.DataFrame):
                raise MetachaosError(f"{name} returns a {type(frame).__name__}; return a pandas DataFrame")
            if not frame.columns.is_unique:
                raise MetachaosError(f"{name} has two columns of one name; rename one")
            named = [level for level in frame.index.names if level is not None]
            return table_of(frame.reset_index(named) if named else frame)
    except NothingToMeasure as reason:
        return pa.table({_REASON: [str(reason)]})


def judge(source: Source, claim: Claim, supply: Supply) -> dict[str, Any]:
    """Measure, and return the claim's row of the claims table."""
    reading, numbers = _Reading(supply), {}
    outcome = condition = caveat = None
    try:
        with _running(source, claim.function, supply):
            numbers = _numbers(claim.function(reading.paper(source.paper, claim.uses, supply.scenarios)))
    except NothingToMeasure as reason:
        evidence = f"Cannot be measured with the configured scenarios: {str(reason).rstrip('.')}."
    else:
        with source.blaming(claim.function):
            outcome, evidence = verdict(claim, numbers), _filled(claim.finding, numbers)
            condition = _filled(claim.conditionally[1], numbers) if claim.conditionally else None
            caveat = _filled(claim.caveat, numbers) if claim.caveat else None
    if isinstance(claim.holds, Untestable):
        evidence = f"Not testable: {claim.holds.reason} {evidence}"
    return {
        "paper": source.paper,
        "claim": claim.id,
        "verdict": outcome,
        "where": claim.where,
        "statement": claim.says,
        "method": " ".join((inspect.getdoc(claim.function) or "").split()),
        "evidence": evidence,
        "holds_if": None if isinstance(claim.holds, Untestable) else claim.holds,
        "holds_with_conditions_if": claim.conditionally[0] if claim.conditionally else None,
        "condition": condition,
        "measurements": json.dumps({name: value if math.isfinite(value) else None for name, value in numbers.items()}),
        "kind": claim.kind,
        "revised": claim.revised,
        "earlier_statement": claim.earlier_statement,
        "caveat": caveat,
        "tables": sorted(reading.paths),
        "earlier_verdicts": list(claim.earlier_verdicts),
        "in_errata": claim.in_errata,
    }


@contextmanager
def _running(source: Source, function: Callable[..., object], supply: Supply) -> Iterator[None]:
    with source.blaming(function):
        try:
            yield
        except FaultyClaim:
            raise
        except MetachaosError as refusal:
            if source.expects_refusals and not _is_misspelling(refusal, supply.scenarios.values()):
                raise NothingToMeasure(str(refusal)) from refusal
            raise


def _is_misspelling(refusal: MetachaosError, scenarios: Iterable[Scenario]) -> bool:
    """Whether a refusal is of a key that no model has, so that no edit of a scenario can have caused it."""
    if isinstance(refusal, ScenarioError):
        name = ".".join(refusal.key)
    elif isinstance(refusal, MissingSetting):
        name = refusal.args[0]
    else:
        return False
    own = re.findall(r"\w+", " ".join(repr(scenario.settings()) for scenario in scenarios))  # as in their formulas
    known = {*scenario_form().all_keys, *AXIS_KEYS, *own}
    return any(not word.isdecimal() and word not in known for word in re.findall(r"\w+", name))


def _numbers(measured: object) -> dict[str, float]:
    if not isinstance(measured, Mapping | pd.Series):
        raise TypeError(f'the claim returns a {type(measured).__name__}; return numbers by name, as {{"onset": 3.57}}')
    numbers = {}
    for name, value in measured.items():
        if not hasattr(value, "__float__") or isinstance(value, Sized):
            raise TypeError(f"the measurement {quoted(name)} is {quoted(value)}; return one number for each name")
        numbers[str(name)] = float(value)
    return numbers


def _filled(text: str, numbers: Mapping[str, float]) -> str:
    try:
        return text.format(**numbers)
    except KeyError as error:
        (name,) = error.args
        raise MetachaosError(f"its text has {{{name}}}, which is not measured; {suggest(name, numbers)}") from None
