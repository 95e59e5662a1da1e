"""Fig 2: what happens where pulse control almost works."""

import numpy as np
import pandas as pd

from metachaos.analysis import find_bifurcations
from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli_ruxton1997.runs import (
    STARTS,
    from_many_starts,
    outcomes,
    random_sets,
    shares,
    uncontrolled,
    with_intervals,
    with_random_sets,
)
from metachaos.results.simulate import simulate
from metachaos.scenario.scenario import Scenario


def _on_two_cycle(paper: Paper) -> pd.Series:
    """Whether each random set gives what Fig 1b shows."""
    return random_sets(paper, "fig1b")["period"] == 2


def _with_profiles(scenario: Scenario, generations: int) -> tuple[pd.DataFrame, np.ndarray]:
    """The summary, and the last densities as [run, generation, patch]."""
    result = simulate(scenario.replace(store={"generations": generations, "densities": generations}))
    state = scenario.model.state
    resident = state.columns[state.slots_of(0)]
    densities = result.trajectory[resident].to_numpy()
    return result.summary, densities.reshape(scenario.runs, generations, -1)


def _loose_ends(paper: Paper, scenario: Scenario) -> pd.DataFrame:
    """Whether each run ends in `small` chaos, and whether that is also confined to a `loose` end."""
    last = scenario.end // 5
    runs, densities = _with_profiles(scenario.replace(transient=scenario.end - last, generations=last), 8)
    small = (runs["regime"] == "chaos") & (runs["sd_total"] < uncontrolled(paper)["sd_total"].mean() / 2)
    unrest = ((densities[:, 2:] - densities[:, :-2]) ** 2).sum(axis=1)
    quarter = scenario["patches"] // 4
    at_one_end = np.maximum(unrest[:, :quarter].sum(axis=1), unrest[:, -quarter:].sum(axis=1))
    return pd.DataFrame({"small": small, "loose": small & (at_one_end > unrest.sum(axis=1) / 2)})


@claim(
    "Fig 2a",
    "With the weaker pulses of Fig 2a, stretches close to a 2-cycle alternate with bursts of chaos.",
    uses=["fig1b", "fig2a"],
    finding=with_intervals(
        "Of {bursts_runs:.0f} random sets that give a 2-cycle in Fig 1b, [bursts] become intermittent and [kept] still "
        "reach a 2-cycle. The set in our figure is intermittent from {drawn_hits:.0f} of {drawn_runs:.0f} starts."
    ),
    holds="bursts > 0.5",
    conditionally=("bursts_hits > 0", "Only for some sets of patches: each has its own critical γ."),
)
def intermittency(paper: Paper) -> Measurements:
    """Fig 2a with random sets, and that panel's definition of intermittency."""
    runs, drawn = random_sets(paper, "fig2a")[_on_two_cycle(paper)], from_many_starts(paper["fig2a"])
    return shares(
        bursts=runs["regime"] == "intermittent", kept=runs["period"] == 2, drawn=drawn["regime"] == "intermittent"
    )


@claim(
    "Sections 3 and 4",
    "Intermittent chaos appears in the transition where control stops working.",
    uses=["fig1b", "fig2a"],
    finding="The 2-cycle of our Fig 1b is stable up to γ = {critical:.6f}. At 0.0001 and 0.001 beyond that, "
    "{bursts_hits:.0f} of {bursts_runs:.0f} runs are intermittent. Their longest quiet stretches average "
    "{near:.0f} and {far:.0f} generations.",
    holds="bursts > 0.5 and near > far",
)
def intermittency_onset(paper: Paper) -> Measurements:
    """The 2-cycle of Fig 1b, followed by Newton's method as γ shrinks to 0. Just past its first bifurcation, random
    starts run four times as long as in Fig 2a, with that panel's definition of intermittency."""
    fig1b, gamma = paper["fig1b"], paper["fig1b"]["control.gamma"]
    runs, densities = _with_profiles(fig1b.replace(replicates=STARTS), 2)
    state = densities[runs["period"] == 2][0, 0]
    strengths = [gamma * step / 40 for step in range(40, -1, -1)]
    for steps in (2, 8, len(strengths)):  # only the first is wanted, and many lie beyond it
        if found := find_bifurcations(fig1b, "control.gamma", strengths[:steps], state, period=2):
            break
    critical = round(found[0].value, 6)
    near, far = (critical - np.sign(gamma) * distance for distance in (1e-4, 1e-3))
    settings = {"measure.laminar": paper["fig2a"]["measure.laminar"], "generations": 4 * paper["fig2a"].end}
    past = outcomes(fig1b, settings, sweep={"control.gamma": [near, far]}, replicates=STARTS // 2)
    longest = past.groupby("control.gamma")["laminar_max_length"].mean()
    bursts = shares(bursts=past["regime"] == "intermittent")
    return {**bursts, "critical": critical, "near": longest[near], "far": longest[far]}


@claim(
    "Fig 2b, c",
    "With four of the controlled patches left out, small chaotic fluctuations remain, which come from one margin.",
    uses=["fig1a", "fig1b", "fig2b"],
    finding=with_intervals(
        "Of {small_runs:.0f} random sets that give a 2-cycle in Fig 1b, [small] are left with small chaos, and [loose] "
        "with small chaos at one end. The set in our figure shows the latter from {drawn_hits:.0f} of "
        "{drawn_runs:.0f} starts."
    ),
    holds="loose > 0.5",
    conditionally=("loose_hits > 0", "Only for some choices of patches."),
)
def loose_ends(paper: Paper) -> Measurements:
    """The random sets of Fig 1b, thinned at random to the size of Fig 2b. Chaos is small if the total density has
    under half its uncontrolled standard deviation in the last fifth of the run. It is at one end if an outer quarter
    of the chain holds most of the squared departure from a 2-cycle in the last eight generations."""
    runs = _loose_ends(paper, with_random_sets(paper, "fig2b"))[_on_two_cycle(paper)]
    return shares(**runs, drawn=_loose_ends(paper, paper["fig2b"].replace(replicates=STARTS))["loose"])
