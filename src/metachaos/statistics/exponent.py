"""The largest Lyapunov exponent: the growth rate of a small perturbation of the state."""

import math

import numpy as np

from metachaos.model.bound import total
from metachaos.model.draws import Purpose
from metachaos.model.state import RARE, State
from metachaos.statistics.growth_rate import growth_rate, log_sizes, resident_sizes
from metachaos.statistics.marks import History
from metachaos.statistics.statistic import Batch, Census, Columns, Statistic, ordered_sum, whole_doublings
from metachaos.tracer import random
from metachaos.tracer.arithmetic import where
from metachaos.tracer.portable import binary_exponent, power_of_two

_REVIVED = 2.0**-10  # the size at which a lost component of the perturbation is put back
_CRASH = 10.0  # a fall in the logarithm of a population
_LONG_RUN = 100  # generations


def first_perturbation(state: State, with_mutant: bool) -> np.ndarray:
    """A column of norm 1 that is off every axis and diagonal."""
    seed = random.keys(0, Purpose.TANGENT, np.zeros(1), state.slots) - 1.25
    if not with_mutant:
        seed[state.resident_slots.stop :] = 0
    return seed / ordered_sum(abs(seed))


class Exponent(Statistic):
    """Over the measured generations. On a cycle, `period.py` has the exact value."""

    place = 10
    columns = ("lyapunov", "lyapunov_se")
    tallies = ("doublings", "erasures", "erased_at")

    def follow(self, census: Census) -> None:
        """Scale the perturbation by a power of two to a norm in [1, 2), or restart it if it was erased."""
        if census.follows != "tangent":
            return
        block, tally, t, slots = census.block, census.tally, census.t, census.state.slots
        tangent, seed, row = census.rows("tangent"), census.rows("seed"), census.history
        norm = block.summed(slots, lambda slot: abs(tangent[slot]))
        alive, doublings = (norm > 1e-300) & (norm < 1e300), binary_exponent(norm)
        with block.only_if(census.is_marked):
            debt = census.least_debt
            row[History.NORM], row[History.DOUBLINGS] = where(alive, norm, 1.0), tally["doublings"] - debt
            row[History.RESIDENT_NORM], row[History.RESIDENT_DOUBLINGS] = total(census.sizes), -debt
        tally["doublings"] += where(alive, doublings, 0.0)
        for slot in block.count(0, slots):
            tangent[slot] *= power_of_two(-doublings)
        with block.only_if((~alive).anywhere()):
            for slot in block.count(0, slots):
                tangent[slot] = where(alive, tangent[slot], seed[slot])
            erased = norm <= 0.0
            tally["erasures"] += where(erased, 1.0, 0.0)
            tally["erased_at"] = where(erased, t.number(), tally["erased_at"])
        # Without dispersal nothing else would bring a lost component back. Generations 8, 16, 32 and so on do.
        with block.only_if((t & (t - 1)) < 1), block.only_if(t >= 8):
            for slot in block.count(0, slots):
                tangent[slot] = where(tangent[slot] == 0.0, _REVIVED * seed[slot], tangent[slot])

    def measure(self, batch: Batch) -> Columns:
        if batch.follows != "tangent":
            return {name: np.full(len(batch.finite), np.nan) for name in (*self.columns, "tangent_range")}
        columns = along_the_orbit(batch)
        dead = batch.extinct.all(axis=0) & batch.finite
        # A population in debt is scaled up, and its perturbation with it. So its exponent is measured at 0.
        if (lost := np.flatnonzero(dead & (batch.debt > 0).any(axis=0))).size:
            empty = batch.resumed(lost, np.zeros_like(batch.state[:, lost]), transient=1024, generations=4096)
            for name, values in along_the_orbit(empty).items():
                columns[name][lost] = values
        if (runs := np.flatnonzero(dead)).size:
            flat = runs[_flat_at_zero(batch, runs)]
            columns["lyapunov"][flat], columns["lyapunov_se"][flat] = -math.inf, 0
        return columns


def along_the_orbit(batch: Batch) -> Columns:
    """The growth rate of the vector that a batch follows: a perturbation, or an invader."""
    sizes = log_sizes(batch.marks[History.NORM], batch.marks[History.DOUBLINGS])
    # A mutant falls and rises with a resident that persists, and a perturbation with one that crashes. In the long run
    # that cancels, so dividing by the resident only removes noise.
    population, persists = resident_sizes(batch)
    crashes = (np.ptp(population, axis=0) > _CRASH) & (batch.scenario.generations >= _LONG_RUN)
    sizes = np.where(persists & (crashes | (batch.follows == "invader")), sizes - population, sizes)
    rate = growth_rate(batch, sizes)
    # An early erasure may be the start's, as on the hump of a map. Late ones that keep their pace are the attractor's.
    first, last = batch.marks[len(History)][[0, -1]]
    count, latest = batch.tally["erasures"], batch.tally["erased_at"]
    erased = batch.finite & (latest > np.maximum(first, last / 4)) & (last - latest < 8 * last / count)
    return {
        "lyapunov": np.where(erased, -math.inf, rate.value),
        "lyapunov_se": np.where(erased, 0, rate.error),
        "tangent_range": np.ptp(sizes, axis=0),
    }


def _flat_at_zero(batch: Batch, runs: np.ndarray) -> np.ndarray:
    """Whether the slope still falls as the densities vanish, and so tends to 0, as under an Allee effect."""
    state, advance = batch.scenario.model.state, batch.stepper(np.zeros_like(batch.debt))
    tangent = abs(first_perturbation(state, with_mutant=False)) * np.ones(len(runs))
    empty, rare = (advance(runs, np.ones(len(runs), int), size * tangent, tangent) for size in (0.0, RARE))
    at_zero = np.ldexp(ordered_sum(abs(empty.tangent)), whole_doublings(empty.doublings - rare.doublings))
    return 1.05 * at_zero <= ordered_sum(abs(rare.tangent))
