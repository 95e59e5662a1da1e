"""Section 3: how many patches to control, and which."""

import pandas as pd

from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli_ruxton1997.runs import (
    ANY_STRENGTH,
    SETS_PER_VALUE,
    from_many_starts,
    outcomes,
    periodic,
    random_sets,
    set_size,
    shares,
    uncontrolled,
    with_intervals,
    with_random_sets,
)


def _sets_of(paper: Paper, size: int) -> pd.DataFrame:
    """Fig 1b with random sets of one size, measured while the control is on."""
    scenario = with_random_sets(paper, "fig1b")
    start = scenario["control.starts"]
    changes = {"control.patches.random": size, "transient": start, "generations": scenario.end - start}
    return outcomes(scenario, changes, replicates=SETS_PER_VALUE)


def _part(paper: Paper, percent: int) -> int:
    """A percentage of the patches of Fig 1b."""
    return round(paper["fig1b"]["patches"] * percent / 100)


@claim(
    "Section 3",
    "Pulses on 70% of the patches, spread evenly, have no visible effect.",
    uses=["fig1a", "fig1b"],
    finding=with_intervals(
        "Of {cycles_runs:.0f} random sets, [cycles] give a cycle. In the others the total density has {swing:.0%} of "
        "its uncontrolled standard deviation. Equally spaced patches give a cycle from {spaced_hits:.0f} of "
        "{spaced_runs:.0f} starts."
    ),
    holds="cycles < 0.01 and swing > 0.75",
    conditionally=("cycles < 0.5 and swing > 0.75", "For most sets of patches, but not for all."),
)
def seventy_percent(paper: Paper) -> Measurements:
    """Fig 1b with random sets, which is what the paper calls evenly distributed, and with equally spaced patches."""
    size, last = _part(paper, 70), paper["fig1b"]["patches"] - 1
    runs = _sets_of(paper, size)
    spaced = from_many_starts(paper["fig1b"], {"control.patches": [round(i * last / (size - 1)) for i in range(size)]})
    swing = runs.loc[~periodic(runs), "sd_total"].median() / uncontrolled(paper)["sd_total"].median()
    return {**shares(cycles=periodic(runs), spaced=periodic(spaced)), "swing": swing}


@claim(
    "Section 3",
    "At the settings of Fig 1b, control requires that fewer than about half of the patches are pulsed.",
    uses=["fig1b"],
    finding=with_intervals(
        "With 20, 40, 50, 60, 80 and 90% of the patches, {at20:.0%}, {at40:.0%}, {at50:.0%}, {at60:.0%}, {at80:.0%} "
        "and {at90:.0%} of {at60_runs:.0f} random sets give a cycle. The 95% interval at 60% of the patches is "
        "{at60_low:.0%}–{at60_high:.0%}."
    ),
    holds="at20 > 0.01 and at60 < 0.01 and at80 < 0.01 and at90 < 0.01",
    conditionally=(
        "at60_high < min(at20_low, 0.5) and max(at80, at90) <= at60_high",
        "As a tendency: success declines gradually, and some larger sets still work.",
    ),
)
def fifty_percent(paper: Paper) -> Measurements:
    """Fig 1b with random sets of several sizes."""
    return shares(**{f"at{part}": periodic(_sets_of(paper, _part(paper, part))) for part in (20, 40, 50, 60, 80, 90)})


@claim(
    "Section 3",
    "Control is lost if very few patches are pulsed, as with the 13 of Fig 2b.",
    uses=["fig1b", "fig2b"],
    finding=with_intervals(
        "Random sets as large as that of Fig 1b give a cycle in [usual] of cases, and sets as large as that of Fig 2b "
        "in [fewer]. Sets of 8, 4 and 2 patches do so in {of8:.0%}, {of4:.0%} and [of2], with {of2_runs:.0f} sets each."
    ),
    holds="fewer < 0.5 and fewer_high < usual_low",
    conditionally=("of2 < 0.5 and of2_high < usual_low", "Only with far fewer patches than in Fig 2b."),
)
def too_few_patches(paper: Paper) -> Measurements:
    """Fig 1b with small random sets."""
    sizes = {"fewer": set_size(paper["fig2b"]), "of8": 8, "of4": 4, "of2": 2}
    smaller = {name: periodic(_sets_of(paper, size)) for name, size in sizes.items()}
    return shares(usual=periodic(random_sets(paper, "fig1b")), **smaller)


@claim(
    "Section 3",
    "Acting on every patch of a large chain does not control it. The authors found no exception, but leave open "
    "whether there are any.",
    uses=["fig1b", "fig1c", "fig3b", "fig4a", "fig4c"],
    finding="With all patches pulsed, the settings of Fig 1b and 1c give a cycle from {fig1b_hits:.0f} and "
    "{fig1c_hits:.0f} of {fig1b_runs:.0f} starts. With the wave of Fig 3 on all patches, the chains of Fig 4a and 4c "
    "reach a cycle from {fig4a_hits:.0f} and {fig4c_hits:.0f} of {fig4a_runs:.0f} starts, against "
    "{free4a_hits:.0f} and {free4c_hits:.0f} without control.",
    holds="max(fig1b, fig1c) < 0.01 and max(fig4a - free4a, fig4c - free4c) < 0.01",
    conditionally=("fig1b < 0.01", "At the settings of Fig 1b, which the passage discusses. It is not a general rule."),
)
def all_patches_never(paper: Paper) -> Measurements:
    """Fig 1b, 1c, 4a and 4c with every patch controlled, all for as many generations as Fig 1b."""
    runs = {panel: from_many_starts(paper[panel], {"control.patches": "all"}) for panel in ("fig1b", "fig1c")}
    for panel in ("4a", "4c"):
        chain = paper[f"fig{panel}"].replace(
            {"control.patches": "all", "control.gamma": paper["fig3b"]["control.gamma"]},
            transient=0,
            generations=paper["fig1b"].end,
        )
        runs |= {f"fig{panel}": from_many_starts(chain), f"free{panel}": from_many_starts(chain, {"control": None})}
    return shares(**{name: periodic(ensemble) for name, ensemble in runs.items()})


@claim(
    "Section 3",
    "There is a system of three patches that can be controlled by acting on all three.",
    uses=["fig1b"],
    finding="Without control, {chaotic_hits:.0f} of {chaotic_runs:.0f} starts are chaotic. "
    "Of {cycles_runs:.0f} settings of the pulses, {cycles_hits:.0f} give a cycle.",
    holds="chaotic > 0.99 and cycles_hits > 0",
)
def three_patch(paper: Paper) -> Measurements:
    """The paper gives no parameters. We cut Fig 1b to three patches, and try periods 2 to 5 and |γ| up to 0.95."""
    trio = paper["fig1b"].replace({"control.patches": "all"}, patches=3, replicates=1)
    free = from_many_starts(trio, {"control": None, "measure.lyapunov": True})
    runs = outcomes(trio, sweep={"control.gamma": ANY_STRENGTH, "control.period": [2, 3, 4, 5]})
    return shares(chaotic=free["regime"] == "chaos", cycles=periodic(runs))


@claim(
    "Section 3",
    "The pulses of Fig 1b fail if they act on the central block of patches 42 to 57.",
    uses=["fig1b"],
    finding="Patches 42 to 57 give a cycle from {printed_hits:.0f} of {printed_runs:.0f} starts. The block in the very "
    "middle, {first:.0f} to {last:.0f}, does so from {middle_hits:.0f}.",
    holds="printed < 0.01",
    conditionally=("printed < 0.5", "From most starts."),
)
def central_block(paper: Paper) -> Measurements:
    """Fig 1b with the printed block, which lies off centre, and with a block of the same size in the middle."""
    first = (paper["fig1b"]["patches"] - 16) // 2
    blocks = {"printed": range(42, 58), "middle": range(first, first + 16)}
    met = {name: periodic(from_many_starts(paper["fig1b"], {"control.patches": K})) for name, K in blocks.items()}
    return {**shares(**met), "first": first, "last": first + 15}


@claim(
    "Section 3",
    "Pulses on just ten patches (0, 10, 20, 30 and 75 to 80) give a 4-cycle.",
    uses=["fig1b"],
    finding=with_intervals("Of {four_runs:.0f} random starts, [four] reach a 4-cycle."),
    holds="four > 0.5",
    conditionally=("four_hits > 0", "Only from some starts."),
)
def ten_patch_set(paper: Paper) -> Measurements:
    """Fig 1b with the printed set of patches."""
    runs = from_many_starts(paper["fig1b"], {"control.patches": [0, 10, 20, 30, "75-80"]})
    return shares(four=runs["period"] == 4)
