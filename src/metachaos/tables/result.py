"""The tables of one scenario, as pandas frames."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from metachaos.scenario.scenario import Scenario
from metachaos.tables.parquet import metadata, open_table, pieces


class Result:
    """A simulated scenario. Get one from `simulate` or `read`."""

    def __init__(self, scenario: Scenario, summary: pa.Table, trajectory: pa.Table | Path) -> None:
        self.scenario = scenario
        #: One row per run: the swept values, the regime and the statistics.
        self.summary: pd.DataFrame = summary.to_pandas()
        self._trajectory = trajectory

    @cached_property
    def trajectory(self) -> pd.DataFrame:
        """One row per run and stored generation."""
        return pa.concat_tables(self._pieces()).to_pandas()

    def orbit(self, run: int = 0) -> pd.DataFrame:
        """The trajectory of one run, indexed by generation."""
        rows = []
        for piece in self._pieces():
            rows.append(piece.filter(pc.equal(piece["run"], pa.scalar(int(run)))))
            if len(piece) and piece["run"][-1].as_py() > run:
                break
        return pa.concat_tables(rows).drop_columns("run").to_pandas().set_index("generation")

    def _pieces(self, columns: list[str] | None = None) -> Iterable[pa.Table]:
        """The trajectory a part at a time, for work that should not hold all of it."""
        source = self._trajectory
        return pieces(source, columns) if isinstance(source, Path) else [source.select(columns or source.column_names)]

    def __repr__(self) -> str:
        return f"<Result of {self.scenario.runs:,} run(s): {self.summary['regime'].value_counts().to_dict()}>"


def read(folder: str | Path) -> Result:
    """Open the tables that the workflow or `metachaos run` wrote into a scenario's folder."""
    file = open_table(Path(folder) / "summary.parquet")
    return Result(Scenario.from_dict(metadata(file)["scenario"]), file.read(), Path(folder) / "trajectory.parquet")
