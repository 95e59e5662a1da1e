"""Figs 3 and 4: wave control, and margins against the centre."""

import pandas as pd

from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli_ruxton1997.runs import (
    SETS_PER_VALUE,
    diagram,
    outcomes,
    panel_diagram,
    periodic,
    random_sets,
    shares,
    success_by,
    with_intervals,
    with_random_sets,
)


def _onset(runs: pd.DataFrame) -> float:
    """The smallest |γ| at which most starts reach a cycle."""
    success = success_by(runs, "control.gamma")["value"]
    return success.index[success > 0.5].to_series().abs().min()


@claim(
    "Section 3",
    "Waves and pulses give qualitatively the same results.",
    uses=["fig1b", "fig1c", "fig3a", "fig3b", "fig3c"],
    finding=with_intervals(
        "At the settings of Fig 1b and 1c, waves control [wave_b] and [wave_c] of {wave_b_runs:.0f} random sets, and "
        "pulses {pulse_b:.1%} and {pulse_c:.1%}. In Fig 3, pulses make [margins] of the runs periodic from the margins "
        "and [mixed] from margins and centre, against [free] without control."
    ),
    holds="wave_b > pulse_b / 2 and wave_c > pulse_c / 2 and wave_b > wave_c and margins > mixed "
    "and mixed_low > free_high",
    conditionally=("min(wave_b, wave_c) > 0 and margins_low > free_high", "Both work, but not equally well."),
)
def wave_like_pulse(paper: Paper) -> Measurements:
    """Fig 1b and 1c with waves on random sets, and Fig 3b and 3c with pulses."""
    runs = {"free": panel_diagram(paper, "fig3a")}
    for letter, name in (("b", "margins"), ("c", "mixed")):
        waved = with_random_sets(paper, f"fig1{letter}").replace({"control.kind": "wave"})
        runs[f"wave_{letter}"] = outcomes(waved, replicates=SETS_PER_VALUE)
        runs[f"pulse_{letter}"] = random_sets(paper, f"fig1{letter}")
        runs[name] = diagram(paper[f"fig3{letter}"], {"control.kind": "pulse"})
    return shares(**{name: periodic(ensemble) for name, ensemble in runs.items()})


@claim(
    "Figs 3 and 4",
    "Waves on the margins alone work over wider ranges, and from weaker amplitudes, than waves on margins and centre.",
    uses=["fig3b", "fig3c", "fig4a", "fig4b", "fig4c", "fig4d"],
    finding="Of {fig3b_runs:.0f} runs per panel, the margins make {fig3b:.0%}, {fig4a:.0%} and {fig4c:.0%} periodic "
    "(Fig 3b, 4a, 4c), and margins with centre {fig3c:.0%}, {fig4b:.0%} and {fig4d:.0%} (Fig 3c, 4b, 4d). Control sets "
    "in at |γ| = {onset_a:.3f} against {onset_b:.3f} in Fig 4a and 4b, and {onset_c:.3f} against {onset_d:.3f} in "
    "Fig 4c and 4d.",
    holds="fig3b_low > fig3c_high and fig4a_low > fig4b_high and fig4c_low > fig4d_high "
    "and onset_a < onset_b and onset_c < onset_d",
    conditionally=("fig3b + fig4a + fig4c > fig3c + fig4b + fig4d", "On average, but not in every comparison."),
)
def margins_beat_centre(paper: Paper) -> Measurements:
    """The controlled panels of Figs 3 and 4 with several starts per value, compared by their 95% intervals.
    Control sets in at the smallest |γ| at which most starts reach a cycle."""
    panels = ("fig3b", "fig3c", "fig4a", "fig4b", "fig4c", "fig4d")
    onsets = {f"onset_{letter}": _onset(panel_diagram(paper, f"fig4{letter}")) for letter in "abcd"}
    return {**shares(**{panel: periodic(panel_diagram(paper, panel)) for panel in panels}), **onsets}


@claim(
    "Section 3",
    "Waves on the central patches 8 to 32 have no effect even at very large γ, and leave Fig 3a much as it is.",
    uses=["fig3a", "fig3b", "fig4a", "fig4c"],
    finding=with_intervals(
        "Over all amplitudes, these waves make [fig4a] of {fig4a_runs:.0f} runs periodic in the chain of Fig 4a, and "
        "[fig4c] in that of Fig 4c. Along the axis of Fig 3 they make [fig3b] periodic, against [free] without control."
    ),
    holds="max(fig4a, fig4c) < 0.05 and fig3b - free < 0.05",
)
def centre_ineffective(paper: Paper) -> Measurements:
    """Fig 3b, 4a and 4c with the central patches controlled, at the paper's run length. In Fig 4, γ runs from -0.995
    to 0. Up to 5% of periodic runs count as no effect, since the uncontrolled chain has narrow windows too."""
    centre, strengths = {"control.patches": "8-32"}, {"control.gamma": {"from": -0.995, "to": 0, "points": 200}}
    met = {panel: periodic(diagram(paper[panel], centre, sweep=strengths)) for panel in ("fig4a", "fig4c")}
    return shares(**met, fig3b=periodic(diagram(paper["fig3b"], centre)), free=periodic(panel_diagram(paper, "fig3a")))


@claim(
    "Fig 3",
    "Selected runs suggest that there are no long transients, so 1200 generations are enough for the diagrams.",
    uses=["fig3a", "fig3b", "fig3c"],
    finding=with_intervals(
        "Of {late_runs:.0f} runs, [late] are chaotic at the end of the paper's run but periodic later. The periodic "
        "share goes from {early_a:.1%} to {later_a:.1%} in Fig 3a, from {early_b:.1%} to {later_b:.1%} in Fig 3b, and "
        "from {early_c:.1%} to {later_c:.1%} in Fig 3c."
    ),
    holds="late < 0.01",
    conditionally=("late < 0.1", "For most of each diagram. Longer runs reveal further cycles."),
)
def no_long_transients(paper: Paper) -> Measurements:
    """The three panels of Fig 3 with several starts per value, and the same runs made eight times as long."""
    late = []
    measured: dict[str, float] = {}
    for letter in "abc":
        panel = paper[f"fig3{letter}"]
        early = diagram(panel, {"measure.lyapunov": True})
        later = periodic(diagram(panel, transient=panel.transient + 7 * panel.end))
        late.append((early["regime"] == "chaos") & later)
        measured |= {f"early_{letter}": periodic(early).mean(), f"later_{letter}": later.mean()}
    return {**shares(late=pd.concat(late)), **measured}
