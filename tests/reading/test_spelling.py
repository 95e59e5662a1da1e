"""Words in any letter case or usual spelling mean the same, wherever they are typed."""

import pytest
import yaml
from models import RICKER, scenario

from metachaos import MetachaosError, Scenario, load
from metachaos.project.contents import SECTIONS
from metachaos.project.project import load_project
from metachaos.reading.document import Document, parse_document
from metachaos.workflow.overrides import our_sections

CLEAN = """\
papers:
  may1976: {cited: May 1976}
scenarios:
  Mine:
    model:
      patches: 3
      growth: {law: maynard_smith_slatkin, lambda: 8, a: 0.1, b: 3}
      dispersal: {kind: neighbours, left: 0.1, right: 0.2, boundary: periodic}
      control: {kind: pulse, gamma: -0.2, period: 2, patches: all}
      mutant: {density: 1, growth: {lambda: 9}, control: {kind: fecundity, rule: one_sided, multiplier: 0.5}}
      noise: {sigma: 0.1}
    initial: {uniform: [1, 2]}
    generations: 10000
    measure: {max_period: 8}
    sweep: {growth.lambda: {from: 6, to: 7, points: 3, scale: log}}
    cases: {mutant.control.cap: [0.1, 0.2]}
    provenance: {published: [growth.lambda, sweep.growth.lambda], chosen: {measure.max_period: Enough.}}
  other: {like: Mine, model: {dispersal: none}, seed: 1}
studies:
  wider:
    kind: ensemble
    scenario: Mine
    changes: {noise.sigma: 0.2, control: {kind: none}}
    provenance: {chosen: {changes.noise.sigma: More.}}
figures:
  one: {role: extension, panels: {A: {kind: space_time, scenario: Mine, x_label: Patch}}}
  two: {panels: {B: {kind: lines, scenario: Mine, x: mutant.control.cap, y: mean_total, only: {regime: [chaos]}}}}
"""
WORDS = """papers cited scenarios model patches growth law maynard_smith_slatkin lambda dispersal kind neighbours left
boundary periodic control pulse gamma mutant density fecundity rule one_sided noise sigma initial uniform generations
measure max_period sweep from points scale log cases cap provenance published chosen like none seed studies ensemble
changes figures role extension panels space_time x_label lines mean_total only regime chaos""".split()  # noqa: SIM905


def project(*texts):
    base, *overrides = (parse_document(text, f"file{index}.yaml") for index, text in enumerate(texts))
    return load_project([base], overrides)


def contents(*texts):
    read = project(*texts)
    sections = {section: getattr(read, section) for section in SECTIONS}
    return {section: {name: one.data() for name, one in entries.items()} for section, entries in sections.items()}


def respelt(text, spell):
    text = text.replace(": all}", f": {spell('all')}}}")
    for word in sorted(WORDS, key=len, reverse=True):
        text = text.replace(word, spell(word))
    return text


@pytest.mark.parametrize(
    "text",
    [
        respelt(CLEAN, str.upper),
        respelt(CLEAN, lambda word: word.replace("_", " ").title()),
        respelt(CLEAN, lambda word: word.replace("_", "-")),
        CLEAN.replace("lambda", "λ").replace("gamma", "γ").replace("sigma", "σ"),
        CLEAN.replace("maynard_smith_slatkin", "Maynard Smith–Slatkin").replace("neighbours", "neighbors"),
        *(CLEAN.replace("10000", f"10{space}000") for space in " \u00a0\u2009\u202f'"),
        "x-shared: &pulse {period: 2}\n" + CLEAN.replace("period: 2", "<<: *pulse"),
        "x-shared: &pulse {period: 5}\n" + CLEAN.replace("period: 2", "<<: *pulse, Period: 2"),
        "x-a: &a {Period: 2}\nx-b: &b {period: 5}\n" + CLEAN.replace("period: 2", "<<: [*a, *b]"),
        CLEAN.replace("[0.1, 0.2]", "{from: 0.1, to: 0.2, points: 2}"),
    ],
    ids=lambda text: "",
)
def test_a_file_as_people_type_it_equals_the_clean_one(text):
    assert contents(text) == contents(CLEAN)


def test_an_override_in_another_spelling_changes_the_same_values():
    override = """\
scenarios: {Mine: {generations: 5, model: {growth: {lambda: 4}}, cases: {mutant.control.cap: [0.3]}}}
studies: {wider: {changes: {noise.sigma: 0.3}}}
figures: {one: {panels: {A: {x_label: Place}}}}
"""
    expected = contents(CLEAN, override)
    assert expected["scenarios"]["Mine"]["sweep"] == {}
    assert expected["studies"]["wider"]["changes"]["noise.sigma"] == "0.3"
    assert contents(CLEAN, respelt(override, str.upper)) == expected
    assert contents(respelt(CLEAN, str.title), override) == expected


def test_a_shared_config_gives_its_sections_in_any_spelling():
    config = our_sections({"Scenarios": {"Mine": {"Seed": 4}}, "samples": {"a": 1}})
    assert load_project([parse_document(CLEAN, "")], [Document("", config)]).scenarios["Mine"].seed == 4


def test_python_takes_the_same_spellings():
    clean = project(CLEAN).scenarios["Mine"]
    typed = yaml.safe_load(respelt(CLEAN, str.upper))["SCENARIOS"]["Mine"]
    assert Scenario.from_dict(typed) == clean
    assert (clean.get("Growth.λ"), clean["Measure.Max Period"], clean["MUTANT.growth.Lambda"]) == (8, 8, 9)
    assert clean["Sweep.Growth.Lambda.Points"] == 3
    changed = clean.replace({"Growth.λ": 5, "Control": {"Kind": "None"}}, Generations=7)
    assert changed == clean.replace({"growth.lambda": 5, "control": {"kind": "none"}}, generations=7)
    assert changed.swept == ["mutant.control.cap"]


def test_the_parameters_of_a_formula_keep_their_case():
    growth = {"Formula": "Lambda * exp(-lambda * N) + Law", "Lambda": 3, "lambda": 2, "Law": 0}
    of = scenario({"growth": growth, "mutant": {"density": 1, "growth": {"Lambda": 4}}}, sweep={"Growth.Law": [0, 1]})
    assert of.swept == ["growth.Law"]
    assert (of["mutant.growth.Lambda"], of["mutant.growth.lambda"], of.get("growth.LAMBDA")) == (4, 2, None)
    assert of.replace({"growth.Lambda": 5, "growth.λ": 1})["growth"] == of["growth"] | {"Lambda": 5, "lambda": 1}


def test_a_greek_letter_is_the_parameter_that_the_formula_spells_out():
    of = scenario({"growth": {"formula": "λ * exp(-N)", "lambda": 3}}, sweep={"growth.lambda": [1, 2]})
    assert (of["growth.λ"], of.swept) == (3, ["growth.λ"])


@pytest.mark.parametrize("name", ["shape", "patches", "scale", "shapes"])
def test_any_parameter_of_a_formula_can_be_swept(name):
    of = scenario({"growth": {"formula": f"exp(1 - N**{name})"}}, sweep={f"growth.{name}": [1, 2]})
    assert of.replace({f"sweep.growth.{name}": [1, 2, 3]}).runs == 3


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"growth": {"law": "ricker", "R": 3, "q": 1}}, "'R' may mean something else than 'r'"),
        ({"patches": 3, "growth": RICKER, "dispersal": {"kind": "gaussian", "d": 1}}, "'d' may .* than 'D'.*exp"),
        ({"growth": RICKER | {"Law": "logistic"}}, "growth.Law: is given twice, also as 'law'"),
        *(
            ({"growth": {"formula": f"exp(1 - {earlier})"}}, "only this generation's .* several variables")
            for earlier in ("N(t-1)", "N[t-1]", "N[-1]", "N_{t-1}", "N (t - 2)", "N_prev")
        ),
        ({"growth": {"formula": "N(1 - N)"}}, r"write \* for a product"),
    ],
)
def test_what_could_mean_two_things_is_explained(model, message):
    with pytest.raises(MetachaosError, match=message):
        scenario(model)


def test_a_fault_is_placed_at_its_line_in_any_spelling():
    with pytest.raises(MetachaosError, match=r"line 9: scenarios\.Mine\.model\.control\.gamma: -2 is out of range"):
        project(respelt(CLEAN, str.upper).replace("-0.2", "-2"))


def test_anchors_get_their_own_advice():
    with pytest.raises(MetachaosError, match="call it 'x-defaults'"):
        project("defaults: &a {seed: 1}\n" + CLEAN)
    with pytest.raises(MetachaosError, match=r"<<: \[\*a, \*b\]"):
        project("x-a: &a {seed: 1}\n" + CLEAN.replace("seed: 1}", "<<: *a, <<: *a}"))


def test_the_name_of_a_scenario_keeps_its_case():
    with pytest.raises(MetachaosError, match="did you mean 'doebeli1995_fig2c'"):
        load("Doebeli1995_fig2c")
