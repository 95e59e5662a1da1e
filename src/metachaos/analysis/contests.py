"""Rare mutants against residents, several of which may share one orbit of the resident."""

import re
from collections.abc import Callable, Iterable, Mapping

import numpy as np

from metachaos.analysis.checks import is_start
from metachaos.engine.batch import simulate_invader
from metachaos.engine.threads import measure_all
from metachaos.errors import MetachaosError
from metachaos.scenario.problem import problem_of
from metachaos.scenario.runs import as_replicates
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.growth_rate import followed_rate, followed_sizes
from metachaos.statistics.marks import SEGMENTS, History
from metachaos.statistics.statistic import Batch, Columns

ByPair = dict[str, np.ndarray]  # by dotted name, with an entry for each pair of a resident and a mutant

ERRORS = 3  # how many standard errors a number must be from 0 to have a sign, where many are looked at
FITNESS_ROUNDING = 1e-9  # invasion fitness that is rounding error


def list_of(name: str) -> str | None:
    """The list that a name such as `growth.a.1` or `dispersal.matrix.0.1` is an entry of."""
    listed = re.sub(r"(\.\d+)+$", "", name)
    return listed if listed != name else None


def paired(scenario: Scenario, section: str, varied: Mapping[str, Iterable[float]]) -> Scenario:
    """The scenario with a rare mutant, in which nothing varies but these values, in the `sweep` or the `cases`."""
    changes: dict[str, object] = {"measure.lyapunov": False, "sweep": None, "cases": None}
    if not scenario.model.state.named_variables:
        changes["mutant"] = {"density": 0}
    for name in varied:
        listed = list_of(name)
        if listed and not is_start(listed):  # an entry needs a list to go into
            changes[listed] = _as_list(scenario, listed.removeprefix("mutant."))
    changes[section] = {name: list(values) for name, values in varied.items()}
    return scenario.replace(changes, replicates=1)


def _as_list(scenario: Scenario, name: str) -> list[object]:
    value = scenario.get(name)
    if value is None:
        raise MetachaosError(f"the scenario does not give {name}, so it has no entries to vary; give it a value first")
    return value if isinstance(value, list) else [value] * scenario.model.patches


def contest(pairs: Scenario, values: ByPair, orbits: np.ndarray, read: Callable[[Batch], Columns]) -> Columns:
    """What `read` finds of each pair. The values are not validated, so they must lie within those of `pairs`.

    A pair has the random start and the draws of the run whose number is in `orbits`. Pairs with the same number and
    the same resident meet on the same orbit, bit for bit.
    """
    scenario = as_replicates(pairs, len(orbits))

    def measure(rows: np.ndarray, monitor: np.ndarray | None) -> Columns:
        problem = problem_of(scenario, orbits[rows], {name: column[rows] for name, column in values.items()})
        rare = simulate_invader(scenario, problem, monitor)
        with np.errstate(all="ignore"):
            return {name: found.T for name, found in read(rare).items()}  # with the pair as the last axis

    return {name: found.T for name, found in measure_all(scenario, measure).items()}


def by_segment(rare: Batch) -> Columns:
    """The mutant's growth `rates` [pair, segment], whose mean is its fitness, and whether the resident `lives`.

    Any weighted sum of such rates has its standard error in its own spread, so what they share cancels.
    """
    sizes, lengths = followed_sizes(rare), np.diff(rare.marks[len(History)], axis=0)
    rate = followed_rate(rare, sizes).value
    departures = (np.diff(sizes, axis=0) - rate * lengths) * SEGMENTS / lengths.sum(axis=0)
    state = rare.scenario.model.state
    residents = ~state.spread(np.isin(state.variables, rare.scenario.measure.invader or ()))[state.resident_slots]
    extinct = rare.extinct[state.resident_slots][residents].all(axis=0)
    return {"rates": np.where(np.isfinite(rate), rate + departures, rate).T, "lives": rare.finite & ~extinct}


def error_of(rates: np.ndarray) -> np.ndarray:
    """The standard error of the mean over the segments, which are the last axis."""
    with np.errstate(invalid="ignore"):
        return np.std(rates, axis=-1, ddof=1) / np.sqrt(SEGMENTS)


def invades(rates: np.ndarray, errors: float = ERRORS) -> np.ndarray:
    """Whether the mean over the segments is positive by more than some standard errors."""
    return rates.mean(axis=-1) > errors * np.nan_to_num(error_of(rates)) + FITNESS_ROUNDING
