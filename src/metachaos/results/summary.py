"""The summary table."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa

from metachaos.results.parquet import table_of
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.catalogue import summary_columns
from metachaos.statistics.regime import judged_columns
from metachaos.statistics.statistic import OF_THE_CYCLE, OF_THE_REGIME


def summary_table(scenario: Scenario, measurements: pa.Table, wanted: Sequence[str] | None = None) -> pa.Table:
    """The rows of the summary table for some rows of the measurement table, perhaps with only some columns."""
    measured: Mapping[str, np.ndarray] = {name: measurements[name].to_numpy() for name in measurements.column_names}
    names = summary_columns(scenario) if wanted is None else ["run", *scenario.swept, *wanted]
    derived = swept_values(scenario, measured["run"])
    if not {*OF_THE_REGIME, *OF_THE_CYCLE}.isdisjoint(names):
        derived |= judged_columns(scenario, measured, with_regime=not {*OF_THE_REGIME}.isdisjoint(names))
    judged, columns = table_of(derived), {}
    for name in names:
        columns[name] = judged[name] if name in judged.column_names else measurements[name]
    return pa.table(columns)
