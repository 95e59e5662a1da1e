"""Fill the report's template."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from metachaos.claims.verdicts import MEANINGS
from metachaos.figures.figure import Figure
from metachaos.project.papers import paper_of
from metachaos.report import wording
from metachaos.report.findings import revision_tally
from metachaos.report.panels import Line
from metachaos.report.parameters import Group, scenario_groups, study_groups
from metachaos.report.prose import write_prose
from metachaos.report.replication import Contents, Replication
from metachaos.report.templates import embedded, render
from metachaos.results.atomic import write_text


class Picture(NamedTuple):
    """An image, with what stands below it."""

    name: str
    image: str
    figure: Figure | None  # None for the default figure of a scenario
    lines: list[Line]
    sources: dict[str, list[Group]]  # the values of each scenario and study behind it


def _pictures(replication: Replication, files: Mapping[str, Any]) -> list[Picture]:
    """The published figures, then the supplements, then the scenarios that are in neither."""
    contents = replication.contents
    figures = {name: Figure.read(data) for name, data in contents["figures"].items()}
    images = dict(zip(figures, files["figures"], strict=True))
    pictures = []
    for name in sorted(figures, key=lambda name: (figures[name].role != "published", name)):
        image = embedded(images[name].read_bytes())
        pictures.append(
            Picture(name, image, figures[name], replication.lines_on(name), _sources(figures[name], contents))
        )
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


def write_report(contents: Contents, files: Mapping[str, Any], output: Path, source: Path | None = None) -> None:
    """Write the page from the `files` of its rule: the `claims`, `statistics`, `figures` and `own_figures`.

    `source` is the article's file, for errors to name.
    """
    replication = Replication(contents, files)
    pictures = _pictures(replication, files)
    claims = list(replication.claims.values())
    outcomes = replication.outcomes

    def pictures_of(paper: str | None) -> list[Picture]:
        return [picture for picture in pictures if paper_of(picture.name, contents["papers"]) == paper]

    def link_to(table: str) -> str:
        return quote(Path(os.path.relpath(table, output.parent)).as_posix())

    page = render(
        Path(__file__).with_name("report.html"),
        replication=replication,
        article=replication.article,
        prose=write_prose(replication, {picture.name: picture.image for picture in pictures if picture.figure}, source),
        link_to=link_to,
        papers=[
            {"name": name, **citation, "findings": replication.findings[name], "figures": pictures_of(name)}
            for name, citation in contents["papers"].items()
        ],
        claims=claims,
        meanings=MEANINGS | {word: meaning for word, meaning in wording.NO_VERDICT.items() if word in outcomes},
        wording=wording,
        tally=wording.revisions(revision_tally(claims)),
        own=pictures_of(None),
    )
    write_text(output, page)
