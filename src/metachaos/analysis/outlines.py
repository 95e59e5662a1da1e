"""Tell sets of states apart by their outlines: how far each reaches in a few fixed directions.

An outline does not depend on the phase of a cycle, and moves continuously with its points.
"""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy  # loads its parts on first use, which spares every build the time

from metachaos.model.draws import Purpose
from metachaos.tracer import random

_OUTLINE_DIRECTIONS = 8  # and their opposites
_FAR = 0.33  # the difference of two outlines, for densities of about 1, at which an attractor is another one
_OTHER_PERIOD = 0.1  # what is added to that difference if the period changes, and is neither doubled nor halved


def reach(states: np.ndarray) -> np.ndarray:
    """How far each of some states [slot, state] lies in each direction, as [direction, state]."""
    along = np.einsum("sd,sn->dn", _directions(len(states)), states)
    return np.vstack([along, -along])


@cache
def _directions(slots: int) -> np.ndarray:
    """As [slot, direction], each of length 1."""
    drawn = 2 * random.uniform(random.keys(0, Purpose.TANGENT, np.arange(_OUTLINE_DIRECTIONS), slots)) - 1
    return drawn / np.sqrt((drawn * drawn).sum(axis=0))


def numbered_alike(outlines: np.ndarray, kinds: np.ndarray, tolerance: float) -> np.ndarray:
    """A number for each outline [direction, set]. Those of one kind share it unless a gap lies between them."""
    numbers = np.unique(kinds, return_inverse=True)[1]
    for values in outlines[:: _OUTLINE_DIRECTIONS // 2 - 1]:
        order = np.lexsort((values, numbers))
        gaps = (np.diff(values[order]) > tolerance) | (np.diff(numbers[order]) != 0)
        numbers[order] = np.concatenate([[0], np.cumsum(gaps)])
    return numbers


class Sighting(NamedTuple):
    """An attractor as it was last seen."""

    outline: np.ndarray
    period: int  # or 0
    is_lost: bool = False  # whether it has been missing since


def inherited(found: Mapping[int, Sighting], earlier: Mapping[int, Sighting]) -> dict[int, int]:
    """Which earlier attractor each new one continues, so that all move least. A lost one must keep its period."""
    if not (found and earlier):
        return {}
    outlines, periods, _ = map(np.array, zip(*found.values(), strict=True))
    old_outlines, before, is_lost = map(np.array, zip(*earlier.values(), strict=True))
    now = periods[:, None]
    related = (now == before) | (now == 2 * before) | (2 * now == before)
    distances = (
        scipy.spatial.distance.cdist(outlines, old_outlines) / np.sqrt(outlines.shape[1]) + _OTHER_PERIOD * ~related
    )
    distances[is_lost & (now != before)] = _FAR
    pairs = zip(*scipy.optimize.linear_sum_assignment(np.minimum(distances, _FAR) ** 2), strict=True)
    new, old = list(found), list(earlier)
    return {new[row]: old[column] for row, column in pairs if distances[row, column] < _FAR}
