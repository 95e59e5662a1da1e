"""The perturbation that is followed along a run: where it starts, and how it is kept in range and in its directions."""

import numpy as np

from metachaos.model.bound import total
from metachaos.model.draws import Purpose
from metachaos.statistics.marks import History
from metachaos.statistics.statistic import Census, Confined, ordered_sum
from metachaos.tracer import random
from metachaos.tracer.arithmetic import maximum, where
from metachaos.tracer.lanes import Lanes
from metachaos.tracer.portable import binary_exponent, power_of_two

_REVIVED = 2.0**-10  # times its share of the state: the size at which a lost component is put back


def first_perturbation(present: np.ndarray) -> np.ndarray:
    """Columns of norm 1, off every axis and diagonal, in the slots that are not 0. If all are 0, in all."""
    seed = random.keys(0, Purpose.TANGENT, np.zeros(1), len(present)) - 1.25
    if not present.all():
        seed = seed * ((present != 0) | ~present.any(axis=0))
    return seed / ordered_sum(abs(seed))


def follow_perturbation(census: Census) -> None:
    """Scale it by a power of two to a norm in [1, 2), or restart it if it was erased."""
    block, tally, t, slots = census.block, census.tally, census.t, census.state.slots
    tangent, seed = census.rows("tangent"), census.rows("seed")
    _confine(census)
    norm = block.summed(slots, lambda slot: abs(tangent[slot]))
    alive, doublings = (norm > 1e-300) & (norm < 1e300), binary_exponent(norm)
    with block.only_if(census.is_marked):
        _mark(census, where(alive, norm, 1.0))
    tally["doublings"] += where(alive, doublings, 0.0)
    for slot in block.count(0, slots):
        tangent[slot] *= power_of_two(-doublings)
    with block.only_if((~alive).anywhere()):
        for slot in block.count(0, slots):
            tangent[slot] = where(alive, tangent[slot], seed[slot])
        erased = norm <= 0.0
        tally["erasures"] += where(erased, 1.0, 0.0)
        tally["erased_at"] = where(erased, t.number(), tally["erased_at"])
    if census.confined == Confined.ANY:
        with block.only_if((t & (t - 1)) < 1), block.only_if(t >= 8), block.only_if(t < census.end):
            _revive(census)


def _confine(census: Census) -> None:
    block, state, tangent = census.block, census.state, census.rows("tangent")
    if census.confined == Confined.ITS_SLOTS:
        for slot in block.count(0, state.slots):
            tangent[slot] = where(census.rows("seed")[slot] == 0.0, 0.0, tangent[slot])
    elif census.confined != Confined.ANY:
        for field in range(state.fields):
            rows = tangent.after(state.slots_of(field).start)
            first = rows[0]
            for patch in block.count(0, state.patches):
                rows[patch] = first if census.confined == Confined.EQUAL_PATCHES else rows[patch] - first


def _mark(census: Census, norm: Lanes) -> None:
    row, debt, tangent, state = census.history, census.least_debt, census.rows("tangent"), census.rows("state")
    row[History.NORM], row[History.DOUBLINGS] = norm, census.tally["doublings"] - debt
    row[History.RESIDENT_NORM], row[History.RESIDENT_DOUBLINGS] = total(census.sizes), -debt
    largest = census.block.variable(0.0)
    for slot in census.block.count(0, census.state.slots):
        largest.value = maximum(largest.value, where(abs(state[slot]) > 1e-300, abs(tangent[slot] / state[slot]), 0.0))
    row[History.RELATIVE] = where(largest.value > 0.0, largest.value, norm)  # a signed state may pass through 0


def _revive(census: Census) -> None:
    """Without dispersal nothing else would bring a lost component back. Generations 8, 16, 32 and so on do."""
    block, slots, tangent, state = census.block, census.state.slots, census.rows("tangent"), census.rows("state")
    size = block.summed(slots, lambda slot: abs(state[slot]))
    for slot in block.count(0, slots):
        tangent[slot] = where((tangent[slot] == 0.0) & (size > 0.0), _REVIVED * (state[slot] / size), tangent[slot])
