"""How a scenario's runs are measured, and what is kept of them."""

from typing import Annotated, NamedTuple

from pydantic import Field

from metachaos.errors import ScenarioError, quoted, suggest
from metachaos.model.state import State
from metachaos.reading.fields import (
    Count,
    Fraction,
    GenerationCount,
    NonNegative,
    PeriodLength,
    Positive,
    Section,
    reads,
)


class Laminar(Section):
    """A generation is quiet if its total is within `tolerance` of the total `lag` generations earlier."""

    lag: PeriodLength = 12
    tolerance: Positive = 0.02
    min_length: Count = 20
    min_share: Fraction = 0.5
    burst: Positive = 0.2


def _read_names(given: object) -> list[str]:
    """Names, each once, from a list or from text with commas."""
    listed = given if isinstance(given, list) else str(given).split(",")
    return sorted({str(name).strip() for name in listed})


class Measure(Section):
    """How the statistics are taken. Tolerances are relative."""

    lyapunov: bool = True
    max_period: PeriodLength = 64
    period_tolerance: Positive = 1e-3
    capture_tolerance: Positive = 0.01
    extinct_below: NonNegative = 1e-8
    laminar: Laminar = Field(default_factory=Laminar)
    synchrony: bool | None = None
    invader: Annotated[list[str], reads(_read_names, list[str] | str)] | None = None

    def check_against(self, state: State) -> None:
        """Refuse what a model's state does not have."""
        if not self.invader:
            return
        if not state.named_variables:
            raise ScenarioError("names variables, but the growth has no 'next'; add a mutant instead", ["invader"])
        if unknown := [name for name in self.invader if name not in state.named_variables]:
            fix = suggest(unknown[0], state.named_variables)
            raise ScenarioError(f"{quoted(unknown[0])} is not a variable; {fix}", ["invader"])


class Store(Section):
    """How many of the last generations the trajectory table keeps, and how many of those patch by patch."""

    generations: GenerationCount | None = None
    densities: GenerationCount | None = None


class Stored(NamedTuple):
    """The numbers of generations that are stored, after defaults."""

    generations: int
    densities: int
