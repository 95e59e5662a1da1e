import subprocess
import sys

import pytest
from models import logistic, scenario, two_patches

from metachaos import MetachaosError, summarise
from metachaos.analysis import evolve
from metachaos.analysis.studies import read_study

WALKS = {"kind": "walks", "traits": ["dispersal.d1"], "steps": 2, "step_sd": 0.1, "seed": 3}
PRECISION = {"kind": "precision", "digits": [20]}


def study(keys):
    return read_study({"scenario": "any", **keys})


def test_each_kind_makes_its_table():
    patches = scenario(two_patches(), generations=100)
    assert study({"kind": "ensemble"}).table(patches).equals(summarise(patches))
    assert study(WALKS).table(patches).equals(evolve(patches, ["dispersal.d1"], steps=2, step_sd=0.1, seed=3))
    assert list(study(PRECISION).table(patches)["digits"]) == [16, 20]


@pytest.mark.parametrize(("keys", "message"), [(WALKS, r"traits.*not a rate"), (PRECISION, r"scenario.*has noise")])
def test_a_study_that_does_not_fit_its_scenario_is_refused_before_it_runs(keys, message):
    with pytest.raises(MetachaosError, match=message):
        study(keys).check_against(scenario(logistic(3) | {"noise": {"sigma": 0.1}}))


def test_reading_a_study_loads_no_heavy_library():
    code = "import sys, metachaos.analysis.studies; print(*{'numba', 'pandas', 'scipy', 'sympy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []
