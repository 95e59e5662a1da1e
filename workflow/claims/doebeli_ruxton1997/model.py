"""Section 2: local growth, the dispersal kernel, and pulses on a single population."""

import math

import numpy as np

from metachaos import Scenario
from metachaos.analysis import dispersal_matrix, find_cycle
from metachaos.claims import Measurements, NothingToMeasure, Paper, claim

from .._guards import number
from .runs import ISOLATED, periodic
from .shares import shares, success_by


def _slopes(scenario: Scenario) -> tuple[float, float]:
    """The measured slope at the equilibrium, and eq 2."""
    growth, a, b = (number(scenario, f"growth.{name}") for name in ("lambda", "a", "b"))
    if growth <= 1 or min(a, b) <= 0:
        raise NothingToMeasure("the local map has no positive equilibrium")
    equilibrium = find_cycle(scenario.replace(ISOLATED), np.float64(growth - 1) ** (1 / b) / a)
    return equilibrium.multipliers[0].real, 1 - b * (growth - 1) / growth


@claim(
    "Eq 2",
    "The slope of the local map at its equilibrium is 1 − b (λ − 1)/λ.",
    kind="identity",
    uses=["fig1a", "fig3a"],
    finding="The slope is {first:.4f} with the parameters of Fig 1 and {third:.4f} with those of Fig 3. "
    "Eq 2 gives {first_printed:.4f} and {third_printed:.4f}.",
    holds="abs(first - first_printed) < 1e-8 and abs(third - third_printed) < 1e-8",
)
def equilibrium_slope(paper: Paper) -> Measurements:
    """One isolated patch of Fig 1 and of Fig 3, differentiated automatically at its equilibrium."""
    first, first_printed = _slopes(paper["fig1a"])
    third, third_printed = _slopes(paper["fig3a"])
    return {"first": first, "first_printed": first_printed, "third": third, "third_printed": third_printed}


@claim(
    "Section 2.1",
    "The dispersal kernel of eq 4 has variance 1/√(2D).",
    kind="misprint",
    uses=["fig1a"],
    finding="The variance of the distance moved is {variance:.3f} and its standard deviation {deviation:.3f}. "
    "The printed expression gives {printed:.3f}, and 1/(2D) gives {corrected:.3f}. Eq 4 and the simulations do not "
    "depend on this expression.",
    holds="abs(variance / printed - 1) < 0.05",
)
def kernel_variance(paper: Paper) -> Measurements:
    """The second moment of the distances that offspring of the central patch of Fig 1 move."""
    matrix, D = dispersal_matrix(paper["fig1a"]), paper["fig1a"]["dispersal.D"]
    centre = len(matrix) // 2
    variance = np.average((np.arange(len(matrix)) - centre) ** 2, weights=matrix[:, centre])
    return {"variance": variance, "deviation": variance**0.5, "printed": (2 * D) ** -0.5, "corrected": 1 / (2 * D)}


@claim(
    "Section 2.1",
    "At large D the fractions of eq 4 can add up to more than 1, and dividing by the central patch's sum cures this.",
    kind="identity",
    uses=["fig1a"],
    finding="The fractions add up to {at_1:.4f}, {at_2:.3f} and {at_5:.3f} at D = 1, 2 and 5. "
    "After the division, the largest sum for any patch is {normalised:.6f}.",
    holds="at_5 > 1.001 and normalised < 1 + 1e-9",
)
def kernel_normalisation(paper: Paper) -> Measurements:
    """Eq 4 summed over the chain of Fig 1, and the column sums of the matrix that the simulations use."""
    fig1a, ranges = paper["fig1a"], (1, 2, 5)
    distances = np.arange(fig1a["patches"]) - fig1a["patches"] // 2
    at_1, at_2, at_5 = (math.sqrt(D / math.pi) * np.exp(-D * distances**2).sum() for D in ranges)
    matrices = [dispersal_matrix(fig1a.replace({"dispersal.D": D})) for D in (fig1a["dispersal.D"], *ranges)]
    return {"at_1": at_1, "at_2": at_2, "at_5": at_5, "normalised": np.sum(matrices, axis=1).max()}


@claim(
    "Section 2.1",
    "Only half of the individuals that leave an end patch reach another patch.",
    kind="identity",
    uses=["fig1a"],
    finding="Of the offspring of an end patch {staying:.1%} stay. Of those that leave, {arriving:.1%} reach a patch.",
    holds="abs(arriving - 0.5) < 0.01",
)
def edge_loss(paper: Paper) -> Measurements:
    """The first column of the dispersal matrix of Fig 1."""
    staying, *elsewhere = dispersal_matrix(paper["fig1a"])[:, 0]
    return {"staying": staying, "arriving": sum(elsewhere) / (1 - staying)}


@claim(
    "Section 2.2",
    "Pulses that are neither too weak nor too rare typically make a single population periodic under the local map of "
    "eq 1, as Güémez and Matías (1993) found for the logistic and Ricker maps.",
    kind="quotation",
    figure="one_patch",
    uses=["pulses_on_one_patch"],
    finding="If γ may be chosen to suit the map, the method works for {some_hits:.0f} of {some_runs:.0f} pairs of map "
    "and period. But the sentence asks only that |γ| be large enough, and most such values do not work. Over "
    "{maps:.0f} chaotic versions of eq 1, at the most favourable period, {best:.0%} of the values with |γ| above 0.1 "
    "give a cycle, and {strong:.0%} of those above 0.5. The share is {mild:.0%} for the two maps with the lowest b, "
    "and {own:.0%} for those of Figs 1 and 3. The results for the chain of patches do not rest on this statement.",
    holds="best > 0.5",
    conditionally=(
        "some > 0.5",
        "If γ is chosen to suit the map. Of values that are merely large enough, {best:.0%} work.",
    ),
    revised="At first only the maps of Figs 1 and 3 were tried, and a single cycle was enough for “holds with "
    "conditions”, which was the verdict. Milder chaos is now included, and most pulse sizes must work. That gave "
    "“fails as printed”. A share of cases that we chose is no verdict, so the claim now says where the statement is "
    "true.",
    earlier_verdicts=["holds with conditions", "fails as printed"],
    earlier_statement="Pulses that are neither too weak nor too rare typically make a single population of this model "
    "periodic, often with their own period.",
    in_errata=True,
)
def single_map_pulse(paper: Paper) -> Measurements:
    """One isolated patch of Fig 1 and of Fig 3, with b lowered from the paper's value in steps of 0.5, wherever it is
    chaotic without control. The pulses have periods 1 to 5 and 0.1 < |γ| ≤ 0.95 in steps of 0.02. Each share is that
    of its most favourable period."""
    runs = paper.table("pulses_on_one_patch")
    runs = runs[runs["control.gamma"].abs() > 0.1]
    some = periodic(runs).groupby([runs["panel"], runs["growth.b"], runs["control.period"]]).any()
    subsets = {
        "best": runs,
        "strong": runs[runs["control.gamma"].abs() > 0.5],
        "mild": runs[runs["growth.b"] == runs.groupby("panel")["growth.b"].transform("min")],
        "own": runs[runs["own_b"]],
    }
    best = {name: success_by(subset, "control.period")["value"].max() for name, subset in subsets.items()}
    return {**shares(some=some), **best, "maps": runs.groupby(["panel", "growth.b"]).ngroups}
