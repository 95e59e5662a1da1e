from itertools import groupby

import numpy as np
import pytest

from metachaos import MetachaosError, load, simulate
from metachaos.analysis import laminar_phases, laminar_table
from metachaos.analysis.phases import phases_of
from metachaos.scenario.settings import Laminar


@pytest.mark.parametrize("min_length", [1, 3])
def test_phases_match_a_plain_scan(min_length):
    quiet = [*(np.random.default_rng(1).random(500) < 0.7), True, True, True]
    expected, position = [], 0
    for flag, group in groupby(quiet):
        length = len(list(group))
        if flag and length >= min_length and position + length < len(quiet):
            expected.append([position, position + length, length])
        position += length
    assert laminar_phases(quiet, min_length).to_numpy().tolist() == expected


@pytest.mark.parametrize("totals", [[], [1.0], [1.0] * 9, [1.0, 2, 4, 8, 16]])
def test_series_without_a_finished_phase(totals):
    assert phases_of(np.array(totals), Laminar.read({"lag": 2, "min_length": 1})).empty


def test_statistics_of_a_constructed_series():
    totals = np.array([1.0, 1, 1, 1, 7, 3, 2, 2, 2, 2, 2, 9, 4, 4, 4, 4])
    phases = phases_of(totals, Laminar.read({"lag": 1, "min_length": 3}))
    assert list(phases) == ["start", "stop", "length", "interval", "level", "peak"]
    np.testing.assert_array_equal(phases, [[1, 4, 3, np.nan, 1, 7], [7, 11, 4, 7, 2, np.nan]])


def test_table_agrees_with_the_streamed_summary():
    result = simulate(load("doebeli1993_fig2").replace(replicates=3, sweep={"mutant.growth.q": [5.02, 5.03]}))
    table = laminar_table(result).groupby("run")
    np.testing.assert_array_equal(table.size(), result.summary["laminar_phases"])
    np.testing.assert_allclose(table["length"].mean(), result.summary["laminar_mean_length"])
    np.testing.assert_array_equal(table["mutant.growth.q"].first(), result.summary["mutant.growth.q"])


def test_ends_are_generations_of_the_orbit():
    result = simulate(load("doebeli1994_fig1c").replace(transient=500))
    table, orbit = laminar_table(result), result.orbit()
    assert len(table) > 3
    np.testing.assert_array_equal(table["mutant_first"], orbit["mutant"][table["start"]])
    np.testing.assert_array_equal(table["resident_last"], orbit["resident"][table["stop"] - 1])


def test_flat_run_gives_an_empty_table():
    table = laminar_table(simulate(load("doebeli1994_fig1c").replace(mutant=None)))
    assert table.empty
    assert "peak" in table
    assert "mutant_first" not in table


def test_missing_trajectory_is_refused():
    with pytest.raises(MetachaosError, match=r"store\.generations"):
        laminar_table(simulate(load("doebeli1994_fig1c").replace(store={"generations": 0})))
