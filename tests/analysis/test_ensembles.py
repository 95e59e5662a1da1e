import math

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest

from metachaos import MetachaosError
from metachaos.analysis import Share, share, share_by


@pytest.mark.parametrize("confidence", [0.5, 0.95, 0.999])
@pytest.mark.parametrize(("hits", "runs"), [(0, 1), (1, 1), (0, 64), (1, 64), (20, 64), (64, 64), (249, 1024)])
def test_share_has_wilsons_interval(hits, runs, confidence):
    interval = binomtest(hits, runs).proportion_ci(confidence, method="wilson")
    assert share(np.arange(runs) < hits, confidence) == pytest.approx((hits / runs, *interval, hits, runs), abs=1e-12)


def test_interval_ends_exactly_at_zero_and_one():
    assert share([False] * 7).low == 0
    assert share([True] * 7).high == 1


def test_no_runs_say_nothing():
    value, *rest = share([])
    assert math.isnan(value)
    assert rest == [0, 1, 0, 0]


@pytest.mark.parametrize("missing", [None, math.nan, pd.NA])
def test_missing_outcome_is_no_hit(missing):
    assert share(iter([True, missing])) == share([True, False])


@pytest.mark.parametrize("confidence", [0, 1, 95, -0.5, math.nan])
def test_impossible_confidence_is_refused(confidence):
    with pytest.raises(MetachaosError, match="between 0 and 1"):
        share([True], confidence)


def test_share_by_gives_each_value_its_own_interval():
    runs = pd.DataFrame({"gamma": [0.2, -0.1, 0.2, -0.1, 0.2], "period": [2, 4, 2, None, 8]}, index=[9, 7, 5, 3, 1])
    table = share_by(runs["period"] == 2, runs["gamma"], confidence=0.9)
    assert (table.index.name, list(table.index)) == ("gamma", [-0.1, 0.2])
    assert list(table.loc[0.2]) == pytest.approx([2 / 3, *binomtest(2, 3).proportion_ci(0.9, "wilson"), 2, 3])
    assert list(table.loc[-0.1, ["hits", "runs"]]) == [0, 2]


def test_share_by_of_no_runs_is_an_empty_table():
    table = share_by(pd.Series([], dtype=bool), pd.Series([], dtype=float))
    assert table.empty
    assert tuple(table.columns) == Share._fields
