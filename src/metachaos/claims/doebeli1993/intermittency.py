"""Section 3 and Fig 2: a self-controlled mutant with a lower equilibrium."""

import numpy as np
import pandas as pd

from metachaos.analysis import control_band, laminar_table
from metachaos.claims.claim import Measurements, Paper, claim, shared
from metachaos.claims.doebeli1993.invasion import rare_mutant
from metachaos.results.simulate import simulate, summarise

_Q = "mutant.growth.q"


@shared
def _phases(paper: Paper) -> pd.DataFrame:
    return laminar_table(simulate(paper["fig2"]))


@claim(
    "Section 3",
    "Self control can let a mutant invade although its equilibrium is lower than the resident's.",
    uses=["fig2"],
    finding="The equilibrium of the mutant of Fig 2 is {deficit:.2%} below the resident's, and its invasion fitness is "
    "{fitness:+.4f} per generation (standard error {error:.1g}). The largest deficit that still invades is "
    "{largest:.2%}.",
    holds="deficit > 0 and fitness > 2 * error",
)
def lower_k_invades(paper: Paper) -> Measurements:
    """Eq 7 for the mutant of Fig 2, and for mutants whose q is up to 3% above the resident's."""
    scenario, q = paper["fig2"], paper["fig2"]["growth.q"]
    sweep = {_Q: {"from": q, "to": 1.03 * q, "points": 151}}
    runs = summarise(scenario.replace(replicates=1, transient=1000, generations=50_000, sweep=sweep))
    deficit = 1 - control_band(scenario, mutant=True).equilibrium / control_band(scenario).equilibrium
    return {
        "deficit": deficit,
        "largest": 1 - q / runs.loc[runs["invasion_fitness"] > 0, _Q].max(),
        **rare_mutant(scenario),
    }


@claim(
    "Section 3, Fig 2",
    "With the rules of Fig 1, that invasion leads to intermittent chaos and not to stability.",
    uses=["fig2"],
    finding="If the mutant aims at its own equilibrium, {own:.0%} of {starts:.0f} runs are intermittent, with a mean "
    "Lyapunov exponent of {exponent:.3f}. If it aims at the resident's, as in Fig 1, {shared:.0%} are intermittent "
    "and {cycling:.0%} end on a stable 2-cycle.",
    holds="own > 0.95 and exponent > 0 and shared > 0.95",
    conditionally=("own > 0.95 and exponent > 0", "The N* in the control rule must be the mutant's own equilibrium."),
)
def intermittency(paper: Paper) -> Measurements:
    """Fig 2 for 20,000 generations after a transient of 5,000, with each reading of N* in the control rule."""
    scenario = paper["fig2"].replace(transient=5000, generations=20_000)
    targets = (control_band(scenario, mutant=mutant).equilibrium for mutant in (True, False))
    own, shared = (summarise(scenario.replace({"mutant.control.target": target})) for target in targets)
    return {
        "starts": len(own),
        "own": (own["regime"] == "intermittent").mean(),
        "exponent": own["lyapunov"].mean(),
        "shared": (shared["regime"] == "intermittent").mean(),
        "cycling": (shared["period"] == 2).mean(),
    }


@claim(
    "Section 3",
    "Between outbursts the total stays close to the mutant's equilibrium.",
    uses=["fig2"],
    finding="The median laminar total is {level:.4f}. The mutant's equilibrium is {mutant:.4f}, and the resident's "
    "{resident:.4f}.",
    holds="abs(level / mutant - 1) < 0.01",
)
def laminar_level(paper: Paper) -> Measurements:
    """The finished laminar phases of all runs of Fig 2."""
    resident, mutant = (control_band(paper["fig2"], mutant=mutant).equilibrium for mutant in (False, True))
    return {"level": _phases(paper)["level"].median(), "mutant": mutant, "resident": resident}


@claim(
    "Fig 2",
    "While the total is flat, the mutant declines and the resident increases.",
    uses=["fig2"],
    finding="Both happen in {drifting:.1%} of {phases:.0f} laminar phases. The mutant's median share is {first:.0%} at "
    "the start of a phase and {last:.0%} at its end.",
    holds="drifting > 0.95",
)
def laminar_drift(paper: Paper) -> Measurements:
    """The densities at both ends of each finished laminar phase, in all runs of Fig 2."""
    phases = _phases(paper)
    drifting = (phases["mutant_last"] < phases["mutant_first"]) & (phases["resident_last"] > phases["resident_first"])
    shares = {end: 1 / (1 + phases[f"resident_{end}"] / phases[f"mutant_{end}"]) for end in ("first", "last")}
    return {"drifting": drifting.mean(), "phases": len(phases)} | {end: each.median() for end, each in shares.items()}


@claim(
    "Fig 2",
    "The outbursts are all of comparable size.",
    uses=["fig2"],
    finding="Of {outbursts:.0f} outbursts, the middle 90% peak between {low:.3f} and {high:.3f}.",
    holds="high < 1.5 * low",
)
def outburst_size(paper: Paper) -> Measurements:
    """The highest total between two laminar phases, in all runs of Fig 2."""
    peaks = _phases(paper)["peak"].dropna()
    return {"outbursts": len(peaks), "low": peaks.quantile(0.05), "high": peaks.quantile(0.95)}


@claim(
    "Fig 2",
    "The mean length of the laminar phases can be calculated approximately from the parameters.",
    uses=["precision", "fig2"],
    finding="The paper gives no formula. In float64 the mean length is {constant:.1f} divided by the difference in q, "
    "to within {misfit:.0%}, and {length:.0f} generations in Fig 2. With {digits:.0f} digits and the same parameters, "
    "the phases are {stretch:.1f} times as long, and end at a mutant share of {precise_share:.0%} against "
    "{rounded_share:.0%}.",
    holds="misfit < 0.2 and abs(stretch - 1) < 0.2",
    conditionally=(
        "misfit < 0.2",
        "Only for a given arithmetic. The oscillation that ends a phase grows out of rounding error.",
    ),
)
def laminar_mean(paper: Paper) -> Measurements:
    """Fig 2 with the difference in q scaled by 1/8, 1/4, 1/2 and 1, in 8 runs of 200,000 generations each.

    The precision study repeats the model with more digits.
    """
    scenario, q = paper["fig2"], paper["fig2"]["growth.q"]
    sweep = {_Q: q + (scenario[_Q] - q) / np.array([8, 4, 2, 1])}
    runs = summarise(scenario.replace(replicates=8, generations=200_000, sweep=sweep))
    lengths = runs.groupby(_Q, sort=False)["laminar_mean_length"].mean()
    products = lengths.to_numpy() * (lengths.index.to_numpy() - q)
    study = paper.study("precision")
    rounded, precise = (study[study["digits"] == digits].set_index("run") for digits in (16, study["digits"].max()))
    return {
        "constant": products.mean(),
        "misfit": abs(products / products.mean() - 1).max(),
        "length": lengths.iloc[-1],
        "digits": study["digits"].max(),
        "stretch": (precise["mean_length"] / rounded["mean_length"]).mean(),
        "precise_share": precise["last_share"].median(),
        "rounded_share": rounded["last_share"].median(),
    }
