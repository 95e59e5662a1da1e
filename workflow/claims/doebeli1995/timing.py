"""The order of events in a generation: dispersal before reproduction, and the staggered patches of eq 17 and Fig 4."""

import numpy as np
import pandas as pd

from metachaos import Scenario, summarise
from metachaos.analysis import generation_map
from metachaos.claims import Measurements, NothingToMeasure, Paper, claim, evidence

from .._guards import having, some
from .other_parameters import gains_from_timing
from .variants import D1, D2, ONE_RUN, TO_STANDARD, D, chaotic, isolated, simple, span, two_stages, varied

_FIG4 = ["fig4a", "fig4b", "fig4c", "fig4d"]


def _short_periods(orbit: list[np.ndarray]) -> np.ndarray:
    """The period of each run's last states [patch, run], or NaN if it has none up to 8."""
    lags = range(1, min(9, len(orbit)))
    repeats = [np.isclose(orbit[-1], orbit[-1 - lag], rtol=1e-4).all(axis=0) for lag in lags]
    return np.select(repeats, lags, np.nan)


def _start(scenario: Scenario) -> np.ndarray:
    """The first state of all runs, as [patch, run]."""
    if isinstance(scenario["initial"], dict) or scenario.start_at_stable_equilibrium:
        raise NothingToMeasure("the runs do not start from one pair of densities")
    return np.ones((2, scenario.runs)) * np.c_[scenario["initial"]]


@evidence(uses=["fig2a"], changes={"fig2a": ONE_RUN})
def both_orders(paper: Paper) -> pd.DataFrame:
    """The model of Fig 2 for rates from 0.025 to 0.975.

    `period_dispersal_first` is the period, if it is at most 8, after 2000 generations with the two stages swapped.
    """
    rates = span(0.025, 0.975, 20)
    scenario = two_stages(varied(paper["fig2a"], sweep={D1: rates, D2: rates}))
    grow = generation_map(scenario.replace(sweep=None, dispersal=None))
    move = generation_map(scenario.replace(growth={"formula": "1"}))
    orbit = [_start(scenario)]
    for _ in range(2000):
        orbit = [*orbit[-8:], grow(move(orbit[-1]))]
    return summarise(scenario).assign(period_dispersal_first=_short_periods(orbit))


@claim(
    "Section 2",
    "In two patches too, letting dispersal come before reproduction makes no real difference.",
    kind="identity",
    uses=["both_orders"],
    finding="The two orders agree on the period, or on there being none up to 8, for {agree:.1%} of {runs:.0f} pairs "
    "of rates. Simple dynamics make up {first:.0%} with dispersal first and {last:.0%} with dispersal last. The two "
    "orders are the same sequence of events, counted at different moments.",
    holds="agree >= 0.95",
    conditionally=("agree > 0.5", "For {agree:.0%} of the pairs of rates."),
    revised=TO_STANDARD,
)
def dispersal_first(paper: Paper) -> Measurements:
    """The model of Fig 2 for rates from 0.025 to 0.975, and 2000 generations of it with the two stages swapped."""
    runs = paper.table("both_orders")
    first, last = runs["period_dispersal_first"].fillna(0), runs["period"].where(runs["period"] <= 8, 0)
    return {"agree": np.mean(first == last), "runs": len(last), "first": np.mean(first > 0), "last": np.mean(last > 0)}


@evidence(uses=_FIG4, changes={name: {"dispersal.kind": "exchange", "store": None} for name in _FIG4})
def fig4_simultaneous(paper: Paper) -> pd.DataFrame:
    """The runs of each `panel` of Fig 4 under eq 8, in which the patches reproduce at the same time."""
    return pd.concat(summarise(paper[f"fig4{panel}"]).assign(panel=panel) for panel in "abcd")


def _as_printed(paper: Paper) -> dict[str, pd.DataFrame]:
    return {panel: paper.table(f"fig4{panel}") for panel in "abcd"}


def _simultaneous(paper: Paper) -> dict[str, pd.DataFrame]:
    runs = paper.table("fig4_simultaneous")
    return {panel: runs[runs["panel"] == panel] for panel in "abcd"}


def _against_eq8(exchange: dict[str, pd.DataFrame], shares: dict[str, float]) -> dict[str, float]:
    """The shares of simple runs in the panels, beside those under eq 8."""
    before = {panel: simple(runs).mean() for panel, runs in exchange.items()}
    return {
        **shares,
        "a_eq8": before["a"],
        "b_eq8": before["b"],
        "c_eq8": before["c"],
        "d_eq8": before["d"],
        "overall": sum(shares.values()) / 4,
        "overall_eq8": sum(before.values()) / 4,
        "wider": sum(shares[panel] > before[panel] for panel in shares),
    }


_WIDER = "overall > overall_eq8 and wider > 2"
_WIDER_SOMEHOW = ("overall > overall_eq8", "On average over the four panels, and in {wider:.0f} of them.")


@claim(
    "Section 3, Fig 4",
    "Simple dynamics are more common when two chaotic patches reproduce and disperse in turn than when they do so at "
    "the same time.",
    kind="main",
    figure="fig4",
    uses=[*_FIG4, "fig4_simultaneous", "timing_in_other_patches"],
    finding="Over the four panels of Fig 4, {overall:.0%} of the runs are simple, against {overall_eq8:.0%} under eq "
    "8. The shares are {a:.0%} against {a_eq8:.0%} in Fig 4a, {c:.0%} against {c_eq8:.0%} in Fig 4c, and {d:.0%} "
    "against {d_eq8:.0%} in Fig 4d. At the low d₁ of Fig 4b, for which the paper claims no gain, they are {b:.0%} "
    "against {b_eq8:.0%}, and {b_chaos:.0%} against {b_chaos_eq8:.0%} are chaotic. Of {sets:.0f} other sets of "
    "chaotic patches, {similar:.0f} show a gain if runs that lose a patch are left out, as in Fig 4, and "
    "{strictly:.0f} if those count as not simple.",
    holds=f"{_WIDER} and similar >= 0.95 * sets",
    conditionally=(
        _WIDER,
        "For mild chaos: in the patches of Fig 4 and in {mild_similar:.0f} of {mild:.0f} others with b up to 4, but "
        "in {steep_similar:.0f} of {steep:.0f} with b of 5 or more.",
    ),
    revised="An earlier reading counted the reversal in Fig 4b against the statement, and gave “holds with "
    "conditions”. That panel was then exempted. Since the paper speaks of the overall effect, the test now asks for a "
    "gain on average and in most panels, and exempts none. Our paraphrase had also gained a “can”, which the abstract "
    "does not have, and so it held. The “can” is gone, and other patches now count.",
    earlier_verdicts=["holds with conditions", "holds"],
    earlier_statement="Simple dynamics can be more common when two chaotic patches reproduce and disperse in turn "
    "than when they do so at the same time.",
    in_errata=True,
)
def async_stabilises(paper: Paper) -> Measurements:
    """Each panel of Fig 4, and the same under eq 8. Simple means a period of at most 8 with both patches occupied.
    The other patches are those of async-similar-patterns.
    """
    staggered, exchange = _as_printed(paper), _simultaneous(paper)
    shares = _against_eq8(exchange, {panel: simple(runs).mean() for panel, runs in staggered.items()})
    chaos = {"b_chaos": chaotic(staggered["b"]).mean(), "b_chaos_eq8": chaotic(exchange["b"]).mean()}
    return shares | chaos | gains_from_timing(paper)


def _rates(panel: Scenario, runs: pd.DataFrame) -> pd.DataFrame:
    """The two rates of each run of a panel."""
    if others := [name for name in panel.swept if name not in (D, D1, D2)]:
        raise NothingToMeasure(f"{others[0]} is swept, and not only the rates")
    if D in runs:
        return runs[["run"]].assign(**{D1: runs[D], D2: runs[D]})
    return runs[["run"]].assign(**{name: runs[name] if name in runs else panel[name] for name in (D1, D2)})


@evidence(uses=["{}"], for_each=_FIG4)
def migrants_breed(paper: Paper, name: str) -> pd.DataFrame:
    """The runs of a panel of Fig 4, with the offspring of patch 2 taken as g(y + d₁ f(x)).

    A `period` is given only if it is at most 8.
    """
    panel = paper[name]
    if panel["dispersal.kind"] != "staggered":
        raise NothingToMeasure(f"{name} no longer follows eq 17")
    rates = _rates(panel, paper.table(name))
    d1, d2 = rates[D1].to_numpy(), rates[D2].to_numpy()
    grow = generation_map(isolated(two_stages(panel)))
    orbit = [_start(panel)]
    for _ in range(panel.end):
        x, y = orbit[-1]
        f = grow(x[None])[0]
        g = grow((y + d1 * f)[None])[0]
        orbit = [*orbit[-8:], np.array([(1 - d1) * f + d2 * g, (1 - d2) * g])]
    empty = np.max(orbit, axis=0) < panel["measure.extinct_below"]
    return rates.assign(period=_short_periods(orbit), extinct_patches=empty.sum(axis=0))


@claim(
    "Section 3, eq 17",
    "It is the difference in timing that makes simple dynamics more common under eq 17.",
    kind="supporting",
    uses=[*_FIG4, "fig4_simultaneous", *(f"migrants_breed_{name}" for name in _FIG4)],
    finding="Eq 17 has two readings. As printed, the migrants into patch 2 compete there but leave no offspring. Then "
    "{a_printed:.0%}, {b_printed:.0%}, {c_printed:.0%} and {d_printed:.0%} of the runs of Fig 4a-d are simple, with a "
    "period of at most 8. If the migrants breed, so that only the timing differs from eq 8, the shares are {a:.0%}, "
    "{b:.0%}, {c:.0%} and {d:.0%}. Under eq 8 they are {a_eq8:.0%}, {b_eq8:.0%}, {c_eq8:.0%} and {d_eq8:.0%}. The "
    "caption reports extinctions, and a patch dies out in {lost_printed:.0f} of {runs:,.0f} runs as printed, against "
    "{lost:.0f} if the migrants breed. Our Fig 4 follows the printed equation.",
    holds=_WIDER,
    conditionally=_WIDER_SOMEHOW,
    in_errata=True,
)
def async_timing_alone(paper: Paper) -> Measurements:
    """The patches and rates of each panel of Fig 4, with the offspring of patch 2 taken as g(y + d₁ f(x)) in place
    of y v(y + d₁ f(x)), beside the panels under eq 8. Simple means a period of at most 8 with both patches occupied.
    """
    printed, exchange = _as_printed(paper), _simultaneous(paper)
    breeding = {panel: paper.table(f"migrants_breed_fig4{panel}") for panel in printed}
    found = _against_eq8(exchange, {panel: simple(runs).mean() for panel, runs in breeding.items()})
    return found | {
        "a_printed": simple(printed["a"]).mean(),
        "b_printed": simple(printed["b"]).mean(),
        "c_printed": simple(printed["c"]).mean(),
        "d_printed": simple(printed["d"]).mean(),
        "lost": sum((runs["extinct_patches"] > 0).sum() for runs in breeding.values()),
        "lost_printed": sum((runs["extinct_patches"] > 0).sum() for runs in printed.values()),
        "runs": sum(map(len, printed.values())),
    }


@claim(
    "Fig 4d",
    "At high d₁, staggered patches are chaotic only for very small d₂.",
    kind="supporting",
    figure="fig4",
    uses=["fig4d"],
    finding="Chaos occurs in {below:.0f} runs with d₂ below 0.1, and in {above:.0f} of the {others:.0f} other runs "
    "in which both patches survive. The last chaotic run is at d₂ = {last:.3f}.",
    holds="below > 0 and above == 0",
    conditionally=(
        "below > 0 and above <= 0.05 * others",
        "Apart from a second band of chaos at d₂ from {second:.2f} to {last:.2f}, which may lie off the printed axis. "
        "Beyond d₂ = {surviving:.2f} a patch dies out.",
    ),
    revised="At first a single chaotic run at a higher d₂ counted against the statement, and the verdict was “holds "
    "with conditions”. With the 5% of the common standard it held. But the exceptions form a band, which “only” rules "
    "out, so they count again.",
    earlier_verdicts=["holds with conditions", "holds"],
    in_errata=True,
)
def async_chaos_small_d2(paper: Paper) -> Measurements:
    """The runs of Fig 4d in which both patches survive. Very small is taken as below 0.1."""
    runs = some(having(paper.table("fig4d"), D2).query("extinct_patches == 0"), "no run keeps both patches")
    rates = runs.loc[chaotic(runs), D2]
    counts = {"below": (rates < 0.1).sum(), "above": (rates >= 0.1).sum(), "others": (runs[D2] >= 0.1).sum()}
    return {**counts, "second": rates[rates >= 0.1].min(), "last": rates.max(), "surviving": runs[D2].max()}


@claim(
    "Fig 4, caption",
    "At high rates one or both of the staggered patches die out, depending on the start.",
    kind="supporting",
    figure="fig4",
    uses=["fig4b", "fig4c", "fig4d"],
    finding="At the d₁ of Fig 4b-d, {one:.0f} of {runs:.0f} runs lose one patch and {both:.0f} lose both; the start "
    "matters at {mixed:.0f} pairs of rates. With d₂ of 0.9 or more, {at_top:.0%} lose at least one. With d₁ = 0.95, "
    "{both_at_high:.0f} runs lose both.",
    holds="at_top >= 0.95 and both > 0 and mixed > 0",
    conditionally=(
        "at_top > 0.5 and mixed > 0",
        "For the loss of one patch. Both are lost in {both:.0f} runs at the d₁ of the figure, and in "
        "{both_at_high:.0f} at d₁ = 0.95.",
    ),
    revised="An earlier reading gave “fails as printed”, because both patches never die at the d₁ of the figure. The "
    "weaker criterion then accepted their loss at d₁ = 0.95, far above those values. It now asks only that "
    "most runs at the highest rates lose a patch, and that the start can matter.",
    earlier_verdicts=["fails as printed"],
)
def async_extinction(paper: Paper) -> Measurements:
    """Figs 4b-d, and the same with d₁ = 0.95, for d₂ from 0.5 to 1, from 64 starts between 0.01 and 200."""
    starts = {"initial": {"uniform": [0.01, 200]}, "replicates": 64, "sweep": {D2: span(0.5, 1, 21)}}
    panels = [varied(paper[name], starts, generations=200) for name in ("fig4b", "fig4c", "fig4d")]
    runs = pd.concat(summarise(panel).assign(panel=number) for number, panel in enumerate(panels))
    lost, high = runs["extinct_patches"], summarise(panels[-1].replace({D1: 0.95}))["extinct_patches"]
    mixed = runs.groupby(["panel", D2])["extinct_patches"].nunique() > 1
    counts = {"one": lost == 1, "both": lost == 2, "mixed": mixed, "both_at_high": high == 2}
    at_top = (lost[runs[D2] >= 0.9] > 0).mean()
    return {"runs": len(runs), "at_top": at_top, **{name: flags.sum() for name, flags in counts.items()}}
