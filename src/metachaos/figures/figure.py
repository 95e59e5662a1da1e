"""Figures: which tables each panel shows, and how."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from metachaos.errors import ScenarioError, quoted, suggest
from metachaos.reading.expression import parse
from metachaos.reading.fields import Generation, Number, Section, Text, reads, whole
from metachaos.scenario.scenario import Scenario
from metachaos.statistics.columns import REGIMES, summary_columns

ONE_RUN = ("series", "profiles", "space_time")  # the kinds of panel that draw a single run

Label = Annotated[Text, Field(max_length=2000)]


class Bounds(Section):
    """A closed range. Either end may be left open."""

    min: Number | None = None
    max: Number | None = None


def _read_condition(given: Any) -> Bounds | list[str]:
    if isinstance(given, dict):
        return Bounds.read(given)
    return [str(value) for value in (given if isinstance(given, list) else [given])]


# For some columns of the summary table: the value, the values or the range that a run must have.
Rule = dict[str, Annotated[Bounds | list[str], reads(_read_condition, Bounds | list[float | str] | float | str)]]


class Reference(Section):
    """A horizontal line at the sum, over the patches, of a formula in the growth parameters."""

    label: Label
    formula: Text

    @model_validator(mode="after")
    def _parses(self) -> Self:
        parse(self.formula)
        return self


class Panel(Section):
    """One set of axes."""

    kind: Literal["series", "profiles", "space_time", "bifurcation", "exponent", "map", "share", "lines"]
    scenario: Text | None = None
    study: Text | None = None
    title: Label = ""
    pick: Rule | None = None
    typical: Text | None = None
    only: Rule | None = None
    show: list[Literal["total", "resident", "mutant", "patches"]] = Field(default=["total"], min_length=1)
    generations: Annotated[list[Generation], Field(min_length=2, max_length=2)] | None = None
    inset: Annotated[int, reads(whole(2, 200), int | str)] | None = None
    reference: Reference | None = None
    mark: Text | None = None
    x: Text | None = None
    y: Text | None = None
    by: Text | None = None
    colour: Text = "regime"
    log: Literal["x", "y", "xy"] | None = None
    x_label: Label | None = None
    y_label: Label | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.one_of("scenario", "study")
        if self.study is not None and self.kind != "lines":
            raise ScenarioError("only a 'lines' panel can show a study; change the kind", ["study"])
        for key in {"lines": ("x", "y"), "share": ("only",)}.get(self.kind, ()):
            if getattr(self, key) is None:
                raise ScenarioError(f"is missing; a {self.kind} panel needs it", [key])
        return self

    def check_against(self, scenario: Scenario) -> None:
        """Refuse a panel that the scenario's tables cannot fill."""
        columns = summary_columns(scenario)
        for key in ("pick", "only"):
            for column, condition in (getattr(self, key) or {}).items():
                if column not in columns:
                    raise ScenarioError(f"is not a summary column; {suggest(column, columns)}", [key, column])
                for value in condition if column == "regime" and isinstance(condition, list) else ():
                    if value not in REGIMES:
                        raise ScenarioError(
                            f"{quoted(value)} is not a regime; {suggest(value, REGIMES)}", [key, column]
                        )
        for key in ("x", "y", "by", "colour"):
            if (column := getattr(self, key)) not in (None, *columns):
                raise ScenarioError(f"{quoted(column)} is not a summary column; {suggest(column, columns)}", [key])
        axes = {"bifurcation": 1, "exponent": 1, "share": 1, "map": 2}.get(self.kind, 0)
        if len(scenario.swept) < axes:
            raise ScenarioError(f"a {self.kind} panel needs {axes} swept parameter(s); sweep them in {self.scenario}")
        if "mutant" in self.show and not scenario.model.mutant:
            raise ScenarioError(f"{self.scenario} has no mutant; add one, or remove it here", ["show"])
        by_patch = self.kind in ("profiles", "space_time") or self.show != ["total"]
        if self.kind in ("series", "profiles", "space_time", "bifurcation") and not scenario.stored[by_patch]:
            key = "densities" if by_patch else "generations"
            raise ScenarioError(f"{self.scenario} stores too little for this panel; raise its store.{key}")


class Figure(Section):
    """Panels on one page, in the order of their letters."""

    title: Label = ""
    caption: Label = ""
    role: Literal["published", "supplement", "extension"] = "supplement"
    columns: Annotated[int, reads(whole(1, 4), int | str)] = 1
    companion: bool = False
    panels: Annotated[dict[Label, Panel], Field(min_length=1, max_length=24)]

    @property
    def scenarios(self) -> list[str]:
        """The scenarios that the panels show."""
        return sorted({panel.scenario for panel in self.panels.values() if panel.scenario})

    @property
    def studies(self) -> list[str]:
        """The studies that the panels show or cite."""
        return sorted({name for panel in self.panels.values() for name in (panel.study, panel.typical) if name})

    def exponents(self) -> "Figure":
        """The companion of a bifurcation figure: the Lyapunov exponent and the period along the same axes."""
        panels = {
            letter: panel.model_copy(update={"kind": "exponent", "y_label": None})
            for letter, panel in self.panels.items()
            if panel.kind == "bifurcation"
        }
        caption = "The largest Lyapunov exponent (above) and the period of the whole state (below) of the same runs."
        role = "supplement" if self.role == "published" else self.role
        changes = {
            "title": f"{self.title.partition(':')[0]}: Lyapunov exponent and period",
            "caption": caption,
            "role": role,
            "panels": panels,
        }
        return self.model_copy(update={**changes, "companion": False})


def default_figure(name: str, scenario: Scenario) -> Figure:
    """The figure that suits a scenario: a map for two swept parameters, a diagram for one, or else one run."""
    stored, model = scenario.stored, scenario.model
    panels: list[dict[str, Any]]
    if len(scenario.sweep) >= 2:
        panels = [{"kind": "map"}]
    elif scenario.swept:
        panels = [{"kind": "bifurcation"}] * (stored.generations > 0) + [{"kind": "exponent"}]
    elif not stored.generations:
        panels = [{"kind": "lines", "x": "run", "y": "lyapunov" if scenario.measure.lyapunov else "mean_total"}]
    else:
        parts = ["resident", "mutant"] if model.mutant else ["patches"] * (model.patches == 2)
        panels = [{"kind": "series", "show": ["total", *(parts if stored.densities else [])]}]
        panels += [{"kind": "space_time"}] * (model.patches > 2 and stored.densities > 0)
    lettered = {letter: {**panel, "scenario": name} for letter, panel in zip("ab", panels, strict=False)}
    return Figure.read({"title": (scenario.title or name)[:200], "panels": lettered})
