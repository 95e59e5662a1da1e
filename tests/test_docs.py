"""The docs' examples run, and what they state agrees with the code and the reference."""

import json
import re

import pytest
from judging import claims_of
from projects import ROOT

import metachaos
from metachaos import analysis, claims
from metachaos.claims.verdicts import FAILS
from metachaos.cli import main
from metachaos.cli.browse import file_schema
from metachaos.project.project import published
from metachaos.statistics.catalogue import summary_columns

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text(page), re.DOTALL)


def test_the_tutorial_prints_what_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in zip(("theta.yaml", "pair.yaml"), blocks("docs/tutorial.md", "yaml"), strict=True):
        (tmp_path / name).write_text(content)
    names = {}
    for example in blocks("docs/tutorial.md", "python"):
        exec(example, names)
        assert capsys.readouterr().out.splitlines() == re.findall(r"^# (.*)", example, re.MULTILINE)
    assert {path.name for path in tmp_path.glob("*.png")} == {"fig2c.png", "regimes.png", "pair.png"}


def test_the_page_on_evolution_prints_what_it_shows(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    names = {}
    for example in blocks("docs/evolution.md", "python"):
        exec(example, names)
        assert capsys.readouterr().out.splitlines() == re.findall(r"^# (.*)", example, re.MULTILINE)


@pytest.mark.parametrize("page", ["README.md", "config/README.md"])
def test_the_example_files_run(page, tmp_path):
    examples = [example for example in blocks(page, "yaml") if "scenarios:" in example]
    for example in examples:
        (tmp_path / "example.yaml").write_text(example)
        assert main(["run", str(tmp_path / "example.yaml"), "--out", str(tmp_path)]) == 0
    assert len(list(tmp_path.glob("*/figure.png"))) >= len(examples) > 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    outside_code = re.sub(r"```.*?```|`[^`\n]*`", "", text(page), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", outside_code):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.+)$", text(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_every_figure_is_shown():
    shown = text("docs/gallery.md") + text("docs/open-questions.md")
    assert [name for name in published().figures if f"figures/{name}.png" not in shown] == []


def test_every_public_name_and_column_is_documented():
    def missing(names, *pages):
        code = " ".join(re.findall(r"`+([^`]+)`+", "".join(map(text, pages))))
        return [name for name in names if not re.search(rf"\b{name}\b", code)]

    assert missing([*metachaos.__all__, *analysis.__all__], "docs/api.md") == []
    assert missing(claims.__all__, "docs/claims.md") == []
    assert missing(summary_columns(metachaos.load("doebeli1993_fig1")), "docs/statistics.md") == []


# Where the keys under a key are explained: a page and a heading. Any other key is explained where its parent is.
SECTIONS = {
    "scenarios": ("config/README.md", "A scenario"),
    "model": ("config/README.md", "The model"),
    "growth": ("config/README.md", "`growth`"),
    "dispersal": ("config/README.md", "`dispersal`"),
    "control": ("config/README.md", "`control`"),
    "mutant": ("config/README.md", "`mutant` and `noise`"),
    "noise": ("config/README.md", "`mutant` and `noise`"),
    "sweep": ("config/README.md", "Sweeps"),
    "cases": ("config/README.md", "Sweeps"),
    "provenance": ("config/README.md", "Changing a published scenario"),
    "figures": ("config/README.md", "Figures"),
    "studies": ("config/README.md", "Studies"),
    "papers": ("config/README.md", "Papers"),
    "measure": ("docs/statistics.md", "Settings"),
}


def section(page, heading):
    """The lines under a heading, with those of its subsections."""
    found = re.search(rf"^(#+) {re.escape(heading)}\n(.*?)(?=^(?!\1#)#+ |\Z)", text(page), re.DOTALL | re.MULTILINE)
    return found[2].splitlines()


def words_in_code(lines):
    return set(re.findall(r"\w+", " ".join(re.findall(r"`+([^`]+)`+", "\n".join(lines)))))


def mappings_in(value, definitions):
    """The definitions of all that a value, or each item of it, may be."""
    if not isinstance(value, dict):
        return []
    if "$ref" in value:
        return [definitions[value["$ref"].rpartition("/")[2]]]
    inside = [*value.get("anyOf", ()), *value.get("oneOf", ()), value.get("items"), value.get("additionalProperties")]
    return [mapping for part in inside for mapping in mappings_in(part, definitions)]


def keys_of(mapping):
    properties = mapping.get("properties", {})
    return {key: value for key, value in properties.items() if value and "Ignored" not in value.get("description", "")}


def kinds_of(mapping):
    """The values that its `kind` or `law` may have."""
    keys = keys_of(mapping)
    choices = (keys.get("kind") or keys.get("law") or {}).get("anyOf", ())
    return {name for choice in choices for name in choice.get("enum", [choice.get("const")]) if name}


def undocumented(key, value, lines, definitions):
    """The keys under a key that are missing from their section. One that only some kinds have must be in their rows."""
    if key in SECTIONS:
        lines = section(*SECTIONS[key])
    mappings = mappings_in(value, definitions)
    for mapping in mappings:
        kinds, own_lines = kinds_of(mapping), lines
        if "next" in keys_of(mapping):
            own_lines = section("config/README.md", "Several variables")
        elif kinds:
            own_lines = [line for line in lines if line.startswith("|") and kinds & words_in_code(line.split("|")[1:2])]
        for name, inner in keys_of(mapping).items():
            is_shared = all(name in keys_of(other) for other in mappings if kinds_of(other))
            if name not in words_in_code(lines if kinds and is_shared else own_lines):
                yield f"{key}{sorted(kinds) or ''}: {name}"
            yield from undocumented(name, inner, lines, definitions)


def test_every_key_is_documented_with_its_own_kind():
    schema = file_schema()
    missing = set()
    for key, value in schema["properties"].items():
        missing.update(undocumented(key, value, [], schema["$defs"]))
    assert sorted(missing) == []


def test_the_errata_list_every_failure_and_the_readme_every_main_result():
    """Their numbers need a build, after which `.ci/run` compares them with the claims table."""
    verdicts = json.loads(text("config/reference.json"))["verdicts"]
    _, *sections = text("docs/errata.md").split("\n## ")
    errata = dict(section.split("\n", 1) for section in sections)
    readme = text("README.md").replace("\\", "")
    for name, paper in published().papers.items():
        listed = set(re.findall(r" · `([\w-]+)`", errata[paper.cited]))
        for claim in claims_of(name):
            verdict = verdicts[f"{name}/{claim.id}"]
            if verdict == FAILS or claim.in_errata:
                assert claim.id in listed
            if claim.kind == "main":
                assert re.search(rf"\| {re.escape(claim.says)}.* \| \*\*{verdict.capitalize()}\*\*", readme)
