import numpy as np
import pytest
from models import logistic, scenario
from scipy import stats

from metachaos import MetachaosError, summarise
from metachaos.analysis import survival

ALLEE = {"growth": {"next": {"N": "N*exp(r*(1-N)*(N-A))"}, "r": 4.86, "A": 0.3}}


def doomed(generations, replicates, **settings):
    """Chaos just past a crisis, which ends when the density falls below A."""
    return scenario(
        ALLEE, {"uniform": [0.5, 1.2]}, generations, replicates=replicates, measure={"extinct_below": 0.3}, **settings
    )


def test_the_lifetimes_of_transient_chaos():
    """Ulam's transfer matrix gives the mean 53.41 and the rate of escape 0.018886. Tolerances are 3 standard errors."""
    curve = survival(doomed(900, 40_000), "extinction_time").set_index("generation")["surviving"]
    assert curve.iloc[-1] == 0
    assert (curve.to_numpy()[:-1] * np.diff(curve.index)).sum() == pytest.approx(53.41, abs=0.8)
    assert curve.index[curve <= 0.5][0] == pytest.approx(37, abs=1)
    assert np.log(curve[20] / curve[120]) / 100 == pytest.approx(0.018886, abs=0.0005)


def test_runs_that_end_first_are_censored_and_not_dropped():
    short = doomed(60, 500)
    times = summarise(short)["extinction_time"]
    table = survival(short, "extinction_time")
    censored = stats.CensoredData.right_censored(times.fillna(short.end), times.isna())
    assert table["surviving"].to_numpy() == pytest.approx(stats.ecdf(censored).sf.evaluate(table["generation"]))
    last = table.iloc[-1]
    assert last["generation"] == 60
    assert (last["low"], last["high"]) == pytest.approx(
        stats.binomtest(times.isna().sum(), 500).proportion_ci(method="wilson")
    )
    whole = survival(doomed(900, 500), "extinction_time")
    assert table[table["generation"] < 40].equals(whole[whole["generation"] < 40])


def test_starts_are_pooled_and_each_other_value_has_its_curve():
    table = survival(scenario(logistic(3), sweep={"growth.r": [2.5, 4], "initial": [0.1, 0.2, 0.3]}))
    assert list(table) == ["growth.r", "generation", "surviving", "low", "high"]
    assert table.groupby("growth.r")["surviving"].last().to_dict() == {2.5: 0, 4: 1}


def test_only_the_time_of_an_event_will_do():
    with pytest.raises(MetachaosError, match="did you mean 'extinction_time'"):
        survival(scenario(logistic(3)), "extinct_time")
