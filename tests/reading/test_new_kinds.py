"""One class makes a new kind, and owes nothing to the keys of the others."""

import shutil
import subprocess
import sys
from typing import Literal

import numpy as np
import pytest
from models import scenario

from metachaos import MetachaosError, summarise
from metachaos.analysis.studies import Study
from metachaos.fingerprint import PACKAGE
from metachaos.model.bound import Bound
from metachaos.model.control import Control
from metachaos.model.dispersal import Local
from metachaos.model.growth import Growth
from metachaos.model.per_capita import PerCapita
from metachaos.project.project import load_project
from metachaos.reading.document import Document
from metachaos.reading.fields import Count, Fraction, Positives

pytestmark = pytest.mark.usefixtures("new_kinds")

THETA = {"law": "theta", "r": 0.5, "K": 10, "a": 2}


@pytest.fixture
def theta():
    class Theta(Growth):
        law: Literal["theta"]
        r: Positives
        K: Positives
        a: Positives
        period: Positives = 1.0
        broods: Count = 1

        def bind(self, given, resident):
            return Bound(PerCapita("exp(r * (1 - (N / K) ** a))"), given.of("K", "a", "r"))


def layered(model, *changes):
    layers = [{"model": model, "initial": 1, "generations": 10}, *({"model": change} for change in changes)]
    base, *overrides = (Document("file", {"scenarios": {"mine": layer}}) for layer in layers)
    return load_project([base], overrides).scenarios["mine"]


@pytest.mark.usefixtures("theta")
def test_a_law_with_another_laws_alternatives_is_swept():
    of = scenario({"growth": THETA}, transient=200, sweep={"growth.K": [5, 20], "growth.period": [1.5]})
    np.testing.assert_allclose(summarise(of)["mean_total"], [5, 20])


@pytest.mark.usefixtures("theta")
def test_it_is_overridden_also_in_a_mutant():
    model = {"growth": THETA, "mutant": {"density": 1, "growth": {"K": 7}}}
    by_file = layered(model, {"growth": {"K": 3}, "mutant": {"growth": {"a": 4}}})
    assert by_file == scenario(model, 1, 10).replace({"growth.K": 3, "mutant.growth.a": 4})
    assert [by_file[name] for name in ("growth.K", "growth.a", "mutant.growth.K", "mutant.growth.a")] == [3, 2, 7, 4]


@pytest.mark.usefixtures("theta")
def test_a_mutant_has_the_alternatives_of_the_changed_resident():
    model = {"growth": {"law": "beverton_holt", "lambda": 2, "K": 1}, "mutant": {"density": 1, "growth": {"K": 7}}}
    change = {"mutant": {"growth": {"a": 4}}}
    assert layered(model, change).get("mutant.growth.K") is None
    assert layered(model, change | {"growth": THETA}).get("mutant.growth.K") == 7


@pytest.mark.usefixtures("theta")
def test_its_whole_numbers_are_swept_as_such():
    with pytest.raises(MetachaosError, match="broods: takes whole numbers only"):
        scenario({"growth": THETA}, sweep={"growth.broods": {"from": 1, "to": 2, "points": 3}})


def test_a_dispersal_a_control_and_a_study():
    class Toll(Local):
        kind: Literal["toll"]
        d: Fraction
        d1: Fraction

        @staticmethod
        def remaining(young, share, at):
            return young * (1.0 - at["d"]) * (1.0 - at["d1"])

    class Cull(Control):
        kind: Literal["cull"]
        c: Fraction
        multiplier: Fraction

        def bind(self, given, situation):
            return Bound(type(self), given.of("c", "multiplier"))

        @staticmethod
        def adults(adults, at):
            return adults * at["c"] * at["multiplier"]

    class Census(Study):
        kind: Literal["census"]

        def table(self, scenario):
            return summarise(scenario)

    model = {
        "growth": {"formula": "1"},
        "dispersal": {"kind": "toll", "d": 0.5, "d1": 0.5},
        "control": {"kind": "cull", "c": 0.5, "multiplier": 0.5},
    }
    data = {
        "scenarios": {"mine": {"model": model, "initial": 1, "transient": 1, "generations": 1}},
        "studies": {"count": {"kind": "Census", "scenario": "mine", "changes": {"dispersal.d1": 0, "control.c": 1}}},
    }
    project = load_project([Document("file", data)])
    assert project.studies["count"].table(project.studied("count"))["mean_total"].tolist() == [0.25]


def test_a_new_file_makes_a_panel_whose_keys_the_others_ignore(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "metachaos")
    (tmp_path / "metachaos/figures/panels/blank.py").write_text("""
from typing import Literal
from metachaos.figures.panels.panel import Panel
class Blank(Panel):
    kind: Literal["blank"] = "blank"
    shade: float = 0
    def draw(self, axes, tables): return ""
""")
    code = """
from metachaos.figures.figure import Figure
panels = {kind: {"kind": kind, "scenario": "mine", "shade": 1} for kind in ("blank", "series")}
print([type(panel).__name__ for panel in Figure.read({"panels": panels}).panels.values()])
"""
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True) == "['Blank', 'TimeSeries']\n"
