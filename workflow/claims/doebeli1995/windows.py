"""The captions of Figs 2 and 4: the windows of simple dynamics along d₂."""

import math

import pandas as pd

from metachaos.claims import Measurements, NothingToMeasure, Paper, claim

from .._guards import having
from .._stretches import stretches
from .variants import D1, D2, chaotic, simple

_TWO_WINDOWS = (
    "The widest window below d₂ = 0.5 is from {middle_from:.3f} to {middle_to:.3f}, and the widest above it from "
    "{high_from:.3f} to {high_to:.3f}. Between them {between:.0%} of the runs are simple, and {chaos:.0%} chaotic."
)
_BOTH_WIDE = "min(middle_to - middle_from, high_to - high_from) >= 0.02 and middle_from > 0 and between < 0.5"
_APART = (
    "At first most runs between the two windows had to be chaotic, which the paper does not say. Now they only must "
    "not be simple. "
)


def _along_d2(paper: Paper, panel: str) -> pd.DataFrame:
    """The runs of a panel, by their d₂."""
    runs = having(paper.table(panel), D2).set_index(D2).sort_index()
    if not runs.index.is_unique:
        raise NothingToMeasure(f"{panel} has several runs at one d₂")
    return runs


def _windows(runs: pd.DataFrame) -> dict[str, float]:
    """The ends of the widest stretch of simple runs on each side of d₂ = 0.5, and what lies between them."""
    found, nothing = stretches(simple(runs)), pd.Index([math.nan])
    middle = max((rates for rates in found if rates.min() + rates.max() < 1), key=len, default=nothing)
    high = max((rates for rates in found if rates.min() + rates.max() >= 1), key=len, default=nothing)
    between = runs[(runs.index > middle.max()) & (runs.index < high.min())]
    ends = {"middle_from": middle.min(), "middle_to": middle.max(), "high_from": high.min(), "high_to": high.max()}
    return ends | {"between": simple(between).mean(), "chaos": chaotic(between).mean()}


@claim(
    "Fig 2b",
    "At a low d₁, simple dynamics have a window at intermediate d₂, which leaves out d₁, and another at high d₂.",
    kind="example",
    figure="fig2",
    uses=["fig2b"],
    finding=_TWO_WINDOWS + " The panel has d₁ = {d1:g}.",
    holds=f"{_BOTH_WIDE} and middle_from > d1",
    revised=_APART + "The verdict stayed the same.",
)
def middle_window(paper: Paper) -> Measurements:
    """The runs of Fig 2b. A window is an unbroken stretch of d₂, at least 0.02 wide, with periods of at most 8. It is
    intermediate if its middle is below 0.5, and high otherwise.
    """
    return {**_windows(_along_d2(paper, "fig2b")), "d1": paper["fig2b"][D1]}


@claim(
    "Fig 2c-d",
    "The window of 2-cycles at intermediate d₂ is smaller in Fig 2d than in Fig 2c.",
    kind="example",
    figure="fig2",
    uses=["fig2c", "fig2d"],
    finding="Of the runs with d₂ below 0.5, {c:.1%} are on a 2-cycle in Fig 2c, from d₂ = {c_from:.3f} to {c_to:.3f}, "
    "and {d:.1%} in Fig 2d, from {d_from:.3f} to {d_to:.3f}.",
    holds="0 < d < c and d_to - d_from < c_to - c_from",
)
def window_narrows(paper: Paper) -> Measurements:
    """The runs of both panels with d₂ below 0.5. Other attractors can interrupt a window, so we compare both the share
    of 2-cycles and the range from the first to the last.
    """
    found: dict[str, float] = {}
    for panel in "cd":
        runs = _along_d2(paper, f"fig2{panel}")
        cycling = runs.loc[runs.index < 0.5, "period"] == 2
        rates = cycling.index[cycling]
        found |= {panel: cycling.mean(), f"{panel}_from": rates.min(), f"{panel}_to": rates.max()}
    return found


@claim(
    "Fig 4b",
    "At a low d₁, staggered patches too have a window of simple dynamics at intermediate d₂, and another at high d₂.",
    kind="example",
    figure="fig4",
    uses=["fig4b"],
    finding=_TWO_WINDOWS,
    holds=_BOTH_WIDE,
    revised=_APART + "By the first criterion this claim failed.",
    earlier_verdicts=["fails as printed"],
)
def async_two_windows(paper: Paper) -> Measurements:
    """The runs of Fig 4b, with windows as in middle-window. A run that loses a patch is not simple."""
    return _windows(_along_d2(paper, "fig4b"))
