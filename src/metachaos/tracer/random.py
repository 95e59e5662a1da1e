"""Random numbers as pure functions of the seed, the run and a counter, so that no block or thread can move them.

The mixing function is SplitMix64 (Steele, Lea & Flood 2014). A key is a float whose bits are the state.
"""

from typing import Any, cast, overload

import numpy as np

from metachaos.tracer.arithmetic import cos_turns, log, sqrt
from metachaos.tracer.lanes import Lanes
from metachaos.tracer.number import Number, Same
from metachaos.tracer.portable import ONE_BITS

_GOLDEN = 0x9E3779B97F4A7C15

Bits = Any  # unsigned 64-bit integers: lanes if the key and the counter are lanes, and otherwise arrays


def _bits(x: Number) -> Bits:
    if isinstance(x, Lanes):
        return x.bits()
    return np.atleast_1d(np.asarray(x, float)).view(np.uint64)


def _mix(z: Bits) -> Bits:
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9
    z = (z ^ (z >> 27)) * 0x94D049BB133111EB
    return z ^ (z >> 31)


@overload
def branch(key: np.ndarray | float, counter: np.ndarray | float) -> np.ndarray: ...
@overload
def branch(key: Lanes, counter: Lanes) -> Lanes: ...
@overload
def branch(key: Number, counter: Number) -> Number: ...
def branch(key: Number, counter: Number) -> Number:
    """A new key, uniform on [1, 2), from a key and a counter."""
    state = _mix(_bits(counter) + _GOLDEN) + _bits(key) * _GOLDEN
    bits = (_mix(state) >> 12) | ONE_BITS  # 52 random bits behind the point
    return bits.floats() if isinstance(bits, Lanes) else bits.view(np.float64)


def keys(seed: int, stream: int, runs: np.ndarray, count: int) -> np.ndarray:
    """`count` keys for each run, as an array [count, runs]. Streams of one seed are independent."""
    of_stream = branch(seed, stream)
    of_runs = branch(of_stream, runs)
    return branch(of_runs, np.arange(count)[:, None])


def uniform(key: Same) -> Same:
    """The number on [0, 1) that belongs to a key."""
    return cast(Same, key - 1.0)


def normal(key: Same, counter: Same | float) -> Same:
    """A standard normal number, by the Box-Muller transform."""
    radius = uniform(branch(key, 2.0 * counter))
    angle = uniform(branch(key, 2.0 * counter + 1.0))
    return cast(Same, sqrt(-2.0 * log(1.0 - radius)) * cos_turns(angle))
