"""The discussion: what parameters that are fitted to a self-controlled population say about it."""

from metachaos.claims import Measurements, Paper, claim

from .._guards import number
from .._records import fitted_shares, flat_share


@claim(
    "Section 4",
    "Estimated parameters can point to chaos in a population that controls itself and is stable, because its "
    "fecundity is almost that of an uncontrolled one.",
    kind="supporting",
    figure="warning",
    uses=["controlled", "fitted", "records"],
    finding="Without noise, {stable:.0%} of {runs:.0f} controlled populations are stable. Fitted to their first 50 "
    "generations, the uncontrolled law is chaotic for {early:.0%} of them, and its median r is {rate:.2f}, "
    "{shift:.1%} from the true one. With noise of {noise:.1%}, {noisy_stable:.0%} are stable and {noisy_early:.0%} "
    "of the fits are chaotic.",
    holds="misled > 0 and shift < 0.05",
    caveat="What a fit says depends on when the record was taken. Of the late records, {late_unidentified:.0%} "
    "cannot identify the parameters if there is no noise, and with noise of {noise:.1%}, {noisy_late:.0%} give a "
    "chaotic law. The opposite mistake is open too: {flat:.0%} of the records of 50 generations of Fig 2 look stable.",
)
def fitted_parameters_mislead(paper: Paper) -> Measurements:
    """The Ricker law without control is fitted to 50 generations of the resident of Fig 1 under the rule of Fig 1.

    An early record begins at a random start, and a late one 4,950 generations on. A population is stable if its
    exponent over all 5,000 is negative. `misled` is the share that are stable and whose early fit is chaotic, without
    noise. A record looks stable if it stays within 5% of its mean.
    """
    shares = fitted_shares(paper.table("fitted"))
    shift = abs(shares["rate"] / number(paper["controlled"], "growth.r") - 1)
    return {**shares, "shift": shift, "flat": flat_share(paper.table("records"), 50)}
