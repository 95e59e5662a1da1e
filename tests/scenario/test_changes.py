"""Mutants, sweeps, overrides and `replace` all lay changes over settings."""

import json

import jsonschema
import numpy as np
import pytest
import yaml
from models import HASSELL, ONE_SIDED, RICKER, scenario, two_patches

from metachaos import Scenario, load, summarise
from metachaos.cli.browse import file_schema
from metachaos.errors import ScenarioError
from metachaos.project.project import config_documents, load_project, published, template_folder
from metachaos.reading.document import parse_document
from metachaos.scenario.changes import leaves

CONFIG = template_folder() / "config"


def overridden(name, changes):
    document = parse_document(f"scenarios:\n  {name}: {changes}", "mine.yaml")
    return load_project(config_documents(CONFIG), [document]).scenarios[name]


def test_a_mutant_follows_the_resident_in_all_that_it_does_not_list():
    of = scenario({"growth": RICKER, "mutant": {"density": 1, "growth": {"q": 4}}}).replace(
        {"growth.r": 2, "growth.q": 9}
    )
    assert of["mutant.growth"] == {"law": "ricker", "r": 2, "q": 4}
    assert of.replace({"mutant.growth.lambda": 5})["mutant.growth"] == {"law": "ricker", "lambda": 5, "q": 4}


def test_one_rate_and_two_rates_replace_each_other():
    symmetric = scenario(two_patches()).replace({"dispersal.d": 0.2})
    assert symmetric["dispersal"] == {"kind": "exchange", "d": 0.2}
    assert symmetric.replace({"dispersal.d1": 0.1})["dispersal"] == {"kind": "exchange", "d1": 0.1, "d2": 0.2}


def test_giving_a_swept_parameter_a_value_ends_its_sweep():
    assert load("doebeli1995_fig2c").replace({"dispersal.d2": 0.8}).runs == 1


def test_an_override_changes_single_values_and_their_marks():
    changed = overridden("doebeli1993_fig1", "{model: {growth: {lambda: 20}}, seed: 2}")
    assert changed.settings() == load("doebeli1993_fig1").replace({"growth.lambda": 20}, seed=2).settings()
    assert [changed.provenance.of(name)[0] for name in ("growth.lambda", "growth.q")] == ["edited", "published"]


def test_an_override_of_another_kind_replaces_the_whole_part():
    assert overridden("doebeli_ruxton1997_fig1b", "{model: {control: {kind: none}}}")["control"] == {"kind": "none"}
    assert overridden("doebeli_ruxton1997_fig1b", "{model: {control: {kind: wave}}}")["control.gamma"] == -0.2


def test_a_fault_that_an_override_causes_is_blamed_on_it():
    with pytest.raises(ScenarioError, match=r"^mine\.yaml, line 2: .*is past the end"):
        overridden("doebeli_ruxton1997_fig1b", "{model: {patches: 41}}")


def test_sweeps_are_a_product_in_alphabetical_order_and_cases_go_together():
    of = scenario(
        two_patches(),
        [1, 2],
        1,
        sweep={
            "initial.1": {"from": 1, "to": 100, "points": 3, "scale": "log"},
            "growth.b": {"from": 3, "to": 3.3, "points": 4},
        },
        cases={"dispersal.d1": [0.1, 0.2], "dispersal.d2": [0.3, 0.4]},
        replicates=2,
    )
    expected = [
        [*d, b, y] for d in ([0.1, 0.3], [0.2, 0.4]) for b in (3, 3.1, 3.2, 3.3) for y in (1, 1, 10, 10, 100, 100)
    ]
    runs = summarise(of)
    assert runs[of.swept].to_numpy().tolist() == expected
    np.testing.assert_array_equal(runs["mean_total"], 1 + runs["initial.1"])


@pytest.mark.parametrize("name", published().scenarios)
def test_a_published_scenario_survives_a_round_trip_through_json(name):
    assert Scenario.from_dict(json.loads(json.dumps(load(name).data()))).data() == load(name).data()


def test_every_configured_value_is_marked_published_corrected_or_chosen():
    entries = {
        name: entry for document in config_documents(CONFIG) for name, entry in document.data["scenarios"].items()
    }
    assert len(entries) >= 32
    assert [
        (name, key) for name, entry in entries.items() for key, _ in leaves(entry) if not load(name).provenance.of(key)
    ] == []


def test_the_shipped_schema_is_current_and_accepts_the_config():
    schema = json.loads((CONFIG / "scenarios.schema.json").read_text())
    assert schema == file_schema(), "run: metachaos schema > config/scenarios.schema.json"
    for path in CONFIG.glob("*.yaml"):
        jsonschema.validate(yaml.safe_load(path.read_text()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"scenarios": {"mine": {"model": {"growth": {"law": "ricker", "qq": 1}}}}}, schema)


def test_the_parameters_of_a_mutants_formula_are_no_alternatives():
    growth = {"formula": "lambda * exp(-r * N)", "lambda": 3, "r": 1}
    of = scenario({"growth": growth, "mutant": {"density": 1, "growth": {"lambda": 4}}})
    assert of.replace({"mutant.growth.r": 2})["mutant.growth"] == growth | {"lambda": 4, "r": 2}


@pytest.mark.parametrize(
    ("model", "one", "other"),
    [
        ({"growth": RICKER}, "growth.r", "growth.lambda"),
        ({"growth": RICKER}, "growth.q", "growth.K"),
        ({"growth": HASSELL}, "growth.b_tilde", "growth.lambda"),
        ({"growth": HASSELL, "mutant": {"density": 1}}, "mutant.growth.a", "mutant.growth.ratio"),
        ({"growth": {"law": "beverton_holt", "lambda": 2, "K": 1}}, "growth.K", "growth.a"),
        ({"growth": RICKER, "control": ONE_SIDED}, "control.multiplier", "control.c"),
    ],
)
def test_alternatives_withdraw_each_other(model, one, other):
    there = scenario(model).replace({other: 1.5})
    back = there.replace({one: 1.25})
    assert [there.get(one), there.get(other), back.get(one), back.get(other)] == [None, 1.5, 1.25, None]
