"""An override is applied or refused, and never ignored."""

import json

import pytest
import yaml

from metachaos import MetachaosError, summarise
from metachaos.project.project import load_project, read_file, template_folder
from metachaos.reading.document import Document, parse_document

BASE = """\
scenarios:
  swept:
    model: {growth: {law: ricker, q: 1}}
    initial: 0.3
    transient: 1000
    generations: 100
    sweep: {growth.r: [1, 3]}
  pair:
    model: {patches: 2, growth: {law: ricker, r: 2, q: 1}, dispersal: {kind: exchange}}
    initial: [1, 2]
    generations: 10
    sweep: {dispersal.d: [0.1, 0.2]}
    cases: {initial.0: [1, 2, 3]}
  child: {like: pair, model: {dispersal: {d: 0.3}}}
studies:
  again: {kind: ensemble, scenario: swept, changes: {growth.r: 2}}
figures:
  one: {companion: true, panels: {a: {kind: bifurcation, scenario: swept}}}
"""


def project(override="", base=BASE):
    return load_project([parse_document(base, "base.yaml")], [parse_document(override, "mine.yaml")])


def overridden(name, changes):
    return project(f"scenarios: {{{name}: {changes}}}\nfigures: {{one: null}}").scenarios[name]


def test_a_value_ends_its_sweep_beside_a_new_sweep():
    of = overridden("new", "{like: swept, model: {growth: {r: 0.5}}, sweep: {growth.q: [1, 2]}}")
    assert summarise(of)["mean_total"].tolist() == pytest.approx([0.5, 0.25])  # r / q


@pytest.mark.parametrize(
    ("name", "in_a_file", "by_replace", "still_swept"),
    [
        ("swept", "{model: {growth: {lambda: 5}}}", {"growth.lambda": 5}, []),
        ("swept", "{model: {growth: {r: 2}}}", {"model.growth.r": 2}, []),
        ("swept", "{model: {growth: {law: logistic, r: 2}}}", {"growth": {"law": "logistic", "r": 2}}, []),
        ("swept", "{sweep: {growth.lambda: [2, 3]}}", {"sweep.growth.lambda": [2, 3]}, ["growth.lambda"]),
        ("swept", "{cases: {growth.r: [1, 2]}}", {"cases": {"growth.r": [1, 2]}}, ["growth.r"]),
        ("swept", "{model: {growth: {q: 2}}}", {"growth.q": 2}, ["growth.r"]),
        ("pair", "{initial: [5, 6]}", {"initial": [5, 6]}, ["dispersal.d"]),
        ("pair", "{model: {dispersal: {d1: 0, d2: 1}}}", {"dispersal.d1": 0, "dispersal.d2": 1}, ["initial.0"]),
        ("pair", "{model: {dispersal: null}}", {"dispersal": None}, ["initial.0"]),
    ],
)
def test_every_way_of_giving_a_value_ends_its_sweep(name, in_a_file, by_replace, still_swept):
    base = BASE.replace("  child", "  # child")
    entry = yaml.safe_load(in_a_file)
    override = {"scenarios": {name: entry}, "figures": {"one": None}}
    directly = project(yaml.dump(override), base).scenarios[name]
    by_like = project(yaml.dump({"scenarios": {"new": {"like": name, **entry}}}), base).scenarios["new"]
    replaced = project().scenarios[name].replace(by_replace)
    assert replaced.swept == still_swept
    assert directly.settings() == by_like.settings() == replaced.settings()


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("pair", {"dispersal.d1": 0.5}, "is a part of dispersal.d, which is swept"),
        ("swept", {"growth.r": 1, "growth.lambda": 2}, "also sets growth.r"),
        ("swept", {"sweep": {"growth.r": [1], "growth.lambda": [2]}}, "also sets growth.lambda"),
        ("swept", {"growth.lambda": 1, "growth.λ": 2}, "is given twice"),
        ("swept", {"generatons": None}, "did you mean 'generations'"),
    ],
)
def test_a_change_that_could_have_no_effect_is_refused(name, changes, message):
    with pytest.raises(MetachaosError, match=message):
        project().scenarios[name].replace(changes)


def test_null_removes_what_a_scenario_inherits_as_well_as_its_own():
    assert overridden("child", "{model: {dispersal: null}}")["dispersal"] == {"kind": "none"}


def test_a_change_of_a_study_withdraws_its_alternative():
    assert project("studies: {again: {changes: {growth.lambda: 5}}}").studied("again")["growth.lambda"] == 5


def test_null_removes_an_entry():
    assert list(project("scenarios: {child: null}").scenarios) == ["pair", "swept"]
    assert list(project("figures: {one_lyapunov: null}").figures) == ["one"]
    emptied = project("scenarios: {swept: null}\nstudies: {again: null}\nfigures: {one: null}")
    assert (list(emptied.scenarios), emptied.studies, emptied.figures) == (["child", "pair"], {}, {})


def test_a_removal_that_is_misspelt_or_leaves_a_gap_is_refused():
    with pytest.raises(MetachaosError, match=r"mine\.yaml, line 1: .* no such entry to remove; did you mean 'child'"):
        project("scenarios: {chlid: null}")
    with pytest.raises(MetachaosError, match=r"base\.yaml, line 14: scenarios\.child\.like: 'pair' is removed by mine"):
        project("scenarios: {pair: null}")


def test_a_file_on_its_own_may_remove_a_published_scenario(tmp_path):
    (tmp_path / "mine.yaml").write_text("scenarios: {doebeli1995_fig2b: null, doebeli1995_fig2c: {Seed: 3}}")
    assert {name: one.seed for name, one in read_file(tmp_path / "mine.yaml").scenarios.items()} == {
        "doebeli1995_fig2c": 3
    }


@pytest.mark.parametrize("changes", [{1: 2}, {"sweep": {1: [2]}}])
def test_a_key_that_is_not_text_is_refused(changes):
    base = BASE.replace("    initial: [1, 2]", "    provenance: {}\n    initial: [1, 2]")
    with pytest.raises(MetachaosError, match=r"scenarios\.pair\.(sweep\.)?1: "):
        load_project([parse_document(base, "base.yaml")], [Document("config", {"scenarios": {"pair": changes}})])


def rules_in_the_readme(heading):
    table = (template_folder() / "config/README.md").read_text(encoding="utf-8").split(heading)[1].split("\n\n")[0]
    return [[cell.strip(" `") for cell in row.split("|")[2:4]] for row in table.splitlines()[2:]]


def as_the_readme_changes_it(change, sweep="{}"):
    model = "{patches: 2, growth: {law: ricker, r: 3, q: 1}, dispersal: {kind: exchange, d: 0.1}}"
    base = f"scenarios: {{mine: {{model: {model}, initial: [1, 2], generations: 1, sweep: {sweep}}}}}"
    change = f"model: {{{change}}}" if change.startswith(("growth", "dispersal")) else change
    return project(f"scenarios: {{mine: {{{change}}}}}", base).scenarios["mine"]


@pytest.mark.parametrize(("change", "result"), rules_in_the_readme("| Gives |"))
def test_the_rules_of_merging_are_as_documented(change, result):
    assert as_the_readme_changes_it(change)[change.split(":")[0]] == json.loads(json.dumps(yaml.safe_load(result)))


@pytest.mark.parametrize(("change", "result"), rules_in_the_readme("| Leaves the sweep |"))
def test_the_rules_for_sweeps_are_as_documented(change, result):
    sweep = "{growth.r: [2, 3], dispersal.d: {from: 0, to: 1, points: 3}}"
    if result == "An error":
        with pytest.raises(MetachaosError, match="which is swept"):
            as_the_readme_changes_it(change, sweep)
    else:
        axes = as_the_readme_changes_it(change, sweep).sweep
        assert {name: axis.values for name, axis in axes.items()} == yaml.safe_load(result)


@pytest.mark.parametrize(
    ("name", "part", "still_swept"),
    [
        ("swept", "growth: {formula: lambda - N, lambda: 2}", []),
        ("swept", "growth: {formula: lambda - r * N, lambda: 2}", ["growth.r"]),
        ("pair", "dispersal: {kind: neighbours, left: 0.1, right: 0.2}", ["initial.0"]),
    ],
)
def test_the_new_kind_decides_which_sweeps_end(name, part, still_swept):
    assert overridden("new", f"{{like: {name}, model: {{{part}}}}}").swept == still_swept
