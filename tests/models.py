"""Small scenarios for tests."""

import numpy as np

from metachaos import Scenario, simulate, summarise

RICKER = {"law": "ricker", "r": 3.1, "q": 5}
HASSELL = {"law": "hassell", "b_tilde": 1.8, "b": 2.1, "a": 0.003}
SMITH = {"law": "maynard_smith_slatkin", "lambda": 8, "a": 0.1, "b": 26 / 7}
CHAIN = {"law": "maynard_smith_slatkin", "lambda": 14, "a": 1.4217, "b": 7.5}
EXCHANGE = {"kind": "exchange", "d1": 0.12, "d2": 0.3}
ONE_SIDED = {"kind": "fecundity", "rule": "one_sided", "multiplier": 0.5}


def scenario(model, initial=0.3, generations=1000, **settings):
    return Scenario.from_dict({"model": model, "initial": initial, "generations": generations, **settings})


def logistic(r):
    return {"growth": {"law": "logistic", "r": r}}


def two_patches(growth=SMITH, **dispersal):
    return {"patches": 2, "growth": growth, "dispersal": EXCHANGE | dispersal}


def only_run(*arguments, **settings):
    return summarise(scenario(*arguments, **settings)).iloc[0]


def states(of, run=0):
    """The stored states of a run, as [generation, slot]."""
    return simulate(of).orbit(run).filter(regex=r"^(resident|mutant)_\d+$").to_numpy()


def same_bits(a, b):
    return a.shape == b.shape and np.asarray(a, float).tobytes() == np.asarray(b, float).tobytes()
