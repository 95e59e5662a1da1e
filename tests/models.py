"""Small scenarios for tests."""

import numpy as np

from metachaos import Scenario, simulate, summarise

RICKER = {"law": "ricker", "r": 3.1, "q": 5}
HASSELL = {"law": "hassell", "b_tilde": 1.8, "b": 2.1, "a": 0.003}
SMITH = {"law": "maynard_smith_slatkin", "lambda": 8, "a": 0.1, "b": 26 / 7}
CHAIN = {"law": "maynard_smith_slatkin", "lambda": 14, "a": 1.4217, "b": 7.5}
EXCHANGE = {"kind": "exchange", "d1": 0.12, "d2": 0.3}
ONE_SIDED = {"kind": "fecundity", "rule": "one_sided", "multiplier": 0.5}

DELAYED = {"next": {"N": "r * N * (1 - N1)", "N1": "N"}}
HENON = {"next": {"x": "1 - a * x**2 + y", "y": "0.3 * x"}, "signed": True}
COMPETITION = {
    "next": {"X": "X * exp(r1 * (1 - X - 0.5 * Y))", "Y": "Y * exp(2 * (1 - Y - a21 * X))"},
    "a21": 0.6,
}
FLOUR_BEETLE = {
    "next": {
        "L": "6.598 * A * exp(-0.01209 * L - 0.01155 * A)",
        "P": "(1 - 0.2055) * L",
        "A": "P * exp(-c_pa * A) + (1 - mu_a) * A",
    },
    "mu_a": 0.96,
}
BEDDINGTON = {
    "let": {"attacks": "a * P", "a": "r * (1 - q) / (q * (1 - exp(-r * (1 - q))))"},
    "next": {"H": "H * exp(r * (1 - H) - attacks)", "P": "H * (1 - exp(-attacks))"},
    "q": 0.4,
}


def host_and_parasitoid(side, hosts_leaving=0.2):
    growth = {"let": {"escape": "exp(-P)"}, "next": {"H": "2 * H * escape", "P": "H * (1 - escape)"}}
    lattice = {"kind": "neighbours", "shape": [side, side], "diagonal": True, "boundary": "open"}
    return {"patches": side * side, "growth": growth, "dispersal": lattice | {"d": {"H": hosts_leaving, "P": 0.89}}}


def scenario(model, initial=0.3, generations=1000, **settings):
    return Scenario.from_dict({"model": model, "initial": initial, "generations": generations, **settings})


def logistic(r):
    return {"growth": {"law": "logistic", "r": r}}


def variables(**formulas):
    """A model with `next`. The keys `let`, `total` and `signed` go beside it."""
    beside = {key: formulas.pop(key) for key in ("let", "total", "signed") if key in formulas}
    return {"growth": {"next": formulas, **beside}}


def two_patches(growth=SMITH, **dispersal):
    return {"patches": 2, "growth": growth, "dispersal": EXCHANGE | dispersal}


def only_run(*arguments, **settings):
    return summarise(scenario(*arguments, **settings)).iloc[0]


def states(of, run=0):
    """The stored states of a run, as [generation, slot]."""
    return simulate(of).orbit(run)[of.model.state.columns].to_numpy()


def same_bits(a, b):
    return a.shape == b.shape and np.asarray(a, float).tobytes() == np.asarray(b, float).tobytes()
