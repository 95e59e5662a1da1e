"""A matplotlib figure that keeps its look when a user saves it, and shows itself in a notebook."""

import io
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from metachaos.figures import style
from metachaos.figures.backend import import_matplotlib

import_matplotlib()

import matplotlib.figure  # noqa: E402
import matplotlib.style  # noqa: E402
from matplotlib.backend_bases import RendererBase  # noqa: E402
from matplotlib.transforms import Bbox  # noqa: E402

_SHAPING_TABLES = ["GSUB", "GPOS", "GDEF", "MATH"]

# matplotlib has one set of settings for all threads. Whatever changes them, or lays out or draws by them, holds this.
_SETTINGS_LOCK = threading.RLock()


class Sheet(matplotlib.figure.Figure):
    """A figure that belongs to no window and no backend, so nothing holds it once its user lets go."""

    def __init__(
        self, inches: tuple[float, float] | None = None, font_size: float = 8, font: str | None = None
    ) -> None:
        self.font_size, self._look = font_size, style.settings(font_size, font)
        with self.house_style():
            super().__init__(inches, layout="constrained")

    @contextmanager
    def house_style(self) -> Iterator[None]:
        """Our settings and no others, so that a user's matplotlibrc does not change the figures."""
        with _SETTINGS_LOCK, matplotlib.style.context(["default", self._look]):
            yield

    def savefig(self, fname: str | os.PathLike[str] | IO[Any], **options: Any) -> None:
        """Save as matplotlib does, but with TrueType fonts."""
        if hasattr(fname, "savefig"):  # a PdfPages embeds its fonts later, by the settings that then hold
            with _SETTINGS_LOCK:
                super().savefig(fname, **options)
            return
        with _SETTINGS_LOCK, matplotlib.style.context(self._look), _bare_fonts():
            super().savefig(fname, **options)

    def draw(self, renderer: RendererBase) -> None:
        """Draw as matplotlib does, but let a PDF keep a copy of each dense part and not the whole page around it."""
        pdf: Any = getattr(renderer, "file", None)
        if not hasattr(pdf, "imageObject"):
            with _SETTINGS_LOCK:
                super().draw(renderer)
            return
        keep = pdf.imageObject
        pdf.imageObject = lambda part_of_page: keep(part_of_page.copy())
        try:
            with _SETTINGS_LOCK:
                super().draw(renderer)
        finally:
            del pdf.imageObject

    def get_tightbbox(self, *arguments: Any, **options: Any) -> Bbox:
        """Measure as matplotlib does, which a notebook asks for before it shows the figure."""
        with _SETTINGS_LOCK:
            return super().get_tightbbox(*arguments, **options)

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=110)
        return picture.getvalue()


@contextmanager
def _bare_fonts() -> Iterator[None]:
    """Embed fonts without the tables that shape text.

    A PDF holds glyphs that are already chosen and placed, and cutting these tables down to them takes longer than
    drawing most pages. matplotlib has no setting for it, so this changes the default of the library that it calls.
    """
    from fontTools.subset import Options

    usual = Options._drop_tables_default
    Options._drop_tables_default = [*usual, *_SHAPING_TABLES]
    try:
        yield
    finally:
        Options._drop_tables_default = usual
