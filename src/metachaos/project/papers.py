"""The papers that a project replicates."""

from collections.abc import Iterable

from pydantic import ConfigDict

from metachaos.reading.fields import Section, Seed, Text


class PaperEntry(Section):
    """A paper. Its scenarios and studies are named `<paper>_...`, and its figures `<paper>/...`."""

    model_config = ConfigDict(title="Paper")

    cited: Text
    title: Text = ""
    authors: list[Text] | Text = ""
    journal: Text = ""
    doi: Text = ""
    seed: Seed = 0  # for the draws of its claims


def paper_of(name: str, papers: Iterable[str]) -> str | None:
    """The paper that a scenario, study or figure is named after."""
    return max((paper for paper in papers if name.startswith((f"{paper}_", f"{paper}/"))), key=len, default=None)
