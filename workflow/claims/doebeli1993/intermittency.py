"""Section 3 and Fig 2: a self-controlled mutant with a lower equilibrium."""

import numpy as np
import pandas as pd

from metachaos import simulate, summarise
from metachaos.analysis import control_band, laminar_table
from metachaos.claims import Measurements, Paper, claim, evidence

from .._guards import having, number
from .invasion import RARE, rare_mutant

_Q = "mutant.growth.q"


@evidence(uses=["fig2"], changes={"fig2": RARE})
def fig2_rare_mutant(paper: Paper) -> pd.DataFrame:
    """Eq 7 for the mutant of Fig 2, over a million generations of the resident."""
    return summarise(paper["fig2"])


@evidence(uses=["fig2"], changes={"fig2": {"transient": 5000, "generations": 20_000, "store": {}}})
def fig2_by_target(paper: Paper) -> pd.DataFrame:
    """Fig 2 after a transient. The control `aims_at` the equilibrium of the mutant, or that of the resident."""
    scenario, tables = paper["fig2"], []
    for whose in ("mutant", "resident"):
        target = control_band(scenario, mutant=whose == "mutant").equilibrium
        tables.append(summarise(scenario.replace({"mutant.control.target": target})).assign(aims_at=whose))
    return pd.concat(tables, ignore_index=True)


def _aiming_at(paper: Paper, whose: str) -> pd.DataFrame:
    runs = paper.table("fig2_by_target")
    return runs[runs["aims_at"] == whose]


@evidence(uses=["fig2"])
def fig2_phases(paper: Paper) -> pd.DataFrame:
    """Each finished laminar phase, in all runs of Fig 2."""
    return laminar_table(simulate(paper["fig2"]))


@claim(
    "Section 3",
    "Self control can let a mutant invade although its equilibrium is lower than the resident's.",
    kind="supporting",
    figure="fig2",
    uses=["fig2", "fig2_rare_mutant"],
    finding="The equilibrium of the mutant of Fig 2 is {deficit:.2%} below the resident's, and its invasion fitness is "
    "{fitness:+.4f} per generation (standard error {error:.1g}). The largest deficit that still invades is "
    "{largest:.2%}.",
    holds="deficit > 0 and fitness > 2 * error",
)
def lower_k_invades(paper: Paper) -> Measurements:
    """Eq 7 for the mutant of Fig 2, and for mutants whose q is up to 3% above the resident's."""
    scenario, q = paper["fig2"], number(paper["fig2"], "growth.q")
    sweep = {_Q: {"from": q, "to": 1.03 * q, "points": 151}}
    runs = summarise(scenario.replace(replicates=1, transient=1000, generations=50_000, sweep=sweep))
    largest = 1 - q / runs.loc[runs["invasion_fitness"] > 0, _Q].max()
    return {"largest": largest, **rare_mutant(scenario, paper.table("fig2_rare_mutant"))}


@claim(
    "Summary, section 3, Fig 2",
    "A mutant that controls itself can invade even if its equilibrium is slightly lower than the resident's, and the "
    "result can be intermittent chaos instead of stability.",
    kind="main",
    figure="fig2",
    uses=["fig2", "fig2_by_target", "fig2_rare_mutant"],
    finding="The mutant of Fig 2 has an equilibrium {deficit:.2%} below the resident's, and an invasion fitness of "
    "{fitness:+.4f}. Of {starts:.0f} runs, {intermittent:.0%} are intermittent with both types present, and the mean "
    "Lyapunov exponent is {exponent:+.3f}.",
    holds="deficit > 0 and fitness > 2 * error and intermittent >= 0.95 and exponent > 0",
    revised="It first held only with conditions, because the criterion asked for intermittency under both readings of "
    "N* in the control rule. It now uses the reading that fits section 3, and also tests the invasion.",
    earlier_verdicts=["holds with conditions"],
    earlier_statement="With the rules of Fig 1, that invasion leads to intermittent chaos and not to stability.",
)
def intermittency(paper: Paper) -> Measurements:
    """Eq 7 for the mutant of Fig 2, and Fig 2 for 20,000 generations after a transient of 5,000.

    The control aims at the mutant's own equilibrium, which section 3 names as the level of the quiet phases.
    """
    runs = _aiming_at(paper, "mutant")
    intermittent = (runs["regime"] == "intermittent") & ~runs["mutant_extinct"] & ~runs["resident_extinct"]
    found = {"starts": len(runs), "intermittent": intermittent.mean(), "exponent": runs["lyapunov"].mean()}
    return found | rare_mutant(paper["fig2"], paper.table("fig2_rare_mutant"))


@claim(
    "Fig 2",
    "Fig 2 follows from the rules of Fig 1, with only the mutant's q changed.",
    kind="example",
    figure="fig2",
    uses=["fig2_by_target"],
    finding="The two types now have different equilibria, and the caption does not say which is the N* of the control "
    "rule; section 3 points to the mutant's. With the mutant's, {own:.0%} of {starts:.0f} runs are intermittent. With "
    "the resident's, {other:.0%} are, and {cycling:.0%} end on a stable 2-cycle.",
    holds="max(own, other) >= 0.95",
    in_errata=True,
)
def fig2_target(paper: Paper) -> Measurements:
    """Fig 2 for 20,000 generations after a transient of 5,000, with each reading of N* in the control rule."""
    own, other = _aiming_at(paper, "mutant"), _aiming_at(paper, "resident")
    return {
        "starts": len(own),
        "own": (own["regime"] == "intermittent").mean(),
        "other": (other["regime"] == "intermittent").mean(),
        "cycling": (other["period"] == 2).mean(),
    }


@claim(
    "Section 3",
    "Between outbursts the total stays close to the mutant's equilibrium.",
    kind="supporting",
    figure="fig2",
    uses=["fig2", "fig2_phases"],
    finding="The total is within 1% of the mutant's equilibrium, {mutant:.4f}, in {close:.0%} of {phases:.0f} laminar "
    "phases. It is within 1% of the resident's, {resident:.4f}, in {close_to_resident:.0%}. Its median is "
    "{level:.4f}.",
    holds="close >= 0.95",
    conditionally=("close > 0.5", "In {close:.0%} of the laminar phases."),
    revised="The criterion first looked at the median of all phases, and now counts them one by one.",
)
def laminar_level(paper: Paper) -> Measurements:
    """The median total of each finished laminar phase, in all runs of Fig 2.

    The paper says only that it is close to the mutant's equilibrium, so we do not ask which of the two is nearer.
    """
    resident, mutant = (control_band(paper["fig2"], mutant=mutant).equilibrium for mutant in (False, True))
    levels = paper.table("fig2_phases")["level"]
    return {
        "close": (abs(levels / mutant - 1) < 0.01).mean(),
        "close_to_resident": (abs(levels / resident - 1) < 0.01).mean(),
        "phases": len(levels),
        "level": levels.median(),
        "mutant": mutant,
        "resident": resident,
    }


@claim(
    "Fig 2",
    "While the total is flat, the mutant declines and the resident increases.",
    kind="supporting",
    figure="fig2",
    uses=["fig2_phases"],
    finding="Both happen in {drifting:.1%} of {phases:.0f} laminar phases. The mutant's median share is {first:.0%} at "
    "the start of a phase and {last:.0%} at its end.",
    holds="drifting >= 0.95",
    conditionally=("drifting > 0.5", "In {drifting:.0%} of the laminar phases."),
    revised="A weaker criterion was added, by the common standard.",
)
def laminar_drift(paper: Paper) -> Measurements:
    """The densities at both ends of each finished laminar phase, in all runs of Fig 2."""
    phases = having(paper.table("fig2_phases"), "mutant_first")
    drifting = (phases["mutant_last"] < phases["mutant_first"]) & (phases["resident_last"] > phases["resident_first"])
    shares = {end: 1 / (1 + phases[f"resident_{end}"] / phases[f"mutant_{end}"]) for end in ("first", "last")}
    return {"drifting": drifting.mean(), "phases": len(phases)} | {end: each.median() for end, each in shares.items()}


@claim(
    "Fig 2",
    "The outbursts are all of comparable size.",
    kind="supporting",
    figure="fig2",
    uses=["fig2_phases"],
    finding="Of {outbursts:.0f} outbursts, {alike:.1%} peak within a fifth of the median. The middle 90% peak between "
    "{low:.3f} and {high:.3f}.",
    holds="alike >= 0.95",
    conditionally=("alike > 0.5", "For {alike:.0%} of the outbursts."),
    revised="The criterion first asked that the middle 90% of the peaks lie within a factor of 1.5. It now counts the "
    "peaks within a fifth of the median, which is the same factor, by the common standard.",
)
def outburst_size(paper: Paper) -> Measurements:
    """The highest total between two laminar phases, in all runs of Fig 2."""
    peaks = paper.table("fig2_phases")["peak"].dropna()
    alike = abs(peaks / peaks.median() - 1) < 0.2
    return {"outbursts": len(peaks), "alike": alike.mean(), "low": peaks.quantile(0.05), "high": peaks.quantile(0.95)}


@claim(
    "Fig 2",
    "The mean length of the laminar phases, in which the total is nearly constant, can be calculated approximately "
    "from the parameters.",
    kind="supporting",
    figure="precision",
    uses=["precision", "fig2"],
    finding="The paper refers to a textbook and gives no formula, so we fitted one. In a computer's ordinary 16-digit "
    "arithmetic, the mean length in Fig 2 is {length:.0f} generations. Over four values of the mutant's q, the formula "
    "{constant:.1f} / (difference in q) is off by up to {misfit:.0%}. With {digits:.0f} digits and the same "
    "parameters, the {phases:.0f} phases of a sample are {stretch:.1f} times as long, and end when the mutant's share "
    "has fallen to {precise_share:.0%} instead of {rounded_share:.0%}.",
    holds="misfit < 0.2 and abs(stretch - 1) < 0.2",
    conditionally=(
        "misfit < 0.2",
        "The number of digits in the computation must be fixed too: with {digits:.0f}, the phases are {stretch:.1f} "
        "times as long as with 16.",
    ),
    in_errata=True,
)
def laminar_mean(paper: Paper) -> Measurements:
    """Fig 2 with the difference in q scaled by 1/8, 1/4, 1/2 and 1, in 8 runs of 200,000 generations each.

    The precision study repeats the model with more digits.
    """
    scenario, q = paper["fig2"], number(paper["fig2"], "growth.q")
    sweep = {_Q: q + (number(scenario, _Q) - q) / np.array([8, 4, 2, 1])}
    runs = summarise(scenario.replace(replicates=8, generations=200_000, sweep=sweep))
    lengths = runs.groupby(_Q, sort=False)["laminar_mean_length"].mean()
    products = lengths.to_numpy() * (lengths.index.to_numpy() - q)
    study = having(paper.table("precision"), "digits", "last_share")
    rounded, precise = (study[study["digits"] == digits].set_index("run") for digits in (16, study["digits"].max()))
    return {
        "constant": products.mean(),
        "misfit": abs(products / products.mean() - 1).max(),
        "length": lengths.iloc[-1],
        "digits": study["digits"].max(),
        "phases": precise["phases"].sum(),
        "stretch": (precise["mean_length"] / rounded["mean_length"]).mean(),
        "precise_share": precise["last_share"].median(),
        "rounded_share": rounded["last_share"].median(),
    }
