"""How the record of a build differs from the reference."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from metachaos.changes import regimes
from metachaos.changes.edits import Setting, changed_settings
from metachaos.changes.reference import DETAILS, PANELS, Reference
from metachaos.errors import MetachaosError
from metachaos.scenario.scenario import validated

RELATIVE, ABSOLUTE = 1e-6, 1e-9  # the tolerances for statistics and measurements

ByMeasurement = Mapping[str, float | None]


class Moved(NamedTuple):
    """A number as it was and as it is. None stands for no finite value."""

    name: str
    old: float | None
    new: float | None


@dataclass
class TableChange:
    """What differs of a scenario or a study, or in the statistics of the published panels."""

    name: str
    is_one_row: bool = False  # so that its statistics are plain values, and not means
    settings_differ: bool = False
    settings: list[Setting] = field(default_factory=list)
    trajectories_differ: bool = False
    regimes_differ: bool = False  # or their periods
    shares: list[Moved] = field(default_factory=list)  # of the regimes that either build has
    stretches: list[regimes.Stretch] = field(default_factory=list)
    swept: list[str] = field(default_factory=list)  # in both builds alike
    runs: tuple[pd.DataFrame, ...] = ()  # of both builds, if so
    statistics: list[Moved] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.settings_differ or self.trajectories_differ or self.regimes_differ or bool(self.statistics)


class ClaimChange(NamedTuple):
    """A claim whose verdict or measurements moved."""

    name: str  # paper/id
    old: str | None
    new: str | None
    measurements: list[Moved]


class FigureChange(NamedTuple):
    """A figure whose pixels differ."""

    name: str
    settings: list[Setting]


class Differences:
    """All that differs. What a partial record lacks is left out, and is not taken to be gone."""

    def __init__(self, reference: Reference, record: Reference, *, is_partial: bool = False) -> None:
        self._old, self._new = reference, record
        #: Whether the reference can say only that something differs, and not how.
        self.lacks_details = any(section not in reference for section in DETAILS)
        tables = sorted({*self._shared("settings"), *self._shared("statistics"), *self._shared("study_settings")})
        self.tables = [change for name in tables if (change := self._of_table(name))]
        self.seeds = [Setting(paper, str(old), str(new)) for paper, (old, new) in self._unequal("seeds").items()]
        claims = map(self._of_claim, self._shared("verdicts"))
        self.claims = [claim for claim in claims if claim.old != claim.new or claim.measurements]
        self.figures = [
            FigureChange(name, self._settings("figure_settings", name)) for name in self._unequal("figures")
        ]
        old, new = _names(reference), _names(record)
        #: By kind, such as `scenario`.
        self.added = {kind: names for kind in new if (names := sorted(new[kind] - old[kind]))}
        self.removed = {kind: names for kind in old if (names := sorted(old[kind] - new[kind])) and not is_partial}

    def __bool__(self) -> bool:
        return any((self.tables, self.seeds, self.claims, self.figures, self.added, self.removed))

    @property
    def verdicts(self) -> list[ClaimChange]:
        """The claims whose verdict changed."""
        return [claim for claim in self.claims if claim.old != claim.new]

    def _shared(self, section: str) -> list[str]:
        return sorted(self._old.get(section, {}).keys() & self._new[section].keys())

    def _both(self, section: str, name: str) -> tuple[Any, Any] | None:
        """An entry as it was and as it is, if both records have it."""
        old, new = self._old.get(section, {}), self._new[section]
        return (old[name], new[name]) if name in old and name in new else None

    def _differs(self, section: str, name: str) -> bool:
        both = self._both(section, name)
        return both is not None and both[0] != both[1]

    def _unequal(self, section: str) -> dict[str, Any]:
        return {name: self._both(section, name) for name in self._shared(section) if self._differs(section, name)}

    def _settings(self, section: str, name: str) -> list[Setting]:
        both = self._both(section, name)
        return list(changed_settings(*both)) if both else []

    def _moved(self, section: str, name: str) -> list[Moved]:
        both = self._both(section, name)
        return _moved(*both) if both else []

    def _of_table(self, name: str) -> TableChange:
        change = TableChange(name)
        change.settings = self._settings("scenario_settings", name) + self._settings("study_settings", name)
        change.settings_differ = self._differs("settings", name) or self._differs("study_settings", name)
        change.trajectories_differ = self._differs("trajectories", name)
        change.regimes_differ = self._differs("regimes", name)
        change.statistics = self._moved("statistics", name)
        change.is_one_row = [means.get("rows") for means in self._both("statistics", name) or ()] == [1, 1]
        if change and (packed := self._both("regime_of_each_run", name)):
            old, new = map(regimes.shares, packed)
            change.shares = [Moved(regime, old[regime], new[regime]) for regime in old if old[regime] or new[regime]]
            self._add_stretches(change, packed)
        return change

    def _add_stretches(self, change: TableChange, packed: tuple[str, str]) -> None:
        both = self._both("scenario_settings", change.name)
        try:
            scenarios = [validated(settings) for settings in both or ()]
        except MetachaosError:  # a reference may be from a version with other keys
            return
        if scenarios and scenarios[0].swept == scenarios[1].swept != []:
            change.swept = scenarios[0].swept
            change.runs = tuple(map(regimes.runs_of, scenarios, packed))
            change.stretches = regimes.changed_stretches(change.runs[0], change.runs[1], change.swept)

    def _of_claim(self, name: str) -> ClaimChange:
        return ClaimChange(
            name, self._old["verdicts"][name], self._new["verdicts"][name], self._moved("measurements", name)
        )


def _names(record: Reference) -> dict[str, set[str]]:
    """What a record has, by kind."""
    scenarios = set(record["settings"])
    studies = {*record.get("study_settings", ()), *(record["statistics"].keys() - scenarios - {PANELS})}
    figures = {*record["figures"], *record.get("figure_settings", ())}
    return {"scenario": scenarios, "study": studies, "claim": set(record["verdicts"]), "figure": figures}


def _moved(old: ByMeasurement, new: ByMeasurement) -> list[Moved]:
    pairs = [Moved(name, old.get(name), new.get(name)) for name in sorted({*old, *new})]
    return [pair for pair in pairs if not _close(pair.old, pair.new)]


def _close(old: float | None, new: float | None) -> bool:
    if old is None or new is None:
        return old is new
    return abs(new - old) <= ABSOLUTE + RELATIVE * abs(old)
