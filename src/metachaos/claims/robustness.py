"""The verdicts of all claims under other seeds."""

from collections.abc import Mapping
from typing import Any

import pyarrow as pa

#: The rows of a claims table, by paper and claim.
RowsByClaim = Mapping[tuple[str, str], Mapping[str, Any]]

_ROBUSTNESS_SCHEMA = pa.schema(
    [("paper", pa.string()), ("claim", pa.string()), ("seed", pa.int64()), ("verdict", pa.string())]
)


def robustness_table(own: RowsByClaim, by_seed: Mapping[int, RowsByClaim]) -> pa.Table:
    """A row for each claim of the build and each seed."""
    rows = [
        {"paper": paper, "claim": claim, "seed": seed, "verdict": trial[paper, claim]["verdict"]}
        for paper, claim in own
        for seed, trial in by_seed.items()
    ]
    return pa.Table.from_pylist(rows, _ROBUSTNESS_SCHEMA)


def summary_of(own: RowsByClaim, table: pa.Table) -> str:
    """How many verdicts agree with the build's own, and a line for each that does not."""
    others = [row for row in table.to_pylist() if row["verdict"] != own[row["paper"], row["claim"]]["verdict"]]
    lines = [f"Under the other seeds, {len(table) - len(others)} of {len(table)} verdicts are the same."]
    lines += [
        f"  {row['paper']}/{row['claim']}, seed {row['seed']}: {row['verdict'] or 'no verdict'}" for row in others
    ]
    return "\n".join(lines)
