"""All statistics, in the order of the summary's columns, and all that they keep."""

import numpy as np

from metachaos.reading.kinds import modules_of, subclasses_of
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import Statistic

modules_of("metachaos.statistics")
STATISTICS = sorted((kind() for kind in subclasses_of(Statistic)), key=lambda statistic: statistic.place)  # type: ignore[type-abstract]

TALLIES = [name for statistic in STATISTICS for name in statistic.tallies]
_FINDINGS = [name for statistic in STATISTICS for name in statistic.findings]
if len({*TALLIES, *_FINDINGS}) < len(TALLIES) + len(_FINDINGS):
    raise TypeError("two statistics have a tally or finding of the same name; rename one")
FINDINGS = np.dtype([(name, float) for name in _FINDINGS], align=True)
FLAGS = np.dtype([(name, bool) for statistic in STATISTICS for name in statistic.flags])


def summary_columns(scenario: Scenario) -> list[str]:
    """The columns of a scenario's summary table, in order."""
    columns = ["run", *scenario.swept, "regime", "period"]
    for statistic in STATISTICS:
        columns += [*statistic.columns, *statistic.further_columns(scenario)]
    return [*columns, "note"]
