import warnings

import pytest
from models import scenario


@pytest.mark.parametrize(
    ("variables", "patches", "sweep", "pair"),
    [
        (["N", "n"], 1, {}, "'N' and 'n'"),
        (["Total"], 1, {}, "'total' and 'Total'"),
        (["H", "h_1"], 2, {}, "'H_1' and 'h_1'"),
        (["N"], 1, {"growth.k": [1, 2], "growth.K": [1, 2]}, "'growth.K' and 'growth.k'"),
        (["H", "h_1"], 1, {}, None),
        (["N", "N_5"], 3, {"growth.k": [1, 2]}, None),
    ],
)
def test_columns_that_differ_only_in_case_get_one_warning(variables, patches, sweep, pair):
    growth = {"next": {name: f"k * K * {name}" for name in variables}, "k": 1, "K": 1}
    with warnings.catch_warnings(record=True, action="always") as seen:
        scenario({"patches": patches, "growth": growth}, sweep=sweep).replace(seed=1)
    assert [pair in str(warning.message) for warning in seen] == ([True] if pair else [])
