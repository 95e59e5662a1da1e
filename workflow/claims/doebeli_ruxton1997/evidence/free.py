"""Evidence on chains without control."""

import pandas as pd

from metachaos import Scenario
from metachaos.claims import Paper, evidence

from ..._guards import number
from ..runs import LONG, STARTS, VERIFIED, joined, outcomes
from ..settings import sweep_ends
from .ignoring import OWN_ENSEMBLE, OWN_LENGTH, OWN_SWEEP

FREE = {**OWN_ENSEMBLE, **OWN_LENGTH, **OWN_SWEEP, "control": None}


def long_runs(free: Scenario) -> pd.DataFrame:
    """The outcomes of a `FREE` chain at the end of a `LONG` run."""
    return outcomes(free, VERIFIED, transient=LONG - 2000, generations=2000, replicates=16)


@evidence(uses=["fig1a"], changes={"fig1a": OWN_ENSEMBLE})
def uncontrolled_starts(paper: Paper) -> pd.DataFrame:
    """Fig 1a from random starts, measured over the last third of its length."""
    fig1a = paper["fig1a"]
    last = fig1a.end // 3
    return outcomes(fig1a, VERIFIED, transient=fig1a.end - last, generations=last, replicates=STARTS)


@evidence(uses=["{}"], changes={"{}": FREE}, for_each=["fig1b", "fig4a", "fig4c"])
def left_alone(paper: Paper, panel: str) -> pd.DataFrame:
    """The chain of a panel without control, measured at the end of a long run."""
    return long_runs(paper[panel])


@evidence(
    uses=["fig1a", "fig3a"],
    changes={"fig1a": {**OWN_ENSEMBLE, **OWN_LENGTH, **OWN_SWEEP}, "fig3a": {**OWN_ENSEMBLE, **OWN_LENGTH}},
)
def uncontrolled_grid(paper: Paper) -> pd.DataFrame:
    """The chain of each `panel` along the axis of Fig 3, with its `own_b` and with a quarter less and more."""
    low, high = sweep_ends(paper["fig3a"], "dispersal.D")
    ranges = {"from": low, "to": high, "points": 16, "scale": "log"}
    grids = {}
    for panel in ("fig1a", "fig3a"):
        b = number(paper[panel], "growth.b")
        sweep = {"dispersal.D": ranges, "growth.b": [0.75 * b, b, 1.25 * b]}
        runs = outcomes(paper[panel], VERIFIED, sweep=sweep, replicates=1, transient=8000, generations=2000)
        grids[panel] = runs.assign(own_b=runs["growth.b"] == b)
    return joined("panel", grids)
