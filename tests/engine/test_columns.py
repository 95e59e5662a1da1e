"""Some columns of the summary have the values that they have in the whole, whatever is left out to get them."""

import numpy as np
import pandas as pd
import pytest
from models import FLOUR_BEETLE, RICKER, logistic, scenario, two_patches, variables

from metachaos import MetachaosError, simulate, summarise
from metachaos.engine.batch import Request, simulate_batch
from metachaos.scenario.problem import problem_of


def along(name, low, high, points=200):
    return {"sweep": {name: {"from": low, "to": high, "points": points}}, "transient": 500}


SWEEPS = [
    scenario(logistic(3), 0.3, 3000, **along("growth.r", 0.2, 4.3, 1000)),
    scenario(two_patches(), [10, 20], 3000, **along("dispersal.d2", 0, 1)),
    scenario(two_patches(logistic(3)["growth"], d1=0.05, d2=0.05), 0.3, 3000, **along("growth.r", 2, 4)),
    scenario({"growth": FLOUR_BEETLE}, {"L": 250, "P": 5, "A": 100}, 3000, **along("growth.c_pa", 0, 1)),
    scenario(
        variables(N="min(4 * N * (1 - N), h)", Z="Z * (2 - N)"), {"N": 0.3, "Z": 0}, 3000, **along("growth.h", 0.6, 1)
    ),
    scenario(logistic(3), 0.3, 3000, measure={"max_period": 2}, **along("growth.r", 3.4, 3.56)),
    scenario(
        logistic(3) | {"control": {"kind": "pulse", "gamma": -0.2, "period": 5}}, 0.3, 3000, **along("growth.r", 2, 4)
    ),
]


@pytest.mark.parametrize("of", SWEEPS)
def test_runs_that_repeat_are_left_early_and_nothing_changes(of):
    columns = ["period", "lyapunov", "lyapunov_se"]
    whole = summarise(of)[["run", *of.swept, *columns]]
    pd.testing.assert_frame_equal(summarise(of, columns=columns), whole, check_exact=True)
    apart = summarise(of, columns=columns, runs=range(0, of.runs, 23))
    pd.testing.assert_frame_equal(apart, whole[::23].reset_index(drop=True), check_exact=True, check_dtype=False)


@pytest.mark.parametrize(("r", "leaps"), [(3.2, True), (3.74, True), (3.9, False)])
def test_a_leap_ends_in_the_same_state(r, leaps):
    of = scenario(logistic(r), 0.3, 100_003)
    plain, quick = (
        simulate_batch(of, problem_of(of, np.arange(1)), Request("nothing", may_leap=may)) for may in (False, True)
    )
    assert quick.state.tolist() == plain.state.tolist()
    assert (quick.out.leapt[0] > 90_000) == leaps


@pytest.mark.slow
def test_each_column_alone():
    model = two_patches(RICKER) | {"mutant": {"density": 0.1, "growth": {"q": 5.1}}}
    of = scenario(model, [0.3, 0.5], 400, measure={"synchrony": True}, **along("growth.r", 0.1, 4, 40))
    whole = summarise(of)
    for column in whole.columns[2:]:
        pd.testing.assert_frame_equal(
            summarise(of, columns=[column]), whole[["run", "growth.r", column]], check_exact=True
        )


def test_columns_of_a_result_and_unknown_ones():
    of = scenario(logistic(3.2))
    assert summarise(simulate(of), columns=["period", "run"]).to_dict("list") == {"run": [0], "period": [2]}
    with pytest.raises(MetachaosError, match="did you mean 'lyapunov'"):
        summarise(of, columns=["liapunov"])
