"""A parameter that is given by generation, against plain loops and against the same values typed with t."""

import math
from itertools import islice

import numpy as np
import pytest
from models import scenario, states

from metachaos import MetachaosError, analysis, simulate, summarise

TEMPERATURES = [0.3, -0.2, 0.1, 0.5, -0.4]
TYPED = "(" + " + ".join(f"(mod(t, 5) == {t}) * {value}" for t, value in enumerate(TEMPERATURES)) + ")"


def driven(entries=TEMPERATURES, then="repeat", generations=40, r=2.1, **settings):
    growth = {"formula": "exp(r * (1 - N) + T)", "r": r, "T": {"by_generation": entries, "then": then}}
    return scenario({"growth": growth}, 0.3, generations, **settings)


def test_a_series_gives_the_bits_of_the_formula_in_t():
    settings = {"sweep": {"growth.r": [1.5, 2.3, 3.1]}, "transient": 503}
    typed = scenario({"growth": {"formula": f"exp(r * (1 - N) + {TYPED})"}}, 0.3, 1000, **settings)
    ours, theirs = simulate(driven(generations=1000, **settings)), simulate(typed)
    assert ours.trajectory.equals(theirs.trajectory)
    assert ours.summary.equals(theirs.summary)
    assert ours.summary["period"][0] == 5


@pytest.mark.parametrize(("then", "generations"), [("hold", 9), (None, 3)])
def test_entries_count_from_the_start_of_the_transient(then, generations):
    N, expected = 0.3, []
    for t in range(2 + generations):
        expected.append(N)
        N *= math.exp(2.1 * (1 - N) + TEMPERATURES[min(t, 4)])
    assert states(driven(then=then, generations=generations, transient=2)).ravel() == pytest.approx(expected[2:])


def test_a_series_that_ends_too_soon_is_refused():
    with pytest.raises(MetachaosError, match=r"growth\.T\.by_generation: has 5 values, but a run takes 6"):
        driven(then=None, generations=4, transient=2)


@pytest.mark.parametrize("period", [365, 3650])
def test_a_long_series_gives_a_cycle_and_its_calm_no_equilibrium(period):
    one_bad_year = [-1.0] + [0.0] * (period - 1)
    (run,) = summarise(driven(one_bad_year, r=0.8, transient=period, generations=7 * period - 9)).itertuples()
    assert (run.regime, run.period) == ("cycle", period)


def test_each_phenotype_has_its_series():
    """In a constant crowd, a mutant's fitness is the mean of what its own series adds."""
    mutant = {"density": 0, "growth": {"T": {"by_generation": [0.1, 0.3]}}}
    assert summarise(driven([0.0], r=1, transient=200).replace(mutant=mutant))["invasion_fitness"][0] == pytest.approx(
        0.2
    )


def test_a_total_and_named_parts_see_the_series():
    T = {"by_generation": [1, 2, 3], "then": "repeat"}
    of = scenario({"growth": {"next": {"x": "x + p"}, "let": {"p": "10 * T"}, "total": "x * T", "T": T}}, 1, 4)
    assert simulate(of).orbit(0)["total"].tolist() == [1, 22, 93, 61]


def test_the_analyses_follow_the_series():
    of = driven(r=1.5, transient=500)
    cycle = analysis.find_cycle(of, states(of)[-5:], period=5)
    assert cycle.multipliers == pytest.approx(np.prod([1 - 1.5 * N for N in states(of)[-5:]]))
    with pytest.raises(MetachaosError, match="the series repeat every 5"):
        analysis.find_cycle(of, 1, period=2)
    precise = list(islice(analysis.precise_totals(driven(r=1.5), digits=30), 40))
    assert np.ravel(precise) == pytest.approx(states(driven(r=1.5)).ravel())


def test_a_built_in_law_points_to_a_formula():
    with pytest.raises(MetachaosError, match="only a parameter of a growth formula"):
        scenario({"growth": {"law": "logistic", "r": {"by_generation": [3, 3.5]}}})
