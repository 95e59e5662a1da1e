"""Studies: tables that come from analysing a scenario, rather than from running it once."""

from typing import Annotated, Any, Literal

from pydantic import Field

from metachaos.reading.fields import (
    Count,
    Generation,
    Positive,
    Provenance,
    Section,
    Text,
    reads,
    tagged,
    whole,
)


class Study(Section):
    """What all studies have: a scenario, and changes to it by dotted name."""

    scenario: Text
    changes: dict[str, Any] = Field(default_factory=dict)
    provenance: Provenance = Field(default_factory=Provenance)


class Ensemble(Study):
    """The summary table of the changed scenario, such as the same model from many starts."""

    kind: Literal["ensemble"]


class Precision(Study):
    """The laminar phases of each run in float64, and again with each number of decimal digits."""

    kind: Literal["precision"]
    digits: list[Annotated[int, reads(whole(5, 2000), int | str)]]
    phases: Count = 5


class Walks(Study):
    """A mutation-substitution walk of some rates from each run of the scenario."""

    kind: Literal["walks"]
    traits: Annotated[list[Text], Field(min_length=1)]
    steps: Count
    step_sd: Positive
    seed: Generation = 0


read_study = tagged("kind", {"ensemble": Ensemble, "precision": Precision, "walks": Walks})
AnyStudy = Annotated[Study, reads(read_study, Ensemble | Precision | Walks)]
