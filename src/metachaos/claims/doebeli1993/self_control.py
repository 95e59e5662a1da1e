"""Section 2: rules by which a population can control itself."""

import math

import numpy as np
import pandas as pd

from metachaos.analysis import control_band
from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli1993.runs import R, across_chaos, captures, chaotic_rates, controlled, resident
from metachaos.results.simulate import simulate


def _captured_by_constant(paper: Paper, rule: str) -> pd.Series:
    """The share of 40 starts that is captured, for 19 values of c across the band of eq 5."""
    band = control_band(resident(paper))
    sweep = {"control.c": np.linspace(band.lowest, band.highest, 21)[1:-1]}
    return captures(controlled(paper, rule), replicates=40, sweep=sweep).groupby("control.c")["captured"].mean()


def _fecundities(paper: Paper, rule: str) -> pd.Series:
    """lambda_t / lambda_0 in each generation that is more than 1% from the equilibrium, read off the orbits."""
    scenario = controlled(paper, rule).replace(generations=1000)
    band, orbits = control_band(scenario), simulate(scenario).trajectory
    now, following = orbits["total"], orbits.groupby("run")["total"].shift(-1)
    ratios = following / (now * band.fecundity * np.exp(-scenario["growth.q"] * now))
    return ratios[abs(now / band.equilibrium - 1) > 0.01].dropna()


@claim(
    "Section 2",
    "Adjusting fecundity in every generation, up to a cap, stabilises the equilibrium just as well.",
    uses=["fig1"],
    finding="With the values of Fig 1, {published:.0%} of starts are captured, and with the least successful c in the "
    "band, {worst:.0%}. At least 19 of 20 starts are captured at {working:.0f} of {rates:.0f} chaotic growth rates.",
    holds="worst > 0.95 and working == rates",
    conditionally=(
        "published > 0.95",
        "For the growth rate and the constant of Fig 1. With others, the capped rule can hold the population on "
        "another attractor.",
    ),
)
def two_sided_works(paper: Paper) -> Measurements:
    """The resident of Fig 1 under the two-sided rule for 10,000 generations.

    We try 19 values of c across the band of eq 5, and each chaotic r from 2.7 to 4 in steps of 0.02.
    """
    scenario, worst = controlled(paper, "two_sided"), _captured_by_constant(paper, "two_sided").min()
    return {"published": captures(scenario)["captured"].mean(), "worst": worst, **across_chaos(paper, scenario)}


@claim(
    "Section 2",
    "The cap on the adjustment affects how fast the equilibrium is reached.",
    uses=["fig1"],
    finding="The median wait is {tight:.0f}, {middle:.0f} and {loose:.0f} generations for caps of 1%, 5% and 20%.",
    holds="tight > middle > loose",
)
def cap_sets_speed(paper: Paper) -> Measurements:
    """The resident of Fig 1 under the two-sided rule, from 200 random starts for each cap."""
    runs = captures(controlled(paper, "two_sided"), replicates=200, sweep={"control.cap": [0.01, 0.05, 0.2]})
    return dict(zip(("tight", "middle", "loose"), runs.groupby("control.cap")["wait"].median(), strict=True))


@claim(
    "Section 2",
    "Without control, the density is below the equilibrium in most generations.",
    uses=["fig1"],
    finding="At the growth rate of Fig 1 it is below in {published:.0%} of generations. Over {rates:.0f} chaotic "
    "growth rates the share runs from {least:.0%} to {most:.0%}, and it is over half at {over_half:.0f} of them.",
    holds="over_half == rates",
    conditionally=(
        "published > 0.5 and over_half > rates / 2",
        "Not just above the onset of chaos, where the density alternates between the two sides.",
    ),
)
def mostly_below(paper: Paper) -> Measurements:
    """10,000 generations of the resident of Fig 1 alone, and at each chaotic r from 2.7 to 4 in steps of 0.02."""
    rates = np.array([math.log(control_band(resident(paper)).fecundity), *chaotic_rates(paper)])
    scenario = resident(paper).replace(replicates=1, transient=1000, generations=10_000, sweep={R: rates})
    totals = simulate(scenario).trajectory["total"].to_numpy().reshape(len(rates), -1)
    below = (totals < rates[:, None] / scenario["growth.q"]).mean(axis=1)
    scan = {"rates": len(rates) - 1, "least": below[1:].min(), "most": below[1:].max()}
    return {"published": below[0], "over_half": (below[1:] > 0.5).sum(), **scan}


@claim(
    "Sections 2 and 4",
    "Under the two-sided rule fecundity is rarely near λ₀. Under the one-sided rule it mostly equals λ₀, and its mean "
    "is almost the same.",
    uses=["fig1"],
    finding="Away from the equilibrium, two-sided fecundity is within 1% of λ₀ in {near:.0%} of generations. One-sided "
    "fecundity equals λ₀ in {equal:.0%}, and its mean is {mean:.3f} λ₀.",
    holds="near < 0.1 and equal > 0.5 and abs(mean - 1) < 0.05",
)
def usual_fecundity(paper: Paper) -> Measurements:
    """The resident of Fig 1 under each rule, from the starts of Fig 1.

    Only generations more than 1% from the equilibrium count, because at the equilibrium both rules give λ₀.
    """
    both, above = _fecundities(paper, "two_sided"), _fecundities(paper, "one_sided")
    return {"near": (abs(both - 1) < 0.01).mean(), "equal": (abs(above - 1) < 1e-9).mean(), "mean": above.mean()}


@claim(
    "Section 2",
    "Raising fecundity only above the equilibrium, with a c that satisfies eq 5, also stabilises it.",
    uses=["fig1"],
    finding="Eq 5 allows {lowest:.1f} < c < {highest:.1f}, but a control that acts on one side needs c < {limit:.1f}. "
    "The least successful c below that limit captures {below:.0%} of starts, and the most successful above it "
    "{above:.0%}.",
    holds="worst > 0.95",
    conditionally=(
        "below > 0.95",
        "Only if the multiplier of eq 4 is above −1 / (ln λ₀ − 1), because an overshoot is followed by a generation "
        "without control.",
    ),
)
def one_sided_works(paper: Paper) -> Measurements:
    """The resident of Fig 1 under the one-sided rule, from 40 starts for each of 19 values of c across the band."""
    band, captured = control_band(resident(paper)), _captured_by_constant(paper, "one_sided")
    admissible = captured.index < band.highest_one_sided
    shares = {"worst": captured.min(), "below": captured[admissible].min(), "above": captured[~admissible].max()}
    return {"lowest": band.lowest, "highest": band.highest, "limit": band.highest_one_sided, **shares}
