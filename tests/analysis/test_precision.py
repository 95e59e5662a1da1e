from itertools import islice

import mpmath
import numpy as np
import pytest

from metachaos import MetachaosError, Scenario, load, simulate
from metachaos.analysis import laminar_by_precision, laminar_table, precise_totals
from metachaos.analysis.systems import system_of


def first(scenario, digits, count, run=0):
    return np.array(list(islice(precise_totals(scenario, digits, run), count)))


def exact_values(part):
    """The float64 parameters, which a transcription needs to the last bit to follow a chaotic orbit."""
    return {name: mpmath.mpf(value.item()) for name, value in part.values.items()}


def test_hassell_orbit_matches_a_transcription_of_eq_5():
    scenario, expected = load("doebeli1994_fig1c"), []
    with mpmath.workdps(100):
        r, m = (exact_values(growth) for growth in system_of(scenario).stages.growth)
        resident, mutant = mpmath.mpf(2000), mpmath.mpf(10)
        for _ in range(2500):
            N = resident + mutant
            expected.append(float(N))
            resident *= r["lambda"] * (1 + r["a"] * N) ** -r["b"]
            mutant *= m["lambda"] * (1 + m["a"] * N) ** -m["b"]
    np.testing.assert_allclose(first(scenario, 80, 2500), expected, rtol=1e-14)
    assert not np.allclose(first(scenario, 20, 2500), expected, rtol=0.1)


def test_controlled_ricker_orbit_matches_a_transcription_of_fig_2():
    scenario, expected = load("doebeli1993_fig2").replace(initial=0.3, replicates=1), []
    with mpmath.workdps(200):
        stages = system_of(scenario).stages
        fecundity, control = exact_values(stages.growth[1])["lambda"], exact_values(stages.control[1])
        c, target = -control["gain"] * fecundity, control["target"]
        resident, mutant = mpmath.mpf(0.3), mpmath.mpf(0)
        for t in range(700):
            mutant = mpmath.mpf(0.01) if t == 100 else mutant
            N = resident + mutant
            expected.append(float(N))
            adjusted = min(fecundity - c * (N - target), (1 + mpmath.mpf(0.1)) * fecundity) if target < N else fecundity
            resident *= fecundity * mpmath.exp(-5 * N)
            mutant *= adjusted * mpmath.exp(-mpmath.mpf(5.025) * N)
    np.testing.assert_allclose(first(scenario, 180, 700), expected, rtol=1e-14)
    assert not np.allclose(first(scenario, 20, 700), expected, rtol=0.1)


def test_derived_parameters_meet_the_ratio_far_more_closely_than_any_gap():
    with mpmath.workdps(50):
        laws = [exact_values(growth) for growth in system_of(load("doebeli1994_fig1b")).stages.growth]
        resident, mutant = ((law["lambda"] ** (1 / law["b"]) - 1) / law["a"] for law in laws)
        assert abs(mutant / resident - mpmath.mpf("1.002")) < 1e-13


def test_each_run_starts_like_its_float64_run():
    scenario = load("doebeli1993_fig2").replace({"mutant.arrives": 3}, replicates=2, sweep={"growth.r": [2.9, 3.1]})
    np.testing.assert_allclose(first(scenario, 30, 15, run=3), simulate(scenario).orbit(3)["total"][:15], rtol=1e-10)


def test_a_diverging_run_ends():
    scenario = Scenario.from_dict({"model": {"growth": {"law": "logistic", "r": 5}}, "initial": 0.5, "generations": 99})
    assert first(scenario, 30, 99).tolist() == [0.5, 1.25]
    assert laminar_by_precision(scenario, [30])["phases"].tolist() == [0, 0]


def test_phases_lengthen_with_the_digits_until_these_are_enough():
    table = laminar_by_precision(load("doebeli1994_fig1b").replace(generations=9000), [22, 80, 100], phases=3)
    rounded, more, enough, most = table["mean_interval"]
    assert 1.3 * rounded < enough == most
    assert rounded < more < enough
    assert table["phases"].tolist() == [3] * 4


def test_float64_rows_describe_the_ordinary_runs():
    scenario = load("doebeli1994_fig1c").replace(transient=200, sweep={"mutant.growth.ratio": [1.02, 1.03]})
    table = laminar_by_precision(scenario, iter([20]), phases=3)
    assert table["arithmetic"].tolist() == ["float64", "20 digits"] * 2
    np.testing.assert_allclose(table["gap"], [0.02, 0.02, 0.03, 0.03])
    phases = laminar_table(simulate(scenario)).query("run == 1")
    counted = phases[1:4]
    expected = {
        "mean_length": counted["length"].mean(),
        "sd_length": counted["length"].std(),
        "mean_interval": counted["interval"].mean(),
        "peak": phases["peak"][:3].median(),
        "last_share": (counted["mutant_last"] / (counted["mutant_last"] + counted["resident_last"])).median(),
    }
    assert table.loc[2, list(expected)].to_dict() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("changes", "digits", "run", "message"),
    [({"noise": {"sigma": 0.1}}, 30, 0, "noise"), ({}, 0, 0, "0 digits"), ({}, 30, 1, "no run 1")],
)
def test_impossible_runs_are_refused(changes, digits, run, message):
    with pytest.raises(MetachaosError, match=message):
        precise_totals(load("doebeli1994_fig1b").replace(changes), digits, run)
