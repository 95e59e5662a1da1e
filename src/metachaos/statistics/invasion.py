"""How a mutant or an invader fares: its share in the end, and its growth rate while rare."""

import math

import numpy as np

from metachaos.model.state import MUTANT, RARE, RESIDENT
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.growth_rate import SECOND_HALF, Rate, followed_rate, followed_sizes, was_turning
from metachaos.statistics.marks import SEGMENTS, History, mark
from metachaos.statistics.statistic import Batch, Census, Columns, End, Statistic, ordered_sum, whole_doublings
from metachaos.statistics.tail import remembered_from

FITNESS = ("invasion_fitness", "invasion_fitness_se")
_SAME_RATE = 1e-3
_LESS_RARE = 2.0**-200  # and still too rare to change a sum
_BRIEFLY = 32  # generations
_MOST_SHARE = 0.5


class Invasion(Statistic):
    """Invasion fitness (Doebeli 1993, eq 7; Doebeli 1994, eq 4) comes from a run in which the invader has no effect."""

    place = 80
    decides = ("note",)

    def further_columns(self, scenario: Scenario) -> tuple[str, ...]:
        if scenario.model.mutant:
            return ("mutant_share", *FITNESS)
        return FITNESS if scenario.measure.invader else ()

    def follow(self, census: Census) -> None:
        if census.follows == "invader":
            row, debt = census.history, census.rows("debt")
            row[History.RESIDENT_NORM], row[History.RESIDENT_DOUBLINGS] = census.sizes[RESIDENT], -debt[RESIDENT]
            row[History.NORM], row[History.DOUBLINGS] = census.sizes[MUTANT], -debt[MUTANT]

    @staticmethod
    def read_end(end: End) -> None:
        """On the resident's cycle, the invader's growth is averaged over whole periods."""
        course, length, escape = end.course, int(end.found["lag"]), int(end.found["escape"])
        if not course.has_invader or length <= 0:
            return
        first = max(remembered_from(end), course.transient)
        if max(escape + 1, end.last_event) > first:
            first = (max(escape, end.last_event) + course.end) // 2
        periods = max((course.end - first) // length, 1)
        for segment in range(SEGMENTS + 1):
            t = course.end - length * (periods * (SEGMENTS - segment) // SEGMENTS)
            mark(end.history, t, end.marks[segment])

    def measure(self, batch: Batch) -> Columns:
        columns = {}
        if batch.scenario.model.mutant:
            resident, mutant = map(ordered_sum, batch.scenario.model.state.split(batch.state))
            residents_per_mutant = np.ldexp(
                resident / mutant, whole_doublings(batch.debt[MUTANT] - batch.debt[RESIDENT])
            )
            columns["mutant_share"] = 1 / (1 + residents_per_mutant)
        if self.further_columns(batch.scenario):
            columns |= invasion_fitness(batch.with_invader(batch.problem))
        return columns


def invasion_fitness(rare: Batch) -> Columns:
    """The growth rate of the invader of a batch. If it is made of variables, also the reasons to doubt that rate."""
    rate = followed_rate(rare)
    if not rare.scenario.measure.invader:
        return {"invasion_fitness": rate.value, "invasion_fitness_se": rate.error}
    turning = was_turning(rare, followed_sizes(rare))  # the ratio of its sexes or stages had yet to settle
    rate = Rate(*np.where(turning, followed_rate(rare, part=SECOND_HALF), rate))
    gain = np.where(np.isfinite(rate.value), _gain_from_rarity(rare), 0)
    unbounded = abs(gain) > _SAME_RATE
    return {
        "invasion_fitness": np.where(unbounded, np.copysign(math.inf, gain), rate.value),
        "invasion_fitness_se": np.where(unbounded, 0, rate.error),
        "gain_from_rarity": np.where(unbounded, gain, 0),
        "fitness_elsewhere": _from_another_start(rare),
    }


def _gain_from_rarity(rare: Batch) -> np.ndarray:
    """By how much the invader grows faster than it would if it were a little less rare."""
    problem = rare.problem.starting(rare.state)
    rarer, commoner = (rare.resumed(problem, 0, _BRIEFLY, rarity=size) for size in (RARE, _LESS_RARE))
    return followed_rate(rarer).value - followed_rate(commoner).value


def _from_another_start(rare: Batch) -> np.ndarray:
    """The fitness if the others start lower by the invader's share, where that makes a lasting difference, or NaN.

    It does if they are part of a fixed number, as the susceptible are, from which holding the invader rare has taken.
    """
    state, start = rare.scenario.model.state, rare.problem.initial
    invading = state.spread(np.isin(state.variables, rare.scenario.measure.invader or ()))
    share = np.minimum(ordered_sum(abs(start[invading])) / ordered_sum(abs(start)), _MOST_SHARE)
    elsewhere, runs = np.full(len(share), np.nan), np.flatnonzero((share > 0) & ~invading.all())
    if runs.size:
        other = rare.with_invader(rare.problem.starting(start * (1 - share)).of_runs(runs))
        here, there = (followed_rate(batch, part=SECOND_HALF) for batch in (rare, other))
        differs = abs(there.value - here.value[runs]) > 4 * (there.error + here.error[runs]) + _SAME_RATE
        elsewhere[runs] = np.where(differs, there.value, np.nan)
    return elsewhere
