"""How long transients and populations last, allowing for the runs that end first."""

import numpy as np
import pandas as pd

from metachaos.analysis.checks import require_time, swept_besides_starts
from metachaos.analysis.ensembles import share_of
from metachaos.results.simulate import summarise
from metachaos.scenario.scenario import Scenario


def survival(scenario: Scenario, time: str = "capture_time") -> pd.DataFrame:
    """The share of runs to which an event has not yet happened, by generation (Kaplan & Meier 1958).

    A run that never gets there is censored: it counts as surviving to the end, whatever else happens to it. Since all
    runs end together, the estimate is a plain share, and `low` and `high` are Wilson's 95% interval for it.

    One row for generation 0, for each in which the share falls, and for the end: `generation`, `surviving` (after the
    events of that generation), `low` and `high`. Replicates and sweeps over `initial` are pooled. Any other swept
    parameter has a column, and a curve for each value.

    Args:
        scenario: The runs, such as many replicates from random starts.
        time: The event's column in the summary: `capture_time`, `extinction_time` or `diverged_at`.

    Example:
        A population that halves falls below 0.1 in generation 2 from 0.3, in 4 from 1, and not in time from 1e9.

        >>> from metachaos import Scenario, analysis
        >>> halving = {"model": {"growth": {"formula": "0.5"}}, "generations": 30, "measure": {"extinct_below": 0.1}}
        >>> scenario = Scenario.from_dict(halving | {"sweep": {"initial": [0.3, 1, 1e9]}})
        >>> analysis.survival(scenario, "extinction_time").round(2)
           generation  surviving   low  high
        0           0       1.00  0.44  1.00
        1           2       0.67  0.21  0.94
        2           4       0.33  0.06  0.79
        3          30       0.33  0.06  0.79
    """
    require_time(time)
    return survival_table(scenario, summarise(scenario, columns=[time]), time)


def survival_table(scenario: Scenario, summary: pd.DataFrame, time: str) -> pd.DataFrame:
    """The same, from a scenario's summary."""
    parameters = swept_besides_starts(scenario)
    rows = []
    for values, runs in summary.groupby(parameters, sort=False) if parameters else [((), summary)]:
        events = np.sort(runs[time].dropna().to_numpy(np.int64))
        generations = np.unique([0, *events, scenario.end])
        for generation, gone in zip(generations, np.searchsorted(events, generations, "right"), strict=True):
            left = share_of(len(runs) - int(gone), len(runs))
            rows.append((*values, generation, left.value, left.low, left.high))
    return pd.DataFrame(rows, columns=[*parameters, "generation", "surviving", "low", "high"])
