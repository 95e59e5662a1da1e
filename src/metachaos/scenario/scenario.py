"""A scenario: a model, where it starts, how long it runs, what varies, and what is measured and kept."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from metachaos.errors import MetachaosError, MissingSetting, ScenarioError
from metachaos.model.model import Model, phenotypes
from metachaos.model.part import check_length
from metachaos.reading import limits
from metachaos.reading.fields import (
    NUMBERS,
    Count,
    Generation,
    NonNegative,
    Provenance,
    Section,
    Text,
    between,
    per_patch,
    plain,
    reads,
    whole,
)
from metachaos.reading.merge import MODEL_KEYS, assigned, full_key
from metachaos.scenario.settings import Measure, Store, Stored
from metachaos.scenario.sweep import Axis, Values, Variation

# What is stored when `store` does not say.
DEFAULT_ROWS = 5_000_000
DEFAULT_DENSITIES = 10_000_000


class Uniform(Section):
    """Each patch of each run starts at its own random density between two bounds."""

    uniform: Annotated[list[NonNegative], Field(min_length=2, max_length=2)]

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.uniform[0] > self.uniform[1]:
            raise ScenarioError("runs backwards; put the lower bound first", ["uniform"])
        return self


def _read_initial(given: Any) -> float | list[float] | Uniform:
    return Uniform.read(given) if isinstance(given, dict) else per_patch(between(0))(given)


class Scenario(Section):
    """A model with its starting densities, run length and sweep. It is immutable: `replace` makes a changed copy."""

    title: Text = ""
    model: Model
    initial: Annotated[float | list[float] | Uniform, reads(_read_initial, NUMBERS | Uniform)]
    start_at_stable_equilibrium: bool = False
    transient: Generation = 0
    generations: Count
    replicates: Annotated[int, reads(whole(1, limits.RUNS), int | str)] = 1
    seed: Annotated[int, reads(whole(0, 2**53 - 1), int | str)] = 0
    sweep: dict[str, Axis] = Field(default_factory=dict)
    cases: dict[str, Values] = Field(default_factory=dict)
    measure: Measure = Field(default_factory=Measure)
    store: Store = Field(default_factory=Store)
    shards: Annotated[int, reads(whole(1, limits.SHARDS), int | str)] | None = None
    provenance: Provenance = Field(default_factory=Provenance)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Scenario":
        """Validate a scenario given as plain data, in the form of a scenario file's entry."""
        given = plain(data)
        if not isinstance(given, dict):
            return cls.read(given)
        variation = Variation.read({key: given.get(key) for key in ("sweep", "cases")})
        fixed = {key: value for key, value in given.items() if key not in ("sweep", "cases")}
        corners = list(variation.corners())
        for corner in corners:
            _read_with(fixed, corner, given)
        absent = {name: value for name, value in corners[0].items() if _lookup(fixed, name) is None}
        scenario = _read_with(fixed, absent, given).model_copy(
            update={
                "sweep": dict(sorted(variation.sweep.items())),
                "cases": dict(sorted(variation.cases.items())),
            }
        )
        scenario._check_size()
        return scenario

    def replace(self, changes: Mapping[str, Any] | None = None, /, **settings: Any) -> "Scenario":
        """A copy with some values changed: `scenario.replace({"dispersal.d1": 0.2}, generations=500)`.

        Names are dotted as in a sweep. A mapping replaces the whole section, and None removes a value.
        A swept parameter that is given a value stops being swept.
        """
        data, changes = self.data(), {**(changes or {}), **settings}
        for section in ("sweep", "cases"):
            data[section] = {name: axis for name, axis in data[section].items() if name not in changes}
        for name, value in changes.items():
            for part in ("growth", "dispersal", "control"):
                if (
                    name not in Scenario.model_fields
                    and name not in MODEL_KEYS
                    and self.get(f"{part}.{name}") is not None
                ):
                    raise ScenarioError(f"is not a dotted name; did you mean '{part}.{name}'?", [name])
            data = _with(data, name, plain(value))
        return Scenario.from_dict(data)

    def get(self, name: str) -> Any:
        """The value of a dotted name such as `growth.lambda`, or None. A mutant shows what it inherits."""
        root = full_key(name)[0]
        data = {root: plain(getattr(self, root))} if root in Scenario.model_fields else {}
        if root == "model" and self.model.mutant:
            data["model"]["mutant"] |= phenotypes(data["model"])[1]
        return _lookup(data, name)

    def __getitem__(self, name: str) -> Any:
        """Like `get`, but a missing name is a KeyError."""
        if (value := self.get(name)) is None:
            raise MissingSetting(name)
        return value

    @property
    def end(self) -> int:
        """The generation after the last measured one."""
        return self.transient + self.generations

    @property
    def seconds(self) -> float:
        """A rough estimate of the CPU time of all runs, for sizing batches, shards and cluster jobs."""
        patches = self.model.patches
        sources = self.model.dispersal.sources(patches)
        passes = 4 if self.model.mutant else 1
        return self.runs * self.end * patches * passes * (5 + sources / 10) * 1e-9

    @property
    def swept(self) -> list[str]:
        """The dotted names of the parameters that vary between runs."""
        return [*self.cases, *self.sweep]

    @property
    def runs(self) -> int:
        """The number of runs: cases times sweep points times replicates."""
        cases = max(map(len, self.cases.values()), default=1)
        return cases * math.prod(map(len, self.sweep.values())) * self.replicates

    @property
    def slots(self) -> int:
        """The number of densities in the state: patches times phenotypes."""
        return self.model.state.slots

    @property
    def stored(self) -> Stored:
        """What the trajectory table keeps of each run."""
        generations, densities = self.store.generations, self.store.densities
        if generations is None:
            generations = max(DEFAULT_ROWS // self.runs, densities or 0)
        generations = min(generations, self.generations)
        if densities is None:
            fits = self.runs * generations * self.slots <= DEFAULT_DENSITIES
            densities = generations if fits or self.model.patches <= 2 else 0
        return Stored(generations, min(densities, generations))

    def require_run(self, run: int) -> None:
        """Refuse the number of a run that this scenario does not have."""
        if not 0 <= run < self.runs:
            raise MetachaosError(f"there is no run {run}; count from 0 to {self.runs - 1}")

    def settings(self) -> dict[str, Any]:
        """The data that results depend on: everything but the title, the provenance and the sharding."""
        return {key: value for key, value in self.data().items() if key not in ("title", "provenance", "shards")}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        check_length(self.initial, self.model.patches, "initial")
        if self.start_at_stable_equilibrium and self.model.patches > 2:
            raise ScenarioError("works for one or two patches; remove it", ["start_at_stable_equilibrium"])
        return self

    def _check_size(self) -> None:
        if self.runs > limits.RUNS:
            problem = f"{self.runs:,} runs pass the limit of {limits.RUNS:,}; use fewer points or replicates"
            raise ScenarioError(problem, ["sweep" if self.sweep else "replicates"])
        generations, densities = self.stored
        for what, size, limit in (
            ("rows", self.runs * generations, limits.STORED_ROWS),
            ("densities", self.runs * generations * self.slots * (densities > 0), limits.STORED_DENSITIES),
            ("numbers in one run", generations * (1 + self.slots * (densities > 0)), limits.STORED_PER_RUN),
        ):
            if size > limit:
                fix = "lower store.generations, or set store.densities to 0"
                raise ScenarioError(f"{size:,} stored {what} pass the limit of {limit:,}; {fix}", ["store"])


def _with(data: dict[str, Any], name: str, value: Any) -> dict[str, Any]:
    try:
        return assigned(data, full_key(name), value)
    except ScenarioError as error:
        raise error.under(name) from None


def _read_with(fixed: dict[str, Any], values: dict[str, float], given: dict[str, Any]) -> Scenario:
    """Validate with swept values in place. A fault at a swept value is reported where the user typed it."""
    try:
        for name, value in values.items():
            fixed = _with(fixed, name, value)
        return Scenario.read(fixed)
    except ScenarioError as error:
        for name in values:
            key = tuple(full_key(name))
            unknown = error.problem.startswith("unknown key") and key[: len(error.key)] == error.key
            if unknown or error.key in (key, (name,)):
                section = "sweep" if name in (given.get("sweep") or {}) else "cases"
                raise ScenarioError(error.problem, [section, name]) from None
            if error.key == (*key[:-1], "kind") and _lookup(given, name.rpartition(".")[0]) is None:
                raise ScenarioError(f"the model has no {key[-2]}; add one to sweep it", ["sweep", name]) from None
        raise


def _lookup(data: Any, name: str) -> Any:
    for key in full_key(name):
        if isinstance(data, list) and key.isdecimal() and int(key) < len(data):
            data = data[int(key)]
        else:
            data = data.get(key) if isinstance(data, dict) else None
    return data
