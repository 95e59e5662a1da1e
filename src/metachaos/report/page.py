"""Fill the report's template."""

import base64
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

import jinja2

from metachaos.claims.verdicts import MEANINGS
from metachaos.figures.figure import Figure
from metachaos.project.papers import paper_of
from metachaos.report import wording
from metachaos.report.findings import Findings, Remarks
from metachaos.report.panels import Line, PanelStatistics, lines_of, read_statistics
from metachaos.report.parameters import Group, scenario_groups, study_groups
from metachaos.results.atomic import write_text
from metachaos.results.parquet import read_table

Entries = dict[str, dict[str, Any]]  # by name, each as it is written in a scenario file


class Contents(TypedDict):
    """What the report takes from the config."""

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


def _embedded(png: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(png.read_bytes()).decode()


def _pictures(contents: Contents, inputs: Mapping[str, Path], statistics: list[PanelStatistics]) -> list[Picture]:
    """The published figures, then the supplements, then the scenarios that are in neither."""
    figures = {name: Figure.read(data) for name, data in contents["figures"].items()}
    pictures = []
    for name in sorted(figures, key=lambda name: (figures[name].role != "published", name)):
        image = _embedded(inputs[f"figures/{name}.png"])
        lines = lines_of(panel for panel in statistics if panel.figure == name)
        pictures.append(Picture(name, image, figures[name], lines, _sources(figures[name], contents)))
    for name in contents["unshown"]:
        image = _embedded(inputs[f"results/{name}/figure.png"])
        sources = {name: scenario_groups(contents["scenarios"][name])}
        pictures.append(Picture(name, image, figure=None, lines=[], sources=sources))
    return pictures


def _sources(figure: Figure, contents: Contents) -> dict[str, list[Group]]:
    studied = {contents["studies"][name]["scenario"] for name in figure.studies}
    scenarios = {name: scenario_groups(contents["scenarios"][name]) for name in sorted(studied.union(figure.scenarios))}
    studies = {name: study_groups(contents["studies"][name]) for name in figure.studies}
    return scenarios | studies


def write_report(contents: Contents, inputs: Mapping[str, Path], output: Path) -> None:
    """Write the page from the claims table, the statistics table and the figures."""
    rows = read_table(inputs["results/claims.parquet"]).to_pylist()
    statistics = read_statistics(inputs["results/statistics.parquet"])
    pictures = _pictures(contents, inputs, statistics)

    def pictures_of(paper: str | None) -> list[Picture]:
        return [picture for picture in pictures if paper_of(picture.name, contents["papers"]) == paper]

    papers: list[dict[str, Any]] = []
    for name, citation in contents["papers"].items():
        findings = Findings(name, rows, contents["remarks"][name], contents["figures"])
        papers.append({"name": name, **citation, "findings": findings, "figures": pictures_of(name)})
    claims = [claim for paper in papers for claim in paper["findings"].all]
    accepted = [contents["reference"].get(f"{claim.paper}/{claim.claim}", claim.verdict) for claim in claims]
    outcomes = {claim.outcome for claim in claims}

    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    page = environment.get_template("report.html").render(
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
