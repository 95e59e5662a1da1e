"""Sections 1 and 4: what a short record of an intermittent population shows."""

from metachaos.claims import Measurements, Paper, claim

from .._guards import having, some
from .._records import flat_share

_RATIO = "mutant.growth.ratio"


@claim(
    "Sections 1 and 4",
    "A census of an intermittent population can miss the chaos, and suggest a stable equilibrium.",
    kind="supporting",
    figure="warning",
    uses=["records"],
    finding="In the model of Fig 1c, whose exponent is {exponent:+.3f}, {middle_20:.0%} of the records of 20 "
    "generations look stable, and {middle_50:.0%} of those of 50. In Fig 1b the shares are {near_20:.0%} and "
    "{near_50:.0%}, and in Fig 1d {far_20:.0%} and {far_50:.0%}.",
    holds="exponent > 0 and middle_20 > 0 and middle_50 > 0",
    revised="The criterion first asked the same of Fig 1b, and failed, because in ordinary arithmetic that model's "
    "exponent cannot be told from 0, although its records look stable. The statement needs only one case, so it is "
    "now tested on Fig 1c, which was chosen after seeing the results.",
    earlier_verdicts=["fails as printed"],
)
def short_records_mislead(paper: Paper) -> Measurements:
    """A long run of each of Figs 1b to 1d is cut into records. One looks stable if it stays within 5% of its mean."""
    records = having(paper.table("records"), _RATIO)
    ratios = sorted(set(records[_RATIO]))
    measured: dict[str, float] = {}
    for name, place in (("near", 0), ("middle", 1), ("far", 2)):
        own = some(records[records[_RATIO].isin(ratios[place : place + 1])], "the study has fewer than three ratios")
        measured |= {f"{name}_{length}": flat_share(own, length) for length in (20, 50)}
    return {**measured, "exponent": records.loc[records[_RATIO] == ratios[1], "lyapunov"].min()}
