"""What stands above each panel: its letter, its title, the values that set it apart, and a note."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

from metachaos.figures import style
from metachaos.figures.contrast import contrasts
from metachaos.figures.figure import Figure
from metachaos.figures.symbols import phrases
from metachaos.figures.text_room import wrap
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LETTER = 0.55  # about how wide a character is, for its size
_MARGIN = 3.5  # beside a heading, in the same unit


class Headline(NamedTuple):
    """Text for matplotlib."""

    title: str
    values: str  # in small type below the title, unless they are part of it


def headings(figure: Figure, shown: Mapping[str, Scenario], columns: int) -> dict[str, Headline]:
    """The heading of each panel, from the scenarios that the panels show. Both are by letter.

    The values join the titles if all of these are then short enough for one line.
    """
    values = _values(figure, shown)
    titles, joined = {}, {}
    for letter, panel in figure.panels.items():
        label = "" if len(figure.panels) == 1 else f"({style.literal(letter)}) "
        titles[letter] = label + panel.title
        joined[letter] = label + ": ".join(filter(None, [panel.title, values[letter]]))
    characters = (72 * figure.inches / columns / figure.font_size - _MARGIN) / _LETTER
    if all(len(joined[letter]) <= characters for letter in joined if values[letter]):
        return {letter: Headline(title, "") for letter, title in joined.items()}
    return {letter: Headline(title, values[letter]) for letter, title in titles.items()}


def _values(figure: Figure, shown: Mapping[str, Scenario]) -> dict[str, str]:
    """A panel of the same scenario as the one before it does not repeat them."""
    letters = [letter for letter in figure.letters if letter in shown]
    apart = contrasts([shown[letter] for letter in letters])
    values = dict.fromkeys(figure.panels, "")
    previous = None
    for letter, own in zip(letters, apart, strict=True):
        panel = figure.panels[letter]
        if (panel.scenario, panel.study) != previous:
            values[letter] = style.literal(", ".join(phrases(own, apart, panel.title)))
        previous = panel.scenario, panel.study
    return values


class Heading:
    """The text above some axes. From the top: the title, the values, the note, and the labels of marks."""

    def __init__(self, axes: Axes, headline: Headline, note: str) -> None:
        from metachaos.figures.mark_lines import Remark

        self.axes, self._title = axes, headline.title
        self._small: list[tuple[Remark, str]] = []  # from the bottom
        for words, colour in ((style.literal(note), style.GREY), (headline.values, style.INK)):
            if words:
                remark = Remark(words, (0, 1), (0, 0), "axes fraction", "offset points", color=colour, clip_on=False)
                remark.set(fontsize=style.small(), verticalalignment="bottom")
                axes.add_artist(remark)
                self._small.append((remark, words))

    def fit(self, room: float) -> float:
        """Break the lines to so many pixels, and stack them. Return the points that those under the title take."""
        from metachaos.figures.mark_lines import spread_labels

        height = max(spread_labels(self.axes), style.small() / 3)  # clear of the highest ticks
        for remark, words in self._small:
            wrap(remark, words, room)
            remark.xyann = (0, height + 2.5)
            height += 2.5 + 72 * remark.get_window_extent().height / self.axes.figure.dpi
        return height

    def set_title(self, room: float, above: float) -> float:
        """Put the title so many points above the axes. Return the points from the axes to its top."""
        title = self.axes.set_title(self._title, loc="left", y=1.0)
        size = title.get_fontproperties().get_size_in_points()
        self.axes.set_title(self._title, loc="left", y=1.0, pad=above + 0.6 * size)
        wrap(title, self._title, room)
        return above + 1.25 * size * len(title.get_text().splitlines())
