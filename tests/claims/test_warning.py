"""The claims on fitted models and short records follow the models."""

import pytest
from judging import Bench

from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS


@pytest.mark.slow
@pytest.mark.parametrize(
    ("paper", "claim", "verdict", "changes"),
    [
        ("doebeli1993", "fitted-parameters-mislead", HOLDS, {"controlled": {"control.cap": 0}}),
        ("doebeli1994", "short-records-mislead", HOLDS, {"fig1b": {"mutant.growth.b_tilde": 1.5}}),
        ("doebeli1995", "classified-alike", CONDITIONAL, {"controlled": {"control.gain": 0}}),
    ],
)
def test_a_warning_stands_and_can_fail(paper, claim, verdict, changes):
    assert (Bench(paper).verdict(claim), Bench(paper, changes).verdict(claim)) == (verdict, FAILS)
