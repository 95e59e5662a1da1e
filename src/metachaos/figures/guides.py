"""Lines to compare the data with, each from a formula."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Self

import numpy as np
from pydantic import model_validator

from metachaos.errors import ScenarioError, quoted
from metachaos.figures import style
from metachaos.figures.labels import Label
from metachaos.reading.expression import ROUNDED, evaluate, names, parse
from metachaos.reading.fields import Section, Text
from metachaos.scenario.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes


class _LabelledFormula(Section):
    label: Label
    formula: Text

    @model_validator(mode="after")
    def _parses(self) -> Self:
        parse(self.formula)
        return self

    def _value(self, values: Mapping[str, object]) -> float:
        try:
            return float(evaluate(parse(self.formula), values, ROUNDED))
        except (KeyError, ArithmeticError, ValueError, TypeError):
            return math.nan


class ReferenceLine(_LabelledFormula):
    """A horizontal line at the sum, over the patches, of a formula in the growth parameters."""

    def level(self, scenario: Scenario) -> float | None:
        """The height of the line. None if an edit has changed the law, so that the formula no longer applies."""
        growth = scenario["growth"]
        levels = [
            self._value({name: value[patch] if isinstance(value, list) else value for name, value in growth.items()})
            for patch in range(scenario.model.patches)
        ]
        return math.fsum(levels) if np.isfinite(levels).all() else None


class Guide(_LabelledFormula):
    """A curve from a formula in x."""

    @model_validator(mode="after")
    def _has_only_x(self) -> Self:
        for name in sorted(names(parse(self.formula)) - {"x", "pi", "e"}):
            raise ScenarioError(f"{quoted(name)} has no value here; write the formula in x alone", ["formula"])
        return self

    def draw(self, axes: Axes, low: float, high: float) -> Artist:
        """Draw it between two values of x."""
        places = np.geomspace(low, high, 100) if low > 0 else np.linspace(low, high, 100)
        heights = [self._value({"x": place}) for place in places.tolist()]
        return axes.plot(places, heights, ":", color=style.INK, linewidth=1.2, label=self.label, zorder=4)[0]
