"""Name the long-run behaviour of each run. docs/methods.md states these rules."""

import math
from collections.abc import Mapping

import numpy as np

from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import Columns

REGIMES = ("equilibrium", "cycle", "quasiperiodic", "chaos", "intermittent", "extinct", "diverged", "unresolved")
PERIODIC = ("equilibrium", "cycle")

_BOUNDED = 6.0  # log range within which a perturbation neither grows nor shrinks
_CHAOS_GENERATIONS = 50
_TORUS_GENERATIONS = 1000

Conditions = dict[str, np.ndarray | bool]


def judge(scenario: Scenario, measured: Mapping[str, np.ndarray]) -> Columns:
    """The `regime` and `note` of some measured runs, and the columns that a cycle decides."""
    regime = _first(_regimes(scenario, measured), "unresolved")
    periodic = np.isin(regime, PERIODIC)
    exact = (periodic | measured["cycle_exact"]) & ~np.isnan(measured["cycle_exponent"])
    notes = {
        "diverged": _first(_why_diverged(measured), "A density became undefined; check the formula"),
        "unresolved": _first(_why_unresolved(scenario, measured), _TOO_SHORT),
        "extinct": _first({_LANDED: measured["emptied"] & (measured["lyapunov"] > 0)}, None),
    }
    absent_from = measured["absent_from"]
    note = np.full(len(regime), None, object)
    for name, texts in notes.items():
        note[regime == name] = texts[regime == name]
    return {
        "regime": regime,
        "note": note,
        "period": np.ma.masked_array(measured["repeats"], ~periodic),
        "extinction_time": np.ma.masked_array(absent_from, (regime != "extinct") | (absent_from > scenario.end)),
        "capture_time": np.ma.masked_array(measured["captured"], ~periodic),
        "lyapunov": np.where(exact, measured["cycle_exponent"], measured["lyapunov"]),
        "lyapunov_se": np.where(exact, 0, measured["lyapunov_se"]),
    }


def _first(conditions: Conditions, otherwise: str | None) -> np.ndarray:
    """For each run, the name of the first condition that holds."""
    masks = np.broadcast_arrays(*conditions.values())
    return np.array([*conditions, otherwise], object)[np.select(masks, range(len(masks)), len(masks))]


def _repels(measured: Mapping[str, np.ndarray]) -> np.ndarray:
    """With t in a formula a cycle has no multipliers of its own, so the measured exponent decides."""
    stretched = measured["timed"] & (measured["repeats"] > 0) & (measured["lyapunov"] > 2 * measured["lyapunov_se"])
    return (measured["cycle_exponent"] > 0) | stretched


def _regimes(scenario: Scenario, measured: Mapping[str, np.ndarray]) -> Conditions:
    lyapunov, error, repeats = measured["lyapunov"], measured["lyapunov_se"], measured["repeats"]
    generations = scenario.generations
    settled = measured["cycle_exists"] & ~_repels(measured)
    # A run can pass near a cycle that repels or does not exist. One that sits exactly on it is not moving at all.
    passing = (repeats > 0) & ~settled & ~measured["cycle_exact"] & ~measured["timed"]
    irregular = ((repeats == 0) | passing) & ~measured["rising"]
    laminar = (measured["laminar_phases"] >= 2) & (measured["laminar_share"] >= scenario.measure.laminar.min_share)
    stretches = (lyapunov > 2 * error) & (lyapunov * generations > _BOUNDED)
    neutral = (measured["tangent_range"] <= _BOUNDED) & (abs(lyapunov) <= np.maximum(2 * error, 1 / generations))
    driven = (measured["timed"] | measured["stepped"]) & ~stretches  # its bursts need not be the dynamics' own
    rotates = measured["recurrent"] & measured["can_rotate"] & ~measured["noisy"]
    return {
        "diverged": ~measured["finite"],
        "extinct": measured["extinct_patches"] == scenario.model.patches,
        "equilibrium": settled & (repeats == 1),
        "cycle": settled,
        "intermittent": laminar & measured["burst"] & (lyapunov != -math.inf) & ~driven,
        "chaos": irregular & stretches & (generations >= _CHAOS_GENERATIONS),
        "quasiperiodic": irregular & neutral & rotates & (generations >= _TORUS_GENERATIONS),
    }


_TOO_SHORT = "No period was found, and the exponent is near 0; raise transient, generations and measure.max_period"
_LANDED = "The orbit landed exactly on 0, which repels; rounding, underflow or a special start put it there"


def _why_diverged(measured: Mapping[str, np.ndarray]) -> Conditions:
    return {
        "A density grew beyond the largest float": measured["overflowed"],
        "A density became negative": measured["negative"],
    }


def _why_unresolved(scenario: Scenario, measured: Mapping[str, np.ndarray]) -> Conditions:
    repeats, lyapunov = measured["repeats"], measured["lyapunov"]
    attracted = lyapunov < -2 * measured["lyapunov_se"]
    return {
        "The orbit sits on a cycle that repels; rounding, underflow or a special start put it there": (
            _repels(measured) & measured["cycle_exact"]
        ),
        "The run is too short to tell; raise generations": scenario.generations < _CHAOS_GENERATIONS,
        "The run ends near a cycle that repels; raise generations": _repels(measured),
        "The run ends in a slow passage where no cycle exists; raise generations": repeats > 0,
        "The density is still rising; raise transient, unless it grows without bound": measured["rising"],
        "Under noise nothing repeats; read sd_total and lyapunov": measured["noisy"],
        "The formulas have t, and the measured generations do not repeat; raise transient or measure.max_period": (
            measured["timed"]
        ),
        "Rounded numbers have no exponent, and no period was found; raise measure.max_period": measured["stepped"],
        "The state nearly repeats, but has not settled; raise transient": repeats < 0,
        "Nothing repeats, and chaos is not tested for; set measure.lyapunov to true": not scenario.measure.lyapunov,
        "Perturbations shrink, but no period was found; raise measure.max_period or transient": attracted,
    }
