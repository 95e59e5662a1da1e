"""The keys of a scenario, and the sizes that follow from them."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from metachaos.errors import ScenarioError, errors_under
from metachaos.model.model import Model
from metachaos.reading import limits
from metachaos.reading.fields import SAME_IN_ALL_RUNS, Count, GenerationCount, Section, Seed, Text, reads, whole
from metachaos.reading.provenance import Provenance
from metachaos.reading.words import spelt_as
from metachaos.scenario.settings import Measure, Store, Stored
from metachaos.scenario.start import Initial, check_initial
from metachaos.scenario.sweep import Axis, CaseColumn, Variation

MODEL_KEYS = tuple(Model.model_fields)

# What is stored when `store` does not say.
DEFAULT_ROWS = 5_000_000
DEFAULT_DENSITIES = 10_000_000


class Definition(Section):
    """What a `Scenario` holds, without the ways to make and change one."""

    title: Text = ""
    model: Model
    initial: Initial
    start_at_stable_equilibrium: bool = False
    transient: Annotated[GenerationCount, SAME_IN_ALL_RUNS] = 0
    generations: Annotated[Count, SAME_IN_ALL_RUNS]
    replicates: Annotated[int, reads(whole(1, limits.RUNS), int | str), SAME_IN_ALL_RUNS] = 1
    seed: Seed = 0
    sweep: dict[str, Axis] = Field(default_factory=dict)
    cases: dict[str, CaseColumn] = Field(default_factory=dict)
    measure: Measure = Field(default_factory=Measure)
    store: Store = Field(default_factory=Store)
    shards: Annotated[int, reads(whole(1, limits.SHARDS), int | str)] | None = None
    provenance: Provenance = Field(default_factory=Provenance)

    @property
    def end(self) -> int:
        """The generation after the last measured one."""
        return self.transient + self.generations

    @property
    def passes(self) -> int:
        """How often each run is simulated. Invasion fitness takes a run of its own."""
        return 2 if self.model.mutant or self.measure.invader else 1

    @property
    def swept(self) -> list[str]:
        """The dotted names of the parameters that vary between runs."""
        return [*self.cases, *self.sweep]

    @property
    def variation(self) -> Variation:
        """The sweep and the cases."""
        return Variation.model_construct(sweep=self.sweep, cases=self.cases)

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
        if self.model.state.sums_are_densities:
            densities = generations
        return Stored(generations, min(densities, generations))

    @classmethod
    def _advice(cls, key: str, known: list[str]) -> str:
        return "move it under 'model'" if spelt_as(key, MODEL_KEYS) in MODEL_KEYS else super()._advice(key, known)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        state = self.model.state
        with errors_under("initial"):
            check_initial(self.initial, state)
        with errors_under("measure"):
            self.measure.check_against(state)
        for above, traits in zip((["model"], ["model", "mutant"]), self.model.traits, strict=False):
            for name, series in traits.growth.series.items():
                with errors_under(*above, "growth", name):
                    series.check_covers(self.end)
        if self.start_at_stable_equilibrium and (state.named_variables or not self.model.growth.is_steady):
            problem = "works for one density, without t, series or random draws in its formula"
            raise ScenarioError(f"{problem}; remove it, and start from find_cycle", ["start_at_stable_equilibrium"])
        if self.start_at_stable_equilibrium and self.model.patches > 2:
            raise ScenarioError("works for one or two patches; remove it", ["start_at_stable_equilibrium"])
        return self

    def check_size(self) -> None:
        """Refuse more runs or stored numbers than the limits allow."""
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
