"""Time metachaos beside its peers on the same work, check that the answers agree, and print the ratios."""

import os
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before NumPy loads: ratios are per core

import numpy as np
import peers

import metachaos

REPEATS = 5
TRANSIENT, GENERATIONS, CHAIN_GENERATIONS, LONG = 1000, 5000, 2000, 5_000_000
RATES = np.arange(4096) / 4095
AVX2 = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx2,+fma",
    "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR",
    "OPENBLAS_CORETYPE": "Haswell",
}


def race(*entrants: Callable[[], Any]) -> list[tuple[float, Any]]:
    """The best time and the answer of each. They take turns, so that a busy spell hits all alike."""
    answers, times = [entrant() for entrant in entrants], np.full(len(entrants), np.inf)  # the first call compiles
    for _ in range(REPEATS):
        for index, entrant in enumerate(entrants):
            started = time.perf_counter()
            entrant()
            times[index] = min(times[index], time.perf_counter() - started)
    return list(zip(times, answers, strict=True))


def show(work: str, against: str, ours: float, theirs: float, steps: int, target: float) -> None:
    times = f"{ours / steps * 1e9:.1f} | {theirs / steps * 1e9:.1f}"
    print(f"| {work} | {against} | {times} | {theirs / ours:.2f} | {target:g} |", flush=True)


def agree(holds: Any, what: str) -> None:
    if not holds:
        sys.exit(f"The answers differ: {what}")


def two_patches() -> metachaos.Scenario:
    growth = {"law": "maynard_smith_slatkin", "lambda": peers.LAMBDA, "a": peers.A, "b": peers.B}
    model = {"patches": 2, "growth": growth, "dispersal": {"kind": "exchange", "d1": peers.D1}}
    lengths = {"transient": TRANSIENT, "generations": GENERATIONS}
    return metachaos.Scenario.from_dict(
        {"model": model, "initial": peers.START, **lengths, "sweep": {"dispersal.d2": RATES}}
    )


def sweep() -> None:
    methods = peers.pynamicalsys_sweeps()
    trials = race(*(partial(method, RATES[::64], TRANSIENT, GENERATIONS) for method in methods))
    rivals = [("pynamicalsys", methods[int(np.argmin([seconds for seconds, _ in trials]))], 20)] if methods else []
    rivals += [("a plain numba loop", peers.numba_sweep, 5), ("NumPy over all runs", peers.numpy_sweep, 3)]
    (ours, summary), *results = race(
        partial(metachaos.summarise, two_patches(), threads=1),
        *(partial(rival, RATES, TRANSIENT, GENERATIONS) for _, rival, _ in rivals),
    )
    for (name, _, target), (theirs, (periods, exponents)) in zip(rivals, results, strict=True):
        # Rounding can send a run to another of several attractors, so a few runs may differ.
        agree(np.mean(periods == summary["period"].fillna(0)) > 0.97, f"periods, with {name}")
        agree(np.mean(abs(exponents - summary["lyapunov"]) < 0.03) > 0.97, f"exponents, with {name}")
        show("Two-patch sweep", name, ours, theirs, len(RATES) * (TRANSIENT + GENERATIONS), target)


def chain() -> None:
    scenario = metachaos.load("doebeli_ruxton1997_fig1a").replace({"measure.lyapunov": False}, replicates=1024)
    starts = metachaos.simulate(scenario.replace(generations=1)).trajectory.filter(like="resident").to_numpy()
    early = metachaos.summarise(scenario.replace(generations=15))["mean_total"]
    rivals = [
        ("NumPy and BLAS over all runs", peers.numpy_chain, 1.3),
        ("a numba loop with BLAS", peers.numba_chain, 5),
    ]
    (ours, summary), *results = race(
        partial(metachaos.summarise, scenario.replace(generations=CHAIN_GENERATIONS), threads=1),
        *(partial(rival, starts, CHAIN_GENERATIONS) for _, rival, _ in rivals),
    )
    for (name, rival, target), (theirs, means) in zip(rivals, results, strict=True):
        agree(np.allclose(rival(starts, 15), early, rtol=1e-9), f"the first generations, with {name}")
        agree(abs(means.mean() - summary["mean_total"].mean()) < 6 * means.std() / 32, f"mean totals, with {name}")
        show("81-patch chain", name, ours, theirs, 1024 * CHAIN_GENERATIONS, target)


def orbit() -> None:
    scenario = two_patches().replace({"dispersal.d2": peers.D1}, generations=LONG)
    (ours, summary), (theirs, (_, exponents)) = race(
        partial(metachaos.summarise, scenario), partial(peers.numba_sweep, np.array([peers.D1]), TRANSIENT, LONG)
    )
    agree(abs(exponents[0] - summary["lyapunov"][0]) < 0.002, "the exponent of the long orbit")
    show("One long orbit", "a plain numba loop", ours, theirs, LONG, 0.5)


def threads() -> None:
    scenario = two_patches().replace(replicates=8)
    (two, divided), (one, whole) = race(*(partial(metachaos.summarise, scenario, threads=count) for count in (2, 1)))
    agree(divided.equals(whole), "one thread and two")
    show("Two threads", "one thread", two, one, scenario.runs * scenario.end, 1.8)


def profile() -> None:
    """The parts of a generation that neither side can avoid, by leaving the others out."""
    chain = metachaos.load("doebeli_ruxton1997_fig1a").replace(
        {"measure.lyapunov": False}, replicates=128, generations=2000
    )
    pairs, field, room = two_patches(), np.full((peers.PATCHES, 1024), 0.7), np.empty((peers.PATCHES, 1024))
    ours = {
        "Chain, all of it": chain,
        "Chain, growth and statistics only": chain.replace(dispersal=None),
        "Two patches, all of it": pairs,
        "Two patches, no exponent": pairs.replace({"measure.lyapunov": False}),
        "Two patches, a growth law without a power": pairs.replace(growth={"formula": "8 / (1 + (0.1 * N)**4)"}),
    }
    numpy = {
        "Chain, the BLAS product alone": (1024, lambda: np.matmul(field[:, : peers.PATCHES].copy(), field, out=room)),
        "Two patches, NumPy's log and exp alone": (field.size / 2, lambda: np.exp(np.log(field, out=room), out=room)),
    }
    steps = [scenario.runs * scenario.end for scenario in ours.values()] + [200 * count for count, _ in numpy.values()]
    entrants = [partial(metachaos.summarise, scenario, threads=1) for scenario in ours.values()]
    entrants += [partial(timeit.timeit, work, number=200) for _, work in numpy.values()]
    print("\n| Profile | ns |\n|---|--:|")
    for name, count, (seconds, _) in zip([*ours, *numpy], steps, race(*entrants), strict=True):
        print(f"| {name} | {seconds / count * 1e9:.1f} |", flush=True)


def main() -> None:
    print("| Work | Against | metachaos, ns | Peer, ns | Ratio | Target |\n|---|---|--:|--:|--:|--:|")
    for work in (sweep, chain, orbit, threads, profile):
        if not sys.argv[1:] or work.__name__ in sys.argv[1:]:
            work()
    if np._core._multiarray_umath.__cpu_features__.get("AVX512_SKX") and "NUMBA_CPU_NAME" not in os.environ:
        print("\nWith metachaos and its peers held to AVX2:\n", flush=True)
        sys.exit(subprocess.run([sys.executable, *sys.argv], env=os.environ | AVX2, check=False).returncode)


if __name__ == "__main__":
    main()
