"""How often the 95% intervals of `analysis.fit` cover the truth, in seeded censuses that NumPy alone simulates.

The last case adds error of observation, which the fit assumes to be absent.
"""

import argparse
import warnings

import numpy as np

from metachaos import Scenario, analysis

K, SIGMA = 100.0, 0.1
CASES = [(1.5, 20, 0.0), (1.5, 50, 0.0), (3.0, 20, 0.0), (1.5, 50, 0.1)]  # r, generations, error of counting
GUESS = {"model": {"growth": {"law": "ricker", "r": 1, "K": 50}}, "initial": 1, "generations": 100}


def census(r: float, length: int, error: float, generator: np.random.Generator) -> np.ndarray:
    """The Ricker law with lognormal noise, after 100 generations, as it is counted."""
    densities = [K / 2]
    for noise in generator.normal(0, SIGMA, 100 + length):
        densities.append(densities[-1] * np.exp(r * (1 - densities[-1] / K) + noise))
    return densities[-length:] * np.exp(generator.normal(0, error, length))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--censuses", type=int, default=400, help="for each case")
    censuses, guess = parser.parse_args().censuses, Scenario.from_dict(GUESS)
    warnings.simplefilter("ignore", UserWarning)
    print("| True r | Generations | Error of counting | r | K | σ |\n|---|---|---|---|---|---|")
    for case, (r, length, error) in enumerate(CASES):
        generator, covered = np.random.default_rng(case), []
        for _ in range(censuses):
            found = analysis.fit(guess, census(r, length, error, generator), ["growth.r", "growth.K"])
            intervals = [*found.intervals.values(), found.sigma_intervals["N"]]
            covered.append([low <= true <= high for true, (low, high) in zip((r, K, SIGMA), intervals, strict=True)])
        shares = " | ".join(f"{share:.0%}" for share in np.mean(covered, axis=0))
        print(f"| {r:g} | {length} | {error:g} | {shares} |", flush=True)


if __name__ == "__main__":
    main()
