"""The mean of each variable."""

import numpy as np

from metachaos.scenario.scenario import Scenario
from metachaos.statistics.statistic import Batch, Census, Columns, Statistic


class Means(Statistic):
    """Each variable is summed over the patches, and averaged over the measured generations."""

    place = 40

    def further_columns(self, scenario: Scenario) -> list[str]:
        return [f"mean_{name}" for name in scenario.model.state.named_variables]

    def keeps(self, scenario: Scenario) -> dict[str, int]:
        return {"variable sums": len(scenario.model.state.named_variables)}

    def accumulate(self, census: Census) -> None:
        sums = census.rows("variable sums")
        for k in range(len(census.state.named_variables)):
            sums[k] += census.sizes[k]

    def measure(self, batch: Batch) -> Columns:
        means = np.where(batch.finite, batch.kept("variable sums") / batch.scenario.generations, np.nan)
        return dict(zip(self.further_columns(batch.scenario), means, strict=True))
