"""Time metachaos beside its peers on the same work, check that the answers agree, and print the ratios."""

import os
import subprocess
import sys
import time
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

# Ratios are per core. The libraries' own threads start while the process is held to one, and so stay there.
CPUS = os.sched_getaffinity(0)
os.sched_setaffinity(0, {min(CPUS)})
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ.setdefault("XLA_FLAGS", "--xla_cpu_multi_thread_eigen=false --xla_cpu_prefer_vector_width=512")

import numpy as np
from peers import beetle, chain, lattice, two_patches
from peers.common import Peers

import metachaos

REPEATS = 5
TRANSIENT, GENERATIONS, LONG = 1000, 5000, 5_000_000
RATES = np.arange(4096) / 4095
CHAOTIC_RATES = 0.04 * RATES
AVX2 = {
    "NUMBA_CPU_NAME": "haswell",
    "NUMBA_CPU_FEATURES": "+avx2,+fma",
    "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR",
    "OPENBLAS_CORETYPE": "Haswell",
    "XLA_FLAGS": "--xla_cpu_multi_thread_eigen=false --xla_cpu_max_isa=AVX2",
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


def show(work: str, against: str, ours: float, theirs: float, steps: int) -> None:
    times = f"{ours / steps * 1e9:.1f} | {theirs / steps * 1e9:.1f}"
    print(f"| {work} | {against} | {times} | {theirs / ours:.2f} |", flush=True)


def agree(holds: Any, what: str) -> None:
    if not holds:
        sys.exit(f"The answers differ: {what}")


def fastest(peers: Peers, *trial: Any) -> dict[str, Any]:
    """Of each peer that is installed, the variant that does a shorter trial in the least time."""
    chosen = {}
    for name, variants in peers.items():
        if len(variants) > 1:
            times = [seconds for seconds, _ in race(*(partial(variant, *trial) for variant in variants))]
            chosen[name] = variants[int(np.argmin(times))]
        elif variants:
            chosen[name] = variants[0]
    return chosen


def swept(model: dict[str, Any], initial: Any, parameter: str) -> metachaos.Scenario:
    lengths = {"transient": TRANSIENT, "generations": GENERATIONS}
    return metachaos.Scenario.from_dict({"model": model, "initial": initial, **lengths, "sweep": {parameter: RATES}})


def pair_of_patches() -> metachaos.Scenario:
    growth = {"law": "maynard_smith_slatkin", "lambda": two_patches.LAMBDA, "a": two_patches.A, "b": two_patches.B}
    model = {"patches": 2, "growth": growth, "dispersal": {"kind": "exchange", "d1": two_patches.D1}}
    return swept(model, two_patches.START, "dispersal.d2")


def chaotic_pair() -> metachaos.Scenario:
    """No run ever repeats, so none can be left early."""
    return pair_of_patches().replace(sweep={"dispersal.d2": CHAOTIC_RATES})


def flour_beetle() -> metachaos.Scenario:
    stages = {"L": "b*A*exp(-c_el*L - c_ea*A)", "P": "(1 - mu_l)*L", "A": "P*exp(-c_pa*A) + (1 - mu_a)*A"}
    rates = {"b": beetle.B, "c_el": beetle.C_EL, "c_ea": beetle.C_EA, "mu_l": beetle.MU_L, "mu_a": beetle.MU_A}
    return swept({"growth": {"next": stages, **rates}}, dict(zip(stages, beetle.START, strict=True)), "growth.c_pa")


def chains() -> metachaos.Scenario:
    return metachaos.load("doebeli_ruxton1997_fig1a").replace(
        {"measure.lyapunov": False}, replicates=1024, generations=2000
    )


def lattices() -> metachaos.Scenario:
    hosts = {"H": "lam * H * escape", "P": "H * (1 - escape)"}
    growth = {"let": {"escape": "exp(-P)"}, "next": hosts, "lam": lattice.LAMBDA}
    dispersal = {"kind": "neighbours", "shape": [lattice.SIDE] * 2, "diagonal": True, "boundary": "open"}
    dispersal["d"] = dict(zip(hosts, lattice.LEAVING, strict=True))
    model = {"patches": lattice.SIDE**2, "growth": growth, "dispersal": dispersal}
    founders = {"H": {"at": {60: 1}}, "P": {"at": {60: 0.5}}}
    runs = {"generations": 1500, "sweep": {"initial.H.at.60": {"from": 0.9, "to": 1.1, "points": 64}}}
    return metachaos.Scenario.from_dict({"model": model, "initial": founders, **runs, "measure": {"lyapunov": False}})


def race_sweep(work: str, scenario: metachaos.Scenario, peers: Peers) -> None:
    rates = np.array(scenario.sweep[scenario.swept[0]].values)
    rivals = fastest(peers, rates, 16, 96)
    (ours, summary), *results = race(
        partial(metachaos.summarise, scenario, threads=1, columns=["period", "lyapunov"]),
        *(partial(rival, rates, TRANSIENT, GENERATIONS) for rival in rivals.values()),
    )
    for name, (theirs, (periods, exponents)) in zip(rivals, results, strict=True):
        # Rounding can send a run to another of several attractors, so a few runs may differ.
        agree(np.mean(periods == summary["period"].fillna(0)) > 0.97, f"periods, with {name}")
        agree(np.mean(abs(exponents - summary["lyapunov"]) < 0.03) > 0.97, f"exponents, with {name}")
        show(work, name, ours, theirs, scenario.runs * scenario.end)


def race_ensemble(work: str, scenario: metachaos.Scenario, peers: Peers) -> None:
    starts = metachaos.simulate(scenario.replace(generations=1)).trajectory.filter(regex=r"_\d+$").to_numpy()
    early = metachaos.summarise(scenario.replace(generations=15))["mean_total"]
    rivals = fastest(peers, starts, 100)
    (ours, summary), *results = race(
        partial(metachaos.summarise, scenario, threads=1, columns=["mean_total"]),
        *(partial(rival, starts, scenario.generations) for rival in rivals.values()),
    )
    for (name, rival), (theirs, means) in zip(rivals.items(), results, strict=True):
        agree(np.allclose(rival(starts, 15), early, rtol=1e-9), f"the first generations, with {name}")
        error = means.std() / np.sqrt(len(means))
        agree(abs(means.mean() - summary["mean_total"].mean()) < 6 * error, f"mean totals, with {name}")
        show(work, name, ours, theirs, scenario.runs * scenario.end)


def orbit() -> None:
    scenario = pair_of_patches().replace({"dispersal.d2": two_patches.D1}, generations=LONG)
    peers = {name: variants for name, variants in two_patches.peers().items() if "numba" in name or "JAX" in name}
    rate = np.array([two_patches.D1])
    rivals = fastest(peers, rate, TRANSIENT, LONG // 100)
    (ours, summary), *results = race(
        partial(metachaos.summarise, scenario, columns=["lyapunov"]),
        *(partial(rival, rate, TRANSIENT, LONG) for rival in rivals.values()),
    )
    for name, (theirs, (_, exponents)) in zip(rivals, results, strict=True):
        agree(abs(exponents[0] - summary["lyapunov"][0]) < 0.002, f"the exponent of the long orbit, with {name}")
        show("One long orbit", name.removesuffix(" over all runs"), ours, theirs, LONG)


def threads() -> None:
    scenario = pair_of_patches().replace(replicates=8)
    os.sched_setaffinity(0, CPUS)
    (two, divided), (one, whole) = race(*(partial(metachaos.summarise, scenario, threads=count) for count in (2, 1)))
    os.sched_setaffinity(0, {min(CPUS)})
    agree(divided.equals(whole), "one thread and two")
    show("Two threads", "one thread", two, one, scenario.runs * scenario.end)


def profile() -> None:
    """The parts of a generation that neither side can avoid, by leaving the others out."""
    line, pairs, beetles, square = chains().replace(replicates=128), pair_of_patches(), flour_beetle(), lattices()
    field, room = np.full((chain.PATCHES, 1024), 0.7), np.empty((chain.PATCHES, 1024))
    ours = {
        "Chain, all of it": line,
        "Chain, growth and statistics only": line.replace(dispersal=None),
        "Two patches, all of it": pairs,
        "Two patches, no exponent": pairs.replace({"measure.lyapunov": False}),
        "Two patches, a growth law without a power": pairs.replace(growth={"formula": "8 / (1 + 0.1 * N)"}),
        "Flour beetle, all of it": beetles,
        "Flour beetle, no exponent": beetles.replace({"measure.lyapunov": False}),
        "Lattice, all of it": square,
        "Lattice, with the exponent": square.replace({"measure.lyapunov": True}),
    }
    numpy = {
        "Chain, the BLAS product alone": (1024, lambda: np.matmul(field[:, : chain.PATCHES].copy(), field, out=room)),
        "Two patches, NumPy's log and exp alone": (field.size / 2, lambda: np.exp(np.log(field, out=room), out=room)),
    }
    steps = [scenario.runs * scenario.end for scenario in ours.values()] + [200 * count for count, _ in numpy.values()]
    entrants = [partial(metachaos.summarise, scenario, threads=1) for scenario in ours.values()]
    entrants += [partial(timeit.timeit, work, number=200) for _, work in numpy.values()]
    print("\n| Profile | ns |\n|---|--:|")
    for name, count, (seconds, _) in zip([*ours, *numpy], steps, race(*entrants), strict=True):
        print(f"| {name} | {seconds / count * 1e9:.1f} |", flush=True)


WORK = {
    "sweep": lambda: race_sweep("Two-patch sweep", pair_of_patches(), two_patches.peers()),
    "beetle": lambda: race_sweep("Flour beetle sweep", flour_beetle(), beetle.peers()),
    "chaotic": lambda: race_sweep("Sweep that is chaotic throughout", chaotic_pair(), two_patches.peers()),
    "chain": lambda: race_ensemble("81-patch chain", chains(), chain.peers()),
    "lattice": lambda: race_ensemble("30 x 30 lattice", lattices(), lattice.peers()),
    "orbit": orbit,
    "threads": threads,
    "profile": profile,
}


def main() -> None:
    print("| Work | Against | metachaos, ns | Peer, ns | Ratio |\n|---|---|--:|--:|--:|")
    for name in sys.argv[1:] or WORK:
        WORK[name]()
    os.sched_setaffinity(0, CPUS)
    if np._core._multiarray_umath.__cpu_features__.get("AVX512_SKX") and "NUMBA_CPU_NAME" not in os.environ:
        print("\nWith metachaos and its peers held to AVX2:\n", flush=True)
        sys.exit(subprocess.run([sys.executable, *sys.argv], env=os.environ | AVX2, check=False).returncode)


if __name__ == "__main__":
    main()
