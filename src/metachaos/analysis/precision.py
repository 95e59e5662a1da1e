"""How far the laminar phases of a run are a product of rounding."""

from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
import pandas as pd

from metachaos.analysis.laminar import laminar_phases
from metachaos.engine.measure import measure_runs
from metachaos.engine.parameters import setup
from metachaos.errors import MetachaosError
from metachaos.scenario.scenario import Laminar, Scenario
from metachaos.tables.runs import swept_values

_CHUNK = 250  # generations between two counts of the finished phases


def precise_totals(scenario: Scenario, digits: int, run: int = 0) -> Iterator[float]:
    """The totals of a run from generation 0 on, without end, computed with this many decimal digits.

    The parameters and the start are the very floats of an ordinary run, so only the rounding differs.
    """
    if scenario.model.noise:
        raise MetachaosError("noise is drawn in float64, so it has no arbitrary-precision run; remove it")
    ready = setup(scenario, np.array([run]))
    return (float(sum(state)) for state in ready.system.precise_orbit(ready.initial[:, 0], ready.arrival, digits))


def laminar_by_precision(scenario: Scenario, digits: Iterable[int], phases: int = 5) -> pd.DataFrame:
    """The laminar phases of each run in float64, and with each number of digits.

    A run ends after `phases` finished phases, not counting the first, which the start shapes, or at the scenario's
    end. One row for each: `run`, the swept values, `arithmetic`, `digits` (16 for float64), `phases`, `mean_length`,
    `mean_interval` between the ends of phases, and the median `peak` of the outbursts.
    """
    whole = scenario.replace(transient=0, generations=scenario.end, store={"generations": scenario.end, "densities": 0})
    swept, rows = swept_values(scenario, np.arange(scenario.runs)), []
    for run in range(scenario.runs):
        orbits = {("float64", 16): iter(measure_runs(whole, np.array([run]))[1]["total"])}
        orbits |= {(f"{count} digits", count): precise_totals(scenario, count, run) for count in digits}
        for (arithmetic, count), orbit in orbits.items():
            found = _statistics(islice(orbit, scenario.transient, scenario.end), scenario.measure.laminar, phases)
            values = {name: column[run] for name, column in swept.items()}
            rows.append({"run": run, **values, "arithmetic": arithmetic, "digits": count, **found})
    return pd.DataFrame(rows)


def _statistics(orbit: Iterator[float], laminar: Laminar, wanted: int) -> dict[str, float]:
    totals, found = np.empty(0), laminar_phases([])
    while len(found) <= wanted and (more := list(islice(orbit, _CHUNK))):
        totals = np.append(totals, more)
        now = totals[laminar.lag :]
        found = laminar_phases(abs(now - totals[: len(now)]) <= laminar.tolerance * now, laminar.min_length)
    found = found[: wanted + 1]
    peaks = [now[stop:start].max() for stop, start in zip(found["stop"], found["start"][1:], strict=False)]
    return {
        "phases": len(found[1:]),
        "mean_length": found["length"][1:].mean(),
        "mean_interval": found["stop"].diff().mean(),
        "peak": pd.Series(peaks, dtype=float).median(),
    }
