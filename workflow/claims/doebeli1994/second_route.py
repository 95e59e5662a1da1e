"""Section 3 and Fig 2: the mutant's own dynamics grow more complex."""

from decimal import Decimal

import numpy as np
import pandas as pd

from metachaos import Scenario, simulate, summarise
from metachaos.analysis import find_bifurcations
from metachaos.claims import Measurements, NothingToMeasure, Paper, claim, evidence

from .._guards import having, number, runs_with, with_mutant
from .runs import B_M, B_TILDE_M, B_TILDE_R, fecundity, inocula, intervals, lasting, mutant_alone, outcomes, rising

# The powers of √2 are written out, since chaos would amplify a last bit that depends on the CPU.
_FACTORS = (1, 1.4142135623730951, 2, 2.82842712474619, 4, 5.656854249492381, 8, 16, 30)
_LAST_STATE = {"measure": {}, "store": {"generations": 1, "densities": 1}}
_LOWER_BS = (25, 10)


@evidence(uses=["fig2c"], changes={"fig2c": lasting(500_000)})
def beyond_fig2c(paper: Paper) -> pd.DataFrame:
    """Eight runs of 500,000 generations for each of nine values of the mutant's b̃, from 1 to 30 times Fig 2c's."""
    b_tilde = number(paper["fig2c"], B_TILDE_M)
    return inocula(paper["fig2c"], B_TILDE_M, [b_tilde * factor for factor in _FACTORS], 500_000)


def _bifurcations(scenario: Scenario) -> pd.DataFrame:
    """The `kind` of each bifurcation of a scenario's 2-cycle, in order, as the mutant's b-tilde rises by 2.2."""
    values = number(with_mutant(scenario), B_TILDE_M) + np.arange(12) / 5
    orbit = having(simulate(scenario).orbit(), "resident", "mutant")
    state = orbit[["resident", "mutant"]].to_numpy(float)[-1]
    found = find_bifurcations(scenario, B_TILDE_M, values, state, period=2, tolerance=1e-3)
    if not found:
        raise NothingToMeasure("the 2-cycle does not change its stability in the range searched")
    return pd.DataFrame(found, columns=["kind", B_TILDE_M])


@evidence(uses=["fig2a"], changes={"fig2a": _LAST_STATE})
def two_cycle_bifurcations(paper: Paper) -> pd.DataFrame:
    """The bifurcations of the 2-cycle of Fig 2a, as the mutant's b̃ rises."""
    return _bifurcations(paper["fig2a"])


@evidence(uses=["fig2a"], changes={"fig2a": _LAST_STATE | {B_M: _LOWER_BS[0]}})
def two_cycle_bifurcations_by_b(paper: Paper) -> pd.DataFrame:
    """The bifurcations of the 2-cycle of Fig 2a with the mutant's b at 25 and at 10, which raises its λ."""
    tables = [_bifurcations(paper["fig2a"].replace({B_M: b})).assign(**{B_M: b}) for b in _LOWER_BS]
    return pd.concat(tables, ignore_index=True)


def _end_of_two_cycle(bifurcations: pd.DataFrame) -> float:
    """The mutant's b-tilde at which a 2-cycle loses its stability."""
    return float(bifurcations[B_TILDE_M].iloc[0])


@claim(
    "Section 3, Fig 2",
    "The larger the mutant's b̃, the rarer and the less evenly spaced the outbursts.",
    kind="supporting",
    figure="fig2",
    uses=["fig2b", "fig2c"],
    finding="In Fig 2b, halfway to Fig 2c and in Fig 2c, an outburst comes every {b:.0f}, {half:.0f} and {c:.0f} "
    "generations. The laminar lengths have coefficients of variation of {b_cv:.2f}, {half_cv:.2f} and {c_cv:.2f}.",
    holds="b < half < c and b_cv < half_cv < c_cv",
    conditionally=("b < c and b_cv < c_cv", "From Fig 2b to Fig 2c, without the value halfway between them."),
    revised="A weaker criterion was added, which looks only at the paper's own panels.",
)
def route2_frequency(paper: Paper) -> Measurements:
    """Eight runs of 100,000 generations for each value of b̃."""
    b, c = number(paper["fig2b"], B_TILDE_M), number(paper["fig2c"], B_TILDE_M)
    found = intervals(inocula(paper["fig2b"], B_TILDE_M, [b, (b + c) / 2, c]), B_TILDE_M)
    if len(found) < 3:
        raise NothingToMeasure("the mutants of Fig 2b and c have the same b̃")
    at_b, half, at_c = found["interval"]
    b_cv, half_cv, c_cv = found["cv"]
    return {"b": at_b, "half": half, "c": at_c, "b_cv": b_cv, "half_cv": half_cv, "c_cv": c_cv}


@claim(
    "Section 3",
    "Along this route the threshold of intermittency lies at infinite b̃: outbursts grow rare, but never cease.",
    kind="supporting",
    uses=["beyond_fig2c"],
    finding="From the b̃ of Fig 2c up to 30 times that, {intermittent:.0%} of runs are intermittent. In float64 "
    "an outburst comes every {first:,.0f} generations at the start of this range, and every {last:,.0f} at its end. "
    "Of two values, the larger has the rarer outbursts in {rarer:.0%} of the pairs.",
    holds="intermittent == 1 and rarer >= 0.95",
    conditionally=(
        "min(intermittent, rarer) > 0.5",
        "As a trend, with reversals. In float64 the interval between outbursts falls back at {reversals:.0f} of the "
        "steps in b̃, first at {reversal:.0f}.",
    ),
    revised="The weaker criterion first compared only the first and the last of four values. Both criteria now count "
    "all pairs of seven values, by the common standard. The search was later widened to the ranges that the paper "
    "allows, and “holds” now admits no exception.",
)
def route2_infinity(paper: Paper) -> Measurements:
    """Eight runs of 500,000 generations for each of nine values of b̃, up to 360. Soon after that, λ overflows."""
    found = intervals(paper.table("beyond_fig2c"), B_TILDE_M)
    interval = found["interval"]
    return {
        "intermittent": found["intermittent"].mean(),
        "first": interval.iloc[0],
        "last": interval.iloc[-1],
        "rarer": rising(interval),
        "reversals": (interval.diff() < 0).sum(),
        "reversal": interval.index[interval.diff() < 0].min(),
    }


@claim(
    "Section 3",
    "As b̃ falls, the regular motion between outbursts becomes a 2-cycle of growing amplitude.",
    kind="supporting",
    uses=["fig2b"],
    finding="At b̃ = 5, 4, 3.5 and 3, the median change from one generation to the next is {first:.1f}, "
    "{second:.1f}, {third:.1f} and {last:.1f}. At the last value its sign alternates in {alternating:.0%} of "
    "generations.",
    holds="min(growing, alternating) >= 0.95",
    conditionally=(
        "min(growing, alternating) > 0.5",
        "For {growing:.0%} of the pairs of values, with alternation in {alternating:.0%} of generations.",
    ),
    revised="The criterion first asked for growth at every step. It now counts pairs, by the common standard.",
)
def laminar_two_cycle(paper: Paper) -> Measurements:
    """The total in 10,000 generations of the model of Fig 2, after as long a transient."""
    scenario = paper["fig2b"].replace(transient=10_000, generations=10_000, sweep={B_TILDE_M: [5, 4, 3.5, 3]})
    if scenario.stored.generations < 3:
        raise NothingToMeasure("too few generations are stored to show an alternation")
    changes = np.diff(simulate(scenario).trajectory["total"].to_numpy().reshape(4, -1))
    sizes = dict(zip(("first", "second", "third", "last"), np.median(abs(changes), axis=1), strict=True))
    alternating = changes[-1, 1:] * changes[-1, :-1] < 0
    return {**sizes, "growing": rising(sizes.values()), "alternating": alternating.mean()}


@claim(
    "Section 3",
    "Below some b̃, intermittency gives way to a stable 2-cycle. Below a second threshold the resident is lost.",
    kind="supporting",
    figure="regions",
    uses=["fig2a", "two_cycle_bifurcations"],
    finding="Intermittency is found down to b̃ = {intermittent:.2f}, and the 2-cycle is stable below "
    "{unstable:.3f}. Both types share it down to {cycle:.2f}, and the resident is lost from {lost:.2f} down.",
    holds="intermittent > unstable > cycle > lost",
)
def route2_thresholds(paper: Paper) -> Measurements:
    """Fig 2 with b̃ from 1.9 to 5 in steps of 0.01. The 2-cycle of Fig 2a is followed by Newton's method."""
    runs = outcomes(paper["fig2a"], {B_TILDE_M: np.arange(190, 501) / 100})
    of = {name: runs_with(runs, "outcome", name)[B_TILDE_M] for name in ("intermittent", "period 2", "resident lost")}
    borders = {
        "intermittent": of["intermittent"].iloc[0],
        "cycle": of["period 2"].iloc[0],
        "lost": of["resident lost"].iloc[-1],
    }
    return {"unstable": _end_of_two_cycle(paper.table("two_cycle_bifurcations")), **borders}


@claim(
    "Fig 2a",
    "On its own, the mutant of Fig 2a has a stable cycle of much higher period than 2.",
    kind="example",
    figure="one_type",
    uses=["fig2a"],
    finding="Alone, it has a Lyapunov exponent of {exponent:+.3f}, where a positive value means chaos, and "
    "{cycling:.0f} of 20 starts end on a cycle with a period from 4 to 1,024. With the caption's rounded λ the "
    "exponent is {rounded:+.3f}. A long cycle and chaos both support the caption's point, that the mutant is "
    "more complex alone than with the resident.",
    holds="cycling > 10 and exponent < 0",
    revised="The transient was lengthened from 10,000 to 100,000 generations, with the same verdict.",
)
def fig2a_mutant_alone(paper: Paper) -> Measurements:
    """The mutant of Fig 2a as the only type, from 20 random starts, for 20,000 generations after 100,000.

    It is run with the λ that follows from its b̃, and with that λ rounded to a whole number.
    """
    starts = {"initial": {"uniform": [0.1, 5]}, "replicates": 20, "transient": 100_000, "measure.max_period": 1024}
    scenario, b = mutant_alone(paper["fig2a"]).replace(starts), paper["fig2a"][B_M]
    runs = summarise(scenario)
    root = float(round(fecundity(scenario)) ** Decimal(-1 / b))  # a decimal power is the same on every CPU
    rounded = summarise(scenario.replace({B_TILDE_R: b * (1 - root)}))
    return {
        "exponent": runs["lyapunov"].mean(),
        "cycling": (runs["period"] >= 4).sum(),
        "rounded": rounded["lyapunov"].mean(),
    }


@claim(
    "Section 3",
    "A high λ of the mutant shifts a threshold on the second route to the right.",
    kind="supporting",
    uses=["fig2a", "two_cycle_bifurcations", "two_cycle_bifurcations_by_b"],
    finding="The 2-cycle loses its stability at b̃ = {low:.3f}, {middle:.3f} and {high:.3f} for mutants whose λ, "
    "at the b̃ of Fig 2a, is {low_lambda:.1f}, {middle_lambda:.1f} and {high_lambda:.1f}.",
    holds="shifting >= 0.95 and low_lambda < middle_lambda < high_lambda",
    conditionally=(
        "shifting > 0.5 and low_lambda < middle_lambda < high_lambda",
        "For {shifting:.0%} of the pairs of mutants.",
    ),
    revised="The criterion first asked for a shift at every step. It now counts pairs, by the common standard.",
)
def threshold_shift(paper: Paper) -> Measurements:
    """The 2-cycle of Fig 2a is followed by Newton's method, with the mutant's b as published, at 25 and at 10.

    The paper does not define this threshold. We take it as the b̃ at which the 2-cycle loses its stability.
    """
    scenario, by_b = paper["fig2a"], paper.table("two_cycle_bifurcations_by_b")
    middle_b, high_b = _LOWER_BS
    found = {
        "low": _end_of_two_cycle(paper.table("two_cycle_bifurcations")),
        "low_lambda": fecundity(scenario, mutant=True),
        "middle": _end_of_two_cycle(by_b[by_b[B_M] == middle_b]),
        "middle_lambda": fecundity(scenario, {B_M: middle_b}, mutant=True),
        "high": _end_of_two_cycle(by_b[by_b[B_M] == high_b]),
        "high_lambda": fecundity(scenario, {B_M: high_b}, mutant=True),
    }
    return found | {"shifting": rising(found[name] for name in ("low", "middle", "high"))}
