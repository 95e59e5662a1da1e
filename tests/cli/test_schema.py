import json
import re

import jsonschema
import pytest
import yaml
from projects import ROOT

from metachaos.cli.browse import file_schema

VALIDATOR = jsonschema.Draft202012Validator(file_schema())


@pytest.mark.parametrize(
    "text",
    [
        "scenarios:",
        "{figures: {extensions/noise: null}, scenarios: {a: null}, studies: {b: null}, papers: {c: null}}",
        "scenarios: {a: {like: null, transient: null, sweep: {growth.r: null}, initial: {H: null}}}",
        "scenarios: {a: {model: {control: null, dispersal: {d: {H: null}}, growth: {let: {p: null}, r: null}}}}",
        "figures: {f: {title: null, panels: {a: null, b: {pick: {regime: null}}}}}",
    ],
)
def test_null_may_remove_anything(text):
    VALIDATOR.validate(yaml.safe_load(text))


@pytest.mark.parametrize("text", ["scenarios: {a: {initial: [1, null]}}", "scenarios: {a: {sede: null}}", "figures: 1"])
def test_faults_are_still_flagged(text):
    assert not VALIDATOR.is_valid(yaml.safe_load(text))


def test_the_schema_cites_no_paper():
    assert re.findall(r"Doebeli|Ruxton|\beq \d", json.dumps(file_schema())) == []


@pytest.mark.parametrize("example", sorted((ROOT / "examples").glob("*.yaml")), ids=lambda path: path.stem)
def test_an_example_names_the_schema_and_meets_it(example):
    text = example.read_text(encoding="utf-8")
    named = re.match(r"# yaml-language-server: \$schema=(.*)", text)[1]
    jsonschema.Draft202012Validator(json.loads((example.parent / named).read_text())).validate(yaml.safe_load(text))
