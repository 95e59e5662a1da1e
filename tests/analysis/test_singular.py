import math
import warnings

import numpy as np
import pytest
from analysis.small_models import eq6, own_formula, two_patches
from pytest import approx

from metachaos import MetachaosError, Scenario, plot
from metachaos.analysis import evolve, invasibility, singular_strategies
from metachaos.analysis.studies import STUDIES

X, Y = "growth.x", "growth.y"


def contest(let, following, start, generations=200, **parameters):
    """A resident with the trait x, and a mutant with y whose variables begin with M."""
    invader = [name for name in following if name.startswith("M")]
    growth = {"let": let, "next": following, "x": 0.5, "y": 0.4, **parameters}
    data = {"model": {"growth": growth}, "initial": start | dict.fromkeys(invader, 0), "measure": {"invader": invader}}
    return Scenario.from_dict(data | {"transient": 300, "generations": generations})


def with_fitness(formula, resident="N * exp(1 - N)", **parameters):
    return contest({}, {"N": resident, "M": f"M * exp({formula})"}, {"N": 0.5}, **parameters)


def found(scenario, low=-1, high=1):
    return singular_strategies(scenario, X, low, high, mutant_trait=Y)


def fitness(scenario, resident, mutant):
    table = invasibility(scenario, X, [resident, mutant], mutant_trait=Y)
    return table.set_index([X, f"mutant.{X}"]).loc[(resident, mutant), "invasion_fitness"]


GAUSSIAN = contest(
    {"Kx": "100 * exp(-x*x / 2)", "Ky": "100 * exp(-y*y / 2)", "al": "exp(-(x - y)**2 / (2 * sa**2))"},
    {"N": "N * exp(r * (1 - (N + al*M) / Kx))", "M": "M * exp(r * (1 - (M + al*N) / Ky))"},
    {"N": 50},
    r=1,
    sa=0.6,
)
LEVENE = contest(  # Geritz et al. 1998
    {"a1": "exp(-(x + d)**2 / 2)", "a2": "exp(-(x - d)**2 / 2)", "S1": "a1*N + b1*M"}
    | {"b1": "exp(-(y + d)**2 / 2)", "b2": "exp(-(y - d)**2 / 2)", "S2": "a2*N + b2*M"},
    {"N": "N * (a1/S1 + a2/S2) / 2", "M": "M * (b1/S1 + b2/S2) / 2"},
    {"N": 1},
    d=1.5,
)
TRADE_OFF = contest(
    {"Kx": "100 * x * exp(-x / 3)", "Ky": "100 * y * exp(-y / 3)"},
    {"N": "N * exp(x * (1 - (N + M) / Kx))", "M": "M * exp(y * (1 - (N + M) / Ky))"},
    {"N": 50},
    generations=10_000,
)
PATCHES = contest(
    {"w1": "exp(3 * (1 - (N1 + M1) / 100))", "w2": "exp(3 * (1 - (N2 + M2) / 50))"},
    {"N1": "(1 - x)*w1*N1 + 0.9*x*w2*N2", "N2": "(1 - x)*w2*N2 + 0.9*x*w1*N1"}
    | {"M1": "(1 - y)*w1*M1 + 0.9*y*w2*M2", "M2": "(1 - y)*w2*M2 + 0.9*y*w1*M1"},
    {"N1": 60, "N2": 20},
    generations=20_000,
)
QUADRATIC = with_fitness("(y - x) * (g * (x - z) + c * (y - x) / 2)", g=-1, c=-1, z=0.1)
BISTABLE = with_fitness("(x - y) * N", resident="N + 0.2 * (x + N - N**3)", signed=True)


@pytest.mark.parametrize(
    ("scenario", "curvature", "kind"),
    [
        (GAUSSIAN, 1 / 0.36 - 1, "branching"),
        (LEVENE, 1.25, "branching"),
        (LEVENE.replace({"growth.d": 0.8}), -0.36, "continuously stable"),
    ],
)
def test_closed_forms_at_rest(scenario, curvature, kind):
    (row,) = found(scenario, -3, 2.9).itertuples()
    assert (row.value, row.gradient_slope, row.curvature) == approx((0, -1, curvature), abs=1e-5)
    assert (row.kind, row.invadable, row.regime) == (kind, kind == "branching", "equilibrium")


def test_the_fitness_of_variables():
    assert fitness(GAUSSIAN, 0.5, 0.4) == approx(0.0571885, abs=1e-7)
    assert fitness(LEVENE, 0.5, 0.4) == approx(0.0562081, abs=1e-7)
    assert fitness(TRADE_OFF.replace(generations=400_000), 2.8, 3) == approx(0.0069705, abs=2e-5)
    pairs = [(0.1, 0.2), (0.02, 0.3), (0.3, 0.02)]
    assert [fitness(PATCHES, *pair) for pair in pairs] == approx([0.408231, 0.594, 0.231], abs=0.01)


def test_a_closed_form_in_chaos():
    (row,) = found(TRADE_OFF, 1, 5).itertuples()
    assert (row.value, row.gradient_slope, row.curvature) == approx((3, -1 / 3, -1 / 3), abs=1e-3)
    assert (row.kind, row.invadable, row.regime) == ("continuously stable", False, "chaos")


def test_dispersal_branches_between_chaotic_patches():
    (row,) = found(PATCHES, 0, 0.5).itertuples()
    assert (row.value, row.curvature) == (approx(0.1315, abs=0.002), approx(3.52, abs=0.1))
    assert (row.kind, row.invadable, row.regime) == ("branching", True, "chaos")


@pytest.mark.parametrize(
    ("rate", "gradient"), [(0.06, 5.273), (0.1, 4.241), (0.12, 0.517), (0.15, -0.296), (0.2, -0.513), (0.3, -0.588)]
)
def test_the_gradient_of_dispersal_between_chaotic_patches(rate, gradient):
    long = PATCHES.replace(generations=400_000)
    above, below = fitness(long, rate, rate + 1e-5), fitness(long, rate, rate - 1e-5)
    assert (above - below) / 2e-5 == approx(gradient, abs=0.02)


def test_each_of_two_types_branches_again():
    trait = 0.6 * math.sqrt(math.log(2 / 0.36 - 1) / 2)
    types = {"N": "x", "M": "y", "P": "other"}
    crowd = " + ".join(f"{name} * exp(-({{0}} - {value})**2 / 0.72)" for name, value in types.items())
    following = {
        name: f"{name} * exp(1 - ({crowd.format(value)}) / (100 * exp(-{value}**2 / 2)))"
        for name, value in types.items()
    }
    (row,) = found(contest({}, following, {"N": 50, "P": 50}, other=trait), -1, -0.3).itertuples()
    assert (row.value, row.kind) == (approx(-trait, abs=1e-4), "branching")


def test_each_kind_along_a_sweep():
    table = found(QUADRATIC.replace(cases={"growth.g": [-1, -1, 1, 1, -1], "growth.c": [-1, 1, 1, -1, 0]}))
    assert list(table["kind"]) == ["continuously stable", "branching", "repeller", "garden of eden", "neutral"]
    assert list(table["invadable"]) == [False, True, True, False, False]
    assert table["gradient_slope"].to_numpy() == approx(table["growth.g"].to_numpy())


def test_strategies_at_and_near_the_ends():
    table = found(QUADRATIC.replace(sweep={"growth.z": [-1.001, -1, -0.99, 0.9999, 1]}))
    assert table["value"].to_numpy() == approx([-1, -0.99, 0.9999, 1], abs=1e-8)
    assert set(table["kind"]) == {"continuously stable"}


def test_two_strategies_within_one_cell_and_a_distant_invader():
    table = found(with_fitness("(y - x) * (x - 0.32) * (x - 0.33) * (x + 0.5) - (y - x)**2 + 0.5 * (y - x)**4"))
    assert table["value"].to_numpy() == approx([-0.5, 0.32, 0.33], abs=1e-6)
    assert list(table["kind"]) == ["garden of eden", "continuously stable", "garden of eden"]
    assert list(table["invadable"]) == [True, False, False]  # mutants invade from further than √2


def test_a_flat_top_is_unresolved_and_a_kink_is_a_jump():
    assert list(found(with_fitness("(x - y) * x - (y - x)**4"))["kind"]) == ["unresolved"]
    (row,) = found(with_fitness("abs(x - 0.2) - abs(y - 0.2)")).itertuples()
    assert (row.value, row.kind, row.invadable) == (approx(0.2), "jump", False)


def test_a_change_of_attractor_is_a_jump():
    with pytest.warns(UserWarning, match="starts reach several attractors"):
        (row,) = found(BISTABLE.replace(sweep={"initial.N": [1, -1]})).itertuples()
    assert (row.kind, row.gradient_slope) == ("jump", -math.inf)
    assert row.value == approx(-2 / 27**0.5, abs=2e-3)  # the fold


def test_starts_on_one_attractor_give_no_warning():
    with warnings.catch_warnings(action="error"):
        assert len(found(QUADRATIC.replace({"initial.N": {"uniform": [0.1, 2]}}, replicates=4))) == 1


@pytest.mark.parametrize(("growth", "line"), [(eq6(2, 2, [0.1, 0.05]), 0.25), (eq6(8, 26 / 7), 0.5)])
def test_the_line_of_eq_28_is_neutral(growth, line):
    (row,) = singular_strategies(two_patches(growth, 0.5, 0.6), "dispersal.d2", 0, 1).itertuples()
    assert (row.value, row.kind, row.invadable) == (approx(line, abs=1e-4), "neutral", False)


def test_a_stretch_without_a_gradient_is_neutral():
    (row,) = found(with_fitness("(x - y) * (max(x, 0.5) + min(x, 0) - 0.5) + (y - x)**2")).itertuples()
    assert (row.value, row.value_se, row.kind, row.invadable) == (0.25, 0.25, "neutral", True)


def test_ricker_s_r_is_neutral_also_in_chaos():
    table = singular_strategies(own_formula("exp(r * (1 - N))", r=2), "growth.r", 1.5, 3.5)
    assert table[["value", "value_se", "kind"]].to_numpy().tolist() == [[2.5, 1, "neutral"]]


def test_mutants_share_the_noise_and_the_start():
    """The optimum is the mean of 4000 draws, and the curvature is exact only if all mutants meet the same ones."""
    noisy = own_formula("exp(1 - (x - 0.1 - 0.3 * normal())**2 - N)", x=0)
    noisy = noisy.replace(generations=4000, initial={"uniform": [0.1, 1]})
    (row,) = singular_strategies(noisy, X, -0.5, 0.7).itertuples()
    assert row.value_se == approx(0.3 / 4000**0.5, rel=0.5)
    assert row.value == approx(0.1, abs=3 * row.value_se)
    assert (row.curvature, row.kind) == (approx(-2, abs=1e-4), "continuously stable")


def test_residents_that_die_out_are_left_out():
    with pytest.warns(UserWarning, match=r"from -2 to -1\.0\d*, 1\.0\d* to 2 is left out"):
        table = singular_strategies(own_formula("exp(1 - x*x - N)", x=0), X, -2, 2)
    assert table["value"].to_numpy() == approx([0], abs=1e-8)


@pytest.mark.parametrize(
    ("call", "fix"),
    [
        (lambda: found(GAUSSIAN, 1, 1), "a lower and then a higher"),
        (lambda: found(GAUSSIAN.replace(generations=5)), "at least 16"),
        (lambda: found(with_fitness("1 + y - x")), "is not neutral"),
        (lambda: found(own_formula("exp(x - N)", x=1)), "has one density"),
        (lambda: singular_strategies(GAUSSIAN, X, 0, 1), "as mutant_trait"),
        (lambda: singular_strategies(GAUSSIAN, X, 0, 1, mutant_trait=X), "of its own"),
        (lambda: singular_strategies(GAUSSIAN, X, 0, 1, mutant_trait="growth.yy"), "not a parameter"),
        (lambda: singular_strategies(two_patches(eq6(2, 2), 0.5, 0.5), "dispersal.d2", 0, 2), "dispersal.d2"),
        (lambda: evolve(GAUSSIAN, [X], steps=1, step_sd=1, mutant_trait=Y, bounds={X: (1, 2)}), "from 1 to 2"),
        (lambda: evolve(GAUSSIAN, [X], steps=1, step_sd=1, mutant_trait=Y, bounds={Y: (0, 2)}), "not among"),
    ],
)
def test_mistakes(call, fix):
    with pytest.raises(MetachaosError, match=fix):
        call()


def test_a_walk_says_when_it_branches_and_keeps_its_bounds():
    def walk(scenario, low):
        return evolve(scenario.replace({X: 1.2}), [X], steps=40, step_sd=0.08, bounds={X: (low, 3)}, mutant_trait=Y)

    with pytest.warns(UserWarning, match="two types could coexist"):
        table = walk(LEVENE, -3)
    assert table.loc[table["branching"], X].abs().max() < 0.3
    with warnings.catch_warnings(action="error"):
        assert walk(LEVENE.replace({"growth.d": 0.8}), -3)[X].iloc[-1] == approx(0, abs=0.05)
        assert walk(LEVENE, 1)[X].iloc[-1] == 1


def test_a_rate_by_variable_evolves():
    """Between unlike patches at rest, any dispersal is selected against (Hastings 1983)."""
    growth = {"next": {"N": "N * exp(1 - (N + M) / K)", "M": "M * exp(1 - (N + M) / K)"}, "K": [1, 0.5]}
    model = {"patches": 2, "growth": growth, "dispersal": {"kind": "neighbours", "d": {"N": 0.5, "M": 0.5}}}
    data = {"model": model, "initial": 0.5, "transient": 200, "generations": 50, "measure": {"invader": "M"}}
    walk = evolve(Scenario.from_dict(data), "dispersal.d.N", steps=5, step_sd=0.05, mutant_trait="dispersal.d.M")
    assert walk["dispersal.d.N"].is_monotonic_decreasing
    assert walk["dispersal.d.N"].iloc[-1] < 0.45


def test_the_studies_give_these_tables():
    keys = {"scenario": "any", "trait": X, "mutant_trait": Y, "low": -1, "high": 1}
    assert STUDIES.read(keys | {"kind": "singular_strategies"}).table(QUADRATIC)["value"][0] == approx(0.1)
    table = STUDIES.read(keys | {"kind": "invasibility", "points": 2}).table(QUADRATIC)
    assert table["invasion_fitness"].to_numpy() == approx([0, 0.2, -0.2, 0])


@pytest.mark.parametrize(
    ("scenario", "mark", "at"),
    [
        (QUADRATIC, "Singular, attracting", 0.1),
        (QUADRATIC.replace({"growth.g": 1}), "Singular, repelling", 0.1),
        (BISTABLE, "Jump of the gradient", -0.375),
    ],
)
def test_the_plot_marks_where_selection_turns(scenario, mark, at):
    (axes,) = plot(invasibility(scenario, X, np.linspace(-1, 1, 41), mutant_trait=Y)).axes
    _, marks = axes.lines
    assert (marks.get_label(), list(marks.get_xdata()), axes.get_box_aspect()) == (mark, [approx(at)], 1)


def test_the_plot_shades_signs_doubt_and_mutual_invasion():
    table = invasibility(GAUSSIAN, X, [-0.5, 0.4, 0.5], mutant_trait=Y)
    declines, open_, invades, both = range(4)
    shades = plot(table, mutual=True).axes[0].collections[0].get_array().tolist()
    assert shades == [[open_, both, both], [both, open_, invades], [both, declines, open_]]
    assert (plot(table.assign(invasion_fitness_se=1.0)).axes[0].collections[0].get_array() == open_).all()
