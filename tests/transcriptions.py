"""Every kind of law, dispersal and control in plain NumPy. Each system is a model, a start and a step."""

import numpy as np
from models import CHAIN, EXCHANGE, HASSELL, ONE_SIDED, RICKER, SMITH, two_patches
from scipy.optimize import fsolve

LAMBDA = np.exp(3.1)
K = [0, 10, 20, 30, 75, 76, 77, 78, 79, 80]


def ricker(x, r=3.1):
    return np.exp(r) * x * np.exp(-5 * x)


def w(x, lambda_=8, a=0.1, b=26 / 7):
    return lambda_ / (1 + (a * x) ** b)


def eq8(z, d1=0.12, d2=0.3, fitness=None):
    f, g = z * (w(z) if fitness is None else fitness)
    return np.array([(1 - d1) * f + d2 * g, d1 * f + (1 - d2) * g])


def eq17(z, t):
    x, y = z
    g = y * w(y + 0.12 * x * w(x))
    return [(1 - 0.12) * x * w(x) + 0.3 * g, (1 - 0.3) * g]


def fecundity(N, rule, q=5):
    c = (1 - 3.1 - 0.5) * q * LAMBDA / 3.1
    u = LAMBDA - c * (N - 3.1 / q)
    return {
        "window": np.where(abs(N - 3.1 / q) < 0.2, u, LAMBDA),
        "two_sided": np.clip(u, 0.9 * LAMBDA, 1.1 * LAMBDA),
        "one_sided": np.where(3.1 / q < N, np.minimum(u, 1.1 * LAMBDA), LAMBDA),
    }[rule]


def doebeli1993(z, t):
    N = z.sum()
    return [LAMBDA * z[0] * np.exp(-5 * N), fecundity(N, "one_sided", 5.025) * z[1] * np.exp(-5.025 * N)]


def doebeli1994(z, t):
    a_m = 5 / ((500 - 5) * 1.02 * 2000)
    return z * [(1 - 1.8 / 2.1) ** -2.1 * (1 + 0.003 * z.sum()) ** -2.1, 0.99**-500 * (1 + a_m * z.sum()) ** -500]


def eq7(x, t):
    lowest = ricker(ricker(1 / 5, 2.9), 2.9)
    return ricker(x, 2.9) - np.where(x < 0.58, np.minimum(1.38 * (0.58 - x), 0.6 * lowest), 0)


def fig5(rule):
    rates = np.array([0.1, 0.2])
    target = fsolve(lambda z: eq8(z, *rates, w(z, 1.7, b=8.5)) - z, [10, 9], xtol=1e-13)

    def step(z, t):
        total = z[:2] + z[2:]
        change, fitness = -np.array([1.3, -0.6874]) * (total - target), w(total, 1.7, b=8.5)
        limited = np.clip(change, -3 * rates, 3 * rates) if rule == "clip" else change * (abs(change) <= 3 * rates)
        return [*eq8(z[:2], *rates, fitness), *eq8(z[2:], *np.clip(rates + limited, 0, 1), fitness)]

    control = {"kind": "dispersal_rate", "k1": 1.3, "k2": -0.6874, "cap": 3, "rule": rule}
    model = two_patches(SMITH | {"lambda": 1.7, "b": 8.5}, d1=0.1, d2=0.2)
    return model | {"mutant": {"density": 1, "control": control}}, [9, 8.3], step


def kernel(n, D, ring=False):
    distance = abs(np.subtract.outer(np.arange(n), np.arange(n)))
    weights = np.exp(-D * (np.minimum(distance, n - distance) if ring else distance) ** 2)
    return weights / weights[n // 2].sum()


def lattice(W, signal=None, **dispersal):
    n = len(W)

    def step(z, t):
        x = z * (1 + (-0.2 * signal(t) * (t >= 4) * np.isin(np.arange(n), K) if signal else 0))
        return W @ (x * w(x, 14, 1.4217, 7.5))

    return {"patches": n, "growth": CHAIN, "dispersal": dispersal}, {"uniform": [0.01, 1]}, step


def forced(kind, signal):
    model, initial, step = lattice(kernel(81, 0.0111), signal, kind="gaussian", D=0.0111)
    return model | {"control": {"kind": kind, "gamma": -0.2, "period": 3, "starts": 4, "patches": K}}, initial, step


def alone(**parts):
    return {"growth": RICKER, **parts}


def ruled(rule, **extra):
    return alone(control=ONE_SIDED | {"rule": rule, **extra}), 0.5, lambda z, t: fecundity(z, rule) * z * np.exp(-5 * z)


MATRIX = [[0.5, 0.1, 0.0], [0.2, 0.6, 0.3], [0.3, 0.1, 0.7]]
LINKS = np.array([[0, 2, 0], [1, 1, 5], [3, 0, 0]])
CLOSED = np.array([[0.7, 0.1, 0, 0], [0.3, 0.6, 0.1, 0], [0, 0.3, 0.6, 0.1], [0, 0, 0.3, 0.9]])
SYSTEMS = {
    "ricker": (alone(), 0.3, lambda z, t: ricker(z)),
    "logistic": ({"growth": {"law": "logistic", "r": 3.9}}, 0.3, lambda z, t: 3.9 * z * (1 - z)),
    "beverton-holt": ({"growth": {"law": "beverton_holt", "lambda": 3, "a": 2}}, 0.3, lambda z, t: 3 * z / (1 + 2 * z)),
    "formula": (
        {
            "growth": {
                "formula": "exp(r * (1 - (N / K)^theta)) / sqrt(1 + ln(1 + N)) * max(abs(N - 2)**2, 1)",
                "r": 1.9,
                "K": 2,
                "theta": 1.2,
            }
        },
        0.3,
        lambda z, t: z * np.exp(1.9 * (1 - (z / 2) ** 1.2)) / np.sqrt(1 + np.log(1 + z)) * np.maximum((z - 2) ** 2, 1),
    ),
    "1993 window": ruled("window", window=0.2),
    "1993 two-sided": ruled("two_sided"),
    "1993 one-sided": ruled("one_sided"),
    "1993 invasion": (alone(mutant={"density": 0.1, "growth": {"q": 5.025}, "control": ONE_SIDED}), 0.3, doebeli1993),
    "1994 eq 5": (
        {"growth": HASSELL, "mutant": {"density": 900, "growth": {"b_tilde": 5, "b": 500, "ratio": 1.02}}},
        2000,
        doebeli1994,
    ),
    "1995 eq 2": (alone(dispersal={"kind": "emigration", "d": 0.2}), 0.3, lambda z, t: 0.8 * ricker(z)),
    "1995 eq 3": (alone(dispersal={"kind": "immigration", "c": 0.01}), 0.3, lambda z, t: ricker(z) + 0.01),
    "1995 constant emigration": (
        alone(dispersal={"kind": "constant_emigration", "c": 0.05}),
        0.3,
        lambda z, t: ricker(z) - np.minimum(0.05, ricker(z) / 2),
    ),
    "1995 eq 7": (
        {"growth": RICKER | {"r": 2.9}, "control": {"kind": "emigration", "gain": 1.38, "d": 0.6}},
        0.575,
        eq7,
    ),
    "1995 eq 8": (two_patches(), [10, 20], lambda z, t: eq8(z)),
    "1995 eq 17": (two_patches(kind="staggered"), [10, 20], eq17),
    "1995 eq 20": fig5("clip"),
    "1995 eq 20 near the target": fig5("window"),
    "unequal patches": (
        two_patches(SMITH | {"lambda": [8, 3], "a": [0.1, 0.05]}),
        [10, 20],
        lambda z, t: eq8(z, fitness=w(z, np.array([8, 3]), np.array([0.1, 0.05]))),
    ),
    "sedentary mutant": (
        {
            "patches": 2,
            "growth": SMITH,
            "dispersal": EXCHANGE,
            "mutant": {"density": [1, 2], "dispersal": {"kind": "none"}},
        },
        [10, 20],
        lambda z, t: [*eq8(z[:2], fitness=w(z[:2] + z[2:])), *(z[2:] * w(z[:2] + z[2:]))],
    ),
    "1997 eq 6": (
        alone(control={"kind": "pulse", "gamma": 0.3, "period": 2}),
        0.3,
        lambda z, t: ricker(z * (1.3 if t % 2 == 0 else 1)),
    ),
    "1997 eq 7": forced("pulse", lambda t: t % 3 == 0),
    "1997 eq 8": forced("wave", lambda t: np.cos(2 * np.pi * t / 3)),
    "short kernel": lattice(kernel(75, 2), kind="gaussian", D=2),
    "ring": lattice(kernel(13, 0.05, ring=True), kind="gaussian", D=0.05, boundary="periodic"),
    "even ring": lattice(kernel(6, 0.1, ring=True), kind="gaussian", D=0.1, boundary="periodic"),
    "square": lattice(np.kron(kernel(5, 0.3), kernel(11, 0.3)), kind="gaussian", D=0.3, shape=[5, 11]),
    "torus": lattice(
        np.kron(kernel(4, 0.3, True), kernel(9, 0.3, True)), kind="gaussian", D=0.3, shape=[4, 9], boundary="periodic"
    ),
    "matrix": lattice(np.array(MATRIX), kind="matrix", matrix=MATRIX),
    "network": lattice(0.7 * np.eye(3) + 0.3 * LINKS / LINKS.sum(axis=0), kind="network", d=0.3, weights=LINKS),
    "series": (
        {"growth": {"formula": "exp(r - N)", "r": {"by_generation": [1.5, 2.9, 0.4], "then": "repeat"}}},
        0.3,
        lambda z, t: z * np.exp([1.5, 2.9, 0.4][t % 3] - z),
    ),
    "global": lattice(0.7 * np.eye(3) + 0.1, kind="global", d=0.3),
    "neighbours": lattice(CLOSED, kind="neighbours", left=0.1, right=0.3),
}
