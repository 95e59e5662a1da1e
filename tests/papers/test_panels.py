"""Each of the 40 panels shows what its caption describes, judged from the tables that it is drawn from."""

from functools import cache

import numpy as np
import pytest

from metachaos import load, simulate
from metachaos.analysis import laminar_phases
from metachaos.figures.rules import meeting, pick
from metachaos.project.project import published

result = cache(lambda name: simulate(load(name)))


def panel(paper, name):
    return published().figures[f"{paper}/{name[:4]}{name[5:]}"].panels[name[4]]


def drawn(paper, name):
    """The summary row and the drawn generations of the run in a panel such as `fig1a`."""
    shown = panel(paper, name)
    picked = pick(result(shown.scenario).summary, shown.pick)
    assert picked.alike > 0
    orbit = result(shown.scenario).orbit(picked.run).loc[slice(*shown.generations or [None])]
    return result(shown.scenario).summary.iloc[picked.run], orbit


def diagram(paper, name):
    """The drawn runs of a bifurcation panel, indexed by the parameter."""
    shown = panel(paper, name)
    runs = result(shown.scenario).summary
    return runs[meeting(runs, shown.only)].set_index(load(shown.scenario).swept[0])


def outbursts(orbit):
    return laminar_phases(abs(orbit["total"] - 2000).rolling(5, 1).max() < 200, 5)["stop"]


def test_there_are_13_figures_with_40_panels():
    figures = [figure for figure in published().figures.values() if figure.role == "published"]
    assert (len(figures), sum(len(figure.panels) for figure in figures)) == (13, 40)


def test_1993_fig1_the_mutant_dominates_the_total_settles_and_the_resident_survives():
    assert [panel("doebeli1993", f"fig1{letter}").show for letter in "abc"] == [["mutant"], ["total"], ["resident"]]
    run, orbit = drawn("doebeli1993", "fig1a")
    runs = result("doebeli1993_fig1").summary
    assert (runs["regime"] == "equilibrium").all()
    for column in ("capture_time", "mutant_share"):
        assert runs[column].quantile(0.25) <= run[column] <= runs[column].quantile(0.75)
    assert orbit["mutant"][100] < 0.05 * orbit["total"][100]  # a few mutants, as the paper has it
    assert (orbit["mutant"][:100] == 0).all()
    assert orbit["total"][:100].std() > 0.4
    assert orbit["total"][-100:].to_numpy() == pytest.approx(0.62, abs=1e-6)
    assert 0 < orbit["resident"].iloc[-1] < 0.2 * orbit["mutant"].iloc[-1]


def test_1993_fig2_the_mutant_falls_and_the_resident_rises_between_like_outbursts():
    assert [panel("doebeli1993", f"fig2{letter}").show for letter in "abc"] == [None, ["mutant"], ["resident"]]
    _, orbit = drawn("doebeli1993", "fig2a")
    phases = laminar_phases(abs(orbit["total"] / 0.617 - 1) < 0.02, 50)
    assert len(phases) >= 3
    for start, stop, _ in phases.itertuples(index=False):
        assert orbit["mutant"][stop - 1] < orbit["mutant"][start]
        assert orbit["resident"][stop - 1] > orbit["resident"][start]
    assert all(orbit["total"][stop : stop + 300].max() > 1.4 for stop in phases["stop"])


def test_1994_fig1a_both_types_remain_at_the_residents_equilibrium():
    _, orbit = drawn("doebeli1994", "fig1a")
    assert orbit.iloc[-1][["total", "mutant"]].tolist() == pytest.approx([2000, 46.57], abs=0.01)


def test_1994_fig1b_the_mutant_builds_up_under_a_flat_total_and_crashes():
    run, orbit = drawn("doebeli1994", "fig1b")
    assert run["regime"] == "intermittent"
    assert 5 <= len(outbursts(orbit)) <= 8
    for t in outbursts(orbit):
        assert orbit["mutant"][t - 30] > 2 * orbit["mutant"][t - 200] > 4 * orbit["mutant"][t + 50]
        assert orbit["total"][t - 200 : t - 100].to_numpy() == pytest.approx(2000, rel=1e-3)


def test_1994_fig1_c_and_d_outbursts_come_more_often_and_then_merge():
    (b, _), (c, orbit), (d, _) = (drawn("doebeli1994", f"fig1{letter}") for letter in "bcd")
    assert (c["regime"], d["regime"]) == ("intermittent", "chaos")
    assert 6 <= len(outbursts(orbit)) <= 11
    assert b["laminar_share"] > c["laminar_share"] > 0.5 > d["laminar_share"]


def test_1994_fig2a_approaches_a_two_cycle():
    run, orbit = drawn("doebeli1994", "fig2a")
    assert run["period"] == 2
    assert sorted(orbit["total"][-2:]) == pytest.approx([1604.96, 2475.55], rel=1e-3)


def test_1994_fig2_b_and_c_a_more_complex_mutant_breaks_out_less_often_and_less_evenly():
    (b, even), (c, uneven) = (drawn("doebeli1994", f"fig2{letter}") for letter in "bc")
    assert b["regime"] == c["regime"] == "intermittent"
    even, uneven = outbursts(even).diff(), outbursts(uneven).diff()
    assert uneven.mean() > 2 * even.mean()
    assert even.std() / even.mean() < 0.3 < 0.5 < uneven.std() / uneven.mean()


def test_1995_fig1_is_nearly_captured_and_then_captured():
    run, orbit = drawn("doebeli1995", "fig1a")
    near = abs(orbit["total"] - 0.58) < 0.04
    assert len(laminar_phases(near, 3)) >= 2
    assert orbit["total"][: int(run["capture_time"])].max() > 1.3
    assert near[int(run["capture_time"]) :].all()


def test_1995_fig2a_has_one_window_with_a_constant_total():
    runs = diagram("doebeli1995", "fig2a")
    assert (runs["period"][0.12:0.15] == 2).all()
    assert (runs["sd_total"][0.12:0.15] < 1e-6).all()
    assert (runs["regime"][0.2:] == "chaos").all()
    assert (runs["regime"][:0.04] == "chaos").mean() > 0.9


@pytest.mark.parametrize(
    ("name", "symmetric_period", "window", "period", "stable"),
    [
        ("fig2b", None, (0.1, 0.2), 4, (0.74, 0.91)),
        ("fig2c", 2, (0.11, 0.18), 2, (0.752, 0.979)),
        ("fig2d", None, (0.09, 0.14), 2, (0.76, 0.96)),
        ("fig2e", None, (0, 0.012), 2, (0.806, 0.931)),
    ],
)
def test_1995_fig2_asymmetric_windows_and_the_equilibrium(name, symmetric_period, window, period, stable):
    runs = diagram("doebeli1995", name)
    symmetric = runs.loc[load(f"doebeli1995_{name}")["dispersal.d1"]]
    assert symmetric["period"] == symmetric_period if symmetric_period else symmetric["regime"] == "chaos"
    assert (runs["period"][slice(*window)] == period).mean() > 0.9
    assert (runs["regime"][slice(*stable)] == "equilibrium").all()
    assert (runs["regime"][: stable[0] - 0.005] != "equilibrium").all()


def test_1995_fig3a_is_a_sink_and_a_source_above_the_local_equilibria():
    _, orbit = drawn("doebeli1995", "fig3a")
    assert orbit.iloc[-1][["resident_0", "resident_1"]].tolist() == pytest.approx([33.246, 8.473], abs=1e-3)
    assert orbit["total"].iloc[-1] > 1.4 * 2 * 6 ** (1 / 4.9) / 0.1


def test_1995_fig3b_is_a_two_cycle_that_breaks_up():
    run, orbit = drawn("doebeli1995", "fig3b")
    regular = (orbit["total"].diff(2).abs() < 1) & (orbit["total"].diff().abs() > 15)
    assert run["lyapunov"] > 2 * run["lyapunov_se"]
    assert regular.mean() > 0.6
    assert len(laminar_phases(regular, 30)) >= 2


def test_1995_fig4_staggering_widens_the_simple_ranges():
    simple = {
        name: diagram("doebeli1995", name)["period"] <= 8 for name in ("fig2a", "fig4a", "fig4b", "fig4c", "fig4d")
    }
    assert simple["fig4a"].mean() > 2 * simple["fig2a"].mean()
    assert simple["fig4b"][0.29:0.32].mean() > 0.8
    assert simple["fig4b"][0.62:0.86].all()
    assert simple["fig4c"].mean() > 0.5
    assert simple["fig4d"][0.05:0.59].mean() > 0.95
    assert not simple["fig4d"][:0.02].any()
    assert (diagram("doebeli1995", "fig4d")["regime"][0.615:0.63] == "chaos").mean() > 0.5
    assert all(simple[name].index.max() < 0.88 for name in ("fig4b", "fig4c", "fig4d"))


def test_1995_fig5_the_mutant_replaces_the_resident_and_settles():
    run, orbit = drawn("doebeli1995", "fig5a")
    assert orbit["mutant"][199] == 0 < orbit["mutant"][200]
    assert orbit["resident"][50:200].std() > 2
    assert orbit["mutant"][int(run["capture_time"]) - 200 : int(run["capture_time"]) - 20].std() > 1
    assert orbit["total"][-800:].to_numpy() == pytest.approx(19.145, abs=1e-3)
    assert run["mutant_share"] > 0.99


def test_1995_fig5_as_printed_invades_but_never_settles():
    runs = result("doebeli1995_fig5_as_printed").summary
    assert runs["period"].isna().all()
    assert runs["lyapunov"].min() > 0.2
    assert runs["invasion_fitness"].mean() > 0


def test_1997_fig1a_stays_chaotic():
    run, orbit = drawn("doebeli_ruxton1997", "fig1a")
    assert run["lyapunov"] == pytest.approx(0.27, abs=0.02)
    assert orbit["total"].groupby(orbit.index // 3000).std().min() > 40


@pytest.mark.parametrize(("name", "period", "size", "mean"), [("fig1b", 2, 17, 110.335), ("fig1c", 10, 32, 112.0)])
def test_1997_fig1_pulses_turn_chaos_into_a_cycle(name, period, size, mean):
    run, orbit = drawn("doebeli_ruxton1997", name)
    assert len(load(f"doebeli_ruxton1997_{name}")["control.patches"]) == size
    assert orbit["total"][:1000].std() > 40
    assert (run["period"], orbit["total"][-100:].mean()) == (period, pytest.approx(mean, abs=0.01))
    assert run["lyapunov"] < 0


def test_1997_fig2a_alternates_between_near_cycles_and_bursts():
    _, orbit = drawn("doebeli_ruxton1997", "fig2a")
    change = orbit["total"][1000:].diff(2).abs().to_numpy()
    phases = laminar_phases(change < 4, 100)
    assert sum(change[stop : stop + 100].max() > 60 for stop in phases["stop"]) >= 2


def test_1997_fig2_b_and_c_small_chaos_comes_from_the_right_end():
    run, orbit = drawn("doebeli_ruxton1997", "fig2b")
    assert set(load("doebeli_ruxton1997_fig2b")["control.patches"]) < set(
        load("doebeli_ruxton1997_fig1b")["control.patches"]
    )
    assert orbit["total"][-1000:].std() < orbit["total"][:1000].std() / 3
    same_run, orbit = drawn("doebeli_ruxton1997", "fig2c")
    change = orbit.filter(like="resident_").diff(2).abs().max().to_numpy()
    assert (same_run["run"], len(orbit)) == (run["run"], 8)
    assert change[:20].max() < 0.02 < 0.5 < change[61:].max()


def test_1997_fig3_waves_open_windows_and_the_margins_open_the_wider():
    none, margins, mixed = (diagram("doebeli_ruxton1997", f"fig3{letter}")["period"].notna() for letter in "abc")
    assert none.mean() < 0.06 < 0.1 < mixed.mean() < margins.mean()
    assert -5.5 < np.log(np.median(margins.index[margins])) < -4


@pytest.mark.parametrize("letters", ["ab", "cd"])
def test_1997_fig4_the_margins_work_sooner_and_more_widely(letters):
    margins, mixed = (diagram("doebeli_ruxton1997", f"fig4{letter}")["period"].notna() for letter in letters)
    assert margins.mean() > mixed.mean() > 0.15
    assert 0 > margins.index[margins].max() > mixed.index[mixed].max()


def test_1997_fig4a_has_several_attractors_at_one_strength():
    starts = load("doebeli_ruxton1997_fig4a").replace({"control.gamma": -0.4}, replicates=16)
    runs = simulate(starts).summary
    assert runs.loc[runs["regime"] == "cycle", "max_total"].round(1).nunique() > 2


# The supplements that show where we differ


def test_1993_the_control_works_up_to_our_bound_and_not_up_to_that_of_eq_5():
    lower, ours, upper = (mark.x for mark in published().figures["doebeli1993/bound"].panels["a"].marks)
    assert [lower, ours, upper] == pytest.approx([-111.0, -58.1, -39.4], abs=0.05)
    runs = result("doebeli1993_bound").summary
    stabilised = (runs["regime"] == "equilibrium").groupby(runs["mutant.control.c"]).mean()
    assert stabilised[lower:ours].min() > 0.9
    assert stabilised[ours:upper].max() == 0


def test_1994_the_mutant_of_fig2a_is_chaotic_alone():
    runs = result("doebeli1994_one_type").summary
    marked = published().figures["doebeli1994/one_type"].panels["b"].marks[0].x
    assert marked == load("doebeli1994_fig2a")["mutant.growth.b_tilde"]
    assert runs["lyapunov"][(runs["growth.b_tilde"] - marked).abs().idxmin()] > 0.1


def test_1993_invasion_fitness_without_control_is_the_mutants_growth_at_the_residents_equilibrium():
    runs = result("doebeli1993_selection").summary
    expected = runs["mutant.growth.r"] * (1 - 3.1 / 5 / runs["mutant.growth.K"])  # by eq 7 and 8
    assert runs["invasion_fitness"].tolist() == pytest.approx(expected.tolist(), abs=1e-3)


def test_1995_unequal_rates_give_a_larger_total_than_equal_ones():
    runs = result("doebeli1995_ess_density").summary
    equal = runs[np.isclose(runs["dispersal.d1"], runs["dispersal.d2"])]
    assert equal["mean_total"].tolist() == pytest.approx([60] * 3)
    assert runs.loc[runs["regime"] == "equilibrium", "mean_total"].max() > 66


@pytest.mark.parametrize("name", ["all_patches", "short_range_wave", "short_range_pulse"])
def test_1997_control_on_every_patch_works_at_some_strengths(name):
    runs = result(f"doebeli_ruxton1997_{name}").summary
    cycling = (runs["regime"] == "cycle").groupby(runs["control.gamma"]).mean()
    assert cycling[0] == 0
    assert (cycling > 0.75).sum() >= 3


def test_1997_few_pulses_bring_one_chaotic_patch_to_a_cycle():
    runs = result("doebeli_ruxton1997_one_patch").summary
    assert runs.loc[(runs["growth.b"] < 2.85) & (runs["control.gamma"].abs() < 1e-9), "period"].notna().all()
    assert runs.loc[runs["growth.b"] > 3.5, "period"].notna().mean() < 0.2
