"""Sections 1 and 4: what a short record of an intermittent population shows."""

from metachaos.claims import Measurements, Paper, claim

from .._guards import having, some
from .._records import flat_share

_RATIO = "mutant.growth.ratio"


@claim(
    "Sections 1 and 4",
    "A census of an intermittent population can miss the chaos, and suggest a stable equilibrium.",
    kind="supporting",
    uses=["records"],
    finding="In the model of Fig 1b, whose exponent is {exponent:+.4f}, {near_20:.0%} of the records of 20 generations "
    "look stable, and {near_50:.0%} of those of 50. In Fig 1c the shares are {middle_20:.0%} and {middle_50:.0%}, and "
    "in Fig 1d {far_20:.0%} and {far_50:.0%}.",
    holds="exponent > 0 and near_20 > 0 and near_50 > 0",
)
def short_records_mislead(paper: Paper) -> Measurements:
    """A long run of each of Figs 1b to 1d is cut into records. One looks stable if it stays within 5% of its mean."""
    records = having(paper.table("records"), _RATIO)
    ratios = sorted(set(records[_RATIO]))
    measured = {}
    for name, place in (("near", 0), ("middle", 1), ("far", 2)):
        own = some(records[records[_RATIO].isin(ratios[place : place + 1])], "the study has fewer than three ratios")
        measured |= {f"{name}_{length}": flat_share(own, length) for length in (20, 50)}
    return {**measured, "exponent": records.loc[records[_RATIO] == ratios[0], "lyapunov"].min()}
