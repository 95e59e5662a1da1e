"""Studies: tables that come from analysing a scenario, rather than from running it once.

Reading a scenario file needs only their keys and checks, so each kind imports its analysis when it makes its table.
"""

from abc import abstractmethod
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from metachaos.analysis.checks import mutant_traits, require_no_chance, require_range, require_within
from metachaos.errors import ScenarioError
from metachaos.reading.fields import (
    Count,
    Finite,
    GenerationCount,
    Positive,
    Section,
    Text,
    reads,
    whole,
)
from metachaos.reading.kinds import Kinds
from metachaos.reading.provenance import Provenance
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.sweep import Range

if TYPE_CHECKING:
    import pandas as pd


class Study(Section):
    """What all studies have: a scenario, and changes to it by dotted name."""

    scenario: Text
    changes: dict[str, Any] = Field(default_factory=dict)
    provenance: Provenance = Field(default_factory=Provenance)

    def check_against(self, scenario: Scenario) -> None:
        """Raise a ScenarioError if this study cannot be made of the scenario, which has the changes already."""

    def seconds(self, scenario: Scenario) -> float:
        """A rough estimate of the CPU time, for a cluster to plan with."""
        return 8 * scenario.seconds

    @abstractmethod
    def table(self, scenario: Scenario) -> "pd.DataFrame":
        """The table of this study of the scenario, which has the changes already."""


class Ensemble(Study):
    """The summary table of the changed scenario, such as the same model from many starts."""

    kind: Literal["ensemble"]

    def table(self, scenario: Scenario) -> "pd.DataFrame":
        from metachaos.results.simulate import summarise

        return summarise(scenario)


class Attractors(Study):
    """The attractors that the starts lead to, at each value of the other swept parameters."""

    kind: Literal["attractors"]

    def check_against(self, scenario: Scenario) -> None:
        require_no_chance(scenario)

    def table(self, scenario: Scenario) -> "pd.DataFrame":
        from metachaos.analysis.attractors import find_attractors

        return find_attractors(scenario)


class Basins(Study):
    """The summary table, with the attractor of each run."""

    kind: Literal["basins"]

    def check_against(self, scenario: Scenario) -> None:
        require_no_chance(scenario)

    def table(self, scenario: Scenario) -> "pd.DataFrame":
        from metachaos.analysis.attractors import basins

        return basins(scenario)


class Precision(Study):
    """The laminar phases of each run in float64, and again with each number of decimal digits."""

    kind: Literal["precision"]
    digits: list[Annotated[int, reads(whole(5, 2000), int | str)]]
    phases: Count = 5

    def check_against(self, scenario: Scenario) -> None:
        if self.digits and scenario.model.noise:
            raise ScenarioError("has noise, which is drawn in float64; add 'noise: null' to the changes", ["scenario"])

    def seconds(self, scenario: Scenario) -> float:
        per_density = sum(2e-5 * (1 + digits / 100) ** 2 for digits in self.digits)
        return scenario.runs * scenario.end * scenario.slots * per_density

    def table(self, scenario: Scenario) -> "pd.DataFrame":
        from metachaos.analysis.precision import laminar_by_precision

        return laminar_by_precision(scenario, self.digits, phases=self.phases)


class Walks(Study):
    """A mutation-substitution walk of some traits from each run of the scenario."""

    kind: Literal["walks"]
    traits: Annotated[list[Text], Field(min_length=1)]
    steps: Count
    step_sd: Positive
    seed: GenerationCount = 0
    bounds: dict[Text, Annotated[list[Finite], Field(min_length=2, max_length=2)]] | None = None
    mutant_trait: Text | list[Text] | None = None

    def check_against(self, scenario: Scenario) -> None:
        require_within(scenario, self.traits, self.bounds or {})
        mutant_traits(scenario, self.traits, self.mutant_trait)

    def seconds(self, scenario: Scenario) -> float:
        return self.steps * (0.05 + 32 * scenario.seconds)

    def table(self, scenario: Scenario) -> "pd.DataFrame":
        from metachaos.analysis.evolution import evolve

        return evolve(
            scenario,
            self.traits,
            steps=self.steps,
            step_sd=self.step_sd,
            seed=self.seed,
            bounds=self.bounds,
            mutant_trait=self.mutant_trait,
        )


class OfTrait(Study):
    """A study of the residents and mutants within a range of one trait."""

    trait: Text
    low: Finite
    high: Finite
    mutant_trait: Text | None = None

    def check_against(self, scenario: Scenario) -> None:
        mutant_traits(scenario, [self.trait], self.mutant_trait)
        require_range(scenario, self.trait, self.low, self.high)
        scenario.replace(sweep={self.trait: [self.low, self.high]}, cases=None)


class SingularStrategies(OfTrait):
    """Where the selection gradient of a trait changes its sign."""

    kind: Literal["singular_strategies"]

    def seconds(self, scenario: Scenario) -> float:
        return 0.2 * scenario.runs + 1000 * scenario.seconds

    def table(self, scenario: Scenario) -> "pd.DataFrame":
        from metachaos.analysis.singular import singular_strategies

        return singular_strategies(scenario, self.trait, self.low, self.high, mutant_trait=self.mutant_trait)


class Invasibility(OfTrait):
    """The invasion fitness of evenly spaced values of a trait against each other."""

    kind: Literal["invasibility"]
    points: Annotated[int, reads(whole(2, 1000), int | str)] = 101

    def seconds(self, scenario: Scenario) -> float:
        return self.points**2 * scenario.seconds / scenario.runs

    def table(self, scenario: Scenario) -> "pd.DataFrame":
        from metachaos.analysis.evolution import invasibility

        values = Range.read({"from": self.low, "to": self.high, "points": self.points}).values
        return invasibility(scenario, self.trait, values, mutant_trait=self.mutant_trait)


STUDIES = Kinds(Study, "kind")
AnyStudy = Annotated[Study, reads(STUDIES.read, STUDIES)]
