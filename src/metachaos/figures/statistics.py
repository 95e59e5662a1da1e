"""One row of statistics for each panel of some figures."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from metachaos.figures.figure import ONE_RUN, Figure, Panel
from metachaos.figures.rules import pick
from metachaos.results.result import Result
from metachaos.statistics.columns import REGIMES

_OF_THE_RUN = (
    *("regime", "period", "lyapunov", "lyapunov_se", "capture_time", "mean_total"),
    *("laminar_share", "laminar_phases", "laminar_mean_length", "extinct_patches"),
    *("invasion_fitness", "invasion_fitness_se", "mutant_share"),
)
_COUNTS = ("run", "alike", "alike_of", "period", "capture_time", "laminar_phases", "extinct_patches")


def panel_statistics(
    figures: Mapping[str, Figure], results: Mapping[str, Result], studies: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    """For every panel, the share of each regime among its runs. For a panel of one run, also that run's statistics."""
    rows = [
        {
            "paper": name.rpartition("/")[0],
            "figure": name,
            "panel": letter,
            **_row(panel, results[panel.scenario], studies),
        }
        for name, figure in sorted(figures.items())
        for letter, panel in sorted(figure.panels.items())
        if panel.scenario
    ]
    columns = ["paper", "figure", "panel", "scenario", "runs", "run", "alike", "alike_of", "typical", *_OF_THE_RUN]
    columns += ["min_lyapunov", "max_lyapunov", *(f"share_{regime}" for regime in REGIMES)]
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(_COUNTS, "Int64"))


def _row(panel: Panel, result: Result, studies: Mapping[str, pd.DataFrame]) -> dict[str, Any]:
    summary = result.summary
    row = {"scenario": panel.scenario, "runs": len(summary)}
    row |= {"min_lyapunov": summary["lyapunov"].min(), "max_lyapunov": summary["lyapunov"].max()}
    row |= {f"share_{regime}": (summary["regime"] == regime).mean() for regime in REGIMES}
    if panel.kind in ONE_RUN:
        picked = pick(summary, panel.pick, studies.get(str(panel.typical)))
        row |= {"run": picked.run, "alike": picked.alike, "alike_of": picked.runs, "typical": picked.note}
        row |= {name: summary[name].iloc[picked.run] for name in _OF_THE_RUN if name in summary}
    return row
