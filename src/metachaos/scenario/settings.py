"""How a scenario's runs are measured, and what is kept of them."""

from typing import NamedTuple

from pydantic import Field

from metachaos.reading.fields import Count, Fraction, Generation, NonNegative, Period, Positive, Section


class Laminar(Section):
    """A generation is quiet if its total is within `tolerance` of the total `lag` generations earlier."""

    lag: Period = 12
    tolerance: Positive = 0.02
    min_length: Count = 20
    min_share: Fraction = 0.5
    burst: Positive = 0.2


class Measure(Section):
    """How the statistics are taken. Tolerances are relative."""

    lyapunov: bool = True
    max_period: Period = 64
    period_tolerance: Positive = 1e-3
    capture_tolerance: Positive = 0.01
    extinct_below: NonNegative = 1e-8
    laminar: Laminar = Field(default_factory=Laminar)


class Store(Section):
    """How many of the last generations the trajectory table keeps, and how many of those patch by patch."""

    generations: Generation | None = None
    densities: Generation | None = None


class Stored(NamedTuple):
    """The numbers of generations that are stored, after defaults."""

    generations: int
    densities: int
