"""Panels and default figures of models with `next`."""

import numpy as np
import pytest
from models import BEDDINGTON, DELAYED, HENON, RICKER, host_and_parasitoid, logistic, scenario, two_patches

from metachaos import MetachaosError, plot, simulate
from metachaos.figures.figure import Figure, default_figure
from metachaos.figures.page import draw
from metachaos.figures.panels.panel import PANEL_KINDS
from metachaos.report.parameters import scenario_groups

pytestmark = pytest.mark.filterwarnings("error")

PAIR = {"growth": BEDDINGTON | {"r": 2.65}}
SIGNED = {"growth": HENON | {"a": 1.4}}
RING = PAIR | {"patches": 5, "dispersal": {"kind": "neighbours", "d": {"H": 0.1}, "boundary": "periodic"}}
OBLONG = PAIR | {"patches": 6, "dispersal": {"kind": "neighbours", "d": 0.1, "shape": [2, 3]}}
COUNTED = {"growth": {"next": {"N": "poisson(r * N * exp(-N / 10))"}, "r": 15}}
SCATTERED = {"uniform": [0.1, 0.2]}


def figure_of(**panel):
    return Figure.read({"panels": {"a": {"scenario": "mine", **panel}}})


def drawn(result, **panel):
    figure = figure_of(**panel)
    figure.panels["a"].check_against(result.scenario)
    return draw(figure, {"mine": result}).axes[0]


def test_a_phase_panel_draws_one_variable_against_another():
    result = simulate(scenario(PAIR, generations=50))
    axes = drawn(result, kind="phase", x="P", y="H")
    assert np.array_equal(axes.lines[0].get_xydata(), result.orbit(0)[["P", "H"]])
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("P", "H")


def test_a_phase_panel_draws_a_variable_against_its_past():
    axes = drawn(simulate(scenario(logistic(4), generations=50)), kind="phase", lag=2)
    earlier, later = axes.lines[0].get_data()
    between = 4 * earlier * (1 - earlier)
    assert len(later) == 48
    assert later == pytest.approx(4 * between * (1 - between))
    assert axes.get_ylabel() == "Total density at t + 2"


def test_a_cobweb_steps_on_the_curve_of_the_picked_run():
    swept = scenario(logistic(3), generations=20, sweep={"growth.r": [2.5, 3.9]})
    axes = drawn(simulate(swept), kind="cobweb", pick={"growth.r": {"min": 3}})
    _, curve, steps, _ = (line.get_xydata() for line in axes.lines)
    for present, following in (curve[curve[:, 0] <= 1].T, steps[1::2].T):
        assert following == pytest.approx(3.9 * present * (1 - present))
    assert steps[0].tolist() == [0.3, 0.3]


def test_a_snapshot_lays_the_patches_out_by_rows():
    result = simulate(scenario(OBLONG, SCATTERED, generations=20))
    image = drawn(result, kind="snapshot", variable="P", generation=7).images[0].get_array()
    stored = result.trajectory.set_index("generation").loc[7]
    assert image.tolist() == [[stored[f"P_{3 * row + column}"] for column in range(3)] for row in range(2)]


@pytest.mark.parametrize(
    ("model", "panel", "message"),
    [
        (PAIR, {"kind": "phase", "x": "h"}, "x: mine has no 'h' to show here; did you mean 'H'"),
        (PAIR, {"kind": "phase", "x": "H", "y": "H", "lag": 0}, "lag: would draw H against itself"),
        (PAIR, {"kind": "phase", "lag": 20}, "lag: needs 21 generations, and mine stores 20"),
        (PAIR, {"kind": "series", "show": ["H", "Q"]}, "show: mine has no 'Q'"),
        (PAIR, {"kind": "cobweb"}, "because it has 2 variables; use a 'phase' panel"),
        (COUNTED, {"kind": "cobweb"}, "because it has a random draw"),
        (two_patches(RICKER), {"kind": "cobweb"}, "because it has 2 patches"),
        (RING, {"kind": "snapshot"}, "needs a lattice.*give its dispersal a 'shape'"),
        (OBLONG, {"kind": "snapshot", "generation": 4}, "generation: 4 is in the transient.*lower its transient to 4"),
        (OBLONG, {"kind": "snapshot", "generation": 25}, "generation: 25 is past 24.*raise its generations to 21"),
        (OBLONG, {"kind": "snapshot", "variable": "H_0"}, "variable: mine has no 'H_0'"),
    ],
)
def test_a_panel_that_cannot_be_drawn_is_refused(model, panel, message):
    with pytest.raises(MetachaosError, match=message):
        figure_of(**panel).panels["a"].check_against(scenario(model, transient=5, generations=20))


@pytest.mark.parametrize("model", [PAIR, SIGNED, RING, OBLONG, COUNTED], ids=range(5))
def test_every_kind_of_panel_is_drawn_or_refused(model):
    rate = "growth.a" if model is SIGNED else "growth.r"
    sweep = {rate: [1.1, 1.4, 2.6], "initial": [0.1, 1]}  # some runs die out or diverge
    result = simulate(scenario(model, generations=20, replicates=2, sweep=sweep, store={"densities": 20}))
    keys = {"share": {"only": {"regime": "extinct"}}, "lines": {"x": rate, "y": "mean_total"}}
    refused = set()
    for kind in PANEL_KINDS:
        try:
            drawn(result, kind=kind, **keys.get(kind, {}))
        except MetachaosError:
            refused.add(kind)
    assert refused == {"cobweb", "fit", "invasibility"} | (set() if model is OBLONG else {"snapshot"})


@pytest.mark.parametrize(
    ("model", "settings", "kinds"),
    [
        (PAIR, {}, ["series", "phase"]),
        (PAIR, {"replicates": 3}, ["series", "phase"]),
        (PAIR, {"replicates": 3, "store": {"generations": 0}}, ["lines"]),
        (PAIR, {"sweep": {"growth.r": [1, 2]}}, ["bifurcation", "exponent"]),
        (PAIR, {"sweep": {"growth.r": [1, 2], "growth.q": [0.3, 0.4]}}, ["map"]),
        (SIGNED, {"initial": 5}, ["series", "phase"]),  # diverges
        (PAIR, {"initial": 0}, ["series", "phase"]),
        (RING, {}, ["series", "phase", "space_time", "space_time"]),
        (OBLONG, {}, ["series", "phase", "snapshot", "snapshot"]),
        ({"growth": {"next": {"x": "1 - 1.9 * x**2"}, "signed": True}}, {}, ["series", "cobweb"]),
        ({"growth": {"next": {"N": "N**2"}}}, {"initial": 2}, ["series", "cobweb"]),  # diverges
        (COUNTED, {"initial": 9, "replicates": 3, "sweep": {"growth.r": [2, 20]}}, ["bifurcation", "share"]),
        (COUNTED, {"initial": 9, "store": {"generations": 0}, "sweep": {"growth.r": [2, 20]}}, ["lines"]),
    ],
)
def test_the_default_figure_suits_the_model(model, settings, kinds, tmp_path):
    mine = scenario(model, generations=30, **settings)
    assert [panel.kind for panel in default_figure("mine", mine).panels.values()] == kinds
    plot(simulate(mine)).savefig(tmp_path / "figure.png", dpi=30)


def test_negative_values_stay_in_view():
    result = simulate(scenario(SIGNED, 0.1, generations=100, sweep={"growth.a": [1.3, 1.4]}))
    for kind in ("series", "bifurcation", "phase"):
        assert drawn(result, kind=kind).get_ylim()[0] < 0


def test_a_bifurcation_diagram_shows_the_first_variable_unless_there_is_a_formula_for_the_total():
    for growth, label in ((DELAYED, "N"), (DELAYED | {"total": "2 * N"}, "Total, 2 * N")):
        result = simulate(scenario({"growth": growth}, generations=10, sweep={"growth.r": [1.5, 2]}))
        assert drawn(result, kind="bifurcation").get_ylabel() == label


def test_the_report_lists_the_equations_the_rates_and_the_start():
    mine = scenario(host_and_parasitoid(3), {"H": {"at": {4: 1}}, "P": 0.5})
    listed = str(scenario_groups(mine.data()))
    for part in ("2 * H * escape", "exp(-P)", "0.89", "H at {4: 1}"):
        assert part in listed
    assert "signed" not in listed


def test_runs_that_diverge_neither_break_a_figure_nor_flatten_it(tmp_path):
    lozi = {"growth": {"next": {"x": "1 - a * abs(x) + y", "y": "0.5 * x"}, "signed": True, "a": 1.85}}
    one = scenario(lozi, {"x": -0.1, "y": 0.1}, 1100)
    plot(simulate(one)).savefig(tmp_path / "one.png")
    swept = scenario(SIGNED, 0.1, 300, transient=200).replace(sweep={"growth.a": {"from": 1, "to": 1.5, "points": 501}})
    result = simulate(swept)
    assert (result.summary["regime"] == "diverged").any()
    assert max(map(abs, drawn(result, kind="bifurcation").get_ylim())) < 3
