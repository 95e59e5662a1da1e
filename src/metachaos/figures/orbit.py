"""Read from one run only the generations and columns that a panel shows."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from metachaos.figures.quantities import quantities_of
from metachaos.figures.style import LARGEST
from metachaos.model.system import System
from metachaos.scenario.problem import problem_of
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd

    from metachaos.results.result import Result


def overlap(first: range, second: range) -> range:
    """The generations that are in both ranges."""
    return range(max(first.start, second.start), min(first.stop, second.stop))


def last_generations(scenario: Scenario, count: int) -> range:
    """The last generations of a scenario's runs."""
    return range(scenario.end - count, scenario.end)


class Orbit(NamedTuple):
    """Some generations of one run. Nothing is read until a method asks for it."""

    result: Result
    run: int
    generations: range

    @property
    def scenario(self) -> Scenario:
        """The scenario of the run."""
        return self.result.scenario

    def last(self, count: int) -> Orbit:
        """At most `count` generations, from the end."""
        return self._replace(generations=self.generations[-count:])

    def within(self, generations: range) -> Orbit:
        """Only the generations that are also in a range."""
        return self._replace(generations=overlap(self.generations, generations))

    def filled(self, column: str) -> Orbit:
        """Only the generations in which a column is stored."""
        if not quantities_of(self.scenario).needs_densities(column):
            return self
        return self.within(last_generations(self.scenario, self.scenario.stored.densities))

    def column(self, name: str) -> pd.Series:
        """One column of the trajectory, by generation."""
        import pandas as pd

        pieces = self.result._orbit_pieces(self.run, self.generations, ["run", "generation", name])
        return _drawable(pd.concat(piece[name] for piece in pieces))

    def by_patch(self, name: str = "total", most: int | None = None) -> pd.DataFrame:
        """The total, a phenotype or a variable, by generation, in each patch or in the first `most`."""
        import pandas as pd

        state, frames = self.scenario.model.state, []
        system = self.system() if name == "total" else None
        for piece in self.result._orbit_pieces(self.run, self.generations):
            states = piece[state.columns].to_numpy().T
            if system is not None:
                values = system.patch_totals(states, piece.index.to_numpy(float))
            else:
                values = state.split(states)[state.names.index(name)]
            frames.append(pd.DataFrame(values[:most].T, piece.index))
        return _drawable(pd.concat(frames))

    def system(self) -> System:
        """The map of this run, with its swept values."""
        return problem_of(self.scenario, np.array([self.run])).system


def _drawable(values: pd.Series | pd.DataFrame) -> pd.Series | pd.DataFrame:
    return values.where(abs(values) < LARGEST)
