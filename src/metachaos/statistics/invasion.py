"""How a mutant or an invader fares: its share in the end, and its growth rate while rare."""

import numpy as np

from metachaos.model.state import MUTANT, RESIDENT
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.exponent import along_the_orbit
from metachaos.statistics.marks import SEGMENTS, History, mark
from metachaos.statistics.statistic import Batch, Census, Columns, End, Statistic, ordered_sum, whole_doublings
from metachaos.statistics.tail import remembered_from

_FITNESS = ("invasion_fitness", "invasion_fitness_se")


class Invasion(Statistic):
    """Invasion fitness (Doebeli 1993, eq 7; Doebeli 1994, eq 4) comes from a run in which the invader has no effect."""

    place = 80

    def further_columns(self, scenario: Scenario) -> tuple[str, ...]:
        if scenario.model.mutant:
            return ("mutant_share", *_FITNESS)
        return _FITNESS if scenario.measure.invader else ()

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
            columns |= invasion_fitness(batch.with_invader())
        return columns


def invasion_fitness(rare: Batch) -> Columns:
    """The growth rate of the invader of a batch. Rare variables grow as a perturbation of them alone does."""
    rate = along_the_orbit(rare)
    return {"invasion_fitness": rate["lyapunov"], "invasion_fitness_se": rate["lyapunov_se"]}
