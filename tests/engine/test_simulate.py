import pytest
from models import SMITH, logistic, scenario

from metachaos import MetachaosError, summarise
from metachaos.engine.threads import simulate_batches


def test_one_long_run_reports_progress_and_can_be_interrupted_midway():
    shares = []

    def interrupt(share):
        shares.append(share)
        if share > 0:
            raise KeyboardInterrupt

    endless = scenario({"patches": 5000, **logistic(3.9)}, generations=10**9, store={"generations": 0})
    with pytest.raises(KeyboardInterrupt):
        list(simulate_batches(endless, progress=interrupt))
    assert 0 < shares[-1] < 1


def test_a_case_that_would_create_individuals_is_refused():
    model = {"patches": 3, "growth": SMITH, "dispersal": {"kind": "neighbours"}}
    with pytest.raises(MetachaosError, match=r"in case 1 .* add up to more than 1"):
        summarise(scenario(model, cases={"dispersal.left": [0, 0.6, 1], "dispersal.right": [1, 0.6, 0]}))
