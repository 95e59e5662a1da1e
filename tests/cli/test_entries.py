import random

import pytest
import yaml
from projects import ROOT

from metachaos.cli.entries import take_entries


@pytest.mark.parametrize(
    "own",
    [
        "s:\n    a: {x: 1}\n    b:\n        x: 2\n",
        "---\ns:\n  a: {x: 1}\n  b: {x: 2}\n...\n",
        "s:\n  a: {x: 1}\n  b: {x: 2}",
        "s: {a: {x: 1}, b: {x: 2}}\n",
        '{\n "s": {\n  "a": {"x": 1},\n  "b": {"x": 2}\n }\n}\n',
        "s:\n  <<: {a: {x: 1}}\n  b: {x: 2}\n",
    ],
)
def test_any_layout_is_merged(own):
    merged = take_entries(own, "s:\n  a:\n    x: 5\n  c: {x: 6}\nt:\n  d: 7\n", [("s", "a"), ("s", "c"), ("t", "d")])
    assert yaml.safe_load(merged) == {"s": {"a": {"x": 5}, "b": {"x": 2}, "c": {"x": 6}}, "t": {"d": 7}}


def test_only_the_taken_entry_changes_in_the_text():
    own = "# head\n\ns:  # section\n    # on a\n    a: {x: 1}\n      # y: 3\n"
    own += "\n    b:\n#  x: 4\n      x:  2  # why\n# foot\n"
    assert take_entries(own, "s:\n  a: {x: 5}\n", [("s", "a")]) == own.replace("x: 1", "x: 5")


def test_an_entry_whose_anchor_changed_is_spelt_out_with_its_comments():
    own = "s:\n  a: &a {x: 1, y: null, z: ''}\n  b:\n    <<: *a  # as a\n    w: 2\n"
    merged = take_entries(own, "s:\n  a: &a {x: 5}\n", [("s", "a")])
    assert yaml.safe_load(merged) == {"s": {"a": {"x": 5}, "b": {"x": 1, "y": None, "z": "", "w": 2}}}
    assert "# as a" in merged


@pytest.mark.parametrize("paper", ["doebeli1995", "extensions"])
def test_random_entries_of_a_shipped_file_are_taken_through_its_anchors(paper):
    own = (ROOT / f"config/{paper}.yaml").read_text("utf-8")
    source = own.replace("Not stated", "Unstated").replace("seed: 1", "seed: 2").replace("The first seed", "Any seed")
    before, offered = yaml.safe_load(own), yaml.safe_load(source)
    keys = [(section, name) for section in before for name in before[section]]
    taken = random.Random(1).sample(keys, len(keys) // 2)
    merged = take_entries("# mine\n" + own, source, taken)
    after = yaml.safe_load(merged)
    for section, name in keys:
        assert after[section][name] == (offered if (section, name) in taken else before)[section][name]
    assert after not in (before, offered)
    assert merged.startswith("# mine\n")


def test_a_new_entry_of_a_section_that_the_user_wrote_as_one_value():
    assert take_entries("limits: 3\n", "limits: {memory: 4}\n", [("limits", "memory")]) == "limits: {memory: 4}\n"
