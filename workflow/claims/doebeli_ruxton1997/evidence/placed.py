"""Evidence on the pulses of Fig 1b, on sets of patches that are not drawn at random."""

import pandas as pd

from metachaos.claims import NothingToMeasure, Paper, evidence

from ..runs import CENTRAL_BLOCK, STARTS, TEN_PATCHES, VERIFIED, from_many_starts, joined, outcomes
from ..settings import part_of_chain, set_size
from .ignoring import OWN_ENSEMBLE, OWN_PATCHES


@evidence(uses=["fig1b"], changes={"fig1b": {**OWN_ENSEMBLE, "control.patches": TEN_PATCHES}})
def ten_listed_patches(paper: Paper) -> pd.DataFrame:
    """Fig 1b on the set that section 3 lists, from random starts, with the cycles as found and as `verified`."""
    fig1b = paper["fig1b"]
    return joined("verified", {False: from_many_starts(fig1b), True: from_many_starts(fig1b, VERIFIED)})


@evidence(uses=["fig1b"], changes={"fig1b": {**OWN_ENSEMBLE, **OWN_PATCHES}})
def central_blocks(paper: Paper) -> pd.DataFrame:
    """Fig 1b from random starts on the `block` that is printed, and on one in the middle, with their `first` patch."""
    fig1b, size = paper["fig1b"], len(CENTRAL_BLOCK)
    blocks = {}
    for name, first in {"printed": CENTRAL_BLOCK.start, "middle": (fig1b["patches"] - size) // 2}.items():
        blocks[name] = from_many_starts(fig1b, {"control.patches": range(first, first + size)}).assign(first=first)
    return joined("block", blocks)


@evidence(uses=["fig1b"], changes={"fig1b": OWN_ENSEMBLE})
def inner_blocks(paper: Paper) -> pd.DataFrame:
    """Fig 1b with an unbroken block of as many patches, by the block's `first` patch.

    It takes every position that leaves a tenth of the chain free at each end, except for mirror images.
    """
    fig1b, size = paper["fig1b"], set_size(paper["fig1b"])
    blocks = {}
    for first in range(part_of_chain(fig1b, 10), (fig1b["patches"] - size) // 2 + 1):
        blocks[first] = outcomes(fig1b, {"control.patches": range(first, first + size)}, replicates=STARTS // 8)
    if not blocks:
        raise NothingToMeasure(f"a block of {size} patches does not fit between the margins")
    return joined("first", blocks)
