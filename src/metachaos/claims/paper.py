"""What a claim is given to measure."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import TYPE_CHECKING

from metachaos.errors import quoted, suggest
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd


class NothingToMeasure(Exception):
    """Raise this in a claim, with the reason, if an edit has taken away what it measures. It then has no verdict.

    Example:
        >>> print(NothingToMeasure("no run is chaotic"))
        no run is chaotic
    """


class Paper:
    """The scenarios and tables that a claim `uses`, by their names without the paper's. The workflow makes it.

    Attributes:
        name: The paper's name in the config, such as `may1976`.
        seed: The `seed` of its entry under `papers`, for draws that no scenario has a seed for.

    Example:
        >>> from metachaos import Scenario, summarise
        >>> model = {"growth": {"law": "logistic", "r": 3.2}}
        >>> cycle = Scenario.from_dict({"model": model, "initial": 0.3, "generations": 500})
        >>> paper = Paper("may1976", 0, ["cycle"], {"cycle": cycle}, lambda name: summarise(cycle))
        >>> paper["cycle"]["growth.r"], paper.table("cycle")["period"].tolist()
        (3.2, [2])
    """

    def __init__(
        self,
        name: str,
        seed: int,
        uses: Collection[str],
        scenarios: Mapping[str, Scenario],
        read: Callable[[str], pd.DataFrame],
    ) -> None:
        self.name, self.seed = name, seed
        self._uses, self._scenarios, self._read = uses, scenarios, read

    def __getitem__(self, name: str) -> Scenario:
        """A scenario."""
        self._require_used(name)
        if name not in self._scenarios:
            raise LookupError(f"{quoted(name)} is not a scenario; read it with paper.table({quoted(name)})")
        return self._scenarios[name]

    def table(self, name: str) -> pd.DataFrame:
        """A copy of a stored table: the summary of a scenario, or the table of a study or of some `evidence`."""
        self._require_used(name)
        return self._read(name)

    def _require_used(self, name: str) -> None:
        if name not in self._uses:
            fix = f"add it there, or else {suggest(name, self._uses)}" if self._uses else "add it there"
            raise LookupError(f"{quoted(name)} is not listed under `uses`; {fix}")
