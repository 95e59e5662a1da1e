"""The tables of one scenario, as pandas frames."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path

import pandas as pd
import pyarrow as pa

from metachaos.errors import MetachaosError
from metachaos.reading.amounts import counted
from metachaos.results.parquet import metadata, open_table, pieces
from metachaos.scenario.scenario import Scenario, validated

_COPIES_ON_WRITE = int(pd.__version__.partition(".")[0]) >= 3


class Result:
    """A simulated scenario. Get one from `simulate` or `read`.

    Each frame that it hands out is a copy, so changing one changes nothing else.

    Attributes:
        scenario: What was run.

    Example:
        >>> from metachaos import load, simulate
        >>> result = simulate(load("doebeli1995_fig3a"))
        >>> result
        <Result of 1 run: 1 equilibrium; 300 generations stored>
        >>> result.orbit().head(1)
                    total  resident_0  resident_1
        generation
        0            15.0        10.0         5.0
    """

    def __init__(self, scenario: Scenario, summary: pa.Table | Path, trajectory: pa.Table | Path) -> None:
        self.scenario, self._summary, self._trajectory = scenario, summary, trajectory
        self._build = metadata(open_table(summary)) if isinstance(summary, Path) else None

    @property
    def summary(self) -> pd.DataFrame:
        """One row per run: the swept values, the regime and the statistics."""
        return self._summary_frame.copy(deep=not _COPIES_ON_WRITE)

    @property
    def trajectory(self) -> pd.DataFrame:
        """One row per run and stored generation."""
        return self._trajectory_frame.copy(deep=not _COPIES_ON_WRITE)

    def orbit(self, run: int | None = None) -> pd.DataFrame:
        """The trajectory of one run, indexed by generation.

        Args:
            run: Its number in the summary. The default is the first there.
        """
        held = self._columns(["run"])["run"]
        run = held.iloc[0] if run is None else run
        self.scenario.require_run(run)
        if not (held == run).any():
            raise MetachaosError(f"this result does not hold run {run}; simulate that one")
        return pd.concat(self._orbit_pieces(run, range(self.scenario.end)))

    def __repr__(self) -> str:
        regimes = self._columns(["regime"])["regime"]
        runs = counted(len(regimes), "run")
        found = ", ".join(f"{count:,} {regime}" for regime, count in regimes.value_counts().items())
        return f"<Result of {runs}: {found}; {self.scenario.stored.generations:,} generations stored>"

    @cached_property
    def _summary_frame(self) -> pd.DataFrame:
        return pa.concat_tables(self._parts(self._summary, None)).to_pandas()

    @cached_property
    def _trajectory_frame(self) -> pd.DataFrame:
        return pa.concat_tables(self._pieces()).to_pandas()

    # For work that should not hold a whole table of a large sweep.

    def _columns(self, names: Iterable[str]) -> pd.DataFrame:
        return pa.concat_tables(self._parts(self._summary, list(dict.fromkeys(names)))).to_pandas()

    def _pieces(self, columns: list[str] | None = None) -> Iterable[pa.Table]:
        return self._parts(self._trajectory, columns)

    def _orbit_pieces(self, run: int, generations: range, columns: list[str] | None = None) -> Iterator[pd.DataFrame]:
        """Some generations of one run, a few at a time. There is at least one piece, which may be empty."""
        for index, piece in enumerate(self._pieces(columns)):
            runs, times = piece["run"].to_numpy(), piece["generation"].to_numpy()
            wanted = (runs == run) & (times >= generations.start) & (times < generations.stop)
            if index == 0 or wanted.any():
                yield piece.filter(wanted).drop_columns("run").to_pandas().set_index("generation")
            if len(piece) and (runs[-1], times[-1]) >= (run, generations.stop - 1):
                return

    def _parts(self, source: pa.Table | Path, columns: list[str] | None) -> Iterable[pa.Table]:
        if isinstance(source, Path):
            return pieces(source, columns, self._build)
        return [source.select(columns or source.column_names)]


def read(folder: str | Path) -> Result:
    """Open the tables that the workflow or `metachaos run` wrote. Each loads on first use.

    If another build has replaced a table by then, using it is an error.

    Args:
        folder: A scenario's folder, such as `results/doebeli1995_fig2c`.

    Example:
        >>> import tempfile
        >>> from pathlib import Path
        >>> from metachaos import cli, read
        >>> folder = Path(tempfile.mkdtemp())
        >>> _ = (folder / "mine.yaml").write_text("scenarios: {mine: {like: doebeli1995_fig3a}}")
        >>> cli.main(["run", str(folder / "mine.yaml"), "--out", str(folder)])  # doctest: +ELLIPSIS
        Scenario...
        >>> read(folder / "mine")
        <Result of 1 run: 1 equilibrium; 300 generations stored>
    """
    return open_result(Path(folder, "summary.parquet"), Path(folder, "trajectory.parquet"))


def open_result(summary: Path, trajectory: Path) -> Result:
    """The result that two stored tables hold."""
    summary, trajectory = summary.absolute(), trajectory.absolute()
    return Result(validated(metadata(open_table(summary))["scenario"]), summary, trajectory)
