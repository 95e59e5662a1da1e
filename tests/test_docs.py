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
from metachaos.statistics.summary import summary_columns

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


@pytest.mark.parametrize("page", ["README.md", "config/README.md"])
def test_the_example_files_run(page, tmp_path):
    examples = [example for example in blocks(page, "yaml") if "scenarios:" in example]
    for example in examples:
        (tmp_path / "example.yaml").write_text(example)
        assert main(["run", str(tmp_path / "example.yaml"), "--out", str(tmp_path)]) == 0
    assert len(list(tmp_path.glob("*/figure.png"))) >= len(examples) > 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text(page)):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            assert re.search(f"^#+ {anchor.replace('-', ' ')}$", text(path), re.MULTILINE | re.IGNORECASE)


def test_every_figure_is_shown():
    shown = text("docs/gallery.md") + text("docs/open-questions.md")
    assert [name for name in published().figures if f"figures/{name}.png" not in shown] == []


def test_every_public_name_key_and_column_is_documented():
    def missing(names, *pages):
        code = " ".join(re.findall(r"`+([^`]+)`+", "".join(map(text, pages))))
        return [name for name in names if not re.search(rf"\b{name}\b", code)]

    assert missing([*metachaos.__all__, *analysis.__all__], "docs/api.md") == []
    assert missing(claims.__all__, "docs/claims.md") == []
    assert missing(summary_columns(metachaos.load("doebeli1993_fig1")), "docs/statistics.md") == []
    keys = {key for section in file_schema()["$defs"].values() for key in section.get("properties", ())}
    assert missing(keys, "config/README.md", "docs/statistics.md") == []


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
