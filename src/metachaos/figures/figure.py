"""Figures: which panels share a page."""

import re
from collections.abc import Iterable
from string import ascii_lowercase
from typing import Annotated, Literal

from pydantic import Field

from metachaos.figures import style
from metachaos.figures.labels import Label, relabelled, require_font, typeset
from metachaos.figures.panels.panel import PANEL_KINDS, Panel
from metachaos.figures.portrait import portrait
from metachaos.figures.quantities import quantities_of
from metachaos.figures.rules import in_words
from metachaos.reading.fields import Section, Text, between, reads, whole
from metachaos.scenario.scenario import Scenario


def _read_panel(given: object) -> Panel:
    return given if isinstance(given, Panel) else PANEL_KINDS.read(given)


AnyPanel = Annotated[Panel, reads(_read_panel, PANEL_KINDS)]


class Figure(Section):
    """Panels on one page, in the order of their letters."""

    title: Label = ""
    caption: Text = ""
    role: Literal["published", "supplement", "extension"] = "supplement"
    columns: Annotated[int, reads(whole(1, 4), int | str)] = 1
    companion: bool = False
    width: Annotated[float, reads(between(40, 600))] = 183.0  # mm
    font_size: Annotated[float, reads(between(4, 24))] = 8.0  # points
    font: Text | None = None
    svg: bool = False
    maths: bool = False
    bare: bool = False
    panels: Annotated[dict[Label, AnyPanel], Field(min_length=1, max_length=24)]

    @property
    def inches(self) -> float:
        """The width."""
        return self.width / 25.4

    @property
    def formats(self) -> list[str]:
        """The endings of its files."""
        return ["png", "pdf", "svg"] if self.svg else ["png", "pdf"]

    @property
    def letters(self) -> list[str]:
        """The names of the panels in order, with 2 before 10."""
        return sorted(self.panels, key=lambda name: re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), name))

    @property
    def scenarios(self) -> list[str]:
        """The scenarios that the panels show."""
        return sorted({panel.scenario for panel in self.panels.values() if panel.scenario})

    @property
    def studies(self) -> list[str]:
        """The studies that the panels show or cite."""
        return sorted({name for panel in self.panels.values() for _, name in panel.named_studies()})

    @property
    def drawn_studies(self) -> list[str]:
        """The studies that the panels show."""
        return sorted({panel.study for panel in self.panels.values() if panel.study})

    def drawable(self) -> "Figure":
        """A copy whose labels are ready for matplotlib, or an error if a formula or the font cannot be drawn."""
        if self.font is not None:
            require_font(self.font)
        ready: Figure = relabelled(self, typeset if self.maths else style.literal)
        return ready

    def captioned(self) -> "Figure":
        """A copy whose caption ends with the rules that pick its runs."""
        letters_by_rule: dict[str, list[str]] = {}
        for letter in self.letters:
            if rule := getattr(self.panels[letter], "pick", None):
                letters_by_rule.setdefault(in_words(rule), []).append(letter)
        sentences = [self.caption]
        for words, letters in letters_by_rule.items():
            where = "" if len(letters) == len(self.panels) else f" in ({', '.join(letters)})"
            sentences.append(f"The run{where} is the first with {words}.")
        return self.model_copy(update={"caption": " ".join(sentences).strip()})

    def exponents(self) -> "Figure":
        """The companion figure: the Lyapunov exponent and the period along the same axes. It may have no panels."""
        companions = {letter: panel.companion() for letter, panel in self.panels.items()}
        caption = "The largest Lyapunov exponent (above) and the period of the whole state (below) of the same runs."
        changes = {
            "title": f"{self.title.partition(':')[0]}: Lyapunov exponent and period",
            "caption": caption,
            "role": "supplement" if self.role == "published" else self.role,
            "companion": False,
            "panels": {letter: panel for letter, panel in companions.items() if panel is not None},
        }
        return self.model_copy(update=changes)


def default_figure(name: str, scenario: Scenario) -> Figure:
    """The figure that suits a scenario: the panel of each kind that has one to suggest, in the order of their names.

    One run of a model with `next` gets a `portrait`.
    """
    title = (scenario.title or name)[:200]
    if quantities_of(scenario).variables and not scenario.swept and scenario.stored.generations > 1:
        return Figure(title=title, columns=2, panels=_lettered(portrait(name, scenario)))
    suggestions = [PANEL_KINDS[kind].suggested(name, scenario) for kind in sorted(PANEL_KINDS)]
    return Figure(title=title, panels=_lettered(panel for panel in suggestions if panel is not None))


def figure_of_fit(study: str, title: str) -> Figure:
    """The default figure of a fit."""
    parts = {"map": "The fitted map", "exponent": "How sure the exponent is", "data": "The census"}
    panels = (
        PANEL_KINDS.read({"kind": "fit", "study": study, "part": part, "title": words}) for part, words in parts.items()
    )
    return Figure(title=title[:200], columns=2, panels=_lettered(panels))


def _lettered(panels: Iterable[Panel]) -> dict[str, Panel]:
    return dict(zip(ascii_lowercase, panels, strict=False))
