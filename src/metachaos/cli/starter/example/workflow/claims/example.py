"""An example to replace. A file here is named after its entry under `papers` in the config."""

from metachaos.claims import NothingToMeasure, Paper, claim


@claim(
    "Fig 1",
    "The equilibrium gives way to a cycle at r = 2.",
    uses=["sweep"],  # the scenario example_sweep
    figure="fig1",
    finding="The first run on a cycle has r = {first_cycle:.3f}.",
    holds="abs(first_cycle - 2) < 0.02",
)
def first_cycle(paper: Paper) -> dict[str, float]:
    """The least r of the sweep whose run ends on a cycle."""
    runs = paper.table("sweep")
    cycling = runs.loc[runs["regime"] == "cycle", "growth.r"]
    if cycling.empty:
        raise NothingToMeasure("no run ends on a cycle")
    return {"first_cycle": cycling.min()}
