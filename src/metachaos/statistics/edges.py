"""The special sets that a run can lie on: some densities are exactly 0, or all patches are exactly equal.

A run never leaves such a set, even if the slightest departure from it would grow. So its regime and exponent are those
within the set, and the growth rate of a departure is measured by going on from the end.
"""

from itertools import compress

import numpy as np

from metachaos.model.state import State
from metachaos.statistics.growth_rate import Rate, followed_rate
from metachaos.statistics.perturbation import first_perturbation
from metachaos.statistics.statistic import (
    OF_THE_CYCLE,
    OF_THE_REGIME,
    Batch,
    Columns,
    Confined,
    Edge,
    End,
    Probe,
    Statistic,
)
from metachaos.statistics.tail import BLUR, lasting

_LEAST_GENERATIONS = 200  # in which a departure is followed
_SPECIAL_START = 8  # generations within which an exact 0 is the doing of the start, and not of rounding


class Edges(Statistic):
    """It has no column of its own, but `regime.py` judges by it, and `notes.py` tells of it."""

    place = 15
    decides = (*OF_THE_REGIME, *OF_THE_CYCLE)
    tallies = ("flushed",)  # set by the kernel, once exp has underflowed
    flags = ("still",)  # whether it has kept exactly one value

    @staticmethod
    def read_end(end: End) -> None:
        late = end.tail[-lasting(end.tail) :]
        for slot in range(end.course.slots):
            row = 0
            while row < len(late) and late[row, slot] == late[0, slot]:
                row += 1
            end.flags[slot]["still"] = row == len(late)

    def measure(self, batch: Batch) -> Columns:
        edge, state = batch.edge, batch.scenario.model.state
        missing = state.split(edge.absent | edge.fallen)
        names = np.full(len(edge.rate), "", object)
        for run in np.flatnonzero(~np.isnan(edge.rate)):
            names[run] = ", ".join(compress(state.named_variables, np.all(missing[:, :, run], axis=1)))
        return {
            "edge_rate": edge.rate,
            "edge_error": edge.error,
            "edge_repels": edge.repels,
            "edge_equal": edge.equal,
            "edge_variables": names,
            "edge_empty": np.all(missing, axis=(0, 1)),
            "rounded_away": rounded_away(batch),
        }


def edge_of(batch: Batch) -> Edge:
    """That of each run. Without the exponent, only a run that has fallen to 0 altogether is looked at."""
    state, followed = batch.scenario.model.state, batch.follows == "tangent"
    empty = batch.flags["still"] & (batch.state == 0) & (not batch.problem.system.has_steps)
    landed = (batch.state == 0).all(axis=0) & batch.problem.initial.any(axis=0) & (not state.signed)
    landed &= batch.finite & (not batch.problem.system.has_steps) & ~has_whole_animals(batch)
    empty &= followed & batch.state.any(axis=0)
    empty[state.mutant_slots] &= batch.state[state.mutant_slots].any(axis=0)  # invasion fitness is a column of its own
    fallen = (empty & (batch.problem.initial != 0) & (not state.signed)) | landed
    fallen[state.mutant_slots] = False
    absent, equal = np.zeros_like(fallen), np.zeros_like(landed)
    if followed:
        absent = empty & (batch.problem.initial == 0) & (batch.kept("tangent") == 0)
        equal = are_equal(state, batch.state) & batch.state.any(axis=0) & batch.finite
        if equal.any():  # no departure grows faster than the perturbation that had every direction
            equal &= followed_rate(batch).value > 0
    by_absence = _departure(batch, absent | fallen, Confined.ITS_SLOTS)
    by_difference = _departure(batch, equal & ~(absent | fallen), Confined.DIFFERENCES)
    equal = ~np.isnan(by_difference.value) & ~(by_absence.value > 0)
    rate = Rate(*np.where(equal, by_difference, by_absence))
    return Edge(absent, fallen, equal, *rate, repels=rate.is_positive)


def are_equal(state: State, densities: np.ndarray) -> np.ndarray:
    """Whether all of several patches are exactly so, in each of some states [slot, run]."""
    by_patch = state.split(densities)
    return (by_patch == by_patch[:, :1]).all(axis=(0, 1)) & (state.patches > 1)


def _departure(batch: Batch, slots: np.ndarray, confined: Confined) -> Rate:
    """The growth rate of a perturbation in some slots [slot, run], or NaN if it surely does not grow."""
    rates, runs = np.full((2, slots.shape[1]), np.nan), np.flatnonzero(slots.any(axis=0))
    if not runs.size:
        return Rate(*rates)
    generations = max(batch.scenario.generations, _LEAST_GENERATIONS)
    problem = batch.problem.of_runs(runs).starting(batch.state[:, runs])
    further = batch.resumed(problem, generations // 4, generations, Probe(first_perturbation(slots[:, runs]), confined))
    if confined == Confined.DIFFERENCES:
        stays = are_equal(batch.scenario.model.state, further.state)
    else:
        stays = ~(slots[:, runs] & (further.state != 0)).any(axis=0)
    rate = followed_rate(further)
    rates[:, runs] = np.where(stays & (rate.value + 2 * rate.error > BLUR), rate, np.nan)
    return Rate(*rates)


def has_whole_animals(batch: Batch) -> np.ndarray:
    """Whether a rounded variable began and ended in whole numbers, between which the map's slope means nothing."""
    state, rounded = batch.scenario.model.state, batch.problem.system.growth.equation.formulas.rounded_variables
    if not rounded:
        return np.zeros(len(batch.finite), bool)
    both = np.concatenate([state.split(batch.problem.initial), state.split(batch.state)], axis=1)
    whole = (abs(both - np.rint(both)) <= 1e-6 * np.minimum(abs(both), 1)).all(axis=1)
    fields = [field for field in state.fields_of(0) if state.variables[field] in rounded]
    return whole[fields].all(axis=0) & both[fields].any(axis=(0, 1))


def rounded_away(batch: Batch) -> np.ndarray:
    """Whether a density fell to exactly 0 for want of digits, although it would have recovered from any other.

    A model's own cut, such as max(N - h, 0), is a kink that erases the perturbation. A smooth model has none.
    """
    edge, tally = batch.edge, batch.tally
    everywhere = np.all(batch.state == 0, axis=0)
    erased = np.ones(len(everywhere), bool)
    if batch.follows == "tangent":
        erased_with_all = (tally["erasures"] > 0) & (tally["erased_at"] > tally["last present"])
        erased = np.where(everywhere, erased_with_all, ~(edge.fallen & (batch.kept("tangent") != 0)).any(axis=0))
    cut = erased & batch.problem.system.has_kinks & (tally["flushed"] == 0)
    special = everywhere & ~erased & (tally["last present"] < _SPECIAL_START)
    return edge.fallen.any(axis=0) & edge.repels & ~edge.equal & ~cut & ~special


def present_slots(batch: Batch) -> np.ndarray:
    """The slots [slot, run] that a run's exponent is about. What has died out by itself still counts."""
    state, edge = batch.scenario.model.state, batch.edge
    present = ~edge.absent & ~(edge.fallen & edge.repels & ~edge.equal & batch.state.any(axis=0))
    present[state.mutant_slots] &= batch.state[state.mutant_slots].any(axis=0)  # not one that has yet to arrive
    return present
