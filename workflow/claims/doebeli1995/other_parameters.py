"""The captions of Figs 2 and 4: other chaotic patches give similar patterns."""

import math

import pandas as pd

from metachaos import Scenario, summarise
from metachaos.claims import Measurements, Paper, claim, evidence

from .._guards import some
from .variants import D1, D2, FIG2_D1, ONE_RUN, D, chaotic, isolated, settled, simple, span, varied

_GROWTH = ["growth.lambda", "growth.b"]
_FIG4_D1 = [0.07, 0.3, 0.45]  # as printed for panels b to d

_SOME_SETS = (
    "At first the patterns had to appear for 95% of our own sets, which gave “{}”. Then three sets were made enough, "
    "those with b = 3.4 were added, and it held. A share of cases that we chose is no verdict, so the claim now says "
    "where the statement is true."
)


def _diagrams(panel: Scenario, d1: list[float]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The symmetric diagram and those at each fixed d1, for other chaotic patches. Their parameters are the index."""
    alone = summarise(isolated(panel, sweep={"growth.lambda": [3, 5, 12, 20], "growth.b": [3.4, 4, 5, 6, 8]}))
    sets = some(alone.loc[chaotic(alone), _GROWTH], "none of the other patches is chaotic")
    scenario = varied(panel, generations=200, cases=sets.to_dict("list"))
    symmetric = summarise(scenario.replace(sweep={D: span(0, 0.5, 101)}))
    asymmetric = summarise(scenario.replace(sweep={D1: d1, D2: span(0, 1, 101)}))
    return symmetric.set_index(_GROWTH), asymmetric.set_index(_GROWTH)


def _by_set(flags: pd.Series) -> pd.Series:
    """The share of true flags for each set of parameters."""
    return flags.groupby(level=_GROWTH).mean()


@claim(
    "Fig 2, caption",
    "Other chaotic parameters give patterns like those of Fig 2.",
    kind="supporting",
    uses=["fig2a"],
    finding="Of {sets:.0f} other chaotic sets, {window:.0f} have simple dynamics at some symmetric rate, "
    "{equilibrium:.0f} have a stable equilibrium at some d₂ above 0.5, and {asymmetry:.0f} are simple more often with "
    "unequal rates than with equal ones. {similar:.0f} show all three patterns.",
    holds="similar >= 0.95 * sets",
    conditionally=(
        "min(window, equilibrium) >= 0.95 * sets",
        "For the windows of simple dynamics and the equilibrium. The gain from asymmetry is missing in {unlike:.0f} "
        "of {sets:.0f} sets, such as λ = {unlike_lambda:g} with b = {unlike_b:g}.",
    ),
    revised=_SOME_SETS.format("holds with conditions"),
    earlier_verdicts=["holds with conditions", "holds"],
    earlier_statement="There are other chaotic parameters that give patterns like those of Fig 2.",
)
def similar_patterns(paper: Paper) -> Measurements:
    """The five panels of Fig 2 with 101 rates each, for those pairs of λ = 3, 5, 12 or 20 and b = 3.4, 4, 5, 6 or
    8 at which a patch alone is chaotic. Simple means a period of at most 8.
    """
    symmetric, asymmetric = _diagrams(paper["fig2a"], FIG2_D1)
    patterns = {
        "window": _by_set(simple(symmetric)) > 0,
        "equilibrium": _by_set(settled(asymmetric) & simple(asymmetric) & (asymmetric[D2] > 0.5)) > 0,
        "asymmetry": _by_set(simple(asymmetric)) > _by_set(simple(symmetric)),
    }
    table = pd.DataFrame(patterns)
    unlike = table.index[~table["asymmetry"]]
    growth_rate, b = min(unlike, default=(math.nan, math.nan))
    exceptions = {"unlike": len(unlike), "unlike_lambda": growth_rate, "unlike_b": b}
    return {**table.sum(), "similar": table.all(axis=1).sum(), "sets": len(table), **exceptions}


@evidence(uses=["fig4a"], changes={"fig4a": ONE_RUN})
def timing_in_other_patches(paper: Paper) -> pd.DataFrame:
    """The four panels of Fig 4 with 101 rates each for other chaotic patches, under each `equation`: 17 and 8."""
    equations = {17: paper["fig4a"], 8: paper["fig4a"].replace({"dispersal.kind": "exchange"})}
    return pd.concat(pd.concat(_diagrams(panel, _FIG4_D1)).assign(equation=eq) for eq, panel in equations.items())


def gains_from_timing(paper: Paper) -> dict[str, float]:
    """For how many other `sets` of patches eq 17 is simple more often than eq 8, if b is `mild` and if it is `steep`.

    Runs that lose a patch are left out, as in Fig 4, except in `strictly`, where they count as not simple.
    """

    def gains(runs: pd.DataFrame) -> pd.Series:
        shares = pd.DataFrame({eq: _by_set(simple(runs[runs["equation"] == eq])) for eq in (17, 8)})
        both = some(shares.dropna(), "no set keeps both patches under both equations")
        return both[17] > both[8]

    runs = paper.table("timing_in_other_patches").set_index(_GROWTH)
    similar = gains(runs[runs["extinct_patches"] == 0])
    mild = similar.index.get_level_values("growth.b") <= 4
    groups = {"mild": mild, "steep": ~mild, "mild_similar": similar & mild, "steep_similar": similar & ~mild}
    counts = {name: flags.sum() for name, flags in groups.items()}
    return {"similar": similar.sum(), "sets": len(similar), "strictly": gains(runs).sum(), **counts}


@claim(
    "Fig 4, caption",
    "Other chaotic parameters give patterns like those of Fig 4.",
    kind="supporting",
    uses=["timing_in_other_patches"],
    finding="The paper does not give the parameters that it tried. Among ours, simple dynamics are more common under "
    "eq 17 than under eq 8, as in Fig 4, for {similar:.0f} of {sets:.0f} chaotic sets. If runs that lose a patch "
    "count as not simple, it is so for {strictly:.0f}.",
    holds="similar >= 0.95 * sets",
    conditionally=(
        "mild_similar >= 0.95 * mild > 0",
        "For b up to 4, where it is true of {mild_similar:.0f} of {mild:.0f} sets. With b of 5 or more it is true of "
        "{steep_similar:.0f} of {steep:.0f}.",
    ),
    revised=_SOME_SETS.format("fails as printed") + " Runs that lose a patch are now left out, as in the figure.",
    earlier_verdicts=["fails as printed", "holds"],
    earlier_statement="There are other chaotic parameters that give patterns like those of Fig 4.",
    in_errata=True,
)
def async_similar_patterns(paper: Paper) -> Measurements:
    """The four panels of Fig 4 with 101 rates each, and the same under eq 8, for those pairs of λ = 3, 5, 12 or 20
    and b = 3.4, 4, 5, 6 or 8 at which a patch alone is chaotic. Of the runs that keep both patches, those with a period
    of at most 8 are simple.
    """
    return gains_from_timing(paper)
