"""A scenario: a model, where it starts, how long it runs, what varies, and what is measured and kept."""

import math
import warnings
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from metachaos.errors import MetachaosError, MissingSetting, ScenarioError, quoted, suggest
from metachaos.model.model import PARTS, Model, phenotypes
from metachaos.reading import limits
from metachaos.reading.document import Key
from metachaos.reading.expression import parse, power_of
from metachaos.reading.fields import Count, Generation, Provenance, Section, Seed, Text, plain, reads, whole, within
from metachaos.reading.frozen import freeze
from metachaos.reading.merge import Data, assigned, value_at
from metachaos.reading.words import spelt_as
from metachaos.scenario.changes import refuse_overwritten, replaced, with_values
from metachaos.scenario.effort import seconds_of
from metachaos.scenario.names import MODEL_KEYS, VARYING, full_key
from metachaos.scenario.settings import Measure, Store, Stored
from metachaos.scenario.spelling import Spelling
from metachaos.scenario.start import Initial, check_initial
from metachaos.scenario.sweep import Axis, CaseColumn, Variation
from metachaos.scenario.twins import case_twins

# What is stored when `store` does not say.
DEFAULT_ROWS = 5_000_000
DEFAULT_DENSITIES = 10_000_000


class Scenario(Section):
    """A model with its starting densities, run length and sweep. It is immutable: `replace` makes a changed copy.

    Get one from `load` or `Scenario.from_dict`. Its attributes are the keys of config/README.md.

    Example:
        >>> growth = {"law": "logistic", "r": 3.2}
        >>> Scenario.from_dict({"model": {"growth": growth}, "initial": 0.3, "generations": 100})
        <Scenario: logistic; 1 run of 100 generations>
    """

    title: Text = ""
    model: Model
    initial: Initial
    start_at_stable_equilibrium: bool = False
    transient: Generation = 0
    generations: Count
    replicates: Annotated[int, reads(whole(1, limits.RUNS), int | str)] = 1
    seed: Seed = 0
    sweep: dict[str, Axis] = Field(default_factory=dict)
    cases: dict[str, CaseColumn] = Field(default_factory=dict)
    measure: Measure = Field(default_factory=Measure)
    store: Store = Field(default_factory=Store)
    shards: Annotated[int, reads(whole(1, limits.SHARDS), int | str)] | None = None
    provenance: Provenance = Field(default_factory=Provenance)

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
        given = plain(data)
        scenario = validated(SPELLING.data(given, {})) if isinstance(given, dict) else cls.read(given)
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
        spelt = SPELLING.changes(plain({**(changes or {}), **settings}), data)
        for name, value in spelt.items():
            self._check_name(name, removes=value is None)
        changed = validated(replaced(data, spelt))
        known = [doubt for _, doubt in doubts(self)]
        for _, doubt in doubts(changed):
            if doubt not in known:
                warnings.warn(doubt, stacklevel=2)
        return changed

    def _check_name(self, name: str, removes: bool) -> None:
        """Refuse the names that validation would not see, or not explain."""
        *above, key = full_key(name)
        if not above and key not in Scenario.model_fields:
            for part in ("growth", "dispersal", "control"):
                if self.get(f"{part}.{name}") is not None:
                    raise ScenarioError(f"is not a dotted name; did you mean '{part}.{name}'?", [name])
        if removes and self.get(name) is None and key not in SPELLING.keys:
            beside = value_at(self.data(), above)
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
        if value is None and (spelt := SPELLING.name(name, {"model": self.model.data()})) != name:
            return self._value(spelt)
        return value

    def _value(self, name: str) -> object:
        keys = full_key(name)
        root = keys[0]
        data = {root: plain(getattr(self, root))} if root in Scenario.model_fields else {}
        if root == "model" and self.model.mutant:
            data["model"]["mutant"] |= phenotypes(data["model"])[1]
        return value_at(data, keys)

    def __getitem__(self, name: str) -> Any:
        """Like `get`, but a missing name is a KeyError."""
        if (value := self.get(name)) is None:
            raise MissingSetting(name)
        return value

    def __repr__(self) -> str:
        runs = "1 run" if self.runs == 1 else f"{self.runs:,} runs"
        length = "1 generation" if self.generations == 1 else f"{self.generations:,} generations"
        text = f"{described(self)}; {runs} of {length}"
        if self.swept:
            text += f", over {', '.join(self.swept)}"
        return f"<Scenario: {text}>"

    __str__ = __repr__

    @property
    def end(self) -> int:
        """The generation after the last measured one."""
        return self.transient + self.generations

    @property
    def seconds(self) -> float:
        """A rough estimate of the CPU time of all runs, for sizing batches, shards and cluster jobs."""
        return seconds_of(self, self.runs)

    @property
    def passes(self) -> int:
        """How often each run is simulated. Invasion fitness takes a run of its own."""
        return 2 if self.model.mutant or self.measure.invader else 1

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
        """The number of densities in the state: patches times phenotypes or variables."""
        return self.model.state.slots

    @property
    def stored(self) -> Stored:
        """What the trajectory table keeps of each run."""
        generations, densities = self.store.generations, self.store.densities
        if generations is None:
            wide = math.ceil(self.model.state.fields / 3)  # many variables make long rows
            generations = max(DEFAULT_ROWS // (self.runs * wide), densities or 0)
        generations = min(generations, self.generations)
        if densities is None:
            fits = self.runs * generations * self.slots <= DEFAULT_DENSITIES
            densities = generations if fits or self.model.patches <= 2 else 0
        if self.model.state.named_variables and self.model.patches == 1:  # the variables' own columns are the state
            densities = generations
        return Stored(generations, min(densities, generations))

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

    @classmethod
    def _advice(cls, key: str, known: list[str]) -> str:
        return "move it under 'model'" if spelt_as(key, MODEL_KEYS) in MODEL_KEYS else super()._advice(key, known)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        state = self.model.state
        within("initial", read=lambda initial: check_initial(initial, state), given=self.initial)
        within("measure", read=self.measure.check_against, given=state)
        if self.start_at_stable_equilibrium and (state.named_variables or not self.model.growth.is_steady):
            problem = "works for one density, without t or random draws in its formula"
            raise ScenarioError(f"{problem}; remove it, and start from find_cycle", ["start_at_stable_equilibrium"])
        if self.start_at_stable_equilibrium and self.model.patches > 2:
            raise ScenarioError("works for one or two patches; remove it", ["start_at_stable_equilibrium"])
        return self

    def _check_size(self) -> None:
        if self.runs > limits.RUNS:
            problem = f"{self.runs:,} runs pass the limit of {limits.RUNS:,}; use fewer points or replicates"
            raise ScenarioError(problem, ["sweep" if self.sweep else "replicates"])
        generations, densities = self.stored
        by_slot = self.slots if densities else len(self.model.state.named_variables)
        for what, size, limit in (
            ("rows", self.runs * generations, limits.STORED_ROWS),
            ("densities", self.runs * generations * by_slot, limits.STORED_DENSITIES),
            ("numbers in one run", generations * (1 + by_slot), limits.STORED_PER_RUN),
        ):
            if size > limit:
                fix = "lower store.generations, or set store.densities to 0"
                raise ScenarioError(f"{size:,} stored {what} pass the limit of {limit:,}; {fix}", ["store"])


SPELLING = Spelling(Scenario)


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


def doubts(scenario: Scenario) -> Iterator[tuple[Key, str]]:
    """What is valid but is often a slip, with its key."""
    model = scenario.model.data()
    for keys in (("growth", "formula"), ("mutant", "growth", "formula")):
        formula = value_at(model, keys)
        if formula is not None and power_of("N", parse(formula)) >= 1:
            meaning = "but a formula is the growth per capita, and is multiplied by N to give the next density"
            yield ("model", *keys), f"{quoted(formula)} has the factor N, {meaning}; leave it out unless you mean both"
    yield from case_twins(scenario.model.state, scenario.cases, scenario.sweep)


def validated(data: Data) -> Scenario:
    """The scenario of data in the schema's own spelling, such as a stored one. It gives no warnings."""
    variation = Variation.read({key: data.get(key) for key in VARYING})
    fixed = {key: value for key, value in data.items() if key not in VARYING}
    corners = [corner for case in variation.extreme_cases() for corner in variation.corners(case)]
    for corner in corners:
        if corner:
            _read_with(fixed, corner, variation)
    absent = {name: value for name, value in corners[0].items() if value_at(fixed, full_key(name)) is None}
    varying = {"sweep": dict(sorted(variation.sweep.items())), "cases": dict(sorted(variation.cases.items()))}
    scenario = _read_with(fixed, absent, variation).model_copy(update=varying)
    try:
        refuse_overwritten(scenario.swept, fixed)
    except ScenarioError as error:
        raise error.under("sweep" if error.key[0] in scenario.sweep else "cases") from None
    scenario._check_size()
    _check_every_case(scenario, fixed, variation)
    freeze(scenario)
    return scenario


def _read_with(fixed: Data, values: dict[str, float], variation: Variation) -> Scenario:
    """Validate with swept values in place. A fault at a swept value is reported where the user typed it."""
    try:
        scenario = Scenario.read(with_values(fixed, values))
        for name in values:
            if isinstance(scenario.get(name), str | bool):
                raise ScenarioError("is not a number; write one scenario for each value", [name])
        return scenario
    except ScenarioError as error:
        for name in values:
            key = tuple(full_key(name))
            typed_at = ["sweep" if name in variation.sweep else "cases", name]
            is_unknown = error.problem.startswith("unknown key") and key[: len(error.key)] == error.key
            if is_unknown or error.key in (key, (name,)):
                raise ScenarioError(error.problem, typed_at) from None
            if error.key == (*key[:-1], "kind") and value_at(fixed, key[:-1]) is None:
                raise ScenarioError(f"the model has no {key[-2]}; add one to sweep it", typed_at) from None
        raise


def _check_every_case(scenario: Scenario, fixed: Data, variation: Variation) -> None:
    """Values that are each in range may not fit together, such as two rates that add up to more than 1."""
    by_part: dict[str, list[str]] = {}
    for name in variation.cases:
        by_part.setdefault(name.removeprefix("mutant.").split(".")[0], []).append(name)
    for part, names in by_part.items():
        if len(names) < 2 or (part in PARTS and all(getattr(one, part).independent for one in scenario.model.traits)):
            continue
        stands_alone = part in MODEL_KEYS and scenario.model.mutant is None  # then the rest need not be read again
        section = getattr(scenario.model, part) if stands_alone else scenario
        start = section.data() if stands_alone else fixed
        rows = zip(*(variation.cases[name] for name in names), strict=True)
        for case in sorted({row: case for case, row in reversed(list(enumerate(rows)))}.values()):
            for corner in variation.corners(case):
                data = start
                for name, value in corner.items():
                    if not stands_alone:
                        data = assigned(data, full_key(name), value)
                    elif name.startswith(f"{part}."):
                        data = assigned(data, name.split(".")[1:], value)
                try:
                    type(section).read(data)
                except ScenarioError as error:
                    values = ", ".join(f"{name} = {corner[name]:g}" for name in names)
                    raise ScenarioError(f"in case {case} ({values}), {error}", ["cases"]) from None
