"""Fig 1: pulses turn chaos into cycles."""

from metachaos.claims import Measurements, Paper, claim

from .runs import from_many_starts, periodic
from .shares import ONCE_A_RULE, precision, rises, shares, success_by, with_intervals


def _cycle_of(paper: Paper, panel: str, period: int) -> Measurements:
    runs, drawn = paper.table(f"random_sets_{panel}"), from_many_starts(paper[panel])
    return shares(exact=runs["period"] == period, cycles=periodic(runs), drawn=drawn["period"] == period)


def _cycle_finding(period: int) -> str:
    return with_intervals(
        f"Of {{exact_runs:.0f}} random sets, [exact] give a {period}-cycle and [cycles] a cycle of any period. "
        f"The set in our figure, which was found by search, gives a {period}-cycle from {{drawn_hits:.0f}} of "
        "{drawn_runs:.0f} starts."
    )


@claim(
    "Fig 1a",
    "Without control the chain is chaotic, and its chaos is not a long transient.",
    kind="supporting",
    figure="fig1",
    uses=["fig1a", "uncontrolled_starts"],
    finding="After {generations:,.0f} generations, {chaotic_hits:.0f} of {chaotic_runs:.0f} random starts are chaotic. "
    "Their Lyapunov exponents lie between {lowest:.3f} and {highest:.3f}.",
    holds="chaotic >= 0.95",
    conditionally=("chaotic > 0.5", "From {chaotic:.0%} of the starts."),
    revised="The share of chaotic starts that is required was 99%, and is now the 95% of the common standard.",
)
def chaos_no_transient(paper: Paper) -> Measurements:
    """Fig 1a from random starts, with the exponent taken over the last third of each run."""
    runs = paper.table("uncontrolled_starts")
    exponents = {"lowest": runs["lyapunov"].min(), "highest": runs["lyapunov"].max()}
    return {**shares(chaotic=runs["regime"] == "chaos"), **exponents, "generations": paper["fig1a"].end}


@claim(
    "Fig 1b",
    "In the run shown, pulses of period 2 on a random fifth of the patches bring the chain to a 2-cycle.",
    kind="example",
    figure="fig1",
    uses=["fig1b", "random_sets_fig1b"],
    finding=_cycle_finding(2),
    holds="drawn > 0.5",
    caveat="Our set of patches was searched for. Of random sets, {exact:.0%} do this.",
    revised=ONCE_A_RULE,
    earlier_verdicts=["holds with conditions"],
    earlier_statement="Pulses of period 2 on a random fifth of the patches bring the chain to a 2-cycle.",
)
def two_cycle(paper: Paper) -> Measurements:
    """Fig 1b with a new random set of patches and a new start in each run. Periods are those of the whole state."""
    return _cycle_of(paper, "fig1b", 2)


@claim(
    "Fig 1c",
    "In the run shown, stronger pulses of period 5 on a random two fifths of the patches give a 10-cycle.",
    kind="example",
    figure="fig1",
    uses=["fig1c", "random_sets_fig1c"],
    finding=_cycle_finding(10),
    holds="drawn > 0.5",
    caveat="Our set of patches was searched for. Of random sets, {exact:.0%} do this.",
    revised=ONCE_A_RULE,
    earlier_verdicts=["holds with conditions"],
    earlier_statement="Stronger pulses of period 5 on a random two fifths of the patches bring the chain to a "
    "10-cycle.",
)
def ten_cycle(paper: Paper) -> Measurements:
    """Fig 1c with a new random set of patches and a new start in each run."""
    return _cycle_of(paper, "fig1c", 10)


@claim(
    "Fig 1c",
    "In the run shown, the pulses of period 5 take about 300 generations to gain control.",
    kind="example",
    figure="fig1",
    uses=["fig1c", "random_sets_fig1c"],
    finding=with_intervals(
        "The {near_runs:.0f} random sets that reach a cycle take a median of {median:.0f} generations, and the middle "
        "80% take {early:.0f} to {late:.0f}. Within a factor of two of 300 lie [near]."
    ),
    holds="early <= 300 <= late",
    revised="The criterion was changed twice after a result, and its first form is not on record. The second asked "
    "most waits to lie within a factor of two of 300, and gave “holds with conditions”. As the caption describes one "
    "run, 300 now has to be an ordinary wait.",
    earlier_verdicts=["holds with conditions"],
    earlier_statement="The pulses of period 5 take about 300 generations to gain control.",
)
def capture_300(paper: Paper) -> Measurements:
    """Fig 1c with random sets: the time from the first pulse until the total density stays close to its final cycle."""
    runs = paper.table("random_sets_fig1c")
    waits = runs.loc[periodic(runs), "capture_time"] - paper["fig1c"]["control.starts"]
    early, median, late = waits.quantile([0.1, 0.5, 0.9])
    return {**shares(near=waits.between(150, 600)), "early": early, "median": median, "late": late}


@claim(
    "Abstract",
    "The period of a controlled orbit is a multiple of the control's period.",
    kind="identity",
    figure="fig1",
    uses=["sets_by_period_fig1b"],
    finding="Among {multiple_runs:.0f} cycles, {multiple_hits:.0f} have a multiple of the control's period, "
    "and {own_hits:.0f} of those have that period itself.",
    holds="multiple == 1",
)
def period_multiple(paper: Paper) -> Measurements:
    """Fig 1b with random sets and pulses of period 2, 3, 4, 5, 6 and 8. A periodically forced system can hardly do
    otherwise, so this checks the simulation more than the paper."""
    runs = paper.table("sets_by_period_fig1b")
    ratios = (runs["period"] / runs["control.period"])[periodic(runs)]
    return shares(multiple=ratios % 1 == 0, own=ratios == 1)


@claim(
    "Section 3",
    "The longer the period of the pulses, the harder control becomes.",
    kind="supporting",
    uses=["sets_by_period_fig1b"],
    finding="Pulses of period 2, 3, 4, 5, 6 and 8 control {p2:.0%}, {p3:.0%}, {p4:.0%}, {p5:.0%}, {p6:.0%} and "
    "{p8:.0%} of {sets:.0f} random sets each. The 95% intervals reach at most {margin:.1%} to either side.",
    holds="harder >= 0.95",
    conditionally=(
        "harder > 0.5",
        "Among even periods and among odd ones, where the longer does worse in {alike_hits:.0f} of {alike_runs:.0f} "
        "pairs. But period 3 controls {p3:.0%} of the sets, and period 4 {p4:.0%}.",
    ),
    revised="“Holds with conditions” at first asked only that period 2 does best. Both criteria now count pairs of "
    "periods, with the same verdict.",
)
def longer_period_harder(paper: Paper) -> Measurements:
    """Fig 1b with random sets. Of each pair of periods, the longer is `harder` if it controls fewer sets."""
    success = success_by(paper.table("sets_by_period_fig1b"), "control.period")
    by_name = {f"p{period:.0f}": value for period, value in success["value"].items()}
    alike = [harder for _, periods in success.groupby(success.index % 2) for harder in rises(periods[::-1])]
    return {**by_name, **precision(success), **shares(harder=rises(success[::-1]), alike=alike)}


@claim(
    "Fig 1",
    "Longer periods need larger pulses on a larger share of the patches.",
    kind="supporting",
    uses=["fig1c", "random_sets_fig1c", "sets_by_period_fig1b", "sets_by_period_fig1c"],
    finding=with_intervals(
        "At the period of Fig 1c, the strength and number of patches of Fig 1b control [small] of random sets, and "
        "those of Fig 1c [large]. At periods 3, 4, 6 and 8 the former control {small3:.0%}, {small4:.0%}, {small6:.0%} "
        "and {small8:.0%}, and the latter {large3:.0%}, {large4:.0%}, {large6:.0%} and {large8:.0%}."
    ),
    holds="helped >= 0.95",
    conditionally=(
        "max(large_low - small_high, helped - 0.5) > 0",
        "At long periods. At that of Fig 1c, larger pulses on more patches control {large:.0%} of the sets against "
        "{small:.0%}, but at period 4 they control {large4:.0%} against {small4:.0%}.",
    ),
    revised="“Holds with conditions” at first looked at the period of Fig 1c alone, and now also accepts most periods. "
    "The verdict is the same.",
)
def longer_period_needs_more(paper: Paper) -> Measurements:
    """Random sets with the strength and number of patches of Fig 1b, and with those of Fig 1c, at periods 3, 4, 5, 6
    and 8. A period is `helped` if the latter control more sets."""
    own, others = paper["fig1c"]["control.period"], [3, 4, 6, 8]
    small, large = paper.table("sets_by_period_fig1b"), paper.table("sets_by_period_fig1c")
    measured = shares(
        small=periodic(small)[small["control.period"] == own], large=periodic(paper.table("random_sets_fig1c"))
    )
    of_small = success_by(small, "control.period")["value"]
    of_large = success_by(large, "control.period")["value"]
    helped = [measured["large"] > measured["small"], *(of_large[period] > of_small[period] for period in others)]
    return {
        **measured,
        "small3": of_small[3],
        "small4": of_small[4],
        "small6": of_small[6],
        "small8": of_small[8],
        "large3": of_large[3],
        "large4": of_large[4],
        "large6": of_large[6],
        "large8": of_large[8],
        **shares(helped=helped),
    }


@claim(
    "Fig 1",
    "Adding individuals works much like removing the same fraction.",
    kind="supporting",
    figure="success",
    uses=["random_sets_fig1b", "random_sets_fig1c", "additions_fig1b", "additions_fig1c"],
    finding=with_intervals(
        "Additions control [added_b] of {added_b_runs:.0f} random sets at the settings of Fig 1b, where removals "
        "control [removed_b]. At those of Fig 1c the shares are [added_c] and [removed_c]. Of the sets that removals "
        "control, additions control [both_b] and [both_c]."
    ),
    holds="min(both_b, both_c) >= 0.95",
    conditionally=(
        "max(both_b, both_c) > 0.5",
        "For how many sets work, and less for which. Of the sets that removals control, additions control "
        "{both_b:.0%} at the settings of Fig 1b, and {both_c:.0%} at those of Fig 1c.",
    ),
    revised="“Holds” at first asked that most sets work with both signs, and “holds with conditions” that additions "
    "control half as many sets as removals. Both now follow the common standard, with the same verdict.",
)
def positive_gamma(paper: Paper) -> Measurements:
    """Fig 1b and Fig 1c with the sign of γ reversed, on the same random sets and starts."""
    removed_b = periodic(paper.table("random_sets_fig1b"))
    added_b = periodic(paper.table("additions_fig1b"))
    removed_c = periodic(paper.table("random_sets_fig1c"))
    added_c = periodic(paper.table("additions_fig1c"))
    return shares(
        added_b=added_b,
        removed_b=removed_b,
        both_b=added_b[removed_b],
        added_c=added_c,
        removed_c=removed_c,
        both_c=added_c[removed_c],
    )
