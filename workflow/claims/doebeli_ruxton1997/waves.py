"""Figs 3 and 4: wave control, and margins against the centre."""

import numpy as np
import pandas as pd

from metachaos.claims import Measurements, NothingToMeasure, Paper, claim

from .._stretches import longest_stretch
from .evidence.threshold import mostly_intermittent
from .runs import LONG, chaotic, part, periodic
from .settings import sweep_ends
from .shares import shares, success_by, with_intervals


def _onset(runs: pd.DataFrame) -> float:
    """The smallest |γ| at which most starts reach a cycle."""
    success = success_by(runs, "control.gamma")["value"]
    return success.index[success > 0.5].to_series().abs().min()


def _with_waves(paper: Paper) -> dict[str, float]:
    """The shares of cycles, and of intermittent `bursts`, when the experiments on pulses are made with waves."""
    waved = paper.table("waves_in_fig1b")
    runs = {"usual": part(waved, "experiment", "usual"), "slow": paper.table("waves_in_fig1c")}
    for name in ("few", "half", "weak", "many", "everywhere", "block", "ten"):
        runs[name] = part(waved, "experiment", name)
    bursts = mostly_intermittent(paper.table("sets_beyond_weakest_wave"))
    return shares(**{name: periodic(ensemble) for name, ensemble in runs.items()}, bursts=bursts)


@claim(
    "Section 3",
    "The results for pulses also hold, qualitatively, for waves.",
    kind="supporting",
    uses=["waves_in_fig1b", "waves_in_fig1c", "sets_beyond_weakest_wave", "several_starts_fig3a", "pulses_in_fig3"],
    finding="Of {alike_runs:.0f} results, {alike_hits:.0f} carry over. Waves control {usual:.0%} of random sets at the "
    "settings of Fig 1b and {slow:.0%} at those of Fig 1c. At the former they give a cycle in {half:.0%} of runs at "
    "half the strength, {weak:.0%} at a quarter, {few:.0%} on 5% of the patches, {many:.0%} on 70%, {everywhere:.0%} "
    "on all, {block:.0%} on the central block and {ten:.0%} on the ten listed patches. Where they stop working, "
    "{bursts_hits:.0f} of {bursts_runs:.0f} random sets are intermittent. In Fig 3, pulses make {margins:.0%} of the "
    "runs periodic from the margins and {mixed:.0%} from margins and centre, against {free:.0%} without control. For "
    "waves on all patches of other chains, see all-patches-never.",
    holds="alike >= 0.95",
    conditionally=("alike > 0.5", "For {alike_hits:.0f} of the {alike_runs:.0f} results that we repeated."),
    revised="The criterion at first covered only Fig 1b, Fig 1c and Fig 3, and gave “holds”. It now also covers weak "
    "control, the number and placing of the patches, and intermittency. Weak means a quarter of the strength here, and "
    "half for pulses, since waves of half the strength did about as well as the full ones.",
)
def wave_like_pulse(paper: Paper) -> Measurements:
    """Fig 1b and 1c with waves, and Fig 3b and 3c with pulses. The results are that most random sets work; that a
    longer period, weaker control and few patches each do worse; that 70%, all patches and the central block mostly
    fail; that the ten listed patches work; that intermittency occurs, tested as in `intermittency-onset`; and that in
    Fig 3 the margins beat margins and centre, which beat no control."""
    pulsed = paper.table("pulses_in_fig3")
    measured = _with_waves(paper) | shares(
        free=periodic(paper.table("several_starts_fig3a")),
        margins=periodic(part(pulsed, "panel", "fig3b")),
        mixed=periodic(part(pulsed, "panel", "fig3c")),
    )
    alike = [
        *(measured[name] > 0.5 for name in ("usual", "ten")),
        *(measured[name] < measured["usual_low"] for name in ("slow", "weak", "few")),
        *(measured[name] < min(measured["usual_low"], 0.5) for name in ("many", "everywhere", "block")),
        measured["bursts_hits"] > 0,
        measured["margins"] > measured["mixed"] and measured["mixed_low"] > measured["free_high"],
    ]
    return measured | shares(alike=alike)


@claim(
    "Figs 3 and 4",
    "Waves on the margins alone work over wider ranges, and from weaker amplitudes, than waves on margins and centre.",
    kind="supporting",
    figure="fig4",
    uses=[
        "several_starts_fig3b",
        "several_starts_fig3c",
        "several_starts_fig4a",
        "several_starts_fig4b",
        "several_starts_fig4c",
        "several_starts_fig4d",
    ],
    finding="Of {fig3b_runs:.0f} runs per panel, the margins make {fig3b:.0%}, {fig4a:.0%} and {fig4c:.0%} periodic "
    "(Fig 3b, 4a, 4c), and margins with centre {fig3c:.0%}, {fig4b:.0%} and {fig4d:.0%} (Fig 3c, 4b, 4d). Control sets "
    "in at |γ| = {onset_a:.3f} against {onset_b:.3f} in Fig 4a and 4b, and {onset_c:.3f} against {onset_d:.3f} in "
    "Fig 4c and 4d.",
    holds="better >= 0.95",
    conditionally=("better > 0.5", "In {better_hits:.0f} of {better_runs:.0f} comparisons."),
    revised="“Holds with conditions” at first compared the panels on average, and now counts the comparisons. The "
    "verdict is the same.",
)
def margins_beat_centre(paper: Paper) -> Measurements:
    """The controlled panels of Figs 3 and 4 with several starts per value, compared by their 95% intervals.
    Control sets in at the smallest |γ| at which most starts reach a cycle."""
    panels = ("fig3b", "fig3c", "fig4a", "fig4b", "fig4c", "fig4d")
    diagrams = {panel: paper.table(f"several_starts_{panel}") for panel in panels}
    onsets = {
        "onset_a": _onset(diagrams["fig4a"]),
        "onset_b": _onset(diagrams["fig4b"]),
        "onset_c": _onset(diagrams["fig4c"]),
        "onset_d": _onset(diagrams["fig4d"]),
    }
    measured = shares(**{panel: periodic(runs) for panel, runs in diagrams.items()}) | onsets
    pairs = zip(panels[::2], panels[1::2], strict=True)
    wider = [measured[f"{margins}_low"] > measured[f"{mixed}_high"] for margins, mixed in pairs]
    sooner = [onsets["onset_a"] < onsets["onset_b"], onsets["onset_c"] < onsets["onset_d"]]
    return measured | shares(better=wider + sooner)


@claim(
    "Section 3",
    "Waves on the central patches 8 to 32 are ineffective even at very large γ, and give a diagram much like the "
    "uncontrolled one of Fig 3a.",
    kind="supporting",
    uses=["fig4c", "waves_on_the_centre", "several_starts_fig3a", "left_alone_fig4a", "left_alone_fig4c"],
    finding="With |γ| up to {reach:g}, these waves give a stable cycle in {mild_a:.0%} of runs in the chain of Fig 4a, "
    "and {mild_c:.0%} in that of Fig 4c. In the latter, every start does so for γ from {weakest:.2f} to "
    "{strongest:.2f}. With larger |γ| the shares are {strong_a:.0%} and {strong_c:.0%}. Without control, "
    "{alone_hits:.0f} of {alone_runs:.0f} starts of the two chains are chaotic after {long:,.0f} generations. Along "
    "the axis of our Fig 3, {fig3b:.0%} of runs are periodic with these waves and {free:.0%} without.",
    holds="max(fig4a, fig4c) <= 0.05 and fig3b - free <= 0.05",
    conditionally=(
        "max(fig4a, fig4c) < 0.5 and fig3b - free < 0.5",
        "In the chain of Fig 4a with |γ| up to {reach:g}, where {mild_a:.0%} of the runs reach a cycle. In that of "
        "Fig 4c, every start does so for γ from {weakest:.2f} to {strongest:.2f}.",
    ),
    revised="There was at first no weaker criterion, and the verdict was “fails as printed”. The statement is true of "
    "most runs, which the common standard counts as “holds with conditions”.",
    earlier_verdicts=["fails as printed"],
    in_errata=True,
)
def centre_ineffective(paper: Paper) -> Measurements:
    """Fig 3b, 4a and 4c with the central patches controlled, at the paper's run length. In Fig 4, γ runs from -0.995
    to 0, and the part on the axis of our figure is given apart. Its cycles are verified to exist and to be stable."""
    reach = max(abs(end) for end in sweep_ends(paper["fig4c"], "control.gamma"))
    centre = paper.table("waves_on_the_centre")
    fig3b, fig4a, fig4c = (part(centre, "panel", panel) for panel in ("fig3b", "fig4a", "fig4c"))
    mild_a = fig4a["control.gamma"].abs().round(6) <= reach
    mild_c = fig4c["control.gamma"].abs().round(6) <= reach
    strongest, weakest = longest_stretch(success_by(fig4c[mild_c], "control.gamma")["value"] == 1)
    measured = shares(
        fig3b=periodic(fig3b),
        free=periodic(paper.table("several_starts_fig3a")),
        fig4a=periodic(fig4a),
        mild_a=periodic(fig4a)[mild_a],
        strong_a=periodic(fig4a)[~mild_a],
        fig4c=periodic(fig4c),
        mild_c=periodic(fig4c)[mild_c],
        strong_c=periodic(fig4c)[~mild_c],
        alone=pd.concat([chaotic(paper.table("left_alone_fig4a")), chaotic(paper.table("left_alone_fig4c"))]),
    )
    return measured | {"reach": reach, "weakest": weakest, "strongest": strongest, "long": LONG}


@claim(
    "Fig 3",
    "Selected runs suggest that there are no long transients, so 1200 generations are enough for the diagrams.",
    kind="supporting",
    uses=["early_and_late_fig3a", "early_and_late_fig3b", "early_and_late_fig3c"],
    finding=with_intervals(
        "Of {late_runs:.0f} runs, [late] are chaotic at the end of the paper's run but periodic later. The periodic "
        "share goes from {early_a:.1%} to {later_a:.1%} in Fig 3a, from {early_b:.1%} to {later_b:.1%} in Fig 3b, and "
        "from {early_c:.1%} to {later_c:.1%} in Fig 3c."
    ),
    holds="max(missed_a, max(missed_b, missed_c)) <= 0.05",
    conditionally=(
        "late <= 0.05",
        "For the broad picture, but not for every window of cycles. Of the runs that end on a cycle, {missed_a:.0%} "
        "in Fig 3a, {missed_b:.0%} in 3b and {missed_c:.0%} in 3c are still chaotic when the paper's run ends.",
    ),
    revised="“Holds” at first allowed late cycles in 1% of runs, and the verdict was “holds with conditions”. With "
    "the 5% of the common standard it held. But that pooled the panels and counted runs that never settle, so each "
    "panel's late cycles are now set against all its cycles.",
    earlier_verdicts=["holds with conditions", "holds"],
)
def no_long_transients(paper: Paper) -> Measurements:
    """The three panels of Fig 3 with several starts per value, and the same runs made eight times as long."""
    early, later, missed, late = {}, {}, {}, []
    for letter in "abc":
        runs = paper.table(f"early_and_late_fig3{letter}")
        as_printed = part(runs, "prolonged", False)
        cycles_later = periodic(part(runs, "prolonged", True))
        early[letter] = periodic(as_printed).mean()
        later[letter] = cycles_later.mean()
        late.append((as_printed["regime"] == "chaos") & cycles_later)
        missed[letter] = late[-1].sum() / max(cycles_later.sum(), 1)
    return {
        **shares(late=pd.concat(late)),
        "early_a": early["a"],
        "later_a": later["a"],
        "early_b": early["b"],
        "later_b": later["b"],
        "early_c": early["c"],
        "later_c": later["c"],
        "missed_a": missed["a"],
        "missed_b": missed["b"],
        "missed_c": missed["c"],
    }


@claim(
    "Section 3",
    "For some parameters, which the paper sets aside, the chain has very long transients before it settles, as "
    "Hastings and Higgins (1994) found.",
    kind="quotation",
    figure="transient",
    uses=["lifetimes", "fig3a"],
    finding="In the chain of Fig 3a, half of the random starts have settled after {median:,.0f} generations and the "
    "slowest that we saw after {longest:,.0f}. When the paper's runs end, {at_first:.0%} have not settled, and "
    "{censored:.0%} still have not after {length:,.0f}. At a constant rate of settling, the mean lifetime is "
    "{mean:,.0f} generations. The runs that did settle took {naive:,.0f} on average.",
    holds="longest > 10000",
    caveat="We chose the range of dispersal for its long transient, and wrote the criterion after a trial run. So "
    "this shows that they exist, not that they are common.",
)
def long_transients(paper: Paper) -> Measurements:
    """The survival curve of the time until a cycle is reached, with the runs that reach none censored. The mean
    lifetime is the time that all runs spent unsettled, divided by the number that settled."""
    curve = paper.table("lifetimes").set_index("generation")["surviving"]
    length, censored = curve.index[-1], curve.iloc[-1]
    if censored > 0.5:
        raise NothingToMeasure("fewer than half of the runs reach a cycle")
    unsettled = (curve.to_numpy()[:-1] * np.diff(curve.index)).sum()
    return {
        "median": curve.index[curve <= 0.5][0],
        "longest": curve.index[curve == censored][0],
        "at_first": curve.loc[: paper["fig3a"].end].iloc[-1],
        "censored": censored,
        "length": length,
        "mean": unsettled / (1 - censored),
        "naive": (unsettled - censored * length) / (1 - censored),
    }


@claim(
    "Section 4",
    "A seasonal wave that reaches only one end of a range might turn chaos into more regular dynamics with smaller "
    "fluctuations.",
    kind="open question",
    uses=["waves_on_one_end", "left_alone_fig4a", "left_alone_fig4c"],
    finding="Of {calmed_runs:.0f} settings, {regular_hits:.0f} give a cycle from most starts, and {calmed_hits:.0f} a "
    "cycle with smaller fluctuations than without the wave. A cycle appears in {quarter:.0%} of the runs with the wave "
    "on a quarter of the chain, {half:.0%} on a half and {three_quarters:.0%} on three quarters. Its fluctuations are "
    "a median of {swing:.2f} times as large as the chaotic ones.",
    holds="calmed_hits > 0",
    conditionally=("regular_hits > 0", "The dynamics become regular, but their fluctuations do not shrink."),
)
def seasonal_wave(paper: Paper) -> Measurements:
    """The chains of Fig 4a and 4c, with waves of period 2, 3 or 4 and |γ| from 0.05 to 0.5 on their first quarter, half
    or three quarters, from 4 starts each. Fluctuations are the standard deviation of the total density."""
    runs = paper.table("waves_on_one_end")
    free = {panel: paper.table(f"left_alone_{panel}")["sd_total"].mean() for panel in ("fig4a", "fig4c")}
    cycles, swing = periodic(runs), runs["sd_total"] / runs["panel"].map(free)
    settings = [runs[name] for name in ("panel", "quarters", "control.gamma", "control.period")]
    regular, calmed = (met.groupby(settings).mean() > 0.5 for met in (cycles, cycles & (swing < 1)))
    quarter, half, three_quarters = cycles.groupby(runs["quarters"]).mean()
    by_reach = {"quarter": quarter, "half": half, "three_quarters": three_quarters}
    return shares(regular=regular, calmed=calmed) | by_reach | {"swing": swing[cycles].median()}
