"""The docs' examples run, and what they state agrees with the code and the reference."""

import json
import re
from collections import Counter

import pytest
from projects import ROOT

import metachaos
from metachaos import analysis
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
    (tmp_path / "theta.yaml").write_text(blocks("docs/tutorial.md", "yaml")[0])
    names = {}
    for example in blocks("docs/tutorial.md", "python"):
        exec(example, names)
        assert capsys.readouterr().out.splitlines() == re.findall(r"^# (.*)", example, re.MULTILINE)
    assert {path.name for path in tmp_path.glob("*.png")} == {"fig2c.png", "regimes.png"}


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
    assert missing(summary_columns(metachaos.load("doebeli1993_fig1")), "docs/statistics.md") == []
    keys = {key for section in file_schema()["$defs"].values() for key in section.get("properties", ())}
    assert missing(keys, "config/README.md", "docs/statistics.md") == []


def test_the_errata_and_the_readme_follow_the_verdicts():
    verdicts = json.loads(text("config/reference.json"))["verdicts"]
    failing = {name.split("/")[1] for name, verdict in verdicts.items() if verdict == "fails as printed"}
    assert set(re.findall(r"\| `([\w-]+)` \|$", text("docs/errata.md"), re.MULTILINE)) == failing
    counts = Counter(verdicts.values())
    headline = f"{counts['holds']} hold, {counts['holds with conditions']} hold with conditions and {len(failing)} fail"
    assert f"Of {len(verdicts)} statements in the papers, **{headline}" in text("README.md")
