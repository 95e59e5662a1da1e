"""The main findings of docs/open-questions.md, on smaller versions of the scenarios in config/extensions.yaml."""

import numpy as np
import pytest

from metachaos import load, simulate, summarise
from metachaos.analysis import invasibility, singular_strategies
from metachaos.figures.figure import Figure
from metachaos.figures.page import draw
from metachaos.figures.rules import meeting
from metachaos.project.project import published, template_folder
from metachaos.workflow.folders import of_config
from metachaos.workflow.plan import Plan

pytestmark = pytest.mark.slow

FIGURES = published().figures


def panel_of(figure, scenario):
    return next(panel for panel in FIGURES[f"extensions/{figure}"].panels.values() if panel.scenario == scenario)


def test_the_extensions_stay_out_of_the_default_target():
    plan = Plan(published(), of_config(template_folder() / "config"))
    assert "figures/extensions/noise.png" in plan.figure_files("extension")
    assert [path for path in plan.everything() if "extensions" in path] == []


# 1. Pulse and wave control in other habitats


def regimes(habitat, D, gamma, **settings):
    scenario = load(f"extensions_{habitat}").replace({"dispersal.D": D, "control.gamma": gamma}, replicates=16)
    return summarise(scenario.replace(**settings))["regime"]


@pytest.mark.parametrize(
    ("habitat", "D", "gamma"),
    [
        ("pulse_ring", 0.00278, -0.2),
        ("pulse_square", 0.05, -0.2),
        ("pulse_torus", 0.0794, -0.4),
        ("wave_ring", 0.00857, -0.2),
        ("wave_square", 0.159, -0.4),
    ],
)
def test_control_brings_cycles_where_the_twins_are_chaotic_even_after_a_long_wait(habitat, D, gamma):
    assert (regimes(habitat, D, gamma) == "cycle").mean() > 0.6
    assert (regimes(habitat, D, 0, transient=20000, replicates=8) == "chaos").mean() > 0.6


def test_closing_the_chain_of_fig_1_into_a_ring_ends_its_chaos():
    assert (regimes("pulse_chain", 0.0111, 0) == "chaos").mean() > 0.8
    assert (regimes("pulse_ring", 0.0111, 0) == "cycle").mean() > 0.8


@pytest.mark.parametrize(("habitat", "D", "gamma"), [("wave_ring", 0.0685, -0.2), ("wave_torus", 0.1, -0.4)])
def test_a_wave_can_make_a_calm_habitat_chaotic(habitat, D, gamma):
    assert (regimes(habitat, D, 0) == "chaos").mean() < 0.25
    assert (regimes(habitat, D, gamma) == "chaos").mean() > 0.75


def test_the_wave_hardly_ever_controls_a_chaotic_torus():
    runs = summarise(load("extensions_wave_torus").replace(replicates=2))
    calm = runs.loc[(runs["control.gamma"] == 0) & (runs["regime"] != "chaos"), "dispersal.D"]
    controlled = runs[(runs["control.gamma"] != 0) & ~runs["dispersal.D"].isin(calm)]
    assert len(controlled) >= 32
    assert (controlled["regime"] == "cycle").mean() < 0.15


def test_the_wave_acts_on_a_frame_of_the_square():
    frame = np.ones((15, 15), bool)
    frame[3:-3, 3:-3] = False
    assert load("extensions_wave_square").model.control.patches == np.flatnonzero(frame).tolist()


# 2. Asymmetric dispersal among more than two patches


def row(size):
    """The runs of a row, with whether they are periodic and how one-sided their dispersal is."""
    name = f"extensions_row_{size}"
    runs = summarise(load(name).replace(replicates=2))
    bias = (runs["dispersal.left"] - runs["dispersal.right"]).round(2)
    kind = np.select([runs["dispersal.left"] == 0, bias == 0, bias < 0.5], ["none", "symmetric", "weak"], "strong")
    return runs.assign(periodic=meeting(runs, panel_of("asymmetry", name).only), kind=kind)


@pytest.mark.parametrize("size", [2, 3, 4, 15, 16])
def test_strong_asymmetry_stabilises_a_row_but_only_an_even_row_comes_to_rest(size):
    runs = row(size)
    periodic = runs.groupby("kind")["periodic"].mean()
    assert periodic["none"] == 0
    assert periodic["strong"] > max(0.65, periodic["symmetric"])
    at_rest = (runs["periodic"] & (runs["regime"] == "equilibrium"))[runs["kind"] == "strong"].mean()
    assert at_rest == 0 if size % 2 else at_rest > 0.3
    if size > 4:
        assert periodic["weak"] < 0.15 < periodic["symmetric"]


def test_strong_asymmetry_does_not_stabilise_a_ring():
    periodic = row("16_ring").groupby("kind")["periodic"].mean()
    assert periodic["strong"] < 0.25 < periodic["symmetric"]


def test_an_even_row_rests_as_pairs_of_sink_and_source_in_plain_numpy_too():
    left, right, N = 0.8, 0.1, np.linspace(1, 30, 16)
    for _ in range(3000):
        young = 8 * N / (1 + (0.1 * N) ** (26 / 7))
        N = (1 - left - right) * young + left * np.r_[young[1:], 0] + right * np.r_[0, young[:-1]]
        N[[0, -1]] += left * young[0], right * young[-1]
    assert N[::2].min() > 3 * N[1::2].max()
    runs = summarise(load("extensions_row_16").replace({"dispersal.left": left, "dispersal.right": right}))
    assert (runs["regime"] == "equilibrium").all()
    assert runs["mean_total"].to_numpy() == pytest.approx(N.sum())


# 3. Environmental noise


def noisy(control, sigmas):
    """The controlled runs and the twins, with whether the figure's criterion counts them as held."""
    name = f"extensions_noise_{control}"
    scenario = load(name)
    (switch,) = set(scenario.swept) - {"noise.sigma"}
    runs = summarise(
        scenario.replace(sweep={switch: scenario.sweep[switch].values, "noise.sigma": sigmas}, replicates=8)
    )
    runs["held"] = meeting(runs, panel_of("noise", name).only)
    return runs[runs[switch] != 0], runs[runs[switch] == 0]


@pytest.mark.parametrize(
    ("control", "survived", "fatal"),
    [
        ("dispersal_rate", 3e-5, 1e-4),
        ("emigration", 5e-5, 2e-3),
        ("fecundity", 0.005, 0.02),
        ("pulse", 0.1, 0.32),
        ("pulse_shared", 0.03, 0.15),
        ("wave", 0.1, 0.4),
        ("wave_shared", 0.03, 0.1),
    ],
)
def test_the_noise_that_each_control_survives(control, survived, fatal):
    controlled, twins = noisy(control, [survived, fatal])
    for criterion in (controlled["held"], controlled["lyapunov"] < 0):
        held = criterion.groupby(controlled["noise.sigma"]).mean()
        assert held[survived] > 0.6
        assert held[fatal] < 0.2
    assert not twins["held"].any()
    limit = panel_of("noise", f"extensions_noise_{control}").only["sd_total"].max
    assert limit == pytest.approx(twins.loc[twins["noise.sigma"] == survived, "sd_total"].median() / 2, rel=0.1)


def test_strong_noise_kills_under_emigration_control_and_that_does_not_count_as_held():
    controlled, twins = noisy("emigration", [0.3])
    assert (controlled["regime"] == "extinct").all()
    assert (controlled["sd_total"] == 0).all()
    assert not controlled["held"].any()
    assert (twins["regime"] != "extinct").all()


def test_a_negative_exponent_can_hide_outbursts():
    controlled, twins = noisy("fecundity", [0.01])
    assert controlled["lyapunov"].median() < 0
    assert controlled["max_total"].median() > 0.9 * twins["max_total"].median()


# The panels that show these ensembles


def drawn(panel, scenario):
    result = simulate(scenario)
    page = draw(Figure.read({"panels": {"a": panel}}), {panel.scenario: result})
    return page.axes[0], result.summary


def test_a_map_with_a_rule_shows_the_share_of_replicates_that_meet_it():
    panel = panel_of("asymmetry", "extensions_row_3")
    axes, runs = drawn(panel, load(panel.scenario).replace(replicates=3))
    shares = meeting(runs, panel.only).groupby([runs[panel.y], runs[panel.x]]).mean().unstack().to_numpy()
    assert ((shares > 0) & (shares < 1)).any()
    np.testing.assert_allclose(axes.collections[0].get_array().filled(np.nan), shares)


def test_lines_show_the_median_of_replicates():
    panel = panel_of("fluctuations", "extensions_noise_fecundity")
    axes, runs = drawn(panel, load(panel.scenario).replace(replicates=5, transient=100))
    medians = runs.groupby([panel.by, panel.x])[panel.y].median().unstack().to_numpy()
    np.testing.assert_allclose([line.get_ydata() for line in axes.lines], medians)


def first_strategies(changes):
    patches = load("extensions_dispersal").replace({"growth.cost": 0.1, "measure.invader": ["M1", "M2"]} | changes)
    return singular_strategies(patches, "growth.d", 0, 1, mutant_trait="growth.d_mutant").head(1)


def test_dispersal_evolves_between_cycling_patches_only_out_of_step():
    assert first_strategies({"growth.b": 3}).empty
    (jump,) = first_strategies({"growth.b": 3, "initial.N2": 60}).itertuples()
    assert (jump.kind, jump.period) == ("jump", 2)


def test_dispersal_branches_in_weaker_chaos_and_two_types_coexist():
    (point,) = first_strategies({"growth.b": 3.75}).itertuples()
    without = summarise(load("extensions_dispersal").replace({"growth.b": 3.75}))
    assert (point.kind, point.regime) == ("branching", "chaos")
    assert point.lyapunov < without["lyapunov"].min() - 0.05

    pair = load("extensions_dispersal_pair")
    rates = [pair.cases[name][0] for name in ("growth.d", "growth.d_mutant")]
    assert rates == pytest.approx([0.5 * point.value, 1.5 * point.value], abs=0.002)
    rare = pair.replace({"measure.invader": ["M1", "M2"], "cases": None, "transient": 2000})
    assert (invasibility(rare, "growth.d", rates, mutant_trait="growth.d_mutant")["invasion_fitness"][1:3] > 0.05).all()
    runs = summarise(pair)
    assert ((runs["mean_M1"] + runs["mean_M2"]) / runs["mean_total"]).between(0.4, 0.6).all()
