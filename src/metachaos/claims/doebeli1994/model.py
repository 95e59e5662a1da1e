"""Sections 1 and 2: one Hassell population, and when a mutant can invade it."""

from metachaos.analysis import control_band
from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli1994.runs import B_TILDE_R, RATIO, fecundity, mutant_alone
from metachaos.results.simulate import summarise


@claim(
    "Figs 1 and 2",
    "The stated parameters give a resident with equilibrium 2000 and λ near 60, and mutants with λ near 16, 152 and "
    "190,000.",
    uses=["fig1c", "fig2a", "fig2b", "fig2c"],
    finding="The resident has equilibrium {equilibrium:.1f} and λ = {resident:.2f}. The mutants of Fig 2 have "
    "λ = {a:.2f}, {b:.2f} and {c:,.0f}.",
    holds="abs(equilibrium - 2000) < 0.5 and abs(resident - 60) < 0.5 and abs(a - 16) < 0.5 and abs(b - 152) < 0.5 "
    "and abs(c - 190000) < 5000",
)
def derived_values(paper: Paper) -> Measurements:
    """The growth laws of the panels, compared with the captions to the digits that these print."""
    resident = control_band(paper["fig1c"])
    mutants = {panel: fecundity(paper[f"fig2{panel}"], mutant=True) for panel in "abc"}
    return {"equilibrium": resident.equilibrium, "resident": resident.fecundity, **mutants}


@claim(
    "Section 1",
    "One type alone loses its stable equilibrium at b-tilde = 2, and then doubles its period into chaos.",
    uses=["fig1c"],
    finding="Periods 2, 4, 8 and 16 are first found at b-tilde = {two:.3f}, {four:.3f}, {eight:.3f} and "
    "{sixteen:.3f}, and chaos at {chaos:.3f}.",
    holds="abs(two - 2) < 0.01 and two < four < eight < sixteen < chaos",
)
def single_species_route(paper: Paper) -> Measurements:
    """The mutant of Fig 1 alone, with b-tilde from 1.9 to 2.9 in steps of 0.002."""
    sweep = {B_TILDE_R: {"from": 1.9, "to": 2.9, "points": 501}}
    runs = summarise(mutant_alone(paper["fig1c"]).replace(sweep=sweep))
    periods = {"two": 2, "four": 4, "eight": 8, "sixteen": 16}
    firsts = {name: runs.loc[runs["period"] == period, B_TILDE_R].min() for name, period in periods.items()}
    return {**firsts, "chaos": runs.loc[runs["regime"] == "chaos", B_TILDE_R].min()}


@claim(
    "Sections 2 and 3",
    "A mutant invades the stable resident if, and only if, its equilibrium is higher.",
    uses=["fig1c"],
    finding="The sign of the invasion fitness agrees with the rule at {signs:.0f} of {ratios:.0f} ratios of the "
    "equilibria, and the fate of the mutant at {fates:.0f}.",
    holds="signs == ratios and fates == ratios",
)
def invasion_criterion(paper: Paper) -> Measurements:
    """Fig 1 for 100,000 generations, with ratios from 0.5 to 2 that come as close to 1 as 0.9999 and 1.0001."""
    sweep = {RATIO: [0.5, 0.9, 0.99, 0.999, 0.9999, 1.0001, 1.001, 1.01, 1.1, 2]}
    runs = summarise(paper["fig1c"].replace(generations=100_000, sweep=sweep))
    higher = runs[RATIO] > 1
    signs, fates = (runs["invasion_fitness"] > 0) == higher, runs["mutant_extinct"] != higher
    return {"ratios": len(runs), "signs": signs.sum(), "fates": fates.sum()}
