"""Evidence on the random sets that give a 2-cycle in Fig 1b, under the weaker controls of Fig 2."""

import numpy as np
import pandas as pd

from metachaos import Scenario
from metachaos.analysis import controlled_patches
from metachaos.claims import NothingToMeasure, Paper, evidence

from ..runs import joined, on_two_cycle, outcomes, with_profiles, with_random_sets
from .ignoring import ONLY_SEED, OWN_ENSEMBLE, OWN_SIZE


def with_unrest(scenario: Scenario, only: pd.Series | None = None) -> pd.DataFrame:
    """The outcomes over the last fifth of each run, and where it departs from a 2-cycle in its last eight generations.

    `unrest` is the squared departure of the whole chain. `unrest_left` and `unrest_right` are its outer quarters'.
    """
    last = scenario.end // 5
    runs, densities = with_profiles(scenario.replace(transient=scenario.end - last, generations=last), 8, only)
    unrest = ((densities[:, 2:] - densities[:, :-2]) ** 2).sum(axis=1)
    quarter = scenario["patches"] // 4
    left, right = unrest[:, :quarter].sum(axis=1), unrest[:, -quarter:].sum(axis=1)
    return runs.assign(unrest=unrest.sum(axis=1), unrest_left=left, unrest_right=right)


def small_chaos(runs: pd.DataFrame, uncontrolled: pd.DataFrame) -> pd.Series:
    """Whether each run is chaotic, with under half the uncontrolled standard deviation."""
    return (runs["regime"] == "chaos") & (runs["sd_total"] < uncontrolled["sd_total"].mean() / 2)


def loose_end(runs: pd.DataFrame, uncontrolled: pd.DataFrame) -> pd.Series:
    """Whether each run has `small_chaos`, with most of its unrest at one end."""
    at_one_end = np.maximum(runs["unrest_left"], runs["unrest_right"]) > runs["unrest"] / 2
    return small_chaos(runs, uncontrolled) & at_one_end


@evidence(uses=["fig1b", "fig2a", "random_sets_fig1b"], changes={"fig1b": ONLY_SEED, "fig2a": OWN_ENSEMBLE})
def weakened_sets(paper: Paper) -> pd.DataFrame:
    """The random sets that give a 2-cycle in Fig 1b, under the weaker pulses of Fig 2a."""
    return outcomes(with_random_sets(paper, "fig2a"), only=on_two_cycle(paper.table("random_sets_fig1b")))


@evidence(uses=["fig1b", "fig2b", "random_sets_fig1b"], changes={"fig1b": ONLY_SEED, "fig2b": OWN_SIZE})
def thinned_sets(paper: Paper) -> pd.DataFrame:
    """The random sets that give a 2-cycle in Fig 1b, thinned to the size of Fig 2b, with their `unrest` at the end."""
    return with_unrest(with_random_sets(paper, "fig2b"), on_two_cycle(paper.table("random_sets_fig1b")))


@evidence(
    uses=["fig1b", "fig2b", "thinned_sets", "uncontrolled_starts"], changes={"fig1b": ONLY_SEED, "fig2b": OWN_ENSEMBLE}
)
def loose_ends_pulsed(paper: Paper) -> pd.DataFrame:
    """Each `set` of `thinned_sets` that has a loose end, from random starts, with the six patches at that end added."""
    fig2b, with_sets, thinned = paper["fig2b"], with_random_sets(paper, "fig2b"), paper.table("thinned_sets")
    loose = thinned[loose_end(thinned, paper.table("uncontrolled_starts"))]
    if loose.empty:
        raise NothingToMeasure("no random set has a loose end")
    pulsed = {}
    for number, left in zip(loose["run"], loose["unrest_left"] > loose["unrest_right"], strict=True):
        margin = range(6) if left else range(fig2b["patches"] - 6, fig2b["patches"])
        patches = sorted({*controlled_patches(with_sets, number), *margin})
        pulsed[number] = outcomes(fig2b, {"control.patches": patches}, replicates=8)
    return joined("set", pulsed)
