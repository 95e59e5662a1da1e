"""A lattice in one generation."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, Literal

from metachaos.errors import ScenarioError
from metachaos.figures import scales
from metachaos.figures.orbit import Orbit
from metachaos.figures.panels.one_run import OneRun
from metachaos.reading.fields import GenerationCount
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Snapshot(OneRun):
    """The patches of a lattice, coloured by their values in one generation."""

    height = 2.9
    narrowest = 20
    shows_phenotypes = True

    kind: Literal["snapshot"] = "snapshot"
    generation: GenerationCount | None = None

    unshared_keys: ClassVar = ("generation",)

    def shown_generation(self, scenario: Scenario) -> int:
        """`generation`, or else the last of `generations`, or else the last of the run."""
        if self.generation is not None:
            return self.generation
        return min(self.generations[1], scenario.end - 1) if self.generations else scenario.end - 1

    def densities_needed(self, scenario: Scenario) -> int:
        if not scenario.get("dispersal.shape"):
            fix = "give its dispersal a 'shape', or use a 'profiles' or 'space_time' panel"
            raise ScenarioError(f"a snapshot needs a lattice, and {self.scenario} is not one; {fix}", ["kind"])
        generation = self.shown_generation(scenario)
        if generation < scenario.transient:
            fix = f"lower its transient to {generation}, or choose generation {scenario.transient} or later"
            problem = f"{generation} is in the transient of {self.scenario}, which is not stored"
            raise ScenarioError(f"{problem}; {fix}", ["generation"])
        if generation >= scenario.end:
            fix = f"choose an earlier one, or raise its generations to {generation + 1 - scenario.transient}"
            problem = f"{generation} is past {scenario.end - 1}, the last of {self.scenario}, counted from 0"
            raise ScenarioError(f"{problem}; {fix}", ["generation"])
        return scenario.end - generation

    def check_against(self, scenario: Scenario) -> None:
        super().check_against(scenario)
        self._check_named(scenario, self._quantities(scenario).sums())
        if (needed := self.densities_needed(scenario)) > scenario.stored.densities:
            raise ScenarioError(f"is not stored; raise store.densities of {self.scenario} to {needed}", ["generation"])

    def draw_orbit(self, axes: Axes, orbit: Orbit) -> None:
        from matplotlib.ticker import MaxNLocator

        scenario, quantities = orbit.scenario, self._quantities(orbit.scenario)
        name, generation = self._chosen(scenario), self.shown_generation(scenario)
        values = orbit._replace(generations=range(generation, generation + 1)).by_patch(name).to_numpy()
        image = axes.imshow(
            values.reshape(scenario["dispersal.shape"]),
            cmap="cividis",
            interpolation="nearest",
            origin="lower",
        )
        image.set_clim(*scales.colour_range(values, quantities.floor))
        axes.set(xlabel="Column", ylabel="Row", anchor="NW")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(6, integer=True))
        label = f"{quantities.label_by_patch(name)} in generation {generation}"
        scales.colour_bar(axes, image, label)
