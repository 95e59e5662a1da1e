"""When a run stopped having finite densities, and why."""

import numpy as np

from metachaos.statistics.statistic import Batch, Columns, Found, Statistic


class Divergence(Statistic):
    """The first generation whose total is not finite."""

    columns = ("diverged_at",)
    tallies = (  # set by the kernel
        "negative",  # once some offspring have been negative
        "lost",  # the first sum of the variables that was not finite
    )

    def measure(self, batch: Batch) -> Columns:
        return {
            "finite": batch.finite,
            "diverged_at": np.ma.masked_array(batch.found[Found.DIVERGED_AT].astype(np.int64), batch.finite),
            "overflowed": batch.found[Found.OVERFLOWED] > 0,
            "negative": batch.tally["negative"] > 0,
        }
