"""All statistics, in the order of the summary's columns, and all that they keep."""

from collections.abc import Collection

import numpy as np

from metachaos.reading.kinds import modules_of, subclasses_of
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import Statistic

modules_of("metachaos.statistics")
STATISTICS = sorted((kind() for kind in subclasses_of(Statistic)), key=lambda statistic: statistic.place)  # type: ignore[type-abstract]

TALLIES = [name for statistic in STATISTICS for name in statistic.tallies]
_FOUND = [name for statistic in STATISTICS for name in statistic.findings]
if len({*TALLIES, *_FOUND}) < len(TALLIES) + len(_FOUND):
    raise TypeError("two statistics have a tally or finding of the same name; rename one")
FINDINGS = np.dtype([(name, float) for name in _FOUND], align=True)
FLAGS = np.dtype([(name, bool) for statistic in STATISTICS for name in statistic.flags])


def all_but(left_out: Collection[str]) -> list[Statistic]:
    """The statistics that are not named."""
    return [statistic for statistic in STATISTICS if type(statistic).__name__ not in left_out]


def needless_for(scenario: Scenario, columns: Collection[str]) -> tuple[str, ...]:
    """The names of the statistics that some columns of the summary do not depend on."""
    needed: set[str] = set()
    for statistic in STATISTICS:
        if not {*statistic.columns, *statistic.further_columns(scenario), *statistic.decides}.isdisjoint(columns):
            needed |= {type(statistic).__name__, *statistic.needs}
    return tuple(type(statistic).__name__ for statistic in all_but(needed))


def summary_columns(scenario: Scenario) -> list[str]:
    """The columns of a scenario's summary table, in order."""
    columns = ["run", *scenario.swept, "regime", "period"]
    for statistic in STATISTICS:
        columns += [*statistic.columns, *statistic.further_columns(scenario)]
    return [*columns, "note"]
