"""The names in the summary table. This module imports nothing heavy, so that validation can use it."""

from metachaos.scenario.scenario import Scenario

REGIMES = (
    "equilibrium",
    "cycle",
    "quasiperiodic",
    "chaos",
    "intermittent",
    "extinct",
    "diverged",
    "unresolved",
)

_STATISTICS = (
    *("regime", "period", "lyapunov", "lyapunov_se", "capture_time"),
    *("mean_total", "sd_total", "min_total", "max_total"),
    *("laminar_share", "laminar_phases", "laminar_mean_length", "laminar_sd_length", "laminar_max_length"),
    *("extinct_patches", "underflowed", "resident_extinct", "resident_extinct_in"),
)
_WITH_MUTANT = (
    "mutant_extinct",
    "mutant_extinct_in",
    "mutant_share",
    "invasion_fitness",
    "invasion_fitness_se",
)


def summary_columns(scenario: Scenario) -> list[str]:
    """The columns of a scenario's summary table, in order."""
    return ["run", *scenario.swept, *_STATISTICS, *(_WITH_MUTANT if scenario.model.mutant else ())]
