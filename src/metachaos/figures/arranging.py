"""Lay a page out so that no text collides or runs off it. The page grows to hold the lines that this takes."""

import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text

from metachaos.figures import legends
from metachaos.figures.headings import Heading
from metachaos.figures.sheet import Sheet
from metachaos.figures.text_room import thin_ticks, wrap

_PASSES = 4  # at most; a page with room to spare takes one
# In multiples of the font's size:
_BESIDE = 31  # the narrowest panel with room for a legend beside it
_SHORTEST = 6  # the least room for a label, since more lines would only make its axes smaller still
_AXIS = 5  # about what the ticks and the label of a vertical axis take


class Arrangement:
    """Rows of panels on a page. It starts with the height of the panels alone."""

    def __init__(self, page: Sheet, rows: Sequence[Sequence[Heading]], title: Text | None, foot: Text | None) -> None:
        FigureCanvasAgg(page)
        self._page, self._rows = page, rows
        self._em = page.font_size * page.dpi / 72
        self._all_axes = [each for axes in page.axes for each in (axes, *axes.child_axes) if isinstance(each, Axes)]
        self._labels = {axis: axis.get_label_text() for axes in self._all_axes for axis in (axes.xaxis, axes.yaxis)}
        self._cell = page.bbox.width / len(rows[0])
        foot_height = self._across(foot)
        own = [legend for axes in page.axes if (legend := axes.get_legend())]
        ends_in_legend = rows[-1][-1].axes.get_legend()  # or else one at the foot would seem to be the last panel's
        shared = legends.merge_legends(page, own, (foot_height + self._em / 4) / page.dpi) if ends_in_legend else None
        self._shared_height = shared.get_window_extent().height + self._em / 4 if shared else 0
        self._fixed_height = page.bbox.height + self._across(title) + foot_height + self._shared_height
        self._legends_below = [axes for axes in page.axes if self._lacks_room_for_legend(axes)]

    def settle(self) -> None:
        """Fit the text to a guess at the layout, and then to the layout itself until nothing changes."""
        page, engine = self._page, ConstrainedLayoutEngine()
        page.set_layout_engine(engine)
        height = self._fit(laid_out=False)
        for _ in range(_PASSES):
            page.set_figheight(height / page.dpi)
            foot = self._shared_height / height
            engine.set(rect=(0, foot, 1, 1 - foot))
            before = self._state(height)
            engine.execute(page)
            for axes in self._all_axes:  # as drawing would: square axes shrink, and insets follow theirs
                locator: Any = axes.get_axes_locator()
                axes.apply_aspect(locator and locator(axes, None))
            thinned = [thin_ticks(axis) for axis in self._labels]
            height = self._fit(laid_out=True)
            if self._state(height) == before and not any(thinned):
                return

    def _state(self, height: float) -> list[object]:
        """What calls for another pass if it changes. Axes of a fixed shape take several to find their size."""
        shaped = [axes for axes in self._page.axes if axes.get_box_aspect() or axes.get_aspect() != "auto"]
        sizes = [round(axes.bbox.width) for axes in shaped]
        return [round(height), *sizes, *(axis.get_label_text() for axis in self._labels)]

    def _across(self, text: Text | None) -> float:
        """Fit a text to the width of the page, and return the height that it takes."""
        if text is None:
            return 0
        wrap(text, text.get_text(), 0.98 * self._page.bbox.width)
        return text.get_window_extent().height + self._em

    def _lacks_room_for_legend(self, axes: Axes) -> bool:
        if (legend := axes.get_legend()) is None:
            return False
        box = legend.get_window_extent()
        return self._cell < _BESIDE * self._em or box.width > self._cell / 3 or box.height > 1.1 * axes.bbox.height

    def _fit(self, laid_out: bool) -> float:
        """Fit all text to where the axes are, and return the height that the page then needs."""
        if laid_out:
            for axis, words in self._labels.items():
                frame = axis.axes.bbox
                length = frame.width if axis is axis.axes.xaxis else frame.height
                wrap(axis.label, words, max(length + self._em, _SHORTEST * self._em))
        heights = [self._fixed_height]
        for row in self._rows:
            if laid_out:
                ends = [*(heading.axes.bbox.x0 - self._em for heading in row[1:]), self._page.bbox.x1 - self._em / 4]
                rooms = {heading: end - heading.axes.bbox.x0 for heading, end in zip(row, ends, strict=True)}
            else:
                rooms = dict.fromkeys(row, self._page.bbox.width / len(row) - _AXIS * self._em)
            small = max(heading.fit(room) for heading, room in rooms.items())
            heights.append(max(heading.set_title(room, small) for heading, room in rooms.items()) * self._page.dpi / 72)
            heights.append(max(self._fit_legend(heading.axes) for heading in row))
        return math.fsum(heights)

    def _fit_legend(self, axes: Axes) -> float:
        legend = axes.get_legend()
        if legend is None or axes not in self._legends_below:
            return 0
        return legends.move_below(axes, legend, self._cell - _AXIS * self._em).get_window_extent().height
