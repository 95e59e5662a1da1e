"""What may never be called chaos, and the changes to a model that may not change its label."""

import signal
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from models import scenario, variables

from metachaos import summarise

QUICK = settings(max_examples=12)
RUNS = 64
SEEDS, LENGTHS = st.integers(0, 2**31), st.sampled_from([50, 100, 300, 1000])


def drawn(model, initial, ranges, seed, generations, **more):
    """Runs with random parameters. In every other one, the draws are multiplied by 0."""
    chance = np.random.default_rng(seed)
    cases = {f"growth.{name}": chance.uniform(*bounds, RUNS) for name, bounds in ranges.items()}
    if "s" in ranges:
        cases["growth.s"][::2] = 0
    return summarise(scenario(model, initial, generations, cases=cases, seed=seed, **more))


@pytest.mark.parametrize(
    ("model", "ranges"),
    [
        (
            variables(x="(a * x + b * y) * exp(s * normal())", y="c * x + d * y * exp(s * normal())"),
            {"a": (0, 1.2), "b": (0, 1), "c": (0, 1), "d": (0, 1.2), "s": (0, 1)},
        ),
        (
            variables(x="a * x + b * y + s * normal()", y="c * x + d * y * (1 + s * normal())", signed=True),
            dict.fromkeys("abcd", (-1.2, 1.2)) | {"s": (0, 1)},
        ),
        (variables(N="r * N**b / (1 + N**b) * exp(s * normal())"), {"r": (0.5, 4), "b": (0.5, 5), "s": (0, 0.5)}),
        (variables(N="r / (1 + N**b) * exp(s * normal())"), {"r": (0.5, 4), "b": (0.5, 5), "s": (0, 0.5)}),
    ],
)
@QUICK
@given(SEEDS, LENGTHS, st.sampled_from([1e-40, 1e-3, 1]))
def test_no_linear_or_monotone_map_is_chaotic(model, ranges, seed, generations, size):
    runs = drawn(model, {"uniform": [0, size]}, ranges, seed, generations)
    assert not runs["regime"].isin(["chaos", "intermittent"]).any()


X, Y = "X * exp(r * (1 - X - 0.4 * Y))", "Y * exp(q * (1 - Y - 0.3 * X))"
ALONE = {"r": (0.5, 3.5)}
BOTH = ALONE | {"q": (0.5, 3)}


@pytest.mark.parametrize(
    ("first", "second", "ranges"),
    [
        ((variables(X=X, Y=Y), 0.3), (variables(Y=Y, X=X), 0.3), BOTH),
        (
            (variables(X=X, Y=Y), 0.3),
            (variables(Z="Z * exp(2 - X - Z)", X=f"{X} * exp(-Z)", Y=Y), {"X": 0.3, "Y": 0.3, "Z": 0}),
            BOTH,
        ),
        (({"growth": {"formula": "exp(r * (1 - N))"}}, 0.3), (variables(N="N * exp(r * (1 - N))"), 0.3), ALONE),
    ],
)
@QUICK
@given(SEEDS, st.sampled_from([0, 1000]))
def test_the_same_model_written_otherwise_has_the_same_label(first, second, ranges, seed, transient):
    one, other = (drawn(*written, ranges, seed, 1000, transient=transient) for written in (first, second))
    periodic = one["period"].notna()
    assert one["period"].equals(other["period"])
    np.testing.assert_allclose(one["lyapunov"][periodic], other["lyapunov"][periodic], atol=1e-7)
    error = one["lyapunov_se"] + other["lyapunov_se"]
    assert (abs(one["lyapunov"] - other["lyapunov"]) <= 2 * error + 1e-3)[~periodic].all()
    differs = one["regime"] != other["regime"]
    assert {*one["regime"][differs], *other["regime"][differs]} <= {"chaos", "intermittent", "unresolved"}


STOPPED = """
import metachaos, metachaos.statistics.verification as verification
linearised = verification._Search.linearised
def for_ever(*arguments):
    print("checking", flush=True)
    while True:
        linearised(*arguments)
verification._Search.linearised = for_ever
model = {"patches": 10_000, "growth": {"law": "logistic", "r": 2.5}, "dispersal": {"kind": "neighbours", "d": 0.1}}
settings = {"model": model, "initial": {"uniform": [0.3, 0.4]}, "generations": 2000}
metachaos.summarise(metachaos.Scenario.from_dict(settings))
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c_stops_the_check_of_a_cycle():
    with subprocess.Popen([sys.executable, "-c", STOPPED], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"checking\n"
        process.send_signal(signal.SIGINT)
        try:
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()
