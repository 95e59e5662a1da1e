"""Who has died out, and where."""

import sys
from collections.abc import Mapping

import numpy as np

from metachaos.model.state import PHENOTYPES
from metachaos.reading.fields import patch_ranges
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import Batch, Census, Columns, Statistic
from metachaos.statistics.tail import rising, true_sum
from metachaos.tracer.arithmetic import where
from metachaos.tracer.jit import jit


@jit
def extinct(tail: np.ndarray, slot: int, debt: int, threshold: float) -> bool:
    """Whether a density stays at or below the threshold for the last third of the tail, and is not recovering."""
    late = tail[len(tail) - max(len(tail) // 3, min(len(tail), 2)) :]
    for row in range(len(late)):
        if not true_sum(late, row, slot, slot + 1, debt, 0.0) <= threshold:
            return False
    return not rising(late, slot, slot + 1, debt)


def absorbed(tally: Mapping[str, np.ndarray], state: np.ndarray, end: int) -> np.ndarray:
    """Whether a run was gone by its last measured generation, is exactly 0, and has never come back from there.

    Such a run is extinct however late it died, as whole animals do at once.
    """
    return ~state.any(axis=0) & (tally["last present"] < end - 1) & (tally["came back"] == 0)


class Extinction(Statistic):
    """By patch and by phenotype, and when. A mutant that has not arrived is not extinct."""

    # `regime.py` keeps `extinction_time` for the runs that are extinct.
    columns = ("extinction_time", "extinct_patches", "underflowed", "resident_extinct", "resident_extinct_in")
    tallies = (
        *("threshold", "last present", "came back"),
        "underflowed",  # set by the kernel, once a phenotype has been rarer than a float can hold
    )

    def further_columns(self, scenario: Scenario) -> tuple[str, ...]:
        return ("mutant_extinct", "mutant_extinct_in") if scenario.model.mutant else ()

    def start(self, scenario: Scenario) -> dict[str, float]:
        return {"threshold": max(scenario.measure.extinct_below, sys.float_info.min), "last present": -1.0}

    def follow(self, census: Census) -> None:
        if census.state.signed:
            return
        tally, t = census.tally, census.t.number()
        present = census.total >= tally["threshold"]
        if census.state.named_variables and census.is_unsteady:  # elsewhere an empty state either stays so or never is
            tally["came back"] = where(present & (tally["last present"] < t - 1.0), 1.0, tally["came back"])
        tally["last present"] = where(present, t, tally["last present"])

    def measure(self, batch: Batch) -> Columns:
        state, arrival = batch.scenario.model.state, batch.setup.arrival
        by_variable = batch.extinct.reshape(state.phenotypes, -1, state.patches, len(batch.finite))
        gone = np.logical_and.reduce(by_variable, axis=1)
        columns = {
            "absent_from": batch.tally["last present"].astype(np.int64) + 1,
            "extinct_patches": gone.all(axis=0).sum(axis=0),
            "underflowed": batch.tally["underflowed"] > 0,
            "emptied": ~batch.state.any(axis=0) & batch.setup.initial.any(axis=0),
        }
        if arrival:
            gone[1] &= batch.scenario.end > arrival.generation
        for name, patches in zip(PHENOTYPES, gone, strict=False):
            listed = np.full(patches.shape[1], "", object)
            for run in np.flatnonzero(patches.any(axis=0)):
                listed[run] = patch_ranges(np.flatnonzero(patches[:, run]))
            columns |= {f"{name}_extinct": patches.all(axis=0), f"{name}_extinct_in": listed}
        return columns
