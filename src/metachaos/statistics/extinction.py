"""Who has died out, and where."""

import sys

import numpy as np

from metachaos.model.state import MUTANT, PHENOTYPES
from metachaos.reading.fields import patch_ranges
from metachaos.scenario.problem import Problem
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.edges import rounded_away
from metachaos.statistics.marks import History
from metachaos.statistics.statistic import OF_THE_CYCLE, OF_THE_REGIME, Batch, Census, Columns, End, Statistic
from metachaos.statistics.tail import lasting, rising, true_sum
from metachaos.tracer.arithmetic import where
from metachaos.tracer.jit import jit

_STEADILY = 0.75  # the share of generations in which a density must rise under noise, to count as recovering


def extinct_slots(batch: Batch) -> np.ndarray:
    """Whether each slot has died out, as [slot, run]."""
    all_slots = np.ones(len(batch.state), bool)
    return (batch.flags["low"] & ~batch.flags["recovering"] & ~_has_grown(batch)) | _vanished(batch, all_slots)


def _is_extinct(batch: Batch, counted: np.ndarray) -> np.ndarray:
    """Whether the total has died out. It depends on the `counted` slots."""
    lastingly_low = (batch.found["total_is_low"] > 0) & ~batch.flags["recovering"][counted].any(axis=0)
    return (lastingly_low & ~_has_grown(batch)) | _vanished(batch, counted)


def _vanished(batch: Batch, slots: np.ndarray) -> np.ndarray:
    """Whether the total was gone by the last measured generation, had never come back, and some slots are exactly 0.

    Such a run is extinct however late it died, as whole animals do at once.
    """
    gone = (batch.tally["last present"] < batch.end - 1) & (batch.tally["came back"] == 0)
    return gone & ~batch.state[slots].any(axis=0) & batch.finite & (not batch.problem.system.state.signed)


def _has_grown(batch: Batch) -> np.ndarray:
    """Whether a noisy run that started rare has ended higher, however unsteadily it rose."""
    problem, runs = batch.problem, np.flatnonzero(batch.problem.noisy & batch.flags["low"].any(axis=0))
    grown = np.zeros(len(batch.finite), bool)
    if runs.size:
        first = abs(problem.system.of_runs(runs).totals(problem.initial[:, runs]))
        rare = (first > 0) & (first <= batch.scenario.measure.extinct_below)
        grown[runs] = rare & (batch.marks[History.TOTAL][-1, runs] > first) & (batch.found["total_is_low"][runs] > 0)
    return grown


@jit
def _stays_low(late: np.ndarray, slot: int, debt: int, threshold: float) -> bool:
    row = 0
    while row < len(late) and true_sum(late, row, slot, slot + 1, debt, 0.0) <= threshold:
        row += 1
    return row == len(late)


@jit
def _rises_steadily(late: np.ndarray, slot: int, debt: int) -> bool:
    rises = 0
    for row in range(1, len(late)):
        rises += abs(late[row, slot]) > true_sum(late, row - 1, slot, slot + 1, debt, late[row, debt])
    return rises >= _STEADILY * (len(late) - 1)


class Extinction(Statistic):
    """By patch and by phenotype, and when. A mutant that has not arrived is not extinct."""

    place = 70
    decides = (*OF_THE_REGIME, *OF_THE_CYCLE)
    needs = ("Exponent",)
    # `regime.py` keeps `extinction_time` for the runs that are extinct.
    columns = ("extinction_time", "extinct_patches", "underflowed", "resident_extinct", "resident_extinct_in")
    tallies = (
        *("threshold", "last present", "came back"),
        "underflowed",  # set by the kernel, once a phenotype has been rarer than a float can hold
    )
    findings = (
        "extinct_below",  # negative if nothing can be extinct
        "noisy",
        "total_is_low",
    )
    flags = ("low", "recovering")

    def further_columns(self, scenario: Scenario) -> tuple[str, ...]:
        return ("mutant_extinct", "mutant_extinct_in") if scenario.model.mutant else ()

    def start(self, scenario: Scenario, problem: Problem) -> dict[str, float | np.ndarray]:
        below = scenario.measure.extinct_below
        return {
            "threshold": max(below, sys.float_info.min),
            "last present": -1.0,
            "extinct_below": -1.0 if problem.system.state.signed else below,
            "noisy": problem.noisy,
        }

    def follow(self, census: Census) -> None:
        if census.state.signed:
            return
        tally, t = census.tally, census.t.number()
        present = abs(census.total) >= tally["threshold"]
        if census.can_revive:
            tally["came back"] = where(present & (tally["last present"] < t - 1.0), 1.0, tally["came back"])
        tally["last present"] = where(present, t, tally["last present"])

    @staticmethod
    def read_end(end: End) -> None:
        course, found, late = end.course, end.found, end.tail[-lasting(end.tail) :]
        t = course.end
        while t > course.end - len(late) and abs(end.totals[t & (len(end.totals) - 1)]) <= found["extinct_below"]:
            t -= 1
        found["total_is_low"] = t == course.end - len(late)
        for slot in range(course.slots):
            debt = course.slots + slot // course.patches
            low = end.flags[slot]["low"] = _stays_low(late, slot, debt, found["extinct_below"])
            if low and rising(late, slot, slot + 1, debt):
                end.flags[slot]["recovering"] = not found["noisy"] or _rises_steadily(late, slot, debt)

    def measure(self, batch: Batch) -> Columns:
        state, arrival = batch.scenario.model.state, batch.problem.arrival
        counted = np.isin(state.variables, list(batch.problem.system.growth.equation.formulas.variables_of_total))
        lost = rounded_away(batch)
        extinct = _is_extinct(batch, state.spread(np.tile(counted, state.phenotypes))) & ~lost
        dead = (batch.extinct & ~(lost & batch.edge.fallen)) | extinct
        gone = dead.reshape(state.phenotypes, -1, state.patches, len(lost))[:, counted].all(axis=1)
        columns = {
            "extinct": extinct,
            "absent_from": batch.tally["last present"].astype(np.int64) + 1,
            "extinct_patches": gone.all(axis=0).sum(axis=0),
            "underflowed": batch.tally["underflowed"] > 0,
        }
        if arrival:
            gone[MUTANT] &= batch.scenario.end > arrival.generation
        for name, patches in zip(PHENOTYPES, gone, strict=False):
            listed = np.full(patches.shape[1], "", object)
            for run in np.flatnonzero(patches.any(axis=0)):
                listed[run] = patch_ranges(np.flatnonzero(patches[:, run]))
            columns |= {f"{name}_extinct": patches.all(axis=0), f"{name}_extinct_in": listed}
        return columns
