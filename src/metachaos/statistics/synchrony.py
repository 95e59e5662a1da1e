"""How much the patches fluctuate together."""

import numpy as np

from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import Batch, Census, Columns, Statistic, ordered_sum
from metachaos.statistics.totals import spread_of

_CONSTANT = 1e-13  # a patch whose relative spread is smaller does not vary
_PATCH_ROWS = ("patch first", "patch departures", "patch squares")


class Synchrony(Statistic):
    """The variance of the total over the squared sum of the patches' standard deviations (Loreau & de Mazancourt 2008).

    It is 1 if all patches move together, and 0 if their fluctuations cancel.
    """

    place = 50
    needs = ("Totals",)

    def further_columns(self, scenario: Scenario) -> list[str]:
        return ["synchrony"] if scenario.measure.synchrony else []

    def keeps(self, scenario: Scenario) -> dict[str, int]:
        if not scenario.measure.synchrony:
            return {}
        return dict.fromkeys(_PATCH_ROWS, scenario.model.patches)

    def accumulate(self, census: Census) -> None:
        if _PATCH_ROWS[0] not in census.keeps:
            return
        block, (first, departures, squares) = census.block, map(census.rows, _PATCH_ROWS)
        with block.only_if(census.t < census.first_measured + 1):
            for patch in block.count(0, census.state.patches):
                first[patch] = census.patch_total(patch)
        for patch in block.count(0, census.state.patches):
            departure = census.patch_total(patch) - first[patch]
            departures[patch] += departure
            squares[patch] += departure * departure

    def measure(self, batch: Batch) -> Columns:
        if not batch.scenario.measure.synchrony:
            return {}
        count, (first, departures, squares) = batch.scenario.generations, map(batch.kept, _PATCH_ROWS)
        by_patch = spread_of(departures, squares, count)
        varies = (by_patch > _CONSTANT * abs(first)).any(axis=0)
        ratio = spread_of(batch.tally["departures"], batch.tally["squares"], count) / ordered_sum(by_patch)
        return {"synchrony": np.where(varies & batch.finite, np.minimum(ratio * ratio, 1), np.nan)}
