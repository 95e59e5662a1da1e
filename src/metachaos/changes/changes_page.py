"""The page that shows how a build differs from the reference."""

from collections.abc import Mapping
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from metachaos.changes import text
from metachaos.changes.differences import Differences, TableChange
from metachaos.changes.pictures import Pictures
from metachaos.changes.reference import Reference
from metachaos.report.templates import embedded, render
from metachaos.results.atomic import write_text


class Band(NamedTuple):
    """A part of a strip, whose ends are in percent of its length."""

    left: float
    width: float
    regime: str


class Strips(NamedTuple):
    """The regimes along a sweep of one parameter, as they were and as they are."""

    low: float
    high: float
    old: list[Band]
    new: list[Band]


def _strips(change: TableChange) -> Strips | None:
    """Each value of either sweep has the same width, so a sweep on a log scale is drawn on one."""
    if len(change.swept) != 1 or not change.stretches:
        return None
    (parameter,), (old, new) = change.swept, change.runs
    values = sorted({*old[parameter], *new[parameter]})
    return Strips(values[0], values[-1], _bands(old, parameter, values), _bands(new, parameter, values))


def _bands(runs: pd.DataFrame, parameter: str, values: list[float]) -> list[Band]:
    counts = runs.groupby([parameter, "regime"]).size().unstack(fill_value=0)
    commonest = counts.idxmax(axis=1).reindex(values).ffill(limit_area="inside").fillna("")
    bands, left = [], 0.0
    for regime, neighbours in groupby(commonest):
        width = 100 * len(list(neighbours)) / len(values)
        if regime:
            bands.append(Band(left, width, regime))
        left += width
    return bands


def write_changes(
    reference: Reference, record: Reference, figures: Mapping[str, Path], pictures: Pictures, page: Path, summary: Path
) -> None:
    """Write the page, and its gist as text. The figures that are as accepted are kept, to be shown after an edit."""
    differences = Differences(reference, record) if reference else None
    images = {}
    for name, digest in reference.get("figures", {}).items():
        if record["figures"].get(name) == digest:
            pictures.keep(figures[name], digest)
        elif name in figures:
            accepted = pictures.find(name, digest)
            images[name] = (accepted and embedded(accepted), embedded(figures[name].read_bytes()))
    lines = text.few_lines(differences) if differences else []
    template = Path(__file__).with_name("changes.html")
    write_text(page, render(template, differences=differences, images=images, strips=_strips, text=text))
    write_text(summary, "".join(f"{line}\n" for line in lines))
