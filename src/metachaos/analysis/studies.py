"""Studies: tables that come from analysing a scenario, rather than from running it once.

Reading a scenario file needs only their keys and checks, so each kind imports its analysis when it makes its table.
"""

import warnings
from abc import abstractmethod
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field

from metachaos.analysis.checks import (
    mutant_traits,
    require_carried,
    require_no_chance,
    require_plane,
    require_range,
    require_time,
    require_within,
)
from metachaos.analysis.fit_data import census_of
from metachaos.analysis.fit_model import require_fittable, uncontrolled
from metachaos.errors import ScenarioError
from metachaos.reading.expression import number
from metachaos.reading.fields import (
    NUMBERS,
    Count,
    Finite,
    Fraction,
    GenerationCount,
    PeriodLength,
    Positive,
    Section,
    Text,
    reads,
    whole,
)
from metachaos.reading.kinds import Kinds
from metachaos.reading.provenance import Provenance
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.sweep import Axis, Range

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


class Fitting(Study):
    """Some parameters of the scenario, estimated from a census."""

    kind: Literal["fit"]
    data_: list[float | None] | dict[str, list[float | None]] = Field(alias="data")
    parameters: Annotated[list[Text], Field(min_length=1)]

    def check_against(self, scenario: Scenario) -> None:
        require_fittable(scenario, self.parameters)
        census_of(scenario, self.data_, len(self.parameters))

    def seconds(self, scenario: Scenario) -> float:
        steps = census_of(scenario, self.data_, len(self.parameters)).t.size
        return len(self.parameters) * (2 + steps / 1000)

    def table(self, scenario: Scenario) -> "pd.DataFrame":
        from metachaos.analysis.fitting import fit

        with warnings.catch_warnings(action="ignore", category=UserWarning):  # the table has the notes
            return fit(scenario, self.data_, self.parameters).table()


class Records(Study):
    """Short records of the total of each run: how many look stable, and what the law without control makes of them."""

    kind: Literal["records"]
    lengths: Annotated[list[Count], Field(min_length=1)]
    starts: list[GenerationCount] | None = None
    within: Positive = 0.05
    parameters: list[Text] = Field(default_factory=list)

    def check_against(self, scenario: Scenario) -> None:
        if (needed := max(self.starts or [0]) + max(self.lengths)) > scenario.stored.generations:
            fix = f"raise generations and store.generations to {needed} in the changes"
            raise ScenarioError(f"a record would pass the last stored generation; {fix}", ["lengths"])
        if self.parameters:
            if swept := sorted(set(self.parameters) & set(scenario.swept)):
                raise ScenarioError(f"{swept[0]} is swept; give it one value in the changes", ["parameters"])
            require_fittable(uncontrolled(scenario), self.parameters)

    def table(self, scenario: Scenario) -> "pd.DataFrame":
        from metachaos.analysis.fit_records import short_records

        return short_records(scenario, self.lengths, self.starts, self.within, self.parameters)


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


class Carry(Study):
    """The summary at each value of a parameter in turn, each run starting where the last ended."""

    kind: Literal["carry"]
    parameter: Text
    values: Axis
    back: bool = False
    nudge: Fraction = 1e-9

    @property
    def visited(self) -> list[float]:
        """The values, and with `back` the same again in reverse."""
        there = list(self.values.values)
        return there + there[-2::-1] if self.back else there

    def check_against(self, scenario: Scenario) -> None:
        require_carried(scenario, self.parameter, self.visited)

    def seconds(self, scenario: Scenario) -> float:
        return len(self.visited) * (0.01 + 8 * scenario.replace({self.parameter: self.visited[0]}).seconds)

    def table(self, scenario: Scenario) -> "pd.DataFrame":
        from metachaos.analysis.carrying import carry

        return carry(scenario, self.parameter, self.visited, nudge=self.nudge)


class Survival(Study):
    """The share of runs that have not yet reached their cycle, died out or diverged, by generation."""

    kind: Literal["survival"]
    time: Text = "capture_time"

    def check_against(self, scenario: Scenario) -> None:
        require_time(self.time)

    def table(self, scenario: Scenario) -> "pd.DataFrame":
        from metachaos.analysis.survival_curves import survival

        return survival(scenario, self.time)


def _read_guess(given: object) -> object:
    """Numbers, as they are nested."""
    if isinstance(given, dict):
        return {name: _read_guess(value) for name, value in given.items()}
    return [_read_guess(item) for item in given] if isinstance(given, list) else number(given)


class Bifurcations(Study):
    """The curves on which a cycle flips, folds or gives birth to a torus, within a sweep of two parameters."""

    kind: Literal["bifurcations"]
    guess: Annotated[Any, reads(_read_guess, NUMBERS | dict[str, NUMBERS] | list[NUMBERS])]
    period: PeriodLength = 1

    def check_against(self, scenario: Scenario) -> None:
        require_plane(scenario)

    def seconds(self, scenario: Scenario) -> float:
        return 1 + 1e-3 * self.period * scenario.slots**3

    def table(self, scenario: Scenario) -> "pd.DataFrame":
        from metachaos.analysis.curves import bifurcation_curves

        return bifurcation_curves(scenario, self.guess, self.period)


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
