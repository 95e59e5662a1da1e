"""The columns of the measurement and trajectory tables, from simulated batches."""

import math

import numpy as np

from metachaos.engine.batch import Outcome, run_batch
from metachaos.engine.driver import BATCHES, Found
from metachaos.engine.layout import Tally
from metachaos.reading.fields import patch_ranges
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.setup import Setup, setup
from metachaos.tracer.arithmetic import log
from metachaos.tracer.portable import LN2

Columns = dict[str, np.ndarray]

PHENOTYPES = ("resident", "mutant")
_ROUNDING_ERROR = 1e-13  # a cycle whose multiplier is smaller is superstable as far as floats can tell


def measure_runs(scenario: Scenario, runs: np.ndarray, monitor: np.ndarray | None = None) -> tuple[Columns, Columns]:
    """Simulate some runs, and return their measurements and their trajectories."""
    ready = setup(scenario, runs)
    outcome = run_batch(
        scenario, ready, "tangent" if scenario.measure.lyapunov else "nothing", scenario.stored, monitor=monitor
    )
    found = outcome.results.found.T
    with np.errstate(all="ignore"):
        columns: Columns = {
            "run": runs,
            "finite": found[Found.FINITE] > 0,
            "repeats": found[Found.PERIOD].astype(np.int64),
            "captured": found[Found.CAPTURE].astype(np.int64),
            "rising": found[Found.RISING] > 0,
            "steady": found[Found.STEADY] > 0,
            **_exponent(scenario, runs, outcome),
            **_totals(scenario, outcome),
            **_laminar(scenario, outcome),
            **_extinction(scenario, ready, outcome),
        }
        if scenario.model.mutant:
            rate = _growth_rate(run_batch(scenario, ready, "invader", monitor=monitor), vanished=0.0)
            columns |= {"invasion_fitness": rate["lyapunov"], "invasion_fitness_se": rate["lyapunov_se"]}
            resident, mutant = _sums(outcome.state.T, scenario.model.patches).T
            columns["mutant_share"] = 1 / (
                1 + np.ldexp(resident / mutant, _doublings(np.subtract(*outcome.debt[::-1])))
            )
        return columns, _trajectory(scenario, runs, outcome)


def _sum(values: np.ndarray) -> np.ndarray:
    """Over the last axis, from left to right whatever the shape."""
    return np.cumsum(values, axis=-1)[..., -1]


def _sums(densities: np.ndarray, patches: int) -> np.ndarray:
    """[..., slots] as [..., phenotypes]."""
    return _sum(densities.reshape(*densities.shape[:-1], densities.shape[-1] // patches, patches))


def _doublings(debt: np.ndarray) -> np.ndarray:
    return np.clip(np.nan_to_num(debt), -4000, 4000).astype(np.int32)


def _growth_rate(outcome: Outcome, vanished: float = 1.0) -> Columns:
    """The growth rate of the followed vector, with the standard error of its batch means."""
    generation, norm, doublings = outcome.results.marks.transpose(2, 0, 1)
    size = log(np.where(norm == 0, vanished, norm)) + (doublings - doublings[:, :1]) * LN2
    lengths, span = np.diff(generation), generation[:, -1] - generation[:, 0]
    rate = np.where(size[:, -1] == -math.inf, -math.inf, (size[:, -1] - size[:, 0]) / span)
    residuals = np.diff(size) - rate[:, None] * lengths
    squares = _sum(np.where(lengths > 0, residuals * residuals / lengths, 0))
    columns = {
        "lyapunov": rate,
        "lyapunov_se": np.sqrt(squares / (np.count_nonzero(lengths, axis=1) - 1) / span),
        "late_growth": size[:, -1] - size[:, BATCHES // 2],
        "tangent_range": np.ptp(size, axis=1),
    }
    return {name: np.where(outcome.results.found[:, Found.FINITE], value, np.nan) for name, value in columns.items()}


def _tangent_rate(outcome: Outcome) -> Columns:
    """The growth rate of a perturbation, which is minus infinity on a superstable cycle."""
    columns, found = _growth_rate(outcome), outcome.results.found.T
    period, least = found[Found.PERIOD], found[Found.LEAST_STRETCH]
    collapses = (least < _ROUNDING_ERROR) & (columns["lyapunov"] * period < -30)
    for name, limit in (("lyapunov", -math.inf), ("lyapunov_se", 0), ("late_growth", -math.inf)):
        columns[name][(period > 0) & ((least == 0) | collapses)] = limit
    return columns


def _exponent(scenario: Scenario, runs: np.ndarray, outcome: Outcome) -> Columns:
    columns, patches = _tangent_rate(outcome), scenario.model.patches
    if not scenario.measure.lyapunov:
        return {name: np.full(len(runs), np.nan) for name in columns}
    # Debt keeps a dying phenotype's share of the tangent from shrinking. Such runs go on without it.
    dead = outcome.results.extinct.reshape(len(runs), -1, patches).all(axis=2).T
    lost, periodic = (outcome.debt > 0) & dead, outcome.results.found[:, Found.PERIOD] > 0
    if (again := lost.any(axis=0) & (periodic | dead.all(axis=0))).any():
        state = np.where(np.repeat(lost, patches, axis=0), 0, outcome.state)[:, again]
        resumed = setup(scenario, runs[again])._replace(initial=state)
        further = scenario.model_copy(update={"transient": 1024, "generations": 4096})
        for name, value in _tangent_rate(run_batch(further, resumed, "tangent", resume=scenario.end + 1)).items():
            columns[name][again] = value
    return columns


def _totals(scenario: Scenario, outcome: Outcome) -> Columns:
    tally = np.where(outcome.results.found[:, Found.FINITE], outcome.tally, np.nan)
    mean, low, high = tally[Tally.SUM] / scenario.generations, tally[Tally.LOWEST], tally[Tally.HIGHEST]
    deviation = np.sqrt(np.maximum(tally[Tally.SQUARES] / scenario.generations - mean * mean, 0))
    # No standard deviation exceeds half the range, which removes the rounding error of a flat run.
    return {
        "mean_total": mean,
        "sd_total": np.minimum(deviation, (high - low) / 2),
        "min_total": low,
        "max_total": high,
    }


def _laminar(scenario: Scenario, outcome: Outcome) -> Columns:
    tally, laminar = outcome.tally, scenario.measure.laminar
    phases, mean = tally[Tally.PHASES], tally[Tally.LAMINAR] / tally[Tally.PHASES]
    unfinished = np.where(tally[Tally.QUIET] >= laminar.min_length, tally[Tally.QUIET], 0)
    compared = scenario.end - max(scenario.transient, laminar.lag)
    variance = np.maximum(tally[Tally.LAMINAR_SQUARES] - phases * mean * mean, 0) / (phases - 1)
    return {
        "laminar_share": (tally[Tally.LAMINAR] + unfinished) / max(compared, 1),
        "laminar_phases": phases.astype(np.int64),
        "laminar_mean_length": mean,
        "laminar_sd_length": np.sqrt(variance),
        "laminar_max_length": np.where(phases > 0, tally[Tally.LONGEST], np.nan),
        "burst": tally[Tally.BURSTS] > 0,
    }


def _extinction(scenario: Scenario, ready: Setup, outcome: Outcome) -> Columns:
    extinct = outcome.results.extinct.reshape(len(outcome.results.extinct), -1, scenario.model.patches)
    columns = {
        "extinct_patches": extinct.all(axis=1).sum(axis=1),
        "underflowed": outcome.tally[Tally.UNDERFLOWED] > 0,
    }
    arrived = [True, scenario.end > ready.arrival.values.get("arrives", np.zeros((1, 1))).T]
    for name, empty, came in zip(PHENOTYPES, extinct.transpose(1, 0, 2), arrived, strict=False):
        patches = empty & came
        listed = np.full(len(patches), "", object)
        for run in np.flatnonzero(patches.any(axis=1)):
            listed[run] = patch_ranges(np.flatnonzero(patches[run]))
        columns |= {f"{name}_extinct": patches.all(axis=1), f"{name}_extinct_in": listed}
    return columns


def _trajectory(scenario: Scenario, runs: np.ndarray, outcome: Outcome) -> Columns:
    stored, patches, slots = scenario.stored, scenario.model.patches, scenario.slots
    columns = {
        "run": np.repeat(runs, stored.generations),
        "generation": np.tile(np.arange(scenario.end - stored.generations, scenario.end), len(runs)),
        "total": outcome.results.totals.ravel(),
    }
    if stored.densities:
        states = outcome.results.states
        if earlier := stored.generations - stored.densities:
            states = np.pad(states, ((0, 0), (earlier, 0), (0, 0)), constant_values=np.nan)
        states = states.reshape(-1, states.shape[2])
        for k, name in enumerate(PHENOTYPES[: slots // patches]):
            field, debt = states[:, k * patches : (k + 1) * patches], states[:, slots + k]
            if scenario.model.mutant:
                columns[name] = np.ldexp(_sum(field), -_doublings(debt))
                columns[f"log_{name}"] = log(_sum(field)) - debt * LN2
            true = np.ldexp(field, -_doublings(debt)[:, None]) if debt.any() else field
            columns |= {f"{name}_{patch}": column for patch, column in enumerate(np.ascontiguousarray(true.T))}
    return columns
