"""Find text that collides or runs off a page, from the boxes of what a renderer is asked to draw."""

import io
from itertools import combinations
from unittest.mock import patch

from matplotlib.text import Text


def drawn_text(page, dpi=170):
    """The words and the box of each text of a saved picture, and the box of the page."""
    seen, draw = {}, Text.draw

    def noting(text, renderer):
        draw(text, renderer)
        if text.get_visible() and text.get_text().strip():
            seen[text] = text.get_text(), Text.get_window_extent(text, renderer).frozen()
            seen[page] = page.bbox.frozen()

    with patch.object(Text, "draw", noting):
        page.savefig(io.BytesIO(), format="raw", dpi=dpi)
    frame = seen.pop(page)
    return list(seen.values()), frame


def faults(page):
    texts, frame = drawn_text(page)
    off = [words for words, box in texts if not all(frame.padded(0.5).contains(*corner) for corner in box.corners())]
    return off + [(a, b) for (a, first), (b, second) in combinations(texts, 2) if first.overlaps(second)]
