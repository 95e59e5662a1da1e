"""Who has died out, and where."""

import numpy as np

from metachaos.reading.fields import patch_ranges
from metachaos.statistics.statistic import Batch, Columns, Statistic
from metachaos.statistics.tail import rising, true_sum
from metachaos.tracer.jit import jit


@jit
def extinct(tail: np.ndarray, slot: int, debt: int, threshold: float) -> bool:
    """Whether a density stays at or below the threshold for the last third of the tail, and is not recovering."""
    late = tail[len(tail) - max(len(tail) // 3, min(len(tail), 2)) :]
    for row in range(len(late)):
        if not true_sum(late, row, slot, slot + 1, debt, 0.0) <= threshold:
            return False
    return not rising(late, slot, slot + 1, debt)


class Extinction(Statistic):
    """By patch and by phenotype. A mutant that has not arrived is not extinct."""

    columns = ("extinct_patches", "underflowed", "resident_extinct", "resident_extinct_in")
    mutant_columns = ("mutant_extinct", "mutant_extinct_in")
    tallies = ("underflowed",)  # set by the kernel, once a phenotype has been rarer than a float can hold

    def measure(self, batch: Batch) -> Columns:
        state, arrival = batch.scenario.model.state, batch.setup.arrival
        gone = state.split(batch.extinct).copy()
        columns = {
            "extinct_patches": gone.all(axis=0).sum(axis=0),
            "underflowed": batch.tally["underflowed"] > 0,
            "emptied": ~batch.state.any(axis=0) & batch.setup.initial.any(axis=0),
        }
        if arrival:
            gone[1] &= batch.scenario.end > arrival.generation
        for name, patches in zip(state.names, gone, strict=True):
            listed = np.full(patches.shape[1], "", object)
            for run in np.flatnonzero(patches.any(axis=0)):
                listed[run] = patch_ranges(np.flatnonzero(patches[:, run]))
            columns |= {f"{name}_extinct": patches.all(axis=0), f"{name}_extinct_in": listed}
        return columns
