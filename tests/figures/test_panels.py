import subprocess
import sys
from typing import Literal

import numpy as np
import pandas as pd
import pytest
from models import CHAIN, RICKER, scenario, two_patches

from metachaos import MetachaosError, plot, read, simulate
from metachaos.figures.figure import Figure
from metachaos.figures.page import draw
from metachaos.figures.panels.one_run import OneRun
from metachaos.figures.panels.panel import PANEL_KINDS
from metachaos.figures.statistics import panel_statistics
from metachaos.results.parquet import table_of, write_table

pytestmark = pytest.mark.filterwarnings("error")

EVERY_KEY = {
    "scenario": "mine",
    "typical": "others",
    "pick": {"regime": "chaos"},
    "only": {"regime": "chaos"},
    "show": ["total"],
    "generations": [0, 10],
    "inset": 5,
    "reference": {"label": "K", "formula": "r / q"},
    "mark": "growth.r",
    "x": "growth.r",
    "y": "growth.q",
    "by": "run",
    "colour": "lyapunov",
}


def figure_of(**panel):
    return Figure.read({"panels": {"a": {"scenario": "mine", **panel}}})


def drawn(result, **panel):
    return draw(figure_of(**panel), {"mine": result}).axes[0]


@pytest.mark.parametrize("kind", PANEL_KINDS)
def test_a_panel_may_carry_the_keys_of_other_kinds_but_no_misspelt_one(kind):
    figure = figure_of(kind=kind, **EVERY_KEY)
    assert Figure.read(figure.data()) == figure
    with pytest.raises(MetachaosError, match=r"panels\.a\.titel: unknown key; did you mean 'title'"):
        figure_of(kind=kind, titel="", **EVERY_KEY)


@pytest.mark.parametrize(
    ("panel", "message"),
    [
        ({"kind": "serie"}, "did you mean 'series'"),
        ({"kind": "share"}, "only: is missing"),
        ({"kind": "lines", "x": "run"}, "y: is missing"),
        ({"kind": "series", "scenario": None, "study": "walks"}, "only a .*'lines'.* panel can show a study"),
        ({"kind": "series", "show": ["mutant"]}, "has no mutant"),
        ({"kind": "profiles"}, "raise its store.densities"),
        ({"kind": "exponent"}, "needs 1 swept parameter"),
        ({"kind": "lines", "x": "run", "y": "lyapunow"}, "did you mean 'lyapunov'"),
    ],
)
def test_a_panel_that_cannot_be_drawn_is_refused(panel, message):
    with pytest.raises(MetachaosError, match=message):
        figure_of(**panel).panels["a"].check_against(scenario({"growth": RICKER}, store={"densities": 0}))


def test_validation_loads_no_library_for_drawing():
    code = """
import sys
from metachaos.project.project import published
assert published().figures
print(sorted({"matplotlib", "pandas", "pyarrow"} & set(sys.modules)))
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.usefixtures("new_kinds")
def test_one_class_makes_a_new_kind():
    class Delayed(OneRun):
        kind: Literal["delayed"] = "delayed"
        lag: int = 1

        def draw_orbit(self, axes, orbit):
            totals = orbit.column("total").to_numpy()
            axes.plot(totals[: -self.lag], totals[self.lag :])

    result = simulate(scenario({"growth": RICKER}))
    now, later = drawn(result, kind="delayed", lag=1).lines[0].get_data()
    np.testing.assert_allclose(later, now * np.exp(RICKER["r"] - RICKER["q"] * now))
    row = panel_statistics({"mine": figure_of(kind="delayed")}, {"mine": result}, {}).iloc[0]
    assert (row["run"], row["regime"]) == (0, "chaos")


def test_a_window_of_a_later_run_is_found_across_row_groups(tmp_path, monkeypatch):
    monkeypatch.setattr("metachaos.results.parquet._GROUP_NUMBERS", 1)
    of = scenario(two_patches(), initial={"uniform": [1, 9]}, generations=1500, replicates=3)
    result = simulate(of)
    for name in ("summary", "trajectory"):
        write_table(tmp_path / f"{name}.parquet", table_of(getattr(result, name)), of.settings())
    axes = drawn(read(tmp_path), kind="series", show=["total", "patches"], pick={"run": 1}, generations=[400, 600])
    expected = result.orbit(1).loc[400:600]
    for line, column in zip(axes.lines, ["total", "resident_0", "resident_1"], strict=True):
        assert line.get_xydata().tolist() == expected[column].reset_index().to_numpy().tolist()


def test_a_window_that_is_not_stored_is_replaced_and_named():
    axes = drawn(simulate(scenario({"growth": RICKER}, store={"generations": 50})), kind="series", generations=[0, 9])
    assert axes.lines[0].get_xdata().tolist() == list(range(950, 1000))
    assert "Generations 0 to 9 are not stored" in axes.texts[-1].get_text()


def test_a_very_long_series_keeps_its_extremes_in_few_points():
    result = simulate(scenario({"growth": RICKER}, generations=240_000))
    totals = result.orbit()["total"]
    generations, values = plot(result).axes[0].lines[0].get_data()
    assert len(values) <= 4802
    assert values.tolist() == totals[generations].tolist()
    shown, full = (line.groupby(line.index // 400) for line in (pd.Series(values, generations), totals))
    assert shown.agg(["min", "max"]).to_numpy().tolist() == full.agg(["min", "max"]).to_numpy().tolist()


def test_patches_are_drawn_with_both_phenotypes_together():
    model = {"patches": 5, "growth": CHAIN, "dispersal": {"kind": "gaussian", "D": 0.3}}
    result = simulate(scenario(model | {"mutant": {"arrives": 5, "density": 0.1}}, generations=30))
    orbit = result.orbit()
    expected = [orbit[f"resident_{patch}"] + orbit[f"mutant_{patch}"] for patch in range(5)]
    np.testing.assert_array_equal(drawn(result, kind="space_time").images[0].get_array(), expected)


@pytest.mark.parametrize(
    ("swept", "keys", "label", "is_in_ln"),
    [
        ("dispersal.D", {"ln": "dispersal.D"}, "Dispersal parameter ln D", True),
        ("dispersal.D", {}, "Dispersal parameter D", False),
        ("dispersal.D", {"ln": "none"}, "Dispersal parameter D", False),
        ("growth.a", {}, "growth.a", False),
        ("growth.a", {"ln": "growth.a"}, "ln(growth.a)", True),
    ],
)
def test_ln_marks_a_logarithmic_sweep_in_natural_logarithms(swept, keys, label, is_in_ln):
    chain = {"patches": 3, "growth": CHAIN, "dispersal": {"kind": "gaussian", "D": 1}}
    sweep = {swept: {"from": 0.1, "to": 3, "points": 4, "scale": "log"}}
    result = simulate(scenario(chain, generations=20).replace(sweep=sweep))
    axis = drawn(result, kind="bifurcation", **keys).xaxis
    assert axis.get_label_text() == label
    assert axis.get_major_formatter()(1) == ("0.0" if is_in_ln else "1")


@pytest.mark.parametrize(("first_patch", "in_labels", "on_axes"), [(None, 0, 0), (0, 0, 0), (1, 1, 1)])
def test_first_patch_numbers_the_patches(first_patch, in_labels, on_axes):
    result = simulate(scenario(two_patches(), generations=20))
    keys = {} if first_patch is None else {"first_patch": first_patch}
    lines = drawn(result, kind="series", show="patches", **keys).lines
    assert [line.get_label() for line in lines] == [f"Patch {in_labels}", f"Patch {in_labels + 1}"]
    assert drawn(result, kind="phase", **keys).get_xlabel() == f"Density in patch {in_labels}"
    assert list(drawn(result, kind="profiles", **keys).lines[0].get_xdata()) == [on_axes, on_axes + 1]
    assert drawn(result, kind="space_time", **keys).get_ylim() == (on_axes - 0.5, on_axes + 1.5)
