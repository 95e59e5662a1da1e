"""Environmental noise."""

import numpy as np

from metachaos.model.draws import Purpose
from metachaos.model.part import Part, Values, grid
from metachaos.reading.fields import NonNegative, Section
from metachaos.tracer import random
from metachaos.tracer.arithmetic import exp
from metachaos.tracer.number import Number

NOISELESS = Part(False, {})


class Noise(Section):
    """Fitness is multiplied by exp(sigma z), with a standard normal z for each generation and patch."""

    sigma: NonNegative
    shared: bool = False

    def bind(self, patches: int, seed: int, runs: np.ndarray) -> Part[bool]:
        """The parameters of some runs."""
        keys = random.keys(seed, Purpose.NOISE, runs, 1 if self.shared else patches)
        return Part(True, {"key": keys, "sigma": grid(self.sigma)})

    @staticmethod
    def fitness(w: Number, t: Number, at: Values) -> Number:
        """The fitness in generation t."""
        return w * exp(at["sigma"] * random.normal(at["key"], t))
