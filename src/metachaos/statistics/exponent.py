"""The largest Lyapunov exponent: the growth rate of a small perturbation of the state."""

import math

import numpy as np

from metachaos.model.state import RARE
from metachaos.statistics.edges import has_whole_animals, present_slots, rounded_away
from metachaos.statistics.growth_rate import (
    followed_rate,
    followed_sizes,
    growth_rate,
    log_sizes,
    was_turning,
)
from metachaos.statistics.marks import History
from metachaos.statistics.perturbation import first_perturbation, follow_perturbation
from metachaos.statistics.statistic import (
    OF_THE_CYCLE,
    OF_THE_REGIME,
    Batch,
    Census,
    Columns,
    Confined,
    Probe,
    Statistic,
    ordered_sum,
    whole_doublings,
)

_EVIDENCE = ("tangent_range", "parting", "parting_se", "skeleton_exponent")
_BALANCED = 0.01  # the share of a perturbation that lies in densities which never move
_SKELETON_GENERATIONS = (200, 1000)  # the fewest and the most


class Exponent(Statistic):
    """The mean of ln(|J v| / |v|) over the measured generations (Benettin et al. 1980).

    On a cycle, `period.py` has the exact value.
    """

    place = 10
    decides = (*OF_THE_REGIME, *OF_THE_CYCLE)
    needs = ("Extinction",)
    columns = ("lyapunov", "lyapunov_se")
    tallies = ("doublings", "erasures", "erased_at")

    def follow(self, census: Census) -> None:
        if census.follows == "tangent":
            follow_perturbation(census)

    def measure(self, batch: Batch) -> Columns:
        columns = {name: np.full(len(batch.finite), np.nan) for name in (*self.columns, *_EVIDENCE)}
        if batch.follows != "tangent":
            return columns
        sizes = followed_sizes(batch)
        columns |= _along_the_orbit(batch, sizes)
        for runs, other in _better_measured(batch, sizes):
            for name, values in _along_the_orbit(other, followed_sizes(other)).items():
                columns[name][runs] = values
        if (runs := np.flatnonzero(batch.extinct.all(axis=0) & batch.finite)).size:
            flat = runs[_flat_at_zero(batch, runs)]
            columns["lyapunov"][flat], columns["lyapunov_se"][flat] = -math.inf, 0
        if (runs := np.flatnonzero(batch.problem.noisy & (columns["parting"] > 2 * columns["parting_se"]))).size:
            columns["skeleton_exponent"][runs] = _of_the_skeleton(batch, runs)
        meaningless = has_whole_animals(batch) | rounded_away(batch)
        return {name: np.where(meaningless, np.nan, values) for name, values in columns.items()}


def _along_the_orbit(batch: Batch, sizes: np.ndarray) -> Columns:
    """`parting` is the growth rate of a perturbation relative to the densities that it lies in.

    It is 0 if one of these is balanced on a point that repels, since a density that never moves is not chaotic.
    """
    marks, rate = batch.marks, followed_rate(batch, sizes)
    relative = log_sizes(marks[History.RELATIVE], marks[History.DOUBLINGS] - marks[History.RESIDENT_DOUBLINGS])
    parting, tangent = growth_rate(batch, relative), abs(batch.kept("tangent"))
    is_balanced = ordered_sum(tangent * batch.flags["still"]) > _BALANCED * ordered_sum(tangent)
    return {
        "lyapunov": rate.value,
        "lyapunov_se": rate.error,
        "tangent_range": np.ptp(sizes, axis=0),
        "parting": np.where(is_balanced, 0, parting.value),
        "parting_se": parting.error,
    }


def _better_measured(batch: Batch, sizes: np.ndarray) -> list[tuple[np.ndarray, Batch]]:
    """The runs whose first perturbation has not given their exponent, each with a batch that does."""
    found, problem, tangent = [], batch.problem, batch.kept("tangent")
    first = np.broadcast_to(first_perturbation(problem.initial), tangent.shape)
    dead = batch.extinct.all(axis=0)

    # Without a transient, a perturbation spends some of the measured generations turning to its fastest direction.
    if len(tangent) > 1 and batch.scenario.transient < batch.scenario.generations:
        turning = was_turning(batch, sizes) & (batch.found["period"] <= 0) & ~dead
        if (runs := np.flatnonzero(turning)).size:
            turned = np.where(first != 0, tangent + 2.0**-40 * first, 0)
            found.append((runs, batch.again(runs, Probe(turned[:, runs]))))

    # On an edge that repels, it has grown in a direction that the run cannot take.
    present, repels = present_slots(batch), batch.edge.repels
    if (runs := np.flatnonzero(repels & (~present & (tangent != 0)).any(axis=0))).size:
        found.append((runs, batch.again(runs, Probe(first_perturbation(present[:, runs]), Confined.ITS_SLOTS))))
    if len(batch.scenario.model.state.variables) > 1 and (runs := np.flatnonzero(batch.edge.equal & repels)).size:
        found.append((runs, batch.again(runs, Probe(first_perturbation(present[:, runs]), Confined.EQUAL_PATCHES))))

    # A population in debt is scaled up, and its perturbation with it. So its exponent is measured at 0.
    if (runs := np.flatnonzero(dead & batch.finite & (batch.debt > 0).any(axis=0))).size:
        empty = problem.of_runs(runs).starting(np.zeros_like(tangent[:, runs]))
        found.append((runs, batch.resumed(empty, transient=1024, generations=4096)))
    return found


def _flat_at_zero(batch: Batch, runs: np.ndarray) -> np.ndarray:
    """Whether the slope still falls as the densities vanish, and so tends to 0, as under an Allee effect."""
    advance, present = batch.stepper(np.zeros_like(batch.debt)), np.ones((len(batch.state), 1), bool)
    present[batch.scenario.model.state.mutant_slots] = False
    tangent = abs(first_perturbation(present)) * np.ones(len(runs))
    empty, rare = (advance(runs, np.ones(len(runs), int), size * tangent, tangent) for size in (0.0, RARE))
    at_zero = np.ldexp(ordered_sum(abs(empty.tangent)), whole_doublings(empty.doublings - rare.doublings))
    return 1.05 * at_zero <= ordered_sum(abs(rare.tangent))


def _of_the_skeleton(batch: Batch, runs: np.ndarray) -> np.ndarray:
    """The exponent of some runs that go on without chance, if their perturbation then hardly grows, or else NaN."""
    problem = batch.problem.of_runs(runs).starting(batch.state[:, runs]).without_chance()
    generations = int(np.clip(batch.scenario.generations, *_SKELETON_GENERATIONS))
    exponent = followed_rate(batch.resumed(problem, generations, generations)).value
    return np.where(exponent * generations < 2, exponent, np.nan)
