"""Section 3 and Fig 1: selection in the Ricker model, and the invasion of a self-controlled mutant."""

import numpy as np
import pandas as pd

from metachaos import Scenario, summarise
from metachaos.analysis import control_band, share
from metachaos.claims import Measurements, NothingToMeasure, Paper, claim, evidence

from .._guards import number, with_mutant
from .runs import (
    CAPTURING,
    R,
    captures,
    free_exponent,
    published_and_by_rate,
    published_and_working,
    resident,
    trials,
    wide_search,
    works,
)

_MULTIPLIER = "mutant.control.multiplier"

#: The settings under which invasion fitness is measured.
RARE: dict[str, object] = {"replicates": 1, "transient": 1000, "generations": 1_000_000, "store": {}}


@evidence(uses=["fig1"], changes={"fig1": RARE | {"generations": 10_000, "mutant.control": None, "cases": {}, R: 1.5}})
def contests(paper: Paper) -> pd.DataFrame:
    """200 random pairs without control. `advantage` is the mutant's equilibrium over the resident's, minus 1."""
    scenario, random = paper["fig1"], np.random.default_rng(paper["fig1"].seed)
    r, mutant_r = 1.5 + 2.3 * random.random((2, 200))
    advantage = (0.01 + 0.19 * random.random(200)) * np.resize([1, -1], 200)
    mutant_q = number(scenario, "growth.q") * mutant_r / (r * (1 + advantage))
    pairs = scenario.replace(cases={R: r, "mutant.growth.r": mutant_r, "mutant.growth.q": mutant_q})
    if pairs.runs != len(advantage):
        raise NothingToMeasure("a sweep gives each pair more than one run")
    return summarise(pairs).assign(advantage=advantage)


@evidence(uses=["fig1", "resident_by_rate"], changes={"fig1": CAPTURING})
def invasions(paper: Paper) -> pd.DataFrame:
    """Whether the invasion of Fig 1 stabilises the total, at its own and each chaotic r."""
    return published_and_by_rate(paper, paper["fig1"], 10_000)


@evidence(uses=["fig1", "resident_by_wide_rate"], changes={"fig1": CAPTURING | {_MULTIPLIER: 0}})
def invasion_search(paper: Paper) -> pd.DataFrame:
    """Whether the invasion of Fig 1 stabilises the total, across r and the multiplier."""
    return wide_search(paper, paper["fig1"], "mutant.control", {})


def rare_mutant(scenario: Scenario, runs: pd.DataFrame) -> dict[str, float]:
    """The invasion `fitness` of a panel's mutant (eq 7) in the first of some runs, with its standard `error`.

    Its `deficit` is the fraction by which its equilibrium falls short of the resident's.
    """
    deficit = 1 - control_band(scenario, mutant=True).equilibrium / control_band(scenario).equilibrium
    run = runs.iloc[0]
    return {"fitness": run["invasion_fitness"], "error": run["invasion_fitness_se"], "deficit": deficit}


@claim(
    "Fig 1",
    "Fig 1 comes from a control whose multiplier (eq 4) has the modulus 0.5.",
    kind="example",
    figure="bound",
    uses=["fig1"],
    finding="The caption does not give the sign, which is needed to redraw the figure. With a multiplier of "
    "+{modulus:g} the total is stabilised from {positive:.0%} of {starts:.0f} starts, and with −{modulus:g} from "
    "{negative:.0%}.",
    holds="max(positive, negative) >= 0.95",
    revised="It first held only with conditions, because the criterion asked that both signs work. The caption "
    "describes the one constant that was used, so one sign is enough.",
    earlier_verdicts=["holds with conditions"],
    in_errata=True,
)
def multiplier_modulus(paper: Paper) -> Measurements:
    """Fig 1 with each sign of the multiplier, for 100,000 generations."""
    modulus = abs(number(paper["fig1"], _MULTIPLIER))
    if modulus == 0:
        raise NothingToMeasure("a multiplier of 0 has no sign")
    runs = captures(paper["fig1"], generations=100_000, replicates=40, sweep={_MULTIPLIER: [-modulus, modulus]})
    negative, positive = runs.groupby(_MULTIPLIER)["captured"].mean()
    return {"modulus": modulus, "starts": len(runs) / 2, "positive": positive, "negative": negative}


@claim(
    "Fig 1",
    "In the author's simulations, the invasion went as in Fig 1 whenever λ₀ was chaotic and c satisfied eq 5.",
    kind="supporting",
    figure="bound",
    uses=["fig1", "invasions", "invasion_search"],
    finding="We do not know which values the author tried. In ours, at least 19 of 20 starts are stabilised at "
    "{working:.0f} of {rates:.0f} chaotic growth rates, and with {constants:.0f} of 19 constants that satisfy eq 5. "
    "Eq 5 is derived for a rule that acts on both sides of the equilibrium, and allows {lowest:.1f} < c < "
    "{highest:.1f}. For the rule of Fig 1, which acts only above it, we derive c < {limit:.1f}. That bound predicts "
    "the outcome for {predicted:.0f} of the 19 constants. A wider search, up to r = 6 and across the band, stabilises "
    "{bounded:.0%} of the runs within that bound, and {unbounded:.0%} of those outside it.",
    holds="constants == 19 and working == rates and wide == 1",
    conditionally=(
        "max(published, min(constants / 19, working / rates)) > 0.5",
        "If c obeys a stricter bound than eq 5, which in Fig 1 is c < {limit:.1f}. Even then it fails at "
        "{failing:.0f} of {rates:.0f} chaotic growth rates up to r = 4, most of them just above the onset of chaos.",
    ),
    revised="It first failed, because the caption was read as a law for all values and had no weaker criterion. It is "
    "now held to the common standard, and a failure must last 100,000 generations instead of 10,000. The search was "
    "later widened to the ranges that the paper allows, and “holds” now admits no exception.",
    earlier_verdicts=["fails as printed"],
    earlier_statement="The invasion stabilises the total for every chaotic λ₀ and every c that satisfies eq 5.",
    in_errata=True,
)
def fig1_all_simulations(paper: Paper) -> Measurements:
    """Fig 1 at each chaotic r from 2.7 to 4 in steps of 0.02, and with 19 values of c across the band of eq 5.

    A value counts as a failure only after 100,000 generations. Under the one-sided rule an overshoot is followed by a
    generation without control, so the multiplier of eq 4 must exceed −1 / (ln λ₀ − 1). That is the bound on c.
    The wider search crosses each chaotic r up to 6, in steps of 0.1, with five constants.
    """
    scenario, band = paper["fig1"], control_band(paper["fig1"], mutant=True)
    published, stabilising = published_and_working(paper.table("invasions"))
    by_multiplier = works(trials(scenario, _MULTIPLIER, [tenths / 10 for tenths in range(-9, 10)]), _MULTIPLIER)
    within_bound = by_multiplier.index.map(band.constant) < band.highest_one_sided
    search = paper.table("invasion_search")
    bounded = search[_MULTIPLIER] > -1 / (search[R] - 1)
    return {
        "failing": (~stabilising).sum(),
        "wide": search["captured"].mean(),
        "bounded": search["captured"][bounded].mean(),
        "unbounded": search["captured"][~bounded].mean(),
        "published": published["captured"].mean(),
        "working": stabilising.sum(),
        "rates": len(stabilising),
        "constants": by_multiplier.sum(),
        "lowest": band.lowest,
        "highest": band.highest,
        "limit": band.highest_one_sided,
        "predicted": (by_multiplier == within_bound).sum(),
    }


@claim(
    "Eq 8",
    "The long-run mean density equals the equilibrium density.",
    kind="identity",
    uses=["fig1"],
    finding="The mean is {mean:.6f}, and the equilibrium is {equilibrium:.6f}.",
    holds="abs(mean / equilibrium - 1) < 0.0001",
)
def mean_density(paper: Paper) -> Measurements:
    """A million generations of the resident of Fig 1 alone."""
    scenario = resident(paper).replace(replicates=1, generations=1_000_000)
    return {"mean": summarise(scenario)["mean_total"].iloc[0], "equilibrium": control_band(scenario).equilibrium}


@claim(
    "Summary, eq 9",
    "Without control, selection favours a high equilibrium density: a mutant invades if its own is higher than the "
    "resident's, and not if it is lower.",
    kind="main",
    figure="selection",
    uses=["contests"],
    finding="In {pairs:.0f} random pairs, {higher:.0%} of the mutants with a higher equilibrium invade, and "
    "{lower:.0%} of those with a lower one.",
    holds="min(higher, 1 - lower) >= 0.95",
    conditionally=(
        "min(higher, 1 - lower) > 0.5",
        "Of the mutants with a higher equilibrium {higher:.0%} invade, and of the others {lower:.0%}.",
    ),
    revised="The criterion first asked for agreement in every pair. It now follows the common standard, for higher "
    "and for lower equilibria separately.",
)
def k_selection(paper: Paper) -> Measurements:
    """Eq 7 over 10,000 generations, for random pairs with r from 1.5 to 3.8 whose equilibria differ by 1% to 20%."""
    runs = paper.table("contests")
    invades, higher = runs["invasion_fitness"] > 0, runs["advantage"] > 0
    return {"higher": invades[higher].mean(), "lower": invades[~higher].mean(), "pairs": len(runs)}


@claim(
    "Section 3",
    "Without control, the type with the higher equilibrium drives the other extinct.",
    kind="supporting",
    uses=["contests"],
    finding="The type with the higher equilibrium is the only survivor in {excluding:.0f} of {pairs:.0f} pairs.",
    holds="excluding / pairs >= 0.95",
    conditionally=("excluding / pairs > 0.5", "In {excluding:.0f} of {pairs:.0f} pairs."),
    revised="The criterion first asked for every pair, and now follows the common standard.",
)
def exclusion(paper: Paper) -> Measurements:
    """Random pairs with r from 1.5 to 3.8, whose equilibria differ by 1% to 20%, compete for 11,000 generations."""
    runs = paper.table("contests")
    higher = runs["advantage"] > 0
    excluding = (runs["resident_extinct"] == higher) & (runs["mutant_extinct"] != higher)
    return {"excluding": excluding.sum(), "pairs": len(runs)}


@claim(
    "Summary, section 3",
    "A mutant that controls itself can invade a chaotic population that is otherwise just like it.",
    kind="main",
    figure="fig1",
    uses=["fig1"],
    finding="The invasion fitness of the mutant of Fig 1 is {fitness:+.4f} per generation (standard error "
    "{error:.1g}).",
    holds="abs(deficit) < 0.000001 and fitness > 2 * error + 0.0001",
    revised="The criterion now also checks that the two equilibria are equal.",
)
def control_invades(paper: Paper) -> Measurements:
    """Eq 7 for the mutant of Fig 1, over a million generations of the resident."""
    return rare_mutant(paper["fig1"], summarise(paper["fig1"].replace(RARE)))


@claim(
    "Summary, section 3, Fig 1",
    "The invasion of a mutant that controls itself can turn a chaotic population into a stable one.",
    kind="main",
    figure="fig1",
    uses=["resident_alone", "invasions"],
    finding="Alone, the resident of Fig 1 has a Lyapunov exponent of {exponent:+.2f}. After the invasion the total "
    "settles at the equilibrium from {captured:.0%} of {starts:.0f} starts, half of them by generation {wait:.0f}. "
    "At least 19 of 20 starts do so at {working:.0f} of {rates:.0f} chaotic growth rates.",
    holds="exponent > 0 and captured >= 0.95",
)
def invasion_stabilises(paper: Paper) -> Measurements:
    """Fig 1 for 10,000 generations. The total has settled once it stays within a millionth of the equilibrium.

    The other growth rates are those of the claim fig1-all-simulations.
    """
    runs, stabilising = published_and_working(paper.table("invasions"))
    return {
        "exponent": free_exponent(paper),
        "captured": runs["captured"].mean(),
        "starts": len(runs),
        "wait": runs["wait"].median(),
        "working": stabilising.sum(),
        "rates": len(stabilising),
    }


@claim(
    "Section 3, Fig 1c",
    "Typically the resident survives the invasion, at a much lower density than the mutant.",
    kind="supporting",
    figure="fig1",
    uses=["fig1"],
    finding="The resident survives at less than a tenth of a stable total in {typical:.0%} of {starts:.0f} runs (95% "
    "interval {low:.0%} to {high:.0%}), and falls below the extinction threshold in {lost:.0%}. Its final share "
    "has a median of {median:.1%}, and is at most {largest:.0%}.",
    holds="low > 0.5",
    conditionally=(
        "rarer > 0.5",
        "The resident survives as the rarer type of a stable total in {rarer:.0%} of the runs.",
    ),
    revised="A weaker criterion was added, which asks only that the resident be the rarer type.",
)
def resident_persists(paper: Paper) -> Measurements:
    """Fig 1 from 1,000 random starts, for 5,000 generations."""
    runs = captures(with_mutant(paper["fig1"]), generations=5000, replicates=1000)
    left, lost = 1 - runs["mutant_share"], runs["resident_extinct"]
    typical = share(runs["captured"] & ~lost & (left < 0.1))
    interval = {"typical": typical.value, "low": typical.low, "high": typical.high, "starts": typical.runs}
    rarer = runs["captured"] & ~lost & (left < 0.5)
    return {**interval, "rarer": rarer.mean(), "lost": lost.mean(), "median": left.median(), "largest": left.max()}
