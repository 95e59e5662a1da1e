"""Nothing that a caller is handed can change a later answer."""

import copy
import pickle

import pytest
from models import scenario

from metachaos import load

MODEL = {
    "patches": 2,
    "growth": {"formula": "exp(r - N)", "r": [1, 2]},
    "dispersal": {"kind": "matrix", "matrix": [[1, 0], [0, 1]]},
    "mutant": {"density": [1, 1], "growth": {"r": [2, 3]}},
}
VARYING = {"sweep": {"initial.0": {"from": 1, "to": 2, "points": 3}}, "cases": {"initial.1": [1, 2]}}


@pytest.mark.parametrize(
    "part",
    [
        lambda of: of.initial,
        lambda of: of.sweep,
        lambda of: of.sweep["initial.0"].values,
        lambda of: of.cases["initial.1"],
        lambda of: of.model.growth.r,
        lambda of: of.model.growth.model_extra,
        lambda of: of.model.dispersal.matrix[0],
        lambda of: of.model.mutant.growth["r"],
        lambda of: of.provenance.published,
    ],
)
def test_the_lists_and_dicts_of_a_scenario_are_read_only(part):
    with pytest.raises(TypeError, match="replace"):
        part(scenario(MODEL, [1, 2], **VARYING)).clear()


def test_what_goes_in_and_what_comes_out_are_copies():
    initial = [1, 2]
    of = scenario(MODEL, initial)
    for handed in (initial, of.get("initial"), of["initial"], of.data()["initial"], of.settings()["initial"]):
        handed[0] = 9
    assert of.initial == [1, 2]


def test_a_published_scenario_stays_as_it_is():
    with pytest.raises(TypeError):
        load("doebeli1995_fig2c").initial[0] *= 1.5
    assert load("doebeli1995_fig2c").initial[0] == 10


def test_a_scenario_can_be_copied_and_pickled():
    of = scenario(MODEL, [1, 2], **VARYING)
    assert pickle.loads(pickle.dumps(of)) == copy.deepcopy(of) == copy.copy(of) == of


def test_a_scenario_shows_itself_in_a_line():
    of = scenario(MODEL, [1, 2], **VARYING)
    model = "exp(r - N), 2 patches, matrix dispersal, mutant"
    assert str(of) == repr(of) == f"<Scenario: {model}; 6 runs of 1,000 generations, over initial.1, initial.0>"
