"""Read from one run only the generations and columns that a panel shows."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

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

    def column(self, name: str) -> pd.Series:
        """One column of the trajectory, by generation."""
        import pandas as pd

        return pd.concat(piece[name] for piece in self._pieces(["run", "generation", name]))

    def by_patch(self, most: int | None = None) -> pd.DataFrame:
        """The density of all phenotypes together, by generation, in each patch or in the first `most`."""
        import pandas as pd

        patches = self.scenario.model.patches
        sums = []
        for piece in self._pieces(None):
            densities = piece[self.scenario.model.state.columns].to_numpy()
            by_phenotype = densities.reshape(len(piece), densities.shape[1] // patches, patches)
            sums.append(pd.DataFrame(by_phenotype[:, :, :most].sum(axis=1), piece.index))
        return pd.concat(sums)

    def _pieces(self, columns: list[str] | None) -> Iterator[pd.DataFrame]:
        """The rows a few at a time, and at least one piece, which may be empty."""
        start, stop = self.generations.start, self.generations.stop
        for index, piece in enumerate(self.result._pieces(columns)):
            run, generation = piece["run"].to_numpy(), piece["generation"].to_numpy()
            wanted = (run == self.run) & (generation >= start) & (generation < stop)
            if index == 0 or wanted.any():
                yield piece.filter(wanted).drop_columns("run").to_pandas().set_index("generation")
            if len(piece) and (run[-1], generation[-1]) >= (self.run, stop - 1):
                return
