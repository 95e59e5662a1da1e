"""Spatial profiles."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from metachaos.figures import style
from metachaos.figures.orbit import Orbit
from metachaos.figures.panels.one_run import OneRun
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Profiles(OneRun):
    """Density against patch, one line for each of the last generations."""

    kind: Literal["profiles"] = "profiles"

    def check_against(self, scenario: Scenario) -> None:
        super().check_against(scenario)
        self._check_named(scenario, self._quantities(scenario).sums())
        self._require_stored(scenario, "densities")

    def draw_orbit(self, axes: Axes, orbit: Orbit) -> None:
        from matplotlib.ticker import MaxNLocator

        name = self._chosen(orbit.scenario)
        first_patch = self.first_patch or 0
        densities = orbit.last(16).by_patch(name)
        densities.columns += first_patch
        for generation, profile in densities.iterrows():
            parity = generation % 2
            axes.plot(profile, color=style.SERIES[parity], linewidth=0.7, label="Odd" if parity else "Even")
        handles = axes.get_lines()[:2]
        controlled = orbit.scenario.get("control.patches")
        if isinstance(controlled, list):
            places, floor = [first_patch + patch for patch in controlled], [0] * len(controlled)
            handles += axes.plot(places, floor, "^", color=style.INK, markersize=3, label="Controlled")
        style.beside(axes, handles, title=f"Generations\n{densities.index[0]} to {densities.index[-1]}")
        axes.set(xlabel="Patch", ylabel=self._quantities(orbit.scenario).label_by_patch(name))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.margins(x=0.01)
