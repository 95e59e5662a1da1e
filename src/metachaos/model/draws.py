"""What a model uses random numbers for."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from metachaos.model.bound import Bound, Values
from metachaos.tracer import random
from metachaos.tracer.arithmetic import value_of
from metachaos.tracer.binomial import binomial
from metachaos.tracer.number import Number
from metachaos.tracer.offset import Offset
from metachaos.tracer.poisson import poisson

# Every draw has a counter of its own. These leave room for all that the limits on input allow.
_PER_FORMULA, _PER_GENERATION = 2**8, 2**17
_COUNT_DRAWS: dict[str, Callable[..., Number]] = {"poisson": poisson, "binomial": binomial}


class Purpose(IntEnum):
    """Each use of randomness has a stream of its own."""

    INITIAL = 1
    PATCHES = 2
    NOISE = 3
    TANGENT = 4
    MUTATION = 5
    DRAWS = 6
    SHARED_DRAWS = 7
    NUDGE = 16
    STARTS_OF_A_FIT = 20
    BOOTSTRAP = 21


class Chance(NamedTuple):
    """Makes the draws of one formula, in one patch and generation.

    Two phenotypes meet the same environment, so they share all draws but the counts, which are each one's own luck.
    """

    keys: Values
    t: Number
    phenotype: int
    formula: int

    def __call__(self, name: str, number: int, *arguments: Number | Offset) -> Number:
        counter = self.t * float(_PER_GENERATION) + float(self.formula * _PER_FORMULA + number)
        key = self.keys["shared key" if name == "shared_normal" else "own key"]
        if name in _COUNT_DRAWS:
            plain = [value_of(given.whole if isinstance(given, Offset) else given) for given in arguments]
            return _COUNT_DRAWS[name](random.branch(key, 2.0 * counter + float(self.phenotype)), *plain)
        if name == "uniform":
            return random.uniform(random.branch(key, 2.0 * counter))
        return random.normal(key, counter)


NO_DRAWS: Bound[type[Chance]] = Bound(Chance, {})


def bound_draws(seed: int, runs: np.ndarray, patches: int) -> Bound[type[Chance]]:
    """The draws of some runs, with their keys."""
    own, shared = random.keys(seed, Purpose.DRAWS, runs, patches), random.keys(seed, Purpose.SHARED_DRAWS, runs, 1)
    return Bound(Chance, {"own key": own, "shared key": shared})
