"""Sections 1 and 2: one Hassell population, and when a mutant can invade it."""

import numpy as np

from metachaos import Scenario, summarise
from metachaos.analysis import control_band
from metachaos.claims import Measurements, Paper, claim

from .._guards import number
from .runs import B_M, B_R, B_TILDE_R, RATIO, fecundity, mutant_alone


def _shift_by_rounding(scenario: Scenario, *, mutant: bool) -> float:
    """The relative change of a type's equilibrium if its lambda is rounded to a whole number, at the same a and b."""
    exact, b = np.float64(fecundity(scenario, mutant=mutant)), number(scenario, B_M if mutant else B_R)
    return float((np.round(exact) ** (1 / b) - 1) / (exact ** (1 / b) - 1) - 1)


@claim(
    "Figs 1 and 2",
    "The stated parameters give a resident with equilibrium 2000 and λ near 60, and mutants with λ near 16, 152 and "
    "190,000.",
    kind="identity",
    uses=["fig1b", "fig2a", "fig2b", "fig2c"],
    finding="The resident has equilibrium {equilibrium:.1f} and λ = {resident:.2f}. The mutants of Fig 2 have "
    "λ = {a:.2f}, {b:.2f} and {c:,.0f}. The captions mark their values as approximate, so derive λ from b and b̃ "
    "to redraw a figure. Rounding λ moves the resident's equilibrium by {resident_shift:+.2%} and the mutant's by "
    "{mutant_shift:+.2%}, where the two are {gap:.2%} apart in Fig 1b.",
    holds="abs(equilibrium - 2000) < 0.5 and abs(resident - 60) < 0.5 and abs(a - 16) < 0.5 and abs(b - 152) < 0.5 "
    "and abs(c - 190000) < 5000",
    in_errata=True,
)
def derived_values(paper: Paper) -> Measurements:
    """The growth laws of the panels, compared with the captions to the digits that these print."""
    scenario, resident = paper["fig1b"], control_band(paper["fig1b"])
    return {
        "equilibrium": resident.equilibrium,
        "resident": resident.fecundity,
        **{panel: fecundity(paper[f"fig2{panel}"], mutant=True) for panel in "abc"},
        "resident_shift": _shift_by_rounding(scenario, mutant=False),
        "mutant_shift": _shift_by_rounding(scenario, mutant=True),
        "gap": number(scenario, RATIO) - 1,
    }


@claim(
    "Abstract, section 1",
    "As its density dependence grows stronger, a population of identical individuals passes from a stable equilibrium "
    "through cycles of doubling period into chaos.",
    kind="main",
    figure="one_type",
    uses=["fig1c"],
    finding="Periods 2, 4, 8 and 16 are first found at b̃ = {two:.3f}, {four:.3f}, {eight:.3f} and "
    "{sixteen:.3f}, and chaos at {chaos:.3f}.",
    holds="abs(two - 2) < 0.01 and two < four < eight < sixteen < chaos",
)
def single_species_route(paper: Paper) -> Measurements:
    """The mutant of Fig 1 alone, with b̃ from 1.9 to 2.9 in steps of 0.002.

    The slope at the equilibrium is 1 minus b̃, so the first 2-cycle is due at b̃ = 2.
    """
    sweep = {B_TILDE_R: {"from": 1.9, "to": 2.9, "points": 501}}
    runs = summarise(mutant_alone(paper["fig1c"]).replace(sweep=sweep))
    periods = {"two": 2, "four": 4, "eight": 8, "sixteen": 16}
    firsts = {name: runs.loc[runs["period"] == period, B_TILDE_R].min() for name, period in periods.items()}
    return {**firsts, "chaos": runs.loc[runs["regime"] == "chaos", B_TILDE_R].min()}


@claim(
    "Sections 2 and 3",
    "A mutant invades the stable resident if its equilibrium is higher, and not if it is lower.",
    kind="supporting",
    uses=["fig1c"],
    finding="Of {ratios:.0f} mutants, {higher:.0%} of those with a higher equilibrium grow when rare and persist, and "
    "{lower:.0%} of those with a lower one decline when rare and die out.",
    holds="min(higher, lower) >= 0.95",
    conditionally=(
        "min(higher, lower) > 0.5",
        "For {higher:.0%} of the higher equilibria, and {lower:.0%} of the lower ones.",
    ),
    revised="The criterion first asked for agreement at every ratio. It now follows the common standard, for higher "
    "and for lower equilibria separately.",
)
def invasion_criterion(paper: Paper) -> Measurements:
    """Fig 1 for 100,000 generations, with ratios from 0.5 to 2 that come as close to 1 as 0.9999 and 1.0001."""
    sweep = {RATIO: [0.5, 0.9, 0.99, 0.999, 0.9999, 1.0001, 1.001, 1.01, 1.1, 2]}
    runs = summarise(paper["fig1c"].replace(generations=100_000, sweep=sweep))
    higher = runs[RATIO] > 1
    agrees = ((runs["invasion_fitness"] > 0) == higher) & (runs["mutant_extinct"] != higher)
    return {"ratios": len(runs), "higher": agrees[higher].mean(), "lower": agrees[~higher].mean()}
