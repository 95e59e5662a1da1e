"""A space-time plot."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, Self

import numpy as np

from metachaos.figures import scales
from metachaos.figures.orbit import Orbit
from metachaos.figures.panels.one_run import OneRun
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.image import AxesImage


class SpaceTime(OneRun):
    """Density by patch and generation, or the last generation of a two-dimensional lattice."""

    height = 2.4
    narrowest = 20

    kind: Literal["space_time"] = "space_time"

    @classmethod
    def suggested(cls, name: str, scenario: Scenario) -> Self | None:
        suits = not scenario.swept and scenario.model.patches > 2 and scenario.stored.densities > 0
        return cls(scenario=name) if suits else None

    def check_against(self, scenario: Scenario) -> None:
        super().check_against(scenario)
        self._check_named(scenario, self._quantities(scenario).sums())
        self._require_stored(scenario, "densities")

    def draw_orbit(self, axes: Axes, orbit: Orbit) -> None:
        from matplotlib.ticker import MaxNLocator

        name, quantities = self._chosen(orbit.scenario), self._quantities(orbit.scenario)
        if shape := orbit.scenario.get("dispersal.shape"):
            image = _lattice(axes, orbit.last(1), name, shape)
        else:
            most = 2000 if self.generations else 200
            stored = orbit.last(min(most, orbit.scenario.stored.densities))
            image = _chain(axes, stored, name, self.first_patch or 0)
        axes.yaxis.set_major_locator(MaxNLocator(6, integer=True))
        image.set_clim(*scales.colour_range(np.asarray(image.get_array()), quantities.floor))
        scales.colour_bar(axes, image, quantities.label_by_patch(name))


def _lattice(axes: Axes, orbit: Orbit, name: str, shape: list[int]) -> AxesImage:
    densities = orbit.by_patch(name).to_numpy().reshape(shape)
    axes.set(xlabel=f"Column (generation {orbit.generations[-1]})", ylabel="Row")
    return axes.imshow(densities, cmap="cividis", aspect="auto", origin="lower")


def _chain(axes: Axes, orbit: Orbit, name: str, first_patch: int) -> AxesImage:
    bottom = first_patch - 0.5
    extent = (orbit.generations[0] - 0.5, orbit.generations[-1] + 0.5, bottom, bottom + orbit.scenario.model.patches)
    axes.set(xlabel="Generation", ylabel="Patch")
    return axes.imshow(
        orbit.by_patch(name).T,
        cmap="cividis",
        aspect="auto",
        interpolation="nearest",
        origin="lower",
        extent=extent,
    )
