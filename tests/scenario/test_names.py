"""What a user calls a parameter, a named part or a variable changes no result, unless the name is refused."""

import ast
import json
import random
import re
from functools import cache

import pytest
from models import same_bits, states

from metachaos import MetachaosError, Scenario
from metachaos.changes.edits import changed_settings
from metachaos.fingerprint import PACKAGE, canonical_json, data_digest
from metachaos.project.project import load_project, template_folder
from metachaos.reading.document import Document, parse_document
from metachaos.report.parameters import scenario_groups

pytestmark = pytest.mark.filterwarnings("ignore:.*differ only in letter case")

# Each has a scenario, an override, and changes by dotted name. The user's names are those like `zz1`.
FORMULA = """
base:
  model:
    patches: 2
    growth: {formula: "zz1 / (1 + (zz2 * N) ** zz3)", zz1: 8, zz2: [0.1, 0.2]}
    dispersal: {kind: exchange, d: 0.1}
    control: {kind: pulse, gamma: 0.1, period: 3, starts: 2}
    mutant: {arrives: 4, density: 0.5, growth: {zz1: 7}}
  initial: [1, 2]
  generations: 12
  sweep: {growth.zz3: {from: 2.5, to: 3.5, points: 3}}
  cases: {mutant.growth.zz2.0: [0.15, 0.25]}
override:
  model: {growth: {zz1: 9}, mutant: {growth: {zz2: [0.3, 0.4]}}}
changes: {mutant.growth.zz3: 2.25, sweep.growth.zz3.to: 3.25, sweep.mutant.growth.zz1: [6.5, 7.5], growth.zz2: 0.125}
"""
NEXT = """
base:
  model:
    patches: 2
    growth:
      let: {zz1: "1 / (1 + zz4 * zz3)"}
      next: {zz2: "zz5 * zz2 * zz1", zz3: "zz2 * (1 - zz1)"}
      zz4: 0.5
    dispersal: {kind: exchange, d: {zz2: 0.1, zz3: 0.2}}
  initial: {zz2: {at: {0: 1.5}}, zz3: 0.5}
  generations: 12
  sweep: {growth.zz5: [1.5, 2.5]}
  cases: {dispersal.d.zz3: [0.25, 0.35]}
override:
  model:
    growth: {zz4: 0.75, next: {zz3: "1.5 * zz2 * (1 - zz1)"}, let: {zz1: "1 / (1.25 + zz4 * zz3)"}}
    dispersal: {d: {zz2: 0.15}}
changes:
  growth.zz4: 0.625
  sweep.initial.zz3: [0.25, 0.75]
  sweep.dispersal.d.zz2: {from: 0.125, to: 0.375, points: 2}
  sweep.dispersal.d.zz2.points: 3
"""
TEMPLATES = {"formula": FORMULA, "next": NEXT}
PLAIN = re.compile(r"zz\d")

#: The names that may be refused: the density, the generation, the columns, YAML's null, and the keys of forms.
RESERVED = {
    *("N", "t", "run", "generation", "total", "patches", "resident", "mutant", "null"),
    *("kind", "law", "formula", "next", "let", "signed", "uniform", "at"),
}
RIVALS = [
    ("lambda", "r", "b_tilde", "q", "K"),
    ("K", "a", "ratio", "multiplier", "c"),
    ("d", "d1", "d2", "left", "right"),
    ("values", "from", "to", "points", "scale"),
]


@cache
def our_words():
    """The keys and choices of the schema, and each text in the source of the simulation that could be a name."""
    words = set(re.findall(r'"(\w+)"', (template_folder() / "config/scenarios.schema.json").read_text()))
    for folder in ("reading", "model", "scenario", "engine", "statistics"):
        for path in (PACKAGE / folder).glob("*.py"):
            nodes = ast.walk(ast.parse(path.read_bytes()))
            words |= {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    return sorted(word for word in words if word.isidentifier() and word.isascii())


def built(form, names):
    """The scenario of a template, with other names for some of its own."""
    text = PLAIN.sub(lambda plain: names.get(plain[0], plain[0]), TEMPLATES[form])
    given = parse_document(text, "test").data
    base, override = (Document(layer, {"scenarios": {"mine": given[layer]}}) for layer in ("base", "override"))
    return load_project([base], [override]).scenarios["mine"].replace(given["changes"])


def plain_names(form):
    return sorted(set(PLAIN.findall(TEMPLATES[form])))


@cache
def as_text(form):
    return json.dumps(built(form, {}).data())


def assert_read_alike(form, names):
    """The renamed scenario, or None if a name is refused."""
    try:
        of = built(form, names)
    except MetachaosError as error:
        assert any({name, name.lower()} & RESERVED for name in names.values()), error
        return None
    assert of.data() == json.loads(PLAIN.sub(lambda plain: names.get(plain[0], plain[0]), as_text(form))), names
    return of


def orbits(of):
    """The states of the first and the last run, which are the same runs in any order of the axes."""
    return [states(of, run) for run in (0, of.runs - 1)]


def assert_harmless(form, names):
    if (of := assert_read_alike(form, names)) is None:
        return
    assert Scenario.from_dict(json.loads(canonical_json(of.data()))) == of
    shown = [sum(len(group.values) for group in scenario_groups(one.data())) for one in (of, built(form, {}))]
    assert shown[0] == shown[1]
    assert all(map(same_bits, orbits(of), orbits(built(form, {}))))


@pytest.mark.parametrize("form", TEMPLATES)
def test_each_of_our_words_is_read_like_any_other_name(form):
    rng, plain = random.Random(1), plain_names(form)
    for word in our_words():
        assert_read_alike(form, {rng.choice(plain): word})


@pytest.mark.parametrize("form", TEMPLATES)
@pytest.mark.parametrize("words", RIVALS)
def test_names_that_are_rivals_elsewhere(form, words):
    rng, plain = random.Random(2), plain_names(form)
    for _ in range(10):
        assert assert_read_alike(form, dict(zip(plain, rng.sample(words, len(plain)), strict=True)))


@pytest.mark.parametrize("form", TEMPLATES)
@pytest.mark.parametrize(
    "words",
    [
        ("period", "arrives", "target", "sigma", "key"),
        ("gamma", "random", "signal", "gain", "density"),
        ("kind", "patches", "next", "d", "values"),
        ("uniform", "total", "signed", "lambda", "K"),
    ],
)
def test_the_orbits_keep_their_bits(form, words):
    usable = [word if form == "formula" or word not in RESERVED else f"{word}s" for word in words]
    assert_harmless(form, dict(zip(plain_names(form), usable, strict=False)))


@pytest.mark.parametrize("growth", [{"formula": "exp(1 - N / starts)"}, {"next": {"N": "N * exp(1 - N / starts)"}}])
def test_a_parameter_called_starts(growth):
    of = Scenario.from_dict({"model": {"growth": growth | {"starts": 1000}}, "initial": 1, "generations": 400})
    assert states(of)[-1, 0] == pytest.approx(1000)


@pytest.mark.parametrize("above", [(), ("scenarios",), ("measurements", "claim"), ("scenarios", "growth")])
def test_only_the_variables_keep_their_order(above):
    def nested(keys, names):
        return {keys[0]: nested(keys[1:], names)} if keys else dict.fromkeys(names, 1)

    for keys, matters in [(["next"], False), (["model", "growth", "next"], True), (["changes", "growth.next"], True)]:
        one, other = (nested([*above, *keys], names) for names in ("xy", "yx"))
        assert (data_digest(one) != data_digest(other)) == bool(list(changed_settings(one, other))) == matters
