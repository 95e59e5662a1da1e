"""Section 4 and Fig 5: a mutant that controls its dispersal invades."""

import pandas as pd

from metachaos import Scenario, summarise
from metachaos.analysis import linearise_control, share
from metachaos.claims import Measurements, NothingToMeasure, Paper, claim, evidence

from .._guards import number, unswept
from .variants import TO_STANDARD, chaotic, settled, varied

_CAP, _K1, _K2 = "mutant.control.cap", "mutant.control.k1", "mutant.control.k2"
# Caps in ascending order, as shares of the rate, by the name of what is measured at each.
_SCANNED = {
    "cap_5": 0.05,
    "cap_10": 0.1,
    "cap_20": 0.2,
    "cap_30": 0.3,
    "cap_33": 0.33,
    "cap_35": 0.35,
    "cap_36": 0.36,
    "cap_37": 0.37,
    "cap_40": 0.4,
    "cap_50": 0.5,
    "cap_75": 0.75,
}
_SCAN = ", ".join(f"{{{name}:.0%}} at {cap}" for name, cap in _SCANNED.items())


@claim(
    "Fig 5",
    "The resident metapopulation is chaotic on its own.",
    kind="example",
    figure="fig5",
    uses=["fig5"],
    finding="{hits:.0f} of {runs:.0f} starts are chaotic, with a mean Lyapunov exponent of {lyapunov:.3f}.",
    holds="value >= 0.95",
    conditionally=("value > 0.5", "For {hits:.0f} of {runs:.0f} starts."),
    revised=TO_STANDARD,
)
def fig5_resident(paper: Paper) -> Measurements:
    """The starts of Fig 5 without the mutant."""
    runs = summarise(paper["fig5"].replace(mutant=None, transient=1000))
    return {**share(chaotic(runs))._asdict(), "lyapunov": runs["lyapunov"].mean()}


@claim(
    "Fig 5, eq 20-21",
    "The printed control parameters k₁ and k₂ stabilise the equilibrium.",
    kind="misprint",
    figure="fig5_as_printed",
    uses=["fig5_as_printed"],
    finding="By eq 21, the dominant eigenvalue of A − C must have a modulus below 1. It is {printed:.2f} with the "
    "printed values, and {reversed:.3f} with the sign of k₂ reversed. For comparison, the values that give the fastest "
    "approach to the equilibrium are k₁ = {k1:.4f} and k₂ = {k2:.4f}.",
    holds="printed < 1",
)
def fig5_gains(paper: Paper) -> Measurements:
    """Eq 21 at the equilibrium of the two coupled patches of Fig 5."""
    panel = varied(paper["fig5_as_printed"])
    linear, gain = linearise_control(panel), number(panel, _K2)
    printed, other = linear.radius(number(panel, _K1), [gain, -gain])
    k1, k2 = linear.gains()
    return {"printed": printed, "reversed": other, "k1": k1, "k2": k2}


def _corrected(panel: Scenario) -> Scenario:
    """Fig 5, as long as it is one model whose k₂ has the opposite sign to the printed one."""
    if number(unswept(panel), _K2) >= 0:
        raise NothingToMeasure("the k₂ of Fig 5 is not negative, so it does not reverse the printed sign")
    return panel


@evidence(uses=["fig5"], changes={"fig5": {"generations": 100_000, "store": None}})
def fig5_long_runs(paper: Paper) -> pd.DataFrame:
    """Fig 5 over 100,000 generations, with the `sign` of k₂ as printed and reversed."""
    corrected = _corrected(paper["fig5"])
    versions = {"printed": corrected.replace({_K2: -corrected[_K2]}), "reversed": corrected}
    return pd.concat(summarise(scenario).assign(sign=sign) for sign, scenario in versions.items())


_AT_THE_END = {"transient": 98_000, "generations": 2000, "measure.lyapunov": False, "store": None}


@evidence(uses=["fig5"], changes={"fig5": _AT_THE_END | {_CAP: 1, "sweep": None, "replicates": 32}})
def fig5_caps(paper: Paper) -> pd.DataFrame:
    """The last 2000 of 100,000 generations of Fig 5, from 32 starts at each of several caps."""
    return summarise(_corrected(paper["fig5"]).replace(sweep={_CAP: list(_SCANNED.values())}))


def _takes_over(runs: pd.DataFrame) -> pd.Series:
    return runs["mutant_share"] > 0.99


@claim(
    "Section 4, Fig 5",
    "A mutant that controls chaos by adjusting its dispersal can displace an uncontrolled resident, so that evolution "
    "can lead from chaos to a stable equilibrium.",
    kind="main",
    figure="fig5",
    uses=["fig5", "fig5_long_runs", "fig5_caps"],
    finding="With the printed k₁ and k₂, the mutant takes over in {printed_wins:.0%} of {runs:.0f} runs, and also "
    "reaches the equilibrium in {printed_settles:.0%}. With the sign of k₂ reversed the shares are {wins:.0%} and "
    "{settles:.0%}, and its invasion fitness is {fitness:.4f}. The paper describes a cap on the adjustment, as a "
    "fraction of the rate, but does not give its value. Ours, {cap:g}, was found by search. In a scan of {caps:.0f} "
    "caps with 32 starts each, the share of runs in which the mutant takes over and reaches the equilibrium is "
    f"{_SCAN}. "
    "The takeover alone succeeds in most runs with {caps_won:.0f} of these caps."
    + " The caption has the resident die out. With our cap it keeps more than 0.1% of the population to the end in "
    "{lingering:.0f} of the {runs:.0f} runs, and at most {left:.1%}.",
    holds="printed_settles > 0.5",
    conditionally=(
        "settles > 0.5",
        "With the sign of k₂ reversed, and a cap on the control that we searched for ({caps_settled:.0f} of "
        "{caps:.0f} works). In {lingering:.0f} of {runs:.0f} runs the resident lingers, at up to {left:.1%}.",
    ),
    revised="The paraphrase went from the run of Fig 5 to the abstract's statement, which has a “can”.",
    earlier_statement="A mutant with this control invades, displaces the resident, and then settles on the "
    "equilibrium.",
    in_errata=True,
)
def fig5_invasion(paper: Paper) -> Measurements:
    """Both versions of Fig 5 over 100,000 generations, and the corrected one with other caps, which lie closest
    together around ours. Taking over means ending above 99% of the population.
    """
    cap = number(paper["fig5"], _CAP)
    both = paper.table("fig5_long_runs")
    printed = both[both["sign"] == "printed"]
    corrected = both[both["sign"] == "reversed"]
    scan = paper.table("fig5_caps")
    won = _takes_over(scan).groupby(scan[_CAP]).mean()
    settles = (_takes_over(scan) & settled(scan)).groupby(scan[_CAP]).mean()
    return {
        "cap": cap,
        "printed_wins": _takes_over(printed).mean(),
        "printed_settles": (_takes_over(printed) & settled(printed)).mean(),
        "wins": _takes_over(corrected).mean(),
        "settles": (_takes_over(corrected) & settled(corrected)).mean(),
        "runs": len(corrected),
        "lingering": (corrected["mutant_share"] < 0.999).sum(),
        "left": 1 - corrected["mutant_share"].min(),
        "fitness": corrected["invasion_fitness"].mean(),
        **dict(zip(_SCANNED, settles, strict=True)),
        "caps": len(won),
        "caps_won": (won > 0.5).sum(),
        "caps_settled": (settles > 0.5).sum(),
    }
