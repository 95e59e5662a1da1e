"""The broad results of the abstract. Those on intermittency and on short ranges stand with their own topics."""

import pandas as pd

from metachaos import Scenario
from metachaos.claims import Measurements, Paper, claim

from .runs import LONG, VERIFIED, chaotic, from_many_starts, part, periodic
from .settings import part_of_chain
from .shares import shares, with_intervals


def _locked(runs: pd.DataFrame, scenario: Scenario) -> pd.Series:
    """Whether each run reaches a cycle whose period is a multiple of the control's."""
    return periodic(runs) & (runs["period"] % scenario["control.period"] == 0)


@claim(
    "Abstract",
    "A chain of patches linked by long-range dispersal is chaotic over a broad range of parameters.",
    kind="main",
    figure="fig3",
    uses=["uncontrolled_grid"],
    finding=with_intervals(
        "Of {grid_runs:.0f} settings, [grid] are chaotic after 10,000 generations: {fig1a:.0%} in the chain of Fig 1 "
        "and {fig3a:.0%} in that of Fig 3. With the paper's own b, {own:.0%} are."
    ),
    holds="grid > 0.5",
    conditionally=("own > 0.5", "For {own:.0%} of the settings with the paper's own b, and {grid:.0%} of all."),
)
def chaos_widespread(paper: Paper) -> Measurements:
    """The uncontrolled chains of Fig 1 and Fig 3, at 16 values of D along the axis of Fig 3, with the paper's b and
    with a quarter less and more. A broad range means more than half of these settings."""
    runs = paper.table("uncontrolled_grid")
    met = {panel: chaotic(part(runs, "panel", panel)) for panel in ("fig1a", "fig3a")}
    return shares(**met, grid=chaotic(runs), own=chaotic(runs[runs["own_b"]]))


@claim(
    "Abstract",
    "Removing a fixed fraction from some patches at regular intervals can turn a chaotic chain of patches into a cycle "
    "whose period is a multiple of that interval.",
    kind="main",
    figure="fig1",
    uses=["fig1b", "ten_listed_patches", "random_sets_fig1b", "left_alone_fig1b"],
    finding=with_intervals(
        "Pulses on the ten patches that the paper lists give such a cycle from {printed_hits:.0f} of "
        "{printed_runs:.0f} starts. Of {cycles_runs:.0f} random sets as large as that of Fig 1b, [cycles] give a "
        "cycle. Without control, {alone_hits:.0f} of {alone_runs:.0f} starts are chaotic after {long:,.0f} generations."
    ),
    holds="max(printed, cycles) > 0.5 and alone >= 0.95",
)
def pulse_control(paper: Paper) -> Measurements:
    """The pulses of Fig 1b on the set that section 3 lists, where each cycle is verified to exist and to be stable,
    and on random sets."""
    met = {
        "printed": _locked(part(paper.table("ten_listed_patches"), "verified", True), paper["fig1b"]),
        "cycles": periodic(paper.table("random_sets_fig1b")),
        "alone": chaotic(paper.table("left_alone_fig1b")),
    }
    return {**shares(**met), "long": LONG}


@claim(
    "Abstract",
    "Adjusting some patches in every generation, by a fraction that follows a sine wave, can turn a chaotic chain of "
    "patches into a cycle whose period is a multiple of the wave's.",
    kind="main",
    figure="fig4",
    uses=[
        "fig3b",
        "fig4a",
        "fig4c",
        "several_starts_fig4a",
        "several_starts_fig4c",
        "left_alone_fig4a",
        "left_alone_fig4c",
    ],
    finding="Along the axis of our Fig 4, waves on the margins give a cycle in {along4a:.0%} of runs in the chain of "
    "Fig 4a, and {along4c:.0%} in that of Fig 4c. At the γ of Fig 3, a stable cycle with a multiple of the wave's "
    "period is reached from {fig4a_hits:.0f} of {fig4a_runs:.0f} starts in the former, and from {fig4c_hits:.0f} in "
    "the latter. Without control, {alone_hits:.0f} of {alone_runs:.0f} starts of the two chains are chaotic after "
    "{long:,.0f} generations.",
    holds="max(fig4a, fig4c) > 0.5 and alone >= 0.95",
)
def wave_control(paper: Paper) -> Measurements:
    """Fig 4a and 4c with several starts per value, and from many starts at the amplitude of Fig 3, where each cycle is
    verified to exist and to be stable."""
    wave, panels = {**VERIFIED, "control.gamma": paper["fig3b"]["control.gamma"]}, ("fig4a", "fig4c")
    met = {panel: _locked(from_many_starts(paper[panel], wave), paper[panel]) for panel in panels}
    along4a = periodic(paper.table("several_starts_fig4a"))
    along4c = periodic(paper.table("several_starts_fig4c"))
    alone = pd.concat([chaotic(paper.table(f"left_alone_{panel}")) for panel in panels])
    return {**shares(**met, along4a=along4a, along4c=along4c, alone=alone), "long": LONG}


@claim(
    "Abstract and section 4",
    "Control is less effective if the pulses are weak, or if the pulsed patches are too few, too many or clumped "
    "together.",
    kind="main",
    figure="success",
    uses=["fig1b", "random_sets_fig1b", "sets_at_half_strength", "sets_by_size", "inner_blocks"],
    finding=with_intervals(
        "The pulses of Fig 1b control [usual] of random sets. The share is [weak] at half the strength, [few] on 5% of "
        "the patches, [many] on 70% of them, and [clumped] on unbroken blocks away from the margins."
    ),
    holds="worse >= 0.95",
    conditionally=("worse > 0.5", "For {worse_hits:.0f} of these {worse_runs:.0f} changes."),
)
def effectiveness(paper: Paper) -> Measurements:
    """Fig 1b with random sets, and with one thing changed at a time. A change is `worse` if its 95% interval lies
    below that of the unchanged pulses."""
    by_size = paper.table("sets_by_size")
    changed = {
        "weak": paper.table("sets_at_half_strength"),
        "few": part(by_size, "size", part_of_chain(paper["fig1b"], 5)),
        "many": part(by_size, "size", part_of_chain(paper["fig1b"], 70)),
        "clumped": paper.table("inner_blocks"),
    }
    measured = shares(usual=periodic(paper.table("random_sets_fig1b")))
    measured |= shares(**{name: periodic(runs) for name, runs in changed.items()})
    return measured | shares(worse=[measured[f"{name}_high"] < measured["usual_low"] for name in changed])
