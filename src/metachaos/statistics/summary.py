"""The statistics of the summary table, in the order of its columns."""

from metachaos.scenario.scenario import Scenario
from metachaos.statistics.divergence import Divergence
from metachaos.statistics.exponent import Exponent
from metachaos.statistics.extinction import Extinction
from metachaos.statistics.invasion import Invasion
from metachaos.statistics.laminar import LaminarPhases
from metachaos.statistics.means import Means
from metachaos.statistics.period import Period
from metachaos.statistics.synchrony import Synchrony
from metachaos.statistics.totals import Totals

STATISTICS = (
    Exponent(),
    Period(),
    Totals(),
    Means(),
    Synchrony(),
    LaminarPhases(),
    Extinction(),
    Invasion(),
    Divergence(),
)
TALLIES = [name for statistic in STATISTICS for name in statistic.tallies]
if len(set(TALLIES)) < len(TALLIES):
    raise TypeError("two statistics have a tally of the same name; rename one")


def summary_columns(scenario: Scenario) -> list[str]:
    """The columns of a scenario's summary table, in order."""
    columns = ["run", *scenario.swept, "regime", "period"]
    for statistic in STATISTICS:
        columns += [*statistic.columns, *statistic.further_columns(scenario)]
    return [*columns, "note"]
