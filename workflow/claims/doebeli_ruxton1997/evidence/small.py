"""Evidence on pulses in one patch, and in three."""

import numpy as np
import pandas as pd

from metachaos import Scenario
from metachaos.claims import NothingToMeasure, Paper, evidence

from ..._guards import number
from ..runs import ANY_STRENGTH, ISOLATED, VERIFIED, chaotic, from_many_starts, joined, outcomes
from .ignoring import ONLY_LENGTH, OWN_ENSEMBLE, OWN_GAMMA, OWN_LENGTH, OWN_PERIOD

_ONE_PATCH = {**OWN_ENSEMBLE, **OWN_LENGTH, **ISOLATED}
_THREE_PATCHES = {**OWN_ENSEMBLE, **OWN_GAMMA, **OWN_PERIOD, "control.patches": "all", "patches": 3}


def _pulsed(patch: Scenario) -> pd.DataFrame:
    b = number(patch, "growth.b")
    free = outcomes(patch, VERIFIED, sweep={"growth.b": np.arange(b, 2, -0.5).tolist()})
    if not chaotic(free).any():
        raise NothingToMeasure("the local map is not chaotic")
    sweep = {
        "growth.b": free.loc[chaotic(free), "growth.b"].tolist(),
        "control.gamma": ANY_STRENGTH,
        "control.period": [1, 2, 3, 4, 5],
    }
    runs = outcomes(patch, {"control": {"kind": "pulse"}, "sweep": sweep})
    return runs.assign(own_b=runs["growth.b"] == b)


@evidence(uses=["fig1a", "fig1b", "fig3a"], changes={"fig1a": _ONE_PATCH, "fig1b": ONLY_LENGTH, "fig3a": _ONE_PATCH})
def pulses_on_one_patch(paper: Paper) -> pd.DataFrame:
    """Pulses on an isolated patch of each `panel`, at those values of b up to its `own_b` that make it chaotic."""
    length = paper["fig1b"].end
    return joined("panel", {panel: _pulsed(paper[panel].replace(generations=length)) for panel in ("fig1a", "fig3a")})


@evidence(uses=["fig1b"], changes={"fig1b": _THREE_PATCHES})
def pulses_on_three_patches(paper: Paper) -> pd.DataFrame:
    """Fig 1b cut to three patches: from random starts without control, and `controlled` by many kinds of pulse."""
    trio = paper["fig1b"]
    free = from_many_starts(trio, {**VERIFIED, "control": None})
    pulsed = outcomes(trio, sweep={"control.gamma": ANY_STRENGTH, "control.period": [2, 3, 4, 5]})
    return joined("controlled", {False: free, True: pulsed})
