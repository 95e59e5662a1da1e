"""A figure shows nothing that is not there, and says what it leaves out."""

import numpy as np
import pandas as pd
import pytest
from models import BEDDINGTON, HENON, RICKER, logistic, scenario, two_patches

import metachaos as mc
from metachaos.figures.figure import Figure
from metachaos.figures.headings import headings
from metachaos.figures.page import draw
from metachaos.figures.rules import pick

pytestmark = pytest.mark.filterwarnings("error")


def drawn(of, kind, **keys):
    return mc.plot(mc.simulate(of), kind, **keys).axes[0]


def notes(axes):
    return " ".join(text.get_text().replace("\n", " ") for text in axes.texts)


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


@pytest.mark.parametrize(
    ("formula", "jumps"),
    [
        ("where(x < 0.5, 0.5 * x + 0.4, 0.5 * x - 0.1)", [0.5]),  # with no fixed point
        ("where(x < 0.3, 2 * x, where(x < 0.7, 2 * x - 0.01, 2 - 2 * x))", [0.3, 0.7]),
        ("0.9 / (1 + exp(1000 * (x - 0.5)))", []),  # steep, but whole
        ("min(2 * x, 1.9 * (1 - x))", []),
    ],
)
def test_a_cobweb_breaks_its_curve_at_each_jump_and_nowhere_else(formula, jumps):
    x, y = drawn(scenario({"growth": {"next": {"x": formula}}}, 0.21, 40), "cobweb").lines[1].get_data()
    assert x[np.flatnonzero(np.isnan(y) & ~(x > 0.99)) - 1].tolist() == pytest.approx(jumps, abs=1e-3)


@pytest.mark.parametrize(("kind", "log", "columns"), [("phase", "xy", ["x", "y"]), ("series", "y", ["x"])])
def test_a_logarithmic_axis_counts_what_it_drops(kind, log, columns):
    result = mc.simulate(scenario({"growth": HENON | {"a": 1.4}}, 0.1, 100))
    dropped = (result.orbit()[columns] <= 0).any(axis=1).sum()
    assert f"leaves out {dropped} values" in notes(mc.plot(result, kind, log=log, show=columns).axes[0])
    assert "leaves out" not in notes(mc.plot(result, kind, show=columns).axes[0])


def test_a_leading_underscore_stays_in_a_legend():
    model = {"growth": {"next": {"_a": "0.5 * _a", "b": "0.9 * b"}}}
    assert legend(drawn(scenario(model, 1, 9), "series", reference={"label": "_K", "formula": 1})) == ["_a", "b", "_K"]


def test_a_switch_is_put_in_words():
    shown = {str(on): scenario({"growth": {"next": {"x": "x / 2"}, "signed": on}}) for on in (False, True)}
    figure = Figure.read({"panels": {name: {"kind": "series", "scenario": name} for name in shown}})
    assert [line.title for line in headings(figure, shown, 1).values()] == [
        "(False) never negative",
        "(True) signed values",
    ]


def test_numbered_panels_are_drawn_in_the_order_of_their_numbers():
    figure = Figure.read({"panels": {name: {"kind": "series", "scenario": "a"} for name in ("10", "2", "1")}})
    page = draw(figure, {"a": mc.simulate(scenario({"growth": RICKER}, generations=9))})
    assert [axes.get_title("left").strip() for axes in page.axes] == ["(1)", "(2)", "(10)"]


def test_a_map_of_starts_is_square_and_names_the_periods_that_occur():
    starts = {f"initial.{patch}": {"from": 1, "to": 30, "points": 12} for patch in (0, 1)}
    axes = drawn(mc.load("doebeli1995_basins").replace(sweep=starts), "map")
    assert {"Period 2", "Period 4"} <= set(legend(axes))
    assert axes.bbox.width == pytest.approx(axes.bbox.height)


def test_regimes_differ_in_lightness_if_they_are_alike_in_kind():
    from matplotlib.colors import to_rgb

    from metachaos.figures.panels.map import _CLASSES

    chaos, intermittent = (np.dot(to_rgb(_CLASSES[name]), [0.3, 0.59, 0.11]) for name in ("Chaos", "Intermittent"))
    assert abs(chaos - intermittent) > 0.18


@pytest.mark.parametrize("kind", ["snapshot", "space_time"])
def test_an_absent_species_has_no_negative_colours(kind):
    model = {
        "growth": BEDDINGTON | {"r": 2},
        "patches": 4,
        "dispersal": {"kind": "neighbours", "d": 0.1, "shape": [2, 2]},
    }
    axes = drawn(scenario(model, {"H": 1, "P": 0}, 9), kind, variable="P")
    assert axes.images[0].get_clim() == (0, 1)


def test_the_values_without_a_run_are_shaded_and_explained():
    swept = scenario(logistic(3), transient=500, sweep={"growth.r": [2, 2.5, 3.2, 3.4]})
    axes = drawn(swept, "bifurcation", only={"regime": "equilibrium"})
    (shaded,) = axes.collections[0].get_paths()
    assert shaded.get_extents().intervalx == pytest.approx([2.85, 3.4])
    assert notes(axes) == "Shaded: 2 of 4 runs without regime equilibrium"


def test_the_rule_is_in_the_caption_and_the_picture_says_once_how_typical_the_run_is():
    panel = {"kind": "series", "scenario": "a", "pick": {"regime": "cycle", "period": {"min": 2, "max": 4}}}
    figure = Figure.read({"caption": "Two views.", "panels": {"a": panel, "b": panel | {"kind": "phase"}}})
    result = mc.simulate(scenario(logistic(3), transient=500, sweep={"growth.r": [2.5, 3.2, 3.5]}))
    assert [notes(axes) for axes in draw(figure, {"a": result}).axes] == ["2 of 3 runs are like this one", ""]
    assert figure.captioned().caption == "Two views. The run is the first with period from 2 to 4, regime cycle."


@pytest.mark.parametrize(
    ("note", "said"),
    [
        ("It fluctuates about 98.3; run it longer.", " (it fluctuates about 98.3)"),
        ("It grows by 2.1% a generation.", " (it grows by 2.1% a generation)"),
        ("It goes on and on" + 10 * " and on", ""),
        ("", ""),
    ],
)
def test_an_unresolved_run_says_what_was_seen(note, said):
    summary = pd.DataFrame({"run": [0], "regime": ["unresolved"], "period": [np.nan], "note": [note]})
    assert pick(summary, None).note == f"Regime: unresolved{said}"


def test_panels_whose_colours_mean_the_same_share_a_legend():
    result = mc.simulate(scenario(two_patches(), generations=9))
    panel = {"kind": "series", "scenario": "a", "show": ["total", "patches"]}
    for other, shared in ((panel, 1), (panel | {"colours": {"total": "red"}}, 0)):
        page = draw(Figure.read({"panels": {"a": panel, "b": other}}), {"a": result})
        assert len(page.legends) == shared
        assert [axes.get_legend() is None for axes in page.axes] == [bool(shared)] * 2


def test_a_mark_on_a_map_of_listed_values_lies_in_the_cell_of_its_value():
    swept = scenario(logistic(3), sweep={"growth.r": [2, 3.2, 3.9], "initial": [0.1, 0.2]})
    axes = drawn(swept, "map", marks=[{"x": 3.2}])
    edges = axes.collections[0].get_coordinates()[0, :, 0]
    assert edges[1] < axes.lines[0].get_xdata()[0] < edges[2]
