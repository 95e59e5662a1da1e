"""Fig 1: pulses turn chaos into cycles."""

import pandas as pd

from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli_ruxton1997.runs import (
    clear_rise,
    from_many_starts,
    outcomes,
    periodic,
    precision,
    random_sets,
    sets_along,
    shares,
    success_by,
    uncontrolled,
    with_intervals,
    with_random_sets,
)

_SOME_SETS = "Only for some sets of patches."


def _cycle_of(paper: Paper, panel: str, period: int) -> Measurements:
    runs, drawn = random_sets(paper, panel), from_many_starts(paper[panel])
    return shares(exact=runs["period"] == period, cycles=periodic(runs), drawn=drawn["period"] == period)


def _cycle_finding(period: int) -> str:
    return with_intervals(
        f"Of {{exact_runs:.0f}} random sets, [exact] give a {period}-cycle and [cycles] a cycle of any period. "
        f"The set in our figure gives a {period}-cycle from {{drawn_hits:.0f}} of {{drawn_runs:.0f}} starts."
    )


def _by_period(paper: Paper) -> pd.DataFrame:
    return sets_along(paper, "control.period", [2, 3, 4, 5, 6, 8])


@claim(
    "Fig 1a",
    "Without control the chain is chaotic, and its chaos is not a long transient.",
    uses=["fig1a"],
    finding="After {generations:.0f} generations, {chaotic_hits:.0f} of {chaotic_runs:.0f} random starts are chaotic. "
    "Their Lyapunov exponents lie between {lowest:.3f} and {highest:.3f}.",
    holds="chaotic > 0.99",
    conditionally=("chaotic > 0.5", "Only from some starts."),
)
def chaos_no_transient(paper: Paper) -> Measurements:
    """Fig 1a from random starts, with the exponent taken over the last third of each run."""
    runs = uncontrolled(paper)
    exponents = {"lowest": runs["lyapunov"].min(), "highest": runs["lyapunov"].max()}
    return {**shares(chaotic=runs["regime"] == "chaos"), **exponents, "generations": paper["fig1a"].end}


@claim(
    "Fig 1b",
    "Pulses of period 2 on a random fifth of the patches bring the chain to a 2-cycle.",
    uses=["fig1b"],
    finding=_cycle_finding(2),
    holds="exact > 0.5",
    conditionally=("exact_hits > 0", _SOME_SETS),
)
def two_cycle(paper: Paper) -> Measurements:
    """Fig 1b with a new random set of patches and a new start in each run. Periods are those of the whole state."""
    return _cycle_of(paper, "fig1b", 2)


@claim(
    "Fig 1c",
    "Stronger pulses of period 5 on a random two fifths of the patches bring the chain to a 10-cycle.",
    uses=["fig1b", "fig1c"],
    finding=_cycle_finding(10),
    holds="exact > 0.5",
    conditionally=("exact_hits > 0", _SOME_SETS),
)
def ten_cycle(paper: Paper) -> Measurements:
    """Fig 1c with a new random set of patches and a new start in each run."""
    return _cycle_of(paper, "fig1c", 10)


@claim(
    "Fig 1c",
    "The pulses of period 5 take about 300 generations to gain control.",
    uses=["fig1b", "fig1c"],
    finding=with_intervals(
        "The {near_runs:.0f} random sets that reach a cycle take a median of {median:.0f} generations, and the middle "
        "80% take {early:.0f} to {late:.0f}. Within a factor of two of 300 lie [near]."
    ),
    holds="near_low > 0.5",
    conditionally=("early <= 300 <= late", "As one draw from a wide spread of waiting times."),
)
def capture_300(paper: Paper) -> Measurements:
    """Fig 1c with random sets: the time from the first pulse until the total density stays close to its final cycle."""
    runs = random_sets(paper, "fig1c")
    waits = runs.loc[periodic(runs), "capture_time"] - paper["fig1c"]["control.starts"]
    early, median, late = waits.quantile([0.1, 0.5, 0.9])
    return {**shares(near=waits.between(150, 600)), "early": early, "median": median, "late": late}


@claim(
    "Abstract",
    "The period of a controlled orbit is a multiple of the control's period.",
    uses=["fig1b"],
    finding="Among {multiple_runs:.0f} cycles, {multiple_hits:.0f} have a multiple of the control's period, "
    "and {own_hits:.0f} of those have that period itself.",
    holds="multiple == 1",
)
def period_multiple(paper: Paper) -> Measurements:
    """Fig 1b with random sets and pulses of period 2, 3, 4, 5, 6 and 8."""
    runs = _by_period(paper)
    ratios = (runs["period"] / runs["control.period"])[periodic(runs)]
    return shares(multiple=ratios % 1 == 0, own=ratios == 1)


@claim(
    "Fig 1",
    "The longer the period of the pulses, the harder control becomes.",
    uses=["fig1b"],
    finding="Pulses of period 2, 3, 4, 5, 6 and 8 control {p2:.0%}, {p3:.0%}, {p4:.0%}, {p5:.0%}, {p6:.0%} and "
    "{p8:.0%} of {sets:.0f} random sets each. The 95% intervals reach at most {margin:.1%} to either side.",
    holds="rise <= 0 and lead > 0",
    conditionally=("lead > 0", "Period 2 does best, but success does not fall with every lengthening of the period."),
)
def longer_period_harder(paper: Paper) -> Measurements:
    """Fig 1b with random sets. `rise` is the widest gap by which a period's interval lies above a shorter period's,
    and `lead` the gap by which the interval of period 2 lies above all others."""
    success = success_by(_by_period(paper), "control.period")
    return {
        **{f"p{period:.0f}": value for period, value in success["value"].items()},
        **precision(success),
        "rise": clear_rise(success),
        "lead": success["low"].iloc[0] - success["high"].iloc[1:].max(),
    }


@claim(
    "Fig 1",
    "Adding individuals works much like removing the same fraction.",
    uses=["fig1b", "fig1c"],
    finding=with_intervals(
        "Additions control [added_b] of {added_b_runs:.0f} random sets at the settings of Fig 1b, where removals "
        "control [removed_b]. At those of Fig 1c the shares are [added_c] and [removed_c]. Of the sets that removals "
        "control, additions control [both_b] and [both_c]."
    ),
    holds="both_b > 0.5 and both_c > 0.5",
    conditionally=(
        "added_b > removed_b / 2 and added_c > removed_c / 2",
        "Over many sets of patches. A set that works with one sign need not work with the other.",
    ),
)
def positive_gamma(paper: Paper) -> Measurements:
    """Fig 1b and Fig 1c with the sign of γ reversed, on the same random sets and starts."""
    met: dict[str, pd.Series] = {}
    for letter in "bc":
        scenario, removed = with_random_sets(paper, f"fig1{letter}"), periodic(random_sets(paper, f"fig1{letter}"))
        added = periodic(outcomes(scenario, {"control.gamma": -scenario["control.gamma"]}))
        met |= {f"added_{letter}": added, f"removed_{letter}": removed, f"both_{letter}": added[removed]}
    return shares(**met)
