"""Sort runs into the cells of a grid over two parameters, and colour the cells."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from metachaos.figures import scales

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.collections import QuadMesh
    from matplotlib.colors import Colormap

Floats = NDArray[np.float64]

_FEW_VALUES = 8  # values, which may get equal cells


class Grid:
    """A cell for each pair of values in two columns of a summary. A cell without runs holds NaN."""

    def __init__(self, axes: Axes, x: pd.Series, y: pd.Series, to_scale: bool) -> None:
        """The axes must have their scales. Unless they are `to_scale`, a few listed values get equal cells."""
        xs, column = np.unique(x, return_inverse=True)
        ys, row = np.unique(y, return_inverse=True)
        self.axes = axes
        self._shape = len(ys), len(xs)
        self._edges = _set_up(axes.xaxis, xs, to_scale), _set_up(axes.yaxis, ys, to_scale)
        if np.array_equal(xs, ys):  # such as two starts
            axes.set(box_aspect=1, anchor="NW")
        self.is_to_scale = to_scale or min(self._shape) > _FEW_VALUES
        self._cell_of_run = row * len(xs) + column
        self._filled, self.first_runs, self.runs = np.unique(self._cell_of_run, return_index=True, return_counts=True)

    def firsts(self, values: ArrayLike) -> Floats:
        """From a value for each run, that of each cell's first run."""
        return self._cells(np.asarray(values, float)[self.first_runs])

    def means(self, values: ArrayLike) -> Floats:
        """From a value for each run, the mean of each cell."""
        sums = np.bincount(self._cell_of_run, np.asarray(values, float))
        return self._cells(sums[self._filled] / self.runs)

    def paint(self, cells: Floats, colours: str | Colormap, limits: tuple[float, float] | None = None) -> QuadMesh:
        """Colour the cells. The scale of colours spans `limits`, or else the values."""
        low, high = limits or scales.colour_range(cells, None)
        return self.axes.pcolormesh(*self._edges, cells, cmap=colours, vmin=low, vmax=high, rasterized=True)

    def _cells(self, values: ArrayLike) -> Floats:
        cells = np.full(self._shape, np.nan)
        cells.flat[self._filled] = values
        return cells


def _set_up(axis: Axis, values: Floats, to_scale: bool) -> Floats:
    """Set up an axis, and return the edges of its cells. A few listed values get one cell and one tick each."""
    if axis.get_scale() == "log":
        return np.exp(_edges(np.log(values)))
    if to_scale or len(values) > _FEW_VALUES:
        return _edges(values)
    axis.set_ticks(range(len(values)), [f"{value:.4g}" for value in values])
    return np.linspace(-0.5, len(values) - 0.5, len(values) + 1)


def _edges(centres: Floats) -> Floats:
    if len(centres) == 1:
        return centres[0] + np.array([-0.5, 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    first, last = 2 * centres[0] - middles[0], 2 * centres[-1] - middles[-1]
    return np.array([first, *middles, last])
