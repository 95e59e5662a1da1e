"""What all kinds of panel have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Collection, Iterator, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import ConfigDict, Field, model_validator
from pydantic.json_schema import JsonSchemaValue

from metachaos.errors import MetachaosError, ScenarioError, quoted, suggest
from metachaos.figures import scales, style
from metachaos.figures.backend import import_matplotlib
from metachaos.figures.labels import Label
from metachaos.figures.quantities import Quantities, quantities_of
from metachaos.reading.fields import Mark, Section, Text, between, reads, whole
from metachaos.reading.kinds import Kinds
from metachaos.reading.section import keys_of
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.catalogue import summary_columns

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.gridspec import SubplotSpec

    from metachaos.analysis.studies import Study
    from metachaos.results.result import Result

COLUMN = Mark("a column of the summary, or a dotted name")
QUANTITY = Mark("what a panel can show of a run: the total, a phenotype or a variable")

Column = Annotated[Text, COLUMN]
Quantity = Annotated[Text, QUANTITY]
_Coordinate = Annotated[float, reads(between(-style.LARGEST, style.LARGEST))]
Limits = Annotated[list[_Coordinate], Field(min_length=2, max_length=2)]


def _read_colour(given: object) -> str:
    import_matplotlib()
    from matplotlib.colors import is_color_like

    if not isinstance(given, str) or not is_color_like(given):
        raise ScenarioError(f"{quoted(given)} is not a colour; give a name such as red, or '#0072B2' in quotes")
    return given


class MarkedValue(Section):
    """A labelled line across a panel, at a value of x or of y."""

    x: _Coordinate | None = None
    y: _Coordinate | None = None
    label: Label = ""

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if (self.x is None) == (self.y is None):
            raise ScenarioError("needs either x or y; write it as {x: 3.57, label: onset}")
        return self


def _shared_keys() -> list[str]:
    """A kind ignores the keys of the others, so that one YAML anchor can serve panels of several kinds."""
    return sorted(
        {key for kind in PANEL_KINDS.values() for key in keys_of(kind).values() if key not in kind.unshared_keys}
    )


def _allow_shared_keys(schema: JsonSchemaValue) -> None:
    for key in _shared_keys():
        schema["properties"].setdefault(key, {"description": "Ignored by this kind of panel."})


def sentences(*notes: str) -> str:
    """One note of several, any of which may be empty."""
    return ". ".join(filter(None, notes))


class Tables(NamedTuple):
    """What panels are drawn from: the results of scenarios and the tables of studies, by name."""

    results: Mapping[str, Result]
    studies: Mapping[str, pd.DataFrame]
    studied: Mapping[str, Scenario] = MappingProxyType({})  # the scenario of each study


class Panel(Section):
    """One set of axes. A kind adds its name, its keys and `draw`, and overrides what else differs."""

    model_config = ConfigDict(json_schema_extra=_allow_shared_keys)

    height: ClassVar[float] = 2.0  # inches
    narrowest: ClassVar[float] = 14  # its least width, in multiples of the font's size
    shows_studies: ClassVar[bool] = False
    #: The kind of study that a key must name, if it matters.
    study_kinds: ClassVar[Mapping[str, str]] = {}
    #: The keys that other kinds refuse, since there they would be a slip for another key.
    unshared_keys: ClassVar[tuple[str, ...]] = ()

    kind: str
    scenario: Text | None = None
    study: Text | None = None
    typical: Text | None = None
    title: Label = ""
    log: Literal["x", "y", "xy"] | None = None
    ln: Column | None = None
    first_patch: Annotated[int, reads(whole(0, 1), int | str)] | None = None
    x_label: Label | None = None
    y_label: Label | None = None
    x_limits: Limits | None = None
    y_limits: Limits | None = None
    marks: Annotated[list[MarkedValue], Field(max_length=24)] | None = None
    colours: dict[Text, Annotated[str, reads(_read_colour, str)]] | None = None

    @model_validator(mode="before")
    @classmethod
    def _without_unused_keys(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        own = set(keys_of(cls).values())
        shared = _shared_keys() if given.keys() - own else []
        return {key: value for key, value in given.items() if key in own or key not in shared}

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        self.one_of("scenario", "study")
        if self.study is not None and not self.shows_studies:
            able = " or ".join(quoted(name) for name, kind in PANEL_KINDS.items() if kind.shows_studies)
            raise ScenarioError(f"only a {able} panel can show a study; change the kind", ["study"])
        return self

    @model_validator(mode="after")
    def _has_usable_limits(self) -> Self:
        for direction, limits in (("x", self.x_limits), ("y", self.y_limits)):
            if limits and limits[0] == limits[1]:
                raise ScenarioError("needs two different ends, as in [0, 1]", [f"{direction}_limits"])
            if limits and direction in (self.log or "") and min(limits) <= 0:
                raise ScenarioError("reaches 0 on a logarithmic axis; raise it", [f"{direction}_limits"])
        return self

    @classmethod
    def suggested(cls, name: str, scenario: Scenario) -> Self | None:
        """This kind's panel in the default figure of a scenario, if it belongs there."""
        return None

    def named_studies(self) -> list[tuple[str, str]]:
        """The studies that it shows or cites, each after its key."""
        return [(key, name) for key, name in (("study", self.study), ("typical", self.typical)) if name is not None]

    def check_study(self, key: str, study: Study, scenario: Scenario) -> None:
        """Refuse a study of a scenario that the panel cannot show under a key."""
        wanted, kind = self.study_kinds.get(key), study.data()["kind"]
        if wanted not in (None, kind):
            raise ScenarioError(f"is a study of the kind '{kind}'; name one of the kind '{wanted}'", [key])

    def companion(self) -> Panel | None:
        """The panel that takes this one's place in the figure's companion, if any."""
        return None

    def densities_needed(self, scenario: Scenario) -> int:
        """How many of its last generations a project should make the scenario store by patch, for this panel."""
        return 0

    def check_against(self, scenario: Scenario) -> None:
        """Refuse a panel that the scenario's tables cannot fill."""

    def doubts(self, scenario: Scenario) -> Iterator[tuple[str, str]]:
        """The keys whose values are valid but have no effect, each with the reason."""
        return iter(())

    @abstractmethod
    def draw(self, axes: Axes, tables: Tables) -> str:
        """Fill the axes, and return a note on what they show, which may be empty."""

    def place(self, page: Figure, cell: SubplotSpec, tables: Tables) -> tuple[Axes, str]:
        """Draw into a cell of a page. Return the axes that take the title, and the note."""
        axes = page.add_subplot(cell)
        return axes, self.fill(axes, tables)

    def fill(self, axes: Axes, tables: Tables) -> str:
        """Draw, and apply the keys that all kinds have. The labels must be ready for matplotlib. Return the note."""
        from metachaos.figures.mark_lines import draw_mark

        notes = [self.draw(axes, tables)]
        lines = [(axis, at, line.label) for line in self.marks or () for axis, at in line if isinstance(at, float)]
        scales.restyle(axes, "x", self._is_logarithmic("x"), self.x_label, self.x_limits)
        scales.restyle(axes, "y", self._is_logarithmic("y"), self.y_label, self.y_limits)
        for direction, position, _ in lines:
            if getattr(self, f"{direction}_limits") is None:
                scales.widen(axes, direction, position)
        if lost := scales.lost_points(axes):
            notes.append(f"The logarithmic axis leaves out {lost:,} values of 0 or less")
        self.mark_events(axes, tables)
        for line in lines:
            draw_mark(axes, *line, style.VERMILION)
        return sentences(*notes)

    def mark_events(self, axes: Axes, tables: Tables) -> None:
        """Draw the kind's own marks, once the axes have their limits."""

    def shown(self, tables: Tables) -> Scenario:
        """The scenario whose values stand in the heading."""
        return self._scenario(tables)

    def statistics(self, tables: Tables) -> dict[str, object]:
        """What this kind adds to the panel's row in the table of statistics."""
        return {}

    # For the kinds.

    def _result(self, tables: Tables) -> Result:
        return tables.results[str(self.scenario)]

    def _scenario(self, tables: Tables) -> Scenario:
        return self._result(tables).scenario if self.study is None else tables.studied[self.study]

    def _quantities(self, scenario: Scenario) -> Quantities:
        return quantities_of(scenario, self.first_patch)

    def _colour(self, name: str, usual: str) -> str:
        return (self.colours or {}).get(name, usual)

    def _require_series(self, known: Collection[str]) -> None:
        for name in self.colours or ():
            if name not in known:
                raise ScenarioError(f"this panel has no such series; {suggest(name, known)}", ["colours", name])

    def _is_logarithmic(self, direction: scales.AxisName) -> bool:
        return direction in (self.log or "")

    def _require_columns(self, scenario: Scenario, **keys: str | None) -> None:
        columns = summary_columns(scenario)
        for key, column in keys.items():
            if column is not None and column not in columns:
                raise ScenarioError(f"{quoted(column)} is not a summary column; {suggest(column, columns)}", [key])

    def _study_with(self, tables: Tables, *columns: str | None) -> pd.DataFrame:
        """The table of the study. Its columns are known only once it has run."""
        table = tables.studies[str(self.study)]
        for name in columns:
            if name is not None and name not in table:
                raise MetachaosError(f"study {self.study} has no column {quoted(name)}; {suggest(name, table)}")
        return table

    def _require_swept(self, scenario: Scenario, count: int) -> None:
        if len(scenario.swept) < count:
            raise ScenarioError(f"a {self.kind} panel needs {count} swept parameter(s); sweep them in {self.scenario}")

    def _require_stored(self, scenario: Scenario, key: Literal["generations", "densities"]) -> None:
        if not getattr(scenario.stored, key):
            raise ScenarioError(f"{self.scenario} stores too little for this panel; raise its store.{key}")


PANEL_KINDS = Kinds(Panel, "kind", keep_values=False)
