"""Everything that a compiled kernel depends on. Models that differ only in numbers share one."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from metachaos.model.bound import Bound
from metachaos.model.stages import Stages
from metachaos.model.state import State
from metachaos.model.system import System
from metachaos.model.weights import Pattern, Weights
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.catalogue import all_but
from metachaos.statistics.statistic import Confined, Follows


class Unbound(NamedTuple):
    """An equation without its numbers."""

    equation: Any
    rows: tuple[tuple[str, int], ...]  # of each parameter
    variant: str

    @classmethod
    def of(cls, bound: Bound[Any], patches: int) -> "Unbound":
        """Two patches always get a row each, which costs nothing and saves compiling a second variant."""
        rows = tuple((name, 2 if patches == 2 else len(value)) for name, value in bound.values.items())
        return cls(bound.equation, rows, bound.variant)


class Direction(NamedTuple):
    """One factor of a dispersal matrix without its numbers."""

    pattern: Pattern
    indices: int
    entries: int
    shared: bool  # by all runs

    @classmethod
    def of(cls, weights: Weights) -> "Direction":
        """That of some weights."""
        return cls(weights.pattern, len(weights.indices), len(weights.table), weights.table.shape[1] == 1)


@dataclass(frozen=True)
class Signature:
    """The key of a compiled kernel."""

    state: State
    equations: tuple[tuple[Unbound, ...], ...]  # as in `Stages`
    directions: tuple[tuple[Direction, ...], ...]  # by field
    follows: Follows
    confined: Confined
    rare: tuple[str, ...]  # the variables that are held near 0, and are then the only ones perturbed
    left_out: tuple[str, ...]  # the names of the statistics that nobody has asked for
    kept: tuple[tuple[str, int], ...]  # the rows that statistics keep
    series: tuple[tuple[int, str, int, bool], ...]  # the phenotype, name and length of each, and whether it repeats
    is_unsteady: bool  # whether a formula has t, a series or a draw
    has_kinks: bool

    @classmethod
    def of(
        cls,
        scenario: Scenario,
        system: System,
        follows: Follows,
        confined: Confined,
        rare: tuple[str, ...],
        left_out: tuple[str, ...],
    ) -> "Signature":
        """That of some runs."""
        return cls(
            state=system.state,
            equations=tuple(tuple(Unbound.of(bound, system.patches) for bound in stage) for stage in system.stages),
            directions=tuple(tuple(map(Direction.of, factors)) for factors in system.weights),
            follows=follows,
            confined=confined,
            rare=rare,
            series=tuple(
                (phenotype, name, len(series.entries), series.repeats)
                for phenotype, growth in enumerate(system.stages.growth)
                for name, series in growth.series
            ),
            left_out=left_out,
            kept=tuple(rows for statistic in all_but(left_out) for rows in statistic.keeps(scenario).items()),
            is_unsteady=system.has_time or system.has_draws,
            has_kinks=system.has_kinks,
        )

    @property
    def stages(self) -> Stages:
        """The equations, with its number of rows in place of each parameter."""
        return Stages._make(
            tuple(Bound(equation, dict(rows), variant) for equation, rows, variant in stage) for stage in self.equations
        )

    @property
    def has_invader(self) -> bool:
        """Whether a mutant or some variables are kept rare."""
        return self.follows == "invader" or bool(self.rare)
