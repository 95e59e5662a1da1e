"""What the panels that show a single run have in common."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from metachaos.figures import rules
from metachaos.figures.orbit import Orbit, last_generations
from metachaos.figures.panels.choosing import Choosing
from metachaos.figures.panels.panel import Tables, sentences
from metachaos.figures.rules import Pick, Rule
from metachaos.reading.fields import GenerationCount
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class OneRun(Choosing):
    """A panel of the first run that meets `pick`."""

    pick: Rule | None = None
    generations: Annotated[list[GenerationCount], Field(min_length=2, max_length=2)] | None = None

    def check_against(self, scenario: Scenario) -> None:
        rules.check_rule(self.pick, scenario, "pick")

    @abstractmethod
    def draw_orbit(self, axes: Axes, orbit: Orbit) -> None:
        """Fill the axes from the generations that the panel asks for, or from all if none of them is stored."""

    def draw(self, axes: Axes, tables: Tables) -> str:
        result, picked = self._result(tables), self._picked(tables)
        orbit = Orbit(result, picked.run, last_generations(result.scenario, result.scenario.stored.generations))
        notes = [picked.note]
        if self.generations:
            first, last = self.generations
            asked_for = orbit.within(range(first, last + 1))
            if asked_for.generations:
                orbit = asked_for
            else:
                notes.append(f"Generations {first} to {last} are not stored")
        self.draw_orbit(axes, orbit)
        return sentences(*notes)

    def statistics(self, tables: Tables) -> dict[str, object]:
        summary, picked = self._result(tables).summary, self._picked(tables)
        of_the_run = summary[summary["run"] == picked.run].iloc[0].to_dict()
        return of_the_run | {"alike": picked.alike, "alike_of": picked.runs, "typical": picked.account}

    def _picked(self, tables: Tables) -> Pick:
        ensemble = tables.studies.get(self.typical) if self.typical else None
        return rules.pick(self._result(tables).summary, self.pick, ensemble)
