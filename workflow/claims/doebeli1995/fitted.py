"""The discussion: whether fitted parameters tell a controlled population from an uncontrolled one."""

from metachaos.claims import Measurements, Paper, claim

from .._guards import number
from .._records import fitted_shares


@claim(
    "Section 5",
    "The parameters measured for a population that controls itself by dispersal differ little from those of an "
    "uncontrolled one, so the two are put in the same class although their dynamics differ.",
    kind="supporting",
    figure="warning",
    uses=["controlled", "fitted"],
    finding="Without noise, {stable:.0%} of {runs:.0f} controlled populations are stable. Fitted to their first 50 "
    "generations, the uncontrolled law is chaotic for {early:.0%} of them, and its median r is {rate:.2f}, "
    "{shift:.1%} from the true one. With noise of {noise:.1%}, {noisy_stable:.0%} are stable, and the law is chaotic "
    "for {noisy_early:.0%} of the early records and {noisy_late:.0%} of the late ones.",
    holds="min(misled, late, noisy_early, noisy_late) >= 0.95 and shift < 0.05",
    conditionally=(
        "misled > 0.5 and shift < 0.05",
        "If the record includes the fluctuations before the control takes hold. Of the late records without noise, "
        "{late_unidentified:.0%} cannot identify the parameters, and {late:.0%} give a chaotic law.",
    ),
    caveat="We test the control by emigration of Fig 1, in one patch, and not the control of two rates of Fig 5.",
)
def classified_alike(paper: Paper) -> Measurements:
    """The Ricker law without control is fitted to 50 generations of the population of Fig 1.

    An early record begins at a random start, and a late one 4,950 generations on. A population is stable if its
    exponent over all 5,000 is negative. `misled` is the share that are stable and whose early fit is chaotic, without
    noise. The sentence has no hedge, so it must be true of early and late records, with and without a little noise.
    """
    shares = fitted_shares(paper.table("fitted"))
    return {**shares, "shift": abs(shares["rate"] / number(paper["controlled"], "growth.r") - 1)}
