"""A parameter that changes from one generation to the next, such as a temperature."""

import math
from collections.abc import Collection
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, cast

import numpy as np

from metachaos.errors import ScenarioError
from metachaos.reading import limits
from metachaos.reading.expression import number
from metachaos.reading.fields import NUMBERS, Section, per_patch, reads
from metachaos.reading.forms import Form
from metachaos.reading.spelling import respelt
from metachaos.tracer.number import Recorded

if TYPE_CHECKING:
    from metachaos.tracer.precise import Precise

_read_numbers = per_patch(number)


def _read_entries(given: object) -> list[float]:
    entries = _read_numbers(given) if isinstance(given, list) else None
    if not (isinstance(entries, list) and entries):
        raise ScenarioError("needs a list of numbers; write it as [0.1, 0.4], or as {file: climate.csv, column: temp}")
    return entries


class ByGeneration(Section):
    """A value for each generation from 0. After the last, `then` repeats them all or holds that one."""

    by_generation: Annotated[list[float], reads(_read_entries, list[float | str])]
    then: Literal["repeat", "hold"] | None = None

    @property
    def period(self) -> int:
        """After how many generations it repeats, or 0."""
        return len(self.by_generation) if self.then == "repeat" else 0

    def check_covers(self, generations: int) -> None:
        """Refuse a series that ends before a run does."""
        if self.then is None and (count := len(self.by_generation)) < generations:
            problem = f"has {count:,} values, but a run takes {generations:,} generations with its transient"
            raise ScenarioError(f"{problem}; add 'then: repeat' or 'then: hold', or shorten the run", ["by_generation"])


def _read_parameter(given: object) -> float | list[float] | ByGeneration:
    if isinstance(given, dict):
        return ByGeneration.read(respelt(Form(ByGeneration), given))
    return _read_numbers(given)


#: A parameter of the user's formulas: one number, one for each patch, or one for each generation.
Parameter = Annotated[float | list[float] | ByGeneration, reads(_read_parameter, NUMBERS | ByGeneration)]


def joint_period(periods: Collection[int]) -> int:
    """After how many generations some series repeat together, up to the limit. Without any it is 0."""
    return min(math.lcm(*periods), limits.SERIES_PERIOD) if periods else 0


class Series(NamedTuple):
    """The values of a parameter that all patches and runs share. Entry t drives the step from generation t."""

    entries: np.ndarray
    repeats: bool  # or else the last entry holds, since statistics look past the end of a run

    def at(self, t: Any) -> Any:
        """The value in a generation, or in each of some."""
        if isinstance(t, Recorded):
            tape = cast("Precise", t).tape
            return tape.record(lambda now: tape.rounded(self.at(int(now))), cast("Precise", t))
        place = np.asarray(t).astype(np.int64)
        return self.entries[place % len(self.entries) if self.repeats else np.clip(place, 0, len(self.entries) - 1)]
