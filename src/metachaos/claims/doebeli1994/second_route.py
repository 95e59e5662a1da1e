"""Section 3 and Fig 2: the mutant's own dynamics grow more complex."""

import numpy as np

from metachaos.analysis import find_bifurcations
from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli1994.runs import B_M, B_TILDE_M, fecundity, intervals, mutant_alone, outcomes
from metachaos.results.simulate import simulate, summarise
from metachaos.scenario.scenario import Scenario


def _end_of_two_cycle(scenario: Scenario) -> float:
    """The mutant's b-tilde, above the scenario's, at which the scenario's 2-cycle loses its stability."""
    state = simulate(scenario).orbit().iloc[-1][["resident", "mutant"]].to_numpy(float)
    values = scenario[B_TILDE_M] + np.arange(12) / 5
    return find_bifurcations(scenario, B_TILDE_M, values, state, period=2, tolerance=1e-3)[0].value


@claim(
    "Section 3, Fig 2",
    "The larger the mutant's b-tilde, the rarer and the less evenly spaced the outbursts.",
    uses=["fig2b", "fig2c"],
    finding="In Fig 2b, halfway to Fig 2c and in Fig 2c, an outburst comes every {b:.0f}, {half:.0f} and {c:.0f} "
    "generations. The laminar lengths have coefficients of variation of {b_cv:.2f}, {half_cv:.2f} and {c_cv:.2f}.",
    holds="b < half < c and b_cv < half_cv < c_cv",
)
def route2_frequency(paper: Paper) -> Measurements:
    """Eight runs of 100,000 generations for each value of b-tilde."""
    b, c = paper["fig2b"][B_TILDE_M], paper["fig2c"][B_TILDE_M]
    found = intervals(paper["fig2b"], B_TILDE_M, [b, (b + c) / 2, c]).set_axis(["b", "half", "c"])
    return {**found["interval"], **found["cv"].add_suffix("_cv")}


@claim(
    "Section 3",
    "Along this route the threshold of intermittency lies at infinite b-tilde: outbursts grow rare, but never cease.",
    uses=["fig2c"],
    finding="Of the runs at 1, 2, 4 and 8 times the b-tilde of Fig 2c, {intermittent:.0%} are intermittent. In float64 "
    "an outburst comes every {x1:,.0f}, {x2:,.0f}, {x4:,.0f} and {x8:,.0f} generations.",
    holds="intermittent > 0.95 and x1 < x2 < x4 < x8",
    conditionally=("intermittent > 0.95 and x1 < x8", "As a trend: not every rise in b-tilde makes outbursts rarer."),
)
def route2_infinity(paper: Paper) -> Measurements:
    """Eight runs of a million generations for each value of b-tilde."""
    values = [paper["fig2c"][B_TILDE_M] * factor for factor in (1, 2, 4, 8)]
    found = intervals(paper["fig2c"], B_TILDE_M, values, 1_000_000).set_axis(["x1", "x2", "x4", "x8"])
    return {"intermittent": found["intermittent"].mean(), **found["interval"]}


@claim(
    "Section 3",
    "As b-tilde falls, the regular motion between outbursts becomes a 2-cycle of growing amplitude.",
    uses=["fig2b"],
    finding="At b-tilde = 5, 4, 3.5 and 3, the median change from one generation to the next is {first:.1f}, "
    "{second:.1f}, {third:.1f} and {last:.1f}. At the last value its sign alternates in {alternating:.0%} of "
    "generations.",
    holds="first < second < third < last and alternating > 0.95",
)
def laminar_two_cycle(paper: Paper) -> Measurements:
    """The total in 10,000 generations of the model of Fig 2, after as long a transient."""
    scenario = paper["fig2b"].replace(transient=10_000, generations=10_000, sweep={B_TILDE_M: [5, 4, 3.5, 3]})
    changes = np.diff(simulate(scenario).trajectory["total"].to_numpy().reshape(4, -1))
    sizes = dict(zip(("first", "second", "third", "last"), np.median(abs(changes), axis=1), strict=True))
    return {**sizes, "alternating": (changes[-1, 1:] * changes[-1, :-1] < 0).mean()}


@claim(
    "Section 3",
    "Below some b-tilde, intermittency gives way to a stable 2-cycle. Below a second threshold the resident is lost.",
    uses=["fig2a"],
    finding="Intermittency is found down to b-tilde = {intermittent:.2f}, and the 2-cycle is stable below "
    "{unstable:.3f}. Both types share it down to {cycle:.2f}, and the resident is lost from {lost:.2f} down.",
    holds="intermittent > unstable > cycle > lost",
)
def route2_thresholds(paper: Paper) -> Measurements:
    """Fig 2 with b-tilde from 1.9 to 5 in steps of 0.01. The 2-cycle of Fig 2a is followed by Newton's method."""
    runs = outcomes(paper["fig2a"], {B_TILDE_M: np.arange(190, 501) / 100})
    of = {name: runs.loc[runs["outcome"] == name, B_TILDE_M] for name in ("intermittent", "period 2", "resident lost")}
    borders = {
        "intermittent": of["intermittent"].iloc[0],
        "cycle": of["period 2"].iloc[0],
        "lost": of["resident lost"].iloc[-1],
    }
    return {"unstable": _end_of_two_cycle(paper["fig2a"]), **borders}


@claim(
    "Fig 2a",
    "On its own, the mutant of Fig 2a has a stable cycle of much higher period than 2.",
    uses=["fig2a"],
    finding="Alone, it has a Lyapunov exponent of {exponent:+.3f}, and {cycling:.0f} of 20 starts end on a cycle with "
    "a period from 4 to 1,024.",
    holds="cycling > 10 and exponent < 0",
)
def fig2a_mutant_alone(paper: Paper) -> Measurements:
    """The mutant of Fig 2a as the only type, from 20 random starts, for 30,000 generations."""
    starts = {"initial": {"uniform": [0.1, 5]}, "replicates": 20, "measure.max_period": 1024}
    runs = summarise(mutant_alone(paper["fig2a"]).replace(starts))
    return {"exponent": runs["lyapunov"].mean(), "cycling": (runs["period"] >= 4).sum()}


@claim(
    "Section 3",
    "A high λ of the mutant shifts the threshold to the right. The paper does not define this threshold; we take it "
    "as the b-tilde at which the 2-cycle loses its stability.",
    uses=["fig2a"],
    finding="The threshold is {low:.3f}, {middle:.3f} and {high:.3f} for mutants whose λ, at the b-tilde of Fig 2a, "
    "is {low_lambda:.1f}, {middle_lambda:.1f} and {high_lambda:.1f}.",
    holds="low < middle < high and low_lambda < middle_lambda < high_lambda",
)
def threshold_shift(paper: Paper) -> Measurements:
    """The 2-cycle of Fig 2a is followed by Newton's method, with the mutant's b as published, at 25 and at 10."""
    scenario = paper["fig2a"]
    found: dict[str, float] = {}
    for name, b in (("low", scenario[B_M]), ("middle", 25), ("high", 10)):
        changed = scenario.replace({B_M: b})
        found |= {name: _end_of_two_cycle(changed), f"{name}_lambda": fecundity(changed, mutant=True)}
    return found
