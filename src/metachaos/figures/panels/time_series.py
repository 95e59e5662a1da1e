"""A time series."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from metachaos.errors import ScenarioError
from metachaos.figures import scales, style
from metachaos.figures.guides import ReferenceLine
from metachaos.figures.orbit import Orbit, last_generations
from metachaos.figures.panels.one_run import OneRun
from metachaos.figures.panels.panel import Tables, sentences
from metachaos.figures.quantities import quantities_of
from metachaos.reading.expression import number
from metachaos.reading.fields import Section, per_patch, reads, whole
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_EVENTS = {"mutant.arrives": "mutant arrives", "control.starts": "control starts"}
_LONGEST_LINE = 100_000  # a longer line is drawn from its outline
_STRETCHES = 2400  # of an outline: more than one to a pixel, also in print


_read_observed = per_patch(lambda given: math.nan if given is None or given != given else number(given))


def _read_with_gaps(given: object) -> list[float | None]:
    if not isinstance(values := _read_observed(given), list):
        raise ScenarioError("is not a list; write the data as {file: census.csv, x: year, y: count}")
    return [None if math.isnan(value) else value for value in values]


_WithGaps = Annotated[list[float | None], reads(_read_with_gaps, list[float | str | None])]


class Observations(Section):
    """Data to draw as points: y in the generation x, which is 0, 1, 2, ... unless it is given."""

    x: _WithGaps | None = None
    y: _WithGaps

    @model_validator(mode="after")
    def _are_pairs(self) -> Self:
        if self.x is not None and len(self.x) != len(self.y):
            raise ScenarioError(f"has {len(self.x)} values of x and {len(self.y)} of y; give both for each point")
        return self

    def points(self, first: float, last: float) -> list[tuple[float, float]]:
        """Those that lack neither value, and lie within some generations."""
        pairs = zip(self.x or range(len(self.y)), self.y, strict=True)
        return [(x, y) for x, y in pairs if x is not None and y is not None and first <= x <= last]


class TimeSeries(OneRun):
    """Densities against time, with the mutant's arrival and the start of control marked."""

    shows_phenotypes = True

    kind: Literal["series"] = "series"
    inset: Annotated[int, reads(whole(2, 200), int | str)] | None = None
    dots: bool | None = None
    reference: ReferenceLine | None = None
    observed: Observations | None = Field(default=None, alias="data")

    @classmethod
    def suggested(cls, name: str, scenario: Scenario) -> Self | None:
        if scenario.swept or not scenario.stored.generations:
            return None
        parts = quantities_of(scenario).parts() if scenario.stored.densities else []
        return cls(scenario=name, show=["total", *parts])

    def check_against(self, scenario: Scenario) -> None:
        super().check_against(scenario)
        quantities = self._quantities(scenario)
        self._check_named(scenario, quantities.columns())
        self._require_filled(scenario, *map(quantities.column_of, self._parts(scenario)))

    def _parts(self, scenario: Scenario) -> list[str]:
        """A column for each line, or `patches` for a line in each patch."""
        if self.variable is not None:
            return ["patches"] if "patches" in (self.show or ()) else [self.variable]
        return self.show or self._quantities(scenario).lines()

    def draw(self, axes: Axes, tables: Tables) -> str:
        notes, scenario = [super().draw(axes, tables)], self._result(tables).scenario
        if self.observed and not self.observed.points(0, scenario.end):
            notes.append("The data's x is no generation of the run; count it from 0")
        quantities = self._quantities(scenario)
        drawn, count = len(quantities.lines()), len(quantities.variables)
        if count > drawn and self.variable is None and self.show is None:
            notes.append(f"The first {drawn} of {count} variables")
        return sentences(*notes)

    def draw_orbit(self, axes: Axes, orbit: Orbit) -> None:
        length = len(orbit.generations)
        lines = []
        for densities, label, colour, dashes in self._lines(orbit):
            points = _outline(densities)
            (line,) = axes.plot(points, label=label, color=colour, linestyle=dashes, linewidth=_line_width(length))
            line.set_rasterized(len(points) > style.DENSE)
            if self.dots or length == 1:
                line.set(linestyle="none", marker="o", markeredgewidth=0, markersize=1.1 if length > 250 else 3)
            if label == "Total":  # or else a phenotype that makes up most of it would hide it
                line.set_zorder(2.1)
            lines.append(line)
        named = lines if len(lines) > 1 or self.observed else []
        if self.observed and (points := self.observed.points(*(self.generations or (-style.LARGEST, style.LARGEST)))):
            look: dict[str, Any] = {
                "markersize": 3,
                "markerfacecolor": "white",
                "color": self._colour("data", style.WINE),
            }
            named += axes.plot(
                *zip(*points, strict=True), "o", label="Data", zorder=3, rasterized=len(points) > style.DENSE, **look
            )
        if self.reference and (level := self.reference.level(orbit.scenario)) is not None:
            named.append(
                axes.axhline(level, color=style.VERMILION, linestyle=":", label=self.reference.label, zorder=3)
            )
        if named:
            for handle in style.beside(axes, named).get_lines():
                handle.set(linewidth=1.2, markersize=3)
        self._set_up(axes, orbit)
        if self.inset:
            column = self._quantities(orbit.scenario).detailed(self._chosen(orbit.scenario))
            _inset(axes, orbit.last(self.inset).column(column))

    def mark_events(self, axes: Axes, tables: Tables) -> None:
        from metachaos.figures.mark_lines import draw_mark

        scenario = self._result(tables).scenario
        for name, text in _EVENTS.items():
            generation = None if name in scenario.swept else scenario.get(name)
            if generation is not None and generation > scenario.end - scenario.stored.generations:
                draw_mark(axes, "x", generation, text)

    def _lines(self, orbit: Orbit) -> Iterator[tuple[pd.Series, str, str, str]]:
        """The densities, label, colour and dashes of each line."""
        scenario, quantities = orbit.scenario, self._quantities(orbit.scenario)
        for place, part in enumerate(self._parts(scenario)):
            if part == "patches":
                stored = orbit.within(last_generations(scenario, scenario.stored.densities))
                for patch, densities in stored.by_patch(self._of_patches(scenario), len(style.SERIES)).items():
                    label = f"Patch {quantities.first_patch + patch}"
                    yield densities, label, self._colour(label.lower(), style.SERIES[patch]), "--"
            else:
                densities = orbit.column(quantities.column_of(part))
                yield densities, quantities.name_of(part), self._colour(part, quantities.colour(part, place)), "-"

    def _of_patches(self, scenario: Scenario) -> str:
        """What the lines of `patches` show."""
        quantities, chosen = self._quantities(scenario), self._chosen(scenario)
        if self.variable is None:
            chosen = quantities.detailed(chosen)
        return chosen if chosen in quantities.sums() else quantities.foremost()

    def _set_up(self, axes: Axes, orbit: Orbit) -> None:
        scenario, parts = orbit.scenario, self._parts(orbit.scenario)
        quantities = self._quantities(scenario)
        if "patches" in parts:
            label = quantities.label_of_patch_lines(self._of_patches(scenario))
        elif len(parts) == 1:
            label = quantities.label(parts[0])
        else:
            label = quantities.noun
        axes.set(xlabel="Generation", ylabel=label)
        axes.margins(x=0.005, y=0.12)
        if len(orbit.generations) <= 10:
            axes.set_xticks(orbit.generations)
        if not (self._is_logarithmic("y") or scenario.model.state.signed):
            axes.set_ylim(bottom=max(0, axes.get_ylim()[0]))


def _line_width(length: int) -> float:
    if length <= 250:
        return 0.9
    return 0.6 if length <= 1200 else 0.45


def _outline(densities: pd.Series) -> pd.Series:
    """Of a very long line, only the ends and the lowest and highest point of each stretch, which cover the same ink."""
    import numpy as np

    if len(densities) <= _LONGEST_LINE:
        return densities
    values, width = densities.to_numpy(), math.ceil(len(densities) / _STRETCHES)
    kept = [0, len(values) - 1]
    for start in range(0, len(values), width):
        stretch = values[start : start + width]
        missing = np.isnan(stretch)
        kept.append(start + int(np.where(missing, np.inf, stretch).argmin()))
        kept.append(start + int(np.where(missing, -np.inf, stretch).argmax()))
    return densities.iloc[np.unique(kept)]


def _inset(axes: Axes, totals: pd.Series) -> None:
    """The last generations one by one, where a short cycle would otherwise be a thick line."""
    from matplotlib.ticker import MaxNLocator

    low, high = axes.get_ylim()
    axes.set_ylim(top=max(high, low + 2.4 * (totals.fillna(low).max() - low)))
    inset = axes.inset_axes((0.68, 0.6, 0.3, 0.38))
    inset.plot(totals, color=style.ROLES["total"], linewidth=0.6, marker="o", markersize=1.8)
    inset.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    inset.tick_params(labelsize=style.small(), length=2, pad=1)
    inset.margins(y=0.15)
    for axis in (inset.xaxis, inset.yaxis):
        scales.plain_ticks(axis)
