"""Check the label `chaos` on families that cannot be chaotic, and on known chaotic ones with several variables.

`regimes.py` runs this. In the chaotic families the truth is the growth of a perturbation along the run's own stored
orbit, by differences of a plain NumPy transcription of the equations.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy import exp

import metachaos

RUNS = 4000  # of each family at each length
LENGTHS = (100, 1000)
CLEAR = 0.02  # an exponent above which a run is truly chaotic


class Family(NamedTuple):
    """A model, the ranges from which its parameters are drawn, and for a chaotic one its plain map."""

    model: dict[str, Any]
    initial: Any
    ranges: dict[str, tuple[float, float]]
    step: Callable[..., list[np.ndarray]] | None = None


def formulas(signed: bool = False, **of_variables: str) -> dict[str, Any]:
    return {"growth": {"next": of_variables, "signed": signed}}


CALM = {
    "Growth or decline with draws": Family(
        formulas(N="N * exp(r + s * normal())"), 100, {"r": (-0.03, 0.2), "s": (0, 0.6)}
    ),
    "Linear, with immigration": Family(
        formulas(N="N * exp(r + s * normal()) + m"), 1, {"r": (-0.1, 0.05), "s": (0, 1.5), "m": (0, 1)}
    ),
    "Leslie matrix with draws": Family(
        formulas(a="(f * b + g * c) * exp(s * normal())", b="0.5 * a", c="0.5 * b"),
        {"a": 10, "b": 0, "c": 0},
        {"f": (0, 2), "g": (1, 8), "s": (0, 0.5)},
    ),
    "Signed and linear, with draws": Family(
        formulas(True, x="a * x + b * y + s * normal()", y="x * (1 + s * normal())"),
        1,
        {"a": (-1.2, 1.2), "b": (-1.1, 0.5), "s": (0, 1)},
    ),
    "Beverton-Holt from 1e-30": Family(
        formulas(N="N * exp(r + s * normal()) / (1 + N)"), 1e-30, {"r": (0, 1), "s": (0, 0.6)}
    ),
    "Allee effect, from its threshold": Family(
        formulas(N="2 * N^b / (1 + N^b) * exp(10^s * normal())"), 1, {"b": (2, 5), "s": (-12, -0.5)}
    ),
    "Two wells": Family(formulas(True, x="tanh(a * x) + 10^s * normal()"), 0, {"a": (1, 2), "s": (-8, 0)}),
    "Falling map": Family(formulas(N="2 / (1 + N^b) * exp(10^s * normal())"), 1, {"b": (1.5, 4), "s": (-12, -0.5)}),
    "Calm, with a rare competitor": Family(
        formulas(X="X * exp(r * (1 - X - 0.5 * Y) + s * normal())", Y="Y * exp(q * (1 - Y - 0.5 * X))"),
        {"X": 1, "Y": 1e-100},
        {"r": (0.2, 1), "q": (0, 1), "s": (0, 0.1)},
    ),
    "Front on 40 patches": Family(
        {
            "patches": 40,
            "growth": {"formula": "exp(r * (1 - N) + s * shared_normal())"},
            "dispersal": {"kind": "neighbours", "d": 0.1},
        },
        {"at": {0: 1}},
        {"r": (0.02, 0.9), "s": (0, 0.1)},
    ),
}

CHAOTIC = {
    "Hénon": Family(
        formulas(True, x="1 - a * x^2 + y", y="0.3 * x"),
        0.1,
        {"a": (1.0, 1.4)},
        lambda x, y, a: [1 - a * x**2 + y, 0.3 * x],
    ),
    "Flour beetle": Family(
        formulas(L="6.598 * A * exp(-0.01209 * L - 0.01155 * A)", P="0.7945 * L", A="P * exp(-c * A) + 0.04 * A"),
        {"L": 250, "P": 5, "A": 100},
        {"c": (0, 0.5)},
        lambda x, y, z, c: [6.598 * z * exp(-0.01209 * x - 0.01155 * z), 0.7945 * x, y * exp(-c * z) + 0.04 * z],
    ),
    "Host and parasitoid": Family(
        formulas(H="H * exp(r * (1 - H) - a * P)", P="H * (1 - exp(-a * P))"),
        {"H": 0.5, "P": 0.2},
        {"r": (2, 3.2), "a": (2, 5)},
        lambda x, y, r, a: [x * exp(r * (1 - x) - a * y), -x * np.expm1(-a * y)],
    ),
    "Two competitors": Family(
        formulas(X="X * exp(r * (1 - X - 0.5 * Y))", Y="Y * exp(q * (1 - Y - 0.4 * X))"),
        {"X": 0.3, "Y": 0.6},
        {"r": (2, 3.5), "q": (1, 3.5)},
        lambda x, y, r, q: [x * exp(r * (1 - x - 0.5 * y)), y * exp(q * (1 - y - 0.4 * x))],
    ),
}


def drawn(family: Family, runs: int, seed: int, **settings: Any) -> metachaos.Scenario:
    """Some runs of a family, with parameters that are uniform over their ranges."""
    chance = np.random.default_rng(seed)
    cases = {f"growth.{name}": chance.uniform(low, high, runs).tolist() for name, (low, high) in family.ranges.items()}
    return metachaos.Scenario.from_dict({"model": family.model, "initial": family.initial, "cases": cases, **settings})


def plain_exponents(family: Family, result: metachaos.Result) -> np.ndarray:
    """The growth rate of a perturbation along each stored orbit, by the complex step."""
    assert family.step
    variables, runs = list(family.model["growth"]["next"]), result.scenario.runs
    orbits = result.trajectory[variables].to_numpy().reshape(runs, -1, len(variables)).transpose(1, 2, 0)
    parameters = [result.summary[f"growth.{name}"].to_numpy() for name in family.ranges]
    direction, growth = np.ones(orbits.shape[1:]), np.zeros(runs)
    for state in orbits:
        direction = np.array(family.step(*(state + 1e-20j * direction), *parameters)).imag * 1e20
        size = abs(direction).sum(axis=0)
        growth += np.log(size)
        direction /= size
    return (growth - np.log(len(variables))) / len(orbits)


def check() -> int:
    """Print a table, and return the number of false labels."""
    print("| Family | Runs | False `chaos` | Truly chaotic | Of those `unresolved`, in 100 and in 1000 generations |")
    print("|---|--:|--:|--:|--:|")
    faults = 0
    for name, family in (CALM | CHAOTIC).items():
        false, true, missed = 0, 0, []
        for length in LENGTHS:
            if family.step is None:
                regime = metachaos.summarise(drawn(family, RUNS, length, generations=length))["regime"]
                false += (regime == "chaos").sum()
                continue
            result = metachaos.simulate(drawn(family, RUNS, length, transient=1000, generations=length))
            with np.errstate(all="ignore"):
                regime, plain = result.summary["regime"], plain_exponents(family, result)
            chaotic = (plain > CLEAR) & (plain * length > 6)
            false, true = false + ((regime == "chaos") & ~(plain > 0)).sum(), true + chaotic.sum()
            missed.append(f"{(regime[chaotic] == 'unresolved').mean():.1%}")
        print(f"| {name} | {RUNS * len(LENGTHS):,} | {false} | {true:,} | {', '.join(missed)} |", flush=True)
        faults += false
    return faults
