"""How a mutant or an invader fares: its share in the end, and its growth rate while rare."""

import numpy as np

from metachaos.scenario.scenario import Scenario
from metachaos.statistics.exponent import along_the_orbit
from metachaos.statistics.growth_rate import growth_rate, log_sizes, resident_sizes
from metachaos.statistics.statistic import (
    Batch,
    Census,
    Columns,
    History,
    Statistic,
    ordered_sum,
    whole_doublings,
)

_FITNESS = ("invasion_fitness", "invasion_fitness_se")


class Invasion(Statistic):
    """Invasion fitness (Doebeli 1993, eq 7; Doebeli 1994, eq 4) comes from a run in which the mutant has no effect."""

    def further_columns(self, scenario: Scenario) -> tuple[str, ...]:
        if scenario.model.mutant:
            return ("mutant_share", *_FITNESS)
        return _FITNESS if scenario.measure.invader else ()

    def follow(self, census: Census) -> None:
        if census.follows == "invader":
            row, debt = census.history, census.rows("debt")
            row[History.RESIDENT_NORM], row[History.RESIDENT_DOUBLINGS] = census.sizes[0], -debt[0]
            row[History.NORM], row[History.DOUBLINGS] = census.sizes[1], -debt[1]

    def measure(self, batch: Batch) -> Columns:
        if batch.scenario.measure.invader:
            return _of_rare_variables(batch)
        if not batch.scenario.model.mutant:
            return {}
        resident, mutant = map(ordered_sum, batch.scenario.model.state.split(batch.state))
        residents_per_mutant = np.ldexp(resident / mutant, whole_doublings(batch.debt[1] - batch.debt[0]))
        return {"mutant_share": 1 / (1 + residents_per_mutant), **invasion_fitness(batch.with_invader())}


def _of_rare_variables(batch: Batch) -> Columns:
    """While they are rare their equations are linear, so they grow as a perturbation of them alone does."""
    rate = along_the_orbit(batch.with_invader())
    return {"invasion_fitness": rate["lyapunov"], "invasion_fitness_se": rate["lyapunov_se"]}


def invasion_fitness(rare: Batch) -> Columns:
    """The growth rate of the mutant of a batch that follows an invader."""
    invader, (resident, persists) = (
        log_sizes(rare.marks[History.NORM], rare.marks[History.DOUBLINGS]),
        resident_sizes(rare),
    )
    # Dividing by a resident that persists only removes the noise that both share.
    fitness = growth_rate(rare, np.where(persists, invader - resident, invader))
    return {"invasion_fitness": fitness.value, "invasion_fitness_se": fitness.error}
