"""Fig 2: what happens where pulse control almost works."""

import numpy as np
import pandas as pd

from metachaos import Scenario
from metachaos.claims import Measurements, Paper, claim, shared

from .runs import (
    ONCE_A_RULE,
    STARTS,
    TEN_PATCHES,
    from_many_starts,
    outcomes,
    patches_in,
    periodic,
    random_sets,
    shares,
    uncontrolled,
    with_intervals,
    with_profiles,
    with_random_sets,
)
from .threshold import intermittent_beyond, just_beyond


def _on_two_cycle(paper: Paper) -> pd.Series:
    """The numbers of the runs whose random sets give what Fig 1b shows."""
    runs = random_sets(paper, "fig1b")
    numbers = runs.loc[runs["period"] == 2, "run"]
    if numbers.empty:
        raise ValueError("no random set gives a 2-cycle")
    return numbers


def _loose_ends(paper: Paper, scenario: Scenario, only: pd.Series | None = None) -> pd.DataFrame:
    """Whether each run ends in `small` chaos, whether that is confined to a `loose` end, and if that is the `left`."""
    last = scenario.end // 5
    runs, densities = with_profiles(scenario.replace(transient=scenario.end - last, generations=last), 8, only)
    small = (runs["regime"] == "chaos") & (runs["sd_total"] < uncontrolled(paper)["sd_total"].mean() / 2)
    unrest = ((densities[:, 2:] - densities[:, :-2]) ** 2).sum(axis=1)
    quarter = scenario["patches"] // 4
    left, right = unrest[:, :quarter].sum(axis=1), unrest[:, -quarter:].sum(axis=1)
    loose = small & (np.maximum(left, right) > unrest.sum(axis=1) / 2)
    return pd.DataFrame({"run": runs["run"], "small": small, "loose": loose, "left": left > right})


@shared
def _thinned(paper: Paper) -> pd.DataFrame:
    """The `_loose_ends` of the random sets that give a 2-cycle in Fig 1b, thinned to the size of Fig 2b."""
    return _loose_ends(paper, with_random_sets(paper, "fig2b"), _on_two_cycle(paper))


@claim(
    "Fig 2a",
    "In the run shown, with weaker pulses, stretches close to a 2-cycle alternate with bursts of chaos.",
    kind="example",
    figure="fig2",
    uses=["fig1b", "fig2a"],
    finding=with_intervals(
        "Of {bursts_runs:.0f} random sets that give a 2-cycle in Fig 1b, [bursts] become intermittent and [kept] still "
        "reach a 2-cycle. The set in our figure, which was found by search, is intermittent from {drawn_hits:.0f} of "
        "{drawn_runs:.0f} starts."
    ),
    holds="drawn > 0.5",
    revised=ONCE_A_RULE,
)
def intermittency(paper: Paper) -> Measurements:
    """Fig 2a with random sets, and that panel's definition of intermittency."""
    runs = outcomes(with_random_sets(paper, "fig2a"), only=_on_two_cycle(paper))
    drawn = from_many_starts(paper["fig2a"])
    return shares(
        bursts=runs["regime"] == "intermittent", kept=runs["period"] == 2, drawn=drawn["regime"] == "intermittent"
    )


@claim(
    "Abstract and section 4",
    "Where control starts to break down, the chain can alternate between near-cycles and bursts of chaos.",
    kind="main",
    figure="fig2",
    uses=["fig1b", "fig2a"],
    finding="Just beyond the weakest pulses that hold a cycle, {sets_hits:.0f} of {sets_runs:.0f} random sets are "
    "intermittent from most starts. The set in our figure, which was found by search, holds a cycle up to "
    "γ = {critical:.4f}. At 0.0001 and 0.001 beyond that, {bursts_hits:.0f} of {bursts_runs:.0f} runs are "
    "intermittent, and their longest quiet stretches average {near:.0f} and {far:.0f} generations.",
    holds="sets_hits > 0",
    conditionally=("bursts > 0.5", "For the set in our figure, from {bursts:.0%} of the starts."),
    revised="At first only the set in our figure was tested, which had been searched for to be intermittent. The case "
    "must now be shown among random sets. The verdict is the same.",
)
def intermittency_onset(paper: Paper) -> Measurements:
    """The first 10 random sets that give a 2-cycle in Fig 1b, and the set in our figure. For each, ever finer steps of
    γ find the weakest pulses that hold a cycle. At 0.0001 and 0.001 beyond, random starts run four times as long as in
    Fig 2a, with that panel's definition of intermittency at the period of the last cycle."""
    sets = intermittent_beyond(paper, with_random_sets(paper, "fig1b"), _on_two_cycle(paper).head(10))
    critical, runs = just_beyond(paper, paper["fig1b"], STARTS // 2)
    near, far = runs.groupby("control.gamma", sort=False)["laminar_max_length"].mean().astype(float)
    measured = shares(sets=sets, bursts=runs["regime"] == "intermittent")
    return {**measured, "critical": critical, "near": near, "far": far}


@claim(
    "Fig 2b, c",
    "In the run shown, leaving out four of the controlled patches gives small chaotic fluctuations at one margin.",
    kind="example",
    figure="fig2",
    uses=["fig1a", "fig1b", "fig2b"],
    finding=with_intervals(
        "Of {small_runs:.0f} random sets that give a 2-cycle in Fig 1b, [small] are left with small chaos, and [loose] "
        "with small chaos at one end. The set in our figure, which was found by search, shows the latter from "
        "{drawn_hits:.0f} of {drawn_runs:.0f} starts."
    ),
    holds="drawn > 0.5",
    revised=ONCE_A_RULE,
)
def loose_ends(paper: Paper) -> Measurements:
    """The random sets of Fig 1b, thinned at random to the size of Fig 2b. Chaos is small if the total density has
    under half its uncontrolled standard deviation in the last fifth of the run. It is at one end if an outer quarter
    of the chain holds most of the squared departure from a 2-cycle in the last eight generations."""
    runs, drawn = _thinned(paper), _loose_ends(paper, paper["fig2b"].replace(replicates=STARTS))
    return shares(small=runs["small"], loose=runs["loose"], drawn=drawn["loose"])


@claim(
    "Section 3",
    "Loose ends disappear if the control is applied to the marginal patches of at least one side.",
    kind="supporting",
    figure="fig2",
    uses=["fig1a", "fig1b", "fig2b"],
    finding="Of {cured_runs:.0f} random sets with a loose end, {cured_hits:.0f} reach a cycle from most starts once "
    "the six patches at that end are pulsed too. The paper's own set with six marginal patches does so from "
    "{printed_hits:.0f} of {printed_runs:.0f} starts.",
    holds="cured >= 0.95",
    conditionally=(
        "max(cured, printed) > 0.5",
        "For {cured_hits:.0f} of {cured_runs:.0f} random sets, and from {printed:.0%} of the starts with the paper's "
        "own set.",
    ),
)
def margins_cure_loose_ends(paper: Paper) -> Measurements:
    """The thinned random sets of `loose-ends` that have small chaos at one end, with the six outermost patches of that
    end added, from eight starts each. Six is the number in the paper's example."""
    fig2b, thinned = paper["fig2b"], _thinned(paper)
    loose = thinned[thinned["loose"]]
    if loose.empty:
        raise ValueError("no random set has a loose end")
    cured = []
    for patches, left in zip(patches_in(with_random_sets(paper, "fig2b"), loose["run"]), loose["left"], strict=True):
        margin = range(6) if left else range(fig2b["patches"] - 6, fig2b["patches"])
        runs = outcomes(fig2b, {"control.patches": sorted({*patches, *margin})}, replicates=8)
        cured.append(periodic(runs).mean() > 0.5)
    return shares(cured=cured, printed=periodic(from_many_starts(paper["fig1b"], {"control.patches": TEN_PATCHES})))
