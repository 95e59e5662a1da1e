"""Fill the report's template."""

import base64
import json
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2

from metachaos.claims.verdicts import VERDICTS
from metachaos.figures.figure import Figure
from metachaos.project.papers import paper_of
from metachaos.report.parameters import scenario_groups, study_groups
from metachaos.results.atomic import write_text
from metachaos.results.parquet import read_table
from metachaos.statistics.regime import REGIMES

Row = dict[str, Any]


def _estimate(row: Row, name: str) -> str:
    return f"{row[name]:z.4f}" + (f" ± {row[f'{name}_se']:.4f}" if row[f"{name}_se"] is not None else "")


def _facts(row: Row) -> list[str]:
    """What the statistics table says of one panel."""
    if row["run"] is None:
        shares = [f"{row[f'share_{regime}']:.1%} {regime}" for regime in REGIMES if row[f"share_{regime}"]]
        measured = row["min_lyapunov"] is not None
        exponents = (
            [f"Lyapunov exponent from {row['min_lyapunov']:.3f} to {row['max_lyapunov']:.3f}"] if measured else []
        )
        return [f"{row['runs']} runs: {', '.join(shares)}", *exponents]
    facts = [f"Cycle of period {row['period']}" if row["regime"] == "cycle" else row["regime"].capitalize()]
    if row["capture_time"] is not None:
        facts[0] += f" from generation {row['capture_time']}"
    if row["lyapunov"] is not None:
        facts.append(f"Lyapunov exponent {_estimate(row, 'lyapunov')}")
    if row["regime"] == "intermittent":
        length = f"{row['laminar_phases']} phases of mean length {row['laminar_mean_length']:.0f}"
        facts.append(f"laminar {row['laminar_share']:.0%} of the time, in {length}")
    if row["invasion_fitness"] is not None:
        facts.append(f"invasion fitness {_estimate(row, 'invasion_fitness')}")
    return facts + ([f"mean total {row['mean_total']:.5g}"] if row["mean_total"] is not None else [])


def _panels(rows: list[Row]) -> list[Row]:
    """One line for each set of panels that show the same runs."""
    letters: dict[tuple[str, str | None], list[str]] = {}
    for row in rows:
        letters.setdefault(("; ".join(_facts(row)), row["typical"]), []).append(row["panel"])
    return [{"panel": ", ".join(its), "facts": facts, "typical": typical} for (facts, typical), its in letters.items()]


def _embedded(png: Path) -> str:
    return "data:image/png;base64," + base64.b64encode(png.read_bytes()).decode()


def _figure(name: str, png: Path, contents: Row, statistics: list[Row]) -> Row:
    figure = Figure.read(contents["figures"][name])
    studied = [contents["studies"][study]["scenario"] for study in figure.studies]
    sources = {shown: scenario_groups(contents["scenarios"][shown]) for shown in sorted({*figure.scenarios, *studied})}
    sources |= {study: study_groups(contents["studies"][study]) for study in figure.studies}
    return {
        "name": name,
        "figure": figure,
        "image": _embedded(png),
        "panels": _panels([row for row in statistics if row["figure"] == name]),
        "sources": sources,
    }


def write_report(contents: Row, inputs: Mapping[str, Path], output: Path) -> None:
    """Write the page from the claims table, the statistics table and the figures."""
    claims, statistics = (
        read_table(inputs[f"results/{name}.parquet"]).to_pylist() for name in ("claims", "statistics")
    )
    for claim in claims:
        claim["was"] = contents["reference"].get(f"{claim['paper']}/{claim['claim']}", claim["verdict"])
        claim["measurements"] = json.loads(claim["measurements"])
    figures = [
        _figure(name, inputs[f"figures/{name}.png"], contents, statistics) for name in sorted(contents["figures"])
    ]
    figures.sort(key=lambda shown: shown["figure"].role != "published")
    own = [
        {
            "name": name,
            "image": _embedded(inputs[f"results/{name}/figure.png"]),
            "sources": {name: scenario_groups(contents["scenarios"][name])},
        }
        for name in contents["unshown"]
    ]
    papers = [
        {
            "name": paper,
            **described,
            "claims": (its := [claim for claim in claims if claim["paper"] == paper]),
            "counts": Counter(claim["verdict"] for claim in its),
            "figures": [shown for shown in [*figures, *own] if paper_of(shown["name"], contents["papers"]) == paper],
        }
        for paper, described in contents["papers"].items()
    ]
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    page = environment.get_template("report.html").render(
        papers=papers,
        cited={paper["name"]: paper["cited"] for paper in papers},
        claims=claims,
        counts=Counter(claim["verdict"] for claim in claims),
        verdicts=VERDICTS,
        changed=[claim for claim in claims if claim["verdict"] != claim["was"]],
        edited=contents["edited"],
        statistics=statistics,
        own=[shown for shown in [*figures, *own] if paper_of(shown["name"], contents["papers"]) is None],
    )
    write_text(output, page)
