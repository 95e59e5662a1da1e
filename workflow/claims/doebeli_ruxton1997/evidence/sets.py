"""Evidence on the pulses of Fig 1, with a new random set of patches in each run."""

import pandas as pd

from metachaos import Scenario
from metachaos.claims import Paper, evidence

from ..runs import SETS_PER_VALUE, joined, outcomes, with_random_sets
from ..settings import part_of_chain, set_size
from .ignoring import ONLY_SEED, OWN_ENSEMBLE, OWN_GAMMA, OWN_PATCHES, OWN_PERIOD, OWN_SWEEP


@evidence(uses=["fig1b"], changes={"fig1b": OWN_ENSEMBLE})
def random_sets_fig1b(paper: Paper) -> pd.DataFrame:
    """Fig 1b with random sets of patches."""
    return outcomes(with_random_sets(paper, "fig1b"))


@evidence(uses=["fig1b", "fig1c"], changes={"fig1b": ONLY_SEED, "fig1c": OWN_ENSEMBLE})
def random_sets_fig1c(paper: Paper) -> pd.DataFrame:
    """Fig 1c with random sets of patches."""
    return outcomes(with_random_sets(paper, "fig1c"))


def _reversed(scenario: Scenario) -> pd.DataFrame:
    return outcomes(scenario, {"control.gamma": -scenario["control.gamma"]})


@evidence(uses=["fig1b"], changes={"fig1b": OWN_ENSEMBLE})
def additions_fig1b(paper: Paper) -> pd.DataFrame:
    """The sets and starts of `random_sets_fig1b`, with the sign of γ reversed."""
    return _reversed(with_random_sets(paper, "fig1b"))


@evidence(uses=["fig1b", "fig1c"], changes={"fig1b": ONLY_SEED, "fig1c": OWN_ENSEMBLE})
def additions_fig1c(paper: Paper) -> pd.DataFrame:
    """The sets and starts of `random_sets_fig1c`, with the sign of γ reversed."""
    return _reversed(with_random_sets(paper, "fig1c"))


@evidence(uses=["fig1b"], changes={"fig1b": {**OWN_ENSEMBLE, **OWN_SWEEP, **OWN_PERIOD}})
def sets_by_period_fig1b(paper: Paper) -> pd.DataFrame:
    """Fig 1b with random sets, at several periods of the pulses."""
    sweep = {"control.period": [2, 3, 4, 5, 6, 8]}
    return outcomes(with_random_sets(paper, "fig1b"), sweep=sweep, replicates=SETS_PER_VALUE)


@evidence(uses=["fig1b", "fig1c"], changes={"fig1b": ONLY_SEED, "fig1c": {**OWN_ENSEMBLE, **OWN_SWEEP, **OWN_PERIOD}})
def sets_by_period_fig1c(paper: Paper) -> pd.DataFrame:
    """Fig 1c with random sets, at other periods than the paper's."""
    sweep = {"control.period": [3, 4, 6, 8]}
    return outcomes(with_random_sets(paper, "fig1c"), sweep=sweep, replicates=SETS_PER_VALUE // 2)


@evidence(uses=["fig1b"], changes={"fig1b": {**OWN_ENSEMBLE, **OWN_SWEEP, **OWN_GAMMA}})
def sets_by_gamma(paper: Paper) -> pd.DataFrame:
    """Fig 1b with random sets, under removals and additions of several strengths."""
    sweep = {"control.gamma": [sign * size for sign in (-1, 1) for size in (0.05, 0.1, 0.2, 0.4, 0.6, 0.8)]}
    return outcomes(with_random_sets(paper, "fig1b"), sweep=sweep, replicates=SETS_PER_VALUE)


@evidence(uses=["fig1b"], changes={"fig1b": OWN_ENSEMBLE})
def sets_at_half_strength(paper: Paper) -> pd.DataFrame:
    """Fig 1b with random sets, and half its γ."""
    half = {"control.gamma": paper["fig1b"]["control.gamma"] / 2}
    return outcomes(with_random_sets(paper, "fig1b"), half, replicates=SETS_PER_VALUE)


def _sets_of_size(fig1b: Scenario, size: int) -> pd.DataFrame:
    start = fig1b["control.starts"]
    changes = {"control.patches": {"random": size}, "transient": start, "generations": fig1b.end - start}
    return outcomes(fig1b, changes, replicates=SETS_PER_VALUE)


@evidence(uses=["fig1b"], changes={"fig1b": {**OWN_ENSEMBLE, **OWN_PATCHES}})
def sets_by_size(paper: Paper) -> pd.DataFrame:
    """Fig 1b with random sets of each `size`, measured while the control is on."""
    fig1b = paper["fig1b"]
    sizes = {2, 4, 8, *(part_of_chain(fig1b, percent) for percent in (5, 20, 40, 50, 60, 70, 80, 90))}
    return joined("size", {size: _sets_of_size(fig1b, size) for size in sorted(sizes) if size <= fig1b["patches"]})


@evidence(
    uses=["fig1b", "fig2b"],
    changes={"fig1b": {**OWN_ENSEMBLE, **OWN_PATCHES}, "fig2b": {**OWN_ENSEMBLE, **OWN_GAMMA, **OWN_PERIOD}},
)
def sets_as_small_as_fig2b(paper: Paper) -> pd.DataFrame:
    """Fig 1b with random sets of as many patches as Fig 2b has, measured while the control is on."""
    return _sets_of_size(paper["fig1b"], set_size(paper["fig2b"]))
