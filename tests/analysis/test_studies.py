import math
import subprocess
import sys

import pytest
from models import logistic, scenario

from metachaos import MetachaosError
from metachaos.analysis.studies import STUDIES

WALKS = {"kind": "walks", "traits": ["dispersal.d1"], "steps": 2, "step_sd": 0.1, "seed": 3}
PRECISION = {"kind": "precision", "digits": [20]}


def study(keys):
    return STUDIES.read({"scenario": "any", **keys})


def test_an_ensemble_of_the_logistic_map_at_3_2_finds_its_2_cycle_from_every_start():
    r = 3.2
    starts = scenario(logistic(r), {"uniform": [0.05, 0.95]}, 100, transient=500, replicates=20)
    table = study({"kind": "ensemble"}).table(starts)
    assert list(table["period"]) == [2] * 20
    assert list(table["mean_total"]) == pytest.approx([(r + 1) / (2 * r)] * 20)
    assert list(table["lyapunov"]) == pytest.approx([math.log(4 + 2 * r - r**2) / 2] * 20)


def test_a_walk_gives_up_an_emigration_from_which_nobody_returns():
    """A mutant that loses the share d' where the resident loses d grows by (1 - d') / (1 - d)."""
    model = {"growth": {"law": "ricker", "r": 1, "q": 1}, "dispersal": {"kind": "emigration", "d": 0.3}}
    walks = WALKS | {"traits": ["dispersal.d"], "steps": 15}
    rates = study(walks).table(scenario(model, generations=100, transient=200))["dispersal.d"]
    assert (len(rates), rates.iloc[0], rates.iloc[-1]) == (16, 0.3, 0)
    assert rates.is_monotonic_decreasing


def test_a_sawtooth_of_whole_numbers_has_the_same_phases_in_any_precision():
    """The count goes 100, 101, ..., 129 and drops back. So 29 steps are below 2%, and every 30th is not."""
    sawtooth = {"growth": {"next": {"N": "where(N < 128.5, N + 1, 100)"}}}
    counting = scenario(sawtooth, 100, 300, measure={"laminar": {"lag": 1}})
    table = study(PRECISION | {"phases": 3}).table(counting)
    found = table[["digits", "phases", "mean_length", "sd_length", "mean_interval"]]
    assert found.to_numpy().tolist() == [[16, 3, 29, 0, 30], [20, 3, 29, 0, 30]]


@pytest.mark.parametrize(("keys", "message"), [(WALKS, r"traits.*not a rate"), (PRECISION, r"scenario.*has noise")])
def test_a_study_that_does_not_fit_its_scenario_is_refused_before_it_runs(keys, message):
    with pytest.raises(MetachaosError, match=message):
        study(keys).check_against(scenario(logistic(3) | {"noise": {"sigma": 0.1}}))


def test_reading_a_study_loads_no_heavy_library():
    code = "import sys, metachaos.analysis.studies; print(*{'numba', 'pandas', 'scipy', 'sympy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
