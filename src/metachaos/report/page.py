"""Fill the report's template."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypedDict
from urllib.parse import quote

from markdown_it import MarkdownIt
from markupsafe import Markup

from metachaos.claims.verdicts import MEANINGS
from metachaos.figures.figure import Figure
from metachaos.project.papers import paper_of
from metachaos.report import wording
from metachaos.report.article import Article
from metachaos.report.findings import Findings, Remarks
from metachaos.report.panels import Line, lines_of, read_statistics
from metachaos.report.parameters import Group, scenario_groups, study_groups
from metachaos.report.templates import embedded, render
from metachaos.results.atomic import write_text
from metachaos.results.parquet import read_table

Entries = dict[str, dict[str, Any]]  # by name, each as it is written in a scenario file


class Contents(TypedDict):
    """What the report takes from the project."""

    article: dict[str, str]
    papers: Entries
    remarks: dict[str, Remarks]  # by paper
    figures: Entries
    scenarios: Entries
    studies: Entries
    unshown: list[str]  # the scenarios that are in no figure
    reference: dict[str, str | None]  # the accepted verdicts, by paper/claim
    edited: list[str]  # the scenarios whose settings differ from the accepted ones


class Picture(NamedTuple):
    """An image, with what stands below it."""

    name: str
    image: str
    figure: Figure | None  # None for the default figure of a scenario
    lines: list[Line]
    sources: dict[str, list[Group]]  # the values of each scenario and study behind it


def _pictures(contents: Contents, files: Mapping[str, Any]) -> list[Picture]:
    """The published figures, then the supplements, then the scenarios that are in neither."""
    statistics = read_statistics(files["statistics"])
    figures = {name: Figure.read(data) for name, data in contents["figures"].items()}
    images = dict(zip(figures, files["figures"], strict=True))
    pictures = []
    for name in sorted(figures, key=lambda name: (figures[name].role != "published", name)):
        image = embedded(images[name].read_bytes())
        lines = lines_of(panel for panel in statistics if panel.figure == name)
        pictures.append(Picture(name, image, figures[name], lines, _sources(figures[name], contents)))
    for name, png in zip(contents["unshown"], files["own_figures"], strict=True):
        sources = {name: scenario_groups(contents["scenarios"][name])}
        sources |= {key: study_groups(study) for key, study in contents["studies"].items() if study["scenario"] == name}
        pictures.append(Picture(name, embedded(png.read_bytes()), figure=None, lines=[], sources=sources))
    return pictures


def _sources(figure: Figure, contents: Contents) -> dict[str, list[Group]]:
    studied = {contents["studies"][name]["scenario"] for name in figure.studies}
    scenarios = {name: scenario_groups(contents["scenarios"][name]) for name in sorted(studied.union(figure.scenarios))}
    studies = {name: study_groups(contents["studies"][name]) for name in figure.studies}
    return scenarios | studies


def write_report(contents: Contents, files: Mapping[str, Any], output: Path) -> None:
    """Write the page from the `files` of its rule: the `claims`, `statistics`, `figures` and `own_figures`."""
    article = Article(**contents["article"])
    rows = read_table(files["claims"]).to_pylist()
    pictures = _pictures(contents, files)

    def pictures_of(paper: str | None) -> list[Picture]:
        return [picture for picture in pictures if paper_of(picture.name, contents["papers"]) == paper]

    papers: list[dict[str, Any]] = []
    for name, citation in contents["papers"].items():
        findings = Findings(name, rows, contents["remarks"][name], contents["figures"], article.on_sources)
        papers.append({"name": name, **citation, "findings": findings, "figures": pictures_of(name)})
    claims = [claim for paper in papers for claim in paper["findings"].all]
    accepted = [contents["reference"].get(f"{claim.paper}/{claim.claim}", claim.verdict) for claim in claims]
    outcomes = {claim.outcome for claim in claims}

    def link_to(table: str) -> str:
        return quote(Path(os.path.relpath(table, output.parent)).as_posix())

    page = render(
        Path(__file__).with_name("report.html"),
        article=article,
        opening=Markup(MarkdownIt("js-default").disable("image").render(article.text)),  # which takes no HTML
        link_to=link_to,
        papers=papers,
        cited={paper["name"]: paper["cited"] for paper in papers},
        claims=claims,
        meanings=MEANINGS | {word: meaning for word, meaning in wording.NO_VERDICT.items() if word in outcomes},
        wording=wording,
        changed=[(claim, was) for claim, was in zip(claims, accepted, strict=True) if claim.verdict != was],
        edited=contents["edited"],
        own=pictures_of(None),
    )
    write_text(output, page)
