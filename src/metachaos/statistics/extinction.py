"""Who has died out, and where."""

import sys

import numpy as np

from metachaos.model.state import MUTANT, PHENOTYPES
from metachaos.reading.fields import patch_ranges
from metachaos.scenario.problem import Problem
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import Batch, Census, Columns, End, Statistic
from metachaos.statistics.tail import rising, true_sum
from metachaos.tracer.arithmetic import where
from metachaos.tracer.jit import jit


def extinct_slots(batch: Batch) -> np.ndarray:
    """Whether each slot has died out, as [slot, run].

    All have if the run was gone by its last measured generation, is exactly 0, and has never come back from there.
    Such a run is extinct however late it died, as whole animals do at once.
    """
    if batch.problem.system.state.signed:
        return batch.flags["extinct"]
    gone = (batch.tally["last present"] < batch.end - 1) & (batch.tally["came back"] == 0)
    return batch.flags["extinct"] | (gone & ~batch.state.any(axis=0) & batch.finite)


@jit
def _stays_low(tail: np.ndarray, slot: int, debt: int, threshold: float) -> bool:
    """Whether a density stays at or below the threshold for the last third of the tail, and is not recovering."""
    late = tail[len(tail) - max(len(tail) // 3, min(len(tail), 2)) :]
    for row in range(len(late)):
        if not true_sum(late, row, slot, slot + 1, debt, 0.0) <= threshold:
            return False
    return not rising(late, slot, slot + 1, debt)


class Extinction(Statistic):
    """By patch and by phenotype, and when. A mutant that has not arrived is not extinct."""

    place = 70
    # `regime.py` keeps `extinction_time` for the runs that are extinct.
    columns = ("extinction_time", "extinct_patches", "underflowed", "resident_extinct", "resident_extinct_in")
    tallies = (
        *("threshold", "last present", "came back"),
        "underflowed",  # set by the kernel, once a phenotype has been rarer than a float can hold
    )
    findings = ("extinct_below",)  # negative if nothing can be extinct
    flags = ("extinct",)

    def further_columns(self, scenario: Scenario) -> tuple[str, ...]:
        return ("mutant_extinct", "mutant_extinct_in") if scenario.model.mutant else ()

    def start(self, scenario: Scenario, problem: Problem) -> dict[str, float | np.ndarray]:
        below = scenario.measure.extinct_below
        return {
            "threshold": max(below, sys.float_info.min),
            "last present": -1.0,
            "extinct_below": -1.0 if problem.system.state.signed else below,
        }

    def follow(self, census: Census) -> None:
        if census.state.signed:
            return
        tally, t = census.tally, census.t.number()
        present = census.total >= tally["threshold"]
        if census.can_revive:
            tally["came back"] = where(present & (tally["last present"] < t - 1.0), 1.0, tally["came back"])
        tally["last present"] = where(present, t, tally["last present"])

    @staticmethod
    def read_end(end: End) -> None:
        for slot in range(end.course.slots):
            debt = end.course.slots + slot // end.course.patches
            end.flags[slot]["extinct"] = _stays_low(end.tail, slot, debt, end.found["extinct_below"])

    def measure(self, batch: Batch) -> Columns:
        state, arrival = batch.scenario.model.state, batch.problem.arrival
        by_variable = batch.extinct.reshape(state.phenotypes, -1, state.patches, len(batch.finite))
        gone = np.logical_and.reduce(by_variable, axis=1)
        columns = {
            "absent_from": batch.tally["last present"].astype(np.int64) + 1,
            "extinct_patches": gone.all(axis=0).sum(axis=0),
            "underflowed": batch.tally["underflowed"] > 0,
            "emptied": ~batch.state.any(axis=0) & batch.problem.initial.any(axis=0),
        }
        if arrival:
            gone[MUTANT] &= batch.scenario.end > arrival.generation
        for name, patches in zip(PHENOTYPES, gone, strict=False):
            listed = np.full(patches.shape[1], "", object)
            for run in np.flatnonzero(patches.any(axis=0)):
                listed[run] = patch_ranges(np.flatnonzero(patches[:, run]))
            columns |= {f"{name}_extinct": patches.all(axis=0), f"{name}_extinct_in": listed}
        return columns
