"""What a build found, as the article and its appendix both read it."""

from collections import Counter
from collections.abc import Mapping
from importlib.metadata import version
from typing import Any, TypedDict

from metachaos.claims.verdicts import CONDITIONAL, FAILS, HOLDS, NOT_MEASURABLE, NOT_TESTABLE
from metachaos.report.article import Article
from metachaos.report.findings import Finding, Findings, Remarks
from metachaos.report.panels import Line, lines_of, read_statistics
from metachaos.results.parquet import read_table

_VERBS = {  # for one claim, and for several
    HOLDS: (HOLDS, "hold"),
    CONDITIONAL: (CONDITIONAL, "hold with conditions"),
    FAILS: (FAILS, "fail as printed"),
    NOT_TESTABLE: (f"is {NOT_TESTABLE}", f"are {NOT_TESTABLE}"),
    NOT_MEASURABLE: (f"is {NOT_MEASURABLE}", f"are {NOT_MEASURABLE}"),
}
OUTCOMES = tuple(_VERBS)

Entries = dict[str, dict[str, Any]]  # by name, each as it is written in a scenario file


class Contents(TypedDict):
    """What the report takes from the project."""

    article: dict[str, Any]
    papers: Entries
    remarks: dict[str, Remarks]  # by paper
    figures: Entries
    scenarios: Entries
    studies: Entries
    unshown: list[str]  # the scenarios that are in no figure
    reference: dict[str, str | None]  # the accepted verdicts, by paper/claim
    edited: list[str]  # the scenarios whose settings differ from the accepted ones
    known: list[str]  # the names in the article that are no slips, even if an edit has removed what they name


class Replication:
    """A project's contents, with its tables of `claims` and of `statistics`."""

    def __init__(self, contents: Contents, files: Mapping[str, Any]) -> None:
        self.contents, self.article = contents, Article(**contents["article"])
        self.version = version("metachaos")
        rows = read_table(files["claims"]).to_pylist()
        #: By paper.
        self.findings = {
            paper: Findings(paper, rows, contents["remarks"][paper], contents["figures"], self.article.on_sources)
            for paper in contents["papers"]
        }
        #: By paper/claim.
        self.claims = {f"{one.paper}/{one.claim}": one for paper in self.findings.values() for one in paper.all}
        self._statistics = read_statistics(files["statistics"])

    @property
    def changed(self) -> list[tuple[Finding, str]]:
        """The claims whose verdicts differ from the reference, each with what it was."""
        accepted = self.contents["reference"]
        return [
            (claim, claim.named(accepted[name]))
            for name, claim in self.claims.items()
            if accepted.get(name, claim.verdict) != claim.verdict
        ]

    @property
    def outcomes(self) -> dict[str, int]:
        """How many claims have each verdict, or each reason for having none."""
        counts = Counter(claim.outcome for claim in self.claims.values())
        return {outcome: counts[outcome] for outcome in OUTCOMES if outcome in counts}

    @property
    def score(self) -> str:
        """The same as a sentence."""
        parts = [f"{count} {_VERBS[outcome][count > 1]}" for outcome, count in self.outcomes.items()]
        listed = " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
        return f"Of {len(self.claims)} statement{'s' * (len(self.claims) > 1)}, {listed}."

    def lines_on(self, figure: str) -> list[Line]:
        """The statistics of a figure's panels."""
        return lines_of(panel for panel in self._statistics if panel.figure == figure)
