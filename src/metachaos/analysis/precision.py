"""How far the laminar phases of a run are a product of rounding.

In a laminar phase the oscillation about the equilibrium first dies down and later grows again. If it falls to the
rounding error, it regrows from there and the phase ends early. Enough digits are in use once more change nothing.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import islice, takewhile

import numpy as np
import pandas as pd

from metachaos.analysis.checks import run_number, whole_number
from metachaos.analysis.phases import laminar_phases, phases_of, quiet_generations
from metachaos.analysis.systems import system_of, whole_orbit
from metachaos.errors import MetachaosError
from metachaos.model import roots
from metachaos.scenario.problem import problem_of
from metachaos.scenario.runs import swept_values
from metachaos.scenario.scenario import Scenario
from metachaos.scenario.settings import Laminar

_TotalAndMutant = Iterator[tuple[float, float]]  # the two densities in each generation

_BETWEEN_COUNTS = 250  # the fewest generations between two counts of the finished phases


def precise_totals(scenario: Scenario, digits: int, run: int = 0) -> Iterator[float]:
    """The totals of a run from generation 0 on, computed with this many decimal digits. They end if it diverges.

    The parameters and the start are the very floats of an ordinary run, so only the rounding differs. That includes
    derived parameters, such as a Hassell mutant's lambda and a, whose equilibrium ratio is thus met to about 1e-13.

    Args:
        scenario: One without noise. Its length does not end the iterator.
        digits: The number of significant decimal digits.
        run: The run whose swept values and start are used.

    Example:
        >>> from itertools import islice
        >>> from metachaos import Scenario, analysis
        >>> model = {"growth": {"law": "logistic", "r": 3}}
        >>> logistic = Scenario.from_dict({"model": model, "initial": 0.5, "generations": 100})
        >>> list(islice(analysis.precise_totals(logistic, digits=50), 4))
        [0.5, 0.75, 0.5625, 0.73828125]
    """
    return (total for total, _ in _precise_orbit(scenario, digits, run))


def _precise_orbit(scenario: Scenario, digits: int, run: int) -> _TotalAndMutant:
    # These are slow to import, and every build imports the claims that use this.
    from metachaos.analysis.many_digits import precise_orbit
    from metachaos.tracer.precise import Tape

    if scenario.model.noise:
        raise MetachaosError("noise is drawn in float64, so it has no arbitrary-precision run; remove it")
    if digits < 1:
        raise MetachaosError(f"cannot compute with {digits} digits; ask for at least 1")
    digits = whole_number(digits, "the number of digits")
    problem = problem_of(scenario, np.array([run_number(scenario, run)]))
    if problem.system.has_draws:
        raise MetachaosError(
            "random numbers are drawn in float64, so they have no arbitrary-precision run; remove them"
        )
    states = precise_orbit(problem, digits)
    add, mutants = Tape(digits).context.fsum, scenario.model.state.resident_slots.stop
    orbit = ((float(add(state)), float(add(state[mutants:]))) for state in states)
    if problem.system.growth.equation.has_own_total:  # which is no part of the dynamics
        orbit = ((problem.system.totals(np.array(state, float)[:, None], t)[0], 0.0) for t, state in enumerate(states))
    return takewhile(lambda densities: math.isfinite(densities[0]), orbit)


def _float64_orbit(scenario: Scenario, run: int) -> _TotalAndMutant:
    orbit = whole_orbit(scenario, run, first=0, densities=scenario.model.mutant is not None)
    return zip(orbit["total"], orbit.get("mutant", np.zeros(scenario.end)), strict=True)


def laminar_by_precision(scenario: Scenario, digits: Iterable[int], phases: int = 5) -> pd.DataFrame:
    """The laminar phases of each run in float64, and with each number of digits.

    A run ends after `phases` finished phases, not counting the first, which the start shapes, or at the scenario's
    end. One row for each: `run`, the swept values, `arithmetic`, `digits` (16 for float64), `phases`, `mean_length`
    and `sd_length`, `mean_interval` between the ends of phases, and the median `peak` of the outbursts with their
    `sd_peak`. With a mutant, `gap` is the relative distance of its equilibrium from the resident's, and `last_share`
    its median share of the total in the last generation of a phase.

    Args:
        scenario: One without noise. Its `measure.laminar` defines the phases.
        digits: The numbers of significant decimal digits to compare.
        phases: How many phases each row describes.

    Example:
        >>> from metachaos import analysis, load
        >>> table = analysis.laminar_by_precision(load("doebeli1994_fig1b"), digits=[60], phases=2)
        >>> table[["arithmetic", "phases", "mean_length"]]
          arithmetic  phases  mean_length
        0    float64       2        455.0
        1  60 digits       2        611.0
    """
    phases = whole_number(phases, "the number of phases")
    counts = [whole_number(count, "the number of digits", 1) for count in digits]
    swept = swept_values(scenario, np.arange(scenario.runs))
    rows = []
    for run in range(scenario.runs):
        values = {name: column[run] for name, column in swept.items()}
        if scenario.model.mutant:
            values["gap"] = _gap(scenario, run)
        orbits = {("float64", 16): _float64_orbit(scenario, run)}
        for count in counts:
            orbits[f"{count} digits", count] = _precise_orbit(scenario, count, run)
        for (arithmetic, count), orbit in orbits.items():
            found = _statistics(islice(orbit, scenario.transient, scenario.end), scenario, phases)
            rows.append({"run": run, **values, "arithmetic": arithmetic, "digits": count, **found})
    return pd.DataFrame(rows)


def _gap(scenario: Scenario, run: int) -> float:
    """|N*_m / N*_r - 1|, where each is the mean over the patches of the equilibrium without dispersal."""
    with np.errstate(all="ignore"):
        resident, mutant = (roots.equilibrium(growth).mean() for growth in system_of(scenario, run).stages.growth)
    return float(abs(mutant / resident - 1))


def _until_finished(orbit: _TotalAndMutant, laminar: Laminar, phases: int) -> np.ndarray:
    """An orbit as [2, generations], at least up to the end of some laminar phases."""
    densities = np.empty((2, 0))
    while more := list(islice(orbit, max(_BETWEEN_COUNTS, densities.shape[1] // 50))):
        densities = np.hstack([densities, np.transpose(more)])
        if len(laminar_phases(quiet_generations(densities[0], laminar), laminar.min_length)) >= phases:
            break
    return densities


def _statistics(orbit: _TotalAndMutant, scenario: Scenario, wanted: int) -> dict[str, float]:
    laminar = scenario.measure.laminar
    totals, mutants = _until_finished(orbit, laminar, wanted + 1)
    found = phases_of(totals, laminar)[: wanted + 1]
    lengths, peaks = found["length"][1:], found["peak"][:-1]
    statistics = {
        "phases": len(lengths),
        "mean_length": lengths.mean(),
        "sd_length": lengths.std(),
        "mean_interval": found["interval"].mean(),
        "peak": peaks.median(),
        "sd_peak": peaks.std(),
    }
    if scenario.model.mutant:
        ends = found["stop"].to_numpy()[1:] - 1
        statistics["last_share"] = pd.Series(mutants[ends] / totals[ends]).median()
    return statistics
