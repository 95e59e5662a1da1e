"""What a project holds."""

from dataclasses import dataclass, field
from pathlib import Path

from pydantic import Field

from metachaos.analysis.studies import AnyStudy, Study
from metachaos.figures.figure import Figure
from metachaos.project.papers import PaperEntry
from metachaos.reading.fields import Section
from metachaos.scenario.scenario import Scenario


class ScenarioFile(Section):
    """A metachaos scenario file."""

    papers: dict[str, PaperEntry] = Field(default_factory=dict)
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
    studies: dict[str, AnyStudy] = Field(default_factory=dict)
    figures: dict[str, Figure] = Field(default_factory=dict)


SECTIONS = tuple(ScenarioFile.model_fields)


@dataclass(frozen=True)
class Project:
    """Validated scenarios, studies and figures, in the order of their names."""

    scenarios: dict[str, Scenario]
    studies: dict[str, Study]
    figures: dict[str, Figure]
    papers: dict[str, PaperEntry] = field(default_factory=dict)
    #: The scenarios that were made to store more for a figure, as they were before. A study has no use for that.
    as_written: dict[str, Scenario] = field(default_factory=dict)
    #: The entries that an override has set to null.
    removed: frozenset[str] = frozenset()
    #: The files whose numbers it holds.
    data_files: tuple[Path, ...] = ()

    def studied(self, name: str) -> Scenario:
        """The scenario of a study, with the study's changes."""
        study = self.studies[name]
        return self.as_written.get(study.scenario, self.scenarios[study.scenario]).replace(study.changes)
