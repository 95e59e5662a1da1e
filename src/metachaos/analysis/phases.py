"""The laminar phases of stored orbits, one by one."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from metachaos.errors import MetachaosError
from metachaos.results.result import Result
from metachaos.scenario.settings import Laminar


def laminar_phases(quiet: Sequence[bool] | np.ndarray | pd.Series, min_length: int = 1) -> pd.DataFrame:
    """The stretches of at least `min_length` quiet generations that end before the series does.

    One row each: `start` and `stop` (positions in the series, the latter exclusive) and `length`.

    Args:
        quiet: Whether each generation is quiet, by a definition of your own.
        min_length: The length of the shortest phase that counts.

    Example:
        >>> from metachaos.analysis import laminar_phases
        >>> laminar_phases([True, False, True, True, True, False, True, True], min_length=2)
           start  stop  length
        0      2     5       3
    """
    edges = np.diff(np.asarray(quiet, bool).astype(np.int8), prepend=0)
    stops = np.flatnonzero(edges < 0)
    starts = np.flatnonzero(edges > 0)[: len(stops)]
    long = stops - starts >= min_length
    return pd.DataFrame({"start": starts[long], "stop": stops[long], "length": (stops - starts)[long]})


def quiet_generations(totals: np.ndarray, laminar: Laminar) -> np.ndarray:
    """Whether each total is quiet by the summary table's definition. The first `lag` are not."""
    now = totals[laminar.lag :]
    earlier = totals[: len(now)]
    quiet = np.zeros(len(totals), bool)
    quiet[laminar.lag :] = abs(now - earlier) <= laminar.tolerance * now
    return quiet


def phases_of(totals: np.ndarray, laminar: Laminar) -> pd.DataFrame:
    """The finished phases of one series, with their `interval`, `level` and `peak` as in `laminar_table`."""
    phases = laminar_phases(quiet_generations(totals, laminar), laminar.min_length)
    starts, stops = phases["start"].to_numpy(), phases["stop"].to_numpy()
    peaks = [totals[stop:start].max() for stop, start in zip(stops, starts[1:], strict=False)]
    return phases.assign(
        interval=np.diff(stops, prepend=np.nan),
        level=np.array([np.median(totals[start:stop]) for start, stop in zip(starts, stops, strict=True)]),
        peak=np.array([*peaks, np.nan])[: len(phases)],
    )


def laminar_table(result: Result) -> pd.DataFrame:
    """One row for each finished laminar phase in the stored trajectories, as `measure.laminar` defines them.

    The columns are `run`, the swept values, `start` and `stop` (generations, the latter exclusive), `length`, the
    `interval` since the end of the run's previous phase, the median total as `level`, and the `peak` of the total
    before the next finished phase. If a mutant's densities are stored, `resident_first`, `resident_last`,
    `mutant_first` and `mutant_last` hold the densities in the first and the last generation of the phase.

    Args:
        result: From `simulate` or `read`. A generation is quiet if |N(t) - N(t - lag)| <= tolerance N(t).

    Example:
        >>> from metachaos import analysis, load, simulate
        >>> phases = analysis.laminar_table(simulate(load("doebeli1994_fig1c")))
        >>> phases[["start", "stop", "length"]].head(2)
           start  stop  length
        0      2    53      51
        1     69   142      73
    """
    scenario = result.scenario
    if not scenario.stored.generations:
        raise MetachaosError("the scenario stores no trajectory to find laminar phases in; raise store.generations")
    summary = result.summary
    tables = []
    for run, orbit in result.trajectory.groupby("run"):
        (row,) = np.flatnonzero(summary["run"] == run)
        swept = {name: summary[name].iloc[row] for name in scenario.swept}
        tables.append(pd.DataFrame({"run": run, **swept, **_phase_columns(orbit, scenario.measure.laminar)}))
    return pd.concat(tables, ignore_index=True)


def _phase_columns(orbit: pd.DataFrame, laminar: Laminar) -> dict[str, np.ndarray]:
    phases = phases_of(orbit["total"].to_numpy(), laminar)
    columns = {name: column.to_numpy() for name, column in phases.items()}
    starts, stops = columns["start"], columns["stop"]
    generations = orbit["generation"].to_numpy()
    columns["start"], columns["stop"] = generations[starts], generations[stops]
    if "mutant" in orbit:
        for name in ("resident", "mutant"):
            densities = orbit[name].to_numpy()
            columns[f"{name}_first"], columns[f"{name}_last"] = densities[starts], densities[stops - 1]
    return columns
