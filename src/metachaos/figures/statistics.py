"""One row of statistics for each panel of some figures."""

from collections.abc import Mapping

import pandas as pd

from metachaos.figures.figure import Figure
from metachaos.figures.panels.panel import Panel, Tables
from metachaos.results.result import Result
from metachaos.statistics.regime import REGIMES

_RUN_COLUMNS = (
    "regime",
    "period",
    "lyapunov",
    "lyapunov_se",
    "capture_time",
    "mean_total",
    "laminar_share",
    "laminar_phases",
    "laminar_mean_length",
    "extinct_patches",
    "invasion_fitness",
    "invasion_fitness_se",
    "mutant_share",
)
_WHOLE_COLUMNS = ("run", "alike", "alike_of", "period", "capture_time", "laminar_phases", "extinct_patches")


def panel_statistics(
    figures: Mapping[str, Figure], results: Mapping[str, Result], studies: Mapping[str, pd.DataFrame]
) -> pd.DataFrame:
    """For every panel, the share of each regime among its runs. For a panel of one run, also that run's statistics."""
    tables = Tables(results, studies)
    rows = [
        {"paper": name.rpartition("/")[0], "figure": name, "panel": letter, **_row(figure.panels[letter], tables)}
        for name, figure in sorted(figures.items())
        for letter in figure.letters
        if figure.panels[letter].scenario
    ]
    columns = ["paper", "figure", "panel", "scenario", "runs", "run", "alike", "alike_of", "typical", *_RUN_COLUMNS]
    columns += ["min_lyapunov", "max_lyapunov", *(f"share_{regime}" for regime in REGIMES)]
    return pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(_WHOLE_COLUMNS, "Int64"))


def _row(panel: Panel, tables: Tables) -> dict[str, object]:
    summary = tables.results[str(panel.scenario)].summary
    return {
        **panel.statistics(tables),
        "scenario": panel.scenario,
        "runs": len(summary),
        "min_lyapunov": summary["lyapunov"].min(),
        "max_lyapunov": summary["lyapunov"].max(),
        **{f"share_{regime}": (summary["regime"] == regime).mean() for regime in REGIMES},
    }
