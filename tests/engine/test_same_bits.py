"""Results do not depend on the threads, the block, the spelling of a model or the CPU."""

import json
import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from models import CHAIN, HASSELL, ONE_SIDED, RICKER, SMITH, same_bits, scenario, states, two_patches

from metachaos import simulate
from metachaos.engine import batching
from metachaos.engine import threads as batches
from metachaos.engine.measure import measure_runs

RANDOM = {"uniform": [0.01, 1]}
WAVE = {"kind": "wave", "gamma": -0.1, "period": 7, "patches": {"random": 5}}
RATES = {"kind": "dispersal_rate", "k1": 1.3, "k2": -0.6874, "cap": 0.36}
CHAOTIC = {
    "two patches": scenario(two_patches(), [10, 20], 400, sweep={"dispersal.d2": {"from": 0, "to": 1, "points": 70}}),
    "chain": scenario(
        {"patches": 21, "growth": CHAIN, "dispersal": {"kind": "gaussian"}, "control": WAVE, "noise": {"sigma": 0.01}},
        RANDOM,
        300,
        sweep={"dispersal.D": {"from": 0.05, "to": 3, "points": 40, "scale": "log"}},
    ),
    "fecundity": scenario(
        {"growth": RICKER, "mutant": {"density": 0.01, "growth": {"q": 5.05}, "control": ONE_SIDED}},
        RANDOM,
        sweep={"growth.r": {"from": 2.9, "to": 3.3, "points": 35}},
    ),
    "hassell": scenario(
        {"growth": HASSELL, "mutant": {"density": 10, "growth": {"b_tilde": 5, "b": 500, "ratio": 1.09}}}, 2000
    ),
    "whole animals": scenario(
        {
            "patches": 6,
            "growth": {
                "let": {"weather": "0.1 * normal() + 0.1 * shared_normal()", "escape": "exp(-P / K)"},
                "next": {"H": "poisson(H * exp(r - H / K + weather) * escape)", "P": "round(3 * H * (1 - escape))"},
                "r": 2.5,
            },
            "dispersal": {"kind": "neighbours", "shape": [2, 3], "diagonal": True, "d": {"H": 0.3}},
        },
        {"uniform": [1, 20]},
        200,
        sweep={"growth.K": {"from": 3, "to": 1e6, "points": 40, "scale": "log"}},
        measure={"synchrony": True},
    ),
    "variables": scenario(
        {
            "patches": 3,
            "growth": {"next": {"X": "X * exp(r * (1 - X) - log1p(Y))", "Y": "-4 * X * expm1(-Y) * (0.5 + uniform())"}},
            "dispersal": {"kind": "global", "d": 0.01},
        },
        RANDOM,
        300,
        sweep={"growth.r": {"from": 2.9, "to": 3.3, "points": 35}},
        measure={"invader": ["Y"]},
    ),
    "trigonometry": scenario({"growth": {"formula": "exp(3.1 - N + 0.1 * sin(N) * cos(3 * N)) * tanh(2 + N)"}}, 1),
    "remainders": scenario(
        {
            "growth": {
                "next": {
                    "x": "mod(3.3 * x + tan(x) + atan(5 * x) + log10(1 + n) + sign(x - 0.5), 0.9)",
                    "n": "binomial(ceil(10^(4 * x)), x)",
                }
            }
        },
        RANDOM,
        300,
        replicates=35,
    ),
    "rates": scenario(
        two_patches(SMITH | {"lambda": 1.7, "b": 8.5}, d1=0.1, d2=0.2) | {"mutant": {"density": 1, "control": RATES}},
        [9, 8],
    ),
}


@pytest.mark.parametrize("name", ["two patches", "chain", "fecundity", "whole animals", "variables"])
def test_threads_and_batches_change_nothing(name, monkeypatch):
    whole = simulate(CHAOTIC[name], threads=1)
    monkeypatch.setattr(batching, "_BATCH_NUMBERS", 1)
    monkeypatch.setattr(batches, "available_cpus", lambda: 3)
    divided = simulate(CHAOTIC[name], threads=3)
    pd.testing.assert_frame_equal(whole.summary, divided.summary, check_exact=True)
    assert same_bits(whole.trajectory, divided.trajectory)


@pytest.mark.parametrize("name", ["two patches", "chain", "fecundity", "whole animals", "variables"])
def test_the_order_and_the_company_of_runs_change_nothing(name):
    runs = np.arange(CHAOTIC[name].runs)
    forwards = pd.DataFrame(measure_runs(CHAOTIC[name], runs)[0]).set_index("run")
    for chosen in (runs[::-1], runs[[33]]):
        again = pd.DataFrame(measure_runs(CHAOTIC[name], chosen)[0]).set_index("run")
        pd.testing.assert_frame_equal(again, forwards.loc[chosen], check_exact=True)


@pytest.mark.parametrize(("name", "run"), [("two patches", 25), ("chain", 0), ("fecundity", 0)])
def test_a_run_of_a_sweep_equals_the_same_run_alone(name, run):
    sweep = CHAOTIC[name]
    alone = sweep.replace({sweep.swept[0]: simulate(sweep).summary[sweep.swept[0]][run]})
    assert same_bits(states(sweep, run), states(alone))


@pytest.mark.parametrize(
    ("growth", "retyped"),
    [
        (RICKER, {"law": "ricker", "lambda": "exp(3.1)", "q": 5}),
        (RICKER, {"formula": "lambda*exp(-q*N)", "lambda": "exp(3.1)", "q": 5}),
        (SMITH, {"formula": "lambda / (1 + (a*N)^b)", "lambda": 8.0, "a": "1/10", "b": "26/7"}),
    ],
)
def test_a_retyped_law_gives_the_same_orbit(growth, retyped):
    assert same_bits(*(states(scenario(two_patches(law), [1, 2])) for law in (growth, retyped)))


DIGESTS = """
import hashlib, json, sys
from metachaos import Scenario, simulate
for data in json.load(sys.stdin):
    result = simulate(Scenario.from_dict(data))
    print(hashlib.sha256(result.trajectory.to_numpy().tobytes() + result.summary.to_csv().encode()).hexdigest())
"""
PLAIN_LIBRARIES = {
    "NPY_DISABLE_CPU_FEATURES": " ".join(np._core._multiarray_umath.__cpu_dispatch__),
    "OPENBLAS_CORETYPE": "Nehalem",
    "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX,-AVX2,-FMA,-FMA4,-AVX512F,-AVX512VL,-AVX512DQ,-AVX512BW,-SSE4_1",
}


def digests(**environment):
    given = json.dumps([of.data() for of in CHAOTIC.values()])
    done = subprocess.run(
        [sys.executable, "-c", DIGESTS],
        input=given,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=True,
    )
    return done.stdout.split()


@pytest.mark.slow
def test_the_instruction_set_changes_nothing():
    native = digests()
    assert len(set(native)) == len(CHAOTIC)
    assert digests(NUMBA_CPU_NAME="generic", **PLAIN_LIBRARIES) == native
    features = np._core._multiarray_umath.__cpu_features__
    if features.get("AVX2") and features.get("FMA3"):
        assert digests(NUMBA_CPU_NAME="haswell", NUMBA_CPU_FEATURES="+avx2,+fma") == native
