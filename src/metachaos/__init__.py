"""Chaos, its control and its evolution in populations. docs/api.md documents the names listed here.

They and the names in `metachaos.analysis` are the public interface. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from metachaos.errors import MetachaosError
    from metachaos.results.result import Result, read
    from metachaos.results.simulate import load, plot, simulate, summarise
    from metachaos.scenario.scenario import Scenario

__all__ = ["MetachaosError", "Result", "Scenario", "load", "plot", "read", "simulate", "summarise"]

_HOMES = {
    "MetachaosError": "errors",
    "Scenario": "scenario.scenario",
    "Result": "results.result",
    "read": "results.result",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that each step of the workflow loads only the libraries it needs."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES.get(name, 'results.simulate')}"), name)


def __dir__() -> list[str]:
    return __all__
