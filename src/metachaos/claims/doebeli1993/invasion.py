"""Section 3 and Fig 1: selection in the Ricker model, and the invasion of a self-controlled mutant."""

import numpy as np
import pandas as pd

from metachaos.analysis import control_band, share
from metachaos.claims.claim import Measurements, Paper, claim, shared
from metachaos.claims.doebeli1993.runs import R, across_chaos, captures, resident
from metachaos.results.simulate import summarise
from metachaos.scenario.scenario import Scenario

_MULTIPLIER = "mutant.control.multiplier"


@shared
def _contests(paper: Paper) -> pd.DataFrame:
    """200 random pairs without control. `advantage` is the mutant's equilibrium over the resident's, minus 1."""
    scenario, random = paper["fig1"], np.random.default_rng(paper["fig1"].seed)
    r, mutant_r = 1.5 + 2.3 * random.random((2, 200))
    advantage = (0.01 + 0.19 * random.random(200)) * np.resize([1, -1], 200)
    mutant_q = scenario["growth.q"] * mutant_r / (r * (1 + advantage))
    cases = {R: r, "mutant.growth.r": mutant_r, "mutant.growth.q": mutant_q}
    plain = scenario.replace({"mutant.control": None}, replicates=1, transient=1000, generations=10_000, cases=cases)
    return summarise(plain).assign(advantage=advantage)


def rare_mutant(scenario: Scenario) -> dict[str, float]:
    """The invasion `fitness` of a panel's mutant (eq 7) over a million generations, with its standard `error`."""
    run = summarise(scenario.replace(replicates=1, transient=1000, generations=1_000_000)).iloc[0]
    return {"fitness": run["invasion_fitness"], "error": run["invasion_fitness_se"]}


@claim(
    "Fig 1",
    "A control whose multiplier has the stated modulus gives the stabilisation of Fig 1.",
    uses=["fig1"],
    finding="With a multiplier of +{modulus:g} the total is stabilised from {positive:.0%} of {starts:.0f} starts, "
    "and with −{modulus:g} from {negative:.0%}.",
    holds="positive > 0.95 and negative > 0.95",
    conditionally=("positive > 0.95", "The multiplier must be the positive one."),
)
def multiplier_modulus(paper: Paper) -> Measurements:
    """Fig 1 with each sign of the multiplier, for 10,000 generations."""
    modulus = abs(paper["fig1"][_MULTIPLIER])
    negative, positive = (captures(paper["fig1"].replace({_MULTIPLIER: m}))["captured"] for m in (-modulus, modulus))
    return {"modulus": modulus, "starts": len(positive), "positive": positive.mean(), "negative": negative.mean()}


@claim(
    "Fig 1",
    "The invasion stabilises the total for every chaotic λ₀ and every c that satisfies eq 5.",
    uses=["fig1"],
    finding="At least 19 of 20 starts are stabilised at {working:.0f} of {rates:.0f} chaotic growth rates, and none at "
    "{never:.0f} of them. The same success is reached with {constants:.0f} of 19 constants that satisfy eq 5.",
    holds="working == rates and constants == 19",
)
def fig1_all_simulations(paper: Paper) -> Measurements:
    """Fig 1 for 10,000 generations: at each chaotic r from 2.7 to 4 in steps of 0.02, and across the band of c."""
    sweep = {_MULTIPLIER: {"from": -0.9, "to": 0.9, "points": 19}}
    captured = captures(paper["fig1"], replicates=20, sweep=sweep).groupby(_MULTIPLIER)["captured"].sum()
    return {"constants": (captured >= 19).sum(), **across_chaos(paper, paper["fig1"])}


@claim(
    "Eq 8",
    "The long-run mean density equals the equilibrium density.",
    uses=["fig1"],
    finding="The mean is {mean:.6f}, and the equilibrium is {equilibrium:.6f}.",
    holds="abs(mean / equilibrium - 1) < 0.0001",
)
def mean_density(paper: Paper) -> Measurements:
    """A million generations of the resident of Fig 1 alone."""
    scenario = resident(paper).replace(replicates=1, generations=1_000_000)
    return {"mean": summarise(scenario)["mean_total"].iloc[0], "equilibrium": control_band(scenario).equilibrium}


@claim(
    "Eq 9",
    "A mutant without control invades if, and only if, its equilibrium is higher than the resident's.",
    uses=["fig1"],
    finding="The sign of the invasion fitness agrees with eq 9 in {agreeing:.0f} of {pairs:.0f} pairs.",
    holds="agreeing == pairs",
)
def k_selection(paper: Paper) -> Measurements:
    """Eq 7 over 10,000 generations, for random pairs with r from 1.5 to 3.8 whose equilibria differ by 1% to 20%."""
    runs = _contests(paper)
    return {"agreeing": (runs["invasion_fitness"] * runs["advantage"] > 0).sum(), "pairs": len(runs)}


@claim(
    "Section 3",
    "Without control, the type with the higher equilibrium drives the other extinct.",
    uses=["fig1"],
    finding="The type with the higher equilibrium is the only survivor in {excluding:.0f} of {pairs:.0f} pairs.",
    holds="excluding == pairs",
)
def exclusion(paper: Paper) -> Measurements:
    """Random pairs with r from 1.5 to 3.8, whose equilibria differ by 1% to 20%, compete for 11,000 generations."""
    runs = _contests(paper)
    higher = runs["advantage"] > 0
    excluding = (runs["resident_extinct"] == higher) & (runs["mutant_extinct"] != higher)
    return {"excluding": excluding.sum(), "pairs": len(runs)}


@claim(
    "Section 3",
    "A self-controlled mutant invades a resident that has the same equilibrium.",
    uses=["fig1"],
    finding="Its invasion fitness is {fitness:+.4f} per generation (standard error {error:.1g}).",
    holds="fitness > 2 * error + 0.0001",
)
def control_invades(paper: Paper) -> Measurements:
    """Eq 7 for the mutant of Fig 1, over a million generations of the resident."""
    return rare_mutant(paper["fig1"])


@claim(
    "Section 3, Fig 1c",
    "Typically the resident survives the invasion, at a much lower density than the mutant.",
    uses=["fig1"],
    finding="The resident survives at less than a tenth of a stable total in {typical:.0%} of {starts:.0f} runs (95% "
    "interval {low:.0%} to {high:.0%}), and falls below the extinction threshold in {lost:.0%}. Its final share "
    "depends on the start: the median is {median:.1%}, and the largest {largest:.0%}.",
    holds="low > 0.5",
)
def resident_persists(paper: Paper) -> Measurements:
    """Fig 1 from 1,000 random starts, for 5,000 generations."""
    runs = captures(paper["fig1"], 5000, replicates=1000)
    left, lost = 1 - runs["mutant_share"], runs["resident_extinct"]
    typical = share(runs["captured"] & ~lost & (left < 0.1))
    interval = {"typical": typical.value, "low": typical.low, "high": typical.high, "starts": typical.runs}
    return {**interval, "lost": lost.mean(), "median": left.median(), "largest": left.max()}
