"""At the widths of one column and of two, no text collides or runs off the page."""

from functools import cache

import pytest
from collisions import drawn_text, faults
from models import BEDDINGTON, CHAIN, HENON, RICKER, logistic, scenario, two_patches

import metachaos as mc
from metachaos.figures.figure import Figure
from metachaos.figures.page import draw
from metachaos.project.project import published

pytestmark = pytest.mark.filterwarnings("error")

PAIR = {"growth": BEDDINGTON | {"r": 2.65}}
CHAINED = {"patches": 12, "growth": CHAIN, "dispersal": {"kind": "gaussian", "D": 0.3}}
LATTICE = PAIR | {"patches": 6, "dispersal": {"kind": "neighbours", "d": 0.1, "shape": [2, 3]}}
RATES = {f"dispersal.{name}": {"from": 0.01, "to": 1, "points": 15} for name in ("d1", "d2")}
BOTH_EVENTS = {"mutant": {"arrives": 97, "density": 0.1}, "control": {"kind": "pulse", "gamma": 0.1, "period": 2}}
TITLE = "Chaos and its control in a metapopulation of hosts and parasitoids, with long-range dispersal between patches"
SCENARIOS = {
    "series": scenario({"growth": RICKER}, transient=1_000_000, title=TITLE),
    "events": scenario({"growth": RICKER, **BOTH_EVENTS}, generations=100).replace({"control.starts": 95}),
    "two patches": scenario(two_patches()),
    "chain": scenario(CHAINED),
    "pair": scenario(PAIR, transient=100_000),
    "signed": scenario({"growth": HENON | {"a": 1.4}}, 0.1),
    "cobweb": scenario(
        {"growth": {"next": {"a_very_long_name_of_a_variable": "1.35 * a_very_long_name_of_a_variable"}}}
    ),
    "lattice": scenario(LATTICE, {"uniform": [0.1, 0.2]}, generations=30),
    "flat lattice": scenario(LATTICE).replace({"patches": 60, "dispersal.shape": [2, 30]}),
    "tall lattice": scenario(LATTICE).replace({"patches": 60, "dispersal.shape": [30, 2]}),
    "ring": scenario(PAIR | {"patches": 5, "dispersal": {"kind": "neighbours", "d": 0.1}}),
    "sweep": scenario(logistic(3), sweep={"growth.r": {"from": 2, "to": 4.2, "points": 12}}),
    "narrow sweep": scenario(
        logistic(3), sweep={"growth.r": {"from": 3.5699, "to": 3.57, "points": 9, "scale": "log"}}
    ),
    "map": scenario(two_patches(), sweep=RATES),
    "listed map": scenario(two_patches(), sweep={name: [0.1111 * i for i in range(1, 9)] for name in RATES}),
    "unstored": scenario(logistic(3.9), replicates=3, store={"generations": 0}),
}
result = cache(lambda name: mc.simulate(SCENARIOS[name]))


@pytest.mark.parametrize("width", [85, 183])
@pytest.mark.parametrize("name", SCENARIOS)
def test_a_default_figure_fits(name, width):
    page = mc.plot(result(name), width=width)
    assert page.get_figwidth() * 25.4 == pytest.approx(width)
    assert faults(page) == []


@pytest.mark.parametrize(("width", "font_size", "plain"), [(85, 8, True), (85, 11, False), (183, 8, False)])
def test_every_kind_fits_beside_another(width, font_size, plain):
    panels = [
        {"kind": "series", "scenario": "chain", "show": ["total", "patches"], "inset": 10, "title": TITLE},
        {"kind": "profiles", "scenario": "chain"},
        {"kind": "map", "scenario": "map"},
        {"kind": "map", "scenario": "map", "colour": "lyapunov"},
        {"kind": "share", "scenario": "map", "only": {"regime": "chaos"}},
        {"kind": "lines", "scenario": "listed map", "x": "dispersal.d1", "y": "mean_total", "y_label": TITLE[:50]},
        {"kind": "exponent", "scenario": "sweep"},
        {"kind": "bifurcation", "scenario": "sweep", "marks": [{"x": 3 + i / 9, "label": "a flip"} for i in range(3)]},
        {"kind": "snapshot", "scenario": "lattice"},
        {"kind": "space_time", "scenario": "chain"},
    ]
    if plain:  # which leaves room for two columns
        panels = [panel for panel in panels if panel["kind"] not in ("map", "snapshot", "space_time")]
    keys = {"width": width, "font_size": font_size, "columns": 2, "title": TITLE}
    figure = Figure.read({**keys, "panels": {str(number): panel for number, panel in enumerate(panels)}})
    assert faults(draw(figure, {name: result(name) for name in figure.scenarios}, edited=["chain"])) == []


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, figure in published().figures.items() if figure.role == "published"])
def test_a_published_figure_fits(name):
    figure = published().figures[name]
    results = {shown: mc.simulate(mc.load(shown)) for shown in figure.scenarios}
    for width in (85, 183):
        assert faults(draw(figure.model_copy(update={"width": width}), results)) == []


def test_a_power_of_ten_stands_at_each_tick_and_not_in_the_heading():
    words = {words for words, _ in drawn_text(mc.plot(result("cobweb"), "series", y_limits=[0, 4e131]))[0]}
    assert {"0", "2.0e131", "4.0e131"} <= words


def test_the_check_sees_a_collision_and_text_off_the_page():
    page = mc.plot(result("series"))
    page.text(0.5, 0.5, "one")
    page.text(0.5, 0.5, "two")
    page.text(0.99, 0.5, "beyond")
    assert faults(page) == ["beyond", ("one", "two")]
