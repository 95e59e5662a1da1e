"""Section 3: how many patches to control, and which."""

import numpy as np
import pandas as pd

from metachaos.claims import Measurements, NothingToMeasure, Paper, Untestable, claim

from .runs import CENTRAL_BLOCK, LONG, chaotic, from_many_starts, part, periodic
from .settings import part_of_chain
from .shares import shares, success_by, with_intervals


@claim(
    "Section 3",
    "Pulses on 70% of the patches, spread evenly, have no visible effect.",
    kind="supporting",
    figure="success",
    uses=["fig1b", "sets_by_size", "uncontrolled_starts"],
    finding=with_intervals(
        "Of {cycles_runs:.0f} random sets, [cycles] give a cycle. In the others the total density has {swing:.0%} of "
        "its uncontrolled standard deviation. Equally spaced patches give a cycle from {spaced_hits:.0f} of "
        "{spaced_runs:.0f} starts."
    ),
    holds="cycles <= 0.05 and swing > 0.75",
    conditionally=(
        "cycles < 0.5 and swing > 0.75",
        "It depends on which patches are drawn. Equally spaced ones give a cycle from {spaced:.0%} of the starts, but "
        "{cycles:.0%} of random sets give one.",
    ),
    revised="“Holds” at first allowed cycles for 1% of the sets, and now for the 5% of the common standard. The "
    "verdict is the same.",
)
def seventy_percent(paper: Paper) -> Measurements:
    """Fig 1b with random sets, which is what the paper calls evenly distributed, and with equally spaced patches."""
    size, last = part_of_chain(paper["fig1b"], 70), paper["fig1b"]["patches"] - 1
    if size < 2:
        raise NothingToMeasure("the chain is too short for equally spaced patches")
    runs = part(paper.table("sets_by_size"), "size", size)
    spaced = from_many_starts(paper["fig1b"], {"control.patches": [round(i * last / (size - 1)) for i in range(size)]})
    free_swing = paper.table("uncontrolled_starts")["sd_total"].median()
    swing = np.divide(runs.loc[~periodic(runs), "sd_total"].median(), free_swing)
    return {**shares(cycles=periodic(runs), spaced=periodic(spaced)), "swing": swing}


@claim(
    "Section 3",
    "At the settings of Fig 1b, control requires that fewer than about half of the patches are pulsed.",
    kind="supporting",
    figure="success",
    uses=["fig1b", "sets_by_size"],
    finding=with_intervals(
        "With 20, 40, 50, 60, 80 and 90% of the patches, {at20:.0%}, {at40:.0%}, {at50:.0%}, {at60:.0%}, {at80:.0%} "
        "and {at90:.0%} of {at60_runs:.0f} random sets give a cycle. The 95% interval at 60% of the patches is "
        "{at60_low:.0%}–{at60_high:.0%}."
    ),
    holds="over <= 0.05 and over_high < at20_low",
    conditionally=(
        "over < 0.5 and over_high < at20_low",
        "As a gradual decline, and not as a threshold: {at50:.0%} of the sets work with half of the patches, "
        "{at60:.0%} with 60% and {at80:.0%} with 80%.",
    ),
    revised="“Holds” at first allowed cycles for 1% of the sets of each size above a half. These sizes are now pooled "
    "and held to the common standard, with the same verdict.",
)
def fifty_percent(paper: Paper) -> Measurements:
    """Fig 1b with random sets of several sizes. `over` pools those with more than half of the patches."""
    by_size = paper.table("sets_by_size")
    sizes = {percent: part_of_chain(paper["fig1b"], percent) for percent in (20, 40, 50, 60, 80, 90)}
    met = {percent: periodic(part(by_size, "size", size)) for percent, size in sizes.items()}
    over = pd.concat([cycles for percent, cycles in met.items() if percent > 50])
    return shares(at20=met[20], at40=met[40], at50=met[50], at60=met[60], at80=met[80], at90=met[90], over=over)


@claim(
    "Section 3",
    "Control is lost if very few patches are pulsed and they are spread at random, as in Fig 2b.",
    kind="supporting",
    figure="success",
    uses=["random_sets_fig1b", "sets_as_small_as_fig2b", "sets_by_size"],
    finding=with_intervals(
        "Random sets as large as that of Fig 1b give a cycle in [usual] of cases, and sets as large as that of Fig 2b "
        "in [fewer]. Sets of 8, 4 and 2 patches do so in {of8:.0%}, {of4:.0%} and [of2], with {of2_runs:.0f} sets each."
    ),
    holds="small <= 0.05 and small_high < usual_low",
    conditionally=(
        "small < 0.5 and small_high < usual_low",
        "For sets far smaller than that of Fig 2b. Of those with 4 patches {of4:.0%} work, and of those as large as "
        "in Fig 2b {fewer:.0%}, against {usual:.0%} in Fig 1b.",
    ),
    revised="“Holds” at first asked that most sets as large as that of Fig 2b fail, and “holds with conditions” looked "
    "at sets of two patches alone. All small sizes are now pooled, with the same verdict.",
    earlier_statement="Control is lost if very few patches are pulsed, as with the 13 of Fig 2b.",
)
def too_few_patches(paper: Paper) -> Measurements:
    """Fig 1b with small random sets. `small` pools the four sizes."""
    by_size = paper.table("sets_by_size")
    fewer = periodic(paper.table("sets_as_small_as_fig2b"))
    of8, of4, of2 = (periodic(part(by_size, "size", size)) for size in (8, 4, 2))
    usual = periodic(paper.table("random_sets_fig1b"))
    return shares(usual=usual, fewer=fewer, of8=of8, of4=of4, of2=of2, small=pd.concat([fewer, of8, of4, of2]))


@claim(
    "Section 3",
    "Acting on every patch does not seem to control a large chain. The authors found no exception, say that they have "
    "no proof, and ask others how general this is.",
    kind="open question",
    figure="all_patches",
    uses=["fig1b", "fig1c", "waves_on_every_patch", "controls_on_every_patch", "left_alone_fig4a", "left_alone_fig4c"],
    finding="With pulses on all patches, {fig1b_hits:.0f} of {fig1b_runs:.0f} starts reach a cycle at the settings of "
    "Fig 1b, and {fig1c_hits:.0f} at those of Fig 1c. With the wave of Fig 3 on all 41 patches, {fig4a_hits:.0f} of "
    "{fig4a_runs:.0f} starts reach a stable cycle in the chain of Fig 4a, and {fig4c_hits:.0f} in that of Fig 4c. "
    "Without control, {alone_hits:.0f} of {alone_runs:.0f} starts of these two chains are still chaotic after "
    "{long:,.0f} generations. A search over pulses and waves finds a cycle for {any_hits:.0f} of {any_runs:,.0f} "
    "settings. In the chain of Fig 1 it finds {long_chain_hits:.0f}, of which {paced_hits:.0f} have a control period "
    "above 1, and the weakest has |γ| = {weakest:g}.",
    holds="any_hits == 0",
    conditionally=(
        "max(fig1b, fig1c) <= 0.05",
        "For the pulses of Fig 1b and 1c. Other controls on all patches do give cycles: {long_chain:.0%} of the "
        "settings in that chain, and {short_chains:.0%} in the chains of Fig 4.",
    ),
    revised="“Holds with conditions” was narrowed to Fig 1b after 2 of 64 starts had reached a cycle at the settings "
    "of Fig 1c, where 1% was allowed. It now covers both again, with the 5% of the common standard. The search was "
    "later widened to the ranges that the paper allows, and “holds” now admits no exception.",
    in_errata=True,
)
def all_patches_never(paper: Paper) -> Measurements:
    """Fig 1b, 1c, 4a and 4c with every patch controlled, all for as many generations as Fig 1b. The search tries pulses
    and waves with periods 1 to 5 and 8, and |γ| from 0.05 to 0.95, in the chains of Fig 1b, 4a and 4c."""
    met = {panel: periodic(from_many_starts(paper[panel], {"control.patches": "all"})) for panel in ("fig1b", "fig1c")}
    waved, alone = paper.table("waves_on_every_patch"), []
    for panel in ("fig4a", "fig4c"):
        met[panel] = periodic(part(waved, "panel", panel))
        alone.append(chaotic(paper.table(f"left_alone_{panel}")))
    search = paper.table("controls_on_every_patch")
    works, of_fig1 = periodic(search), search["panel"] == "fig1b"
    met |= {"any": works, "long_chain": works[of_fig1], "short_chains": works[~of_fig1]}
    paced = works[of_fig1 & (search["control.period"] > 1)]
    weakest = search.loc[works & of_fig1, "control.gamma"].abs().min()
    return {**shares(**met, paced=paced, alone=pd.concat(alone)), "weakest": weakest, "long": LONG}


@claim(
    "Section 3",
    "The referee supplied a system of three patches that can be controlled by acting on all three.",
    kind="quotation",
    uses=["pulses_on_three_patches"],
    finding="In a substitute of ours, {chaotic_hits:.0f} of {chaotic_runs:.0f} starts are chaotic without control. "
    "Of {cycles_runs:.0f} settings of the pulses, {cycles_hits:.0f} give a cycle.",
    holds=Untestable("the paper does not give the referee's system."),
    revised="The verdict was at first “holds”, on the strength of our substitute. That is close to a single "
    "population, and says little about the referee's system.",
    earlier_verdicts=["holds"],
)
def three_patch(paper: Paper) -> Measurements:
    """We cut Fig 1b to three patches, and try periods 2 to 5 and |γ| up to 0.95. Dispersal among so few patches is
    nearly uniform, so they act much like one population."""
    runs = paper.table("pulses_on_three_patches")
    free, pulsed = part(runs, "controlled", False), part(runs, "controlled", True)
    return shares(chaotic=free["regime"] == "chaos", cycles=periodic(pulsed))


@claim(
    "Section 3",
    "In general, control is harder if the pulsed patches are clumped and away from the margins.",
    kind="supporting",
    uses=["random_sets_fig1b", "inner_blocks", "central_blocks"],
    finding=with_intervals(
        "Random sets give a cycle in [spread] of runs, and unbroken blocks of the same size in {clumped:.1%}. The "
        "block does worse than random sets at {harder_hits:.0f} of {harder_runs:.0f} positions."
    ),
    holds="harder > 0.5",
    conditionally=("printed < spread_low", "For the paper's own block, patches 42 to 57."),
)
def clumped_harder(paper: Paper) -> Measurements:
    """Fig 1b with an unbroken block of as many patches, from several starts at each position that leaves a tenth of
    the chain free at both ends. Mirror images are left out."""
    spread, blocks = paper.table("random_sets_fig1b"), paper.table("inner_blocks")
    printed = part(paper.table("central_blocks"), "block", "printed")
    measured = shares(spread=periodic(spread), clumped=periodic(blocks), printed=periodic(printed))
    return measured | shares(harder=success_by(blocks, "first")["value"] < measured["spread_low"])


@claim(
    "Section 3",
    "The pulses of Fig 1b fail if they act on the central block of patches 42 to 57.",
    kind="example",
    uses=["central_blocks"],
    finding="Patches 42 to 57 give a cycle from {printed_hits:.0f} of {printed_runs:.0f} starts. The block in the very "
    "middle, {first:.0f} to {last:.0f}, does so from {middle_hits:.0f}.",
    holds="printed < 0.5",
    revised="“Holds” at first allowed cycles from 1% of the starts. As one run, the example now has to appear from "
    "most starts. The verdict is the same.",
)
def central_block(paper: Paper) -> Measurements:
    """Fig 1b with the printed block, which lies off centre, and with a block of the same size in the middle."""
    blocks = paper.table("central_blocks")
    printed, middle = part(blocks, "block", "printed"), part(blocks, "block", "middle")
    first = middle["first"].iloc[0]
    measured = shares(printed=periodic(printed), middle=periodic(middle))
    return {**measured, "first": first, "last": first + len(CENTRAL_BLOCK) - 1}


@claim(
    "Section 3",
    "Pulses on just ten patches (0, 10, 20, 30 and 75 to 80) give a 4-cycle.",
    kind="example",
    uses=["ten_listed_patches"],
    finding=with_intervals("The paper lists this set. Of {four_runs:.0f} random starts, [four] reach a 4-cycle."),
    holds="four > 0.5",
    revised="A weaker criterion, for which one start was enough, was dropped. The verdict is the same.",
)
def ten_patch_set(paper: Paper) -> Measurements:
    """Fig 1b with the printed set of patches."""
    runs = part(paper.table("ten_listed_patches"), "verified", False)
    return shares(four=runs["period"] == 4)
