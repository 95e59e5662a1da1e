"""Name the long-run behaviour of each run. docs/methods.md states these rules."""

import numpy as np

from metachaos.scenario.scenario import Scenario
from metachaos.statistics.notes import CHAOS_GENERATIONS, Conditions, Measured, first_that_holds, notes, repels
from metachaos.statistics.statistic import Columns

REGIMES = ("equilibrium", "cycle", "quasiperiodic", "chaos", "intermittent", "extinct", "diverged", "unresolved")
PERIODIC = ("equilibrium", "cycle")

BOUNDED = 6.0  # log range within which a perturbation neither grows nor shrinks
_TORUS_GENERATIONS = 1000
_DAMPED = -0.1  # an exponent below which bursts are those of a long cycle. Nearer to 0, rounding can decide its sign
_ROOM_FOR_PHASES = 10  # times `min_length`: in a shorter run, chaos in bands is often quiet twice by chance


def judged_columns(scenario: Scenario, measured: Measured, with_regime: bool = True) -> Columns:
    """The columns that a cycle decides for some measured runs, and their `regime` and `note`."""
    regime = regimes(scenario, measured) if with_regime else first_that_holds(_at_rest(measured), "unresolved")
    periodic = np.isin(regime, PERIODIC)
    exact = (periodic | measured["cycle_exact"]) & ~np.isnan(measured["cycle_exponent"])
    absent_from = measured["absent_from"]
    columns: Columns = {
        "period": np.ma.masked_array(measured["repeats"], ~periodic),
        "extinction_time": np.ma.masked_array(absent_from, (regime != "extinct") | (absent_from > scenario.end)),
        "capture_time": np.ma.masked_array(measured["captured"], ~periodic),
        "lyapunov": np.where(exact, measured["cycle_exponent"], measured["lyapunov"]),
        "lyapunov_se": np.where(exact, 0, measured["lyapunov_se"]),
    }
    if with_regime:
        columns |= {"regime": regime, "note": notes(scenario, measured, regime)}
    return columns


def regimes(scenario: Scenario, measured: Measured) -> np.ndarray:
    """The regime of each run."""
    return first_that_holds(_at_rest(measured) | _in_motion(scenario, measured), "unresolved")


def _at_rest(measured: Measured) -> Conditions:
    settled = measured["cycle_exists"] & ~repels(measured)
    return {
        "diverged": ~measured["finite"],
        "unresolved": measured["rounded_away"],
        "extinct": measured["extinct"],
        "equilibrium": settled & (measured["repeats"] == 1),
        "cycle": settled,
    }


def _in_motion(scenario: Scenario, measured: Measured) -> Conditions:
    lyapunov, error, repeats = measured["lyapunov"], measured["lyapunov_se"], measured["repeats"]
    generations, laminar = scenario.generations, scenario.measure.laminar
    # A run can pass near a cycle that repels or does not exist. One that sits exactly on it is not moving at all.
    passing = (repeats > 0) & ~measured["cycle_exact"] & ~measured["timed"]
    irregular = ((repeats == 0) | passing) & measured["returns"]

    def grows(rate: str) -> np.ndarray:
        return (measured[rate] > 2 * measured[f"{rate}_se"]) & (measured[rate] * generations > BOUNDED)

    neighbours_part = grows("lyapunov") & grows("parting")

    has_phases = (measured["laminar_phases"] >= 2) & (measured["laminar_share"] >= laminar.min_share)
    has_room = generations >= _ROOM_FOR_PHASES * laminar.min_length
    driven = measured["timed"] | measured["forced"] | measured["noisy"] | measured["stepped"]
    own_bursts = measured["burst"] & ~(lyapunov < _DAMPED) & (neighbours_part | ~driven)

    neutral = (measured["tangent_range"] <= BOUNDED) & (abs(lyapunov) <= np.maximum(2 * error, 1 / generations))
    rotates = measured["recurrent"] & measured["can_rotate"] & ~measured["noisy"]
    return {
        "intermittent": has_phases & has_room & own_bursts & measured["total_returns"],
        "chaos": irregular & neighbours_part & (generations >= CHAOS_GENERATIONS),
        "quasiperiodic": irregular & neutral & rotates & (generations >= _TORUS_GENERATIONS),
    }
