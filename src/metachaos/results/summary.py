"""The summary table."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from metachaos.results.parquet import table_of
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.catalogue import summary_columns
from metachaos.statistics.regime import judge


def summary_table(scenario: Scenario, measurements: pa.Table) -> pa.Table:
    """The rows of the summary table for some rows of the measurement table."""
    measured: Mapping[str, np.ndarray] = {name: measurements[name].to_numpy() for name in measurements.column_names}
    judged = table_of(swept_values(scenario, measured["run"]) | judge(scenario, measured))
    columns = {}
    for name in summary_columns(scenario):
        columns[name] = judged[name] if name in judged.column_names else measurements[name]
    return pa.table(columns)
