"""The tables of one scenario, as pandas frames."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from metachaos.results.parquet import metadata, open_table, pieces
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.columns import summary_columns


class Result:
    """A simulated scenario. Get one from `simulate` or `read`."""

    def __init__(self, scenario: Scenario, summary: pa.Table | Path, trajectory: pa.Table | Path) -> None:
        self.scenario, self._summary, self._trajectory = scenario, summary, trajectory

    @cached_property
    def summary(self) -> pd.DataFrame:
        """One row per run: the swept values, the regime and the statistics."""
        return self._columns(summary_columns(self.scenario))

    @cached_property
    def trajectory(self) -> pd.DataFrame:
        """One row per run and stored generation."""
        return pa.concat_tables(self._pieces()).to_pandas()

    def orbit(self, run: int = 0) -> pd.DataFrame:
        """The trajectory of one run, indexed by generation."""
        self.scenario.require_run(run)
        rows = []
        for piece in self._pieces():
            rows.append(piece.filter(pc.equal(piece["run"], pa.scalar(int(run)))))
            if len(piece) and piece["run"][-1].as_py() > run:
                break
        return pa.concat_tables(rows).drop_columns("run").to_pandas().set_index("generation")

    # For work that should not hold a whole table of a large sweep.

    def _columns(self, names: Iterable[str]) -> pd.DataFrame:
        return pa.concat_tables(_parts(self._summary, list(dict.fromkeys(names)))).to_pandas()

    def _pieces(self, columns: list[str] | None = None) -> Iterable[pa.Table]:
        return _parts(self._trajectory, columns)

    def __repr__(self) -> str:
        return f"<Result of {self.scenario.runs:,} run(s): {self.summary['regime'].value_counts().to_dict()}>"


def _parts(source: pa.Table | Path, columns: list[str] | None) -> Iterable[pa.Table]:
    return pieces(source, columns) if isinstance(source, Path) else [source.select(columns or source.column_names)]


def read(folder: str | Path) -> Result:
    """Open the tables that the workflow or `metachaos run` wrote into a scenario's folder. Each loads on first use."""
    summary, trajectory = (Path(folder).absolute() / f"{table}.parquet" for table in ("summary", "trajectory"))
    return Result(Scenario.from_dict(metadata(open_table(summary))["scenario"]), summary, trajectory)
