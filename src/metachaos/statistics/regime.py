"""Name the long-run behaviour of each run. docs/statistics.md gives the reasons for these rules."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.columns import REGIMES, summary_columns

_NEUTRAL = 0.05  # log growth of a perturbation, over the last half of the time on a cycle, that still counts as none
_BOUNDED = 6.0  # log range within which a perturbation neither grows nor shrinks
_CHAOS_GENERATIONS = 50
_TORUS_GENERATIONS = 1000


def summary_table(scenario: Scenario, measured: Mapping[str, np.ndarray]) -> pa.Table:
    """The rows of the summary table for some rows of the measurement table."""
    lyapunov, error, repeats = measured["lyapunov"], measured["lyapunov_se"], measured["repeats"]
    generations = scenario.generations
    settled = (repeats > 0) & ~(measured["late_growth"] > _NEUTRAL)
    irregular = (repeats == 0) & ~measured["rising"]
    rules = {  # the first that holds decides
        "diverged": ~measured["finite"],
        "extinct": measured["extinct_patches"] == scenario.model.patches,
        "equilibrium": settled & (repeats == 1),
        "cycle": settled,
        "intermittent": (measured["laminar_phases"] >= 2)
        & (measured["laminar_share"] >= scenario.measure.laminar.min_share)
        & measured["burst"],
        "chaos": irregular
        & (generations >= _CHAOS_GENERATIONS)
        & (lyapunov > 2 * error)
        & (lyapunov * generations > _BOUNDED),
        "quasiperiodic": irregular
        & (generations >= _TORUS_GENERATIONS)
        & measured["steady"]
        & (measured["tangent_range"] <= _BOUNDED)
        & (abs(lyapunov) <= np.maximum(2 * error, 1 / generations)),
    }
    regime = np.select(list(rules.values()), [REGIMES.index(name) for name in rules], REGIMES.index("unresolved"))
    aperiodic = regime > REGIMES.index("cycle")
    columns = {
        **measured,
        **swept_values(scenario, measured["run"]),
        "regime": pa.array(REGIMES).take(regime),
        "period": pa.array(repeats, mask=aperiodic),
        "capture_time": pa.array(measured["captured"], mask=aperiodic),
    }
    return pa.table({name: pa.array(columns[name], from_pandas=True) for name in summary_columns(scenario)})
