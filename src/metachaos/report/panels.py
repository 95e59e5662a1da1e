"""The statistics of a figure's panels, in words."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from pathlib import Path
from typing import NamedTuple

from metachaos.results.parquet import read_table
from metachaos.statistics.regime import REGIMES


@dataclass(frozen=True)
class PanelStatistics:
    """What the report uses of a row of the statistics table."""

    figure: str
    panel: str
    runs: int
    shares: dict[str, float]  # of each regime among the runs
    min_lyapunov: float | None
    max_lyapunov: float | None

    run: int | None  # if the panel draws a single run, which the rest describes
    typical: str | None
    regime: str | None
    period: int | None
    capture_time: int | None
    lyapunov: float | None
    lyapunov_se: float | None
    laminar_share: float | None
    laminar_phases: int | None
    laminar_mean_length: float | None
    invasion_fitness: float | None
    invasion_fitness_se: float | None
    mean_total: float | None


class Line(NamedTuple):
    """What is said of some panels that show the same runs."""

    letters: str
    facts: str
    typical: str | None


def read_statistics(path: Path) -> list[PanelStatistics]:
    """The rows of the statistics table."""
    panels = []
    for row in read_table(path).to_pylist():
        row["shares"] = {regime: row[f"share_{regime}"] for regime in REGIMES}
        panels.append(PanelStatistics(**{field.name: row[field.name] for field in fields(PanelStatistics)}))
    return panels


def lines_of(panels: Iterable[PanelStatistics]) -> list[Line]:
    """One line for each set of panels that show the same runs."""
    letters: dict[tuple[str, str | None], list[str]] = {}
    for panel in panels:
        facts = _of_all_runs(panel) if panel.run is None else _of_one_run(panel)
        letters.setdefault(("; ".join(facts), panel.typical), []).append(panel.panel)
    return [Line(", ".join(alike), said, typical) for (said, typical), alike in letters.items()]


def _of_all_runs(panel: PanelStatistics) -> list[str]:
    shares = ", ".join(f"{share:.1%} {regime}" for regime, share in panel.shares.items() if share)
    facts = [f"{panel.runs} runs: {shares}"]
    if panel.min_lyapunov is not None:
        facts.append(f"Lyapunov exponent from {panel.min_lyapunov:.3f} to {panel.max_lyapunov:.3f}")
    return facts


def _of_one_run(panel: PanelStatistics) -> list[str]:
    outcome = f"Cycle of period {panel.period}" if panel.regime == "cycle" else str(panel.regime).capitalize()
    if panel.capture_time is not None:
        outcome += f" from generation {panel.capture_time}"
    facts = [outcome]
    if panel.lyapunov is not None:
        facts.append(f"Lyapunov exponent {_estimate(panel.lyapunov, panel.lyapunov_se)}")
    if panel.regime == "intermittent":
        phases = f"{panel.laminar_phases} phases of mean length {panel.laminar_mean_length:.0f}"
        facts.append(f"laminar {panel.laminar_share:.0%} of the time, in {phases}")
    if panel.invasion_fitness is not None:
        facts.append(f"invasion fitness {_estimate(panel.invasion_fitness, panel.invasion_fitness_se)}")
    if panel.mean_total is not None:
        facts.append(f"mean total {panel.mean_total:.5g}")
    return facts


def _estimate(value: float, error: float | None) -> str:
    if error is None:
        return f"{value:z.4f}"
    return f"{value:z.4f} ± {error:.4f}"
