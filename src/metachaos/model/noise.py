"""Environmental noise."""

import numpy as np

from metachaos.model.bound import Bound, Parameters, Values
from metachaos.model.draws import Purpose
from metachaos.model.state import State
from metachaos.reading.fields import NonNegative, Section
from metachaos.tracer import random
from metachaos.tracer.arithmetic import exp
from metachaos.tracer.number import Number


class Noise(Section):
    """Growth is multiplied by exp(sigma z), with a standard normal z for each generation, variable and patch."""

    sigma: NonNegative
    shared: bool = False

    def bind(self, given: Parameters, state: State, seed: int, runs: np.ndarray) -> tuple[Bound[type["Noise"]], ...]:
        """The noise on each variable. All phenotypes meet the same."""
        variables = len(state.variables)
        keys = random.keys(seed, Purpose.NOISE, runs, variables * (1 if self.shared else state.patches))
        return tuple(Bound(Noise, {"key": own, "sigma": given["sigma"]}) for own in np.split(keys, variables))

    @staticmethod
    def disturbed(growth: Number, t: Number, at: Values) -> Number:
        """The growth in generation t."""
        return growth * exp(at["sigma"] * random.normal(at["key"], t))
