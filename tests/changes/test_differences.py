"""What is said of two records that differ."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metachaos import MetachaosError, Scenario
from metachaos.changes import regimes
from metachaos.changes.differences import Differences
from metachaos.changes.reference import REFERENCE_SECTIONS, REQUIRED, parse_reference
from metachaos.changes.text import all_lines, few_lines
from metachaos.fingerprint import data_digest
from metachaos.statistics.regime import REGIMES


def record(runs, sweep, **sections):
    scenario = Scenario.from_dict(
        {"model": {"growth": {"law": "ricker", "r": 2, "q": 1}}, "initial": 0.3, "generations": 9} | sweep
    )
    own = {
        "settings": data_digest(scenario.settings()),
        "scenario_settings": scenario.settings(),
        "regimes": runs,
        "regime_of_each_run": runs,
    }
    return (
        {section: {} for section in REFERENCE_SECTIONS} | {name: {"s": entry} for name, entry in own.items()} | sections
    )


ALONG_R = {"sweep": {"growth.r": [1, 2, 3, 4, 5]}}


@given(st.lists(st.sampled_from(REGIMES), min_size=1, max_size=30))
def test_packed_regimes_come_back(listed):
    scenario = Scenario.from_dict(
        {"model": {"growth": {"law": "logistic"}}, "initial": 0.3, "generations": 9}
        | {"sweep": {"growth.r": {"from": 1, "to": 4, "points": len(listed)}}}
    )
    assert regimes.runs_of(scenario, regimes.packed(listed))["regime"].tolist() == listed


def test_shares_and_ranges_along_a_sweep():
    lines = list(all_lines(Differences(record("2e3p", ALONG_R), record("1e1p1p2c", ALONG_R | {"seed": 4}))))
    assert lines == [
        "s: the settings differ: seed 0 → 4",
        "s: the regimes differ: chaos 0.0% → 40.0%, equilibrium 40.0% → 20.0%, cycle 60.0% → 40.0%",
        "s: the regime changed at growth.r 4 to 5 (cycle → chaos), 2 (equilibrium → cycle)",
    ]


def test_another_grid_is_compared_where_the_values_meet():
    (change,) = Differences(record("2e3p", ALONG_R), record("1e2p1c", {"sweep": {"growth.r": [2, 2.5, 3, 5]}})).tables
    assert change.stretches == [("growth.r", 5, 5, "cycle", "chaos", 1)]


def test_a_map_has_the_ranges_of_both_parameters():
    grid = {"sweep": {"growth.q": [1, 2], "growth.r": [1, 2, 3]}}
    (change,) = Differences(record("6p", grid), record("4p2c", grid)).tables
    assert [stretch[:3] for stretch in change.stretches] == [("growth.q", 2, 2), ("growth.r", 2, 3)]


def test_a_measurement_counts_beyond_the_tolerance_even_if_its_verdict_stays():
    def with_claim(**measured):
        return record("5p", ALONG_R, verdicts={"may/onset": "holds"}, measurements={"may/onset": measured})

    assert not Differences(with_claim(r=3.57, gone=None), with_claim(r=3.5700001, gone=None))
    moved = Differences(with_claim(r=3.57, gone=None), with_claim(r=3.5701, gone=2))
    assert list(all_lines(moved)) == ["may/onset: its measurements moved: gone no value → 2, r 3.57 → 3.5701"]


def test_a_reference_of_other_papers_takes_a_few_lines():
    theirs = record("5p", ALONG_R, verdicts={f"paper/c{number}": "holds" for number in range(145)})
    differences = Differences(theirs, record("5p", ALONG_R))
    assert len(list(all_lines(differences))) == 1
    assert few_lines(differences)[1].startswith("  145 claims of the reference no longer built: paper/c0, ")


def test_a_released_reference_still_tells_that_something_differs():
    released = {section: record("5p", ALONG_R)[section] for section in REQUIRED}
    reference = parse_reference(json.dumps(released).encode(), "reference.json")
    assert not Differences(reference, record("5p", ALONG_R))
    edited = Differences(reference, record("5c", ALONG_R | {"seed": 1}))
    assert edited.lacks_details
    assert list(all_lines(edited)) == ["s: the settings differ", "s: the regimes or periods of some runs differ"]


@pytest.mark.parametrize("content", [b"", b"[]", b"{}", b'{"settings": {\n<<<<<<< HEAD\n', b"\xff\xfe\x00"])
def test_a_damaged_reference_is_refused_by_name(content):
    with pytest.raises(MetachaosError, match=r"^reference\.json.* is damaged.*accept"):
        parse_reference(content, "reference.json")
