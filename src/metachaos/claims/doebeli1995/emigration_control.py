"""Section 2, eq 7 and Fig 1: emigration that controls chaos in one patch."""

from metachaos.analysis import inflection_rule, share
from metachaos.claims.claim import Measurements, Paper, claim
from metachaos.claims.doebeli1995.variants import isolated, random_starts, settled
from metachaos.results.simulate import summarise
from metachaos.scenario.scenario import Scenario

_CAPTURES = (
    "{hits:.0f} of {runs:.0f} starts end on an equilibrium (95% interval {low:.0%} to {high:.0%}), after a median of "
    "{wait:.0f} generations. Its density is {ratio:.3f} times that of the uncontrolled equilibrium."
)
_ALL_CAPTURED = "hits == runs and abs(ratio - 1) < 0.001"


def _captures(scenario: Scenario) -> Measurements:
    runs = summarise(scenario.replace(transient=100_000, generations=1000))
    captured = runs[settled(runs)]
    ratio = captured["mean_total"].mean() / inflection_rule(scenario)["equilibrium"][0]
    return {**share(settled(runs))._asdict(), "wait": captured["capture_time"].median(), "ratio": ratio}


@claim(
    "Section 2, eq 7, Fig 1",
    "Emigration in proportion to the shortfall always traps the chaotic population at its own equilibrium.",
    uses=["fig1"],
    finding=_CAPTURES,
    holds=_ALL_CAPTURED,
)
def control_traps(paper: Paper) -> Measurements:
    """The starts of Fig 1, followed for 100,000 generations."""
    return _captures(paper["fig1"])


@claim(
    "Section 2",
    "The control works however small the limit d on emigration is.",
    uses=["fig1"],
    finding="{hits:.0f} of {runs:.0f} runs are captured. The median wait is {large:.0f}, {medium:.0f} and {small:.0f} "
    "generations for d = 0.1, 0.01 and 0.001.",
    holds="hits == runs",
)
def control_small_d(paper: Paper) -> Measurements:
    """Fig 1 with three smaller limits and 32 starts each, followed for 600,000 generations."""
    limits = {"large": 0.1, "medium": 0.01, "small": 0.001}
    runs = summarise(paper["fig1"].replace(sweep={"control.d": [*limits.values()]}, replicates=32, generations=600_000))
    waits = runs.groupby("control.d")["capture_time"].median()
    return {"hits": settled(runs).sum(), "runs": len(runs), **{name: waits[d] for name, d in limits.items()}}


@claim(
    "Section 2",
    "If the full d x_min leaves whenever the density is below equilibrium, there is no capture, and the fluctuations "
    "are larger than without any emigration.",
    uses=["fig1"],
    finding="{captured:.0f} of {runs:.0f} starts are captured. Against the plain Ricker map, the range of densities is "
    "{range:.3f} times as large, the standard deviation {sd:.3f} times and the coefficient of variation "
    "{cv:.3f} times.",
    holds="captured == 0 and max(range, max(sd, cv)) > 1",
)
def constant_rule(paper: Paper) -> Measurements:
    """Fig 1 with a gain of 0, and with one so large that the limit always applies; 32 starts of 50,000 generations."""
    lengths = {"replicates": 32, "transient": 1000, "generations": 50_000}
    runs = summarise(paper["fig1"].replace(lengths, sweep={"control.gain": [0, 1e15]}))
    swings = runs.assign(range=runs["max_total"] - runs["min_total"], sd=runs["sd_total"])
    means = (
        swings.assign(cv=runs["sd_total"] / runs["mean_total"]).groupby("control.gain")[["range", "sd", "cv"]].mean()
    )
    ruled = runs[runs["control.gain"] > 0]
    return {"captured": settled(ruled).sum(), "runs": len(ruled), **(means.iloc[1] / means.iloc[0])}


@claim(
    "Section 2",
    "The same control works for other chaotic maps, such as eq 6.",
    uses=["fig1", "fig2a"],
    finding=_CAPTURES,
    holds=_ALL_CAPTURED,
)
def control_other_map(paper: Paper) -> Measurements:
    """One patch of Fig 2 under the control of Fig 1, with the gain that cancels its slope at equilibrium."""
    patch = isolated(paper["fig2a"], control=paper["fig1"]["control"], **random_starts(96))
    return _captures(patch.replace({"control.gain": abs(inflection_rule(patch)["slope"][0])}))
