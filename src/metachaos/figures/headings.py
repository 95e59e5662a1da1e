"""What stands above each panel: its letter, its title, and the values that set it apart."""

from collections.abc import Mapping
from typing import NamedTuple

from metachaos.figures import style
from metachaos.figures.contrast import contrasts
from metachaos.figures.figure import Figure
from metachaos.figures.symbols import phrases
from metachaos.scenario.scenario import Scenario

# The characters that fit across a page.
TITLE_WIDTH = 88
SMALL_WIDTH = 120

_MOST_LINES = 4


class Headline(NamedTuple):
    """Text for matplotlib, broken into lines."""

    title: str
    values: str  # in small type below the title, unless they are part of it


def headings(figure: Figure, shown: Mapping[str, Scenario], columns: int) -> dict[str, Headline]:
    """The heading of each panel, from the scenarios that the panels show. Both are by letter.

    The values join the titles if all of these then fit on one line.
    """
    values = _values(figure, shown)
    titles, joined = {}, {}
    for letter, panel in figure.panels.items():
        label = "" if len(figure.panels) == 1 else f"({letter}) "
        titles[letter] = label + panel.title
        joined[letter] = label + ": ".join(filter(None, [panel.title, ", ".join(values[letter])]))
    width = TITLE_WIDTH // columns
    if all(len(joined[letter]) <= width for letter in joined if values[letter]):
        return {letter: Headline(style.literal(title, width), "") for letter, title in joined.items()}
    return {
        letter: Headline(style.literal(title, width), _lines(values[letter], SMALL_WIDTH // columns - 4))
        for letter, title in titles.items()
    }


def _values(figure: Figure, shown: Mapping[str, Scenario]) -> dict[str, list[str]]:
    """A panel of the same scenario as the one before it does not repeat them."""
    letters = sorted(shown)
    apart = contrasts([shown[letter] for letter in letters])
    values: dict[str, list[str]] = {letter: [] for letter in figure.panels}
    previous = None
    for letter, own in zip(letters, apart, strict=True):
        panel = figure.panels[letter]
        if (panel.scenario, panel.study) != previous:
            values[letter] = phrases(own, apart, panel.title)
        previous = panel.scenario, panel.study
    return values


def _lines(values: list[str], width: int) -> str:
    """Break lines between values, and within one only if it is longer than a line."""
    lines: list[str] = []
    for value in values:
        if lines and len(f"{lines[-1]}, {value},") <= width:
            lines[-1] += f", {value}"
        else:
            lines.append(value)
    broken = ",\n".join(style.literal(line, width) for line in lines).splitlines()
    if len(broken) > _MOST_LINES:
        broken[_MOST_LINES - 1 :] = [f"{broken[_MOST_LINES - 1]} …"]
    return "\n".join(broken)
