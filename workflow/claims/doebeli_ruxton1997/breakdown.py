"""Fig 2: what happens where pulse control almost works."""

from metachaos.claims import Measurements, NothingToMeasure, Paper, claim

from .evidence.breakdown import loose_end, small_chaos, with_unrest
from .evidence.threshold import mostly_intermittent
from .runs import STARTS, from_many_starts, part, periodic
from .shares import ONCE_A_RULE, shares, with_intervals


@claim(
    "Fig 2a",
    "In the run shown, with weaker pulses, stretches close to a 2-cycle alternate with bursts of chaos.",
    kind="example",
    figure="fig2",
    uses=["fig2a", "weakened_sets"],
    finding=with_intervals(
        "Of {bursts_runs:.0f} random sets that give a 2-cycle in Fig 1b, [bursts] become intermittent and [kept] still "
        "reach a 2-cycle. The set in our figure, which was found by search, is intermittent from {drawn_hits:.0f} of "
        "{drawn_runs:.0f} starts."
    ),
    holds="drawn > 0.5",
    caveat="Our set of patches was searched for. Of the random sets that give a 2-cycle in Fig 1b, {bursts:.0%} do "
    "this.",
    revised=ONCE_A_RULE,
    earlier_verdicts=["holds with conditions"],
    earlier_statement="With the weaker pulses of Fig 2a, stretches close to a 2-cycle alternate with bursts of chaos.",
)
def intermittency(paper: Paper) -> Measurements:
    """Fig 2a with random sets, and that panel's definition of intermittency."""
    runs, drawn = paper.table("weakened_sets"), from_many_starts(paper["fig2a"])
    return shares(
        bursts=runs["regime"] == "intermittent", kept=runs["period"] == 2, drawn=drawn["regime"] == "intermittent"
    )


@claim(
    "Abstract and section 4",
    "Where control starts to break down, the chain can alternate between near-cycles and bursts of chaos.",
    kind="main",
    figure="fig2",
    uses=["sets_beyond_weakest_pulse", "beyond_weakest_pulse"],
    finding="Just beyond the weakest pulses that hold a cycle, {sets_hits:.0f} of {sets_runs:.0f} random sets are "
    "intermittent from most starts. The set in our figure, which was found by search, holds a cycle up to "
    "γ = {critical:.4f}. At 0.0001 and 0.001 beyond that, {bursts_hits:.0f} of {bursts_runs:.0f} runs are "
    "intermittent, and their longest quiet stretches average {near:.0f} and {far:.0f} generations.",
    holds="sets_hits > 0",
    conditionally=("bursts > 0.5", "For the set in our figure, from {bursts:.0%} of the starts."),
    revised="At first only the set in our figure was tested, which had been searched for to be intermittent. The case "
    "must now be shown among random sets. The verdict is the same.",
    earlier_statement="Intermittent chaos appears in the transition where control stops working.",
)
def intermittency_onset(paper: Paper) -> Measurements:
    """The first 10 random sets that give a 2-cycle in Fig 1b, and the set in our figure. For each, ever finer steps of
    γ find the weakest pulses that hold a cycle. At 0.0001 and 0.001 beyond, random starts run four times as long as in
    Fig 2a, with that panel's definition of intermittency at the period of the last cycle."""
    sets = mostly_intermittent(paper.table("sets_beyond_weakest_pulse"))
    runs = paper.table("beyond_weakest_pulse")
    if runs["control.gamma"].nunique() < 2:
        raise NothingToMeasure("the pulses have no strength to lose")
    near, far = runs.groupby("control.gamma", sort=False)["laminar_max_length"].mean().astype(float)
    measured = shares(sets=sets, bursts=runs["regime"] == "intermittent")
    return {**measured, "critical": runs["weakest_gamma"].iloc[0], "near": near, "far": far}


@claim(
    "Fig 2b, c",
    "In the run shown, leaving out four of the controlled patches gives small chaotic fluctuations at one margin.",
    kind="example",
    figure="fig2",
    uses=["fig2b", "thinned_sets", "uncontrolled_starts"],
    finding=with_intervals(
        "Of {small_runs:.0f} random sets that give a 2-cycle in Fig 1b, [small] are left with small chaos, and [loose] "
        "with small chaos at one end. The set in our figure, which was found by search, shows the latter from "
        "{drawn_hits:.0f} of {drawn_runs:.0f} starts."
    ),
    holds="drawn > 0.5",
    caveat="Our set of patches was searched for. Of the random sets that give a 2-cycle in Fig 1b, {loose:.0%} do "
    "this.",
    revised=ONCE_A_RULE,
    earlier_verdicts=["holds with conditions"],
    earlier_statement="With four of the controlled patches left out, small chaotic fluctuations remain, which come "
    "from one margin.",
)
def loose_ends(paper: Paper) -> Measurements:
    """The random sets of Fig 1b, thinned at random to the size of Fig 2b. Chaos is small if the total density has
    under half its uncontrolled standard deviation in the last fifth of the run. It is at one end if an outer quarter
    of the chain holds most of the squared departure from a 2-cycle in the last eight generations."""
    runs, free = paper.table("thinned_sets"), paper.table("uncontrolled_starts")
    drawn = with_unrest(paper["fig2b"].replace(replicates=STARTS))
    return shares(small=small_chaos(runs, free), loose=loose_end(runs, free), drawn=loose_end(drawn, free))


@claim(
    "Section 3",
    "Loose ends disappear if the control is applied to the marginal patches of at least one side.",
    kind="supporting",
    uses=["loose_ends_pulsed", "ten_listed_patches"],
    finding="Of {cured_runs:.0f} random sets with a loose end, {cured_hits:.0f} reach a cycle from most starts once "
    "the six patches at that end are pulsed too. The paper's own set with six marginal patches does so from "
    "{printed_hits:.0f} of {printed_runs:.0f} starts.",
    holds="cured >= 0.95",
    conditionally=(
        "max(cured, printed) > 0.5",
        "For the paper's own set, from {printed:.0%} of the starts. With others it depends on the rest of the set: "
        "{cured_hits:.0f} of {cured_runs:.0f} are cured.",
    ),
)
def margins_cure_loose_ends(paper: Paper) -> Measurements:
    """The thinned random sets of `loose-ends` that have small chaos at one end, with the six outermost patches of that
    end added, from eight starts each. Six is the number in the paper's example."""
    runs, printed = paper.table("loose_ends_pulsed"), part(paper.table("ten_listed_patches"), "verified", False)
    return shares(cured=periodic(runs).groupby(runs["set"]).mean() > 0.5, printed=periodic(printed))
