"""How long the first simulation of a model takes to compile, from an empty cache."""

import os
import tempfile
import time
from typing import Any

import metachaos


def food_chain(species: int, functions: int) -> dict[str, Any]:
    """Ricker species that each feed on the one before, through some nested functions."""
    formulas = {}
    for k in range(species):
        food = f"N{max(k - 1, 0)}"
        for _ in range(functions):
            food = f"log(2 + {food})"
        formulas[f"N{k}"] = f"N{k} * exp(1 - N{k} + 0.1 * {food})"
    return {"next": formulas}


CASES = {
    "The first model, with the loop that all models share": {"law": "logistic", "r": 3},
    "Another law": {"law": "ricker", "r": 1, "q": 1},
    "3 variables": food_chain(3, 0),
    "64 variables": food_chain(64, 0),
    "64 variables, with 320 exponentials and logarithms": food_chain(64, 4),
}


def main() -> None:
    print("| Model | Seconds |\n|---|--:|")
    with tempfile.TemporaryDirectory() as cache:
        os.environ["METACHAOS_CACHE"] = cache
        for name, growth in CASES.items():
            runs = {"initial": 0.3, "generations": 100, "replicates": 64}
            scenario = metachaos.Scenario.from_dict({"model": {"growth": growth}, **runs})
            times = []
            for _ in range(2):
                started = time.perf_counter()
                metachaos.simulate(scenario)
                times.append(time.perf_counter() - started)
            print(f"| {name} | {times[0] - times[1]:.1f} |", flush=True)


if __name__ == "__main__":
    main()
