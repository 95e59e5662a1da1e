"""Analysis beyond the summary table. docs/api.md documents these names."""

from importlib import import_module
from typing import Any

_HOMES = {
    "cycles": ("Bifurcation", "Cycle", "find_bifurcations", "find_cycle", "follow_cycle", "generation_map"),
    "dispersal_control": ("LinearControl", "linearise_control"),
    "ensembles": ("Share", "share", "share_by"),
    "equilibria": ("find_equilibria", "inflection_rule"),
    "evolution": ("evolve", "invasibility", "invasion_fitness"),
    "fecundity_control": ("ControlBand", "control_band"),
    "kernels": ("dispersal_matrix",),
    "laminar": ("laminar_phases", "laminar_table"),
    "precision": ("laminar_by_precision", "precise_totals"),
    "spectrum": ("lyapunov_spectrum",),
    "two_patches": ("selection_gradient", "source_sink"),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> Any:
    """Import on first use, so that summarising a table does not load the engine."""
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
