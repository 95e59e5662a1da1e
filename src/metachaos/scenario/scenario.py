"""A scenario: a model, where it starts, how long it runs, what varies, and what is measured and kept."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from metachaos.errors import MetachaosError, MissingSetting, ScenarioError, expect, suggest
from metachaos.model.mutant import data_by_phenotype
from metachaos.model.traits import READERS
from metachaos.reading.amounts import counted
from metachaos.reading.data_files import with_data
from metachaos.reading.fields import plain
from metachaos.reading.merge import Data, value_at
from metachaos.scenario.changes import replaced
from metachaos.scenario.definition import Definition
from metachaos.scenario.doubts import doubts
from metachaos.scenario.effort import seconds_of
from metachaos.scenario.names import VARYING, full_key, scenario_form
from metachaos.scenario.respelling import respelt_changes, respelt_name, respelt_scenario
from metachaos.scenario.varying import read_with_variation


class Scenario(Definition):
    """A model with its starting densities, run length and sweep. It is immutable: `replace` makes a changed copy.

    Get one from `load` or `Scenario.from_dict`. Its attributes are the keys of config/README.md.

    Example:
        >>> growth = {"law": "logistic", "r": 3.2}
        >>> Scenario.from_dict({"model": {"growth": growth}, "initial": 0.3, "generations": 100})
        <Scenario: logistic; 1 run of 100 generations>
    """

    @classmethod
    def from_dict(cls, data: Mapping[str, object]) -> "Scenario":
        """Validate a scenario given as plain data.

        Args:
            data: The keys and values of an entry under `scenarios` in a file. NumPy arrays serve as lists.

        Example:
            >>> model = {"growth": {"law": "ricker", "λ": 20, "q": 1}}
            >>> Scenario.from_dict({"model": model, "initial": 0.3, "generations": "10 000"}).generations
            10000
        """
        given = with_data(plain(data), Path())
        scenario = validated(respelt_scenario(given, {})) if isinstance(given, dict) else cls.read(given)
        for _, doubt in doubts(scenario):
            warnings.warn(doubt, stacklevel=2)
        return scenario

    def replace(self, changes: Mapping[str, object] | None = None, /, **settings: object) -> "Scenario":
        """A copy with some values changed. A swept parameter that is given a value stops being swept.

        Args:
            changes: New values by dotted name, as in a sweep. A mapping replaces its whole section, and None removes.
            **settings: The same, for names without a dot.

        Example:
            >>> from metachaos import load
            >>> load("doebeli1995_fig2c").replace({"dispersal.d2": 0.8}, generations=500).runs
            1
        """
        data = self.data()
        spelt = respelt_changes(with_data(plain({**(changes or {}), **settings}), Path()), data)
        for name, value in spelt.items():
            self._check_name(name, data, removes=value is None)
        changed = validated(replaced(data, spelt))
        known = [doubt for _, doubt in doubts(self)]
        for _, doubt in doubts(changed):
            if doubt not in known:
                warnings.warn(doubt, stacklevel=2)
        return changed

    def _check_name(self, name: str, data: Data, removes: bool) -> None:
        """Refuse the names that validation would not see, or not explain."""
        *above, key = full_key(name, data)
        if not above and key not in Scenario.model_fields:
            for part in READERS:
                if self.get(f"{part}.{name}") is not None:
                    raise ScenarioError(f"is not a dotted name; did you mean '{part}.{name}'?", [name])
        if removes and self.get(name) is None and key not in scenario_form().all_keys:
            beside = value_at(data, above)
            fix = suggest(key, beside if isinstance(beside, dict) else [])
            raise ScenarioError(f"is None, but there is no such value to remove; {fix}", [name])

    def get(self, name: str) -> Any:
        """A copy of the value of a dotted name, or None. A mutant shows what it inherits.

        Args:
            name: Such as `generations`, `growth`, `growth.lambda` or `initial.0`.

        Example:
            >>> from metachaos import load
            >>> load("doebeli1995_fig2c").get("dispersal.kind")
            'exchange'
        """
        value = self._value(name)
        if value is None and (spelt := respelt_name(name, {"model": self.model.data()})) != name:
            return self._value(spelt)
        return value

    def _value(self, name: str) -> object:
        root = full_key(name)[0]
        if root in VARYING:
            data = self.data()
            return value_at(data, full_key(name, data))
        data = {root: plain(getattr(self, root))} if root in Scenario.model_fields else {}
        if root == "model" and self.model.mutant:
            data["model"]["mutant"] |= data_by_phenotype(data["model"])[1]
        return value_at(data, full_key(name))

    def __getitem__(self, name: str) -> Any:
        """Like `get`, but a missing name is a KeyError."""
        if (value := self.get(name)) is None:
            raise MissingSetting(name)
        return value

    def __repr__(self) -> str:
        text = f"{described(self)}; {counted(self.runs, 'run')} of {counted(self.generations, 'generation')}"
        if self.swept:
            text += f", over {', '.join(self.swept)}"
        return f"<Scenario: {text}>"

    __str__ = __repr__

    @property
    def seconds(self) -> float:
        """A rough estimate of the CPU time of all runs, for sizing batches, shards and cluster jobs."""
        return seconds_of(self, self.runs)

    def require_run(self, run: int) -> None:
        """Refuse the number of a run that this scenario does not have."""
        if not 0 <= run < self.runs:
            raise MetachaosError(f"there is no run {run}; count from 0 to {self.runs - 1}")

    def settings(self) -> dict[str, Any]:
        """The data that results depend on: all of `data()` but the title, the provenance and the sharding.

        Example:
            >>> from metachaos import load
            >>> scenario = load("doebeli1995_fig2c")
            >>> scenario.replace(title="Mine").settings() == scenario.settings()
            True
        """
        return {key: value for key, value in self.data().items() if key not in ("title", "provenance", "shards")}


def require_scenario(given: object) -> None:
    """Refuse an argument that should be a scenario."""
    expect(given, Scenario, "get one from load() or Scenario.from_dict()")


def described(scenario: Scenario) -> str:
    """A scenario's model in a few words."""
    if variables := scenario.model.state.named_variables:
        parts = [" ".join(variables)]
    else:
        parts = [scenario.get("growth.formula") or scenario["growth.law"]]
    if scenario.model.patches > 1:
        parts.append(f"{scenario.model.patches} patches")
    for part in ("dispersal", "control"):
        if (kind := scenario[f"{part}.kind"]) != "none":
            parts.append(f"{kind} {part}")
    if scenario.model.mutant:
        parts.append("mutant")
    if scenario.model.noise:
        parts.append("noise")
    return ", ".join(parts)


def validated(data: Data) -> Scenario:
    """The scenario of data in the schema's own spelling, such as a stored one. It gives no warnings."""
    return read_with_variation(Scenario, data)
