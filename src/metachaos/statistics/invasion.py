"""How a mutant fares: its share in the end, and its growth rate while rare."""

import numpy as np

from metachaos.statistics.growth_rate import growth_rate, log_sizes
from metachaos.statistics.statistic import (
    BATCHES,
    Batch,
    Census,
    Columns,
    History,
    Statistic,
    ordered_sum,
    whole_doublings,
)


class Invasion(Statistic):
    """Invasion fitness (Doebeli 1993, eq 7) comes from a second run, in which the mutant has no effect."""

    columns = ()
    mutant_columns = ("mutant_share", "invasion_fitness", "invasion_fitness_se")

    def follow(self, census: Census) -> None:
        if census.follows == "invader":
            row, debt = census.history(census.t), census.rows("debt")
            row[History.RESIDENT_NORM], row[History.RESIDENT_DOUBLINGS] = census.sizes[0], -debt[0]
            row[History.NORM], row[History.DOUBLINGS] = census.sizes[1], -debt[1]

    def measure(self, batch: Batch) -> Columns:
        if not batch.scenario.model.mutant:
            return {}
        resident, mutant = map(ordered_sum, batch.scenario.model.state.split(batch.state))
        residents_per_mutant = np.ldexp(resident / mutant, whole_doublings(batch.debt[1] - batch.debt[0]))
        return {"mutant_share": 1 / (1 + residents_per_mutant), **invasion_fitness(batch.with_invader())}


def invasion_fitness(rare: Batch) -> Columns:
    """The growth rate of the mutant of a batch that follows an invader."""
    fitness = growth_rate(rare, _invaders_sizes(rare))
    return {"invasion_fitness": fitness.value, "invasion_fitness_se": fitness.error}


def _invaders_sizes(rare: Batch) -> np.ndarray:
    """A resident that persists has no long-run growth, so dividing by it only removes the noise that both share."""
    marks = rare.marks
    invader = log_sizes(marks[History.NORM], marks[History.DOUBLINGS])
    resident = log_sizes(marks[History.RESIDENT_NORM], marks[History.RESIDENT_DOUBLINGS])
    # A trend has one sign throughout, and unlike the approach to an equilibrium it does not fade.
    changes = np.diff(resident, axis=0)
    one_sign = (changes <= 0).all(axis=0) | (changes >= 0).all(axis=0)
    third, fourth = np.diff(resident[BATCHES // 2 :: BATCHES // 4], axis=0)
    trend = one_sign & (abs(fourth) > 0.7 * abs(third))
    extinct = rare.scenario.model.state.split(rare.extinct)[0].all(axis=0)
    return np.where(trend | extinct, invader, invader - resident)
