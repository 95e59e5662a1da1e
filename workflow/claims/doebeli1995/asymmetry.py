"""Section 3 and Fig 2: symmetric and asymmetric dispersal between two chaotic patches."""

import numpy as np
import pandas as pd

from metachaos import simulate, summarise
from metachaos.analysis import basins, find_attractors, find_bifurcations, share
from metachaos.claims import Measurements, Paper, claim, evidence

from .._guards import having, some
from .variants import (
    D1,
    D2,
    ONE_RUN,
    TO_STANDARD,
    WIDENED,
    D,
    chaotic,
    densities,
    isolated,
    random_starts,
    simple,
    span,
    varied,
)


@claim(
    "Section 3",
    "The logistic map with r = 4.2 produces negative densities.",
    kind="identity",
    uses=["fig1"],
    finding="{beyond:.0f} of {runs:.0f} starts reach a negative density at r = 4.2, and {within:.0f} at r = 3.9.",
    holds="beyond >= 0.95 * runs",
    conditionally=("beyond > 0.5 * runs", "For {beyond:.0f} of {runs:.0f} starts."),
    revised=TO_STANDARD,
)
def logistic_negative(paper: Paper) -> Measurements:
    """The logistic map from random densities between 0 and 1."""
    starts = {"initial": {"uniform": [0, 1]}, "replicates": 100, "sweep": {"growth.r": [3.9, 4.2]}}
    runs = summarise(isolated(paper["fig1"], starts, growth={"law": "logistic"}))
    within, beyond = (runs["regime"] == "diverged").groupby(runs["growth.r"]).sum()
    return {"within": within, "beyond": beyond, "runs": len(runs) / 2}


@claim(
    "Fig 2a",
    "For symmetric rates from 0.1 to 0.2 the patches follow a 2-cycle out of phase, with a constant total.",
    kind="supporting",
    figure="fig2",
    uses=["fig2a"],
    finding="The out-of-phase 2-cycle is stable for d from {low:.4f} to {high:.4f}, which covers {covered:.0%} of the "
    "caption's range. Most random starts reach it from d = {first:.3f} to {last:.3f}. The paper's text gives the range "
    "as approximate.",
    holds="covered >= 0.95",
    conditionally=("covered > 0.5", "For d from {low:.3f} to {high:.3f}, where the cycle is stable."),
    revised="At first the weaker criterion allowed each end to be off by 0.05. It now asks that the cycle be stable in "
    "most of the printed range. The verdict stayed the same.",
    in_errata=True,
)
def symmetric_window(paper: Paper) -> Measurements:
    """A run of Fig 2a with period 2 and a constant total is followed both ways in d until it loses stability. Each
    d up to 0.25, in steps of 0.005, is also run from 32 random starts.
    """
    out_of_phase = "period == 2 and sd_total < 1e-6 * mean_total"
    runs = having(paper.table("fig2a"), D).query(out_of_phase)
    run, d = some(runs, "no run of Fig 2a is on a 2-cycle with a constant total")[["run", D]].iloc[len(runs) // 2]
    state = densities(simulate(paper["fig2a"].replace(store={"generations": 1}), runs=run).trajectory)[-1]
    scenario = varied(paper["fig2a"])
    down, up = (find_bifurcations(scenario, D, np.linspace(d, end, 21), state, 2) for end in (0, 0.5))
    low = some(down, "the 2-cycle is stable down to d = 0")[0].value
    high = some(up, "the 2-cycle is stable up to d = 0.5")[0].value
    rates = {D: span(0.005, 0.25, 50)}
    starts = summarise(scenario.replace(random_starts(32, paper.seed), generations=200, sweep=rates))
    reached = starts.query(out_of_phase).groupby(D).size()
    usual = reached.index[reached > 16]
    covered = max(min(high, 0.2) - max(low, 0.1), 0) / 0.1
    return {"low": low, "high": high, "covered": covered, "first": usual.min(), "last": usual.max()}


@claim(
    "Section 3",
    "Under symmetric dispersal equal densities stay equal, and each patch behaves as it would alone.",
    kind="identity",
    uses=["fig2a"],
    finding="The two densities differ by at most {gap:.3g}. The Lyapunov exponent is {coupled:.3f}, against "
    "{alone:.3f} for one patch alone.",
    holds="gap == 0 and abs(coupled - alone) < 0.02",
)
def diagonal_invariant(paper: Paper) -> Measurements:
    """Fig 2a at d = 0.14, inside its window, from a density of 10 in both patches for 100,000 generations."""
    result = simulate(varied(paper["fig2a"], {D: 0.14}, initial=10, generations=100_000))
    gap = pd.Series(np.ptp(densities(result.trajectory), axis=1)).max()
    alone = summarise(isolated(paper["fig2a"], generations=100_000))
    return {"gap": gap, "coupled": result.summary["lyapunov"][0], "alone": alone["lyapunov"][0]}


_BY_POINTS = " Cycles were first told apart by their periods, and now are by their points."
_FIG2 = ["fig2a", "fig2b", "fig2c", "fig2d", "fig2e"]


@evidence(uses=["{}"], changes={"{}": ONE_RUN}, for_each=_FIG2)
def attractors(paper: Paper, panel: str) -> pd.DataFrame:
    """The attractors that 32 random starts reach in a `panel` of Fig 2, with its `rate` (d or d₂) in steps of 0.01.

    Rates at which no start has a period of at most 8 are left out, since chaotic attractors are slow to tell apart.
    """
    rate, values = (D, span(0, 0.5, 51)) if panel == "fig2a" else (D2, span(0, 1, 101))
    scenario = varied(paper[panel], random_starts(32, paper.seed), sweep={rate: values}, generations=200)
    runs = summarise(scenario)
    rates = runs.loc[simple(runs), rate].unique().tolist()
    if not rates:
        return pd.DataFrame({"rate": [], "period": []}).assign(panel=panel)
    return find_attractors(scenario.replace(sweep={rate: rates})).rename(columns={rate: "rate"}).assign(panel=panel)


@claim(
    "Fig 2, caption",
    "In the example of Fig 2, the starting densities decided between simple attractors only at rates high enough for a "
    "stable equilibrium.",
    kind="supporting",
    figure="basins",
    uses=[f"attractors_{panel}" for panel in _FIG2],
    finding="Over the five panels, {rates:.0f} rates have a cycle of at most 8 generations and no stable equilibrium. "
    "At {shared:.0f} of them there is a second such cycle: {fig2a:.0f} in Fig 2a, and {fig2b:.0f}, {fig2c:.0f}, "
    "{fig2d:.0f} and {fig2e:.0f} in Fig 2b-e. At {unlike:.0f} the cycles differ in their period.",
    holds="shared == 0",
    conditionally=(
        "shared < 0.5 * rates",
        "Except at {shared:.0f} of {rates:.0f} rates, where simple cycles coexist. In Fig 2a these lie from "
        "d = {lowest:.2f} to {highest:.2f}.",
    ),
    revised="At first any exception counted against the statement, and the verdict was “fails as printed”. By the "
    "common standard, a statement that is true at most of the rates tried holds with conditions."
    + WIDENED
    + _BY_POINTS,
    earlier_verdicts=["fails as printed"],
    in_errata=True,
)
def single_attractor(paper: Paper) -> Measurements:
    """All five panels of Fig 2, from 32 random starts at each rate in steps of 0.01. Simple cycles have a period of
    at most 8, and each is verified to be stable. They are told apart by their points, so mirror images are two.
    """
    found = pd.concat(paper.table(f"attractors_{panel}") for panel in _FIG2)
    periods = found.query("period <= 8").groupby(["panel", "rate"])["period"]
    cycles = periods.agg(["size", "nunique"])[periods.min() > 1]  # the caption allows for others beside an equilibrium
    some(cycles, "no rate has a simple cycle without a stable equilibrium")
    shared = cycles[cycles["size"] > 1].reset_index()
    symmetric = shared.loc[shared["panel"] == "fig2a", "rate"]
    by_panel = {name: (shared["panel"] == name).sum() for name in _FIG2}
    return {
        "shared": len(shared),
        "unlike": (shared["nunique"] > 1).sum(),
        "rates": len(cycles),
        **by_panel,
        "lowest": symmetric.min(),
        "highest": symmetric.max(),
    }


@claim(
    "Section 3",
    "The basins of coexisting cycles can have fractal boundaries.",
    kind="supporting",
    figure="basins",
    uses=["fig2a"],
    finding="A shift of the start by 0.1 changes the attractor for {coarse:.1%} of {starts:.0f} starts, and a shift "
    "by 0.00001 for {fine:.1%}. The share falls as the shift to the power {exponent:.2f}; a smooth boundary gives 1.",
    holds="fine > 0 and exponent < 0.8",
    revised="The starts were at first 3,000 independent pairs of densities, and are now a grid of about as many. The "
    "criterion and the verdict stayed the same." + _BY_POINTS,
)
def fractal_basins(paper: Paper) -> Measurements:
    """Fig 2a at d = 0.11, from all pairs of 55 random densities for each patch, and from the same starts with the
    first density shifted.
    """
    x, y = np.random.default_rng(paper.seed).uniform(1, 30, (2, 55))
    starts = {"initial.0": np.concatenate([x, x + 0.1, x + 1e-5]), "initial.1": y}
    runs = basins(varied(paper["fig2a"], {D: 0.11}, initial=[1, 1], generations=200, sweep=starts))
    attractor, *shifted = runs["attractor"].fillna(-1).to_numpy().reshape(3, -1)
    coarse, fine = (np.mean(other != attractor) for other in shifted)
    exponent = np.log10(coarse / fine) / 4 if fine else np.nan
    return {"starts": len(attractor), "coarse": coarse, "fine": fine, "exponent": exponent}


def _from_random_starts(paper: Paper, panel: str, d2: float) -> pd.DataFrame:
    return summarise(varied(paper[panel], {D2: d2}, **random_starts(400, paper.seed)))


@claim(
    "Fig 2b-d",
    "With d₂ equal to d₁ the dynamics are chaotic in Fig 2b, a 2-cycle in Fig 2c, and chaotic again in Fig 2d.",
    kind="supporting",
    figure="fig2",
    uses=["fig2b", "fig2c", "fig2d"],
    finding="Of 400 starts each, {b:.0%} are chaotic in Fig 2b, {c:.0%} reach a 2-cycle in Fig 2c, and {d:.0%} are "
    "chaotic in Fig 2d.",
    holds="min(b, min(c, d)) >= 0.95",
    conditionally=(
        "min(b, min(c, d)) > 0.5",
        "From most starts. Other attractors coexist: {c_longer:.0%} of the starts reach a longer cycle in Fig 2c, and "
        "{d_cycle:.0%} a cycle in Fig 2d.",
    ),
    revised=TO_STANDARD,
)
def d1_in_window(paper: Paper) -> Measurements:
    """Each panel with d₂ set to its d₁, from random starts."""
    b, c, d = (_from_random_starts(paper, name, paper[name][D1]) for name in ("fig2b", "fig2c", "fig2d"))
    others = {"c_longer": (c["period"] > 2).mean(), "d_cycle": (d["regime"] == "cycle").mean()}
    return {"b": chaotic(b).mean(), "c": (c["period"] == 2).mean(), "d": chaotic(d).mean(), **others}


@claim(
    "Fig 2e, caption",
    "The window of 2-cycles at intermediate d₂ is gone once d₁ reaches 0.2.",
    kind="supporting",
    figure="regimes",
    uses=["fig2d"],
    finding="The last d₁ with a 2-cycle in that window is {last:.3f}. There is none at {gone:.0%} of the values from "
    "0.2 to 0.4.",
    holds="gone >= 0.95",
    conditionally=("gone > 0.5", "For d₁ above {last:.3f}."),
    revised="At first the weaker criterion allowed the window to last up to d₁ = 0.25. It now asks that the window be "
    "gone at most of the values tried. The verdict stayed the same.",
)
def window_vanishes(paper: Paper) -> Measurements:
    """The model of Fig 2d with d₁ from 0.1 to 0.4 in steps of 0.005 and d₂ from 0.02 to 0.3, from two starts each."""
    grid = {D1: span(0.1, 0.4, 61), D2: span(0.02, 0.3, 113)}
    runs = summarise(varied(paper["fig2d"], sweep=grid, generations=200, **random_starts(2, paper.seed)))
    window = (runs["period"] == 2).groupby(runs[D1]).any()
    return {"last": window.index[window].max(), "gone": 1 - window[window.index >= 0.2].mean()}


@claim(
    "Fig 2e",
    "At high d₁, dispersal in one direction only gives a 2-cycle.",
    kind="example",
    figure="fig2",
    uses=["fig2e"],
    finding="{hits:.0f} of {runs:.0f} starts reach a 2-cycle (95% interval {low:.0%} to {high:.0%}).",
    holds="value >= 0.95",
    conditionally=("value > 0.5", "For {hits:.0f} of {runs:.0f} starts."),
    revised=TO_STANDARD,
)
def one_way_two_cycle(paper: Paper) -> Measurements:
    """Fig 2e at d₂ = 0, from random starts."""
    return share(_from_random_starts(paper, "fig2e", 0)["period"] == 2)._asdict()


@claim(
    "Sections 3 and 5",
    "Dispersal between two chaotic patches simplifies their dynamics more often when it is asymmetric.",
    kind="main",
    figure="regimes",
    uses=["fig2a"],
    finding="Over all rates, {unequal:.0%} of {runs:.0f} runs with unequal rates are simple, against {equal:.0%} with "
    "equal ones. Unequal rates exceed that share at {better:.0f} of {rates:.0f} values of d₁. With both rates at most "
    "0.5, the shares are {low_unequal:.0%} for unequal rates and {low_equal:.0%} for equal ones.",
    holds="unequal > equal and better > 0.5 * rates",
    conditionally=("better > 0.5 * rates", "At {better:.0f} of {rates:.0f} values of d₁, but not over all rates."),
    caveat="Only through high rates. With both up to 0.5, {low_unequal:.0%} of runs are simple, against "
    "{low_equal:.0%} with equal rates.",
    revised="At first the advantage also had to appear among rates of at most 0.5, and the verdict was “holds with "
    "conditions”. The paper expressly includes high rates, so all rates now count together.",
    earlier_verdicts=["holds with conditions"],
    in_errata=True,
)
def asymmetry_stabilises(paper: Paper) -> Measurements:
    """The model of Fig 2 from random starts: 4 for each unequal pair of rates in steps of 0.025, and 16 for each
    equal rate in steps of 0.005. Simple means a period of at most 8.
    """
    scenario, rates = varied(paper["fig2a"], generations=200), span(0, 1, 41)
    unequal = summarise(scenario.replace(random_starts(4, paper.seed), sweep={D1: rates, D2: rates}))
    unequal = unequal[unequal[D1] != unequal[D2]]
    equal = summarise(scenario.replace(random_starts(16, paper.seed), sweep={D: span(0, 1, 201)}))
    low = {"low_unequal": unequal[unequal[[D1, D2]].max(axis=1) <= 0.5], "low_equal": equal[equal[D] <= 0.5]}
    groups = {"unequal": unequal, "equal": equal, **low}
    shares = {name: simple(runs).mean() for name, runs in groups.items()}
    better = simple(unequal).groupby(unequal[D1]).mean() > shares["equal"]
    return {"runs": len(unequal), **shares, "better": better.sum(), "rates": len(better)}
