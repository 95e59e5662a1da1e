"""Check the regimes of a million runs of one-humped maps against a plain iteration.

A cycle is confirmed if the plain iteration, going on from the run's last state, comes to repeat with that period and
a multiplier of at most 1. No one-humped map is quasiperiodic. Then `families.py` checks `chaos` on other models.
Exits non-zero if a label is false.
"""

import math
import sys

import families
import numba
import numpy as np

import metachaos

RUNS = 250_000
FURTHER = 2_000_000  # generations in which the plain iteration may settle
SETTLED = 1e-12  # the relative gap after one period at which the plain iteration stops early
CLOSED = 1e-10  # near a multiplier of -1, rounding alone keeps a plain orbit up to 1e-11 from closing
LOGISTIC, RICKER, SMITH, HASSELL = range(4)
MAPS = {
    LOGISTIC: ("Logistic", {"law": "logistic"}, "growth.r", 2.8, 4.0),
    RICKER: ("Ricker", {"law": "ricker", "q": 1}, "growth.r", 1.8, 4.5),
    SMITH: ("Maynard Smith-Slatkin", {"law": "maynard_smith_slatkin", "lambda": 8, "a": 1}, "growth.b", 2.0, 7.0),
    HASSELL: ("Hassell", {"law": "hassell", "a": 1, "b": 8}, "growth.lambda", 8.0, 400.0),
}


@numba.njit
def step(law: int, p: float, x: float) -> tuple[float, float]:
    """The next density, and the slope."""
    if law == LOGISTIC:
        return p * x * (1 - x), p * (1 - 2 * x)
    if law == RICKER:
        w = math.exp(p - x)
        return x * w, w * (1 - x)
    if law == SMITH:
        crowding = x**p
        return 8 * x / (1 + crowding), 8 * (1 + (1 - p) * crowding) / (1 + crowding) ** 2
    w = p * (1 + x) ** -8.0
    return x * w, w * (1 - 8 * x / (1 + x))


@numba.njit
def plain_exponent(law: int, p: float, x: float, period: int) -> float:
    """The exponent of the cycle that an orbit reaches, or NaN if it has another period or there is none."""
    for _ in range(FURTHER // period):
        start = x
        for _ in range(period):
            x = step(law, p, x)[0]
        gap = abs(x - start) / x
        if gap <= SETTLED:
            break
    if gap > CLOSED:
        return math.nan
    orbit, growth = np.empty(period), 0.0
    for generation in range(period):
        orbit[generation] = x
        x, slope = step(law, p, x)
        growth += math.log(abs(slope))
    for shorter in range(1, period):
        # Every point must repeat: the hump squeezes some pairs of distinct points to within 1e-8.
        if period % shorter == 0 and (np.abs(np.roll(orbit, shorter) - orbit) <= 1e-7 * orbit).all():
            return math.nan
    return growth / period


def main() -> None:
    print("| Map | Runs | Cycles | False cycles | Quasiperiodic | Unresolved | Largest error of a multiplier |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    faults = 0
    for law, (name, growth, parameter, low, high) in MAPS.items():
        settings = {"initial": 0.3, "transient": 1000, "generations": 1000, "store": {"generations": 1}}
        sweep = {parameter: {"from": low, "to": high, "points": RUNS}}
        result = metachaos.simulate(
            metachaos.Scenario.from_dict({"model": {"growth": growth}, "sweep": sweep, **settings})
        )
        runs = result.summary.assign(last=result.trajectory["total"])
        cycles = runs[runs["regime"].isin(["equilibrium", "cycle"])]
        rows = cycles[[parameter, "last", "period"]].itertuples(index=False)
        plain = np.array([plain_exponent(law, p, x, int(period)) for p, x, period in rows])
        false, tori = int((~(plain <= 0)).sum()), int((runs["regime"] == "quasiperiodic").sum())
        error = abs(np.exp(plain * cycles["period"]) - np.exp(cycles["lyapunov"] * cycles["period"])).max()
        unresolved = (runs["regime"] == "unresolved").mean()
        print(
            f"| {name} | {RUNS:,} | {len(cycles):,} | {false} | {tori} | {unresolved:.2%} | {error:.0e} |", flush=True
        )
        faults += false + tori
    print()
    faults += families.check()
    sys.exit(faults > 0)


if __name__ == "__main__":
    main()
